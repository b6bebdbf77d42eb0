"""The index against closed forms and a dense GLM written another way; its messages; its outputs."""

import re

import docx
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from scipy.special import expit

import fishschool as fs
from fishschool.cpue import standardise

FACTORS, DELTA = ["area", "vessel"], "delta-lognormal"
STOCK = np.array([1.5, 1.3, 1.0, 0.9, 0.7, 0.6])


def trips(seed=0, count=1200, zeros=False, sigma=0.5):
    """Better vessels fish more in later years. The library has no part in these records."""
    random = np.random.default_rng(seed)
    year, area = random.integers(6, size=count), random.integers(3, size=count)
    vessel, effort = year + random.integers(4, size=count), random.uniform(1, 9, count)
    rate = STOCK[year] * np.exp(0.15 * vessel + 0.3 * area + random.normal(0, sigma, count))
    caught = random.random(count) < (expit(1 - 0.2 * year + 0.3 * area) if zeros else 1)
    columns = {"year": 2001 + year, "catch": caught * rate * effort, "effort": effort}
    return pd.DataFrame(columns | {"area": np.array([*"abc"])[area], "vessel": vessel})


def index_of(frame, factors=FACTORS, model="lognormal", **options):
    return standardise(fs.read_logbook(frame), factors, model, **options)


def dense(frame):
    """Treatment contrasts, as in R, and the rows that average each factor over its levels."""
    years = pd.get_dummies(frame["year"]).to_numpy(float)
    others = [pd.get_dummies(frame[x], drop_first=True).to_numpy(float) for x in FACTORS]
    means = [np.full((6, x.shape[1]), 1 / (x.shape[1] + 1)) for x in others]
    return np.hstack([years, *others]), np.hstack([np.eye(6), *means])


@pytest.fixture(autouse=True)
def no_window():
    plt.switch_backend("agg")
    yield
    plt.close("all")


@pytest.mark.parametrize("seed", range(4))
def test_the_index_and_its_cv_agree_with_a_dense_fit(seed):
    frame = trips(seed, 600, zeros=True)
    some = frame[frame["catch"] > 0]
    (x, average), y = dense(some), np.log(some["catch"] / some["effort"])
    rate, (squares,), *_ = np.linalg.lstsq(x, y)
    z, caught = dense(frame)[0], (frame["catch"] > 0).to_numpy()
    odds = optimize.root(lambda b: z.T @ (caught - expit(z @ b)), np.zeros(z.shape[1])).x

    def log_index(both):
        value = np.exp(average @ both[: len(rate)]) * expit(average @ both[len(rate) :])
        return np.log(value / value.mean())

    both, weights = np.r_[rate, odds], expit(z @ odds) * expit(-z @ odds)
    a, b = np.hsplit(optimize.approx_fprime(both, log_index, 1e-7), 2)
    variance = a @ np.linalg.inv(x.T @ x) @ a.T * squares / (len(y) - len(rate))
    variance += b @ np.linalg.inv(z.T * weights @ z) @ b.T
    found = index_of(frame, model=DELTA).series
    np.testing.assert_allclose(found["index"], np.exp(log_index(both)), 1e-6)
    np.testing.assert_allclose(found["cv"], np.sqrt(np.expm1(np.diag(variance))), 1e-4)


def test_year_alone_is_the_geometric_mean_times_the_share_with_a_catch():
    frame = trips(zeros=True)
    rates = (frame["catch"] / frame["effort"]).groupby(frame["year"])
    expected = rates.apply(lambda x: stats.gmean(x[x > 0]) * (x > 0).mean())
    totals = frame.groupby("year")[["catch", "effort"]].sum()
    nominal, result = totals["catch"] / totals["effort"], index_of(frame, model=DELTA)
    np.testing.assert_allclose(result.steps["year"], expected / expected.mean())
    np.testing.assert_allclose(result.series["nominal"], nominal / nominal.mean())


def test_the_interval_of_two_years_is_students():
    frame = trips(count=60).query("year < 2003")
    first, last = (np.log(x["catch"] / x["effort"]) for _, x in frame.groupby("year"))
    ends = index_of(frame, []).summary(0.9).loc["last_over_first", ["low", "high"]]
    assert ends.tolist() == pytest.approx(
        np.exp(stats.ttest_ind(last, first).confidence_interval(0.9))
    )


def test_exact_records_give_the_stock_the_effects_and_the_influence():
    frame = trips(sigma=0)
    result, power = index_of(frame), 0.15 * frame["vessel"]
    np.testing.assert_allclose(result.series["index"], STOCK)
    np.testing.assert_allclose(result.effects("area")["rate"], np.exp([-0.3, 0, 0.3]))
    lift = np.exp(power.groupby(frame["year"]).mean() - power.mean())
    np.testing.assert_allclose(result.influence["vessel"], lift)
    assert result.terms["explained"].iloc[-1] == pytest.approx(1) and not result.doubts


def test_the_influences_are_the_whole_gap_between_the_first_and_last_step():
    result = index_of(trips())
    gap = result.steps["year"] / result.series["index"] / result.influence.prod(axis=1)
    assert gap.std() < 1e-10 < result.influence["vessel"].std()


@pytest.mark.parametrize("seed", range(3))
def test_order_units_and_names_change_nothing(seed):
    frame = trips(seed, zeros=True)
    other = frame.sample(frac=1, random_state=seed).assign(catch=lambda x: 1000 * x["catch"])
    names = {"area": "C(x) + 1/0", "vessel": "$ boat ~ `n`"}
    changed = index_of(other.rename(columns=names), [*names.values()][::-1], DELTA)
    pd.testing.assert_frame_equal(changed.series, index_of(frame, model=DELTA).series)


def test_a_factor_inside_another_leaves_the_index_as_it_was():
    frame = trips().assign(port=lambda x: x["vessel"] % 2)
    nested = index_of(frame, [*FACTORS, "port"])
    pd.testing.assert_frame_equal(nested.series, index_of(frame).series)
    assert "'vessel' and 'port' cannot be told apart" in " ".join(nested.notes)


def test_bins_are_classes_that_hold_their_lower_edge():
    frame = trips().assign(depth=lambda x: x["area"].map({"a": 0, "b": 100, "c": 300}))
    result = index_of(frame, ["depth", "vessel"], bins={"depth": [0, 100, 200, 300]})
    pd.testing.assert_frame_equal(result.series, index_of(frame).series)
    equal = index_of(frame, ["effort"], bins={"effort": 4}).effects("effort")
    assert equal["records"].tolist() == [300] * 4


def changed(where, zeros=False, **values):
    frame = trips(zeros=zeros)
    for name, value in values.items():
        frame[name] = frame.get(name, pd.Series(0, frame.index)).mask(frame.eval(where), value)
    return frame


REFUSED = {
    "no positive catch in 2003": (changed("year == 2003", catch=0), {"model": DELTA}),
    'Use model="delta-lognormal"': (trips(zeros=True), {}),
    "zero effort.*row 5 of": (changed("index == 4", effort=0), {}),
    "catch is blank": (changed("index == 4", catch=np.nan), {}),
    "'area' is blank": (changed("index == 4", area=None), {}),
    "'gear' is confounded.*2005 and 2006": (
        changed("year > 2004", gear=1),
        {"factors": ["area", "gear", "vessel"]},
    ),
    "'vessel' is confounded.*together with 'age'": (
        trips().assign(age=lambda x: x["year"] - x["vessel"]),
        {"factors": ["age", "vessel"]},
    ),
    "only links are zero catches": (
        trips(zeros=True).assign(gear=lambda x: 1 * ((x["year"] > 2004) | (x["catch"] == 0))),
        {"factors": ["gear"], "model": DELTA},
    ),
    "no column 'boat'.*'area' and 'vessel'": (trips(), {"factors": ["boat"]}),
    "looks continuous": (trips(), {"factors": ["effort"]}),
    "beyond the edges": (trips(), {"bins": {"vessel": [0, 2, 4]}}),
    "has text": (trips(), {"bins": {"area": 2}}),
    "catch cannot be a factor": (trips(), {"factors": ["catch"]}),
    "limit is 3,000": (trips(count=3100).assign(trip=range(3100)), {"factors": ["trip"]}),
    "two or more": (trips().query("year == 2001"), {}),
    "not yearly totals": (trips().groupby("year").head(1), {"factors": []}),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_fitted_is_named(message):
    frame, options = REFUSED[message]
    with pytest.raises(fs.InputError, match=message):
        index_of(frame, **options)


def test_incomplete_records_are_left_out_only_on_request_and_counted():
    frame = changed("index < 7", effort=0)
    result = index_of(frame, drop_incomplete=True)
    pd.testing.assert_frame_equal(result.series, index_of(frame[7:]).series)
    assert "7 of the 1,200 records" in " ".join(result.notes)


def test_a_level_that_never_catches_is_named_and_changes_nothing():
    frame = trips(zeros=True)
    result = index_of(pd.concat([frame, frame.head(40).assign(vessel=99, catch=0.0)]), model=DELTA)
    assert "'vessel' never catch: 99." in " ".join(result.notes)
    columns = ["index", "cv", "chance"]
    np.testing.assert_allclose(result.series[columns], index_of(frame, model=DELTA).series[columns])


@pytest.mark.parametrize(
    ("where", "named"),
    [("vessel == 4", "'vessel' always catch: 4."), ("year == 2002", "'year' always catch: 2002.")],
)
def test_a_level_that_always_catches_is_named_and_fitted_with_the_stated_prior(where, named):
    frame = changed(f"{where} and catch == 0", zeros=True, catch=5.0)
    blocks = [pd.get_dummies(frame[x]).to_numpy(float) for x in ["year", *FACTORS]]
    x, caught = np.hstack(blocks), (frame["catch"] > 0).to_numpy()

    def slope(effects):
        held = effects - np.r_[np.full(6, effects[:6].mean()), np.zeros(12)]
        return x.T @ (caught - expit(x @ effects)) - held / 2.5**2

    result = index_of(frame, model=DELTA)
    assert named in " ".join(result.notes)
    expected = expit(optimize.root(slope, np.zeros(18)).x[:6])
    np.testing.assert_allclose(result.series["chance"], expected, 1e-6)


@pytest.mark.parametrize("count", [1, 3, 10])
@pytest.mark.parametrize("seed", range(3))
def test_a_few_zeros_leave_the_index_close_to_the_lognormal_one(seed, count):
    frame = trips(seed)
    result = index_of(frame.assign(catch=frame["catch"].mask(frame.index < count, 0)), model=DELTA)
    np.testing.assert_allclose(result.series["index"], index_of(frame).series["index"], 0.03)
    assert not result.doubts


def test_separation_by_two_factors_together_is_named():
    frame = trips(zeros=True).assign(gear=lambda x: x.index % 2, night=lambda x: x.index // 2 % 2)
    both = frame["gear"] + frame["night"]
    frame["catch"] = frame["catch"].mask(both == 0, 0).mask(both == 2, 5)
    result = index_of(frame, ["gear", "night"], DELTA)
    assert "combination of levels" in " ".join(result.notes)
    assert result.series["cv"].between(0.01, 0.3).all()


def scaled(by):
    return trips().assign(catch=lambda x: x["catch"] * by(x))


FLAWS = {
    "interaction": scaled(lambda x: np.where(x["area"] == "a", 0.75 ** (x["year"] - 2001), 1)),
    "spread": scaled(lambda x: np.where(x["year"] == 2006, 3.0 ** (x.index % 2 * 2 - 1), 1)),
    "outlier": scaled(lambda x: np.where((x["year"] == 2002).cumsum().between(1, 2), 1e3, 1)),
    "effort": trips().assign(effort=lambda x: x["effort"] ** 2 * 1.2 ** (x["year"] - 2001)),
}


@pytest.mark.parametrize("name", FLAWS)
def test_each_check_sees_its_flaw(name):
    result = index_of(FLAWS[name])
    assert name in fs.diagnostics.review(result).failed
    assert ("outlier" if name == "outlier" else "misfit") in result.doubts


def test_thin_years_thin_links_and_much_separation_are_doubted():
    frame = trips()
    thin = frame.drop(frame.index[frame["year"] == 2003][5:])
    assert "2003" in index_of(thin).doubts["few_records"]
    linked = frame.assign(gear=1 * ((frame["year"] > 2003) | (frame.index < 4)))
    assert "overlap" in index_of(linked, ["gear"]).doubts
    sure = changed("area == 'a' and catch == 0", zeros=True, catch=5.0)
    assert "separation" in index_of(sure, model=DELTA).doubts


def test_right_models_are_seldom_doubted():
    assert sum(bool(index_of(trips(s, zeros=True), model=DELTA).doubts) for s in range(20)) <= 1


def test_the_index_joins_a_table_by_year_with_its_cv_and_its_doubts():
    result, stock = index_of(FLAWS["spread"].query("year != 2003")), fs.datasets.albacore()
    joined = result.add_to(stock.select(years=(1990, 2005)), "fleet")
    assert joined.index["fleet"].dropna().to_dict() == result.series["index"][:4].to_dict()
    assert joined.cv["fleet"].dropna().to_dict() == result.series["cv"][:4].to_dict()
    assert joined.index.drop(columns="fleet").equals(stock.index.loc[1990:2005])
    assert all(words in " ".join(joined.notes) for words in ("no catch for 2006", "A doubt"))
    for table, message in ((joined, "already has"), (fs.datasets.atlantic_albacore(), "in common")):
        with pytest.raises(fs.InputError, match=message):
            result.add_to(table, "fleet")


@pytest.mark.parametrize("frame", [{}, {"index": 2.0, "cv": 0.3}])
def test_the_index_joins_a_table_with_no_index_or_an_unnamed_one(frame):
    table = fs.read_annual(pd.DataFrame({"year": range(2001, 2007), "catch": 9.0} | frame))
    result = index_of(trips())
    joined = result.add_to(table)
    assert joined.cv["logbook"].tolist() == result.series["cv"].tolist()
    assert joined.cv.drop(columns="logbook").equals(table.cv) or not frame
    assert fs.read_annual(joined.to_frame()).cv.equals(joined.cv)


@pytest.mark.parametrize("zeros", [0, 0.4])
def test_the_simulator_hides_a_fall_that_the_vessels_explain(zeros):
    truth = fs.cpue.simulate(np.linspace(2, 1, 10), 20_000, improvement=0.08, zeros=zeros, seed=1)
    result = standardise(truth.data, ["quarter", *FACTORS], DELTA)
    np.testing.assert_allclose(result.series["index"], truth.series["index"], 0.1)
    assert result.terms.at["year", "last_over_first"] > 0.8
    again = result.refit(result.simulate(seed=1))
    np.testing.assert_allclose(again.series["index"], result.series["index"], 0.1)


def test_no_factor_finds_creep():
    truth = fs.cpue.simulate([1, 1, 1], creep=0.1, sigma=0, seed=1)
    result = standardise(truth.data, ["quarter", *FACTORS])
    assert result.estimates["last_over_first"] == pytest.approx(1.21)


def test_figures_draw_the_results_numbers_and_the_users_names():
    frame = trips(zeros=True).replace({"area": {"a": "$a^$"}}).rename(columns={"area": "$_$"})
    result = index_of(frame, ["$_$", "vessel"], DELTA)
    steps, trends = fs.plots.steps(result), fs.plots.level_trends(result, "$_$")
    influence, overview = fs.plots.influence(result, "$_$"), fs.plots.overview(result)
    for line, values in [
        (steps.axes[0].lines[1], result.steps["+ $_$"]),
        (steps.axes[3].lines[1], result.influence["vessel"]),
        (influence.axes[0].lines[1], sorted(result.effects("$_$")["rate"])),
        (overview.axes[0].lines[1], result.series["nominal"]),
    ]:
        np.testing.assert_allclose(line.get_ydata(), values)
    for figure in (steps, trends, influence):
        figure.canvas.draw()


def test_the_methods_name_the_prior_and_advice_is_kept_if_given(tmp_path):
    frame = trips(zeros=True)
    frame = frame[(frame["vessel"] != frame["vessel"].iloc[0]) | (frame["catch"] > 0)]
    result = index_of(frame, FACTORS, DELTA)
    path = fs.report(result, tmp_path / "index.docx", review=False, text={"advice": "Use it."})
    text = "\n".join(x.text for x in docx.Document(path).paragraphs)
    assert "weak prior" in text.partition("3. Methods")[2].partition("4. Results")[0]
    assert "Management advice\nUse it." in text
    for check in (fs.diagnostics.profile, fs.diagnostics.restarts):
        assert not re.search("posterior|chains", check(result).finding)


def test_the_paper_keeps_records_private_and_its_code_repeats_the_index(tmp_path, monkeypatch):
    frame = trips(zeros=True).assign(vessel=lambda x: "Secret " + x["vessel"].astype(str))
    result = index_of(frame, [*FACTORS, "effort"], DELTA, bins={"effort": 3})
    paper = docx.Document(fs.report(result, tmp_path / "index.docx"))
    text = "\n".join(x.text for x in paper.paragraphs)
    assert "logistic model" in text and "Bentley et al. (2012). Influence" in text
    assert "Secret" not in paper.element.xml and "has every value" not in text
    assert text.startswith("Delta-lognormal CPUE index") and "Management advice" not in text
    assert "weak prior" not in text
    monkeypatch.chdir(tmp_path)
    fs.export(result, "index.csv")
    exec(re.search(r"(?s)import fishschool.*?(?=review =)", text)[0], names := {})
    pd.testing.assert_frame_equal(names["result"].series, result.series)
