"""What is fished in each future year: a catch, an F or a control rule, and limits on the catch."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd

from ..display import number_text
from ..dynamics import Caps, Dynamics, Stock, Taken
from ..errors import InputError, choice, instance, number
from ..fitting import Array
from ..language import marked, tr

Catch = float | Array  #: one year's total, or its catch by fleet
SHORT = 1e-6  #: a catch that falls short by more than this share was not taken
TITLES = {  #: by whether there are limits, and known catches
    (False, False): marked("Projection with {measure}"),
    (True, False): marked("Projection with {measure}, within catch limits"),
    (False, True): marked("Projection with {measure}, from {year}, after the known catch"),
    (True, True): (
        marked("Projection with {measure}, within catch limits, from {year}, after the known catch")
    ),
}


@dataclass(frozen=True)
class HockeyStick:
    """A control rule that sets each year's F from the biomass at the start of that year.

    Parameters
    ----------
    target
        The F of a healthy stock, as a multiple of F_MSY.
    trigger, limit
        Multiples of B_MSY. Below `trigger` F falls in a straight line, to zero at `limit`.

    Examples
    --------
    >>> HockeyStick(target=0.8, trigger=1.0, limit=0.5)([0.4, 0.75, 2.0]).tolist()
    [0.0, 0.4, 0.8]
    """

    target: float = 1.0
    trigger: float = 1.0
    limit: float = 0.4

    def __post_init__(self) -> None:
        number("target", self.target, at_least=0)
        limit = number("limit", self.limit, at_least=0)
        number("trigger", self.trigger, above=limit, advice=tr("It must be above limit."))

    def __call__(self, b_over_bmsy: Any) -> Array:
        """Return F ÷ F_MSY."""
        return np.interp(b_over_bmsy, [self.limit, self.trigger], [0.0, self.target])


@dataclass(frozen=True)
class Limit:
    """The most that may be caught in a year. F is cut, for the fish it covers, to stay within it.

    Parameters
    ----------
    catch
        The limit, in units of catch.
    fleet
        A fleet's name, or several that share the limit. By default, all fleets together.
    under, over
        Cover only the ages whose weight in the catch is below `under`, or at least `over`.

    Examples
    --------
    >>> Limit(4725, fleet="west", under=30)
    Limit(catch=4725, fleet='west', under=30, over=None)
    """

    catch: float
    fleet: str | Sequence[str] | None = None
    under: float | None = None
    over: float | None = None

    def __post_init__(self) -> None:
        number(tr("A limit's catch"), self.catch, at_least=0)
        for name in ("under", "over"):
            if getattr(self, name) is not None:
                number(name, getattr(self, name), at_least=0)
        if isinstance(self.fleet, list):
            object.__setattr__(self, "fleet", tuple(self.fleet))


class Harvest(Protocol):
    """What the year loop fishes by: a `Plan`, or a management procedure."""

    dynamics: Dynamics

    def fish(self, stock: Stock, year: int, rows: Array, biomass: Array) -> tuple[Taken, Array]:
        """Fish the runs of replicates `rows`. Also return which could not give what was asked."""


class Plan:
    """The harvest arguments of `run`, checked. The years of `catches` come before those of F."""

    def __init__(
        self,
        dynamics: Dynamics,
        years: Array,
        *,
        catch: Any,
        f: Any,
        relative_to: Any,
        rule: Any,
        limits: Any,
        known_catch: Any,
    ) -> None:
        _check_one_measure({"catch": catch, "f": f, "rule": rule}, relative_to, limits)
        self.dynamics, self.rule, self.f = dynamics, rule, np.zeros(dynamics.replicates)
        self.catches = _known_catches(known_catch, years, dynamics.fleets)
        self.caps, known = _caps(limits, dynamics), len(self.catches)
        if catch is not None:
            self.catches += _catches(catch, years[known:], dynamics.fleets)
            measure = _catch_words(self.catches[known:], dynamics.quantities["catch"].unit)
        elif rule is not None:
            instance("rule", rule, HockeyStick, "fs.projection.HockeyStick")
            measure = tr("the control rule {rule}", rule=rule)
        else:
            self.f, measure = _constant_f(f, relative_to, dynamics)
        self.title = tr(TITLES[bool(self.caps), known > 0], measure=measure, year=years[known])

    def fish(self, stock: Stock, year: int, rows: Array, biomass: Array) -> tuple[Taken, Array]:
        if year < len(self.catches):
            wanted = self.catches[year]
            if isinstance(wanted, float):
                taken = stock.take_total(wanted)
                return taken, taken.catch.sum(axis=1) < wanted * (1 - SHORT)
            taken = stock.take_by_fleet(wanted)
            return taken, np.any(taken.catch < wanted * (1 - SHORT), axis=1)
        f, points = self.f[rows], self.dynamics.reference
        if self.rule is not None:
            f = self.rule(biomass / points["bmsy"][rows]) * points["fmsy"][rows]
        taken = stock.fish(np.minimum(f, self.dynamics.highest_f), self.caps)
        return taken, (taken.f < f * (1 - SHORT)) & (self.caps is None)

    @property
    def notes(self) -> list[str]:
        notes = []
        if self.rule is not None:
            notes.append(
                tr(
                    "The rule is given each run's true biomass and MSY levels, with no delay. A "
                    "real assessment is late and has errors, so a real rule would do less well."
                )
            )
        by_fleet = self.caps or not all(isinstance(catch, float) for catch in self.catches)
        if by_fleet and self.dynamics.weights is not None and len(self.dynamics.fleets) > 1:
            notes.append(
                tr(
                    "The MSY levels are for the fleets' mix in the last year fished. Catches or "
                    "limits by fleet or size change that mix, so F ÷ F_MSY is only a guide."
                )
            )
        return notes


def _check_one_measure(measures: Mapping[str, Any], relative_to: Any, limits: Any) -> None:
    given = [name for name, value in measures.items() if value is not None]
    if not given:
        raise InputError(
            tr("Say how to fish: give one of catch, f and rule. For none, use catch=0.")
        )
    if len(given) > 1:
        first, second = given[:2]
        raise InputError(
            tr(
                "Give {first} or {second}, but not both. For an F with a highest catch, use f "
                "with limits.",
                first=first,
                second=second,
            )
        )
    if relative_to is not None and given != ["f"]:
        raise InputError(tr("relative_to says what f is a multiple of, so it needs f."))
    if limits is not None and given == ["catch"]:
        raise InputError(tr("limits hold back an F, so they need f or rule in place of catch."))


def _constant_f(f: Any, relative_to: Any, dynamics: Dynamics) -> tuple[Array, str]:
    if choice("relative_to", relative_to, (None, "current", "fmsy")) is None:
        f = number("f", f, at_least=0, at_most=np.ceil(dynamics.highest_f))
        return np.full(dynamics.replicates, min(f, dynamics.highest_f)), f"F = {f:.3g}"
    f, last = number("f", f, at_least=0), dynamics.years[-1]
    if relative_to == "fmsy":
        return f * dynamics.reference["fmsy"], tr("{f:g} times F_MSY", f=f)
    if not (current := dynamics.past["f"][:, -1]).any():
        raise InputError(
            tr(
                "Current F is that of {last}, when nothing was caught, so any multiple of it is "
                'zero. Give f itself, or use relative_to="fmsy".',
                last=last,
            )
        )
    return f * current, tr("{f:g} times the F of {last}", f=f, last=last)


def _catch_words(entries: list[Catch], unit: str) -> str:
    totals = sorted(float(np.sum(entry)) for entry in entries)
    low, high = number_text(totals[0]), number_text(totals[-1])
    amount = low if low == high else tr("{low} to {high}", low=low, high=high)
    if all(isinstance(entry, float) for entry in entries):
        return tr("a yearly catch of {amount} ({unit})", amount=amount, unit=unit)
    return tr("a yearly catch of {amount} ({unit}), set by fleet", amount=amount, unit=unit)


# The ways to write future catches, read into one `Catch` for each year.


def _catches(catch: Any, years: Array, fleets: Sequence[str]) -> list[Catch]:
    """Return the catch of each of `years`: always the same, unless it is given by year."""
    entries = _by_year("catch", catch, years[0])
    if entries is None:
        return [_one_year("catch", catch, fleets)] * len(years)
    if (given := len(entries)) != (count := len(years)):
        first, last = years[[0, -1]]
        raise InputError(
            tr(
                "catch has {given} years, but it must have {count}: one for each year "
                "from {first} to {last}. Change catch, or change years.",
                given=given,
                count=count,
                first=first,
                last=last,
            )
        )
    return [
        _one_year(tr("catch in {t}", t=t), x, fleets) for t, x in zip(years, entries, strict=True)
    ]


def _known_catches(known: Any, years: Array, fleets: Sequence[str]) -> list[Catch]:
    """Return the catches that are already known, from the first of `years` on."""
    entries = [] if known is None else _by_year("known_catch", known, years[0])
    entries = [known] if entries is None else entries
    if len(entries) >= (count := len(years)):
        raise InputError(
            tr(
                "known_catch fills all {count} years, and leaves none for the new measure. "
                "Raise years, which counts the known ones too.",
                count=count,
            )
        )
    named = zip(years, entries, strict=False)
    return [
        _one_year(tr("known_catch in {year}", year=year), entry, fleets) for year, entry in named
    ]


def _by_year(name: str, catch: Any, first: int) -> list[Any] | None:
    """Return each year's entry, or None if `catch` is not given by year."""
    if isinstance(catch, list | tuple) or (isinstance(catch, np.ndarray) and catch.ndim):
        return list(catch)
    if isinstance(catch, pd.DataFrame):
        rows = list(catch.iterrows())
    elif isinstance(catch, Mapping | pd.Series):
        rows = list(catch.items())
        if not any(isinstance(key, int | float | np.number) for key, _ in rows):
            return None
    else:
        return None
    wanted, found = list(range(first, first + len(rows))), dict(rows)
    if set(found) != set(wanted):
        years = ", ".join(str(key) for key, _ in rows)
        raise InputError(
            tr(
                "The years of {name} must begin in {first} and have no gap or repeat, but they are "
                "{years}.",
                name=name,
                first=first,
                years=years,
            )
        )
    return [found[year] for year in wanted]


def _one_year(name: str, catch: Any, fleets: Sequence[str]) -> Catch:
    advice = tr("A catch cannot be negative or blank. For no fishing, use 0.")
    if not isinstance(catch, Mapping | pd.Series):
        return number(name, catch, at_least=0, advice=advice)
    given = [
        choice(tr("A fleet in {name}", name=name), fleet, fleets) for fleet, _ in catch.items()
    ]
    if missing := next((fleet for fleet in fleets if fleet not in given), None):
        raise InputError(
            tr(
                "{name} leaves out the fleet {missing!r}. Give every fleet a catch: 0 closes one.",
                name=name,
                missing=missing,
            )
        )
    return np.array(
        [
            number(
                tr("{name} of {fleet!r}", name=name, fleet=fleet),
                catch[fleet],
                at_least=0,
                advice=advice,
            )
            for fleet in fleets
        ]
    )


# The ways to write limits, read into `Caps`.


def _caps(limits: Any, dynamics: Dynamics) -> Caps | None:
    """Return the user's `limits`: a `Limit`, a list of them, or a dictionary by fleet."""
    if limits is None:
        return None
    if isinstance(limits, Mapping):
        limits = [Limit(catch, fleet) for fleet, catch in limits.items()]
    limits = limits if isinstance(limits, list | tuple) else [limits]
    if not limits:
        return None
    limits = [instance(tr("Each of limits"), x, Limit, "fs.projection.Limit") for x in limits]
    covers = np.array(
        [np.outer(_covered_fleets(x, dynamics), _covered_ages(x, dynamics)) for x in limits], float
    )
    if (shared := np.argwhere(covers.sum(axis=0) > 1)).size:
        first, second = (limits[i] for i in np.flatnonzero(covers[:, *shared[0]])[:2])
        raise InputError(
            tr(
                "{first} and {second} cover some of the same fish. "
                "Give each fleet and size at most one limit.",
                first=first,
                second=second,
            )
        )
    return Caps(np.array([limit.catch for limit in limits], float), covers)


def _covered_fleets(limit: Limit, dynamics: Dynamics) -> Array:
    names = dynamics.fleets if limit.fleet is None else limit.fleet
    names = names if isinstance(names, tuple) and names else (names,)
    return np.isin(
        dynamics.fleets, [choice(tr("A limit's fleet"), x, dynamics.fleets) for x in names]
    )


def _covered_ages(limit: Limit, dynamics: Dynamics) -> Array:
    if (weights := dynamics.weights) is None:
        if limit.under is None and limit.over is None:
            return np.ones(1)
        raise InputError(
            tr(
                "This model has no sizes of fish ({title}), so a limit cannot have under or "
                "over. Limit a fleet, or use an age-structured model.",
                title=dynamics.title,
            )
        )
    ages = (weights >= (limit.over or 0)) & (
        weights < (np.inf if limit.under is None else limit.under)
    )
    if not ages.any():
        lightest, heaviest = weights.min(), weights.max()
        raise InputError(
            tr(
                "{limit} covers no age. The weights in the catch run from {lightest:g} to "
                "{heaviest:g}: give under and over in the same unit.",
                limit=limit,
                lightest=lightest,
                heaviest=heaviest,
            )
        )
    return ages
