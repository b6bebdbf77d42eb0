"""The tables with a row for each record, fish or class of length, and what each refuses."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..language import joined, tr
from . import checks
from .base import Array, Columns, Table
from .wording import in_data_row

LOGBOOK_VALUES = ("year", "catch", "effort")
LENGTH_VALUES = ("length", "count", "age", "year", "weight", "mature")


class _Rows(Table):
    """A refusal names a row by the setting `place`, a function, which is then forgotten."""

    def _rows(self, columns: Columns) -> checks.Rows:
        vars(self).pop("place", None)
        count = len(next(iter(columns.values())))
        if place := self._settings.pop("place", None):
            return checks.Rows(columns, range(count), place)
        return checks.Rows(columns, range(1, count + 1), in_data_row)


class Logbook(_Rows):
    """Records of catch and effort, with whatever else was written down. See `read_logbook`."""

    catch_unit: str = ""  # a label, such as "kg"; empty if not known

    @property
    def years(self) -> Array:
        """The years that have records."""
        return np.unique(self._columns["year"])

    def select(self, years: tuple[int, int] | None = None) -> Logbook:
        """Return the table for the years (first, last)."""
        return self._with(self._between("years", years, self._columns["year"]))

    def _copied(self, name: str, values: Any) -> Array:
        given = pd.Series(values)
        if name in LOGBOOK_VALUES or pd.api.types.is_numeric_dtype(given):
            numbers = given.to_numpy(float, copy=True, na_value=np.nan)
            whole = name not in LOGBOOK_VALUES and np.all(np.abs(numbers) < 1e15)
            return numbers.astype(np.int64) if whole and not np.any(numbers % 1) else numbers
        return np.where(given.isna(), np.nan, given.astype(str).to_numpy(object))

    def _checked(self, columns: Columns, notes: list[str]) -> Columns:
        checks.require(columns, LOGBOOK_VALUES)
        columns["year"] = checks.integers("year", columns["year"], 0, checks.LAST_YEAR)
        checks.span("year", columns["year"])
        rows = self._rows(columns)
        for name in ("catch", "effort"):
            rows.not_negative(name, checks.LEAVE_BLANK)
        return {name: columns[name] for name in LOGBOOK_VALUES} | columns

    def _heading(self) -> str:
        count, (first, last) = len(self._columns["year"]), self.years[[0, -1]]
        return tr("{first} to {last}; records: {count:,}", first=first, last=last, count=count)


class LengthData(_Rows):
    """Lengths, with a row for each fish or for each class. See `read_lengths`."""

    length_unit: str = ""  # "cm" or "mm"; empty if not known
    weight_unit: str = ""  # a label, such as "g"; empty if not known

    def select(self, years: tuple[int, int] | None = None) -> LengthData:
        """Return the table for the years (first, last)."""
        if years is not None and "year" not in self._columns:
            raise InputError(
                tr(
                    "{source} has no column for year, so no years can be chosen.",
                    source=self.source,
                )
            )
        return self._with(self._between("years", years, self._columns.get("year", np.empty(0))))

    def _checked(self, columns: Columns, notes: list[str]) -> Columns:
        checks.require(columns, ["length"])
        if not len(columns["length"]):
            raise InputError(tr("The table has a header but no rows of data."))
        columns.setdefault("count", np.ones(len(columns["length"])))
        for name in [x for x in LENGTH_VALUES[2:] if x in columns and np.isnan(columns[x]).all()]:
            notes.append(tr("{name} was ignored, as it is blank.", name=name))
            del columns[name]
        rows, names = self._rows(columns), [name for name in LENGTH_VALUES if name in columns]
        for name in names:
            rows.not_negative(name, checks.LEAVE_BLANK)
        rows.filled("length")
        rows.filled("count", tr("Write 0 if there were no fish."))
        for name in (name for name in names if name in ("length", "weight")):
            zero = (columns[name] == 0) & (columns["count"] > 0)
            rows.refuse(name, zero, joined([checks.ABOVE_ZERO, checks.LEAVE_BLANK]))
        if "mature" in columns:
            advice = tr("Write 1 for a mature fish and 0 for an immature one, or the share mature.")
            rows.refuse("mature", columns["mature"] > 1, advice)
        if "year" in columns:
            years = checks.integers("year", np.nan_to_num(columns["year"]), 0, checks.LAST_YEAR)
            columns["year"] = columns["year"] if np.isnan(columns["year"]).any() else years
        if not columns["count"].any():
            raise InputError(tr("count is 0 in every row, so the table has no fish."))
        return {name: columns[name] for name in names}

    def _heading(self) -> str:
        lengths = self._columns["length"][self._columns["count"] > 0]
        count, least, most = self._columns["count"].sum(), lengths.min(), lengths.max()
        fish = tr(
            "{count:,.0f} fish, with lengths of {least:g} to {most:g}",
            count=count,
            least=least,
            most=most,
        )
        return joined([fish, self.length_unit])
