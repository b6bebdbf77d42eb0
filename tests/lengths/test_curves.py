"""Growth, weight, maturity and the catch curve, against closed forms and SciPy's own fits."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special

import fishschool as fs
from fishschool import lengths

ROCK_BASS = {6: 118, 7: 73, 8: 36, 9: 14, 10: 1, 11: 1}  # Robson and Chapman (1961)


def curve(age, linf, k, t0):
    return linf * (1 - np.exp(-k * (age - t0)))


def survey(seed=1, count=400):
    random = np.random.default_rng(seed)
    age = 1 + np.floor(random.exponential(4, count))
    length = (curve(age, 60, 0.25, -0.3) * random.normal(1, 0.08, count)).round()
    mature = random.random(count) < special.expit((length - 35) / 3)
    weight = 0.01 * length**3.1 * random.lognormal(0, 0.1, count)
    return pd.DataFrame({"age": age, "length": length, "weight": weight, "mature": 1 * mature})


def read(frame):
    return fs.read_lengths(frame, length_unit="cm")


@pytest.mark.parametrize("seed", range(3))
def test_growth_is_least_squares_in_any_unit_and_order(seed):
    fish = survey(seed)
    best = optimize.curve_fit(curve, fish["age"], fish["length"], [60, 0.25, 0])[0]
    fit = lengths.growth(read(fish))
    assert list(fit.estimates.values())[:3] == pytest.approx(best, rel=1e-3) and not fit.doubts
    in_mm = lengths.growth(fs.read_lengths(fish.assign(length=10 * fish["length"])[::-1]))
    assert in_mm.predict([1, 9]) == pytest.approx(10 * fit.predict([1, 9]), rel=1e-4)


def test_growths_intervals_match_leaving_out_each_fish_in_turn():
    fish = survey(count=150)
    fit = lengths.growth(read(fish))
    start = list(fit.estimates.values())[:3]
    rest = (fish.drop(row) for row in fish.index)
    logs = np.log([optimize.curve_fit(curve, x["age"], x["length"], start)[0][:2] for x in rest])
    ends = fit.summary().loc[["linf", "k"]]
    reach = np.log(ends["high"] / ends["estimate"]).to_numpy()
    assert reach == pytest.approx(1.976 * logs.std(axis=0) * np.sqrt(149), rel=0.05)
    assert "too narrow if" in fit.summary(method="profile").attrs["intervals"]
    assert any("bootstrap or profile is too narrow" in note for note in fit.notes)


def test_a_key_and_mean_lengths_give_the_curve_of_their_fish():
    fish = survey()[["age", "length"]]
    whole, key = lengths.growth(read(fish)), lengths.growth(read(fish.value_counts().reset_index()))
    assert key.summary()["high"].tolist() == pytest.approx(whole.summary()["high"], rel=1e-4)
    means = fish.groupby("age")["length"].agg(length="mean", count="size").reset_index()
    assert lengths.growth(read(means)).predict(5) == pytest.approx(whole.predict(5), rel=1e-4)
    assert whole.refit(t0=0).predict(0) == 0


def test_weight_and_maturity_match_plain_regressions():
    fish = survey()
    b, log_a = np.polyfit(np.log(fish["length"]), np.log(fish["weight"]), 1)
    assert lengths.weight(read(fish)).predict(40) == pytest.approx(np.exp(log_a) * 40**b)

    def loss(point):
        odds = np.log(19) * (fish["length"] - point[0]) / (point[1] - point[0])
        return np.sum(np.logaddexp(0, odds) - fish["mature"] * odds)

    best = optimize.minimize(loss, [35, 44], method="Nelder-Mead").x
    assert list(lengths.maturity(read(fish)).estimates.values()) == pytest.approx(best, rel=1e-3)


@pytest.mark.parametrize(
    ("method", "change", "code", "words"),
    [
        (lengths.growth, lambda x: x[:25], "sample", "25 fish"),
        (lengths.growth, lambda x: x.assign(count=0.5), "sample", "not whole"),
        (lengths.growth, lambda x: x.query("age < 5"), "linf", "outside the data"),
        (lengths.growth, lambda x: x.assign(age=x["age"] - 1), "young", "at age 0"),
        (lengths.growth, lambda x: x.assign(length=[130, *x["length"][1:]]), "outlier", "130"),
        (lengths.weight, lambda x: x.assign(weight=[1e6, *x["weight"][1:]]), "outlier", ": 1,"),
        (lengths.weight, lambda x: x.assign(weight=x["weight"] ** 0.5), "misfit", "power"),
        (lengths.maturity, lambda x: x.query("length < 30"), "sample", "10 of each"),
    ],
)
def test_doubts(method, change, code, words):
    assert words in method(read(change(survey()))).doubts[code]


@pytest.mark.parametrize(
    ("method", "change", "words"),
    [
        (lengths.growth, lambda x: x[:4], "too few fish"),
        (lengths.growth, lambda x: x.drop(columns="age"), "no column for age"),
        (lengths.maturity, lambda x: x.assign(mature=1), "both mature and immature"),
        (lengths.maturity, lambda x: x.assign(mature=1 - x["mature"]), "1 means mature"),
        (lengths.maturity, lambda x: x.assign(mature=1 * (x["length"] > 35)), "slope"),
        (lengths.catch_curve, lambda x: x.query("age < 4"), "too few ages"),
    ],
)
def test_refusals(method, change, words):
    with pytest.raises(fs.InputError, match=words):
        method(read(change(survey())))


def test_blank_ages_are_counted_and_shrinking_fish_give_no_curve():
    fish = survey()
    blanks = lengths.growth(read(fish.assign(age=fish["age"].where(fish.index >= 7))))
    assert "Fish left out, as their age is blank: 7." in blanks.notes
    assert not lengths.growth(read(fish.assign(length=90 - fish["length"]))).converged


def test_the_catch_curve_has_its_closed_form():
    years = np.repeat(np.arange(6), list(ROCK_BASS.values()))
    fit = lengths.catch_curve(ROCK_BASS, first_age=6)
    assert fit.estimates["z"] == pytest.approx(np.log(1 + 1 / years.mean()), rel=1e-5)
    assert lengths.catch_curve(ROCK_BASS).series.index[0] == 7


def test_the_catch_curve_gives_a_textbooks_answer():
    """Miranda and Bettoli (2007), boxes 6.3 and 6.4: a survival of 0.580."""
    fish = dict(enumerate([90, 164, 162, 110, 55, 41, 20, 14, 7, 5], start=1))
    assert lengths.catch_curve(fish).estimates["survival"] == pytest.approx(0.580, abs=0.002)


def test_ages_that_were_cut_short_are_doubted_until_the_last_is_given():
    fish = {2: 625, 3: 500, 4: 400, 5: 320, 6: 256}
    assert "older than 6, and there are none" in lengths.catch_curve(fish).doubts["misfit"]
    fit = lengths.catch_curve(fish, last_age=6)
    assert fit.estimates["survival"] == pytest.approx(0.8, rel=1e-4) and not fit.doubts


def test_uneven_year_classes_widen_the_interval_however_the_counts_were_raised():
    fish = pd.Series([900, 300, 420, 110, 150, 40, 45], range(3, 10))
    fits = [lengths.catch_curve(x * fish, first_age=3, last_age=9) for x in (1, 1000)]
    few, many = (fit.summary().loc["z", ["low", "high"]].tolist() for fit in fits)
    assert few == pytest.approx(many, rel=1e-3) and "scatter" in fits[0].doubts["misfit"]
