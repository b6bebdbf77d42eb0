"""The runs of a grid as one table, and the rules that screen them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..display import Block, Printable, number_text
from ..doubts import Doubt, Doubting, split
from ..errors import InputError, choice, number, whole
from ..fitting import Quantity, Result
from ..language import heading, joined, marked, tr, tr_as
from ..tables.checks import listed
from ..worded import Worded, with_key, words_for

KEPT, SCREENED = heading("kept"), heading("screened out")
NOT_CONVERGED, ERROR = heading("not converged"), heading("error")
STATUSES = KEPT, SCREENED, NOT_CONVERGED, ERROR
#: For each status: its count in a heading, and the name that leads its note.
WORDS = {
    KEPT: (marked("{count:,} kept"), tr_as("runs", "Kept")),
    SCREENED: (marked("{count:,} screened out"), tr_as("runs", "Screened out")),
    NOT_CONVERGED: (marked("{count:,} not converged"), tr_as("runs", "Not converged")),
    ERROR: (marked("{count:,} error"), tr("Error")),
}
SPREAD = tr(
    "Values that change with time are for the end of each run. The spread is over the settings "
    "that were tried: it is no interval, and leaves out the error within each fit. Objectives can "
    "be compared only for the same data and the same errors."
)
Rule = Callable[["Outcome"], str]  #: gives the reason to screen a run out, or ""


@dataclass(frozen=True, repr=False, eq=False)
class Scenarios(Doubting, Printable):
    """The runs of a grid, numbered from 1. The tables that it hands out are copies."""

    _labels: tuple[dict[str, Any], ...]
    _outcomes: tuple[Outcome, ...]
    _objections: tuple[str, ...] | None = None

    @property
    def varied(self) -> tuple[str, ...]:
        """The names in the grid."""
        return tuple(self._labels[0])

    @property
    def table(self) -> Worded:
        """A row for each run: its settings, `status`, `reason`, results, `doubts` and `notes`.

        The results are the estimates, the last row of the series, and the objective. One that has
        the name of a varied setting ends in `_estimate`. A run that failed has none.
        """
        table = pd.DataFrame(list(self._labels), self._runs).assign(
            status=list(map(_status, self._outcomes, self._reasons)),
            reason=list(map(str, self._reasons)),
        )
        notes = [" ".join(map(str, outcome.notes)) for outcome in self._outcomes]
        values = self._values.rename(columns={name: f"{name}_estimate" for name in self.varied})
        codes = [" ".join(d.code for d in split(outcome.notes)[0]) for outcome in self._outcomes]
        return Worded.of(
            table.join(values).assign(doubts=codes, notes=notes), {x: with_key(x) for x in STATUSES}
        )

    @property
    def kept(self) -> pd.DataFrame:
        """The rows of `table` that converged and passed every rule."""
        table = self.table
        return table[table["status"] == KEPT]

    @property
    def quantities(self) -> dict[str, Quantity]:
        """The label and unit of each result."""
        found: dict[str, Quantity] = {}
        for outcome in reversed(self._outcomes):
            found |= outcome.fit.quantities if outcome.fit else {}
        return {name: found[name] for name in self._values if name in found}

    @property
    def notes(self) -> tuple[str, ...]:
        """The doubts of the kept runs, which runs were not kept, and which have notes."""
        table = self.table
        notes = [
            _example(status, {run: self._reasons[run - 1] for run in rows.index})
            for status in STATUSES[1:]
            if len(rows := table[table["status"] == status])
        ]
        if len(noted := table.index[(table["status"] == KEPT) & (table["notes"] != "")]):
            runs = listed(noted)
            notes.append(
                tr('Kept, but with notes: runs {runs}. Read them in .table["notes"].', runs=runs)
                if len(noted) > 1
                else tr(
                    'Kept, but with notes: run {runs}. Read them in .table["notes"].', runs=runs
                )
            )
        return (*self._doubts(table.index[table["status"] == KEPT]), *notes)

    def _doubts(self, kept: pd.Index) -> Iterator[Doubt]:
        found: dict[str, dict[int, str]] = {}
        for run in kept:
            for doubt in split(self._outcomes[run - 1].notes)[0]:
                found.setdefault(doubt.code, {})[run] = doubt
        for code, texts in found.items():
            (first, text), runs = next(iter(texts.items())), listed(list(texts))
            yield Doubt(
                code,
                tr(
                    "Kept runs with this doubt: {runs}. In run {first}: {text}",
                    runs=runs,
                    first=first,
                    text=text,
                ),
            )

    def screen(self, rules: Mapping[str, Any]) -> Scenarios:
        """Return the same runs, judged by these rules in place of any before. No row is dropped.

        Parameters
        ----------
        rules
            By a result's name, the (lowest, highest) to keep, with None for an open end. Or, by
            words of your own, a function that takes a fit and returns True to keep it.

        Returns
        -------
        Scenarios
            A run that breaks a rule has the status "screened out", and the rule as its `reason`.
        """
        checks = _rules(rules, list(self._values))
        objections = (
            "" if outcome.failure else joined(rule(outcome) for rule in checks)
            for outcome in self._outcomes
        )
        return replace(self, _objections=tuple(objections))

    def fit(self, run: int) -> Result:
        """Return the fit of one run, by its number.

        Parameters
        ----------
        run
            A row of `table`, counted from 1.

        Returns
        -------
        Result
            The whole fit, for its intervals, figures or projection.
        """
        outcome = self._outcomes[whole("run", run, at_least=1, at_most=len(self._outcomes)) - 1]
        if outcome.fit is None:
            raise InputError(
                tr("Run {run} has no fit. {failure}", run=run, failure=outcome.failure)
            )
        return outcome.fit

    def series(self, column: str) -> pd.DataFrame:
        """Return one column of the series of every kept run.

        Parameters
        ----------
        column
            Such as "biomass".

        Returns
        -------
        DataFrame
            A row for each year or season, and a column for each run.
        """
        tables = {run: self.fit(run).series for run in self.kept.index}
        if not tables:
            raise InputError(tr('No run was kept. See why in .table["reason"].'))
        choice("column", column, dict.fromkeys(name for x in tables.values() for name in x))
        paths = {run: x.reindex(columns=[column])[column] for run, x in tables.items()}
        return pd.DataFrame(paths).rename_axis(columns="run")

    def summary(self) -> Worded:
        """Return the spread of each result among the kept runs.

        Returns
        -------
        DataFrame
            A row for each result: `meaning`, `lowest`, `median`, `highest` and `unit`.
        """
        known = self.quantities
        values = self._values.loc[self.kept.index, list(known)]
        columns = {
            heading("lowest"): values.min(),
            heading("median"): values.median(),
            heading("highest"): values.max(),
        }
        meaning, unit = (
            [str(getattr(q, part)) for q in known.values()] for part in ("label", "unit")
        )
        table = pd.DataFrame({"meaning": meaning, **columns, "unit": unit}, list(known))
        return Worded.of(table, words_for(table.columns))

    @property
    def _reasons(self) -> list[str]:
        """Why each run was not kept, or "" if it was."""
        objections = self._objections or ("",) * len(self._outcomes)
        return [x.failure or other for x, other in zip(self._outcomes, objections, strict=True)]

    @property
    def _runs(self) -> pd.Index:
        return pd.RangeIndex(1, len(self._outcomes) + 1, name="run")

    @property
    def _values(self) -> pd.DataFrame:
        return pd.DataFrame([outcome.values for outcome in self._outcomes], self._runs)

    def _block(self) -> Block:
        counts = Counter(self.table["status"])
        tally = joined((tr(WORDS[x][0], count=counts[x]) for x in STATUSES if counts[x]), ", ")
        varied = listed(self.varied)
        body = [self.summary().shown(), SPREAD] if counts[KEPT] else []
        return tr("Scenarios over {varied}: {tally}", varied=varied, tally=tally), body, self.notes


@dataclass(frozen=True)
class Outcome:
    """What one run came to. With a `failure` it has no values: none can slip into a summary."""

    fit: Result | None = None
    failure: str = ""
    values: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, fit: Result) -> Outcome:
        """The values are the estimates, then the last row of the series, then the objective."""
        if not fit.converged:
            return cls(fit, fit.notes[0] if fit.notes else tr("No optimum."), notes=fit.notes[1:])
        values, series = dict(fit.estimates), fit.series
        if len(series):
            last = {f"last_{series.index.name}": series.index[-1], **series.iloc[-1]}
            values |= {name: x for name, x in last.items() if name not in values}
        return cls(fit, "", values | {"objective": fit.objective}, fit.notes)


def _status(outcome: Outcome, objection: str) -> str:
    if outcome.failure:
        return ERROR if outcome.fit is None else NOT_CONVERGED
    return SCREENED if objection else KEPT


def _example(status: str, reasons: dict[int, str]) -> str:
    name, runs, (first, reason) = WORDS[status][1], listed(reasons), next(iter(reasons.items()))
    if len(reasons) > 1:
        return tr(
            "{name}: runs {runs}. The reason for run {first}: {reason}",
            name=name,
            runs=runs,
            first=first,
            reason=reason,
        )
    return tr("{name}: run {first}. The reason: {reason}", name=name, first=first, reason=reason)


def _rules(rules: Any, known: Collection[str]) -> list[Rule]:
    if not isinstance(rules, Mapping):
        raise InputError(tr('rules must be a dictionary, such as {"msy": (200_000, 600_000)}.'))
    return [
        _own(str(name), rule) if callable(rule) else _between(name, rule, known)
        for name, rule in rules.items()
    ]


def _own(name: str, passes: Callable[[Any], Any]) -> Rule:
    def rule(outcome: Outcome) -> str:
        if not isinstance(verdict := passes(outcome.fit), bool | np.bool_):
            given = type(verdict).__name__
            raise InputError(
                tr(
                    "The rule {name!r} must return True or False, not a {given}.",
                    name=name,
                    given=given,
                )
            )
        return "" if verdict else tr("It fails the rule: {name}.", name=name)

    return rule


def _between(name: str, ends: Any, known: Collection[str]) -> Rule:
    if known:  # otherwise every run failed, and there is nothing to screen
        choice(tr("The name of a range"), name, known)
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(
            tr(
                "The rule for {name} must be (lowest, highest), with None for an open end, or a "
                "function of the fit, but it is {ends!r}.",
                name=name,
                ends=ends,
            )
        )
    low = -math.inf if ends[0] is None else number(tr("The lowest {name}", name=name), ends[0])
    high = (
        math.inf
        if ends[1] is None
        else number(tr("The highest {name}", name=name), ends[1], at_least=low)
    )

    def rule(outcome: Outcome) -> str:
        value = float(outcome.values.get(name, math.nan))
        if low <= value <= high:
            return ""
        if math.isnan(value):
            return tr("It has no estimate of {name} to check.", name=name)
        shown = number_text(value)
        if value < low:
            return tr("{name} is {shown}, below {low:,.10g}.", name=name, shown=shown, low=low)
        return tr("{name} is {shown}, above {high:,.10g}.", name=name, shown=shown, high=high)

    return rule
