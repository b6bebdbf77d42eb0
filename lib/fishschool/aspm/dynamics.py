"""An age-structured stock, carried forward by the same steps that fit it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..doubts import Doubt
from ..dynamics import Caps, Dynamics, Monitoring, Start, Stock, Taken, Variation
from ..errors import InputError
from ..fitting import Array
from ..language import joined, tr
from ..recruitment.curve import Method, checked_steepness, refit
from ..recruitment.equations import beverton_holt
from . import equations
from .equations import Biology, exploitable_biomass, sum_over_ages, take_catch, total_f

MOST_RUNAWAYS = 0.1  #: if a larger share of replicates has no best R₀, the steepness is too low
MOST_EXCESS = 0.1  #: a median curve is doubted if mean recruitment is further above it than this
_LIMIT_TOLERANCE, _MOST_LIMIT_STEPS = 1e-6, 1000


@dataclass(frozen=True, kw_only=True)
class AgeDynamics(Dynamics):
    """Each replicate's R₀ follows from its B₀, which is in `reference`."""

    fish: Biology
    steepness: Any  #: one number, or one for each replicate
    older: Array  #: the fish that begin the first year, but for its recruits (replicates, ages)
    spawners: Array  #: the last years' spawning biomass, whose recruits are yet to come
    pattern: Array  #: F (replicates, fleets, ages), whose sum over fleets has a maximum of 1
    selectivity: Array  #: (fleets, ages), or that for each replicate
    method: Method  #: how R₀ is fitted for another steepness
    paired: Array  #: which years' recruits that fit uses
    curve_notes: tuple[str, ...] = ()  #: those of `notes` that hold for any steepness
    measures: Mapping[str, Any] = field(default_factory=dict)  #: by index, for `vulnerable`
    productivity: float = 1.0  #: multiplies the future's recruits
    catch_by_run = True

    def start(self, rows: Array) -> Stock:
        return AgeStock(self, rows)

    def with_steepness(self, steepness: Any) -> AgeDynamics:
        steepness = checked_steepness(steepness)
        if np.all(self.steepness == steepness):
            return self
        changed = self.refitted(steepness)
        note = tr(
            "The future has a steepness of {steepness:g}, with R₀ refitted to the past recruits. "
            "So B₀ and the MSY levels differ from the assessment's.",
            steepness=steepness,
        )
        return replace(changed, notes=(note, *changed.notes, *self.curve_notes))

    def with_productivity(self, share: float) -> AgeDynamics:
        return replace(self, productivity=share)

    def refitted(self, steepness: float) -> AgeDynamics:
        """Fit each replicate's R₀ to its own past, and renew all that depends on it."""
        parents, recruits = self.method.parents(self.past["biomass"]), self.past["recruits"]
        per_recruit = equations.per_recruit(self.fish)[0] * np.ones(self.replicates)
        pairs = {"parents": parents[:, self.paired], "recruits": recruits[:, self.paired]}
        r0, runaway = refit(pairs, per_recruit, steepness, self.method)
        b0 = r0 * per_recruit
        curve = beverton_holt(parents, r0[:, None], b0[:, None], steepness)
        deviations = np.where(self.paired, np.log(recruits / curve), np.nan)
        return replace(
            self,
            steepness=steepness,
            reference={
                "b0": b0,
                **equations.at_msy(self.fish, self.pattern.sum(axis=1), b0, steepness),
            },
            variation=replace(self.variation, deviations=deviations),
            notes=_runaway_notes(runaway, steepness),
        )


def _runaway_notes(runaway: Array, steepness: float) -> tuple[str, ...]:
    count, replicates = runaway.sum(), len(runaway)
    found = tr(
        "A steepness of {steepness:g} is too low for the past recruits in {count:,} of "
        "{replicates:,} replicates: R₀ has no best value there.",
        steepness=steepness,
        count=count,
        replicates=replicates,
    )
    if runaway.mean() > MOST_RUNAWAYS:
        raise InputError(joined([found, tr("Use a higher steepness.")]))
    kept = tr(
        "They are kept, with recruits in proportion to spawners, and a B₀ that is far too large."
    )
    return (joined([found, kept]),) if runaway.any() else ()


def of_model(model: Any, run: Any, deviations: Any, monitoring: Monitoring) -> AgeDynamics:
    """Return the dynamics at the end of an `AgeModel`'s `run`."""
    fish, history, last = run.fish, run.history, model.last_fished
    past = {"biomass": history.spawners, "catch": history.catch.sum(axis=-1)}
    past |= {"f": history.f_at_age.max(axis=-1), "recruits": history.numbers[..., 0]}
    selectivity, lag = run.selectivity[..., last, :, :], fish.first_age
    catchable = equations.catchable(fish, history.numbers[:, last], history.f_at_age[:, last])
    f = history.catch[:, last] / sum_over_ages(catchable, selectivity) / past["f"][:, last, None]
    before = np.repeat(history.spawners[:, :1], lag, axis=1)
    options, shown, paired = model.options, model.shown, np.arange(len(model.years)) >= lag
    # With no deviations in the fit, all recruits are on the curve, which is then their mean.
    is_mean = options.bias_correction or not model.stochastic
    method = Method(lag, sigma_r=np.sqrt(shown[paired].mean()), correction="inside")
    notes = (*([] if is_mean else _median_doubts(model.variance)), *model.curve_notes())
    return AgeDynamics(
        title=model.title,
        quantities=dict(model.quantities),
        fleets=tuple(model.fleets),
        years=model.years,
        past=past,
        reference={"b0": run.b0, **model.reference_points(run)},
        variation=Variation(
            model.sigma_r, options.rho, deviations, -method.bias, is_mean, shown[-1]
        ),
        highest_f=fish.highest_f,
        weights=fish.catch_weight,
        fish=fish,
        steepness=run.steepness,
        older=next_year(fish, history.numbers[:, -1], history.f_at_age[:, -1]),
        spawners=np.hstack([before, history.spawners])[:, len(model.years) :],
        pattern=f[..., None] * selectivity,
        selectivity=selectivity,
        method=method,
        paired=paired,
        notes=notes,
        curve_notes=notes,
        monitoring=monitoring,
        measures={
            name: how | {"selectivity": how["selectivity"][..., -1:, :]}
            for name, how in model.measured(run.selectivity).items()
        },
    )


def _median_doubts(variance: float) -> Iterator[Doubt]:
    if (excess := np.expm1(variance / 2)) > MOST_EXCESS:
        yield Doubt(
            "median",
            tr(
                "With the fit's own noise, future recruits average {excess:.0%} more than the "
                "curve on which B_MSY and MSY rest, so the chances of a healthy stock can be too "
                "high. Fit again with bias_correction=True, and project that.",
                excess=excess,
            ),
        )


class AgeStock(Stock):
    """Many runs, one year at a time: `begin` is step 1 of `run_years`, and the rest 2 and 3."""

    def __init__(self, source: AgeDynamics, rows: Array) -> None:
        def own(value: Any, shared_axes: int) -> Any:
            return value[rows] if np.ndim(value) > shared_axes else value

        self.biology = replace(source.fish, natural_mortality=own(source.fish.natural_mortality, 1))
        b0 = source.reference["b0"][rows]
        self.curve = equations.unfished_recruits(self.biology, b0), b0, own(source.steepness, 0)
        self.numbers, self.spawners = source.older[rows], list(source.spawners[rows].T)
        self.pattern, self.selectivity = source.pattern[rows], own(source.selectivity, 2)
        self.overall = self.pattern.sum(axis=1)
        self.measures = {
            name: how | {"selectivity": own(how["selectivity"], 2)}
            for name, how in source.measures.items()
        }
        self.shift = np.log(source.productivity)
        self._capped: tuple[Caps, Array] | None = None

    def begin(self, deviation: Array) -> Start:
        self.numbers = equations.add_recruits(
            self.biology, self.numbers, self.spawners, *self.curve, deviation + self.shift
        )
        self.spawners.append(equations.spawning_biomass(self.biology, self.numbers))
        return Start(self.spawners[-1], self.numbers[:, 0])

    def take_total(self, catch: Any) -> Taken:
        catch = np.asarray(catch)[..., None]
        fishing = take_catch(self.biology, self.numbers, self.overall[:, None], catch)
        return self.fish(fishing.f[:, 0], None)

    def take_by_fleet(self, catch: Array) -> Taken:
        fishing = take_catch(self.biology, self.numbers, self.selectivity, catch)
        return self._end_year(fishing.f_at_age, fishing.catch)

    def fish(self, f: Array, caps: Caps | None) -> Taken:
        by_age = f[:, None, None] * self.pattern
        if caps:
            groups = f[:, None, None] * self._groups(caps)
            allowed = _within_limits(
                self.biology, self.numbers, f[:, None] * self.overall, groups, caps.catch
            )
            cut = (1 - allowed) @ caps.covers.reshape(len(caps.catch), -1)
            by_age *= 1 - cut.reshape(by_age.shape)
        f_at_age = np.einsum("rfa->ra", by_age)
        catchable = equations.catchable(self.biology, self.numbers, f_at_age)
        return self._end_year(f_at_age, sum_over_ages(catchable, by_age))

    def seen(self, index: str, biomass: Array) -> Array:
        if index not in self.measures:
            return biomass
        return equations.vulnerable(self.biology, self.last_year, **self.measures[index])[:, 0]

    def _groups(self, caps: Caps) -> Array:
        """The part of the pattern that each limit covers (runs, limits, ages)."""
        if self._capped is None or self._capped[0] is not caps:
            self._capped = caps, np.einsum("lfa,rfa->rla", caps.covers, self.pattern, order="C")
        return self._capped[1]

    def _end_year(self, f_at_age: Array, catch: Array) -> Taken:
        year = self.numbers, self.spawners[-1], f_at_age, catch, np.zeros(len(catch))
        self.last_year = equations.History(*(x[:, None] for x in year))
        self.numbers = next_year(self.biology, self.numbers, f_at_age)
        return Taken(f_at_age.max(axis=1), catch)


def _within_limits(
    fish: Biology, numbers: Array, f_at_age: Array, groups: Array, limits: Array
) -> Array:
    """Return the share of each group's F that keeps its catch within its limit.

    `groups` (runs, limits, ages) are separate parts of `f_at_age`. The shares rise from zero
    towards the answer, so no limit is ever passed.
    """
    free, share = f_at_age - np.einsum("rla->ra", groups), np.zeros(groups.shape[:-1])
    for _ in range(_MOST_LIMIT_STEPS):
        biomass = exploitable_biomass(fish, numbers, groups, free + total_f(share, groups))
        share, before = np.minimum(limits / biomass, 1.0), share
        if np.all(share - before <= _LIMIT_TOLERANCE * share):
            break
    return share


def next_year(fish: Biology, numbers: Array, f_at_age: Array) -> Array:
    """Return next year's numbers, but for its recruits."""
    return equations.grow_older(fish, numbers * equations.survival(fish, f_at_age))
