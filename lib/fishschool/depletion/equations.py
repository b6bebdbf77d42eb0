"""One cohort through one season, step by step (after Maunder et al. 2015).

A step is a month, a week or a day, and all rates are per step. Steps are the last axis of every
array, and m = 1 is the season's first. Any leading axes, such as seasons, are carried along.
Where one number stands for every step, the season has 12.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import mortality
from ..fitting import Array
from ..mortality import average_alive as average_alive

MONTHS = np.arange(1, 13)


def logistic(a50: ArrayLike, a95: ArrayLike, steps: int = 12) -> Array:
    """Selectivity s = 1 / (1 + exp(−ln 19 · (m − a50) / (a95 − a50))), in each step.

    >>> logistic(a50=5, a95=7)[[4, 6]]
    array([0.5 , 0.95])
    """
    m = np.arange(1, steps + 1)
    return mortality.logistic(m, np.asarray(a50)[..., None], np.asarray(a95)[..., None])


def dome(a50: ArrayLike, a95: ArrayLike, d50: ArrayLike, d95: ArrayLike, steps: int = 12) -> Array:
    """Selectivity that rises, then falls as fish leave: half have left at d50, and 95% at d95."""
    return logistic(a50, a95, steps) * logistic(d50, 2 * np.asarray(d50) - d95, steps)


def fishing_mortality(f: ArrayLike, selectivity: ArrayLike, deviates: ArrayLike = 0.0) -> Array:
    """F(m) = F · s(m) · exp(ε(m)), from each season's F at full selectivity."""
    return np.asarray(f)[..., None] * selectivity * np.exp(deviates)


def numbers(
    recruits: ArrayLike, f: ArrayLike, natural_mortality: float, arrivals: Array | None = None
) -> Array:
    """Fish alive at the start of each step: N(1) = α, and N(m+1) = N(m) · exp(−F(m) − M).

    With `arrivals`, only the share p(m) of the recruits comes at the start of step m. Then
    N(1) = α · p(1), and N(m+1) gains α · p(m+1).

    >>> numbers(1000, f=0.3, natural_mortality=0.1)[:3].round()
    array([1000.,  670.,  449.])
    >>> numbers(2000, f=0.3, natural_mortality=0.1, arrivals=np.array([0.5, 0, 0.5])).round()
    array([1000.,  670., 1449.])
    """
    z = _each_step(np.asarray(f) + natural_mortality, arrivals)
    alive = mortality.survival(np.cumsum(z, axis=-1) - z)
    if arrivals is not None:
        alive = alive * np.cumsum(arrivals / alive, axis=-1)
    return np.asarray(recruits)[..., None] * alive


def mean_stock(numbers: Array | float, f: ArrayLike, natural_mortality: float) -> Array:
    """Fish alive on average during a step: N · (1 − exp(−F − M)) / (F + M).

    >>> float(mean_stock(1000, f=0.3, natural_mortality=0.1).round())
    824.0
    """
    return numbers * average_alive(np.asarray(f) + natural_mortality)


def catch(numbers: ArrayLike, f: ArrayLike, natural_mortality: float, weight: ArrayLike) -> Array:
    """Baranov's equation: C = F / (F + M) · N · (1 − exp(−F − M)) · w.

    >>> float(catch(1000, f=0.3, natural_mortality=0.1, weight=2.0).round(1))
    494.5
    """
    return mortality.baranov(numbers, f, natural_mortality) * weight


def cpue(numbers: Array, q: ArrayLike, selectivity: ArrayLike = 1.0) -> Array:
    """The predicted catch rate: I = q · N. For fish that arrive late, I = q · s · N."""
    return numbers * np.asarray(q)[..., None] * selectivity


def depletion(f: ArrayLike, natural_mortality: float = 0.0, arrivals: Array | None = None) -> Array:
    """The share left at the season's end, against no fishing: exp(−Σ F(m)).

    With `arrivals`, fish that come late escape the earlier fishing, and M matters too.
    """
    f = _each_step(f, arrivals)
    if arrivals is None:
        return mortality.survival(np.sum(f, axis=-1))
    fished, unfished = (numbers(1.0, x, natural_mortality, arrivals)[..., -1] for x in (f, 0.0))
    return fished * mortality.survival(f[..., -1]) / unfished


def pope(
    surplus: Array, caught: Array, natural_mortality: float, arrivals: ArrayLike
) -> tuple[Array, Array]:
    """The recruits and each F(m) that go with a known catch, in numbers (after Pope 1972).

    The catch leaves in mid-step: N(m+1) = (N(m) · exp(−M/2) − C(m)) · exp(−M/2), plus arrivals.
    The recruits are 1 + `surplus` times the fewest that could yield it, so none is ever negative.

    >>> recruits, f = pope(np.array(1.0), np.array([30, 20]), 0.0, arrivals=[1, 0])
    >>> float(recruits), np.exp(-f).round(2)  # 70 of 100 are left, and then 50 of 70
    (100.0, array([0.7 , 0.71]))
    """
    # Every fish is counted as the fish of m = 1 that it stands for, so natural deaths drop out.
    back = 1 / mortality.survival(natural_mortality * np.arange(caught.shape[-1]))
    taken = caught * back / mortality.survival(natural_mortality / 2)
    arrived, gone = np.cumsum(back * arrivals, axis=-1), np.cumsum(taken, axis=-1)
    recruits = (1 + surplus) * np.max(gone / arrived, axis=-1)
    return recruits, np.log1p(taken / (recruits[..., None] * arrived - gone))


def _each_step(rate: ArrayLike, arrivals: Array | None) -> Array:
    rate = np.atleast_1d(rate)
    if rate.shape[-1] > 1:
        return rate
    return rate * np.ones(12 if arrivals is None else arrivals.shape[-1])


def residuals(observed: Array, predicted: Array) -> Array:
    """log(observed / predicted), for CPUE and for catch."""
    return np.log(observed / predicted)


def objective(residuals: Array, sigma: float) -> float:
    """One term of what a fit minimises: Σ residual² / (2σ²), over the steps that have data.

    There is a term for CPUE, one for catch, and one for any deviates ε, which count as residuals.

    >>> objective(np.array([0.5, np.nan, -1.0]), sigma=0.5)
    2.5
    """
    return float(np.nansum(residuals**2) / (2 * sigma**2))


# One closed season, in periods of any length. In both forms CPUE = q · N.


def leslie_stock(n0: Array, catch_so_far: Array) -> Array:
    """Leslie and Davis (1939): N = N₀ − the catch taken before this period."""
    return n0 - catch_so_far


def delury_stock(n0: Array, q: Array, effort_so_far: Array) -> Array:
    """DeLury (1947): N = N₀ · exp(−q · the effort spent before this period)."""
    return n0 * mortality.survival(q * effort_so_far)
