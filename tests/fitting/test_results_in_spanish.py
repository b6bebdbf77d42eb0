"""A result that was made in one language reads the same as one made in another."""

import pickle

import numpy as np
import pytest
from scipy import stats

import fishschool as fs
from fishschool.language import speaking


def yellowfin():
    stock = fs.datasets.yellowfin().select(years=(1968, 2007), index=["japan", "joint_west"])
    indices = dict.fromkeys(["japan", "joint_west"], fs.aspm.Index("longline", "numbers"))
    return fs.aspm.fit(stock, fs.datasets.yellowfin_ages(), 0.8, indices=indices, restarts=0)


def aged():
    ages = fs.datasets.albacore_ages()
    truth = fs.aspm.simulate([9000] * 12, ages, 150_000, 0.75, sample_size=20, seed=1)
    curve = {"catch": fs.aspm.Logistic()}
    return fs.aspm.fit(
        truth.data, ages, 0.75, catch_at_age=truth.catch_at_age, selectivity=curve, restarts=0
    )


def risk():
    stock = fs.datasets.albacore().select(years=(1950, 2007), index=["taiwan_north"])
    return fs.aspm.risk(stock, fs.datasets.albacore_ages(), draws=5, seed=1, restarts=0)


def vpa():
    ages = fs.datasets.yellowfin_ages()
    table = fs.aspm.vpa.simulate({"gillnet": [0.1, 0.2, 0.3, 0.4, 0.3]}, ages, seed=1).data.total
    table.iloc[1, 2] = np.nan
    data = fs.aspm.vpa.read_catch_at_age(table)
    return fs.aspm.vpa.fit(data, ages, reference_age=2, terminal_f=0.3, terminal_selectivity=0.2)


def posterior():
    priors = {"r": stats.uniform(0.5, 0.1), "process_variance": stats.invgamma(4, scale=0.01)}
    data = fs.datasets.atlantic_albacore()
    return fs.surplus.sample(data, priors=priors, catchability_trend=0.01, max_iterations=32)


def weekly(**settings):
    arrivals = {1: 0.4, 9: 0.6}
    given = {"step": "week", "length": 20, "f": 0.1, "natural_mortality": 0.02, "sigma_cpue": 0.05}
    data = fs.depletion.simulate(2, **given, arrivals=arrivals, seed=1).data
    return fs.depletion.fit(data, natural_mortality=0.02, sigma_cpue=0.05, **settings)


RESULTS = {
    "bootstrap": lambda: fs.surplus.fit(fs.datasets.atlantic_albacore()).bootstrap(10, seed=1),
    "posterior": posterior,
    "indices": yellowfin,
    "aged": aged,
    "risk": risk,
    "vpa": vpa,
    "recruitment": lambda: fs.recruitment.fit(fs.datasets.bluefin(), 0.9, 42.13),
    "no signal": lambda: fs.depletion.leslie([10, 12, 14, 16], [1, 1, 1, 1]),
    "missed pulse": weekly,
    "pulse": lambda: weekly(pulses=[9]),
    "comparison": lambda: fs.depletion.compare(
        fs.datasets.dorado(), natural_mortality=0.1, months=(10, 4), restarts=0
    ),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_changes_its_language(name):
    first = RESULTS[name]()
    english = repr(first)
    with speaking("es"):
        second = RESULTS[name]()
        assert repr(first) == repr(second) != english
    assert repr(second) == english


def test_keys_stay_english():
    with speaking("es"):
        fit, table = yellowfin(), pickle.loads(pickle.dumps(risk().table))
        assert set(fit.fitted["source"]) == {"index japan", "index joint_west"} <= set(fit.parts)
        assert fit.summary().loc["msy", "unit"] == "t al año"
        assert table["Valid draws"] == 5
        assert "Muestras válidas" in repr(table)
        assert vpa().residuals.notna().any(axis=None)
