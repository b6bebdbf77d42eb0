"""A logbook as factors, and the one or two models behind its index. Refusals are made here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..doubts import Doubt
from ..errors import InputError, TooFewPointsError, number, whole
from ..fitting import Array
from ..tables.checks import listed
from . import equations
from .equations import Design, Factor, Regression

MOST_LEVELS = 3000  #: of all factors together; time grows as their cube
MANY_VALUES = 40  #: a column of numbers with more may be a measurement, and not a set of names
MOST_SET_ASIDE = 0.25  #: the share of records that may lie in levels that always or never catch


@dataclass(frozen=True)
class Records:
    """The records that are fitted. The first of the `factors` is the year."""

    rows: Array  #: each record's number in the logbook, from 1
    catch: Array
    effort: Array
    factors: list[Factor]
    notes: list[str]

    @property
    def year(self) -> Factor:
        return self.factors[0]

    @property
    def caught(self) -> Array:
        return self.catch > 0


@dataclass(frozen=True)
class DeltaModel:
    """A model of the `rate` in the records with a catch and, if any have none, of the `chance`."""

    rate: Regression
    chance: Regression | None
    set_aside: int  #: the number of levels whose chance is 0 or 1
    notes: list[str]

    @property
    def parts(self) -> dict[str, Regression]:
        """By the names of the sources in a result's `fitted`."""
        return {"cpue": self.rate} | ({"catch or none": self.chance} if self.chance else {})

    @property
    def logit(self) -> Array:
        """By year. A year that the logistic model leaves out always catches."""
        years = self.chance.effects[0] if self.chance else np.nan * self.rate.effects[0]
        return np.where(np.isnan(years), np.inf, years)

    @property
    def index(self) -> Array:
        return equations.relative(equations.catch_rate(self.rate.effects[0], self.logit))

    @property
    def covariance(self) -> Array:
        """That of the logarithm of the index, before it is scaled."""
        of_logit = self.chance.covariance if self.chance else 0 * self.rate.covariance
        return equations.log_covariance(self.rate.covariance, of_logit, self.logit)

    @property
    def converged(self) -> bool:
        return all(part.converged for part in self.parts.values())

    @property
    def objective(self) -> float:
        return float(sum(part.objective for part in self.parts.values()))

    @property
    def parameters(self) -> int:
        return 1 + self.set_aside + sum(part.rank for part in self.parts.values())


def checked_factors(frame: pd.DataFrame, factors: Any) -> list[str]:
    """Return the headers that `factors` names. Case is ignored where that leaves one header."""
    given = [factors] if isinstance(factors, str) else () if factors is None else factors
    if isinstance(given, set | frozenset | Mapping) or not isinstance(given, Iterable):
        raise InputError('factors must be a list of headers, such as ["area", "vessel"].')
    names = [_header(frame, name) for name in given]
    if "catch" in names:
        raise InputError("catch cannot be a factor: it is what the factors explain. Leave it out.")
    for name in (name for name in names if names.count(name) > 1):
        raise InputError(f"factors has {name!r} twice. Give each factor once.")
    return [name for name in names if name != "year"]  # which is always in the model


def _header(frame: pd.DataFrame, name: Any) -> str:
    headers, plain = list(frame.columns), str(name).strip().casefold()
    if isinstance(name, str) and name in headers:
        return name
    if len(alike := [x for x in headers if str(x).casefold() == plain]) == 1:
        return str(alike[0])
    others = listed((repr(x) for x in headers if x not in ("year", "catch", "effort")), 30)
    has = f"Its other columns are {others}." if others else "It has only year, catch and effort."
    raise InputError(f"The logbook has no column {name!r} to use as a factor. {has}")


def checked_bins(frame: pd.DataFrame, bins: Any, names: list[str]) -> dict[str, Any]:
    """Return, by header, a number of classes or a list of their edges."""
    if not isinstance(bins := {} if bins is None else bins, Mapping):
        raise InputError('bins must be a dictionary by factor, such as {"depth": 5}.')
    found: dict[str, Any] = {}
    for given, how in bins.items():
        if (name := _header(frame, given)) not in names:
            raise InputError(f"bins has {name!r}, which is not among the factors. Add it to them.")
        if not pd.api.types.is_numeric_dtype(frame[name]):
            words = frame[name].dropna()
            words = words[pd.to_numeric(words, errors="coerce").isna()]
            examples = listed(map(repr, words.unique()), 3)
            raise InputError(f"{name!r} cannot be cut into bins, because it has text: {examples}.")
        if isinstance(how, str) or not isinstance(how, Iterable):
            found[name] = whole(f"The number of bins of {name!r}", how, at_least=2, at_most=100)
            continue
        found[name] = [number(f"Each edge of the bins of {name!r}", edge) for edge in how]
        if len(found[name]) < 3 or (np.diff(found[name]) <= 0).any():
            raise InputError(f"The bins of {name!r} need three or more edges, from low to high.")
    return found


def prepared(frame: pd.DataFrame, names: list[str], bins: Mapping[str, Any], drop: bool) -> Records:
    """Return the records, with the year and each of the columns `names` as a factor."""
    notes: list[str] = []
    complete = np.ones(len(frame), dtype=bool)
    for bad, fault in _faults(frame, names):
        if count := int(bad.sum()):
            total, rows = len(frame), listed(np.flatnonzero(bad) + 1, 5)
            where = f"That is so in {count:,} of the {total:,} records (row {rows} of the data)."
            if not drop:
                raise InputError(
                    f"{fault} {where} Correct them, or add drop_incomplete=True to leave them out."
                )
            notes.append(f"{fault} {where} They are left out.")
            complete &= ~bad
    if lost := listed(np.setdiff1d(frame["year"], frame["year"][complete])):
        notes.append(f"That leaves no record of {lost}.")
    frame = frame[complete]
    if frame["year"].nunique() < 2:
        raise InputError("An index compares years, so it needs complete records of two or more.")
    codes, years = pd.factorize(frame["year"], sort=True)
    factors = [Factor("year", pd.Index(years, name="year"), codes)]
    for name in names:
        column = frame[name]
        factors.append(_binned(column, bins[name]) if name in bins else _factor(column, notes))
    if (count := sum(len(factor.levels) for factor in factors)) > MOST_LEVELS:
        largest = max(factors, key=lambda factor: len(factor.levels))
        size = len(largest.levels)
        raise InputError(
            f"The factors have {count:,} levels in all, and the limit is {MOST_LEVELS:,}. The most "
            f"are in {largest.name!r}, which has {size:,}. Join its rare levels, group its "
            "numbers into bins, or leave it out."
        )
    if gaps := listed(np.setdiff1d(np.arange(years[0], years[-1]), years)):
        notes.append(f"The index has no value for {gaps}, for lack of records.")
    catch, effort = (frame[name].to_numpy(float) for name in ("catch", "effort"))
    return Records(np.flatnonzero(complete) + 1, catch, effort, factors, notes)


def _faults(frame: pd.DataFrame, names: list[str]) -> Iterator[tuple[Array, str]]:
    yield (frame["effort"] == 0).to_numpy(), "A record with zero effort has no catch rate."
    yield frame["effort"].isna().to_numpy(), "A record whose effort is blank has no catch rate."
    yield frame["catch"].isna().to_numpy(), "The catch is blank, which is not read as zero."
    for name in (name for name in names if name != "effort"):
        yield frame[name].isna().to_numpy(), f"The factor {name!r} is blank."


def _factor(column: pd.Series, notes: list[str]) -> Factor:
    name, numeric = str(column.name), pd.api.types.is_numeric_dtype(column)
    codes, levels = pd.factorize(column, sort=True)
    count, integral = len(levels), numeric and bool((levels.to_numpy(float) % 1 == 0).all())
    if numeric and not integral and count > min(len(column) / 2, MOST_LEVELS):
        raise InputError(
            f"{name!r} looks continuous: it has {count:,} different numbers, and a factor gives "
            f"each one an effect of its own. Group them: bins={{{name!r}: 5}} makes five classes."
        )
    if numeric and count > MANY_VALUES:
        notes.append(
            f"Each of the {count:,} numbers in {name!r} is a level of its own, as suits the number "
            "of a vessel or an area. If it is a continuous measurement, group it into bins."
        )
    words = levels.astype(str).str.casefold().str.replace(r"\s", "", regex=True)
    if spellings := listed(map(repr, levels[words.duplicated(False)])):
        notes.append(
            f"These levels of {name!r} are kept apart, though they differ only in capitals or "
            f"spaces: {spellings}. If they are the same, give them one spelling."
        )
    return Factor(name, pd.Index(list(map(int, levels)) if integral else levels, name=name), codes)


def _binned(column: pd.Series, how: Any) -> Factor:
    """Each class holds its lower edge. The last holds its upper edge too."""
    name, values = str(column.name), column.to_numpy(float)
    low, high = values.min(), values.max()
    if isinstance(how, int):
        cuts = np.quantile(values, np.arange(1, how) / how, method="higher")
        how = [*np.unique([low, *cuts]), high]
    elif low < how[0] or high > how[-1]:
        raise InputError(
            f"{name!r} runs from {low:.10g} to {high:.10g}, which is beyond the edges of its bins. "
            "Widen the first or the last class."
        )
    classes, codes = np.unique(np.searchsorted(how[1:-1], values, "right"), return_inverse=True)
    labels = pd.Index([f"{start:.10g} to {end:.10g}" for start, end in pairwise(how)], name=name)
    return Factor(name, labels[classes], codes)


def require_catches(records: Records, delta: bool) -> None:
    """Refuse zero catches that the model cannot hold."""
    if empty := listed(records.year.levels[records.year.total(records.caught) == 0]):
        raise InputError(
            f"There is no positive catch in {empty}. The index would be zero, and an assessment "
            "takes its logarithm. Check those records. If they are right, remove them from the "
            "logbook, so that the index has a gap, and say so in your report."
        )
    if not delta and (zeros := int((~records.caught).sum())):
        total = len(records.catch)
        raise InputError(
            f"The catch is zero in {zeros:,} of the {total:,} records, and zero has no logarithm. "
            'Use model="delta-lognormal", which also fits the chance of a catch. Do not remove '
            "the zeros: they become more common as a stock falls."
        )


def fitted(records: Records, factors: Sequence[Factor]) -> DeltaModel:
    """Fit the records with these factors, of which the first is the year."""
    caught = records.caught
    design = _design(factors, caught)
    if (count := int(caught.sum())) <= design.rank:
        raise TooFewPointsError(
            f"There are {count:,} records with a catch, and {design.rank:,} effects to estimate "
            "from them. Give a row for each trip or set, and not yearly totals. Or use fewer "
            "factors, or fewer levels."
        )
    rate = design.normal(np.log(records.catch[caught]) - np.log(records.effort[caught]))
    notes = []
    if names := listed(repr(factors[place].name) for place in design.aliased):
        notes.append(
            f"Some effects of {names} cannot be told apart, as when each vessel keeps to one "
            "port. The years can still be compared, but do not read those effects one by one."
        )
    if caught.all():
        return DeltaModel(rate, None, 0, notes)
    mixed, set_aside = _mixed(factors, caught, notes)
    chance = _design(factors, mixed).binomial(1.0 * caught[mixed]) if mixed.any() else None
    return DeltaModel(rate, chance, set_aside, notes)


def _design(factors: Sequence[Factor], used: Array) -> Design:
    """Return the design, or name the first factor with which the years cannot be compared."""
    if not (design := Design(factors, used)).cut_off.size:
        return design
    designs = (Design(factors[:count], used) for count in range(2, len(factors) + 1))
    place, cut = next((n, own.cut_off) for n, own in enumerate(designs, 1) if own.cut_off.size)
    name, years = factors[place].name, listed(factors[0].levels[cut])
    said = [f"The factor {name!r} is confounded with year: nothing links {years} to the others."]
    if not Design([factors[0], factors[place]], used).cut_off.size:
        earlier = listed(repr(factor.name) for factor in factors[1:place])
        said.append(f"That is so when it is fitted together with {earlier}.")
    if not Design(factors[: place + 1], np.ones_like(used)).cut_off.size:
        said.append("The only links are zero catches, or levels that always or never catch.")
    said.append(
        "So a change in the stock cannot be told from a change in that factor. Join some of its "
        "levels, or make a separate index for each period. If you leave the factor out, its "
        "effect stays in the index."
    )
    raise InputError(" ".join(said))


def _mixed(factors: Sequence[Factor], caught: Array, notes: list[str]) -> tuple[Array, int]:
    """Return the records that tell of the chance of a catch, and how many levels do not.

    A level that always or never catches has an infinite effect. Its records are then fitted
    exactly, and say nothing of the other effects. Without them, another level may become so.
    """
    mixed, count, year = np.ones_like(caught), 0, factors[0]
    certain = np.zeros(len(year.levels), dtype=bool)
    while True:
        kept, said = mixed.copy(), list[str]()
        for factor in factors:
            total, catches = factor.total(mixed), factor.total(mixed & caught)
            always, never = (total > 0) & (catches == total), (total > 0) & (catches == 0)
            kept &= ~(always | never)[factor.codes]
            count += int((always | never).sum())
            certain |= always if factor is year else False
            said += _constant_levels(factor, always, never)
        if (kept == mixed).all():
            break
        later = "That is among the records that were left in it."
        notes += said if mixed.all() else [" ".join([note, later]) for note in said]
        mixed = kept
    if lost := listed(year.levels[~certain & (year.total(mixed) == 0)]):
        idle = [(factor.total(caught) == 0)[factor.codes] for factor in factors]
        if np.any([caught, *idle], axis=0).all():  # every zero is in a level that never catches
            return mixed, count
        raise InputError(
            f"The chance of a catch in {lost} cannot be estimated: every catch there comes from a "
            "level that always catches. Join the rare levels of the factors, or use fewer factors."
        )
    if mixed.any() and (share := np.mean(~mixed & ~certain[year.codes])) > MOST_SET_ASIDE:
        notes.append(
            Doubt(
                "separation",
                f"{share:.0%} of the records are in levels that always or never catch, so the "
                "chance of a catch describes only the rest of the fishery. Join those levels to "
                "others, or make a separate index for them, and compare.",
            )
        )
    return mixed, count


def _constant_levels(factor: Factor, always: Array, never: Array) -> Iterator[str]:
    name = factor.name
    if (levels := listed(map(repr, factor.levels[always].tolist()))) and name == "year":
        yield f"In {levels}, the chance of a catch is taken as 1. So the CV is too small there."
    elif levels:
        yield (
            f"These levels of {name!r} always catch: {levels}. They count for the catch rate, but "
            "are set aside from the model of the chance of a catch."
        )
    if (levels := listed(map(repr, factor.levels[never].tolist()))) and name != "year":
        yield (
            f"These levels of {name!r} never catch: {levels}. They say nothing of a change in "
            "the stock, and are set aside from the model of the chance of a catch."
        )
