"""An outside assessment's tables, and the bluefin reconstruction that is given as such."""

import pickle

import numpy as np
import pandas as pd
import pytest

import fishschool as fs
from fishschool import resources
from fishschool.aspm.equations import Biology
from fishschool.projection import Assessment, bluefin, run
from fishschool.projection.reconstruction import yearly_f


@pytest.fixture(scope="module")
def made():
    return bluefin(2)


@pytest.mark.parametrize("first_age", [0, 1])
def test_a_fit_given_as_tables_has_the_same_future(sources, first_age):
    fit = sources("aspm")
    if first_age:
        ages = fs.datasets.albacore_ages()
        data = fs.aspm.simulate(np.linspace(5e3, 3e4, 20), ages, 2e5, 0.75, seed=1).data
        fit = fs.aspm.fit(data, ages, 0.75, restarts=0)
    at_age = pd.DataFrame({"numbers": fit.numbers.iloc[-1], "f": fit.f_at_age.iloc[-1]})
    past = fit.series.rename(columns={"biomass": "ssb"})
    ages, steepness = fit.settings["ages"], fit.settings["steepness"]
    outside = Assessment(ages, at_age, past, steepness, sigma_r=0, lag=first_age)
    catch = 0.7 * fit.estimates["msy"]
    ours, theirs = run(fit, catch=catch), run(outside, catch=catch)
    for column in ("biomass", "catch", "f_over_fmsy", "recruits"):
        np.testing.assert_allclose(theirs.table(column, True), ours.table(column, True), rtol=1e-5)
    assert "ignored: depletion" in outside.notes[0]


def test_each_replicate_is_projected_as_if_it_were_alone(made):
    settings = {"catch": {"west": 5000, "east": 1000}, "recruitment": "none", "steepness": 0.9}
    second = [table[table["replicate"] == 1] for table in (made.at_age, made.past)]
    alone = run(Assessment(made.ages, *second, 0.999), **settings)
    np.testing.assert_allclose(run(made, **settings).biomass[1], alone.biomass[0], rtol=1e-5)


def test_rows_may_come_in_any_order_under_any_names(made):
    def shuffled(table, seed):
        names = table["replicate"].map({0: "z", 1: "a"})
        return table.assign(replicate=names).sample(frac=1, random_state=seed)

    again = Assessment(made.ages, shuffled(made.at_age, 1), shuffled(made.past, 2), 0.999)
    np.testing.assert_allclose(again.draws.loc[["z", "a"]], made.draws, rtol=1e-6)


def test_r0_is_that_of_the_recruitment_fit_with_the_stocks_own_biology():
    made, published = bluefin(1), fs.datasets.bluefin().select(years=(1952, 2012))
    settings = {"years": (1960, 2010), "correction": "inside"}
    found = Assessment(made.ages, made.at_age.assign(replicate=1), published, 0.9, **settings)
    b0, r0 = found.draws.iloc[0][["b0", "r0"]]
    assert b0 / r0 == pytest.approx(43.8, abs=0.05)
    fit = fs.recruitment.fit(published, 0.9, b0 / r0, **settings)
    assert r0 == pytest.approx(fit.estimates["r0"], rel=1e-5)


def test_the_reconstruction_has_the_published_biomass_and_errors():
    many, published = bluefin(1500), fs.datasets.bluefin()
    spawning = many.ages.maturity * many.ages.weight
    ssb = many.past.pivot(index="replicate", columns="year", values="ssb")
    recruits = many.past.pivot(index="replicate", columns="year", values="recruits")
    numbers = many.at_age.pivot(index="replicate", columns="age", values="numbers")
    np.testing.assert_allclose(numbers @ spawning, ssb[2012])
    np.testing.assert_allclose(numbers[0], recruits[2012])
    np.testing.assert_allclose(ssb.loc[0], published.ssb.loc[:2012])
    assert ssb[2012].std() == pytest.approx(published.ssb_sd[2012], rel=0.08)
    assert recruits[2000].std() == pytest.approx(published.recruits_sd[2000], rel=0.08)
    assert ssb[2012].corr(ssb[2000]) > 0.99
    assert abs(recruits[2012].corr(recruits[2011])) < 0.1


def grown(ages, selectivity, f, recruits):
    """Return each year's spawning biomass, by following every year class on its own."""
    before, years = 100, len(f)
    f = np.r_[np.full(before, f[0]), f]
    ssb = np.zeros(before + years)
    for born, alive in enumerate(np.r_[np.full(before, np.mean(recruits)), recruits]):
        for year in range(born, before + years):
            age = min(year - born, len(ages.age) - 1)
            ssb[year] += alive * ages.maturity[age] * ages.fecundity[age]
            alive *= np.exp(-ages.natural_mortality[age] - f[year] * selectivity[age])
    return ssb[before:]


def test_the_published_recruits_grow_into_the_published_biomass():
    made, published = bluefin(1), fs.datasets.bluefin().select(years=(1952, 2012))
    f_at_age = (made.at_age["f_west"] + made.at_age["f_east"]).to_numpy()
    ssb = grown(made.ages, f_at_age / f_at_age.max(), made.past["f"], published.recruits)
    misses = np.log(ssb / published.ssb) / (published.ssb_sd / published.ssb)
    assert misses.abs().max() < 2
    assert np.sqrt(np.mean(misses**2)) < 0.5
    assert ssb[1961 - 1952] == pytest.approx(156_302, rel=0.15)
    assert ssb[-1] == pytest.approx(14_577.6)


def test_the_reconstruction_takes_about_the_reported_catch():
    """The catch is not among its inputs."""
    reported = pd.read_csv(resources.folder("data") / "bluefin_2014.csv")["catch"]
    catch = bluefin(1).past["catch"]
    assert catch.sum() == pytest.approx(reported.sum(), rel=0.1)
    assert catch.iloc[-5:].sum() == pytest.approx(reported.iloc[-5:].sum(), rel=0.1)
    assert catch.corr(reported) > 0.6


def test_yearly_f_recovers_a_known_f():
    ages, years = fs.datasets.bluefin_ages(), np.arange(40)
    selectivity, f = np.where(ages.age < 3, 1.0, 0.3), 0.6 + 0.3 * np.sin(years / 5)
    recruits = np.random.default_rng(1).lognormal(9, 0.6, 40)
    ssb = grown(ages, selectivity, f, recruits)
    found = yearly_f(Biology.of(ages), selectivity, recruits, ssb, np.full(40, 0.01))
    np.testing.assert_allclose(found[:-3], f[:-3], rtol=0.03)
    assert found[-1] == pytest.approx(found[-2], rel=1e-3)


def test_current_f_changes_only_the_last_years_f(made):
    lower = bluefin(2, current_f=0.7)
    assert lower.draws["f"].iloc[0] == pytest.approx(0.7, rel=1e-3)
    assert (lower.draws["f"] / made.draws["f"]).std() < 1e-9
    np.testing.assert_allclose(lower.at_age["numbers"], made.at_age["numbers"])
    pd.testing.assert_frame_equal(*(x.past.query("year < 2012") for x in (lower, made)))
    future = run(lower, 3, f=1, relative_to="current", recruitment="none")
    np.testing.assert_allclose(future.f[0], 0.7, rtol=1e-3)


@pytest.mark.parametrize("current_f", [0, -1, 3.5, np.nan, "high"])
def test_a_bad_current_f_is_refused(current_f):
    with pytest.raises(fs.InputError, match="current_f"):
        bluefin(1, current_f=current_f)


def test_a_few_replicates_with_no_best_r0_are_kept_and_named():
    future = run(bluefin(), 3, f=0.3, steepness=0.83, runs=300)
    assert any("R₀ has no best value" in note and "kept" in note for note in future.notes)
    assert np.isfinite(future.biomass).all(axis=None)


def test_a_small_disagreement_gets_a_note(made):
    at_age = made.at_age.assign(numbers=1.2 * made.at_age["numbers"])
    future = run(Assessment(made.ages, at_age, made.past, 0.999), f=0.3, runs=2)
    assert "it will jump" in future.notes[0]


def test_it_shows_itself_and_cannot_be_changed(made):
    assert "teaching reconstruction" in repr(made)
    assert "<table" in made._repr_html_()
    assert pickle.loads(pickle.dumps(made)).draws.equals(made.draws)
    with pytest.raises(AttributeError, match="cannot be changed"):
        made.ages = None


@pytest.mark.parametrize(
    ("table", "spoil", "words"),
    [
        ("at_age", lambda t: "numbers.csv", "numbers.csv: There is no such file"),
        ("at_age", lambda t: t.drop(columns="numbers"), "needs a column numbers"),
        ("at_age", lambda t: t.drop(columns=["f_west", "f_east"]), "either a column f"),
        ("at_age", lambda t: t.assign(f=0.2), "and not both"),
        ("at_age", lambda t: t.rename(columns={"f_west": "f_east"}), "the same name"),
        ("at_age", lambda t: t.drop(index=3), "no row for age 3 of replicate 0"),
        ("at_age", lambda t: pd.concat([t, t.iloc[[2]]]), "two rows for age 2"),
        ("at_age", lambda t: pd.concat([t, t.iloc[[2]].assign(age=30)]), "lacks, for age 30"),
        ("at_age", lambda t: t.assign(numbers=-1), "numbers is -1 for age 0"),
        ("at_age", lambda t: t.assign(f_west="high"), "f_west is high"),
        ("at_age", lambda t: t.assign(f_east=0), "'east' is 0 at every age"),
        ("at_age", lambda t: t.assign(numbers=1000 * t["numbers"]), "Check the units"),
        ("at_age", lambda t: t[t["replicate"] == 0], "1 is in only one"),
        ("past", lambda t: t.drop(columns="year"), "needs a column year"),
        ("past", lambda t: t.assign(year=t["year"] + 0.5), "whole numbers"),
        ("past", lambda t: t[t["year"] != 1980], "no row for year 1980"),
        ("past", lambda t: t.assign(ssb=np.nan), "ssb is nan for year 1952"),
        ("past", lambda t: t.assign(recruits=0), "recruits is 0 in 1952"),
        ("past", lambda t: t.assign(recruits=1000 * t["recruits"]), "Check the units"),
        ("past", lambda t: t[t["year"] > 2010], "too few years"),
    ],
)
def test_bad_tables(made, table, spoil, words):
    tables = {"at_age": made.at_age, "past": made.past}
    with pytest.raises(fs.InputError, match=words):
        Assessment(made.ages, **tables | {table: spoil(tables[table])}, steepness=0.999)


def test_other_bad_input(made):
    with pytest.raises(fs.InputError, match="There are 0 replicates"):
        Assessment(made.ages, made.at_age[:0], made.past[:0], 0.9)
    with pytest.raises(fs.InputError, match="lag must be at least the recruits' age, 1"):
        Assessment(fs.datasets.albacore_ages(), made.at_age, made.past, 0.9, lag=0)
    with pytest.raises(fs.InputError, match="Use a higher steepness"):
        bluefin(2, steepness=0.5)
    with pytest.raises(fs.InputError, match="at most 5,000"):
        bluefin(10**6)
