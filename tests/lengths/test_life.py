"""Natural mortality, and the table of ages."""

import numpy as np
import pandas as pd
import pytest
from scipy import special

import fishschool as fs
from fishschool import lengths

CURVES = {
    "growth": {"linf": 80, "k": 0.2, "t0": -0.5},
    "weight": {"a": 1e-5, "b": 3},
    "maturity": {"l50": 45, "l95": 52},
    "natural_mortality": 0.3,
    "selectivity": {"sl50": 35, "sl95": 42},
}


def in_mm(a=8e-9):
    sizes = {"maturity": {"l50": 450, "l95": 520}, "selectivity": {"sl50": 350, "sl95": 420}}
    return CURVES | sizes | {"growth": CURVES["growth"] | {"linf": 800}, "weight": {"a": a, "b": 3}}


def test_each_estimator_and_their_pooling():
    found = lengths.natural_mortality(
        max_age=10, k=0.1, linf=100, age_at_maturity=5, temperature=10
    )
    pauly = 10 ** (-0.0066 - 2 * 0.279 - 0.6543 + 0.4634)
    then = 4.899 / 10**0.916, 4.118 / 10 ** (0.73 + 2 * 0.33)
    assert found.table["m"].tolist() == pytest.approx([0.54, *then, pauly, 0.15, 0.33])
    logs = np.log(np.repeat(found.table["m"], [3, 3, 2, 2, 2, 6]))  # six votes for each kind
    assert (np.log(found.median), found.spread) == pytest.approx((logs.mean(), logs.std(ddof=0)))
    law = found.distribution
    assert (found.mean, found.cv) == pytest.approx((law.mean(), law.std() / law.mean()))
    assert "factor of 4.0" in found.doubts["conflict"]


def test_one_estimator_is_not_taken_as_exact():
    assert lengths.natural_mortality(k=0.2).cv == pytest.approx(np.sqrt(np.expm1(0.31**2)))


def test_a_growth_fit_in_mm_gives_the_same_m():
    fish = lengths.simulate(300, f=0, survey=True, seed=1).data.to_frame()
    tables = [
        fs.read_lengths(fish.assign(length=times * fish["length"]), length_unit=unit)
        for times, unit in ((1, "cm"), (10, "mm"))
    ]
    cm, mm = (lengths.natural_mortality(lengths.growth(table)).median for table in tables)
    assert cm == pytest.approx(mm, rel=1e-4)
    assert "mm" in lengths.natural_mortality(k=0.2, linf=800).doubts["linf"]
    with pytest.raises(fs.InputError, match="cm and mm"):
        fits = {"growth": lengths.growth(tables[0]), "maturity": lengths.maturity(tables[1])}
        lengths.age_table(**CURVES | fits)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "at least one"),
        ({"k": -1}, "k"),
        ({"max_age": 4, "age_at_maturity": 9}, "below max_age"),
    ],
)
def test_impossible_life_histories(given, words):
    with pytest.raises(fs.InputError, match=words):
        lengths.natural_mortality(**given)


def test_the_table_is_the_mean_of_many_fish():
    table = lengths.age_table(**CURVES)
    deviates = np.random.default_rng(1).normal(size=100_000)
    own = 80 + 8 * deviates[np.abs(deviates) < 2 + 1 / 6, None]  # the groups' outer edges
    start, middle = (own * -np.expm1(-0.2 * (table.age + x + 0.5)) for x in (0, 0.5))
    mature = special.expit(np.log(19) * (start - 45) / 7)
    selected = special.expit(np.log(19) * (middle - 35) / 7).mean(axis=0)
    assert table.weight_mid == pytest.approx(1e-5 * np.mean(middle**3, axis=0), rel=0.005)
    assert table.maturity == pytest.approx(mature.mean(axis=0), abs=0.005)
    spawning = 1e-5 * np.mean(mature * start**3, axis=0)
    assert table.maturity * table.fecundity == pytest.approx(spawning, abs=0.01)
    assert table.selectivity.iloc[:, 0].to_numpy() == pytest.approx(selected, abs=0.005)


def test_the_table_in_mm_from_age_0_and_with_fish_caught_late():
    usual = lengths.age_table(**CURVES)
    assert lengths.age_table(**in_mm()).weight == pytest.approx(0.8 * usual.weight)
    late = lengths.age_table(**CURVES, caught_at=0.5, ages=(0, 16))
    assert late.weight_mid[1:] == pytest.approx(usual.weight) and late.weight[0] == 0


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (CURVES | {"weight": {"a": 0.01, "b": 3}}, "divide a by 1000"),
        (CURVES | {"maturity": {"l50": 450, "l95": 520}}, "one unit"),
        (CURVES | {"growth": {"linf": 80}}, "linf, k, t0"),
        (CURVES | {"ages": (-1, 5)}, "ages"),
    ],
)
def test_tables_that_are_refused(given, words):
    with pytest.raises(fs.InputError, match=words):
        lengths.age_table(**given)


def test_fitted_curves_give_an_aspm_its_true_size():
    fish = lengths.simulate(4000, f=0, survey=True, t0=-0.5, seed=1).data
    fits = {name: getattr(lengths, name)(fish) for name in ("growth", "weight", "maturity")}
    catch = pd.DataFrame({"year": range(1991, 2021), "catch": np.linspace(50, 900, 30)})
    stock = fs.aspm.simulate(
        fs.read_annual(catch), lengths.age_table(**CURVES), 8000, 0.75, sigma_index=0.01, seed=1
    )
    fit = fs.aspm.fit(stock.data, lengths.age_table(**CURVES | fits), 0.75, restarts=0)
    assert fit.estimates["b0"] == pytest.approx(8000, rel=0.04)
