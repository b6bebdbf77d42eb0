"""Checks of a table's columns. Each refusal names the row, the column and what to do."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..language import joined, tr, tr_as
from .base import Array, Columns
from .wording import in_data_row, role_words, within
from .wording import listed as listed

# The largest tables. Each limit is far above real use.
MOST_YEARS, LAST_YEAR, MOST_AGES = 2000, 9999, 500
MOST_SERIES = 200  # fleets, indices or selectivities
LEAVE_BLANK = tr("If the value is not known, leave the cell blank.")
NO_EFFORT = joined([tr("A catch needs some effort."), LEAVE_BLANK])
ABOVE_ZERO = tr("It must be above zero.")
_INFINITE, _NEGATIVE = tr("It must be a finite number."), tr("It cannot be negative.")


class BadValues(InputError):
    """A refusal of some `values` in a `column`, which a reader may know a way around."""

    column: str
    values: list[float]


@dataclass(frozen=True)
class Rows:
    """Checks of `columns`. A row is known by its key, worded as in "in 1978" or "at age 3"."""

    columns: Columns
    keys: Sequence[Any] | Array
    wording: Callable[[Any], str] = within

    def place(self, row: int) -> str:
        return self.wording(self.keys[row])

    def refuse(self, name: str, bad: Array, advice: str) -> None:
        if bad.any():
            first, *others = np.flatnonzero(bad).tolist()
            value, place = self.columns[name][first], self.place(first)
            blank, wrong = (
                tr("{name} is blank {place}.", name=name, place=place),
                tr("{name} is {value:.10g} {place}.", name=name, value=value, place=place),
            )
            said = [blank if np.isnan(value) else wrong, advice]
            if places := listed(others, 5, self.place):
                said.append(tr("Also check it {places}.", places=places))
            error = BadValues(joined(said))
            error.column, error.values = name, np.unique(self.columns[name][bad]).tolist()
            raise error

    def filled(self, name: str, advice: str = tr("Every row needs a value.")) -> None:
        self.refuse(name, np.isnan(self.columns[name]), advice)

    def not_negative(self, name: str, advice: str = tr("Correct the value.")) -> None:
        values = self.columns[name]
        for bad, fault in ((np.isinf(values), _INFINITE), (values < 0, _NEGATIVE)):
            if bad.any():
                self.refuse(name, bad, joined([fault, advice]))

    def positive(self, name: str, advice: str = LEAVE_BLANK) -> None:
        self.not_negative(name, advice)
        self.refuse(name, self.columns[name] == 0, joined([ABOVE_ZERO, advice]))

    def where(self, chosen: Array) -> str:
        return listed(np.flatnonzero(chosen).tolist(), worded=self.place)


def require(columns: Columns, names: Sequence[str]) -> None:
    if absent := listed(role_words(name) for name in names if name not in columns):
        raise InputError(tr("The table needs a column for {absent}.", absent=absent))


def integers(name: str, values: Array, low: int, high: int) -> Array:
    """Return a column of years, months or ages as integers."""
    if not len(values):
        raise InputError(tr("The table has a header but no rows of data."))
    rows = Rows({name: values}, range(1, len(values) + 1), in_data_row)
    good = (values >= low) & (values <= high) & (values == np.round(values))
    rows.refuse(
        name, ~good, tr("It must be a whole number from {low} to {high}.", low=low, high=high)
    )
    return values.astype(int)


def once(keys: Iterable[Any], worded: Callable[[Any], str]) -> None:
    """Refuse rows with the same key."""
    if twice := listed((key for key, n in Counter(keys).items() if n > 1), worded=worded):
        raise InputError(
            tr("There is more than one row for {twice}. Keep one row for each.", twice=twice)
        )


def ordered(columns: Columns, key: str, advice: str | None) -> Columns:
    """Sort by year or age. Refuse a repeat, and a gap if there is `advice` on how to fill it."""
    keys = integers(key, columns[key], 0, MOST_AGES if key == "age" else LAST_YEAR)
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    span(key, keys)
    once(keys.tolist(), _age_words if key == "age" else _year_words)
    if advice and len(keys) <= keys[-1] - keys[0]:
        absent = listed(np.setdiff1d(np.arange(keys[0], keys[-1]), keys))
        if key == "age":
            raise InputError(
                tr(
                    "There is a gap in the ages: no row for age {absent}. {advice}",
                    absent=absent,
                    advice=advice,
                )
            )
        raise InputError(
            tr(
                "There is a gap in the years: no row for year {absent}. {advice}",
                absent=absent,
                advice=advice,
            )
        )
    return {key: keys} | {name: x[order] for name, x in columns.items() if name != key}


def _age_words(age: int) -> str:
    return tr_as("in a sentence", "age {age}", age=age)


def _year_words(year: int) -> str:
    return tr_as("in a sentence", "year {year}", year=year)


def span(key: str, keys: Array, most: int | None = None) -> None:
    """Refuse years or ages that lie too far apart."""
    first, last = keys.min(), keys.max()
    most = most or (MOST_AGES if key == "age" else MOST_YEARS)
    if last - first >= most:
        raise InputError(
            tr(
                "The ages run from {first} to {last}, and the limit is {most:,} ages. Look for a "
                "mistyped age.",
                first=first,
                last=last,
                most=most,
            )
            if key == "age"
            else tr(
                "The years run from {first} to {last}, and the limit is {most:,} years. Look for "
                "a mistyped year.",
                first=first,
                last=last,
                most=most,
            )
        )


def few(role: str, count: int) -> None:
    if count > MOST_SERIES:
        raise InputError(
            tr(
                "There are {count:,} series for {role}, and the limit is {most_series}. Combine or "
                "remove some.",
                count=count,
                role=role,
                most_series=MOST_SERIES,
            )
        )
