from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import fishschool as fs
from fishschool.strategies import Constant, IndexLevel, evaluate, robustness, tune

NOISE = {"recruitment": fs.projection.Lognormal(0.15), "seed": 1}


def test_the_summary_is_counted_from_the_runs(replicates):
    points = fs.projection.ReferencePoints(b_target=0.8, b_limit=0.55)
    rule = {"x": IndexLevel(16, 40)}
    tested = evaluate(replicates, rule, 12, runs=200, reference_points=points, **NOISE)
    one, row = tested["x"], tested.summary((1994, 1999)).loc["x"]
    b, f = (one.table(name) for name in ("b_over_bmsy", "f_over_fmsy"))
    catch = one.catch.loc[1994:1999]
    expected = {
        "P(green)": ((b >= 0.8) & (f <= 1)).loc[1994:1999].mean(axis=None),
        "P(ever below limit)": (b.loc[1995:2000].min() < 0.55).mean(),
        "Mean catch": catch.mean(axis=None),
        "Catch change": (catch.diff().abs().mean() / catch.mean()).mean(),
        "B/B_MSY at end": b.loc[2000].median(),
    }
    assert all(0.01 < expected[name] < 0.99 for name in list(expected)[:2])
    assert row[list(expected)].to_dict() == pytest.approx(expected, rel=1e-3)
    assert tested.summary().at["x", "P(ever below limit)"] == (b.loc[1991:].min() < 0.55).mean()
    assert evaluate(replicates, rule, **one.settings)["x"].catch.equals(one.catch)


@pytest.mark.parametrize(
    "answer", [None, ..., np.nan, np.inf, -1, "12", True, [1, 2], [[1], [2, 3]], 1j, {}], ids=repr
)
def test_nonsense_is_counted_and_named(fit, answer):
    tested = evaluate(fit, {"mine": lambda table: answer, "fine": Constant(5)}, 4, runs=2)
    assert tested.summary()["Failed decisions"].tolist() == [4, 0]
    assert (tested["mine"].limit == fit.data.total_catch[1989]).all(axis=None)
    assert tested.doubts["procedure"].startswith("mine: ") and "4 of 4" in repr(tested)
    assert "procedure" not in tested["fine"].doubts


def test_a_rare_failure_is_placed_and_keeps_the_last_limit(replicates):
    def brittle(table):
        index = table.index.iloc[-1]  # a row with one number
        return index / 4 if index.iloc[0] < 60 else {}["<b>"]

    one = evaluate(replicates, {"x": brittle}, 12, runs=260, interval=6, **NOISE)["x"]
    high = [run for run in range(260) if one.data(run).index.at[1994, "index"] >= 60]
    assert 0 < len(high) < 26
    assert one.failures.to_numpy().tolist() == [[run, 1996, "KeyError: '<b>'"] for run in high]
    assert one.limit.columns[one.limit.nunique() == 1].tolist() == high
    assert f"{len(high)} of 520 decisions failed" in repr(one) and "procedure" not in one.doubts
    assert "&lt;b&gt;" in one._repr_html_()


@pytest.mark.filterwarnings("error")
def test_a_vast_limit_collapses_the_stock_and_is_no_error(fit):
    row = evaluate(fit, {"x": lambda table: 1e308}, 5, runs=2, unreported=1).summary().loc["x"]
    assert row["P(collapse)"] == 1 and row["P(green)"] == 0 and row["Mean catch"] < 20


def test_an_executor_changes_nothing(replicates):
    rule, settings = {"x": IndexLevel(12, 40)}, {"runs": 600, "sigma_catch": 0.1, **NOISE}
    with ThreadPoolExecutor(2) as pool:
        shared, alone = (evaluate(replicates, rule, executor=x, **settings) for x in (pool, None))
    assert shared["x"].catch.equals(alone["x"].catch)
    overshoot = (alone["x"].catch / alone["x"].limit).iloc[0]
    assert overshoot.nunique() == 600  # no batch repeats another's luck


def test_trials_share_their_luck_and_each_does_harm(replicates):
    rule = {"x": IndexLevel(14, 40)}
    tested = robustness(replicates, rule, runs=50, **NOISE)
    assert "The trial 'creep' has creep=0.02." in repr(tested)
    assert len({one.seed for one in robustness(replicates, rule, years=1, runs=1).values()}) == 1
    base = tested["x, base case"]
    assert evaluate(replicates, rule, **base.settings)["x"].catch.equals(base.catch)
    for trial in ("creep", "poor recruitment", "unreported catch"):
        assert (tested[f"x, {trial}"].biomass.mean() < base.biomass.mean()).mean() > 0.9


def test_tuning_reaches_the_chance_and_holds_on_fresh_runs(replicates):
    settings = {"period": (2005, 2019), "runs": 1000, **NOISE}
    tuned = tune(replicates, lambda catch: IndexLevel(catch, 40), 5, 30, 0.7, **settings)
    assert 0.7 <= tuned.green <= 0.705 and tuned.procedure == IndexLevel(tuned.value, 40)
    fresh = evaluate(replicates, {"x": tuned.procedure}, runs=1000, **NOISE | {"seed": 2})["x"]
    assert fresh.chances["green"].loc[2005:].mean() == pytest.approx(0.7, abs=0.04)
    assert "from 2005 to 2019" in repr(tuned)


def test_tuning_a_known_stock_finds_the_edge_and_says_that_the_chance_jumps(exact):
    """In one year, green ends where the catch passes F_MSY times the biomass."""
    settings = {"years": 12, "period": (2002, 2002), "runs": 1}
    tuned = tune(exact, Constant, 0, 150, **settings)
    above = fs.projection.run(exact, 12, catch=1.001 * tuned.value).chances.at[2002, "green"]
    assert (tuned.green, above) == (1, 0) and "the chance jumps" in tuned.notes[-1]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda fit: evaluate(fit, Constant(1)), "dictionary of 1 to 50"),
        (lambda fit: evaluate(fit.data, {"x": Constant(1)}), "needs a result"),
        (lambda fit: evaluate(fit, {"x": Constant(1)}, lag=0), "lag must be"),
        (lambda fit: evaluate(fit, {"x": Constant(1)}, lag=24), "at most 23"),
        (lambda fit: evaluate(fit, {"x": Constant(1)}, creep=2), "use 0.02"),
        (lambda fit: evaluate(fit, {"x": Constant(1)}, 3).summary((1980, 1990)), "period must"),
        (lambda fit: robustness(fit, {"x": Constant(1)}, {"a": {"seed": 1}}), "trial 'a'"),
        (lambda fit: robustness(fit, {"x": Constant(1)}, ["creep"]), "trials must"),
        (lambda fit: tune(fit, Constant(1), 0, 1), "without brackets"),
        (lambda fit: tune(fit, Constant, 0, 1, 60), "use 0.6"),
        (lambda fit: tune(fit, Constant, 0, 1, run=5), "A setting must"),
        (lambda fit: tune(fit, Constant, 20, 30, runs=1), "do not enclose 60.0%"),
        (lambda fit: tune(fit, lambda x: lambda table: None, 1, 2, runs=1), "returned None"),
    ],
)
def test_bad_arguments_are_named(fit, call, words):
    with pytest.raises(fs.InputError, match=words):
        call(fit)


def test_results_are_copies(fit):
    one = evaluate(fit, {"x": Constant(5)}, 2, runs=1)["x"]
    limit = one.limit
    limit.iloc[:] = 0
    pd.testing.assert_frame_equal(one.limit, one.catch)
