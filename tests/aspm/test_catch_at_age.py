"""Catch at age inside the ASPM, held against a stock that the library did not simulate."""

import io
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fishschool as fs
from fishschool.aspm import Dome, Index, Logistic
from fishschool.aspm.vpa import read_catch_at_age

STOCK = runpy.run_path(str(Path(__file__).with_name("aged_stock.py")))
simulated, CURVES, AGE = STOCK["simulated"], STOCK["CURVES"], STOCK["AGE"]
EXACT, NOISY = simulated(), simulated(1, sigma_r=0.4, sigma_index=0.15, fish=100)
STEADY = simulated(1, sigma_index=0.15, fish=100)  # with no deviations to estimate, it fits fast


def fitted(stock=EXACT, **changes):
    return fs.aspm.fit(**stock.arguments | {"restarts": 0} | changes)


def rows(stock=EXACT):
    return stock.arguments["catch_at_age"].to_frame().set_index(["fleet", "year"])


def table(frame, **how):
    return read_catch_at_age(frame.reset_index(), **how)


def assert_true(fit, truth=EXACT.truth):
    assert fit.converged
    assert {k: fit.estimates[k] for k in truth} == pytest.approx(truth, rel=2e-3)


@pytest.fixture(scope="module")
def exact():
    return fitted()


@pytest.fixture(scope="module")
def noisy():
    return fitted(NOISY)


@pytest.fixture(scope="module")
def replicates():
    return fitted(STEADY).bootstrap(20, seed=1)


def test_exact_data_give_the_truth_with_estimated_curves_beside_a_fixed_one(exact):
    assert_true(exact)
    assert not exact.doubts
    for fleet, curve in CURVES.items():
        np.testing.assert_allclose(exact.selectivity_of(fleet).loc[2020], curve, atol=1e-4)
    assert exact.proportions.groupby("fleet")["year"].nunique().to_dict() == {
        fleet: len(years) for fleet, years in STOCK["SAMPLED"].items()
    }


def test_the_objective_and_the_residuals_are_the_multinomials(noisy):
    own = noisy.proportions.query("fleet == 'line'")
    observed, predicted = (own[x].to_numpy().reshape(-1, 12) for x in ("observed", "predicted"))
    counts = np.round(100 * observed)
    ratio = sum(
        stats.multinomial.logpmf(x, 100, p) - stats.multinomial.logpmf(x, 100, q)
        for x, p, q in zip(counts, observed, predicted, strict=True)
    )
    assert noisy.parts["ages line"] == pytest.approx(ratio)
    pearson = (counts - 100 * predicted) / stats.binom.std(100, predicted)
    np.testing.assert_allclose(own["residual"], pearson.ravel())
    means = noisy.fitted.query("source == 'ages line'")
    np.testing.assert_allclose(means["observed"], observed @ AGE)
    sd = np.sqrt((predicted @ AGE**2 - (predicted @ AGE) ** 2) / 100)
    weight = 1 / np.var((observed - predicted) @ AGE / sd, ddof=1)
    assert noisy.francis_weights["line"] == pytest.approx(weight)


def test_other_columns_of_ages_are_lined_up_with_the_models():
    full = rows()
    younger = full.iloc[:, :7].assign(**{"8+": full.iloc[:, 7:].sum(axis=1, skipna=False)})
    older = full.iloc[:, :11].assign(**{"12": full["12+"] * 0.3, "13+": full["12+"] * 0.7})
    assert_true(fit := fitted(catch_at_age=table(younger)))
    assert "age 8 or more" in " ".join(fit.notes)
    fit = fitted(catch_at_age=table(older))
    assert_true(fit)
    assert "Ages over 12" in " ".join(fit.notes)
    fit = fitted(catch_at_age=table(full.iloc[:, 1:9], plus_group=False))
    assert_true(fit)
    assert "age 1, 10, 11 and 12" in " ".join(fit.notes)


@pytest.mark.parametrize("seed", range(2))
def test_only_proportions_matter_and_any_years_may_be_missing(seed):
    random, full = np.random.default_rng(seed), rows().dropna()
    kept = full.sample(frac=0.5, random_state=random)
    assert_true(fitted(catch_at_age=table(kept.mul(random.uniform(0.01, 90, len(kept)), axis=0))))


def test_a_curve_for_each_period():
    later = 1 / (1 + 19 ** -((AGE - 2.0) / 1.5))
    stock = simulated(later=later / later.max())
    curves = {"trawl": {1981: Logistic(), 2006: Logistic()}, "line": Dome()}
    fit = fitted(stock, selectivity=curves)
    assert_true(
        fit, {"b0": 50_000, "a50_trawl_1981": 3.2, "a50_trawl_2006": 2, "a95_trawl_2006": 3.5}
    )
    assert "ages" in fitted(stock).doubts
    early = fit.refit(fit.data.select(years=(1981, 2005)))
    assert "a50_trawl_2006" not in early.estimates
    assert "2006, 2007" in " ".join(early.notes)
    short = early.refit(fit.data.select(years=(1981, 2002)))  # line has four years of ages
    assert "lower the sample size of line" in " ".join(short.notes)


def test_a_survey_is_a_fleet_with_no_catch():
    data, full = EXACT.arguments["data"], rows()
    frame = data.to_frame().rename(columns={"index_trawl": "index_survey"}).assign(catch_survey=0.0)
    both = pd.concat([full, full.loc[["trawl"]].rename({"trawl": "survey"})])
    curves = EXACT.arguments["selectivity"] | {"survey": Logistic()}
    fit = fitted(data=fs.read_annual(frame), catch_at_age=table(both), selectivity=curves)
    assert_true(fit, EXACT.truth | {"a50_survey": 3.2})
    assert np.isfinite(fs.projection.run(fit, years=2, catch=3000, runs=2).biomass).all(axis=None)


def test_a_weight_is_a_factor_on_the_sample_size():
    sizes = {"trawl": dict.fromkeys(range(1981, 2021), 25), "line": 100, "seine": 100}
    one = fitted(STEADY, weights={"ages trawl": 0.25})
    other = fitted(STEADY, sample_size=sizes)
    assert one.estimates == pytest.approx(other.estimates)
    pd.testing.assert_series_equal(one.francis_weights, other.francis_weights)
    assert "only a default" in " ".join(fitted(sample_size={"trawl": 80}).notes)


def test_francis_finds_what_clustered_samples_are_worth(noisy):
    fit = fitted(simulated(2, sigma_index=0.15, fish=500, worth=25))
    tuned = fit.reweight()
    assert "weights" in fit.doubts and not tuned.doubts and not noisy.doubts
    assert 12 < tuned.settings["sample_size"]["trawl"] < 50
    assert tuned.francis_weights["trawl"] == pytest.approx(1, abs=0.03)
    assert fitted().reweight().settings["sample_size"] == 100  # exact data raise no size


def test_a_wrong_shape_and_hidden_fish_are_doubted():
    assert (
        "share of age"
        in fitted(NOISY, selectivity=dict.fromkeys(["trawl", "line"], Logistic())).doubts["ages"]
    )
    ages = NOISY.arguments["ages"].replace(selectivity=fs.aspm.equations.dome(AGE, 3, 1, 1.5))
    truth = fs.aspm.simulate([1500] * 15, ages, 5e4, 0.75, sample_size=200, seed=1)
    how = {"catch_at_age": truth.catch_at_age, "selectivity": {"catch": Dome()}, "restarts": 0}
    assert "dome" in fs.aspm.fit(truth.data, ages.replace(selectivity={}), 0.75, **how).doubts


@pytest.mark.parametrize("seed", range(2))
def test_any_curves_are_found_and_fish_that_are_seen_later_are_not_hidden(seed, monkeypatch):
    a50, width, peak, rise, fall = np.random.default_rng(seed).uniform(
        [6.5, 1, 7.5, 0.6, 1], [7.5, 2, 8.5, 1, 4]
    )
    trawl = 1 / (1 + 19 ** -((AGE - a50) / width))
    line = np.exp(-0.5 * ((AGE - peak) / np.where(peak > AGE, rise, fall)) ** 2)
    monkeypatch.setitem(CURVES, "trawl", trawl)
    monkeypatch.setitem(CURVES, "line", line)
    fit = fitted(simulated())
    assert_true(fit, {"b0": 50_000, "a50_trawl": a50, "peak_line": peak, "fall_line": fall})
    assert not fit.doubts


def test_an_index_is_not_given_another_fleets_column_unasked():
    frame = EXACT.arguments["data"].to_frame().rename(columns={"index_trawl": "index_cpue"})
    with pytest.raises(fs.InputError, match="whose selectivity the index 'cpue'"):
        fitted(data=fs.read_annual(frame))
    assert_true(fitted(data=fs.read_annual(frame), indices={"cpue": Index("trawl")}))


@pytest.mark.parametrize("fishing", ["baranov", "harvest-rate"])
def test_the_simulator_samples_the_catch(fishing):
    ages = EXACT.arguments["ages"].replace(selectivity=CURVES)
    how = {"index": Index("trawl"), "sigma_index": 0, "fishing": fishing, "seed": 1}
    sizes = {"trawl": 10**6, "line": {2000: 10**6}}
    truth = fs.aspm.simulate(EXACT.arguments["data"], ages, 5e4, 0.75, sample_size=sizes, **how)
    assert truth.catch_at_age.of_fleet("line").dropna().sum(axis=1).to_dict() == {2000: 10**6}
    drawn = truth.catch_at_age.of_fleet("trawl").loc[2010] / 1e6
    wanted = rows().loc[("trawl", 2010)]
    assert np.allclose(drawn, wanted / wanted.sum(), atol=0.002) == (fishing == "baranov")
    given = {"data": truth.data, "catch_at_age": truth.catch_at_age, "fishing": fishing}
    fit = fitted(**given, indices={"index": Index("trawl")})
    assert fit.estimates["b0"] == pytest.approx(5e4, rel=0.01)
    assert fit.estimates["a50_trawl"] == pytest.approx(3.2, rel=0.01)


def test_the_bootstrap_draws_new_ages(replicates):
    low, high = replicates.fit.summary().loc["a50_trawl", ["low", "high"]]
    assert replicates.draws["a50_trawl"].std() == pytest.approx((high - low) / 3.92, rel=0.35)


def test_each_replicate_goes_on_with_its_own_curves(replicates):
    calm = fs.projection.Lognormal(sigma=0)
    future = fs.projection.run(
        replicates, f=1, relative_to="fmsy", years=150, runs=20, recruitment=calm
    )
    own = replicates.draws.iloc[future.reference_points["replicate"]]
    np.testing.assert_allclose(future.catch.iloc[-1], own["msy"], rtol=1e-4)
    dynamics, rows = replicates._dynamics, np.arange(20)[::-1]
    draws = replicates.draws.iloc[rows]
    a50, a95 = (draws[[f"{name}_trawl"]].to_numpy() for name in ("a50", "a95"))
    curves = 1 / (1 + 19 ** -((AGE - a50) / (a95 - a50)))
    curves /= curves[:, -1:]
    stock = dynamics.start(rows)
    biomass = stock.begin(np.zeros(20)).biomass
    numbers = stock.numbers
    stock.take_by_fleet(np.array([500.0, 0, 0]))
    f = stock.last_year.f_at_age[:, 0]
    np.testing.assert_allclose(f / f[:, -1:], curves)
    seen = (numbers * np.exp(-(0.25 + f) / 2) * curves) @ STOCK["WEIGHT_MID"]
    np.testing.assert_allclose(stock.seen("trawl", biomass), seen)


def test_strategies_scenarios_and_risk_take_such_a_fit(exact):
    rule = {"same": fs.strategies.Constant(exact.data.total_catch[2020])}
    tested = fs.strategies.evaluate(exact, rule, years=4, runs=3, sigma_index=0, seed=1)
    index = tested["same"].data().index["trawl"]
    assert index[2021] == pytest.approx(2 * index[2020] - index[2019], rel=0.01)
    runs = fs.scenarios.run(exact, {"steepness": [0.75, 0.9]})
    assert runs.table["a50_trawl"].iloc[0] == pytest.approx(3.2, rel=1e-3)
    how = {"fishing": "baranov", "plus_group": True, "draws": 8, "seed": 1, "restarts": 0}
    draws = fs.aspm.risk(**EXACT.arguments, **how, steepness_cv=0).draws
    ages = EXACT.arguments["ages"].replace(natural_mortality=draws["natural_mortality"].iloc[0])
    assert draws["a50_trawl"].iloc[0] == pytest.approx(fitted(ages=ages).estimates["a50_trawl"])


def test_peels_and_hindcasts_do_not_see_later_ages():
    noisy = fitted(STEADY)
    cut = STEADY.arguments["catch_at_age"].select((1991, 2017))
    peel = noisy.refit(noisy.data.select(years=(1981, 2017)), catch_at_age=cut)
    points = fs.diagnostics.retrospective(noisy, peels=3).points
    np.testing.assert_allclose(
        points.query("`data up to` == 2017")["biomass"], peel.series["biomass"]
    )
    data = noisy.data.select(years=(1981, 2018))
    blind = noisy.refit(data.replace(index=data.index.drop(2018)), catch_at_age=cut).fitted
    check = fs.diagnostics.hindcast(noisy, years=3)
    assert check.table.index.tolist() == ["index trawl"]
    assert check.points.query("time == 2018")["forecast"].item() == pytest.approx(
        blind.query("time == 2018")["predicted"].item()
    )


def test_the_profile_names_the_source_that_disagrees(exact):
    data = exact.data
    creeping = data.replace(index=data.index.mul(1.02 ** np.arange(40), axis=0))
    sources = ["index trawl", "ages trawl"]
    agreeing = exact.profile("b0", [48_000, 52_000]).table[sources]
    assert (agreeing > 0).all(axis=None)
    fit = exact.refit(creeping)
    larger = fit.profile("b0", [1.05 * fit.estimates["b0"]]).table[sources].iloc[0]
    assert larger["index trawl"] < -2 and larger["ages trawl"] > 2


@pytest.mark.parametrize("errors", ["lognormal", "normal"])
def test_a_fit_simulates_its_index(errors):
    fit = fitted(errors=errors, sigma_index=0.01)
    ratio = fit.simulate(seed=1).index / fit.data.index
    assert 0.003 < ratio["trawl"].std() < 0.03


def test_sigma_r_is_estimated_beside_the_curves():
    fit = fitted(NOISY, data=NOISY.arguments["data"].select(years=(1981, 2000)), sigma_r="estimate")
    summary = fit.summary()
    for name, truth in {"sigma_r": 0.4, "a50_trawl": 3.2, "b0": 50_000}.items():
        assert summary.at[name, "low"] < truth < summary.at[name, "high"] < 2 * truth


@pytest.mark.slow
def test_the_report_describes_the_ages_and_its_script_repeats_the_fit(exact, tmp_path):
    from fishschool.reporting.contents import Contents
    from fishschool.reporting.script import script

    fs.report(exact, tmp_path / "paper.html", review=False)
    page = (tmp_path / "paper.html").read_text("utf-8")
    for words in ("estimated logistic", "multinomial", "Pearson", "shares the selectivity"):
        assert words in page
    assert "settings include" not in page
    names = {}
    exec(script(Contents.of(exact, False, None)).rpartition("fs.report(")[0], names)
    assert names["result"].estimates == exact.estimates


def test_the_figures(exact, noisy, deterministic):
    assert len(fs.plots.age_residuals(exact).axes) == len(fs.plots.overview(exact).axes) == 6
    assert len(fs.plots.index_fit(exact).axes) == 2
    filled, hollow = fs.plots.age_residuals(noisy).axes[0].collections
    own = noisy.proportions.query("fleet == 'trawl'")
    largest = own.loc[own["residual"].idxmax()]
    assert filled.get_offsets()[filled.get_sizes().argmax()].tolist() == [largest.year, largest.age]
    assert len(hollow.get_sizes()) == pytest.approx((own["residual"] < 0).sum(), abs=2)
    with pytest.raises(fs.InputError, match="no catch at age"):
        fs.plots.age_residuals(deterministic)
    with pytest.raises(fs.InputError, match="5 or more years"):
        deterministic.reweight()


def text(lines):
    return read_catch_at_age(io.StringIO(lines))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"catch_at_age": rows()}, "must come from fs.aspm.vpa.read_catch_at_age"),
        ({"catch_at_age": None}, "needs catch_at_age"),
        ({"catch_at_age": None, "sample_size": None}, "'trawl' cannot be estimated"),
        ({"catch_at_age": text("year,fleet,1,2\n2000,trawl,1,2")}, "'line' cannot be estimated"),
        ({"catch_at_age": text("year,fleet,1,2\n2000,Trawl,1,2")}, "ages for 'Trawl'"),
        ({"catch_at_age": text("year,1,2\n2000,1,2")}, "names no fleet"),
        ({"catch_at_age": text("year,fleet,1,2\n1900,trawl,1,2")}, "no sample of ages from 1981"),
        ({"catch_at_age": text("year,fleet,0,1,2\n2000,trawl,1,2,3")}, "fish of age 0"),
        ({"catch_at_age": text("year,fleet,1,2,3\n2000,trawl,1,,3")}, "blank in 2000"),
        ({"sample_size": 0}, "above 0"),
        ({"sample_size": "francis"}, "sample_size of trawl must be a number"),
        ({"sample_size": {"net": 5}}, "A fleet in sample_size"),
        ({"sample_size": {"seine": {2011: 5}}}, "no value for seine in 2012"),
        ({"selectivity": {"trawl": Logistic, "line": Dome()}}, "with its brackets"),
        ({"indices": {"trawl": Index(Logistic())}}, "Only a fleet"),
        (
            {"ages": EXACT.arguments["ages"].replace(selectivity={"seine": 1.0 * (AGE < 5)})},
            "seine caught fish of age 5",
        ),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(fs.InputError, match=message):
        fitted(**changes)


def test_a_year_with_no_row_is_not_known_and_a_vpa_refuses_it():
    read = text("year,1,2,3,4\n2001,1,5,3,1\n2003,1,5,3,1")
    assert read.total.loc[2002].isna().all() and "no row for 2002" in read.notes[0]
    with pytest.raises(fs.InputError, match="no usable catch in 2002"):
        fs.aspm.vpa.fit(
            read, EXACT.arguments["ages"], reference_age=2, terminal_f=0.3, terminal_selectivity=1
        )


@pytest.mark.parametrize(
    ("selectivity", "advice"),
    [
        ({"line": Dome()}, r"estimate the curve: selectivity=\{'trawl': fs.aspm.Logistic\(\)\}"),
        ({"trawl": Logistic(), "line": "dome"}, r"fs.aspm.Dome\(\) with no quotes"),
        ({1981: Logistic(), 2006: Logistic()}, r"\{'trawl': \{1981: \.\.\.\}\}"),
    ],
)
def test_a_slip_in_selectivity_is_shown_what_to_write(selectivity, advice):
    with pytest.raises(fs.InputError, match=advice):
        fitted(selectivity=selectivity)


def test_a_year_with_far_fewer_fish_than_its_sample_size_is_named():
    def notes(frame, size):
        fit = fitted(STEADY, catch_at_age=table(frame), sample_size=size)
        return [note for note in fit.notes if "under half" in note]

    counts = rows(STEADY)
    assert not notes(counts, 400)  # rows of 100 may be percentages
    counts.loc[("trawl", 2000), :] = 3 * (AGE == 4)
    (note,) = notes(counts, 100)
    assert "trawl in 2000 are" in note
    assert not notes(counts.div(counts.sum(axis=1), axis=0), 100)
    by_year = dict.fromkeys(STOCK["SAMPLED"]["trawl"], 100) | {2000: 3}
    assert not notes(counts, {"trawl": by_year})
