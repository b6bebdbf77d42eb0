"""The arguments of `fit`: their defaults by the table's step, and their checks."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, choice, number, whole
from ..language import tr, tr_as
from ..tables import Monthly

MODELS = ("catch-rate", "depletion", "selectivity", "f-deviates", "known-catch")
TIMINGS = ("start", "mean")
IN_A_YEAR = {"month": 12.0, "week": 365 / 7, "day": 365.0}
HIGHEST_M = 36.0  #: per year
#: Each kind of step, as a word to put in a sentence: one of them, and several.
STEP = {"month": tr_as("step", "month"), "week": tr_as("step", "week"), "day": tr_as("step", "day")}
STEPS = {
    "month": tr_as("step", "months"),
    "week": tr_as("step", "weeks"),
    "day": tr_as("step", "days"),
}


@dataclass(frozen=True)
class MonthlySettings:
    """The arguments of `depletion.fit`, checked."""

    model: str
    natural_mortality: float
    months: tuple[int, int] | None
    weeks: tuple[int, int] | None
    days: tuple[int, int] | None
    timing: str
    recruitment: str
    pulses: list[int] | dict[int, list[int]] | None
    selectivity: str
    selective_cpue: bool
    sigma_f: float
    sigma_cpue: float
    sigma_catch: float | None
    restarts: int
    seed: Any

    def __post_init__(self) -> None:
        selective = self.selectivity != "logistic" or self.selective_cpue
        if selective and self.model not in ("selectivity", "f-deviates"):
            raise InputError(
                tr(
                    'The {model} model has no selectivity. Use model="selectivity" or '
                    '"f-deviates".',
                    model=self.model,
                )
            )
        if self.model == "catch-rate" and (self.pulses or self.recruitment == "gradual"):
            raise InputError(
                tr(
                    "The catch-rate model is one straight line, so it has no late recruits. Use "
                    'model="known-catch", or fit only a window in which no fish arrive.'
                )
            )
        if self.selective_cpue and self.recruitment == "gradual":
            raise InputError(
                tr(
                    'selective_cpue=True and recruitment="gradual" both explain a rise in CPUE, '
                    "and the data cannot tell them apart. Keep one."
                )
            )


def numbered(step: str, number: int | str) -> str:
    """Return the words for one step, such as "week 37". Some languages add an article."""
    return {
        "month": tr_as("after a preposition", "month {number}", number=number),
        "week": tr_as("after a preposition", "week {number}", number=number),
        "day": tr_as("after a preposition", "day {number}", number=number),
    }[step]


def usual_model(data: Monthly) -> str:
    return "f-deviates" if data.step == "month" else "known-catch"


def usual_timing(data: Monthly) -> str:
    return "start" if data.step == "month" else "mean"


def checked_mortality(value: Any, step: str) -> float:
    """Return M, unless it is so high that it must be the rate for a longer time than the step."""
    m = number(
        "natural_mortality", value, at_least=0, advice=tr("It is per {step}.", step=STEP[step])
    )
    if (yearly := m * IN_A_YEAR[step]) > HIGHEST_M:
        advice = converted(m, step)
        raise InputError(
            tr(
                "natural_mortality is per {step} for this table, so {m:g} would be {yearly:,.0f} a "
                "year. No fished stock dies so fast. {advice}",
                step=STEP[step],
                m=m,
                yearly=yearly,
                advice=advice,
            )
        )
    return m


def converted(m: float, step: str) -> str:
    """Say what to type, if M was meant for a month or for a year."""
    of_year, of_month = m / IN_A_YEAR[step], 12 * m / IN_A_YEAR[step]
    if step == "month":
        return tr(
            "If {m:g} is per year, use natural_mortality={of_year:.3g}.", m=m, of_year=of_year
        )
    return tr(
        "If {m:g} is per month, use natural_mortality={of_month:.3g}. If it is per year, use "
        "natural_mortality={of_year:.3g}.",
        m=m,
        of_month=of_month,
        of_year=of_year,
    )


def checked_pulses(pulses: Any, data: Monthly) -> list[int] | dict[int, list[int]] | None:
    """Return when the pulses come: one list for all seasons, or a list by season."""
    if isinstance(pulses, Mapping):
        seasons = data.seasons.tolist()
        found = {
            int(choice(tr("A season in pulses"), k, seasons)): _steps(v) for k, v in pulses.items()
        }
        return {season: steps for season, steps in found.items() if steps} or None
    return None if pulses is None else _steps(pulses) or None


def _steps(given: Any) -> list[int]:
    several = isinstance(given, Collection) and not isinstance(given, str)
    steps = [whole(tr("A time in pulses"), x) for x in (given if several else [given])]
    if len(set(steps)) < len(steps):
        raise InputError(tr("pulses names a time twice in {steps}. Give each once.", steps=steps))
    return steps
