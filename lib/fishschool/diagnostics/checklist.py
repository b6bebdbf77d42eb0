"""Every check at once, as a checklist in plain words."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from html import escape
from typing import Any

import pandas as pd

from ..display import html_doubts, spell_symbols
from ..doubts import Doubt, split
from ..errors import choice, generator, whole
from ..fitting import Result
from ..language import ENGLISH, heading, joined, marked, speaking, tr
from ..progress import each
from ..worded import Worded, words_for
from .goodness import profile, restarts, runs, scatter
from .outcome import FAILED, NOT_APPLICABLE, NOT_RUN, PASSED, WORDS, Check, Topic, central
from .refits import FEWEST, hindcast, retrospective, self_test

CONVERGENCE = Topic(
    "convergence",
    tr("Convergence"),
    tr("Did the fit reach a valid answer?"),
    tr("Without that, no estimate means anything."),
    tr("Follow the fit's notes, then review it again."),
)
BLIND_SPOTS = tr(
    "Passing does not prove that a fit is right. No check can see catch that is under-reported by "
    "the same share every year. With one index, the checks often miss CPUE that stays high as the "
    "stock falls, and can miss catchability that creeps up. Other data, such as a survey, help "
    "most. A right model also fails a check now and then, by chance."
)
#: By whether any check failed, and whether any could not run.
COUNTS = {
    (False, False): marked("Of {total} checks that apply, {passed} passed."),
    (True, False): marked("Of {total} checks that apply, {passed} passed, {failed} failed."),
    (False, True): marked(
        "Of {total} checks that apply, {passed} passed, {not_run} could not run."
    ),
    (True, True): (
        marked(
            "Of {total} checks that apply, {passed} passed, {failed} failed, {not_run} could not "
            "run."
        )
    ),
}
#: A mark as well as a colour, for readers who cannot tell the colours apart.
MARKS = {
    PASSED: ("✓", "#007A59"),
    FAILED: ("✗", "#C24A00"),
    NOT_RUN: ("?", "#9A6B00"),
    NOT_APPLICABLE: ("–", "#777777"),
}


def review(
    fit: Result,
    *,
    peels: int = 5,
    short_lived: bool | None = None,
    seed: int | None = 1,
    executor: Executor | None = None,
) -> Review:
    """Run every check, and say for each: passed or not, why it matters, and what to try.

    Parameters
    ----------
    fit
        Any fit or posterior. A bootstrap or a risk run is checked through the fit behind it.
    peels, short_lived
        As for `retrospective`.
    seed
        For the restarts and the simulations.
    executor
        Shares out the refits, and does not change the result.

    Returns
    -------
    Review
        A `Check` by each name, with the fit's `doubts`, the names of the checks that `failed`,
        whether all `passed`, the `verdict` in words, and a `table`.

    Examples
    --------
    >>> import fishschool as fs
    >>> checks = review(fs.surplus.fit(fs.datasets.atlantic_albacore()))
    >>> checks["runs"].passed, checks["scatter"].outcome
    (True, 'does not apply')

    References
    ----------
    Carvalho et al. (2021). A cookbook for using model diagnostics in integrated stock assessments.
        Fisheries Research 240, 105959.
    """
    one = central(fit)
    generator(seed), whole("peels", peels, at_least=FEWEST)  # refuse these before any slow work
    choice("short_lived", short_lived, (None, False, True))
    jobs: list[Callable[[], Check]] = [
        lambda: _convergence(fit),
        lambda: runs(one),
        lambda: scatter(one),
        lambda: retrospective(one, peels, short_lived=short_lived, executor=executor),
        lambda: hindcast(one, executor=executor),
        lambda: restarts(one, seed=seed),
        lambda: profile(one),
        lambda: self_test(one, seed=seed, executor=executor),
    ]
    if (own := getattr(one, "_own_checks", None)) is not None:  # its data are no time series
        jobs[1:] = [partial(_own_check, found) for found in own]
    checks = tuple(each(lambda job: job(), jobs, tr("Review")))
    settings = {"peels": peels, "short_lived": short_lived, "seed": seed}
    doubts, blind_spots = split(fit.notes)[0], getattr(one, "_blind_spots", BLIND_SPOTS)
    return Review(one.title, seed, checks, subject(one), doubts, settings, blind_spots)


def subject(fit: Result) -> str:
    with speaking(ENGLISH):  # a review may be reported in another language
        return f"{fit._central.title}: {fit._central.objective} {fit._central.estimates}"


def _own_check(found: Any) -> Check:
    topic = Topic(found.name, found.title, found.question, found.why, found.advice)
    return topic.found(FAILED if found.failed else PASSED, found.finding, value=found.value)


def _convergence(fit: Result) -> Check:
    if not fit.converged:
        return CONVERGENCE.found(FAILED, fit.notes[0])
    noted = tr("It converged. Read its notes too: they hold warnings that no check repeats.")
    return CONVERGENCE.found(PASSED, noted if split(fit.notes)[1] else tr("It converged."))


@dataclass(frozen=True, repr=False, eq=False)
class Review(Mapping[str, Check]):
    """The checks of one fit, by name: `review["retrospective"]`.

    Attributes
    ----------
    title, seed
        The model that was checked, and the seed of the restarts and the simulations.
    """

    title: str
    seed: Any
    _checks: tuple[Check, ...]
    _subject: str  #: tells the fit that was checked from any other
    _doubts: tuple[Doubt, ...] = ()
    _settings: Mapping[str, Any] = field(default_factory=dict)  #: the arguments of `review`
    _blind_spots: str = BLIND_SPOTS

    def __getitem__(self, name: str) -> Check:
        for check in self._checks:
            if check.topic.name == name:
                return check
        known = ", ".join(self)
        raise KeyError(
            tr("There is no check {name!r}. There are: {known}.", name=name, known=known)
        )

    def __iter__(self) -> Iterator[str]:
        return (check.topic.name for check in self._checks)

    def __len__(self) -> int:
        return len(self._checks)

    @property
    def doubts(self) -> dict[str, str]:
        """The doubts of the fit that was checked, by code."""
        return {doubt.code: str(doubt) for doubt in self._doubts}

    @property
    def passed(self) -> bool:
        """True only if every check that applies ran, and passed. Read `doubts` too."""
        return all(check.outcome in (PASSED, NOT_APPLICABLE) for check in self._checks)

    @property
    def failed(self) -> list[str]:
        """The names of the checks that failed."""
        return [name for name, check in self.items() if check.outcome == FAILED]

    @property
    def verdict(self) -> str:
        """The fit's doubts, if it has any, and the count of each outcome, in sentences."""
        codes = ", ".join(self.doubts)
        doubted = tr("The fit has doubts, which no passed check removes: {codes}.", codes=codes)
        return joined([doubted, self._counts]) if codes else self._counts

    @property
    def _counts(self) -> str:
        outcomes = [check.outcome for check in self._checks if check.outcome != NOT_APPLICABLE]
        passed, failed, not_run = map(outcomes.count, (PASSED, FAILED, NOT_RUN))
        if outcomes == [PASSED]:
            return tr("Only one check applies, and it passed.")
        words = COUNTS[bool(failed), bool(not_run)]
        return tr(words, total=len(outcomes), passed=passed, failed=failed, not_run=not_run)

    @property
    def table(self) -> Worded:
        """A row for each check."""
        rows = {
            name: (
                str(c.topic.question),
                c.outcome,
                c.value,
                *map(str, (c.finding, c.topic.why, c.advice)),
            )
            for name, c in self.items()
        }
        columns = [heading("question"), heading("outcome"), heading("value"), heading("finding")]
        columns += [heading("why it matters"), heading("what to try")]
        table = pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("check")
        return Worded.of(table, WORDS | words_for([*columns, heading("check")]))

    def __repr__(self) -> str:
        lines = [tr("Review of: {title}", title=self.title), self.verdict]
        lines += [tr("Doubt ({code}): {doubt}", code=x.code, doubt=x) for x in self._doubts]
        for check in self._checks:
            mark, topic, outcome = MARKS[check.outcome][0], check.topic, WORDS[check.outcome]
            lines.append(f"{mark} {topic.title}: {outcome}. {check.finding}")
            if check.advice:
                lines += [
                    "  " + tr("Why it matters: {why}", why=topic.why),
                    "  " + tr("What to try: {advice}", advice=check.advice),
                ]
        return "\n".join(map(str, [*lines, self._blind_spots]))

    def __str__(self) -> str:
        return spell_symbols(repr(self))

    def _repr_html_(self) -> str:
        doubts = html_doubts(self._doubts) if self._doubts else ""
        checks = "".join(_html(check, bool(doubts)) for check in self._checks)
        title = escape(tr("Review of: {title}", title=self.title))
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="max-width: 56em">'
            f"<p><b>{title}.</b> {self.verdict}</p>"
            f"{doubts}{checks}<p>{self._blind_spots}</p></div>"
        )


def _html(check: Check, doubted: bool) -> str:
    (mark, colour), topic, outcome = MARKS[check.outcome], check.topic, WORDS[check.outcome]
    if doubted and check.passed:  # a column of green would outweigh the doubts above it
        colour = MARKS[NOT_APPLICABLE][1]
    why, what = tr("Why it matters"), tr("What to try")
    more = f"<br><i>{why}:</i> {topic.why}"
    if check.advice:
        more += f"<br><i>{what}:</i> {check.advice}"
    elif check.outcome == NOT_APPLICABLE:
        more = ""
    else:
        more = f"<details><summary>{why}</summary>{topic.why}</details>"
    return (
        f'<div style="border-left: 5px solid {colour}; padding: 0.2em 0.8em; margin: 0.5em 0">'
        f'<b>{topic.title}: <span style="color: {colour}">{mark} {outcome}</span>.</b> '
        f"<i>{escape(str(topic.question))}</i><br>{escape(str(check.finding))}{more}</div>"
    )
