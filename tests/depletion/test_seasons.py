"""Seasons by week or day, late recruits, and CPUE that is made from catch and effort."""

import pickle
import re
import runpy
from ast import literal_eval
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fishschool as fs
from fishschool.depletion import equations

fishery = runpy.run_path(str(Path(__file__).with_name("fleet.py")))["fishery"]
Q, M = 0.002, 0.02


def fished(step="week", arrivals=None, length=20, seasons=1, f=0.1, m=M, **more):
    """Return a table and the truth. `arrivals` has the recruits by step of the season."""
    coming = np.zeros(length)
    for at, number in (arrivals or {1: 1000}).items():
        coming[at - 1] = number
    effort = f / Q * (1 + 0.4 * np.sin(np.arange(seasons * length))).reshape(seasons, length)
    table, truth = fishery(step, [coming] * seasons, effort, Q, m, **more)
    return fs.tables.Monthly(dict(table), "fleet", season_start=1), truth


def table_of(frame):
    return fs.tables.Monthly(dict(frame), "fleet")


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    st.lists(st.tuples(st.floats(0, 100), st.floats(0.01, 1)), min_size=2, max_size=30),
    st.floats(0.01, 10),
    st.floats(0, 0.3),
)
def test_a_known_catch_is_taken_exactly_and_leaves_some_fish(steps, surplus, m):
    caught, arrivals = np.transpose(steps)
    caught[0] += 1
    recruits, f = equations.pope(np.array(surplus), caught, m, arrivals)
    alive, found = 0.0, equations.numbers(recruits, f, m, arrivals)
    for coming, taken, expected in zip(recruits * arrivals, caught, found, strict=True):
        assert alive + coming == pytest.approx(expected)
        alive = ((alive + coming) * np.exp(-m / 2) - taken) * np.exp(-m / 2)
        assert alive > 0


@pytest.mark.parametrize(("step", "length"), [("month", 12), ("week", 20), ("day", 40)])
@pytest.mark.parametrize("arrivals", [{1: 1000}, {1: 1000, 5: 300, 9: 600}])
def test_an_exact_fishery_gives_back_the_truth(step, length, arrivals):
    data, truth = fished(step, arrivals, length, seasons=2)
    pulses = list(arrivals)[1:]
    fit = fs.depletion.fit(data, "known-catch", natural_mortality=M, timing="mean", pulses=pulses)
    assert fit.converged and not fit.doubts
    assert fit.estimates["q"] == pytest.approx(Q, rel=2e-3)
    assert np.allclose(fit.series[["recruits", "depletion"]], truth, rtol=2e-3)
    assert np.allclose(fit.series.filter(like="pulse"), list(arrivals.values())[1:], rtol=2e-3)
    assert fit.quantities["f"].unit == f"per {step}"


def test_the_papers_timing_is_biased_by_a_known_factor_and_says_so():
    table, _ = fishery("month", [[1000] + [0] * 11], np.full((1, 12), 0.3 / Q), Q, 0.1)
    data = fs.read_monthly(table, season_start=1)
    paper = fs.depletion.fit(data, "depletion", natural_mortality=0.1)
    assert paper.estimates["q"] == pytest.approx(Q * (1 - np.exp(-0.4)) / 0.4, rel=2e-3)
    assert "18% lower" in paper.doubts["timing"]
    cured = paper.refit(timing="mean")
    assert cured.estimates["q"] == pytest.approx(Q, rel=2e-3) and not cured.doubts
    assert "timing" in paper.refit(paper.simulate(seed=1)).doubts
    survey = fs.read_monthly(data.to_frame().drop(columns="effort"), season_start=1)
    assert not paper.refit(survey).doubts


def test_a_released_call_keeps_its_numbers():
    prawns = fs.datasets.tiger_prawn().select(seasons=(2000, 2003))
    fit = fs.depletion.fit(prawns, natural_mortality=0.195, months=(9, 2))
    assert (fit.objective, fit.estimates["q"]) == pytest.approx((48.693, 2.0543e-4), rel=1e-4)
    assert "timing" in fit.doubts


@pytest.mark.parametrize("step", ["week", "day"])
def test_weeks_and_days_take_the_mean_stock_in_both_fit_and_simulate(step):
    exact = {"sigma_f": 0, "sigma_cpue": 0, "sigma_catch": 0, "arrivals": {1: 0.6, 8: 0.4}}
    truth = fs.depletion.simulate(2, step=step, length=24, f=0.2, natural_mortality=M, **exact)
    assert truth.data.step == step and truth.data.grid("cpue").shape == (2, 24)
    usual = fs.depletion.fit(truth.data, natural_mortality=M, pulses=[8])
    assert (usual.settings["model"], usual.settings["timing"]) == ("known-catch", "mean")
    assert usual.estimates["q"] == pytest.approx(Q, rel=2e-3)
    for model in ("selectivity", "f-deviates"):
        fit = usual.refit(model=model, restarts=0)
        assert dict(fit.estimates) == pytest.approx(truth.estimates, rel=1e-3)
        assert np.allclose(fit.series[list(truth.series)], truth.series, rtol=1e-3)
        assert fit.quantities["a50"].unit == f"{step} of the season"


def test_gradual_recruits_are_recovered():
    arrived = 1000 / (1 + 19 ** ((4 - np.arange(1, 21)) / 3))
    data, truth = fished(arrivals=dict(enumerate(np.diff(arrived, prepend=0), start=1)))
    fit = fs.depletion.fit(data, natural_mortality=M, recruitment="gradual")
    assert dict(fit.estimates) == pytest.approx({"q": Q, "r50": 4, "r95": 7}, rel=3e-3)
    assert np.allclose(fit.series[["recruits", "depletion"]], truth, rtol=3e-3)
    assert 'recruitment="gradual"' in fit.refit(recruitment="start").doubts["pulse"]


def test_intervals_for_a_pulse_cover():
    covered = []
    for seed in range(40):
        data, _ = fished("day", {1: 1000, 30: 500}, 80, f=0.03, m=0.01, sigma=0.2, seed=seed)
        fit = fs.depletion.fit(data, natural_mortality=0.01, pulses=[30], restarts=0)
        _, low, high = fit.intervals("pulse_1").iloc[0]
        covered.append(low < 500 < high)
    assert np.mean(covered) >= 0.85


def test_windows_pulses_and_notes_use_the_tables_own_numbers():
    first, _ = fished(arrivals={1: 1000, 9: 900}, sigma=0.1)
    later = table_of(first.to_frame().eval("week = week + 29"))
    assert "pulses=[38]" in fs.depletion.fit(later, natural_mortality=M).doubts["pulse"]
    one = fs.depletion.fit(first, natural_mortality=M, pulses=[9], weeks=(3, 18))
    other = fs.depletion.fit(later, natural_mortality=M, pulses=[38], weeks=(32, 47))
    pd.testing.assert_frame_equal(one.series, other.series)
    assert other.fitted.dropna()["time"].tolist() == list(range(32, 48))
    assert other.quantities["pulse_1"].label == "Recruits of week 38"
    assert other.by_step.set_index("week")["arrivals"].loc[31:].idxmax() == 38


def test_a_monthly_pulse_is_a_calendar_month():
    truth = fs.depletion.simulate(2, arrivals={1: 0.6, 8: 0.4}, sigma_cpue=0.05, seed=1)
    blind = fs.depletion.fit(truth.data, natural_mortality=0.1, sigma_cpue=0.05)
    assert "pulses={2001: [2], 2002: [2]}" in blind.doubts["pulse"]
    fit = blind.refit(pulses=[2])
    assert not fit.doubts and fit.quantities["pulse_1"].label == "Recruits of February"
    assert np.allclose(fit.series["pulse_1"], 0.4 * 12_000, rtol=0.15)


def test_seasons_may_differ_in_their_start_length_and_pulses():
    short, one = fished(length=14, first=5)
    long, other = fished(arrivals={1: 800, 9: 500}, first=2)
    data = table_of(pd.concat([short.to_frame(), long.to_frame().assign(season=2002)]))
    fit = fs.depletion.fit(data, natural_mortality=M, pulses={2002: [10]})
    assert np.allclose(fit.series[["recruits", "depletion"]], pd.concat([one, other]), rtol=3e-3)
    assert fit.series["pulse_1"].tolist() == pytest.approx([0, 500], rel=3e-3)
    assert len(fit.by_step) == 34 and not fit.notes
    assert fit.refit(fit.simulate(seed=1)).converged


def test_days_in_port_are_named_and_only_natural_deaths_go_on():
    effort = np.full((1, 30), 25.0)
    effort[0, 10:13] = 0
    table, truth = fishery("day", [[1000] + [0] * 29], effort, Q, 0.01)
    for rows in (table, table.query("effort > 0")):
        fit = fs.depletion.fit(table_of(rows), natural_mortality=0.01)
        assert np.allclose(fit.series[["recruits", "depletion"]], truth, rtol=2e-3)
        assert any("days" in note and "11 to 13" in note for note in fit.notes)


def test_a_day_of_fishing_with_no_catch_is_named():
    table = fished("day")[0].to_frame().drop(columns="cpue")
    table.loc[6, "catch"] = 0
    fit = fs.depletion.fit(table_of(table), natural_mortality=M)
    assert any("effort but no catch" in note and "fitted: 7." in note for note in fit.notes)


def test_two_odd_days_are_no_pulse_and_hide_none():
    data, _ = fished("day", {1: 1000, 30: 500}, 60, f=0.03, m=0.01, sigma=0.1)
    cpue = data.grid("cpue")
    cpue[0, 44:46] /= 20
    fit = fs.depletion.fit(data.replace(cpue=cpue), natural_mortality=0.01)
    assert fit.doubts["pulse"].endswith("pulses=[30].")
    assert "pulse" not in (cured := fit.refit(pulses=[30])).doubts
    assert "45 to 46" in cured.doubts["outlier"]


@pytest.mark.parametrize("model", ["known-catch", "depletion"])
def test_a_season_that_does_not_converge_says_what_to_try(model):
    data, _ = fished(arrivals={at: 20 * 1.6**at for at in range(1, 11)}, f=0.05)
    fit = fs.depletion.fit(data, model, natural_mortality=M)
    assert not fit.converged and 'recruitment="gradual"' in fit.doubts["convergence"]
    window = literal_eval(re.search(r"weeks=(\(.*?\))", fit.doubts["convergence"])[1])
    assert fit.refit(weeks=window).converged


def test_leslie_says_what_to_try_too():
    assert "Try leaving out" in fs.depletion.leslie([1, 2, 3, 4], [1] * 4).doubts["convergence"]


def test_the_lobsters_by_day_agree_with_leslies_method():
    table = fs.datasets.lobster()
    data = table_of(table.assign(season=1944, weight=1.0))
    fit = fs.depletion.fit(data, natural_mortality=0, days=(17, 33))
    assert fit.by_step.set_index("day").loc[17, "numbers"] == pytest.approx(120.5, rel=0.06)
    assert fit.estimates["q"] == pytest.approx(0.0074, rel=0.06)


@pytest.fixture(scope="module")
def daily():
    data, _ = fished("day", {1: 1000, 20: 600}, 50, f=0.04, m=0.01, sigma=0.2, first=101)
    return fs.depletion.fit(data, natural_mortality=0.01, pulses=[120], days=(103, 150))


def test_a_daily_fit_can_be_pickled_profiled_and_bootstrapped(daily):
    assert pickle.loads(pickle.dumps(daily)).refit().objective == daily.objective
    hessian = daily.intervals("pulse_1").iloc[0][["low", "high"]]
    assert np.allclose(daily.profile("pulse_1", at=2001).interval, hessian, rtol=0.1)
    drawn = daily.bootstrap(100, seed=1).intervals("pulse_1").iloc[0][["low", "high"]]
    assert np.allclose(drawn, hessian, rtol=0.15)


def test_the_figures_of_a_daily_fit_are_by_day(daily):
    four = fs.depletion.compare(daily.data, natural_mortality=0.01, pulses=[120], restarts=0)
    figures = fs.plots.overview(daily), fs.plots.seasons(daily), fs.plots.data(daily.data)
    for ax in (*(ax for x in figures for ax in x.axes), *fs.plots.comparison(four).axes[2:]):
        assert ax.get_xlabel() == "Day" and 95 < ax.get_xlim()[0] < 104
        assert "month" not in f"{ax.get_ylabel()} {ax.get_title('left')}".lower()
    assert np.allclose(figures[0].axes[2].lines[0].get_ydata(), daily.by_step["numbers"])


@pytest.mark.slow
def test_the_report_of_a_daily_fit_speaks_of_days(daily, tmp_path):
    fs.report(daily, tmp_path / "paper.html")
    page = (tmp_path / "paper.html").read_text("utf-8")
    text = re.sub(r"(?s)<pre.*?</pre>|<style.*?</style>|<[^>]*>", " ", page)
    assert not re.search(r"(?i)\bmonth", text)
    for words in ("0.01 a day", "from day 103 to day 150", "these days: 120", "mean number"):
        assert words in text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"months": (1, 4)}, "by week, so it takes no months=. Use weeks="),
        ({"weeks": (5, 21)}, "from 1 to 20"),
        ({"weeks": (5, 5)}, "fewer than two weeks"),
        ({"pulses": [1]}, "pulse at week 1 of season 2001 cannot be measured"),
        ({"pulses": [21]}, "from week 1 to week 20"),
        ({"pulses": [4], "weeks": (6, 20)}, "from week 6 to week 20"),
        ({"pulses": [4, 4]}, "twice"),
        ({"pulses": [4.5]}, "whole number"),
        ({"pulses": {1999: [4]}}, "season in pulses"),
        ({"pulses": [4], "model": "catch-rate"}, "no late recruits"),
        ({"timing": "mid"}, "'mean'"),
        ({"natural_mortality": 2.4}, "per year, use natural_mortality=0.046"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(fs.InputError, match=words):
        fs.depletion.fit(fished()[0], **{"natural_mortality": M, **options})


def test_a_monthly_rate_for_a_daily_table_is_doubted():
    assert "mortality" in fs.depletion.fit(fished("day")[0], natural_mortality=0.05).doubts


def test_a_known_catch_cannot_be_blank():
    data = fished()[0]
    catch = data.grid("catch")
    catch[0, 6] = np.nan
    with pytest.raises(fs.InputError, match="fished, but have none: 7"):
        fs.depletion.fit(data.replace(catch=catch), natural_mortality=M)


@pytest.mark.parametrize(
    ("options", "words"),
    [({"length": 20}, "12 months"), ({"arrivals": {1: 0.5}}, "add up to 1"), ({"step": 7}, "week")],
)
def test_bad_arguments_of_simulate(options, words):
    with pytest.raises(fs.InputError, match=words):
        fs.depletion.simulate(**options)
