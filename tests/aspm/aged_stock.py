"""A stock with catch at age, simulated with no code of the library's. Its F is given."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

import fishschool as fs

AGE, YEARS = np.arange(1, 13), np.arange(1981, 2021)
M, B0, STEEPNESS = 0.25, 50_000.0, 0.75
WEIGHT, WEIGHT_MID = (6 * (1 - np.exp(-0.25 * (AGE + x))) ** 3 for x in (0.3, 0.8))
MATURITY = 1 / (1 + np.exp(-2.0 * (AGE - 4)))
SHAPES = {"a50_trawl": 3.2, "a95_trawl": 5.0, "peak_line": 5.0, "rise_line": 1.5, "fall_line": 3.0}
TRAWL = 1 / (1 + 19 ** -((AGE - 3.2) / 1.8))
CURVES = {
    "trawl": TRAWL / TRAWL.max(),
    "line": np.exp(-0.5 * ((AGE - 5) / np.where(AGE < 5, 1.5, 3.0)) ** 2),
    "seine": np.r_[0.6, 1, 0.5, 0.2, np.full(8, 0.05)],
}
EFFORT = np.interp(YEARS, [1981, 2005, 2012, 2020], [0.03, 1, 0.7, 0.6])
FULL_F = {"trawl": 0.2, "line": 0.15, "seine": 0.04}
SAMPLED = {"trawl": YEARS[10:], "line": YEARS[15::2], "seine": YEARS[30:]}


def survivors(z):
    alive = np.r_[1, np.exp(-np.cumsum(z[:-1]))]
    alive[-1] /= 1 - np.exp(-z[-1])
    return alive


def at_msy(pattern):
    """MSY, and its spawning biomass and F, from a fine grid."""
    unfished, rows = survivors(np.full(12, M)) @ (WEIGHT * MATURITY), []
    for f in np.arange(0.1, 0.8, 0.0005):
        alive = survivors(z := M + f * pattern)
        spawners = alive @ (WEIGHT * MATURITY)
        biomass = B0 * (4 * STEEPNESS * spawners / unfished - 1 + STEEPNESS) / (5 * STEEPNESS - 1)
        catch = (alive * f * pattern / z * (1 - np.exp(-z))) @ WEIGHT_MID
        rows.append((biomass / spawners * catch, biomass, f))
    return max(rows)


PATTERN = sum(FULL_F[fleet] * curve for fleet, curve in CURVES.items())
MSY, BMSY, FMSY = at_msy(PATTERN / PATTERN.max())


def simulated(seed=0, sigma_r=0.0, sigma_index=0.0, fish=None, worth=None, later=None):
    """Return the arguments of a fit, and the truth.

    Each sample has so many `fish`, or is exact. If they come in clusters, they are `worth` fewer.
    `later` is the trawl's curve from 2006. The stock–recruit curve is for median recruitment.
    """
    random, alive = np.random.default_rng(seed), survivors(np.full(12, M))
    r0 = B0 / (alive @ (WEIGHT * MATURITY))
    numbers, parents, rows, samples = r0 * alive, B0, [], []
    for year, effort in zip(YEARS, EFFORT, strict=True):
        curves = CURVES | ({"trawl": later} if later is not None and year >= 2006 else {})
        curve = (
            4 * STEEPNESS * r0 * parents / (B0 * (1 - STEEPNESS) + parents * (5 * STEEPNESS - 1))
        )
        numbers[0] = curve * np.exp(sigma_r * random.normal())
        parents, f = (
            numbers @ (WEIGHT * MATURITY),
            {k: effort * FULL_F[k] * curves[k] for k in curves},
        )
        z = M + sum(f.values())
        seen = (numbers * np.exp(-z / 2) * curves["trawl"]) @ WEIGHT_MID
        row = {"year": year, "index_trawl": seen / 1e3 * np.exp(sigma_index * random.normal())}
        for fleet in f:
            caught = numbers * f[fleet] / z * (1 - np.exp(-z))
            row[f"catch_{fleet}"], shares = caught @ WEIGHT_MID, caught / caught.sum()
            if worth:
                shares = random.dirichlet(shares * (worth - 1) * fish / (fish - worth))
            if year in SAMPLED[fleet]:
                samples.append(
                    [year, fleet, *(random.multinomial(fish, shares) if fish else caught)]
                )
        rows.append(row)
        left = numbers * np.exp(-z)
        numbers = np.r_[0, left[:-2], left[-2:].sum()]
    biology = {"age": AGE, "natural_mortality": M, "weight": WEIGHT, "weight_mid": WEIGHT_MID}
    biology |= {"maturity": MATURITY, "selectivity_seine": CURVES["seine"]}
    table = pd.DataFrame(samples, columns=["year", "fleet", *map(str, AGE)])
    arguments = {
        "data": fs.read_annual(pd.DataFrame(rows)),
        "ages": fs.read_ages(pd.DataFrame(biology)),
        "steepness": STEEPNESS,
        "catch_at_age": fs.aspm.vpa.read_catch_at_age(table),
        "selectivity": {"trawl": fs.aspm.Logistic(), "line": fs.aspm.Dome()},
        "sample_size": fish or 100,
        "sigma_index": sigma_index or 0.1,
        "sigma_r": sigma_r or None,
    }
    status = {"b_over_bmsy": parents / BMSY, "f_over_fmsy": (z - M).max() / FMSY}
    return SimpleNamespace(arguments=arguments, truth={"b0": B0, "msy": MSY} | status | SHAPES)
