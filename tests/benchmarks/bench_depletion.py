"""The depletion estimators: speed, and how well they recover the truth.

`python tests/benchmarks/bench_depletion.py seasons` runs only the part with that name.
"""

import re
import runpy
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

import fishschool as fs

PRAWN = {"natural_mortality": 0.195, "months": (9, 2)}
DORADO = {"natural_mortality": 0.1, "months": (10, 4), "restarts": 0}
fishery = runpy.run_path(str(Path(__file__).parents[1] / "depletion/fleet.py"))["fishery"]
Q = 0.002


def speed():
    table = fs.datasets.tiger_prawn().to_frame()
    for copies in (1, 10):
        shifted = [table.assign(year=table["year"] + 20 * (n - 9)) for n in range(copies)]
        timed(f"{20 * copies} prawn seasons", fs.read_monthly(pd.concat(shifted)), **PRAWN)
    days = {"step": "day", "length": 200, "f": 0.01, "natural_mortality": 0.01, "selectivity": 1}
    data = fs.depletion.simulate(30, arrivals={1: 0.6, 60: 0.4}, seed=1, **days).data
    timed("30 seasons of 200 days, with a pulse", data, natural_mortality=0.01, pulses=[60])


def timed(title, data, **settings):
    started = time.process_time()
    fit = fs.depletion.fit(data, **settings)
    fit.intervals("recruits")
    print(f"{title}: {time.process_time() - started:.2f} s, converged {fit.converged}")


def recovery(title, runs, make, **settings):
    """`make` turns a seed into data, the true estimates and the true series."""
    rows, doubts, named = [], Counter(), Counter()
    for seed in range(runs):
        data, estimates, series = make(seed)
        fit = fs.depletion.fit(data, **settings)
        doubts.update([*fit.doubts, *["any"] * bool(fit.doubts)])
        named.update(re.findall(r"pulses=([^.]*)", fit.doubts.get("pulse", "")))
        if fit.converged:
            rows.append(fit.summary().assign(truth=pd.Series(estimates)).reset_index(names="name"))
            shared = [name for name in series if name in fit.series]
            rows += [fit.intervals(k).assign(truth=series[k], name=k) for k in shared]
    table = pd.concat(rows, ignore_index=True).dropna(subset="truth")
    table["error"] = 100 * (table["estimate"] / table["truth"] - 1)
    table["covered"] = 100 * table["truth"].between(table["low"], table["high"])
    print(f"\n{title}: {runs} simulations. Doubts: {dict(doubts)}.")
    print(f"Pulses named most: {named.most_common(2)}. Per cent, of those that converged:")
    columns = {"mean bias": ("error", "mean"), "median bias": ("error", "median")}
    columns |= {"scatter": ("error", "std"), "95% coverage": ("covered", "mean")}
    print(table.groupby("name").agg(**columns).round(1).to_string(), flush=True)


def own(seed):
    truth = fs.depletion.simulate(8, seed=seed)
    return truth.data, truth.estimates, truth.series


def fleet(step, seasons, arrivals, f, natural_mortality, pulse=None):
    """Return a maker of seasons that the library did not simulate, with catch and effort only."""

    def make(seed):
        spread = np.random.default_rng([seed, 1]).standard_normal((seasons, len(arrivals)))
        effort, coming = f / Q * np.exp(0.3 * spread), [12_000 * np.asarray(arrivals)] * seasons
        table, truth = fishery(step, coming, effort, Q, natural_mortality, sigma=0.2, seed=seed)
        truth = truth.assign(pulse_1=coming[0][pulse - 1]) if pulse else truth
        return fs.tables.Monthly(dict(table), "simulated", season_start=1), {"q": Q}, truth

    return make


def shares(length, **pulses):
    found = np.zeros(length)
    found[[int(name[2:]) - 1 for name in pulses]] = list(pulses.values())
    return found


def paper():
    recovery("The default sigma_f of 1, where the truth is 0.3", 500, own, **DORADO)
    recovery("The true sigma_f", 500, own, sigma_f=0.3, **DORADO)


def timing():
    rising = 0.35 / (1 + 19 ** ((5.5 - np.arange(1, 13)) / 2))
    make = fleet("month", 8, shares(12, at1=1), rising, 0.1)
    for model, when in (("f-deviates", "start"), ("f-deviates", "mean"), ("known-catch", "mean")):
        settings = DORADO | {"months": (4, 10), "model": model, "timing": when}
        recovery(f"8 seasons by month, {model}, timing {when}", 200, make, **settings)


def seasons():
    weekly, daily = {"natural_mortality": 0.03}, {"natural_mortality": 0.01}
    make = fleet("week", 1, shares(20, at1=1), 0.1, 0.03)
    for when in ("start", "mean"):
        recovery(f"20 weeks, timing {when}", 300, make, timing=when, **weekly)
    recovery("120 days", 300, fleet("day", 1, shares(120, at1=1), 0.015, 0.01), **daily)
    make = fleet("day", 1, shares(120, at1=0.7, at50=0.3), 0.015, 0.01, pulse=50)
    recovery("120 days, a pulse named", 300, make, pulses=[50], **daily)
    recovery("120 days, a pulse ignored", 300, make, **daily)
    make = fleet("week", 5, shares(20, at1=0.7, at9=0.3), 0.1, 0.03, pulse=9)
    recovery("5 seasons of 20 weeks, a pulse named", 200, make, pulses=[9], **weekly)
    make = fleet("week", 5, np.r_[0.1, 0.2, 0.3, 0.2, 0.1, 0.1, np.zeros(14)], 0.1, 0.03)
    recovery("5 seasons, arrival over 6 weeks, gradual", 200, make, recruitment="gradual", **weekly)
    recovery("5 seasons, arrival over 6 weeks, ignored", 200, make, **weekly)


def main(names=()):
    for part in (speed, paper, timing, seasons):
        if not names or part.__name__ in names:
            part()


if __name__ == "__main__":
    main(sys.argv[1:])
