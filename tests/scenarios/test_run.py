import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import fishschool as fs
from fishschool import progress

run, together = fs.scenarios.run, fs.scenarios.together
STOCK = fs.datasets.atlantic_albacore()
RISING = STOCK.replace(index=np.linspace(1, 2, len(STOCK.years)))
DATA = {"all": STOCK, "to 1985": STOCK.select(years=(1967, 1985)), "rising": RISING}
GRID = {"data": DATA, "shape": [1.0, 0.0, -5.0]}


@pytest.fixture(scope="module")
def runs():
    return run(fs.surplus.fit, GRID)


def test_each_row_is_the_fit_that_its_labels_name(runs):
    row, alone = runs.table.loc[5], fs.surplus.fit(DATA["to 1985"], shape=0)
    assert (row["data"], row["shape"], row["last_year"]) == ("to 1985", 0, 1985)
    assert row[list(alone.estimates)].to_dict() == alone.estimates == runs.fit(5).estimates
    assert (row["objective"], row["biomass"]) == (alone.objective, alone.series["biomass"][1985])
    pd.testing.assert_series_equal(
        runs.series("f")[5].dropna(), alone.series["f"], check_names=False, check_index_type=False
    )


def test_a_failed_run_is_a_row_with_its_reason_and_no_numbers(runs):
    table = runs.table
    expected = ["kept", "kept", "error"] * 2 + ["not converged"] * 2 + ["error"]
    assert table["status"].tolist() == expected
    assert "shape must be" in table.loc[3, "reason"]
    assert table.loc[7, "reason"] == runs.fit(7).notes[0]
    assert table["msy"].notna().tolist() == [status == "kept" for status in expected]
    assert "4 kept, 2 not converged, 3 error" in repr(runs) and "runs 3, 6 and 9" in repr(runs)
    with pytest.raises(fs.InputError, match=r"Run 3 has no fit\. shape must"):
        runs.fit(3)


def test_any_error_in_a_users_function_is_a_row():
    failed = run(lambda x: 1 / x, {"x": [0, 1]})
    first, second = failed.table["reason"]
    assert first.startswith("ZeroDivisionError") and "must return a fit, not a float" in second
    assert failed.screen({"msy": (0, 1)}).kept.empty and "2 error" in failed._repr_html_()
    with pytest.raises(fs.InputError, match="No run was kept"):
        failed.series("f")


def test_screening_marks_rows_and_drops_none(runs):
    msy = runs.kept["msy"].sort_values()
    rules = {"msy": (msy.iloc[1], None), "Schaefer only": lambda fit: fit.settings["shape"] == 1}
    screened = pickle.loads(pickle.dumps(runs.screen(rules)))
    expected = runs.kept.query(f"msy >= {float(msy.iloc[1])!r} and shape == 1")
    assert screened.kept.index.equals(expected.index) and len(expected)
    assert "below" in screened.table.loc[msy.index[0], "reason"]
    assert "fails the rule: Schaefer only" in screened.table.loc[2, "reason"]
    assert "above 1." in runs.screen({"msy": (None, 1)}).table.loc[1, "reason"]
    assert screened.summary().loc["msy", "lowest"] == expected["msy"].min()
    assert screened.series("f").columns.tolist() == expected.index.tolist()
    pd.testing.assert_frame_equal(screened.screen({}).table, runs.table)


def test_a_fit_is_a_starting_point_and_a_setting_may_also_be_estimated():
    base = fs.surplus.fit(STOCK, shape=0.5)
    runs = run(base, {"initial_depletion": [0.9, "estimate"]}, restarts=1)
    assert runs.fit(1).estimates == base.refit(initial_depletion=0.9, restarts=1).estimates
    estimate = runs.fit(2).estimates["initial_depletion"]
    assert runs.table.loc[2, "initial_depletion_estimate"] == estimate
    screened = runs.screen({"initial_depletion": (0, 10)}).table
    assert "no estimate" in screened.loc[1, "reason"] and screened.loc[2, "status"] == "kept"


def test_it_serves_every_kind_of_model():
    months = {"months": [(10, 4), (11, 4)]}
    dorado = run(fs.depletion.fit, months, data=fs.datasets.dorado(), natural_mortality=0.1)
    assert dorado.kept["months"].tolist() == ["(10, 4)", "(11, 4)"]
    ages, stock = fs.datasets.albacore_ages(), fs.datasets.albacore().select(index="taiwan_north")
    cases = {f"a50 = {a}": ages.replace(selectivity=fs.aspm.ogive(ages, a)) for a in (4, 5)}
    form = {"Hillary": together(fishing="harvest-rate", plus_group=False)}
    stock = stock.select(years=(1950, 2007))
    albacore = run(fs.aspm.fit, {"ages": cases, "form": form}, data=stock, steepness=0.75)
    assert albacore.kept["fmsy"].round(2).tolist() == [0.46, 0.83]
    draws = run(fs.aspm.risk, {"draws": [5]}, data=stock, ages=ages, seed=1)
    assert draws.table.loc[1, "b0"] == draws.fit(1).draws["b0"].median()


@pytest.mark.parametrize("kind", ["threads", pytest.param("processes", marks=pytest.mark.slow)])
def test_an_executor_gives_the_same_table(kind):
    spawn = multiprocessing.get_context("spawn")
    pool = ThreadPoolExecutor(3) if kind == "threads" else ProcessPoolExecutor(2, spawn)
    base, seed = fs.surplus.fit(STOCK, restarts=2), np.random.default_rng(1)
    with pool:
        shared = run(base, GRID, executor=pool, seed=seed)
    alone = run(base, GRID, seed=seed)
    pd.testing.assert_frame_equal(shared.table, alone.table, check_exact=True)
    pd.testing.assert_frame_equal(shared.fit(5).restarts, alone.fit(5).restarts, check_exact=True)


def test_it_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    run(lambda x: None, {"x": range(7)})
    assert "Scenarios" in (shown := capsys.readouterr().err) and "/7" in shown


def test_labels_are_readable_and_stay_text():
    grid = {"x": np.arange(0.1, 0.35, 0.1), "y": [None], "<i>": {"<b>": together()}}
    runs = run(lambda x, y: None, grid)
    assert runs.table["x"].tolist() == [0.1, 0.2, 0.3] and set(runs.table["y"]) == {"none"}
    assert "<i>" not in runs._repr_html_()


@pytest.mark.parametrize(
    ("grid", "fixed", "message"),
    [
        ({}, {}, "grid must be a dictionary"),
        ({"status": [1]}, {}, "A name in grid must be text"),
        ({"shape": 1}, {}, "must be a list of values"),
        ({"shape": "estimate"}, {}, "must be a list of values"),
        ({"shape": []}, {}, "must be a list of values"),
        ({"shape": [1, 1.0]}, {}, "same value twice"),
        ({"data": [STOCK]}, {}, "type Annual, which needs a label"),
        ({"shape": [1]}, {"shape": 2}, "shape is set twice"),
        ({"shape": [1], "form": {"Fox": together(shape=0)}}, {}, "shape is set twice"),
        ({"shape": range(200), "seed": range(200)}, {}, "40,000 runs, and the limit"),
        ({"shap": [1]}, {}, "unexpected keyword argument 'shap'"),
        ({"shape": [1]}, {}, "missing a required argument: 'data'"),
        ({"data": DATA}, {"executor": 2}, "concurrent.futures.Executor"),
    ],
)
def test_a_bad_grid_is_refused_before_any_run(grid, fixed, message):
    with pytest.raises(fs.InputError, match=message):
        run(fs.surplus.fit, grid, **fixed)


def test_other_bad_arguments_are_refused(runs):
    for call, message in [
        (lambda: run(STOCK, GRID), "model must be a fit"),
        (lambda: run(runs.fit(1), {"shap": [1]}), "one of 'data', 'shape'"),
        (lambda: runs.screen([1]), "rules must be a dictionary"),
        (lambda: runs.screen({"MSY": (1, 2)}), "must be one of .*'msy'"),
        (lambda: runs.screen({"msy": 5}), r"must be \(lowest, highest\)"),
        (lambda: runs.screen({"msy": (5, 1)}), "highest msy must be a number at least 5"),
        (lambda: runs.screen({"rule": lambda fit: fit.objective}), "True or False"),
        (lambda: runs.fit(0), "at least 1 and at most 9"),
        (lambda: runs.series("ssb"), "one of 'biomass'"),
    ]:
        with pytest.raises(fs.InputError, match=message):
            call()
