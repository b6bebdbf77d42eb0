"""Each procedure's runs, and their performance side by side."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pandas as pd

from ..display import Block, Printable, number_text
from ..doubts import Doubt, Doubting, doubts_first, reworded
from ..errors import whole
from ..language import heading, joined, tr
from ..projection.result import CATCH, COLLAPSE, GREEN, RISK, WORDS, Comparison, Projection
from ..recruitment.model import span
from ..tables import Annual
from ..worded import Worded, with_key, words_for
from .procedures import Record

MOST_FAILED = 0.1  #: if a larger share of decisions fails, the results are not the procedure's own
REASONS_SHOWN = 3
CHANGE, AT_END = heading("Catch change"), heading("B/B_MSY at end")
FAILED = heading("Failed decisions")
Failure = tuple[int, int, str]  #: the run, the year and the reason


class Managed(Projection):
    """A projection under a procedure. `settings` has the arguments of `evaluate`."""

    _failures: list[Failure]
    _records: Mapping[int, tuple[Record, int]]  #: by run: its batch's data, and its place in them

    @property
    def limit(self) -> pd.DataFrame:
        """The catch limit, by year and run. `catch` is what was really taken."""
        return self._frame(self._paths["limit"].copy())

    @property
    def failures(self) -> pd.DataFrame:
        """The `run`, `year` and `reason` of each decision that failed."""
        rows = sorted((run, year, str(reason)) for run, year, reason in self._failures)
        return pd.DataFrame(rows, columns=["run", "year", "reason"])

    def data(self, run: int = 0) -> Annual:
        """Return one `run`'s reported catch and indices. Its procedure saw them up to the lag."""
        record, place = self._records[whole("run", run, at_most=len(self._rows) - 1)]
        return record.table(place)

    def _performance(self, period: tuple[int, int] | None) -> pd.Series:
        years = self.catch.index.to_numpy()
        within = span("period", period, years)
        (first, last), catch = years[within][[0, -1]], self.catch.to_numpy()[within]
        changes = np.abs(np.diff(catch, axis=0))
        change = changes.mean(axis=0) / (catch.mean(axis=0) + 1e-300) if len(changes) else np.nan
        row = {
            GREEN: self.chances["green"][within].mean(),
            RISK: self.risk("b_limit", years=(first + 1, last + 1)),
            CATCH: catch.mean(),
            CHANGE: np.mean(change),
            AT_END: round(self.table("b_over_bmsy").loc[last + 1].median(), 4),
            COLLAPSE: self._failing()[within].any(axis=0).mean(),
        }
        return pd.Series(row)


def failure_notes(failures: list[Failure], decisions: int) -> list[str]:
    """Count and name the decisions that failed."""
    if not failures:
        return []
    count, runs = len(failures), len({run for run, _, _ in failures})
    sentences = [
        tr(
            "{count:,} of {decisions:,} decisions failed, in {runs:,} runs, and left the last "
            "limit in place. See .failures.",
            count=count,
            decisions=decisions,
            runs=runs,
        )
    ]
    for reason, times in Counter(x[2] for x in failures).most_common(REASONS_SHOWN):
        sentences.append(tr("In {times:,} of them: {reason}", times=times, reason=reason))
    if count <= MOST_FAILED * decisions:
        return [joined(sentences)]
    lead = tr("These results are not the procedure's own: mend it, and test it again.")
    return [Doubt("procedure", joined([lead, *sentences]))]


class Performance(Comparison):
    """Each procedure's runs, by its name."""

    def __init__(
        self,
        runs: Mapping[Any, Managed],
        trials: Sequence[str] = (),
        words: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(runs)
        self._trials = tuple(trials)  #: a sentence on each trial, if there are any
        self._words = dict(words or {})  #: in which the names of the usual trials are shown

    def __getitem__(self, name: Any) -> Managed:
        return cast(Managed, super().__getitem__(name))

    @property
    def notes(self) -> tuple[str, ...]:
        """Notes on all procedures, and on single ones by name. `summary` counts the collapses."""
        notes = []
        for name, one in self.items():
            for note in (x for x in one.notes if str(x) not in one._collapse_notes()):
                common = all(note in other.notes for other in self.values())
                notes.append(
                    note
                    if common
                    else reworded(note, self._words.get(name, f"{name}") + ": " + note)
                )
        return doubts_first(dict.fromkeys(notes))

    def summary(self, period: tuple[int, int] | None = None) -> Worded:
        """Return a row for each procedure: how safe, how large and how steady its catch is.

        Parameters
        ----------
        period
            The first and last year of catch to judge. By default, all.

        Returns
        -------
        DataFrame
            `P(green)`, the share of all runs and years that are green. `P(ever below limit)`, the
            share of runs in which some year leaves the biomass below its limit. `Mean catch`, as
            really taken. `Catch change`, a run's mean change from one year to the next over its
            mean catch, averaged over the runs. `B/B_MSY at end`, a median. `P(collapse)`. And
            `Failed decisions`, a count for all years.
        """
        table = self._by_option([self[name]._performance(period) for name in self])
        table[FAILED] = [len(self[name]._failures) for name in self]
        words = WORDS | words_for([AT_END, FAILED, heading("procedure")], with_keys=False)
        words |= {key: with_key(key) for key in (GREEN, RISK, CATCH, CHANGE)}
        return Worded.of(table.rename_axis(index="procedure"), words | self._words)

    def _block(self) -> Block:
        one = self._first
        first, last = one.catch.index[[0, -1]]
        unit = one.quantities["catch"].unit
        key = tr(
            "P(green) is the share of all runs and years from {first} to {last}. Mean catch is "
            "in {unit}. Catch change is from one year to the next, as a share of the mean catch. "
            "Runs that collapse stay in the results.",
            first=first,
            last=last,
            unit=unit,
        )
        body = [one._about, *self._trials, self.summary().shown(), joined([key, one._key()])]
        return tr("Procedures compared"), body, self.notes


@dataclass(frozen=True, repr=False)
class Tuned(Doubting, Printable):
    """The `value` that `tune` found, its `procedure`, and how that was `tested`."""

    value: float
    procedure: Any
    green: float  #: the chance that was reached
    tested: Performance
    period: tuple[int, int]
    notes: tuple[str, ...]

    def _block(self) -> Block:
        value, (first, last) = number_text(self.value), self.period
        found = tr(
            "A value of {value} gives a chance of green of {green:.1%} from {first} to "
            "{last}. The table is for those years.",
            value=value,
            green=self.green,
            first=first,
            last=last,
        )
        table = self.tested.summary(self.period).shown()
        return tr("Tuned procedure"), [self.tested._first._about, found, table], self.notes
