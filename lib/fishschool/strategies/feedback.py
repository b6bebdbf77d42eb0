"""The closed loop: the stock gives data, a procedure sets a limit, and the fleets fish.

`Management` stands where a projection has its `Plan`. It alone touches both sides: the true stock,
and the `Record` from which the procedure decides.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..dynamics import Dynamics, Stock, Survey, Taken
from ..errors import InputError
from ..fitting import Array
from ..language import tr
from ..projection.harvest import SHORT
from ..recruitment.equations import autocorrelated
from .procedures import Procedure, Record

DEFAULT_SIGMA = 0.2  #: of the index that is made for a stock with none of its own
SMALLEST = 1e-300  #: an index must be positive, even when the stock is gone


@dataclass(frozen=True)
class Conditions:
    """The arguments of `evaluate` that shape the loop, checked."""

    years: int
    interval: int
    lag: int
    sigma_index: float | None
    sigma_catch: float
    creep: float
    productivity: float
    unreported: float

    @property
    def sentences(self) -> list[str]:
        found = [
            tr(
                "Years between decisions: {interval}. Lag of the data: {lag}.",
                interval=self.interval,
                lag=self.lag,
            )
        ]
        if self.sigma_index is not None:
            found.append(
                tr("The indices have errors of σ = {sigma_index:g}.", sigma_index=self.sigma_index)
            )
        if self.sigma_catch:
            found.append(
                tr(
                    "The catch strays from its limit with σ = {sigma_catch:g}.",
                    sigma_catch=self.sigma_catch,
                )
            )
        if self.creep:
            found.append(tr("Catchability changes by {creep:+.1%} a year.", creep=self.creep))
        if self.productivity != 1:
            found.append(
                tr(
                    "Productivity is {productivity:.0%} of the model's.",
                    productivity=self.productivity,
                )
            )
        if self.unreported:
            found.append(
                tr(
                    "The real catch is {unreported:.0%} above the reported one.",
                    unreported=self.unreported,
                )
            )
        return found


class Management:
    """One procedure, in charge of some runs of one stock. `luck` makes all errors of the loop."""

    def __init__(
        self,
        dynamics: Dynamics,
        rows: Array,
        procedure: Procedure,
        conditions: Conditions,
        luck: np.random.Generator,
    ) -> None:
        self.dynamics, self.procedure, self.conditions = dynamics, procedure, conditions
        self.first = int(dynamics.years[-1]) + 1
        if dynamics.monitoring:
            past, surveys = (
                Record.of(dynamics.monitoring.data, len(rows)),
                dynamics.monitoring.surveys,
            )
        else:
            past, surveys = _default_index(dynamics, rows, conditions.sigma_index, luck)
        self.record = _extended(past, conditions.years)
        self.in_force = past.total_catch[:, -1]  #: stands for the limit before the first one
        normal = luck.standard_normal((conditions.years, 1 + len(surveys), len(rows))).T
        sigma = conditions.sigma_catch
        self.overshoot = np.exp(sigma * normal[:, 0] - sigma**2 / 2) * (1 + conditions.unreported)
        self.q = {
            name: _catchability(survey, rows, conditions, normal[:, 1 + place])
            for place, (name, survey) in enumerate(surveys.items())
        }
        self.limits = np.empty((conditions.years, len(rows)))
        self.failures: list[tuple[int, int, str]] = []  #: the run, the year and the reason

    def fish(self, stock: Stock, year: int, rows: Array, biomass: Array) -> tuple[Taken, Array]:
        """Go through one year. Also return which runs could not give what was asked."""
        due = year % self.conditions.interval == 0
        self.limits[year] = self._decide(year) if due else self.limits[year - 1]
        # Any vast limit takes all that can be taken. A still larger one would only overflow.
        wanted = np.minimum(self.limits[year], 1e100) * self.overshoot[:, year]
        taken = stock.take_total(wanted if self.dynamics.catch_by_run else wanted.item())

        column = year - self.conditions.years
        reported = taken.catch / (1 + self.conditions.unreported)
        if len(self.record.catch) == 1:
            reported = reported.sum(axis=1, keepdims=True)
        for fleet, catch in enumerate(self.record.catch.values()):
            catch[:, column] = reported[:, fleet]
        for name, q in self.q.items():
            index = q[:, year] * stock.seen(name, biomass)
            self.record.index[name][:, column] = np.maximum(index, SMALLEST)
        return taken, taken.catch.sum(axis=1) < wanted * (1 - SHORT)

    def _decide(self, year: int) -> Array:
        known = self.record.up_to(self.first + year - self.conditions.lag)
        last = self.limits[year - 1].copy() if year else self.in_force
        limit, failures = self.procedure._decide(known, last)
        self.failures += [(run, self.first + year, reason) for run, reason in failures.items()]
        return limit


def _catchability(survey: Survey, rows: Array, conditions: Conditions, normal: Array) -> Array:
    """Return index ÷ what it sees (runs, years): q, with its trend, any creep, and the errors."""
    q, sigma, rho, last = (values[rows] for values in survey[:4])
    if conditions.sigma_index is not None:
        sigma = np.full(len(rows), conditions.sigma_index)
    errors = sigma[:, None] * autocorrelated(np.sqrt(1 - rho**2)[:, None] * normal, rho, last)
    drift = (survey.trend + np.log1p(conditions.creep)) * np.arange(1, conditions.years + 1)
    return q[:, None] * np.exp(drift + errors)


def _extended(past: Record, years: int) -> Record:
    """Add blank future years. They take the median of any cv."""

    def longer(values: Array, fill: float = np.nan) -> Array:
        return np.concatenate([values, np.full((*values.shape[:-1], years), fill)], axis=-1)

    return Record(
        past.years[0] + np.arange(len(past.years) + years),
        {name: longer(catch) for name, catch in past.catch.items()},
        {name: longer(index) for name, index in past.index.items()},
        {k: longer(cv, np.nanmedian(cv)) for k, cv in past.cv.items() if np.isfinite(cv).any()},
        past.catch_unit,
    )


def _default_index(
    dynamics: Dynamics, rows: Array, sigma: float | None, luck: np.random.Generator
) -> tuple[Record, dict[str, Survey]]:
    """Make an index, past and future: biomass over its past mean, with independent errors."""
    catch, biomass = dynamics.past["catch"], dynamics.past["biomass"]
    if not np.isfinite(catch).all():
        raise InputError(
            tr(
                "A procedure reads the past catch, which this assessment lacks ({title}). "
                "Give its table past a column catch.",
                title=dynamics.title,
            )
        )
    sigma, q = DEFAULT_SIGMA if sigma is None else sigma, 1 / biomass.mean(axis=1)
    errors = np.exp(sigma * luck.standard_normal(biomass[rows].shape))
    index = np.maximum(q[rows, None] * biomass[rows] * errors, SMALLEST)
    past = Record(dynamics.years, {"catch": catch[rows]}, {"index": index}, {}, "")
    return past, {"index": Survey(q, sigma + 0 * q, 0 * q, 0 * q)}


def monitoring_notes(members: list[Dynamics], conditions: Conditions) -> list[str]:
    """Return what the user should know about the data that the procedures are given."""
    notes, watched = [], [one.monitoring for one in members if one.monitoring]
    if len(watched) < len(members):
        sigma = DEFAULT_SIGMA if conditions.sigma_index is None else conditions.sigma_index
        notes.append(
            tr(
                "This stock has no index of its own, so one is simulated for every year, past and "
                "future: biomass at the start of the year over its past mean, with independent "
                "lognormal errors of σ = {sigma:g}. Set that with sigma_index. A real index may be "
                "much less informative.",
                sigma=sigma,
            )
        )
    for data, _ in watched:
        for name, index in data.index.items():
            if (end := index.last_valid_index()) < data.years[-1] - 1:
                notes.append(
                    tr(
                        "The index {name!r} ends in {end}, but goes on in every future year.",
                        name=name,
                        end=end,
                    )
                )
    if not all(one.data.index.equals(watched[0].data.index) for one in watched):
        notes.append(
            tr(
                "The members were fitted to different indices, and each run's procedure reads its "
                "own member's table. A real procedure would have one table, whichever member were "
                "true."
            )
        )
    return list(dict.fromkeys(notes))
