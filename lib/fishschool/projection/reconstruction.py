"""Pacific bluefin for teaching: numbers and F at age, rebuilt from published totals."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.optimize.elementwise import find_root

from .. import datasets
from ..aspm import equations
from ..aspm.dynamics import next_year
from ..aspm.equations import Biology
from ..errors import generator, number, whole
from ..fitting import Array
from ..language import tr
from ..tables import Ages, Recruitment
from .assessment import Assessment

MOST_BLUEFIN = 5_000  #: replicates
MOST_F = 3.0  #: for `current_f`; times a replicate's factor, it stays below a projection's limit
#: An assumption, not an estimate: each fleet's share of the highest F, at ages 0, 1, 2, and so on.
#: The last value holds for all older fish. The young are fished hardest, and in the west first.
PATTERN = {"west": (0.6, 0.8, 0.35, 0.2), "east": (0.0, 0.2, 0.35, 0.1, 0.02)}
F_STEP = 0.2  #: also assumed: the standard deviation of the change in log F from year to year


def bluefin(
    replicates: int = 300,
    steepness: float = 0.999,
    *,
    current_f: float | None = None,
    seed: int | None = 0,
    **settings: Any,
) -> Assessment:
    """Return a teaching reconstruction of Pacific bluefin in 2012. It is no stock assessment.

    The recruits of the ISC's 2020 assessment, for 1952–2012, are aged forward under an assumed
    selectivity for the fleets "west" and "east". F changes smoothly from year to year, so that
    spawning biomass follows the published series, and meets it in 2012.

    Parameters
    ----------
    replicates, seed
        The first replicate has the published values. The others have lognormal errors with the
        published standard deviations: one error for the spawning biomass of all years, and one
        for each year's recruits. Each multiplies every year's F by the one factor that leaves
        its own spawning biomass in 2012.
    current_f
        The first replicate's F in 2012, on the most fished age. The others keep their factors.
        Spawning biomass up to 2012 says nothing of that F, so by default it is the F of 2011.
    steepness, settings
        As for `Assessment`.

    Returns
    -------
    Assessment
        Ready for `run`. Its tables are `ages`, `at_age` and `past`, and `draws` has each
        replicate's `r0`, `b0`, `msy`, `bmsy`, `fmsy`, and its `biomass` and `f` in 2012.
        In `past`, `ssb` and `recruits` are the published ones, and `f` and `catch` are rebuilt.

    References
    ----------
    Akita, Tsuruoka and Fukuda (2016). Update of a projection software to represent a stock-
    recruitment relationship using flexible assumptions. ISC Pacific Bluefin Tuna Working Group.

    Examples
    --------
    >>> round(float(bluefin(replicates=1).draws["biomass"].iloc[0]))
    14578
    """
    count = whole("replicates", replicates, at_least=1, at_most=MOST_BLUEFIN)
    published, ages, shares, trend = _bluefin_inputs()
    fish, selectivity = Biology.of(ages), sum(shares.values())
    if current_f is not None:
        trend = np.append(trend[:-1], number("current_f", current_f, above=0, at_most=MOST_F))
    ssb, recruits = _drawn(published, count, generator(seed))
    f = _scaled_f(fish, selectivity, trend, recruits, ssb[:, -1])
    catch = np.empty_like(f)
    for year, numbers in enumerate(_aged(fish, selectivity, f, recruits)):
        f_at_age = f[:, year, None] * selectivity
        catch[:, year] = np.sum(f_at_age * equations.catchable(fish, numbers, f_at_age), axis=1)
    by_fleet = {f"f_{name}": f[:, -1:] * share for name, share in shares.items()}
    at_age = _long("age", ages.age, numbers=numbers, **by_fleet)
    past = _long("year", published.years, ssb=ssb, recruits=recruits, catch=catch, f=f)
    settings = {
        "title": tr("Pacific bluefin: a teaching reconstruction"),
        "catch_unit": "t",
        **settings,
    }
    return Assessment(ages, at_age, past, steepness, **settings)


@functools.cache
def _bluefin_inputs() -> tuple[Recruitment, Ages, dict[str, Array], Array]:
    """Return the published series, the biology, each fleet's selectivity, and each year's F."""
    published, ages = datasets.bluefin(2020).select(years=(1952, 2012)), datasets.bluefin_ages()
    shares = {name: np.pad(x, (0, len(ages.age) - len(x)), "edge") for name, x in PATTERN.items()}
    ssb, cv = published.ssb.to_numpy(), (published.ssb_sd / published.ssb).to_numpy()
    f = yearly_f(Biology.of(ages), sum(shares.values()), published.recruits.to_numpy(), ssb, cv)
    return published, ages, shares, f


def yearly_f(fish: Biology, selectivity: Any, recruits: Array, ssb: Array, cv: Array) -> Array:
    """Return the F of each year with which `recruits` grow into the series `ssb`.

    It minimises Σ (log(rebuilt ssb / ssb) / cv)² + Σ (the yearly change in log F / `F_STEP`)².
    A projection starts from the last year's ssb, so that one is given almost no error.
    """
    sd, nudge = np.append(cv[:-1], 1e-3), 1e-6

    def residuals(log_f: Array) -> Array:
        years = _aged(fish, selectivity, np.exp(log_f), recruits)
        rebuilt = np.stack([equations.spawning_biomass(fish, alive) for alive in years], axis=-1)
        return np.concatenate([np.log(rebuilt / ssb) / sd, np.diff(log_f) / F_STEP], axis=-1)

    def slopes(log_f: Array) -> Array:
        return (residuals(log_f + nudge * np.eye(len(log_f))) - residuals(log_f)).T / nudge

    return np.exp(least_squares(residuals, np.full(len(ssb), np.log(0.5)), slopes).x)


def _scaled_f(fish: Biology, selectivity: Any, f: Array, recruits: Array, ssb: Array) -> Array:
    """Return, for each replicate, the multiple of `f` that leaves its `ssb` in the last year."""

    def excess(factor: Array, rows: Array) -> Array:
        *_, last = _aged(fish, selectivity, factor[:, None] * f, recruits[rows])
        return np.log(equations.spawning_biomass(fish, last) / ssb[rows])

    return find_root(excess, (0.0, 5.0), args=(np.arange(len(ssb)),)).x[:, None] * f


def _aged(fish: Biology, selectivity: Any, f: Array, recruits: Array) -> Iterator[Array]:
    """Yield the numbers at age at the start of each year. Years are the last axis of the inputs.

    The first year's older fish are at equilibrium with its F and with the mean of all recruits.
    """
    mean = recruits.mean(axis=-1, keepdims=True)
    numbers = mean * equations.survivorship(fish, f[..., :1] * selectivity)
    for year in range(f.shape[-1]):
        numbers[..., 0] = recruits[..., year]
        yield numbers
        numbers = next_year(fish, numbers, f[..., year, None] * selectivity)


def _drawn(published: Recruitment, count: int, random: np.random.Generator) -> tuple[Array, Array]:
    """Return each replicate's spawning biomass and recruits. A missing CV is the largest known."""
    errors = random.standard_normal((count, 1 + len(published.years)))
    errors[0] = 0.0

    def blurred(values: pd.Series, sd: pd.Series, normal: Array) -> Array:
        cv = (sd / values).fillna((sd / values).max()).to_numpy()
        return values.to_numpy() * np.exp(np.sqrt(np.log1p(cv**2)) * normal)

    ssb = blurred(published.ssb, published.ssb_sd, errors[:, :1])
    return ssb, blurred(published.recruits, published.recruits_sd, errors[:, 1:])


def _long(key: str, labels: Array, **columns: Array) -> pd.DataFrame:
    count = len(next(iter(columns.values())))
    rows = pd.MultiIndex.from_product([range(count), labels], names=["replicate", key])
    return pd.DataFrame({name: x.ravel() for name, x in columns.items()}, rows).reset_index()
