"""The table of catch at age, which both the production model and the VPA can fit."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..display import Block, Printable
from ..errors import InputError, choice, pair
from ..fitting import Array
from ..language import joined, tr

ONE_FLEET = "catch"  #: as in `read_annual`
ROWS_SHOWN = 6


@dataclass(frozen=True, repr=False, eq=False)
class CatchAtAge(Printable):
    """A checked table, from `read_catch_at_age`. A catch that is not known is NaN."""

    _values: Array  #: (fleets, years, ages)
    fleets: tuple[str, ...]
    years: range
    ages: range
    plus_group: bool
    source: str
    notes: tuple[str, ...] = ()

    @property
    def total(self) -> pd.DataFrame:
        """All fleets together, by year and age."""
        return self._frame(self._values.sum(axis=0))

    def of_fleet(self, fleet: str) -> pd.DataFrame:
        """Return one fleet's catch, by year and age."""
        return self._frame(self._values[self.fleets.index(choice("fleet", fleet, self.fleets))])

    def select(self, years: tuple[int, int]) -> CatchAtAge:
        """Return the table for the years (first, last)."""
        low, high = self.years[0], self.years[-1]
        first, last = pair("years", years, f"({low}, {high})")
        if not low <= first <= last <= high:
            raise InputError(
                tr(
                    "{source}: years must be a first and a last from {low} to {high}, "
                    "but it is ({first}, {last}).",
                    source=self.source,
                    low=low,
                    high=high,
                    first=first,
                    last=last,
                )
            )
        rows = slice(first - low, last - low + 1)
        return replace(self, _values=self._values[:, rows], years=self.years[rows])

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each fleet and year, and a column for each age, as the reader takes."""
        tables = {fleet: self.of_fleet(fleet) for fleet in self.fleets}
        table = pd.concat(tables, names=["fleet"]).set_axis(self.age_names, axis=1).reset_index()
        return table.drop(columns="fleet") if self.fleets == (ONE_FLEET,) else table

    @property
    def age_names(self) -> list[str]:
        """The ages as text, with a + on a plus group."""
        return [*map(str, self.ages[:-1]), f"{self.ages[-1]}{'+' * self.plus_group}"]

    def _up_to(self, year: int) -> CatchAtAge:
        """Return the table as it stood at the end of `year`: later rows are blank."""
        later = np.array(self.years)[:, None] > year
        return replace(self, _values=np.where(later, np.nan, self._values))

    def _frame(self, values: Array) -> pd.DataFrame:
        years, ages = (np.array(labels) for labels in (self.years, self.ages))
        axes = pd.Index(years, name="year"), pd.Index(ages, name="age")
        return pd.DataFrame(values, *axes, copy=True)

    def _block(self) -> Block:
        heading = tr(
            "{source}: catch in numbers, {first} to {last}, ages {youngest} to {oldest}",
            source=self.source,
            first=self.years[0],
            last=self.years[-1],
            youngest=self.ages[0],
            oldest=self.age_names[-1],
        )
        key, fleets = tr("Use .to_frame() to get every row."), ", ".join(self.fleets)
        if len(self.fleets) > 1:
            key = joined([tr("Fleets, added together here: {fleets}.", fleets=fleets), key])
        rows = self.total.set_axis(self.age_names, axis=1).head(ROWS_SHOWN)
        return heading, [rows, key], self.notes
