"""Per-recruit curves, equilibrium yield and reference points, from biology alone."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import number
from ..fitting import Array
from ..fitting.result import Estimates
from ..language import tr
from ..recruitment.curve import checked_steepness
from ..recruitment.equations import crash_ratio
from ..tables import Ages
from . import equations
from .equations import Biology
from .selectivity import one_curve

POINTS = 201


def per_recruit(
    ages: Ages,
    f: ArrayLike | None = None,
    *,
    selectivity: str | ArrayLike | None = None,
    fishing: str = "baranov",
    plus_group: bool = True,
) -> pd.DataFrame:
    """Return what one recruit gives over its life, for each F.

    Parameters
    ----------
    ages
        From `read_ages`.
    f
        F on the most selected age: one value or several. By default, a range from zero.
    selectivity
        A column's name, or a value for each age. By default, the only column.
    fishing, plus_group
        As in `fit`.

    Returns
    -------
    DataFrame
        A row for each F, with `yield_per_recruit`, `spawners_per_recruit`, and `spr`, which is the
        latter as a share of its unfished value.

    References
    ----------
    Beverton and Holt (1957). On the Dynamics of Exploited Fish Populations.

    Examples
    --------
    >>> import fishschool as fs
    >>> table = per_recruit(fs.datasets.yellowfin_ages(), [0, 0.4], selectivity="longline")
    >>> table["spawners_per_recruit"].round(2).tolist()[0]
    11.75
    """
    fish = Biology.of(ages, fishing, plus_group)
    rates = _rates(fish, f, min(2.0, fish.highest_f))
    spawners, catch = equations.per_recruit(fish, rates[:, None] * one_curve(ages, selectivity))
    columns = {"yield_per_recruit": catch, "spawners_per_recruit": spawners}
    columns["spr"] = spawners / equations.per_recruit(fish)[0]
    return pd.DataFrame(columns, index=pd.Index(rates, name="f"))


def yield_curve(
    ages: Ages,
    steepness: float,
    b0: float = 1.0,
    f: ArrayLike | None = None,
    *,
    selectivity: str | ArrayLike | None = None,
    fishing: str = "baranov",
    plus_group: bool = True,
) -> pd.DataFrame:
    """Return the state in which a stock settles, after many years at each F.

    Parameters
    ----------
    ages, f, selectivity, fishing, plus_group
        As in `per_recruit`. By default, F runs from zero to just past the crash.
    steepness
        Above 0.2 and at most 1.
    b0
        The unfished spawning biomass. With the default, biomass and catch are shares of B₀.

    Returns
    -------
    DataFrame
        A row for each F, with `recruits`, spawning `biomass` and `catch`.

    References
    ----------
    Beverton and Holt (1957). On the Dynamics of Exploited Fish Populations.

    Nishida (2008). Preliminary stock assessment of yellowfin tuna in the Indian Ocean by the ADMB
    based ASPM. IOTC-2008-WPTT-28.

    Examples
    --------
    >>> import fishschool as fs
    >>> table = yield_curve(fs.datasets.yellowfin_ages(), 0.8, 2200, f=0, selectivity="longline")
    >>> table[["biomass", "catch"]].round().to_numpy().tolist()
    [[2200.0, 0.0]]
    """
    fish = Biology.of(ages, fishing, plus_group)
    size, steepness = number("b0", b0, above=0), checked_steepness(steepness)
    return curve_table(fish, one_curve(ages, selectivity), f, size, steepness)


def reference_points(
    ages: Ages,
    steepness: float,
    b0: float = 1.0,
    *,
    selectivity: str | ArrayLike | None = None,
    fishing: str = "baranov",
    plus_group: bool = True,
    spr: float = 0.4,
) -> Estimates:
    """Return MSY, its proxies and the point at which a stock crashes, from its biology alone.

    Parameters
    ----------
    ages, steepness, b0, selectivity, fishing, plus_group
        As in `yield_curve`.
    spr
        A share of the unfished spawners per recruit. 0.4 gives the proxy `f40%`.

    Returns
    -------
    Estimates
        A dictionary of the unfished recruits `r0`; `msy`, with its spawning biomass `bmsy` and its
        `fmsy`; and the crash point, as `spr_crash` and `f_crash`. `f_crash` is infinite if no
        possible F crashes the stock. `fmsy` is at most 5 a year, or a harvest rate of 1.
        The proxies `f0.1`, `fmax` and `f40%` do not depend on steepness. Each is infinite if no F
        up to that highest one reaches it.

    References
    ----------
    Gulland and Boerema (1973) for F0.1, and Goodyear (1993) for the spawning potential ratio.

    Nishida (2008). Preliminary stock assessment of yellowfin tuna in the Indian Ocean by the ADMB
    based ASPM. IOTC-2008-WPTT-28.

    Examples
    --------
    >>> import fishschool as fs
    >>> ages = fs.datasets.albacore_ages()
    >>> points = reference_points(ages, 0.75, fishing="harvest-rate", plus_group=False)
    >>> round(points["fmsy"], 2)
    0.46
    """
    fish = Biology.of(ages, fishing, plus_group)
    b0, steepness = number("b0", b0, above=0), checked_steepness(steepness)
    spr = number("spr", spr, above=0, below=1, advice=tr("For 40%, use 0.4."))
    pattern = one_curve(ages, selectivity)
    found: dict[str, Any] = {
        "r0": equations.unfished_recruits(fish, b0),
        **equations.at_msy(fish, pattern, b0, steepness),
        "spr_crash": crash_ratio(steepness),
        "f_crash": _f_crash(fish, pattern, steepness),
        "f0.1": f_tenth(fish, pattern),
        "fmax": f_max(fish, pattern),
        f"f{100 * spr:g}%": f_at_spr(fish, pattern, spr, fish.highest_f),
    }
    return Estimates({name: float(value) for name, value in found.items()})


def curve_table(fish: Biology, pattern: Array, f: Any, b0: float, steepness: float) -> pd.DataFrame:
    rates = _rates(fish, f, min(1.05 * _f_crash(fish, pattern, steepness), fish.highest_f))
    columns = equations.equilibrium(fish, rates[:, None] * pattern, b0, steepness)
    named = dict(zip(("recruits", "biomass", "catch"), columns, strict=True))
    return pd.DataFrame(named, index=pd.Index(rates, name="f"))


def f_max(fish: Biology, pattern: Array) -> Array:
    """The F of the highest yield per recruit: F_MSY, if recruits did not depend on spawners."""
    f = equations.at_msy(fish, pattern, 1.0, steepness=1.0)["fmsy"]
    return np.where(f < 0.999 * fish.highest_f, f, np.inf)


def f_tenth(fish: Biology, pattern: Array) -> Array:
    """F0.1: where the slope of yield per recruit has fallen to a tenth of its slope at F = 0."""

    def slope(f: Array) -> Array:  # by a complex step, which is exact
        return equations.per_recruit(fish, (f[..., None] + 1e-20j) * pattern)[1].imag / 1e-20

    return _falls_to(0.1, slope, fish.highest_f)


def f_at_spr(fish: Biology, pattern: Array, spr: Any, highest: float) -> Array:
    """The F that leaves the share `spr` of the unfished spawners per recruit."""
    return _falls_to(spr, lambda f: equations.per_recruit(fish, f[..., None] * pattern)[0], highest)


def _f_crash(fish: Biology, pattern: Array, steepness: float) -> float:
    highest = 1.0 if fish.harvest_rate else 100.0
    return float(f_at_spr(fish, pattern, crash_ratio(steepness), highest))


def _falls_to(share: float, curve: Callable[[Array], Array], highest: float) -> Array:
    """Return the first F at which each stock's `curve` is `share` of its start, or infinity."""
    goal = share * curve(np.array(0.0))
    high = np.full(goal.shape, np.inf)
    for f in highest / 2.0 ** np.arange(20):  # downwards, so that the first crossing is kept
        high = np.where(curve(np.array(f)) <= goal, f, high)
    reached, low, high = np.isfinite(high), np.zeros(goal.shape), np.minimum(high, highest)
    for _ in range(40):
        past = curve(middle := np.asarray((low + high) / 2)) <= goal
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return np.where(reached, high, np.inf)


def _rates(fish: Biology, f: Any, end: float) -> Array:
    if f is None:
        return np.linspace(0, end, POINTS)
    most = 1 if fish.harvest_rate else None
    return np.array([number("f", x, at_least=0, at_most=most) for x in np.ravel(f)])
