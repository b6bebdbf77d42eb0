"""Which model a learner's data can support, with which priors, and what to beware of."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ...abundance import FEWEST_POINTS, doubts, source_name, usable
from ...doubts import split
from ...errors import InputError, choice, instance
from ...language import joined, tr
from ...surplus.state_space import default_priors
from ...tables import Ages, Annual, LengthData, Logbook, Monthly
from ...tables.checks import listed
from ...tables.wording import month_name
from .. import answers, messages

SHORT, VERY_SHORT = 20, 10  #: years with an index
LEAST_CONTRAST, LEAST_RECOVERY = 1.5, 1.2
MODELS = {
    "state-space": tr(
        "It allows good and bad years, and uses what you know as priors (lesson 13)."
    ),
    "surplus": tr("It has no priors and no process error. Use it as a comparison (lesson 12)."),
    "age-structured": tr("It also uses growth, maturity and selectivity (lessons 07 and 08)."),
    "depletion": tr("It follows one cohort through each season, step by step (lesson 05)."),
}
#: For the tables that come before a model of lesson 17: the part of the library, and its lesson.
RECORDS = {
    Logbook: (
        "cpue",
        tr("Lesson 19 turns a logbook into a yearly index, to go beside your catch."),
    ),
    LengthData: (
        "lengths",
        tr(
            "Lesson 20 gets growth and mortality from lengths with ages, and the spawning "
            "potential ratio from lengths alone."
        ),
    ),
}
RAW_CPUE = tr(
    "The index is plain catch ÷ effort, which also follows changes of vessels and grounds. With "
    "logbooks, standardise it first (lesson 19)."
)
CATCH_ALONE = tr(
    "With no index of abundance, the answer would be the prior: a model would only give back what "
    "you assumed. Add an index, CPUE or effort. Or make an index from logbooks (lesson 19), or use "
    "lengths (lesson 20)."
)
AT_AGE = tr("With catch at age too, it can estimate selectivity (lesson 21).")
ROWS = {
    "week": tr(
        "The rows are weeks, so leave `months` as None. To fit only some, add `weeks=(first, "
        "last)` to the call of `fs.depletion.fit`."
    ),
    "day": tr(
        "The rows are days, so leave `months` as None. To fit only some, add `days=(first, last)` "
        "to the call of `fs.depletion.fit`."
    ),
}
MORTALITY = {
    "month": tr("You must give `natural_mortality`, per month. The data cannot estimate it."),
    "week": tr("You must give `natural_mortality`, per week. The data cannot estimate it."),
    "day": tr("You must give `natural_mortality`, per day. The data cannot estimate it."),
}
# Two questions in plain words, and the priors that their answers stand for. The ranges are those
# of Froese et al. (2017), each taken as the middle 95% of a lognormal. There is no question on the
# shape of the production curve: few people could answer it.
UNKNOWN = "don't know"
#: r, by FishBase's classes of resilience: very low, low, medium and high.
GROWTH = {"very slow": (0.015, 0.1), "slow": (0.05, 0.5), "medium": (0.2, 0.8), "fast": (0.6, 1.5)}
#: The first year's stock as a share of K. "yes" spans the other two, and "no" fixes it at 1.
FISHED_BEFORE = {"no": None, "lightly": (0.5, 0.9), "heavily": (0.2, 0.6), "yes": (0.2, 0.9)}
ANY_START = (0.2, 1.0)  #: from heavily fished to unfished


@dataclass(frozen=True, repr=False)
class Advice:
    """Where to start with one stock.

    Attributes
    ----------
    model, reason
        The model to start with, and why.
    possible, others
        The names of all models that the data can support, and a sentence on each other model.
    priors, beliefs
        The priors for `fs.surplus.sample`, and what they say in words.
    initial_depletion
        For models that take one number: the middle of the first year's prior. It is 1 if you do
        not know, so that those models raise their doubt about the start.
    cautions
        What the data may not support.
    """

    model: str
    reason: str
    others: tuple[str, ...]
    cautions: tuple[str, ...]
    possible: tuple[str, ...] = ()
    beliefs: tuple[str, ...] = ()
    initial_depletion: float = 1.0
    _priors: Mapping[str, Any] = field(default_factory=dict)

    @property
    def priors(self) -> dict[str, Any]:
        return dict(self._priors)

    @property
    def _start(self) -> str:
        return (
            tr('Start with "{model}".', model=self.model)
            if self.possible
            else tr("Start with another lesson.")
        )

    def __repr__(self) -> str:
        start = f"{self._start} {self.reason}"
        cautions = (tr("Take care: {caution}", caution=caution) for caution in self.cautions)
        return "\n".join(map(str, [start, *self.beliefs, *cautions, *self.others]))

    def _repr_html_(self) -> str:
        start, reason = self._start, escape(str(self.reason))
        parts = [f"<p><b>{start}</b> {reason}</p>"]
        for heading, items in (
            (tr("What the model will assume"), self.beliefs),
            (tr("Take care"), self.cautions),
            (tr("Other models"), self.others),
        ):
            listed = "".join(f"<li>{messages.html(item)}</li>" for item in items)
            parts += [f"<p><b>{heading}</b></p><ul>{listed}</ul>"] if items else []
        return messages.box("".join(parts), messages.GREY)


def advise(
    stock: Annual | Monthly | Logbook | LengthData,
    ages: Ages | None = None,
    *,
    fished_before: str | None = UNKNOWN,
    growth: str | None = UNKNOWN,
) -> Advice:
    """Suggest a model, turn what you know into priors, and name the weak points of the data.

    Parameters
    ----------
    stock, ages
        From `fs.read_annual` or `fs.read_monthly`, and from `fs.read_ages` if you have ages. A
        logbook or a table of lengths gets only the name of its lesson. Catch alone is refused.
    fished_before
        Was the stock fished before the table's first year? "no", "lightly", "heavily", "yes" (but
        you cannot say how hard), or "don't know".
    growth
        How fast does the species grow and breed? "very slow", "slow", "medium", "fast", or "don't
        know". The first four are FishBase's very low, low, medium and high resilience.

    Returns
    -------
    Advice
        `model` is "state-space" for yearly data, and "depletion" for months, weeks or days.
        `priors` is for `fs.surplus.sample`, `beliefs` says it in words, and `initial_depletion` is
        for a model with no priors.
        `possible` names the models that can be fitted, and `cautions` the weak points.

    References
    ----------
    Froese, Demirel, Coro, Kleisner and Winker (2017). Estimating fisheries reference points from
    catch and resilience. Fish and Fisheries 18: 506–526.

    Examples
    --------
    >>> import fishschool as fs
    >>> advice = advise(fs.datasets.atlantic_albacore(), fished_before="lightly", growth="medium")
    >>> advice.model, advice.priors["r"].ppf([0.025, 0.975]).round(2).tolist()
    ('state-space', [0.2, 0.8])
    """
    if ages is not None:
        instance("ages", ages, Ages, "fs.read_ages")
    before = _checked("fished_before", fished_before, FISHED_BEFORE)
    growth = _checked("growth", growth, GROWTH)
    if isinstance(stock, Monthly):
        other = tr("The other models need a table of catch and an index by year.")
        cautions = (*(_monthly if stock.step == "month" else _daily)(stock), *_inputs(stock, ages))
        return Advice("depletion", MODELS["depletion"], (other,), cautions, ("depletion",))
    if isinstance(stock, Logbook | LengthData):
        return Advice(*RECORDS[type(stock)], others=(), cautions=())
    if not isinstance(stock, Annual):
        raise InputError(tr("stock must come from fs.read_annual or fs.read_monthly."))
    if stock.index.columns.empty:
        raise InputError(
            tr(
                "{source} has catch alone. {catch_alone}",
                source=stock.source,
                catch_alone=CATCH_ALONE,
            )
        )
    years = int(usable(stock, fewest=1).index.notna().any(axis=1).sum())
    early = split(doubts.fished_before(stock.total_catch))[0]
    beliefs = {
        "initial_depletion": about_start(before, int(stock.years[0]), bool(early)),
        "r": about_growth(growth),
    }
    start = beliefs["initial_depletion"].prior
    model, *rest = MODELS
    lacks = _lacks(stock, ages, years)
    return Advice(
        model,
        MODELS[model],
        others=tuple(_other(name, lacks.get(name)) for name in rest),
        cautions=(*(early if before == "no" else ()), *_yearly(stock, years)),
        possible=tuple(name for name in MODELS if name not in lacks),
        beliefs=tuple(belief.words for belief in beliefs.values()),
        initial_depletion=1.0 if before in ("no", UNKNOWN) else round(float(start.median()), 2),
        _priors={name: one.prior for name, one in beliefs.items() if one.prior is not None},
    )


def _lacks(stock: Annual, ages: Ages | None, years: int) -> dict[str, str]:
    """Return why the data cannot support a model, for each such model."""
    lacks = {"depletion": tr("It needs catch and CPUE by month, week or day (lesson 05).")}
    if ages is None or ages.selectivity.columns.empty:
        lacks["age-structured"] = tr(
            "It needs a table of ages with a column for selectivity. Lesson 20 builds a table of "
            "ages from samples of fish, and lesson 21 gets selectivity from catch at age."
        )
    if years < VERY_SHORT or stock.index.count().min() < FEWEST_POINTS:
        few = tr("An index has too few years for a fit without priors.")
        lacks = {"surplus": few, "age-structured": few} | lacks
    return lacks


def _other(name: str, lack: str | None) -> str:
    use = joined([MODELS[name], AT_AGE]) if name == "age-structured" else MODELS[name]
    return (
        tr('"{name}": not with these data. {lack}', name=name, lack=lack)
        if lack
        else tr('"{name}": also possible. {use}', name=name, use=use)
    )


def _yearly(stock: Annual, years: int) -> Iterator[str]:
    logs = pd.DataFrame(np.log(stock.index))
    if years < SHORT:
        yield tr(
            "Only {years} years have an index. Expect wide intervals, and weak checks.", years=years
        )
    if (last := logs.last_valid_index()) < stock.years[-1] - 2:
        yield tr(
            "No index goes beyond {last}. The stock's state after that is a projection.", last=last
        )
    if stock._from_effort:
        yield RAW_CPUE
    for name in logs:
        yield from _contrast(name, logs[name])
    yield from doubts.conflicting_indices(logs.rename(columns=source_name))


def _contrast(name: str, logs: pd.Series) -> Iterator[str]:
    """Five-point means keep noise from passing for a fall or a recovery."""
    smooth = np.exp(logs.dropna().rolling(5).mean().dropna())
    if len(smooth) < 4:
        return
    if smooth.max() / smooth.min() < LEAST_CONTRAST:
        yield tr(
            "The series {name!r} changes little, so it says little of the size of the stock.",
            name=name,
        )
    elif (smooth / smooth.cummin()).max() < LEAST_RECOVERY:
        yield (
            tr(
                "The series {name!r} falls and never recovers: a one-way trip (lesson 12). The "
                "data then say little about r, so your answer on growth matters. Try more than "
                "one.",
                name=name,
            )
        )


def _monthly(stock: Monthly) -> Iterator[str]:
    logs = pd.DataFrame(np.log(stock.grid("cpue")))
    pattern = logs.sub(logs.mean(axis=1), axis=0).mean().dropna()
    falling = pattern.loc[pattern.idxmax() :] if len(pattern) else pattern
    months = [(stock.season_start + step - 1) % 12 + 1 for step in range(12)]
    names = [month_name(month) for month in months]
    start = names[0]
    yield (
        tr(
            "Each season is taken to start in {start}. It must start before the young fish arrive: "
            "change it in the upload box.",
            start=start,
        )
    )
    weight = stock.table.groupby("step")["weight"].mean().dropna()
    if (change := weight / np.roll(weight, 1)).min() < 0.7 and change.idxmin() != weight.index[0]:
        month = names[int(change.idxmin()) - 1]
        yield (
            tr(
                "Mean weight drops sharply in {month}, as if a new cohort "
                "had arrived. The season should probably start then.",
                month=month,
            )
        )
    if len(falling) and falling.idxmin() - falling.index[0] >= 2:
        first, last = names[falling.index[0]], names[falling.idxmin()]
        window = months[falling.index[0]], months[falling.idxmin()]
        yield (
            tr(
                "On average CPUE falls from {first} to {last}, which is `months = {window}`. Keep "
                "only the months in which the fleet seeks this species, and no more fish arrive.",
                first=first,
                last=last,
                window=window,
            )
        )
    else:
        yield tr("CPUE does not fall for three months of the season, so there may be no depletion.")


def _daily(stock: Monthly) -> Iterator[str]:
    yield joined(
        [ROWS[stock.step], tr("If CPUE jumps because more fish arrive, add `pulses` (lesson 05).")]
    )
    changes = stock.table.dropna(subset="cpue").groupby("season")["cpue"].agg(_late_to_early)
    if rising := listed(changes.index[changes >= 1]):
        yield tr(
            "CPUE does not fall in season {rising}, so there may be no depletion.", rising=rising
        )


def _late_to_early(cpue: pd.Series) -> float:
    third = max(len(cpue) // 3, 1)
    return float(cpue.tail(third).mean() / cpue.head(len(cpue) - third or 1).mean())


def _inputs(stock: Monthly, ages: Any) -> Iterator[str]:
    yield MORTALITY[stock.step]
    if ages is not None:
        yield tr("A depletion model does not use your table of ages.")


@dataclass(frozen=True)
class Belief:
    """A prior, or None to leave the model's default; and what that means, in words."""

    prior: Any
    words: str


def _checked(name: str, answer: Any, options: dict[str, Any]) -> str:
    """Return an answer. Capitals, the kind of apostrophe and the language do not matter."""
    if isinstance(answer, str):
        answer = answers.in_english(answer.strip().lower().replace("’", "'"))
    return choice(name, UNKNOWN if answer is None else answer, [*options, UNKNOWN])


def about_growth(answer: str) -> Belief:
    if answer == UNKNOWN:
        low, high = default_priors(1.0)["r"].quantile([0.025, 0.975])
        return Belief(
            None,
            tr(
                "You do not know how fast the species grows. So r is probably {low:.2g} to "
                '{high:.2g} a year, which covers most fish. If you can, set `growth` to "very '
                'slow", "slow", "medium" or "fast": FishBase lists this as resilience.',
                low=low,
                high=high,
            ),
        )
    low, high = GROWTH[answer]
    least, most = 100 * low, 100 * high
    return Belief(
        _between(low, high),
        tr(
            "The growth rate r is probably {low:g} to {high:g} a year. That is, a small stock "
            "that is left alone grows by {least:g}% to {most:g}% in a year.",
            low=low,
            high=high,
            least=least,
            most=most,
        ),
    )


def about_start(answer: str, year: int, starts_high: bool) -> Belief:
    """`starts_high` says whether the first catches are already large."""
    if answer == "no":
        return Belief(None, tr("The stock was unfished in {year}.", year=year))
    if answer == UNKNOWN and not starts_high:
        return Belief(
            None,
            tr(
                "You do not know whether the stock was fished before {year}. The first catches "
                "are small, so it is taken as unfished then. If it had been fished, set "
                '`fished_before` to "lightly", "heavily" or "yes".',
                year=year,
            ),
        )
    low, high = FISHED_BEFORE.get(answer) or ANY_START
    if answer == UNKNOWN:
        words = tr(
            "You do not know whether the stock was fished before {year}. The first catches are "
            "already large, so it may have been at {low:.0%} to {high:.0%} of its unfished size. "
            'If you can, set `fished_before` to "no", "lightly" or "heavily".',
            year=year,
            low=low,
            high=high,
        )
    else:
        words = tr(
            "In {year} the stock was probably at {low:.0%} to {high:.0%} of its unfished size.",
            year=year,
            low=low,
            high=high,
        )
    return Belief(_between(low, high), words)


def _between(low: float, high: float) -> Any:
    spread = np.log(high / low) / (2 * stats.norm.ppf(0.975))
    return stats.lognorm(s=round(float(spread), 3), scale=round(float(np.sqrt(low * high)), 4))
