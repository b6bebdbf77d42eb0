"""Properties of the dynamics, for random biology."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import fishschool as fs
from fishschool.aspm import equations
from fishschool.aspm.equations import Biology, take_catch
from fishschool.fitting.objective import complex_step, derivatives

quick = settings(max_examples=25, derandomize=True, deadline=None)


@st.composite
def stocks(draw):
    random = np.random.default_rng(draw(st.integers(0, 10_000)))
    age = draw(st.integers(0, 3)) + np.arange(draw(st.integers(4, 12)))
    weight = np.sort(random.uniform(0.5, 30, len(age)))
    table = {
        "age": age,
        "natural_mortality": random.uniform(0.15, 0.7, len(age)),
        "weight": weight,
        "weight_mid": 1.1 * weight,
        "maturity": np.sort(random.uniform(0, 1, len(age))),
    } | {f"selectivity_{name}": random.uniform(0.05, 1, len(age)) for name in "abc"}
    form = {
        "fishing": draw(st.sampled_from(["baranov", "harvest-rate"])),
        "plus_group": draw(st.booleans()),
    }
    return fs.read_ages(pd.DataFrame(table)), draw(st.floats(0.4, 0.95)), form


@quick
@given(stocks())
def test_an_unfished_stock_stays_at_b0(stock):
    ages, steepness, form = stock
    catch = pd.DataFrame(0.0, range(30), list("abc"))
    truth = fs.aspm.simulate(catch, ages, 1234.0, steepness, index=fs.aspm.Index("a"), **form)
    assert_allclose(truth.series["biomass"], 1234.0, rtol=1e-12)
    assert_allclose(truth.series["recruits"], truth.estimates["r0"], rtol=1e-12)


@quick
@given(stocks(), st.lists(st.sampled_from([0.0, 1e-6, 0.05, 0.3]), min_size=3, max_size=3))
def test_the_f_that_made_a_catch_is_found_again(stock, f):
    ages, _, form = stock
    fish, curves = Biology.of(ages, **form), ages.selectivity.to_numpy().T
    f = np.array(f) * (1 if fish.harvest_rate else 5.5)
    numbers, z = equations.survivorship(fish), f @ curves + ages.natural_mortality
    exposed = ages.weight if fish.harvest_rate else ages.weight_mid * (1 - np.exp(-z)) / z
    catch = f * (curves @ (numbers * exposed))
    found = take_catch(fish, numbers, curves, catch)
    assert_allclose(found.f, f, rtol=1e-7)
    assert_allclose(found.catch, catch, rtol=1e-10)
    assert found.shortfall < 0


@quick
@given(stocks())
def test_an_impossible_catch_is_flagged_and_leaves_no_negative_fish(stock):
    ages, _, form = stock
    fish, curves = Biology.of(ages, **form), ages.selectivity.to_numpy().T
    numbers = equations.survivorship(fish)
    everything = numbers @ fish.catch_weight
    found = take_catch(fish, numbers, curves, everything * np.array([2.0, 0.01, 0.0]))
    assert found.shortfall > 0
    assert 0 < found.catch.sum() < everything
    assert np.all(equations.survival(fish, found.f_at_age) > 0)


@quick
@given(stocks(), st.sampled_from([0.9, 1.1, 2.5]))
def test_the_limit_is_on_the_total_f_of_all_fleets(stock, times):
    ages, _, form = stock
    fish, curves = Biology.of(ages, **form), ages.selectivity.to_numpy().T
    curves = curves / curves.max(axis=1, keepdims=True)
    numbers, limit = equations.survivorship(fish), 0.9999 if fish.harvest_rate else 5

    def catch(f):
        z = f @ curves + ages.natural_mortality
        exposed = ages.weight if fish.harvest_rate else ages.weight_mid * (1 - np.exp(-z)) / z
        return f * (curves @ (numbers * exposed))

    at_limit = np.full(3, limit / curves.sum(axis=0).max())
    found = take_catch(fish, numbers, curves, catch(times * at_limit))
    assert (found.shortfall > 0) == (times > 1)
    assert found.f_at_age.max() == pytest.approx(min(times, 1) * limit)
    assert_allclose(found.catch, catch(min(times, 1) * at_limit), rtol=1e-6)


@quick
@given(stocks())
def test_fishing_at_fmsy_gives_msy_and_no_other_f_gives_more(stock):
    ages, steepness, form = stock
    points = fs.aspm.reference_points(ages, steepness, 1000.0, selectivity="a", **form)
    fish, curve = Biology.of(ages, **form), ages.selectivity["a"].to_numpy()
    f, r0 = points["fmsy"] * curve / curve.max(), equations.unfished_recruits(fish, 1000.0)
    older, spawners = equations.initial_state(fish, r0, 1000.0)
    survival = equations.survival(fish, f)
    for _ in range(600):
        numbers = equations.add_recruits(fish, older, spawners, r0, 1000.0, steepness)
        spawners.append(equations.spawning_biomass(fish, numbers))
        older = equations.grow_older(fish, numbers * survival)
    assert spawners[-1] == pytest.approx(points["bmsy"], rel=1e-4)
    assert f @ equations.catchable(fish, numbers, f) == pytest.approx(points["msy"], rel=1e-4)
    others = fs.aspm.yield_curve(ages, steepness, 1000.0, selectivity="a", **form)["catch"]
    assert 0.99 * points["msy"] < others.max() <= points["msy"] * (1 + 1e-9)


@quick
@given(stocks())
def test_the_stock_crashes_at_the_crash_point(stock):
    ages, steepness, form = stock
    points = fs.aspm.reference_points(ages, steepness, selectivity="a", **form)
    highest = 0.999 if form["fishing"] == "harvest-rate" else 100.0
    if points["f_crash"] < highest:
        f = points["f_crash"] * np.array([0.999, 1, 1.001])
        curve = fs.aspm.yield_curve(ages, steepness, f=f, selectivity="a", **form)["recruits"]
        assert curve.iloc[0] > 0 == curve.iloc[2]
        spr = fs.aspm.per_recruit(ages, f, selectivity="a", **form)["spr"].iloc[1]
        assert spr == pytest.approx((1 - steepness) / (4 * steepness))
    else:
        hardest = fs.aspm.yield_curve(ages, steepness, f=highest, selectivity="a", **form)
        assert hardest["recruits"].iloc[0] > 0
    assert points["f_crash"] > points["fmsy"]


def test_per_recruit_has_its_closed_form_for_fish_that_never_change():
    table = {"age": [1, 2, 3], "natural_mortality": 0.2, "weight": 2.0, "maturity": 1.0}
    ages = fs.read_ages(pd.DataFrame(table | {"selectivity": 1.0}))
    row = fs.aspm.per_recruit(ages, 0.3).iloc[0]
    assert row["yield_per_recruit"] == pytest.approx(2 * 0.3 / 0.5)
    assert row["spawners_per_recruit"] == pytest.approx(2 / (1 - np.exp(-0.5)))


@pytest.mark.parametrize("first_age", [0, 1, 3])
def test_recruits_come_from_the_spawners_of_their_birth_year(first_age):
    table = {"age": first_age + np.arange(5), "natural_mortality": 0.3, "weight": 1.0}
    ages = fs.read_ages(pd.DataFrame(table | {"maturity": 1.0, "selectivity": 1.0}))
    truth = fs.aspm.simulate([200.0] + [0.0] * 7, ages, 1000.0, 0.6)
    parents = truth.series["biomass"].shift(first_age, fill_value=1000.0)
    expected = 4 * 0.6 * truth.estimates["r0"] * parents / (1000 * 0.4 + parents * 2)
    assert_allclose(truth.series["recruits"], expected)
    assert_allclose(
        truth.series["biomass"], truth.numbers.drop(columns=0, errors="ignore").sum(axis=1)
    )


def test_derivatives_through_the_catch_solver_and_msy_are_exact(stochastic):
    problem, point = stochastic._solution.problem, stochastic._solution.point

    def report(at):
        found = problem.model.estimates(problem.values(at))
        return np.log(np.stack([found[k] for k in ("msy", "bmsy", "fmsy", "f_over_fmsy")], -1))

    exact = derivatives(report(complex_step(point)))[0]
    steps = 1e-4 * np.eye(point.shape[-1])[:, None, :]
    rough = (report(point + steps) - report(point - steps))[:, 0].T / 2e-4
    assert_allclose(exact, rough, atol=5e-4, rtol=1e-4)


@quick
@given(stocks(), st.sampled_from([0.02, 0.3, 0.7, 3.0]), st.booleans())
def test_derivatives_of_a_year_are_exact_on_both_sides_of_the_limit(stock, share, own_curves):
    ages, _, form = stock
    fish, curves = Biology.of(ages, **form), ages.selectivity.to_numpy().T
    unfished = equations.survivorship(fish)
    catch = share * unfished @ fish.catch_weight * np.array([0.8, 0.2, 0.0])

    def year(point):
        numbers = point[..., :1] * unfished ** point[..., 1:2]
        selectivity = curves ** point[..., 2:, None] if own_curves else curves
        found = take_catch(fish, numbers, selectivity, catch)
        return np.concatenate([found.f, found.catch, found.shortfall[..., None]], axis=-1)

    points, steps = np.array([[1.0, 1.0, 1.0], [30.0, 0.9, 1.2]]), 1e-6 * np.eye(3)[:, None]
    rough = np.moveaxis(year(points + steps) - year(points - steps), 0, -1) / 2e-6
    assert_allclose(derivatives(year(complex_step(points))), rough, rtol=1e-5, atol=1e-6)
    for point, together, slopes in zip(points, year(points), rough, strict=True):
        assert_allclose(year(point[None])[0], together, rtol=1e-10)
        assert_allclose(derivatives(year(complex_step(point))), slopes, rtol=1e-5, atol=1e-6)


def test_a_run_is_remembered_only_for_the_same_model_and_values(stochastic):
    model, values = stochastic._model, {k: x.copy() for k, x in stochastic._solution.values.items()}
    first = model.run(values)
    assert model.run(dict(values)) is first
    corrected = model.corrected_for(np.full(len(model.years), 0.2)).run(values)
    recruits = first.history.numbers[0, 0, 0]
    assert corrected.history.numbers[0, 0, 0] == pytest.approx(recruits * np.exp(-0.1))
    model.run(values)
    values["b0"] *= 2
    assert model.run(values).history.numbers[0, 0, 0] == pytest.approx(2 * recruits)
