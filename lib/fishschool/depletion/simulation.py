"""Simulated seasons with a known truth, for a dorado-like fish."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..abundance import years_of
from ..errors import InputError, choice, generator, number, whole
from ..fitting import Array
from ..fitting.result import Simulation
from ..language import tr
from ..tables import Monthly, read_monthly
from . import equations
from .observations import years_and_months
from .settings import IN_A_YEAR

FIRST_SEASON, SEASON_START = 2001, 7

# Growth from Alejo-Plata et al. (2011) and length to weight from Solano-Fernández et al. (2015),
# at mid-month, for fish assumed to be six months old on 1 July.
DORADO_WEIGHT = 2.154e-5 * (126 * (1 - np.exp(-(equations.MONTHS + 5.5) / 12))) ** 2.788


@dataclass(frozen=True, repr=False)
class MonthlySimulation(Simulation):
    """A simulation that also holds the truth step by step."""

    monthly: pd.DataFrame

    @property
    def by_step(self) -> pd.DataFrame:
        """The same as `monthly`, under a name that suits weeks and days."""
        return self.monthly


def simulate(
    seasons: int = 8,
    *,
    step: str = "month",
    length: int = 12,
    recruits: ArrayLike = 12_000.0,
    f: ArrayLike = 0.35,
    natural_mortality: float = 0.1,
    arrivals: Mapping[int, float] | None = None,
    selectivity: ArrayLike | None = None,
    weight: ArrayLike = DORADO_WEIGHT,
    q: ArrayLike = 0.002,
    hyperstability: float = 1.0,
    effort: bool = False,
    sigma_f: float = 0.3,
    sigma_cpue: float = 0.2,
    sigma_catch: float = 0.05,
    seed: int | None = None,
) -> MonthlySimulation:
    """Simulate a fishery by month, week or day, from the season of 2001. Months start in July.

    The default rates suit months. By week or day, give a smaller `f` and `natural_mortality`.

    Parameters
    ----------
    seasons
        How many seasons to simulate.
    step, length
        "month", "week" or "day", and how many of them a season has. For months, that is 12.
    recruits, f
        Recruits (thousands) and F per step at full selectivity: one number, or one for each season.
        A Series by year gives the seasons its own years.
    natural_mortality
        M, per step.
    arrivals
        The share of the recruits that comes at each step of the season, such as {1: 0.7, 9: 0.3}.
        By default, all come at step 1.
    selectivity, weight, q
        One number, or one for each step of the season. By default, selectivity is
        `equations.logistic(5.5, 7.5)`, and the weights (kg) are a dorado's. Both are stretched to
        the season's length.
    hyperstability
        CPUE follows numbers to this power. Below 1, it falls more slowly than the stock.
    effort
        If True, the table has effort in place of CPUE. CPUE is then made from the catch, and so
        follows each step's mean stock. By week or day, it does so in any case.
    sigma_f, sigma_cpue, sigma_catch
        Standard deviations, on the log scale, of each step's F and of the two kinds of error.
    seed
        The same seed gives the same errors.

    Returns
    -------
    MonthlySimulation
        `data` is a table to fit. The true `estimates` are q, and a50 and a95 for the default
        selectivity. The true `series` are recruits, f and depletion. `by_step`, or `monthly`, has
        the true selectivity, f, numbers, cpue and catch, by season and step (and year and month).

    References
    ----------
    Maunder et al. (2015), with the catch equation of Baranov (1918).

    Examples
    --------
    >>> truth = simulate(seasons=2, f=0.1, selectivity=1, sigma_f=0, seed=1)
    >>> truth.series["depletion"].round(3).tolist()
    [0.301, 0.301]
    """
    seasons = whole("seasons", seasons, at_least=1, at_most=1000)
    step, length = choice("step", step, IN_A_YEAR), whole("length", length, at_least=3, at_most=366)
    if step == "month" and length != 12:
        raise InputError(
            tr('A season has 12 months. For another length, use step="week" or "day".')
        )
    years, steps = _years(seasons, recruits, f), np.arange(length) + 1
    recruits, f = _each("recruits", recruits, seasons), _each("f", f, seasons)
    estimates = {"a50": 5.5 * length / 12, "a95": 7.5 * length / 12} if selectivity is None else {}
    selected = equations.logistic(**estimates, steps=length) if estimates else selectivity
    selected = _each("selectivity", selected, length, zero=True)
    if weight is DORADO_WEIGHT:
        weight = np.interp(np.linspace(1, 12, length), equations.MONTHS, np.asarray(weight))
    weight, q = _each("weight", weight, length), _each("q", q, length)
    m = number("natural_mortality", natural_mortality, at_least=0)
    shares = _shares(arrivals, length)
    sigmas = {"sigma_f": sigma_f, "sigma_cpue": sigma_cpue, "sigma_catch": sigma_catch}
    spread = np.array([number(name, sigma, at_least=0) for name, sigma in sigmas.items()])
    noise = spread[:, None, None] * generator(seed).standard_normal((3, seasons, length))

    each_f = equations.fishing_mortality(f, selected, noise[0])
    numbers = equations.numbers(recruits, each_f, m, shares)
    from_effort = choice("effort", effort, (False, True))
    at_start = step == "month" and not from_effort
    stock = numbers if at_start else equations.mean_stock(numbers, each_f, m)
    power = number("hyperstability", hyperstability, at_least=0)
    cpue = q * recruits.mean() * (stock / recruits.mean()) ** power
    catch = equations.catch(numbers, each_f, m, weight)

    seen = {"catch": catch * np.exp(noise[2]), "cpue": cpue * np.exp(noise[1])}
    if from_effort:
        seen["effort"] = catch / weight / seen.pop("cpue")
    dates: dict[str, Array] = {"season": years[:, None], step: steps}
    if step == "month":
        dates = dict(zip(("year", "month"), years_and_months(years, SEASON_START), strict=True))
    when = {"season": years[:, None], "step": steps} | dates
    series = {"recruits": recruits, "f": f, "depletion": equations.depletion(each_f, m, shares)}
    table = _long(**dates, **seen, weight=weight)
    return MonthlySimulation(
        read_monthly(table, season_start=SEASON_START, catch_unit="t")
        if step == "month"
        else Monthly(dict(table), tr("simulated data"), catch_unit="t"),
        {"q": float(np.median(q)), **estimates},
        pd.DataFrame(series, index=pd.Index(years, name="season")),
        _long(**when, selectivity=selected, f=each_f, numbers=numbers, cpue=cpue, catch=catch),
    )


def _shares(arrivals: Any, length: int) -> Array | None:
    if arrivals is None:
        return None
    shares = np.zeros(length)
    for at, share in arrivals.items() if isinstance(arrivals, Mapping) else ():
        place = whole(tr("A step in arrivals"), at, at_least=1, at_most=length) - 1
        shares[place] = number(tr("A share in arrivals"), share, at_least=0)
    if not (shares[0] > 0 and np.isclose(shares.sum(), 1)):
        raise InputError(
            tr(
                "arrivals must be shares by step, such as {1: 0.7, 9: 0.3}. They must add up to 1, "
                "and some fish must come at step 1."
            )
        )
    return shares


def _years(seasons: int, *given: Any) -> Array:
    """Return the year in which each season starts: those of a Series by year, if there is one."""
    own = [years for x in given if (years := years_of(x)) is not None and len(years) == seasons]
    if not all(years.equals(own[0]) for years in own):
        raise InputError(
            tr("recruits and f are for different years. Give both for the same seasons.")
        )
    return own[0].to_numpy() if own else FIRST_SEASON + np.arange(seasons)


def _each(name: str, value: Any, size: int, zero: bool = False) -> Array:
    if (count := np.size(value)) not in (1, size) or np.ndim(value) > 1:
        raise InputError(
            tr(
                "{name} must be one number or {size}, but it has {count}.",
                name=name,
                size=size,
                count=count,
            )
        )
    limit: dict[str, Any] = {"at_least": 0} if zero else {"above": 0}
    checked = [number(name, x, **limit) for x in np.ravel(value)]
    return np.array(checked) * np.ones(size)


def _long(**grids: Any) -> pd.DataFrame:
    columns = np.broadcast_arrays(*grids.values())
    return pd.DataFrame({name: grid.ravel() for name, grid in zip(grids, columns, strict=True)})
