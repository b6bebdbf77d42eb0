"""Checks of a table's columns. Each refusal names the row, the column and what to do."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..language import tr
from .base import Array, Columns

# The largest tables. Each limit is far above real use.
MOST_YEARS, LAST_YEAR, MOST_AGES = 2000, 9999, 500
MOST_SERIES = 200  # fleets, indices or selectivities
LEAVE_BLANK = tr("If the value is not known, leave the cell blank.")
NO_EFFORT = tr("A catch needs some effort. {leave_blank}", leave_blank=LEAVE_BLANK)


def listed(items: Iterable[Any], most: int = 8) -> str:
    """Return items as words, cut short if there are many.

    >>> listed([1980, 1981, 1985]), listed(range(9), most=2)
    ('1980, 1981 and 1985', '0, 1 and 7 more')
    """
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


class BadValues(InputError):
    """A refusal of some `values` in a `column`, which a reader may know a way around."""

    column: str
    values: list[float]


@dataclass(frozen=True)
class Rows:
    """Checks of `columns`. A row is known by its key, worded as in "in 1978" or "at age 3"."""

    columns: Columns
    keys: Sequence[Any] | Array
    wording: str = "in {key}"

    def place(self, row: int) -> str:
        return self.wording.format(key=self.keys[row])

    def refuse(self, name: str, bad: Array, advice: str) -> None:
        if bad.any():
            first, *others = np.flatnonzero(bad).tolist()
            value, place = self.columns[name][first], self.place(first)
            blank, wrong = (
                tr("{name} is blank {place}.", name=name, place=place),
                tr("{name} is {value:.10g} {place}.", name=name, value=value, place=place),
            )
            said = [blank if np.isnan(value) else wrong, advice]
            if places := listed(map(self.place, others), 5):
                said.append(tr("Also check it {places}.", places=places))
            error = BadValues(" ".join(said))
            error.column, error.values = name, np.unique(self.columns[name][bad]).tolist()
            raise error

    def filled(self, name: str, advice: str = tr("Every row needs a value.")) -> None:
        self.refuse(name, np.isnan(self.columns[name]), advice)

    def not_negative(self, name: str, advice: str = tr("Correct the value.")) -> None:
        values = self.columns[name]
        self.refuse(
            name, np.isinf(values), tr("It must be a finite number. {advice}", advice=advice)
        )
        self.refuse(name, values < 0, tr("It cannot be negative. {advice}", advice=advice))

    def positive(self, name: str, advice: str = LEAVE_BLANK) -> None:
        self.not_negative(name, advice)
        self.refuse(
            name, self.columns[name] == 0, tr("It must be above zero. {advice}", advice=advice)
        )

    def where(self, chosen: Array) -> str:
        return listed(map(self.place, np.flatnonzero(chosen).tolist()))


def require(columns: Columns, names: Sequence[str]) -> None:
    if absent := listed(name for name in names if name not in columns):
        raise InputError(tr("The table needs a column for {absent}.", absent=absent))


def integers(name: str, values: Array, low: int, high: int) -> Array:
    """Return a column of years, months or ages as integers."""
    if not len(values):
        raise InputError(tr("The table has a header but no rows of data."))
    rows = Rows({name: values}, range(1, len(values) + 1), "in row {key} of the data")
    good = (values >= low) & (values <= high) & (values == np.round(values))
    rows.refuse(
        name, ~good, tr("It must be a whole number from {low} to {high}.", low=low, high=high)
    )
    return values.astype(int)


def once(keys: Iterable[str]) -> None:
    """Refuse rows with the same key."""
    if twice := listed(key for key, count in Counter(keys).items() if count > 1):
        raise InputError(
            tr("There is more than one row for {twice}. Keep one row for each.", twice=twice)
        )


def ordered(columns: Columns, key: str, advice: str | None) -> Columns:
    """Sort by year or age. Refuse a repeat, and a gap if there is `advice` on how to fill it."""
    keys = integers(key, columns[key], 0, MOST_AGES if key == "age" else LAST_YEAR)
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    span(key, keys)
    once(f"{key} {value}" for value in keys.tolist())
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
