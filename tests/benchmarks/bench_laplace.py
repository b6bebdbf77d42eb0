"""sigma_r="estimate" beside penalised likelihood: time, bias and coverage on simulated stocks.

`python tests/benchmarks/bench_laplace.py SIGMA_R FIRST LAST` runs some seeds of one case.
"""

import sys

import numpy as np
import pandas as pd
from bench_aspm import stochastic_yellowfin, timed
from scipy import optimize

import fishschool as fs

CATCH = np.r_[np.linspace(2_000, 35_000, 20), np.linspace(30_000, 10_000, 15)]
B0, STEEPNESS, SIGMA_INDEX = 220_000, 0.75, 0.15
AGES = fs.datasets.albacore_ages()


def speed():
    stochastic_yellowfin(restarts=0)  # imports are not timed
    fit, seconds = timed(lambda: stochastic_yellowfin(sigma_r="estimate"))
    print(f"yellowfin: {seconds:.1f} s")
    jobs = {"its intervals": fit.summary, "the profile of sigma_r": lambda: fit.profile("sigma_r")}
    for name, job in (jobs | {"100 replicates": lambda: fit.bootstrap(100, seed=1)}).items():
        print(f"{name}: {timed(job)[1]:.1f} s")


def simulated(sigma_r, seed):
    """Return an index and the last spawning biomass, or None if the stock cannot give the catch.

    No code of the library's is used. The curve is for mean recruitment.
    """
    columns = AGES.natural_mortality, AGES.weight_mid, AGES.weight * AGES.maturity, AGES.selectivity
    m, weight, spawning, selected = (np.ravel(column) for column in columns)
    alive = np.r_[1, np.exp(-np.cumsum(m[:-1]))]
    alive[-1] /= 1 - np.exp(-m[-1])
    r0, random, index = B0 / (alive @ spawning), np.random.default_rng(seed), []
    numbers, parents = r0 * alive, B0

    def excess(f, wanted):
        z = m + f * selected
        return (numbers * f * selected / z * (1 - np.exp(-z))) @ weight - wanted

    for catch in CATCH:
        curve = 4 * STEEPNESS * r0 * parents
        curve /= B0 * (1 - STEEPNESS) + parents * (5 * STEEPNESS - 1)
        numbers[0] = curve * np.exp(sigma_r * random.normal() - sigma_r**2 / 2)
        if excess(3.0, catch) < 0:
            return None
        z = m + optimize.brentq(excess, 0, 3.0, args=catch) * selected
        seen = (numbers * np.exp(-z / 2) * selected) @ weight
        index.append(seen * np.exp(SIGMA_INDEX * random.normal()))
        parents, left = numbers @ spawning, numbers * np.exp(-z)
        numbers = np.r_[0, left[:-2], left[-2:].sum()]
    return index, parents


def one_stock(sigma_r, seed):
    """Fit one stock in both ways. The penalised fit is given the true sigma_r."""
    if not (found := simulated(sigma_r, seed)):
        return
    index, last = found
    years = 1981 + np.arange(len(CATCH))
    data = fs.read_annual(pd.DataFrame({"year": years, "catch": CATCH, "index": index}))
    truth = pd.Series({"b0": B0, "sigma_r": sigma_r, "biomass": last, "depletion": last / B0})
    known = {"sigma_index": SIGMA_INDEX, "bias_correction": True, "restarts": 0}
    for method, given in (("penalised", sigma_r), ("Laplace", "estimate")):
        fit = fs.aspm.fit(data, AGES, STEEPNESS, sigma_r=given, **known)
        table = pd.DataFrame(fit.summary())
        for name in ("biomass", "depletion"):
            table.loc[name] = fit.intervals(name).iloc[-1]
        table = table.assign(truth=truth, method=method, converged=fit.converged)
        yield table.assign(spread="spread" in fit.doubts).dropna(subset="truth").rename_axis("name")


def report(table):
    fits = table.loc[["b0"]].groupby("method")
    print(fits[["converged", "spread"]].sum().assign(stocks=fits.size()))
    table = table[table["converged"]].copy()
    table["median bias"] = 100 * (table["estimate"] / table["truth"] - 1)
    table["coverage"] = 100 * table["truth"].between(table["low"], table["high"])
    table["no interval"] = table["low"].isna()
    how = {"median bias": "median", "coverage": "mean", "no interval": "sum"}
    print(table.groupby(["method", "name"]).agg(how).round(1))


def recovery(sigma_r, first, last):
    print(f"sigma_r {sigma_r}, seeds {first:g} to {last:g}. Bias and coverage are in per cent.")
    seeds = range(int(first), int(last) + 1)
    report(pd.concat([table for seed in seeds for table in one_stock(sigma_r, seed)]))


def main():
    speed()
    recovery(0.6, 0, 79)


if __name__ == "__main__":
    recovery(*map(float, sys.argv[1:])) if sys.argv[1:] else main()
