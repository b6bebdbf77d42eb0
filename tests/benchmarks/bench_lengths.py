"""Growth, mortality and lengths: speed; and bias, coverage and doubts, on fish followed one by one.

None of the library's code makes the data. Each fish has its own L∞, and its own day of death.
"""

import time

import numpy as np
import pandas as pd
from scipy.special import expit

import fishschool as fs

LINF, K, M, CV, RUNS = 80.0, 0.2, 0.3, 0.1, 200
BIOLOGY = {"linf": LINF, "m_over_k": M / K, "l50": 45, "l95": 52}


def ogive(length, half, most):
    return expit(np.log(19) * (length - half) / (most - half))


def grown(own, age):
    return own * -np.expm1(-K * age)


def gear(length, dome=1.0):
    return ogive(length, 35, 42) * dome ** ((np.maximum(length - 42, 0) / 38) ** 2)


def lives(random, count, f, dome=1.0):
    """Return each recruit's L∞, its age at a natural death, and its age at capture if before.

    A fish meets the gear at the rate `f`, and is kept with the chance that its length gives.
    """
    own, death = random.normal(LINF, CV * LINF, count), random.exponential(1 / M, count)
    caught, age, free = np.full(count, np.inf), np.zeros(count), np.arange(count if f else 0)
    while len(free):
        age[free] += random.exponential(1 / f, len(free))
        free = free[age[free] < death[free]]
        kept = random.random(len(free)) < gear(grown(own[free], age[free]), dome)
        caught[free[kept]], free = age[free[kept]], free[~kept]
    return own, death, caught


def true_spr(f, dome=1.0):
    """Every fish lays eggs at random moments of its natural life, unless it was caught before."""
    random = np.random.default_rng(0)
    own, death, caught = lives(random, 2_000_000, f, dome)
    age = death * random.random(len(own))
    length = grown(own, age)
    eggs = death * ogive(length, 45, 52) * length**3
    return eggs[age < caught].sum() / eggs.sum()


def sample(seed, count, f=0.3, dome=1.0, sigma_r=0.0):
    """Return fish from the catch; or, with no fishing, from the whole stock."""
    random = np.random.default_rng(seed)
    own, death, caught = lives(random, (30 if sigma_r else 14) * count, f, dome)
    age = caught if f else death  # under a constant M, the living have the ages of the dying
    own, age = own[np.isfinite(age)], age[np.isfinite(age)]
    chance = random.lognormal(0, sigma_r, 200)[age.astype(int)]
    drawn = np.argsort(random.exponential(size=len(age)) / chance)[:count]
    length = np.maximum(grown(own[drawn], age[drawn]).round(1), 0.1)
    fish = {"length": length, "age": age[drawn]}
    fish["weight"] = 1e-5 * length**3 * random.lognormal(0, 0.1, count)
    fish["mature"] = 1 * (random.random(count) < ogive(length, 45, 52))
    return fs.read_lengths(pd.DataFrame(fish), length_unit="cm")


def study(method, truth, count, **world):
    rows = []
    for seed in range(RUNS):
        try:
            fit = method(sample(seed, count, **world))
        except fs.InputError:
            continue
        if fit.converged:
            for name, row in fit.summary().loc[list(truth)].iterrows():
                covered = row["low"] <= truth[name] <= row["high"]
                rows.append((name, row["estimate"] / truth[name] - 1, covered, bool(fit.doubts)))
    table = pd.DataFrame(rows, columns=["of", "bias", "coverage", "doubted"]).groupby("of")
    found = 100 * table.agg({"bias": "median", "coverage": "mean", "doubted": "mean"})
    return found.assign(failed=RUNS - table.size())


def spr(**changes):
    return lambda fish: fs.lengths.spr(fish, **BIOLOGY | changes)


def speed():
    fish = sample(0, 100_000).to_frame()
    fish = fs.read_lengths(fish.assign(year=1991 + fish.index % 30), length_unit="cm")
    print("100,000 fish in 30 years; the fit with its intervals and doubts")
    for name in ("growth", "weight", "maturity", "catch_curve", "spr"):
        start = time.process_time()
        repr((spr() if name == "spr" else getattr(fs.lengths, name))(fish))
        print(f"  {name}: {time.process_time() - start:.2f} s")


def main():
    speed()
    lengths, curve, z = fs.lengths, {"linf": LINF, "k": K}, {"z": M + 0.3}
    light, usual, heavy = ({"spr": true_spr(f)} for f in (0.09, 0.3, 0.9))
    rows = {
        "growth, 500 of an unfished stock": study(lengths.growth, curve, 500, f=0),
        "growth, 60 of it": study(lengths.growth, curve, 60, f=0),
        "growth, 500 from the catch": study(lengths.growth, curve, 500),
        "weight, 500": study(lengths.weight, {"b": 3}, 500),
        "maturity, 500": study(lengths.maturity, {"l50": 45, "l95": 52}, 500),
        "catch curve, 500": study(lengths.catch_curve, z, 500),
        "catch curve, sigma_r 0.6": study(lengths.catch_curve, z, 500, sigma_r=0.6),
        "SPR, 1,000": study(spr(), usual | {"f_over_m": 1, "sl50": 35}, 1000),
        "SPR, 100": study(spr(), usual, 100),
        "SPR, F/M 0.3": study(spr(), light, 1000, f=0.09),
        "SPR, F/M 3": study(spr(), heavy, 1000, f=0.9),
        "SPR, sigma_r 0.6": study(spr(), usual, 1000, sigma_r=0.6),
        "SPR, linf 10% high": study(spr(linf=88), usual, 1000),
        "SPR, linf 10% low": study(spr(linf=72), usual, 1000),
        "SPR, dome to 0.3": study(spr(), {"spr": true_spr(0.3, 0.3)}, 1000, dome=0.3),
    }
    print(
        "\nTrue SPR: {:.3f}, {:.3f} and {:.3f}".format(*(x["spr"] for x in (light, usual, heavy)))
    )
    print(f"{RUNS} samples of each kind. Median bias, coverage and doubts in per cent:")
    print(pd.concat(rows).round(1).to_string())


if __name__ == "__main__":
    main()
