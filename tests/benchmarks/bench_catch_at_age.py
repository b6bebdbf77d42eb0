"""Catch at age in the ASPM: time, bias, coverage and doubts, on stocks simulated without it.

`python tests/benchmarks/bench_catch_at_age.py CASE` runs one case, or `speed`.
"""

import runpy
import sys
from pathlib import Path

import pandas as pd
from bench_aspm import timed

import fishschool as fs

simulated = runpy.run_path(str(Path(__file__).parents[1] / "aspm" / "aged_stock.py"))["simulated"]
SHOWN = ["b0", "b_over_bmsy", "f_over_fmsy", "a50_trawl", "peak_line", "fall_line", "sigma_r"]
SIGMA_R = 0.4


def stock(seed, fish=100, worth=None):
    return simulated(seed, SIGMA_R, sigma_index=0.15, fish=fish, worth=worth)


def fitted(one, **changes):
    return fs.aspm.fit(**one.arguments | {"restarts": 0} | changes)


def speed():
    fitted(one := stock(1))  # imports are not timed
    fit, seconds = timed(lambda: fs.aspm.fit(**one.arguments))
    print(f"40 years, 12 ages and three fleets, with the default restarts: {seconds:.1f} s")
    jobs = {
        "its intervals and doubts": lambda: repr(fit),
        "Francis's weights": fit.reweight,
        "100 replicates": lambda: fit.bootstrap(100, seed=1),
        "the profile by source": lambda: fs.diagnostics.profile(fit),
        'sigma_r="estimate"': lambda: fit.refit(sigma_r="estimate"),
    }
    for name, job in jobs.items():
        print(f"  {name}: {timed(job)[1]:.1f} s")


def right(seed):
    yield "right model", (one := stock(seed)), fitted(one)


def clustered(seed):
    yield "500 fish worth 25", (one := stock(seed, 500, 25)), (fit := fitted(one))
    yield "the same, reweighted", one, fit.reweight()


def wrong(seed):
    one, flat = stock(seed), dict.fromkeys(["trawl", "line"], fs.aspm.Logistic())
    yield "logistic for the dome", one, fitted(one, selectivity=flat)
    low = one.arguments["ages"].replace(natural_mortality=0.2)
    yield "M 0.2 for 0.25", one, fitted(one, ages=low)


def integrated(seed):
    yield "sigma_r estimated", (one := stock(seed)), fitted(one, sigma_r="estimate")


CASES = {right: 150, clustered: 40, wrong: 30, integrated: 20}


def recovery(case):
    tables, fits = [], []
    for seed in range(CASES[case]):
        for name, one, fit in case(seed):
            table = fit.summary().assign(truth=pd.Series(one.truth | {"sigma_r": SIGMA_R}))
            tables.append(table[table.index.isin(SHOWN)].rename_axis("name").assign(case=name))
            size = fit.proportions["sample_size"].iloc[0]
            fits.append((name, fit.converged, bool(fit.doubts), size))
    fits = pd.DataFrame(fits, columns=["case", "converged", "doubted", "trawl's size"])
    how = {"converged": "sum", "doubted": "sum", "trawl's size": "median"}
    print(f"\n{CASES[case]} stocks. Bias and coverage are in per cent.")
    print(fits.groupby("case", sort=False).agg(how))
    table = pd.concat(tables)
    table["median bias"] = 100 * (table["estimate"] / table["truth"] - 1)
    table["coverage"] = 100 * table["truth"].between(table["low"], table["high"])
    how = {"median bias": "median", "coverage": "mean"}
    print(table.groupby(["case", "name"], sort=False).agg(how).round(1), flush=True)


def main(names=()):
    if not names or "speed" in names:
        speed()
    for case in CASES:
        if not names or case.__name__ in names:
            recovery(case)


if __name__ == "__main__":
    main(sys.argv[1:])
