"""How often a doubt is a false alarm, and how often a wrong answer for a real stock raises none.

python tests/benchmarks/bench_doubts.py [FOLDER]

With no folder, it fits simulated stocks that obey the model. A folder of real stocks holds
stocks.csv (stock, year, catch, index_...) and published.csv (stock, year, b_over_bmsy).
"""

import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

import fishschool as fs

LOWEST = 0.15  #: of the unfished spawning biomass
FAR = 1.5  #: an interval that misses a published value by this factor is far off


def fishing(random):
    """Return F ÷ F_MSY: a fishery that grows from little, overshoots, and is cut back."""
    years = random.integers(30, 51)
    peak, later = random.uniform(1.3, 2.2), random.uniform(0.4, 1.0)
    return np.interp(np.linspace(0, 1, years), [0, 0.45, 0.6, 0.7], [0.05, peak, peak, later])


def observe(catch, stock, random):
    """Return a table with one index or two. The second may begin late."""
    table = pd.DataFrame({"year": 1971 + np.arange(len(catch)), "catch": catch})
    for place, name in enumerate(["cpue", "survey"][: random.integers(1, 3)]):
        index = stock * random.lognormal(0, random.uniform(0.1, 0.3), len(stock))
        index[: place * random.integers(len(stock) // 2)] = np.nan
        table[f"index_{name}"] = index
    return fs.read_annual(table)


def schaefer(random, process_sd=0.0, on_edge=False):
    """Draw stocks until one is truly `on_edge`, or truly not: 0.2% more catch collapses it."""
    while True:
        r, biomass, catch, tipped = random.uniform(0.2, 0.8), [1000.0], [], 1000.0
        for f in fishing(random) * r / 2:
            catch.append(f * biomass[-1])
            luck = random.lognormal(0, process_sd)
            biomass.append((grown(biomass[-1], r) - catch[-1]) * luck)
            tipped = max(grown(tipped, r) - 1.002 * catch[-1], 0.0) * luck
        if (tipped == 0) == on_edge:
            return observe(catch, np.array(biomass[:-1]), random)


def grown(biomass, r):
    return biomass + r * biomass * (1 - biomass / 1000)


def aged(random, sigma_r=0.0):
    """The library simulates these stocks, and none falls below `LOWEST`."""
    ages, sigma = fs.datasets.albacore_ages(), random.uniform(0.1, 0.3)
    msy = fs.aspm.reference_points(ages, 0.75, 1000)["msy"]
    stochastic = {"sigma_r": sigma_r, "sigma_index": sigma} if sigma_r else {}
    while True:
        catch = msy * np.minimum(fishing(random), 1.2)
        with suppress(fs.InputError):  # it collapsed
            truth = fs.aspm.simulate(
                catch, ages, 1000, 0.75, sigma_r=sigma_r, sigma_index=sigma, seed=random
            )
            if truth.series["depletion"].min() > LOWEST:
                return fs.aspm.fit(truth.data, ages, 0.75, **stochastic)


def monthly(random):
    return fs.depletion.fit(fs.depletion.simulate(seed=random).data, natural_mortality=0.1)


MODELS = {
    "surplus.fit": (200, lambda random: fs.surplus.fit(schaefer(random))),
    "surplus.fit, on an edge": (100, lambda random: fs.surplus.fit(schaefer(random, on_edge=True))),
    "surplus.sample": (60, lambda random: fs.surplus.sample(schaefer(random, 0.05))),
    "aspm.fit": (60, aged),
    "aspm.fit, stochastic": (60, lambda random: aged(random, 0.3)),
    "depletion.fit": (60, monthly),
}


def false_alarms():
    for name, (count, make) in MODELS.items():
        doubts = [make(np.random.default_rng(seed)).doubts for seed in range(count)]
        codes = Counter(code for one in doubts for code in one)
        print(f"{name}: {sum(map(bool, doubts))} of {count} raise a doubt", dict(codes))


def real_stocks(folder):
    tables, published = (pd.read_csv(Path(folder, f"{x}.csv")) for x in ("stocks", "published"))
    for model in (fs.surplus.fit, fs.surplus.sample):
        counts, seconds = Counter(), []
        for stock in published.itertuples():
            rows = tables[tables["stock"] == stock.stock].drop(columns="stock")
            started = time.process_time()
            result = model(fs.read_annual(rows.dropna(axis=1, how="all")))
            seconds.append(time.process_time() - started)
            if not result.converged:
                continue
            low, high = result.intervals("b_over_bmsy").loc[stock.year, ["low", "high"]]
            far = not low / FAR <= stock.b_over_bmsy <= high * FAR
            counts.update(converged=1, held=int(low <= stock.b_over_bmsy <= high), far=int(far))
            counts.update(doubted=int(bool(result.doubts)), silent=int(far and not result.doubts))
        print(f"surplus.{model.__name__}, {len(published)} stocks:", dict(counts))
        print(f"  CPU: median {np.median(seconds):.1f} s, slowest {max(seconds):.1f} s")


if __name__ == "__main__":
    real_stocks(sys.argv[1]) if sys.argv[1:] else false_alarms()
