"""sigma_r="estimate" beside penalised likelihood: time, bias and coverage on simulated stocks.

`python tests/benchmarks/bench_laplace.py SIGMA_R FIRST LAST` runs some seeds of one case.
"""

import sys

import numpy as np
import pandas as pd
from bench_aspm import stochastic_yellowfin, timed

import fishschool as fs

CATCH = np.r_[np.linspace(2_000, 45_000, 20), np.linspace(40_000, 10_000, 15)]


def speed():
    stochastic_yellowfin(restarts=0)  # imports are not timed
    fit, seconds = timed(lambda: stochastic_yellowfin(sigma_r="estimate"))
    print(f"yellowfin: {seconds:.1f} s")
    jobs = {"its intervals": fit.summary, "the profile of sigma_r": lambda: fit.profile("sigma_r")}
    for name, job in (jobs | {"100 replicates": lambda: fit.bootstrap(100, seed=1)}).items():
        print(f"{name}: {timed(job)[1]:.1f} s")


def one_stock(sigma_r, seed):
    """The stocks are those of `mean_or_median` in bench_aspm. The penalty has the true sigma_r."""
    ages, known = fs.datasets.albacore_ages(), {"sigma_index": 0.15, "bias_correction": True}
    try:
        truth = fs.aspm.simulate(CATCH, ages, 2.2e5, 0.75, sigma_r=sigma_r, seed=seed, **known)
    except fs.InputError:  # this stock could not give the catch
        return
    for method, given in (("penalised", sigma_r), ("Laplace", "estimate")):
        fit = fs.aspm.fit(truth.data, ages, 0.75, sigma_r=given, restarts=0, **known)
        table = fit.summary().assign(truth=pd.Series(truth.estimates | {"sigma_r": sigma_r}))
        table = table.assign(method=method, converged=fit.converged, spread="spread" in fit.doubts)
        yield table[table.index.isin(["b0", "b_over_bmsy", "sigma_r"])].rename_axis("name")


def report(table):
    fits = table.loc[["b0"]].groupby("method")
    print(fits[["converged", "spread"]].sum().assign(stocks=fits.size()))
    table = table[table["converged"]].copy()
    table["median bias"] = 100 * (table["estimate"] / table["truth"] - 1)
    table["coverage"] = 100 * table["truth"].between(table["low"], table["high"])
    how = {"median bias": "median", "coverage": "mean"}
    print(table.groupby(["method", "name"]).agg(how).round(1))


def recovery(sigma_r, first, last):
    print(f"sigma_r {sigma_r}, seeds {first} to {last}. Bias and coverage are in per cent.")
    seeds = range(int(first), int(last) + 1)
    report(pd.concat([table for seed in seeds for table in one_stock(sigma_r, seed)]))


def main():
    speed()
    recovery(0.6, 0, 99)


if __name__ == "__main__":
    recovery(*map(float, sys.argv[1:])) if sys.argv[1:] else main()
