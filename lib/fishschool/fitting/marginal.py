"""A fit with its random effects integrated out: `integrate` in place of `solve`.

θ, u, M and the volume are as in `laplace.py`. Working out the volume is slow, so refits of many
rows, such as a bootstrap's, read it from a table.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import CubicHermiteSpline, PchipInterpolator

from ..display import number_text
from ..doubts import Doubt
from ..language import joined, tr
from .intervals import Continuation, Profiled, Uncertainty, profile
from .laplace import ON_PROFILE, Laplace, Mode
from .model import Array, Model, Parameter, Quantity
from .objective import Evaluation, Layout, Linearised, Problem
from .search import Search, Solution, best_of, minimise, on_bound

VOLUME = "volume"  #: the name of ½ log det H among the parts of the objective
VAGUE_SCALE = 3.0  #: a scale whose 95% interval reaches this factor from the estimate is unknown
#: Where the volume is tabulated, in standard errors.
PLACES = np.array([-4, -2.5, -1.5, -0.7, -0.02, 0, 0.02, 0.7, 1.5, 2.5, 4, 7, 12, 24])


def integrate(
    model: Model, effects: Collection[str], restarts: int, seed: Any, rough: bool = False
) -> Solution:
    """Find the best fit with the parameters named in `effects` integrated out.

    The penalty that gives their distribution names a `scale`. A parameter of that name sets its
    start and bounds, and the model can read it among its values. An effect with no penalty has a
    flat distribution, as in restricted maximum likelihood. The model must have one block.
    Restarts serve a first, penalised, fit, from which one search goes on. A `rough` fit has the
    same estimates, but leaves out the work that only serves its doubts and its own refits.
    """
    if model.blocks != 1:
        raise NotImplementedError(tr("Laplace's approximation here is for a model of one block."))
    own = Layout.of(model)
    named = {part.scale for part in Problem(model, own).evaluate(own.start).parts.values()}
    first = best_of(Problem(model, own, held=own.point(lambda p: p.name in named)), restarts, seed)
    added = tuple(_scales(first))
    layout = Layout(own.parameters + added, 1)
    logs = np.broadcast_to(
        np.log(np.array([p.start for p in added])), (restarts + 1, 1, len(added))
    )
    starts = np.concatenate([first.search.points, logs], axis=-1)

    laplace = Laplace(Problem(model, layout), effects)
    mode = laplace.at(starts[first.best])
    scales = layout.point(lambda p: p.name in named)
    if mode is None:
        failed = Search(starts, first.search.objective, np.zeros(len(starts), dtype=bool))
        return Marginal(Problem(model, layout, held=scales), failed, first.best, laplace, None)
    mode, converged = laplace.best(mode)
    problem = _tabulated(laplace, mode, scales, rough)
    # The other starts show whether there is a second optimum.
    starts = np.where(scales, mode.point, np.roll(starts, -first.best, axis=0))
    search = Search(starts, np.zeros(len(starts)), np.zeros(len(starts), dtype=bool))
    search = minimise(problem, starts) if restarts and not rough else search
    search.points[0], search.objective[0] = mode.point, mode.objective
    search.converged[0] = converged
    return Marginal(problem, search, 0, laplace, mode)


def _scales(first: Solution) -> Iterator[Parameter]:
    """Make a parameter of each scale that has none, starting from its closed form."""
    at, known = first.evaluation, first.problem.model.quantities
    floors = {part.scale: part.smallest_scale for part in at.parts.values()}
    for name in (name for name in at.scales if name not in first.values):
        start = float(np.nan_to_num(at.scales[name], nan=1.0))
        yield Parameter(name, known[name].label, start, floors[name], may_rest_on_bound=True)


@dataclass(frozen=True, kw_only=True)
class Tabulated(Problem):
    """The model's own objective, plus a volume that is a curve along one direction in θ."""

    centre: Array
    direction: Array
    curve: CubicHermiteSpline = field(compare=False)

    def evaluate(self, points: Array) -> Evaluation:
        at = super().evaluate(points)
        return replace(at, terms=at.terms | {VOLUME: self.curve(self._place(points))})

    def linearise(self, points: Array) -> Linearised:
        near, place = super().linearise(points), self._place(points)[..., None, None]
        bend = self.curve(place, 2).clip(0)[..., None] * np.outer(self.direction, self.direction)
        gradient = near.gradient + self.curve(place, 1) * self.direction
        return replace(near, gradient=gradient, curvature=near.curvature + bend)

    def _place(self, points: Array) -> Array:
        return np.clip(
            (points.real - self.centre)[..., 0, :] @ self.direction, *self.curve.x[[0, -1]]
        )


def _tabulated(laplace: Laplace, mode: Mode, scales: Array, level: bool) -> Tabulated:
    """Tabulate the volume at `PLACES` standard errors along the line on which it pushes θ.

    The curve has the exact height and slope at the optimum, and Gauss–Newton's shape. If θ has one
    entry besides the scales, that line is all there is. A `level` curve has only the height.
    """
    layout, fixed = laplace.problem.layout, ~laplace.random
    free = ~(scales | on_bound(layout, mode.point))[0, fixed]
    line, direction = np.zeros(len(free)), np.zeros(len(fixed))
    matrix = mode.information[np.ix_(free, free)] + np.eye(free.sum())
    line[free] = -np.linalg.solve(matrix, mode.slope[free])
    slope = -np.sqrt(max(float(-mode.slope @ line), 0.0))
    places, heights, slopes = np.array([-1.0, 1.0]), np.zeros(2), np.zeros(2)
    if slope < -1e-6 and not level:
        line, direction[fixed] = line / -slope, mode.slope * free / slope
        points = np.array([laplace.moved(mode, place * line) for place in PLACES])
        heights = laplace.rough_volumes(points)
        inside = np.isclose((points - mode.point)[:, 0] @ direction, PLACES) & np.isfinite(heights)
        close = np.abs(PLACES) < 0.1
        if not inside[close].all():  # a bound or a barrier is near: a straight line must serve
            inside, heights = np.abs(PLACES) < 1, slope * PLACES
        rough = np.polyfit(PLACES[close], heights[close], 1)[0]
        heights = heights - heights[PLACES == 0] + (slope - rough) * 3 * np.tanh(PLACES / 3)
        kept = inside & (~close | (PLACES == 0))
        places, heights = PLACES[kept], heights[kept]
        # One more place at each end, where the curve becomes level.
        places = np.r_[places[0] - 1, places, places[-1] + 1]
        heights = np.r_[heights[0], heights, heights[-1]]
        slopes = np.where(places == 0, slope, PchipInterpolator(places, heights)(places, 1))
        slopes[[0, -1]] = 0.0
    curve = CubicHermiteSpline(places, mode.volume + heights, slopes)
    model, found = laplace.problem.model, laplace.problem.evaluate(mode.point).scales
    starts = [replace(p, start=found.get(p.name, p.start)) for p in layout.parameters]
    layout = Layout(tuple(starts), 1)  # so that a new search holds the scales at their estimates
    return Tabulated(
        model, layout, held=scales, centre=mode.point, direction=direction, curve=curve
    )


@dataclass(frozen=True)
class Marginal(Solution):
    """The optimum of the marginal likelihood. Its `problem` holds the scales."""

    laplace: Laplace
    mode: Mode | None

    @cached_property
    def failures(self) -> tuple[str, ...]:
        if self.search.converged[self.best] and not self.on_edge:
            return super().failures
        labels = joined((p.label for p in self.spreads), ", ")
        reason = (
            tr(
                "The best fit is on the edge of what is possible, where Laplace's approximation "
                "does not hold. Give {labels} a value.",
                labels=labels,
            )
            if self.on_edge
            else tr(
                "The search found no optimum of the marginal likelihood. Give {labels} a value.",
                labels=labels,
            )
        )
        found = [*self.problem.model.failures(self.values), reason]
        return (Doubt("convergence", found[0]), *found[1:])

    @property
    def spreads(self) -> list[Parameter]:
        """The scales of the random effects, and not those of the data."""
        named = {part.scale for part in self.evaluation.parts.values() if part.kind == "penalty"}
        return [p for p in self.problem.layout.parameters if p.name in named]

    def _search_notes(self) -> list[str]:
        labels = joined((p.label for p in self.spreads), ", ")
        return [
            *super()._search_notes(),
            tr(
                "The fit's own intervals allow for the uncertainty in {labels}. A bootstrap, a "
                "projection and the profile of a derived quantity take it as known.",
                labels=labels,
            ),
        ]


@dataclass(frozen=True)
class MarginalUncertainty(Uncertainty):
    """The delta method for θ and u together (Kass and Steffey 1989), as in TMB's `sdreport`."""

    solution: Marginal
    _profiles: dict[tuple[str, float], Array] = field(default_factory=dict)

    @property
    def mode(self) -> Mode:
        assert self.solution.mode  # a fit that did not converge is never asked for intervals
        return self.solution.mode

    @cached_property
    def _curvature(self) -> tuple[Array, Array, bool]:
        """Which θ are free, the Hessian of M in them, and whether that is the exact one."""
        solution, mode = self.solution, self.mode
        free = ~on_bound(solution.problem.layout, mode.point)[0, ~solution.laplace.random]
        matrix = solution.laplace.curvature(mode, free)
        exact = bool(np.all(np.isfinite(matrix)) and np.all(np.linalg.eigvalsh(matrix) > 0))
        return free, matrix if exact else mode.information[np.ix_(free, free)], exact

    @cached_property
    def is_exact(self) -> bool:
        return self._curvature[2]

    @cached_property
    def covariance(self) -> Array:
        (free, matrix, _), mode = self._curvature, self.mode
        tangents, random = mode.tangents[free], self.solution.laplace.random
        found = tangents.T @ np.linalg.solve(matrix + 1e-10 * np.eye(len(matrix)), tangents)
        found[np.ix_(random, random)] += np.linalg.inv(mode.hessian)
        return found[None]

    @cached_property
    def sample_size(self) -> tuple[float, float]:
        """The integral has already allowed for what the random effects take from the residuals."""
        return np.inf, np.inf

    def error(self, name: str) -> Array:
        """Return a parameter's standard error on the search scale. On a bound it is 0."""
        place = self.solution.problem.layout.places[name].start
        return np.sqrt(self.covariance[0, place, place])

    def scale_interval(self, scale: str, level: float) -> Array:
        """Near zero the objective is no parabola in log(scale), so the profile must serve."""
        if not self._is_vague(scale):
            value = self.solution.evaluation.scales[scale]
            return self.interval(Quantity(scale), value, self.error(scale), level)
        if (scale, level) not in self._profiles:
            found = profile(self, Profiled(self.solution.problem.model, scale), None, level)
            self._profiles[scale, level] = np.array(found.interval)
        return self._profiles[scale, level]

    def can_profile(self, name: str) -> bool:
        return True

    def continuation(self, target: Profiled) -> Continuation:
        place = self.solution.problem.layout.places.get(target.name)
        in_theta = place and target.row is None and not self.solution.laplace.random[place].any()
        return MarginalContinuation(self, target) if in_theta else Continuation(self, target)

    def doubts(self) -> Iterator[Doubt]:
        solution, scales = self.solution, self.solution.evaluation.scales
        spreads = [p.name for p in solution.spreads]
        for p in (p for p in solution.problem.layout.parameters if p.name in scales):
            value = number_text(float(scales[p.name]))
            is_lowest = np.isclose(scales[p.name], p.lower or 0.0)
            if p.name not in spreads:
                if is_lowest:
                    yield Doubt(
                        "variance",
                        tr(
                            "{label} ended on its floor, {value}: the fit takes nearly all of its "
                            "errors for real change. Give it a value instead.",
                            label=p.label,
                            value=value,
                        ),
                    )
                continue
            if is_lowest:
                found = tr(
                    "The estimate of {label} fell to its lowest limit, {value}. These data "
                    "cannot tell that variation from their own errors, which does not show that "
                    "there is none. The other intervals take it as absent, so are too narrow.",
                    label=p.label,
                    value=value,
                )
            elif self.error(p.name) == 0:
                found = tr(
                    "The estimate of {label} rose to its highest limit, {value}.",
                    label=p.label,
                    value=value,
                )
            elif self._is_vague(p.name):
                found = tr(
                    "The data say little about {label}: it could be near zero, or far above "
                    "the estimate, {value}. The other intervals can be too narrow.",
                    label=p.label,
                    value=value,
                )
            else:
                continue
            advice = tr(
                "Its own interval comes from its profile. Give {label} a value from outside "
                "knowledge, and show what other values give.",
                label=p.label,
            )
            yield Doubt("spread", joined([found, advice]))

    def _is_vague(self, scale: str) -> bool:
        reach = self.reach(self.error(scale), 0.95)
        is_spread = any(p.name == scale for p in self.solution.spreads)
        return is_spread and not 0 < reach < np.log(VAGUE_SCALE)


class MarginalContinuation(Continuation):
    """Holds one of θ, and minimises M over the rest."""

    solution: Marginal

    def __init__(self, uncertainty: MarginalUncertainty, target: Profiled) -> None:
        super().__init__(uncertainty, target)
        self.best = uncertainty.mode
        self.modes = {self.best.point.tobytes(): self.best}
        if target.name in self.solution.evaluation.scales:  # `rough_covariance` holds these
            self.error = float(np.clip(2 * uncertainty.error(target.name) or 2.0, 0.05, 2.0))

    def row(self, point: Array, converged: bool) -> dict:
        row, mode = super().row(point, converged), self.modes.get(point.tobytes())
        rise = mode.volume - self.best.volume if mode else np.nan
        return row | {"rise": row["rise"] - row[VOLUME] + rise, VOLUME: rise}

    def _held(self, point: Array, aim: float) -> tuple[Array, bool]:
        laplace, layout, target = self.solution.laplace, self.solution.problem.layout, self.target
        value = aim if target.is_plain else target.quantity.shrink(aim)
        wanted = layout.point(lambda p: np.log(value) if p.log else value)
        held = layout.point(lambda p: p.name == target.name)[0, ~laplace.random]
        last = self.modes.get(point.tobytes(), self.best)
        step = np.where(held, (wanted - last.point)[0, ~laplace.random], 0.0)
        if not (mode := laplace.at(start := laplace.moved(last, step), last)):
            return start, False
        mode, converged = laplace.best(mode, held, ON_PROFILE)
        self.modes[mode.point.tobytes()] = mode
        return mode.point, converged
