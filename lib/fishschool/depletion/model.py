"""The depletion estimators as one model: each adds something to the one before."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from ..abundance import NUMBERS, in_units
from ..errors import choice, instance, number, own_copy
from ..fitting import Array, Fit, Model, Parameter, Part, Quantity, Values, solve
from ..language import marked, tr, tr_as
from ..tables import Monthly
from . import doubts, equations
from .arrivals import Arrivals, rising
from .observations import calendar, observations
from .settings import (
    MODELS,
    STEP,
    STEPS,
    TIMINGS,
    MonthlySettings,
    checked_mortality,
    checked_pulses,
    usual_model,
    usual_timing,
)

LEAST = 1e-6  #: the smallest surplus of a stock over its known catch
TITLES = {
    "month": marked("Monthly depletion estimator, {model} model"),
    "week": marked("Weekly depletion estimator, {model} model"),
    "day": marked("Daily depletion estimator, {model} model"),
}
WHEN, RATE = marked("{step} of the season"), marked("per {step}")
QUANTITIES = {
    "q": Quantity(tr("Catchability"), tr("CPUE ÷ fish alive")),
    "a50": Quantity(tr("Selectivity reaches 50%"), WHEN, 1),
    "a95": Quantity(tr("Selectivity reaches 95%"), WHEN, 1),
    "d50": Quantity(tr("Half of the fish have left"), WHEN, 1),
    "d95": Quantity(tr("95% of the fish have left"), WHEN, 1),
    "r50": Quantity(tr("Half of the first recruits have arrived"), WHEN),
    "r95": Quantity(tr("95% of the first recruits have arrived"), WHEN),
    "recruits": Quantity(tr("Recruits"), NUMBERS),
    "f": Quantity(tr("Fishing mortality at full selectivity"), RATE),
    "depletion": Quantity(tr("Share left, against no fishing"), "", 0, 1),
}
CATCH_RATE_QUANTITIES = {
    "recruits": Quantity(tr("CPUE at the start of the season"), tr("index units")),
    "f": Quantity(tr("Fishing mortality"), RATE, -np.inf),
    "z": Quantity(tr("Total mortality"), RATE, -np.inf),
    "depletion": Quantity(tr("Share left, against no fishing")),
}


def fit(
    data: Monthly,
    model: str | None = None,
    *,
    natural_mortality: float,
    months: tuple[int, int] | None = None,
    weeks: tuple[int, int] | None = None,
    days: tuple[int, int] | None = None,
    timing: str | None = None,
    recruitment: str = "start",
    pulses: Sequence[int] | Mapping[int, Sequence[int]] | None = None,
    selectivity: str = "logistic",
    selective_cpue: bool = False,
    sigma_f: float = 1.0,
    sigma_cpue: float = 0.2,
    sigma_catch: float | None = None,
    restarts: int = 4,
    seed: int | None = 0,
) -> MonthlyFit:
    """Fit a depletion estimator to seasons by month, week or day, after Maunder et al. (2015).

    Parameters
    ----------
    data
        From `read_monthly`. Its step is a month, a week or a day.
    model
        "catch-rate" fits a line to log CPUE. "depletion" adds catch, with one F a season.
        "selectivity" lets F rise as fish arrive. "f-deviates" lets F differ in every step.
        "known-catch" takes the catch out as it is. The default is "f-deviates" for months, and
        "known-catch" for weeks and days.
    natural_mortality
        M, per step: per day for a table by day.
    months, weeks, days
        The window, by whichever is the table's step: the first and last calendar month in which
        CPUE is fitted, or week or day as the table numbers them. By default, the whole season.
    timing
        "mean" compares CPUE with the step's mean stock, as suits catch ÷ effort. "start" takes the
        stock at the step's start, as in the paper. The default is "start" for months only.
    recruitment
        "start" has the recruits there from step 1. "gradual" lets them arrive along a logistic
        curve, which is estimated: the window must then include the rise in CPUE.
    pulses
        The calendar months, or the table's weeks or days, at which more recruits arrive, such as
        [37]; or such lists by season, as in {2003: [37]}. Their sizes are estimated.
    selectivity
        "logistic", or "dome" for fish that leave again.
    selective_cpue
        If True, CPUE is q·s·N. By default it is q·N, as in the paper.
    sigma_f
        Standard deviation of the deviates in log F.
    sigma_cpue, sigma_catch
        Standard deviations of the log errors. For catch: 0.05 under "f-deviates", otherwise 0.2.
    restarts, seed
        How many extra searches start from random points, and the seed that draws those.

    Returns
    -------
    MonthlyFit
        `estimates` has the catchability q; a50 and a95, the steps in which selectivity reaches 50%
        and 95%; for a dome d50 and d95; and for gradual recruitment r50 and r95. `series` has each
        season's recruits (with those of any pulse_1, pulse_2, …), f (at full selectivity, or the
        mean for "known-catch") and depletion (the share left against no fishing). `by_step`, or
        `monthly`, has every step.
        "catch-rate" has no estimates: its recruits are in units of CPUE, and it adds the series z.

    References
    ----------
    Maunder et al. (2015), with the catch equations of Baranov (1918) and Pope (1972). Pulses are
    as in Roa-Ureta (2012).

    Examples
    --------
    >>> import fishschool as fs
    >>> truth = fs.depletion.simulate(seasons=3, f=0.3, sigma_f=0, sigma_cpue=0, sigma_catch=0)
    >>> result = fs.depletion.fit(truth.data, "selectivity", natural_mortality=0.1)
    >>> result.series["f"].round(3).tolist()
    [0.3, 0.3, 0.3]
    """
    data = instance("data", data, Monthly, "fs.read_monthly")
    options = MonthlySettings(
        model=choice("model", usual_model(data) if model is None else model, MODELS),
        natural_mortality=checked_mortality(natural_mortality, data.step),
        months=own_copy(months),
        weeks=own_copy(weeks),
        days=own_copy(days),
        timing=choice("timing", usual_timing(data) if timing is None else timing, TIMINGS),
        recruitment=choice("recruitment", recruitment, ("start", "gradual")),
        pulses=checked_pulses(pulses, data),
        selectivity=choice("selectivity", selectivity, ("logistic", "dome")),
        selective_cpue=bool(choice("selective_cpue", selective_cpue, (False, True))),
        sigma_f=number(
            "sigma_f", sigma_f, above=0, advice=tr('For none, use model="selectivity".')
        ),
        sigma_cpue=number("sigma_cpue", sigma_cpue, above=0),
        sigma_catch=None if sigma_catch is None else number("sigma_catch", sigma_catch, above=0),
        restarts=restarts,
        seed=own_copy(seed),
    )
    return MonthlyFit(solve(MonthlyModel(data, options), restarts, seed))


class MonthlyModel(Model):
    """Each season is a block: it has its own recruits and F, and shares q and the curves."""

    def __init__(self, data: Monthly, options: MonthlySettings) -> None:
        self.data, self.options = data, options
        self.seen = observations(data, options)
        self.arrivals = Arrivals(data, self.seen, options)
        self.title = tr(TITLES[data.step], model=options.model)
        self.blocks, self.length = self.seen.catch.shape
        self.scaled = options.model != "catch-rate"  #: whether catch gives the stock a scale
        self.known = options.model == "known-catch"
        self.selective = options.model in ("selectivity", "f-deviates")
        if self.scaled:  # otherwise the seasons share nothing, and no later one can revise them
            self.size, self.tracked, self.short_lived = "q", ("recruits", "f"), True

    @property
    def settings(self) -> Mapping[str, Any]:
        return asdict(self.options)

    @property
    def times(self) -> pd.Index:
        return pd.Index(self.seen.seasons, name="season")

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        found = CATCH_RATE_QUANTITIES
        if self.scaled:
            found = QUANTITIES | {"a50": replace(QUANTITIES["a50"], high=self.length)}
            found |= self.arrivals.quantities
        if self.known:
            found["f"] = Quantity(tr("Mean fishing mortality"), RATE)
        if self.scaled and self.arrivals.names:
            found["recruits"] = Quantity(tr("Recruits with all pulses"), NUMBERS)
        units = {unit: tr(unit, step=STEP[self.data.step]) for unit in (WHEN, RATE)}
        found = {k: replace(q, unit=units.get(q.unit, q.unit)) for k, q in found.items()}
        return in_units(found, self.data.catch_unit, self.data.weight_unit)

    def by_step(self, values: Values) -> dict[str, Array]:
        """Return selectivity, F, numbers, CPUE and catch in every step."""
        m, selected = self.options.natural_mortality, self._selectivity(values)
        recruits, f, arrivals = self._cohort(values)
        numbers = equations.numbers(recruits, f, m, arrivals)
        stock = equations.mean_stock(numbers, f, m) if self.options.timing == "mean" else numbers
        in_cpue = selected if self.options.selective_cpue else 1.0
        return {
            "selectivity": selected,
            "f": f,
            **({} if arrivals is None else {"arrivals": recruits[..., None] * arrivals}),
            "numbers": numbers,
            "cpue": equations.cpue(stock, values.get("q", 1.0), in_cpue),
            "catch": equations.catch(numbers, f, m, self.seen.weight),
        }

    def parts(self, values: Values) -> dict[str, Part]:
        seen, options, predicted = self.seen, self.options, self.by_step(values)
        cpue = equations.residuals(seen.cpue, predicted["cpue"])
        parts = {"cpue": Part(cpue, options.sigma_cpue, seen.fit_cpue)}
        if seen.fit_catch.any():
            sigma = options.sigma_catch or (0.05 if "deviates" in values else 0.2)
            catch = equations.residuals(seen.catch, predicted["catch"])
            parts["catch"] = Part(catch, sigma, seen.fit_catch)
        if "deviates" in values:
            parts["f deviates"] = Part(values["deviates"], options.sigma_f, kind="penalty")
        return parts | self.arrivals.parts(values)

    def parameters(self) -> list[Parameter]:
        intercept, z = self._trend
        f = z - self.options.natural_mortality
        if not self.scaled:
            spread = 0.1 * (12 / self.length)
            return [
                Parameter("recruits", tr("the starting CPUE"), np.exp(intercept), local=True),
                Parameter("f", tr("fishing mortality"), f, log=False, local=True, spread=spread),
            ]
        shape = self._selectivity_parameters() + self.arrivals.parameters()
        start = {p.name: np.full((self.blocks, p.size) if p.size else (), p.start) for p in shape}
        if self.known:
            label = tr("the ratio of fish left to fish caught")
            own = [Parameter("surplus", label, np.ones(self.blocks), LEAST, 1e3, local=True)]
        else:
            own = self._recruits_and_f(start, np.median(f))
        one = self.by_step(start | {p.name: np.asarray(p.start) for p in own})
        q = np.exp(np.log(self.seen.cpue / one["cpue"])[self.seen.fit_cpue].mean())
        return [Parameter("q", tr("catchability, and so the size of the stock,"), q), *own, *shape]

    def estimates(self, values: Values) -> dict[str, Array]:
        found = {"q": values["q"]} if self.scaled else {}
        return found | _selectivity_steps(values) | self.arrivals.estimates(values)

    def series(self, values: Values) -> dict[str, Array]:
        m, (recruits, f, arrivals) = self.options.natural_mortality, self._cohort(values)
        level = f.sum(axis=-1) / self.seen.within.sum(axis=-1) if self.known else values["f"]
        found = {"recruits": recruits, "f": level}
        if not self.scaled:
            found["z"] = level + m
        found["depletion"] = equations.depletion(f * (self.scaled | self.seen.window), m, arrivals)
        found |= {k: recruits * share for k, share in self.arrivals.pulse_shares(values).items()}
        return {name: value[..., None] for name, value in found.items()}

    def predictions(self, values: Values) -> pd.DataFrame:
        predicted = self.by_step(values)
        tables = [
            calendar(self.data).assign(
                source=source,
                observed=getattr(self.seen, source).ravel(),
                predicted=np.where(self.seen.within, predicted[source], np.nan).ravel(),
            )
            for source in (("cpue", "catch") if self.seen.fit_catch.any() else ("cpue",))
        ]
        table = pd.concat(tables, ignore_index=True)
        if "month" in table:
            table["time"] = table["year"] + (table["month"] - 1) / 12
        elif self.blocks == 1:
            table["time"] = table[self.data.step]
        else:
            table["time"] = table["season"] + (table["step"] - 1) / self.length
        return table[["source", "time", "season", "step", "observed", "predicted"]]

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        return fit(data, **settings)

    def up_to(self, time: int) -> Monthly:
        return self.data.select(seasons=(self.data.seasons[0], time))

    def fittable(self, data: Any, settings: Mapping[str, Any]) -> tuple[Any, Any, list[str]]:
        if isinstance(pulses := settings["pulses"], Mapping):
            settings = {**settings, "pulses": {k: pulses[k] for k in pulses if k in data.seasons}}
        return data, settings, []

    def with_observations(self, observations: Mapping[str, Array]) -> Monthly:
        return self.data.replace(**{k: v.reshape(self.blocks, -1) for k, v in observations.items()})

    @np.errstate(all="ignore")
    def notes(self, values: Values) -> list[str]:
        data, options, parts = self.data, self.options, self.parts(values)
        m, f = options.natural_mortality, self._cohort(values)[1]
        notes = [*self.seen.notes, *doubts.high_mortality(data.step, m)]
        if not (options.selective_cpue or self.arrivals.gradual):
            notes += doubts.no_signal(data, self._trend[1], m)
        if self.scaled:
            notes += doubts.late_recruits(data, parts["cpue"], f, self.arrivals.pulses, self.seen)
        if self.scaled and options.timing == "start" and data.cpue_from_effort:
            alive = equations.mean_stock(1.0, f, m)
            notes.append(doubts.timing(data.step, alive[self.seen.fit_cpue].mean()))
        notes += doubts.misfit(data, parts, self.seen.within)
        if not self.scaled:
            notes.append(
                tr(
                    "Catch rates alone give no stock size: any recruits are in units of CPUE. The "
                    "share left (depletion) counts fishing in the window's {steps} only.",
                    steps=STEPS[data.step],
                )
            )
        return notes

    def failures(self, values: Values) -> list[str]:
        if not self.known or not (short := self.seen.seasons[values["surplus"] < 2 * LEAST]).size:
            return []
        seasons = ", ".join(map(str, short))
        return [
            tr(
                "The fall in CPUE implies fewer fish than were caught in {seasons}. More may have "
                "arrived, perhaps after the window, or catchability may have changed.",
                seasons=seasons,
            )
        ]

    def doubts(self, result: Any) -> Iterator[str]:
        if not result.converged:
            yield from doubts.what_to_try(self.data, self.seen, self.options)

    @cached_property
    def _trend(self) -> tuple[Array, Array]:
        return self.seen.trend(self.arrivals.pulses)

    def _cohort(self, values: Values) -> tuple[Array, Array, Array | None]:
        """Return the recruits, F in every step, and the share that arrives in each, or None."""
        arrivals = self.arrivals.shares(values)
        if self.known:
            caught = np.nan_to_num(self.seen.catch / self.seen.weight)
            coming = np.arange(self.length) == 0 if arrivals is None else arrivals
            m = self.options.natural_mortality
            return *equations.pope(values["surplus"], caught, m, coming), arrivals
        selected, deviates = self._selectivity(values), values.get("deviates", 0.0)
        f = equations.fishing_mortality(values["f"], selected, deviates)
        return values["recruits"], f * ~self.seen.closed, arrivals

    def _selectivity(self, values: Values) -> Array:
        if not self.selective:
            return np.ones(self.length)
        curve: Callable[..., Array] = equations.dome if "stay" in values else equations.logistic
        return curve(**_selectivity_steps(values), steps=self.length)

    def _selectivity_parameters(self) -> list[Parameter]:
        """Searching the gaps between a50, a95, d50 and d95 keeps those in order."""
        step = STEP[self.data.step]
        rows = [
            ("a50", tr("the {step} of 50% selectivity (a50)", step=step), 4.0, 1.0, 12.0),
            ("rise", tr("the gap from a50 to a95"), 2.5, None, 12.0),
            ("stay", tr("the gap from a50 to d50"), 6.0, None, 24.0),
            ("fall", tr("the gap from d50 to d95"), 2.5, None, 12.0),
        ]
        count = self.selective * (4 if self.options.selectivity == "dome" else 2)
        return [rising(*row, length=self.length) for row in rows[:count]]

    def _recruits_and_f(self, start: Values, slope: float) -> list[Parameter]:
        """Start from the F that CPUE's slope suggests, and the recruits that yield the catch."""
        seen, twelfths = self.seen, 12 / self.length
        f = np.full(self.blocks, np.clip(slope, 0.05 * twelfths, twelfths))
        one = self.by_step({**start, "f": f, "recruits": np.ones(self.blocks)})
        recruits = np.sum(seen.catch, axis=1, where=seen.fit_catch)
        recruits /= np.sum(one["catch"], axis=1, where=seen.fit_catch)
        found = [
            Parameter("recruits", tr_as("parameter", "recruitment"), recruits, local=True),
            Parameter("f", tr("fishing mortality"), f, 1e-5 * twelfths, 20 * twelfths, local=True),
        ]
        if self.options.model == "f-deviates":
            each: dict[str, Any] = {"size": self.length, "local": True, "spread": 0}
            found.append(Parameter("deviates", tr("a deviate"), 0.0, log=False, **each))
        return found


def _selectivity_steps(values: Values) -> dict[str, Array]:
    found = {}
    if "a50" in values:
        found = {"a50": values["a50"], "a95": values["a50"] + values["rise"]}
    if "stay" in values:
        found["d50"] = values["a50"] + values["stay"]
        found["d95"] = found["d50"] + values["fall"]
    return found


class MonthlyFit(Fit):
    """A fitted depletion estimator. `series` has a row for each season."""

    @property
    def by_step(self) -> pd.DataFrame:
        """The model in each day, week or month: f, numbers at the step's start, cpue and catch."""
        model = cast(MonthlyModel, self._model)
        found, within = model.by_step(self._solution.values), model.seen.within
        names = found if model.scaled else ["f", "cpue"]
        columns = {k: np.broadcast_to(found[k], within.shape).ravel() for k in names}
        return calendar(model.data).assign(**columns)[within.ravel()].reset_index(drop=True)

    @property
    def monthly(self) -> pd.DataFrame:
        """The same as `by_step`."""
        return self.by_step

    def _body(self) -> list[pd.DataFrame | str]:
        known = {name: self.quantities[name] for name in self.series}
        key = " ".join(
            f"{name} = {q.label} ({q.unit})." if q.unit else f"{name} = {q.label}."
            for name, q in known.items()
        )
        return [*(super()._body() if self.estimates else []), self.series, key]
