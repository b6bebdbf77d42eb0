"""A logbook's columns as factors, and the records that are refused."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, number, whole
from ..fitting import Array
from ..language import tr
from ..tables.checks import listed
from .regression import Factor

MOST_LEVELS = 3000  #: of all factors together; time grows as their cube
MANY_VALUES = 40  #: a column of numbers with more may be a measurement, and not a set of names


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


def checked_factors(frame: pd.DataFrame, factors: Any) -> list[str]:
    """Return the headers that `factors` names. Case is ignored where that leaves one header."""
    given = [factors] if isinstance(factors, str) else () if factors is None else factors
    if isinstance(given, set | frozenset | Mapping) or not isinstance(given, Iterable):
        raise InputError(tr('factors must be a list of headers, such as ["area", "vessel"].'))
    names = [_header(frame, name) for name in given]
    if "catch" in names:
        raise InputError(
            tr("catch cannot be a factor: it is what the factors explain. Leave it out.")
        )
    for name in (name for name in names if names.count(name) > 1):
        raise InputError(tr("factors has {name!r} twice. Give each factor once.", name=name))
    return [name for name in names if name != "year"]  # which is always in the model


def _header(frame: pd.DataFrame, name: Any) -> str:
    headers, plain = list(frame.columns), str(name).strip().casefold()
    if isinstance(name, str) and name in headers:
        return name
    if len(alike := [x for x in headers if str(x).casefold() == plain]) == 1:
        return str(alike[0])
    others = listed((repr(x) for x in headers if x not in ("year", "catch", "effort")), 30)
    has = (
        tr("Its other columns are {others}.", others=others)
        if others
        else tr("It has only year, catch and effort.")
    )
    raise InputError(
        tr("The logbook has no column {name!r} to use as a factor. {has}", name=name, has=has)
    )


def checked_bins(frame: pd.DataFrame, bins: Any, names: list[str]) -> dict[str, Any]:
    """Return, by header, a number of classes or a list of their edges."""
    if not isinstance(bins := {} if bins is None else bins, Mapping):
        raise InputError(tr('bins must be a dictionary by factor, such as {"depth": 5}.'))
    found: dict[str, Any] = {}
    for given, how in bins.items():
        if (name := _header(frame, given)) not in names:
            raise InputError(
                tr("bins has {name!r}, which is not among the factors. Add it to them.", name=name)
            )
        if not pd.api.types.is_numeric_dtype(frame[name]):
            words = frame[name].dropna()
            words = words[pd.to_numeric(words, errors="coerce").isna()]
            examples = listed(map(repr, words.unique()), 3)
            raise InputError(
                tr(
                    "{name!r} cannot be cut into bins, because it has text: {examples}.",
                    name=name,
                    examples=examples,
                )
            )
        if isinstance(how, str) or not isinstance(how, Iterable):
            found[name] = whole(
                tr("The number of bins of {name!r}", name=name), how, at_least=2, at_most=100
            )
            continue
        found[name] = [
            number(tr("Each edge of the bins of {name!r}", name=name), edge) for edge in how
        ]
        if len(found[name]) < 3 or (np.diff(found[name]) <= 0).any():
            raise InputError(
                tr("The bins of {name!r} need three or more edges, from low to high.", name=name)
            )
    return found


def prepared(frame: pd.DataFrame, names: list[str], bins: Mapping[str, Any], drop: bool) -> Records:
    """Return the records, with the year and each of the columns `names` as a factor."""
    notes: list[str] = []
    complete = np.ones(len(frame), dtype=bool)
    for bad, fault in _faults(frame, names):
        if count := int(bad.sum()):
            total, rows = len(frame), listed(np.flatnonzero(bad) + 1, 5)
            where = tr(
                "That is so in {count:,} of the {total:,} records (row {rows} of the data).",
                count=count,
                total=total,
                rows=rows,
            )
            if not drop:
                raise InputError(
                    tr(
                        "{fault} {where} Correct them, or add drop_incomplete=True to leave them "
                        "out.",
                        fault=fault,
                        where=where,
                    )
                )
            notes.append(tr("{fault} {where} They are left out.", fault=fault, where=where))
            complete &= ~bad
    if lost := listed(np.setdiff1d(frame["year"], frame["year"][complete])):
        notes.append(tr("That leaves no record of {lost}.", lost=lost))
    frame = frame[complete]
    if frame["year"].nunique() < 2:
        raise InputError(
            tr("An index compares years, so it needs complete records of two or more.")
        )
    codes, years = pd.factorize(frame["year"], sort=True)
    factors = [Factor("year", pd.Index(years, name="year"), codes)]
    for name in names:
        column = frame[name]
        factors.append(_binned(column, bins[name]) if name in bins else _factor(column, notes))
    if (count := sum(len(factor.levels) for factor in factors)) > MOST_LEVELS:
        largest = max(factors, key=lambda factor: len(factor.levels))
        size = len(largest.levels)
        raise InputError(
            tr(
                "The factors have {count:,} levels in all, and the limit is {most_levels:,}. The "
                "most are in {name!r}, which has {size:,}. Join its rare levels, group its "
                "numbers into bins, or leave it out.",
                count=count,
                most_levels=MOST_LEVELS,
                name=largest.name,
                size=size,
            )
        )
    if gaps := listed(np.setdiff1d(np.arange(years[0], years[-1]), years)):
        notes.append(tr("The index has no value for {gaps}, for lack of records.", gaps=gaps))
    catch, effort = (frame[name].to_numpy(float) for name in ("catch", "effort"))
    return Records(np.flatnonzero(complete) + 1, catch, effort, factors, notes)


def _faults(frame: pd.DataFrame, names: list[str]) -> Iterator[tuple[Array, str]]:
    yield (frame["effort"] == 0).to_numpy(), tr("A record with zero effort has no catch rate.")
    yield frame["effort"].isna().to_numpy(), tr("A record whose effort is blank has no catch rate.")
    yield frame["catch"].isna().to_numpy(), tr("The catch is blank, which is not read as zero.")
    for name in (name for name in names if name != "effort"):
        yield frame[name].isna().to_numpy(), tr("The factor {name!r} is blank.", name=name)


def _factor(column: pd.Series, notes: list[str]) -> Factor:
    name, numeric = str(column.name), pd.api.types.is_numeric_dtype(column)
    codes, levels = pd.factorize(column, sort=True)
    count, integral = len(levels), numeric and bool((levels.to_numpy(float) % 1 == 0).all())
    if numeric and not integral and count > min(len(column) / 2, MOST_LEVELS):
        raise InputError(
            tr(
                "{name!r} looks continuous: it has {count:,} different numbers, and a factor gives "
                "each one an effect of its own. Group them: bins={{name!r}: 5} makes five classes.",
                name=name,
                count=count,
            )
        )
    if numeric and count > MANY_VALUES:
        notes.append(
            tr(
                "Each of the {count:,} numbers in {name!r} is a level of its own, as suits the "
                "number of a vessel or an area. If it is a continuous measurement, group it into "
                "bins.",
                count=count,
                name=name,
            )
        )
    words = levels.astype(str).str.casefold().str.replace(r"\s", "", regex=True)
    if spellings := listed(map(repr, levels[words.duplicated(False)])):
        notes.append(
            tr(
                "These levels of {name!r} are kept apart, though they differ only in capitals or "
                "spaces: {spellings}. If they are the same, give them one spelling.",
                name=name,
                spellings=spellings,
            )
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
            tr(
                "{name!r} runs from {low:.10g} to {high:.10g}, which is beyond the edges of its "
                "bins. Widen the first or the last class.",
                name=name,
                low=low,
                high=high,
            )
        )
    classes, codes = np.unique(np.searchsorted(how[1:-1], values, "right"), return_inverse=True)
    labels = pd.Index([f"{start:.10g} to {end:.10g}" for start, end in pairwise(how)], name=name)
    return Factor(name, labels[classes], codes)


def require_catches(records: Records, delta: bool) -> None:
    """Refuse zero catches that the model cannot hold."""
    if empty := listed(records.year.levels[records.year.total(records.caught) == 0]):
        raise InputError(
            tr(
                "There is no positive catch in {empty}. The index would be zero, and an assessment "
                "takes its logarithm. Check those records. If they are right, remove them from the "
                "logbook, so that the index has a gap, and say so in your report.",
                empty=empty,
            )
        )
    if not delta and (zeros := int((~records.caught).sum())):
        total = len(records.catch)
        raise InputError(
            tr(
                "The catch is zero in {zeros:,} of the {total:,} records, and zero has no "
                'logarithm. Use model="delta-lognormal", which also fits the chance of a catch. '
                "Do not remove the zeros: they become more common as a stock falls.",
                zeros=zeros,
                total=total,
            )
        )
