"""The length-based SPR, against closed forms and fish that are followed one by one; and reports."""

import html
import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import fishschool as fs
from fishschool import lengths
from fishschool.lengths import equations

WORLD = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "bench_lengths.py"))
BIOLOGY = WORLD["BIOLOGY"]


@pytest.fixture(scope="module")
def fish():
    return WORLD["sample"](1, 4000).to_frame()


def spr(frame, **changes):
    return lengths.spr(fs.read_lengths(frame, length_unit="cm"), **BIOLOGY | changes)


@pytest.mark.parametrize("seed", range(5))
def test_fishing_all_sizes_has_beverton_and_holts_closed_forms(seed):
    m_over_k, f_over_m = np.random.default_rng(seed).uniform([0.8, 0], [3, 3])
    edges, z_over_k = np.linspace(0, 100, 2001), m_over_k * (1 + f_over_m)
    given = edges, 100, m_over_k, f_over_m, np.ones(2000)
    mean = equations.catch_at_length(*given, cv=0) @ equations.midpoints(edges)
    assert mean == pytest.approx(100 / (1 + z_over_k), rel=1e-3)
    exact = np.prod((m_over_k + np.arange(4)) / (z_over_k + np.arange(4)))
    assert equations.spawning_potential(*given, 1e-3, 2e-3, cv=0) == pytest.approx(exact, rel=1e-3)


def test_the_fit_and_the_simulator_agree_with_fish_followed_one_by_one(fish):
    truth, fit, made = WORLD["true_spr"](0.3), spr(fish), lengths.simulate(20_000, seed=1)
    assert made.estimates["spr"] == pytest.approx(truth, rel=0.01)
    assert made.data.to_frame()["length"].mean() == pytest.approx(fish["length"].mean(), rel=0.01)
    assert fit.estimates["spr"] == pytest.approx(truth, rel=0.08) and not fit.doubts
    assert fit.estimates["sl50"] == pytest.approx(35, rel=0.02)
    assert fit.classes.sum().tolist() == pytest.approx([4000] * 3)


def test_neither_units_nor_counts_nor_other_years_change_it(fish):
    fish = fish[["length"]].round()
    alone = spr(fish[:2000]).summary()["high"].to_numpy()
    both = spr(fish.assign(year=np.repeat([2021, 2020], 2000)).value_counts().reset_index())
    assert both.summary()["high"].to_numpy() == pytest.approx(alone, rel=1e-3)
    in_mm = spr(10 * fish[:2000], linf=800, l50=450, l95=520).summary()["high"].to_numpy()
    assert in_mm == pytest.approx(alone * [1, 1, 10, 10], rel=1e-3)


def test_sample_size_changes_only_the_interval(fish):
    full, thin = (spr(fish, sample_size=n).summary().loc["f_over_m"] for n in (None, 1000))
    assert thin["estimate"] == pytest.approx(full["estimate"], rel=1e-3)
    reaches = [np.log(row["high"] / row["estimate"]) for row in (full, thin)]
    assert reaches[1] == pytest.approx(2 * reaches[0], rel=0.01)


@pytest.mark.parametrize("shift", [0, 2.5])
def test_lengths_in_wider_classes_are_named_and_can_be_regrouped(fish, shift):
    coarse = (fish[["length"]] + shift) // 5 * 5 + 2.5 - shift
    mixed = pd.concat([coarse, pd.DataFrame({"length": [43.0, 51.5]})])
    assert "class_width" in spr(mixed).doubts["misfit"]
    fit = spr(mixed, class_width=5)
    assert fit.estimates["spr"] == pytest.approx(spr(coarse).estimates["spr"], rel=0.03)
    with pytest.raises(fs.InputError, match="multiple of the step"):
        spr(coarse, class_width=5.1)


@pytest.mark.parametrize(
    ("change", "given", "code", "words"),
    [
        (lambda x: x[:100], {}, "sample", "fewer than 200"),
        (lambda x: x.assign(year=np.where(x.index < 9, 2019, 2020)), {}, "sample", "2019"),
        (lambda x: x.assign(count=0.3), {}, "sample", "not whole"),
        (lambda x: x.assign(length=[150, *x["length"][1:]]), {}, "linf", "1, of up to 150"),
        (lambda x: x, {"linf": 54}, "linf", "far beyond"),
        (lambda x: x, {"linf": 54}, "fishing", "no fishing"),
        (lambda x: x, {"linf": 200}, "linf", "longest fish is only"),
        (lambda x: x, {"m_over_k": 0.4}, "fishing", "over 5 times"),
        (lambda x: x.assign(count=1 + 3 * x["length"].between(50, 55)), {}, "misfit", "chance"),
    ],
)
def test_doubts(fish, change, given, code, words):
    assert words in spr(change(fish), **given).doubts[code]


@pytest.mark.parametrize(
    ("change", "given", "words"),
    [
        (lambda x: 10 * x, {}, "is one in mm"),
        (lambda x: x / 10, {}, "is one in mm"),
        (lambda x: x[:12], {}, "12 fish"),
        (lambda x: x, {"l50": 450}, "unit of linf"),
        (lambda x: x, {"l95": 40}, "above l50"),
    ],
)
def test_refusals(fish, change, given, words):
    with pytest.raises(fs.InputError, match=words):
        spr(change(fish[["length"]]), **given)


def test_mixed_units_are_named(fish):
    with pytest.raises(fs.InputError, match="mix mm and cm"):
        fs.read_lengths(fish.assign(length=fish["length"] * np.where(fish.index < 40, 10, 1)))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("growth", "least squares"),
        ("weight", "logarithms"),
        ("maturity", "binomial"),
        ("catch_curve", "Biometrics 16"),
        ("spr", "73: 1787"),
    ],
)
def test_a_report_gives_the_method_and_its_script_repeats_the_fit(fish, name, words, tmp_path):
    frame = fish[:200] if name != "spr" else fish[:200][["length"]]
    fit = spr(frame) if name == "spr" else getattr(lengths, name)(fs.read_lengths(frame))
    page = Path(fs.report(fit, tmp_path / "paper.html")).read_text("utf-8")
    assert words in page and "latest estimates" not in page
    for of_status in ("Stock assessment</", "Management advice", "common target"):
        assert (of_status in page) == (name == "spr")
    code = html.unescape(re.sub(r"<[^>]*>", "", re.search(r"(?s)<pre.*</pre>", page)[0]))
    exec(code.partition("\nreview = ")[0], repeated := {})
    assert repeated["result"].estimates == pytest.approx(fit.estimates)


def test_each_years_lengths_and_each_estimate_of_m_are_drawn(fish):
    fit = spr(fish.assign(year=2020 + fish.index % 2))
    bars = fs.plots.length_fit(fit).axes[1].patches
    assert sum(bar.get_height() for bar in bars) == pytest.approx(2000)
    m = lengths.natural_mortality(max_age=15, k=0.3)
    (dots,) = fs.plots.natural_mortality(m).axes[0].lines
    assert list(dots.get_xdata()) == m.table["m"].tolist()
    plt.close("all")


def test_a_few_fish_ten_times_too_short_are_doubted(fish):
    slipped = fish.copy()
    slipped.loc[slipped.index[slipped["mature"] == 1][:3], "length"] /= 10
    for frame, expected in ((fish, False), (slipped, True)):
        data = fs.read_lengths(frame, length_unit="cm")
        for fit in (lengths.spr(data, **BIOLOGY), lengths.maturity(data)):
            assert ("outlier" in fit.doubts) == expected


@pytest.mark.parametrize("fit", [lengths.growth, lengths.catch_curve])
def test_ages_in_months_are_questioned(fish, fit):
    for times, expected in ((1, False), (12, True)):
        notes = fit(fs.read_lengths(fish.assign(age=times * fish["age"]))).notes
        assert any("in months" in note for note in notes) == expected


def test_a_table_of_ages_gives_a_doubt_of_growth_once(fish):
    data = fs.read_lengths(fish.assign(age=fish["age"] + 0.5).query("age < 5"))
    growth = lengths.growth(data)
    m = lengths.natural_mortality(growth, max_age=18)
    others = lengths.weight(data), lengths.maturity(data), m, {"sl50": 35, "sl95": 42}
    said = " ".join(lengths.age_table(growth, *others).notes)
    assert {said.count(doubt) for doubt in growth.doubts.values()} == {1}
