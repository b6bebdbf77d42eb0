"""What a check finds, in a form that a notebook, a figure and a report can all show."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..display import Block, Printable
from ..errors import instance
from ..fitting import Quantity, Result
from ..fitting.sources import named_source, source_words
from ..language import Text, heading, joined, tr, tr_as
from ..tables.checks import listed
from ..worded import Worded, words_for

#: The codes of the outcomes, which programs compare, and the words in which a reader sees them.
PASSED, FAILED, NOT_RUN, NOT_APPLICABLE = "passed", "failed", "could not run", "does not apply"
WORDS = {
    PASSED: tr_as("a check", "passed"),
    FAILED: tr_as("a check", "failed"),
    NOT_RUN: tr_as("a check", "could not run"),
    NOT_APPLICABLE: tr_as("a check", "does not apply"),
}
TOGETHER = heading("together")  #: the row of a hindcast's table for all indices at once
#: The words in which the keys of the checks' tables are shown.
KEYS = WORDS | words_for(
    [
        TOGETHER,
        heading("outcome"),
        heading("points"),
        heading("expected"),
        heading("ratio"),
        heading("limit"),
        heading("prefers"),
        heading("gain"),
        heading("meaning"),
        heading("predictions"),
        heading("model error"),
        heading("naive error"),
        heading("truth"),
        heading("median bias"),
        heading("within a factor of 2"),
    ],
    with_keys=False,
)
KEYS["runs"] = tr_as("of residuals with one sign", "runs")


@dataclass(frozen=True)
class Topic:
    """The words of one check."""

    name: str  #: that of its function
    title: str
    question: str
    why: str
    advice: str

    def found(self, outcome: str, *sentences: str, value: Any = np.nan, **evidence: Any) -> Check:
        return Check(self, outcome, joined(sentences), float(value), **evidence)

    def unconverged(self) -> Check:
        return self.found(
            NOT_RUN, tr("The fit did not converge, so there is nothing to check yet.")
        )


@dataclass(frozen=True, repr=False, eq=False)
class Check(Printable):
    """The result of one check. Show it in a notebook, or draw it with `fs.plots.diagnostic`.

    Attributes
    ----------
    outcome
        "passed", "failed", "could not run" or "does not apply".
    finding
        What was seen, in sentences.
    value
        The number that was judged, such as Mohn's rho; the worst one, if there are several.
    quantities
        The labels and units of what the tables hold.
    cutoff
        For a profile, the rise in the objective that ends the fit's 95% interval.

    Examples
    --------
    >>> import fishschool as fs
    >>> check = fs.diagnostics.runs(fs.surplus.fit(fs.datasets.atlantic_albacore()))
    >>> check.outcome, check.table.index.tolist()
    ('passed', ['index'])
    """

    topic: Topic
    outcome: str
    finding: str
    value: float = np.nan
    quantities: Mapping[str, Quantity] = field(default_factory=dict)
    _table: pd.DataFrame = field(default_factory=pd.DataFrame)
    _points: pd.DataFrame = field(default_factory=pd.DataFrame)
    cutoff: float = np.nan

    @property
    def passed(self) -> bool:
        """True only if the check ran, and passed."""
        return self.outcome == PASSED

    @property
    def table(self) -> Worded:
        """The statistics: a row for each source of data, or for each quantity."""
        table = self._table.copy()
        if "meaning" in table:  # in the present language
            table["meaning"] = [str(self.quantities[name].label) for name in table.index]
        rows = table.index if table.index.name == "source" else ()
        sources = {source: Text(source_words, source) for source in rows}
        return Worded.of(table, sources | KEYS)

    @property
    def points(self) -> pd.DataFrame:
        """What the statistics were made from: every residual, peel, start or refit."""
        return self._points.copy()

    @property
    def advice(self) -> str:
        """What to try, if the check failed."""
        return self.topic.advice if self.outcome == FAILED else ""

    def _block(self) -> Block:
        body: list[pd.DataFrame | str] = [f"{self.topic.question} {self.finding}"]
        body += [self.table.shown()] if self._table.size else []
        body += [tr("Why it matters: {why}", why=self.topic.why)]
        body += [tr("What to try: {advice}", advice=self.advice)] if self.advice else []
        return f"{self.topic.title}: {WORDS[self.outcome]}", body, ()


def central(fit: Any) -> Result:
    """Return the fit to check: for a bootstrap or a risk run, the fit that it started from."""
    return instance("fit", fit, Result, tr("a model, such as fs.surplus.fit"))._central


def outcome(failed: Any, incomplete: Any = False) -> str:
    """A failure stands even if part of the check could not run. A pass does not."""
    return FAILED if failed else NOT_RUN if incomplete else PASSED


def all_of(items: Sequence[Any]) -> str:
    """Join words as in a sentence, however many there are."""
    return listed(items, most=len(items))


def all_sources(sources: Sequence[str]) -> str:
    return all_of([named_source(source) for source in sources])


def beside(value: float, *limits: float) -> str:
    """Return `value` to two decimals, or to more if it would then look equal to a limit.

    >>> beside(0.75, 1), beside(0.998, 1)
    ('0.75', '0.998')
    """
    decimals = next((n for n in range(2, 6) if round(value, n) not in limits), 6)
    return f"{round(value, decimals) + 0.0:.{decimals}f}"


def in_sentence(quantity: Quantity) -> str:
    """Return a label as it reads in the middle of a sentence."""
    return Text(_lowered, quantity.label)


def _lowered(label: str) -> str:
    label = str(label)
    return label if label.split()[0].isupper() else label[0].lower() + label[1:]
