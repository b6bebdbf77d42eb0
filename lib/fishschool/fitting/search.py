"""The search for the best fit: Levenberg–Marquardt with bounds, from many starts at once.

SciPy's optimisers take one problem at a time. Here every row of a stack moves in the same pass
through the model, so ten restarts or a thousand replicates cost little more than one fit.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..doubts import Doubt
from ..errors import generator, whole
from ..language import Text, tr
from ..progress import bar
from .model import Array, Model, Parameter, Values
from .objective import Evaluation, Layout, Linearised, Problem

MOST_STEPS = 300
PATIENCE, HOPELESS = 40, 10.0  #: after so many steps, a start this far behind is given up
OUT_OF_REACH = 0.03  #: a goal is given up when a full step promises less than this share of the way
LONGEST_STEP = 2.0  #: on the search scale: a factor of about 7
SOFT = 1e-4  #: the weight of a barrier, in the first round
FINISHED = 1e-10  #: the search stops when a full step promises less than this
CONVERGED = 1e-5  #: and has converged if, where it stopped, one promises less than this

# Each step tries these multiples of the damping, with these lengths, and keeps the best.
_DAMPINGS = np.array([0.03, 0.03, 0.03, 1.0, 30.0])
_LENGTHS = np.array([1.0, 2.0, 0.4, 1.0, 1.0])
#: The first of them is taken untried when a full step promises less than `NEAR`, and the last
#: step's fall in the objective differed from its promise by less than the share `AS_PROMISED`.
NEAR, AS_PROMISED = 1.0, 0.1


@dataclass(frozen=True)
class Search:
    """Where each row ended."""

    points: Array
    objective: Array
    converged: Array


def minimise(
    problem: Problem, starts: Array, steps: int | None = None, goal: float | None = None
) -> Search:
    """Minimise `problem` from each of the points (rows, blocks, parameters) in `starts`.

    A search creeps up to a stiff barrier, but steps back from inside one quickly. So barriers are
    soft at first, and only the rows that end inside one go on against the real thing.
    With a `goal`, a row stops as soon as it is plain whether its objective can get below that.
    """
    steps = MOST_STEPS if steps is None else steps
    search, on_edge = _descend(replace(problem, barrier_weight=SOFT), starts, steps, goal)
    if goal is not None:
        on_edge &= search.objective < goal  # a stiffer barrier can only raise the objective
    if (rows := np.flatnonzero(on_edge)).size:
        again, _ = _descend(problem.take(rows), search.points[rows], steps, goal)
        _put(search, rows, again)
    return search


@np.errstate(all="ignore")
def _descend(
    problem: Problem, starts: Array, steps: int, goal: float | None
) -> tuple[Search, Array]:
    points = np.clip(starts, problem.layout.lower, problem.layout.upper)
    objective, reduction = np.full((2, len(points)), np.inf)
    damping, before = np.ones(len(points)), points.copy()
    on_edge, untried = np.zeros((2, len(points)), dtype=bool)
    rows = np.arange(len(points))
    with bar(tr("Fitting"), steps, minor=True) as progress:
        for step in range(steps + 1):
            near = problem.take(rows).linearise(points[rows])
            if (worse := untried[rows] & ~(near.objective < objective[rows])).any():
                back = rows[worse]  # an untried step that did not help is taken back
                points[back] = before[back]
                _put(near, worse, problem.take(back).linearise(points[back]))
            kept = np.abs((objective[rows] - near.objective) / reduction[rows] - 1) < AS_PROMISED
            matrix, gradient, sound = _movable(problem, points[rows], near)
            objective[rows], on_edge[rows] = near.objective, near.on_edge
            reduction[rows] = np.where(sound, _predicted_reduction(matrix, gradient, 1e-3), np.inf)
            untried[rows] = kept & (reduction[rows] < NEAR)
            going = (
                sound
                & (_predicted_reduction(matrix, gradient, 1e-9) > FINISHED)
                & (damping[rows] < 1e13)
            )
            if step > PATIENCE and not (problem.given or problem.shifts):  # the rows are rivals
                best_so_far = objective.min(where=reduction < CONVERGED, initial=np.inf)
                going &= near.objective < best_so_far + HOPELESS
            if goal is not None:
                above = near.objective - goal
                going &= (above > 0) & (reduction[rows] > OUT_OF_REACH * above)
            rows, gradient = rows[going], gradient[going]
            if not rows.size or step == steps:
                break
            matrix = BlockArrowhead(matrix.blocks[going], matrix.shared)
            trials = _trials(problem, points[rows], matrix, gradient, damping[rows])
            scores = np.full(trials.shape[:2], -np.inf)  # so that an untried row takes the first
            if (tried := ~untried[rows]).any():
                scores[:, tried] = problem.take(rows[tried]).evaluate(trials[:, tried]).objective
            best, each = scores.argmin(axis=0), np.arange(len(rows))
            better, before = scores[best, each] < objective[rows], points.copy()
            points[rows[better]] = trials[best, each][better]
            damping[rows] = np.maximum(damping[rows] * np.where(better, _DAMPINGS[best], 1e3), 1e-8)
            progress.update()
    return Search(points, objective, reduction < CONVERGED), on_edge


def _put(found: Search | Linearised, rows: Array, part: Search | Linearised) -> None:
    for name, column in vars(part).items():
        getattr(found, name)[rows] = column


def _movable(
    problem: Problem, points: Array, near: Linearised
) -> tuple[BlockArrowhead, Array, Array]:
    """Return curvature and gradient without what is pressed against a bound, and the sound rows."""
    layout = problem.layout
    sound = np.isfinite(near.objective) & np.isfinite(near.curvature).all(axis=(1, 2, 3))
    gradient = np.where(sound[:, None, None], near.gradient, 0.0)
    total = gradient.copy()
    total[..., : layout.shared] = gradient[..., : layout.shared].sum(axis=-2, keepdims=True)
    held = np.where(total > 0, points <= layout.lower, points >= layout.upper) | problem.held
    curvature = np.where(sound[:, None, None, None], near.curvature, 0.0)
    return BlockArrowhead(curvature, layout.shared).holding(held), gradient * ~held, sound


def _predicted_reduction(matrix: BlockArrowhead, gradient: Array, damping: float) -> Array:
    """Return the fall in the objective that a full step promises."""
    return np.sum(gradient * matrix.damped(damping).solve(gradient), axis=(-2, -1)) / 2


def _trials(
    problem: Problem, points: Array, matrix: BlockArrowhead, gradient: Array, damping: Array
) -> Array:
    steps = matrix.damped(_DAMPINGS[:, None] * damping).solve(-gradient)
    longest = np.abs(steps).max(axis=(-2, -1), keepdims=True)
    steps *= _LENGTHS[:, None, None, None] / np.maximum(longest / LONGEST_STEP, 1.0)
    return np.clip(points + steps, problem.layout.lower, problem.layout.upper)


# Linear algebra for blocks that are tied together only by a few shared parameters.
#
# The full matrix is a block arrowhead, and is never formed. Each block holds its own share of it,
# shared parameters first. Eliminating each block's own parameters (a Schur complement) makes the
# cost grow with the number of blocks, not with its cube.

RIDGE = 1e-12


@dataclass(frozen=True)
class BlockArrowhead:
    """A symmetric matrix, as an array (..., blocks, parameters, parameters)."""

    blocks: Array
    shared: int

    def damped(self, damping: Array | float) -> BlockArrowhead:
        """Add `damping` to the diagonal, and a trace more so that it can always be solved."""
        count, size = self.blocks.shape[-3:-1]
        share = np.where(np.arange(size) < self.shared, 1 / count, 1.0)
        added = np.diag(share) * np.asarray(damping)[..., None, None, None]
        return BlockArrowhead(self.blocks * (1 + RIDGE * np.eye(size)) + added, self.shared)

    def holding(self, held: Array) -> BlockArrowhead:
        """Cut the `held` parameters loose, so that they neither move nor move others."""
        free = ~held
        kept = self.blocks * (free[..., :, None] & free[..., None, :])
        return BlockArrowhead(kept + held[..., None] * np.eye(held.shape[-1]), self.shared)

    def solve(self, vector: Array) -> Array:
        """Solve for `vector`, given as each block's share. Shared answers repeat in each block."""
        if self.blocks.shape[-3] == 1:  # nothing is gained by elimination
            return np.linalg.solve(self.blocks, vector[..., None])[..., 0]
        own, coupling, reduced = self._eliminate()
        first, rest = vector[..., : self.shared, None], vector[..., self.shared :, None]
        top = np.linalg.solve(reduced, (first - coupling.mT @ rest).sum(axis=-3, keepdims=True))
        bottom = np.linalg.solve(own, rest) - coupling @ top
        top = np.broadcast_to(top, (*bottom.shape[:-2], self.shared, 1))
        return np.concatenate([top, bottom], axis=-2)[..., 0]

    def inverse(self) -> Array:
        """Return the parts of the inverse that pair the shared parameters with each block's."""
        own, coupling, reduced = self._eliminate()
        top = np.linalg.inv(reduced)
        side = -coupling @ top
        top = np.broadcast_to(top, (*side.shape[:-2], self.shared, self.shared))
        return np.block([[top, side.mT], [side, np.linalg.inv(own) - side @ coupling.mT]])

    def is_positive_definite(self) -> bool:
        try:
            own, _, reduced = self._eliminate()
            return all(np.all(np.linalg.eigvalsh(matrix) > 0) for matrix in (own, reduced))
        except np.linalg.LinAlgError:
            return False

    def _eliminate(self) -> tuple[Array, Array, Array]:
        n = self.shared
        own, side = self.blocks[..., n:, n:], self.blocks[..., n:, :n]
        coupling = np.linalg.solve(own, side)
        reduced = (self.blocks[..., :n, :n] - side.mT @ coupling).sum(axis=-3, keepdims=True)
        return own, coupling, reduced


# The best point that seeded restarts find, and an honest account of it.

SAME_OPTIMUM = 1e-3  #: objectives closer than this count as equal
SCAN_POINTS = 40
VAGUE = 1.5  #: a larger standard error of a logarithm leaves a factor of 20 open, either way


def solve(model: Model, restarts: int, seed: Any) -> Solution:
    """Search from the model's own start, and from `restarts` random ones around it."""
    return best_of(Problem(model, Layout.of(model)), restarts, seed)


def best_of(problem: Problem, restarts: int, seed: Any) -> Solution:
    """Do as `solve` does, for any problem."""
    restarts, layout = whole("restarts", restarts, at_most=1000), problem.layout
    noise = generator(seed).standard_normal((restarts + 1, *layout.start.shape))
    noise[0] = 0.0
    noise[..., : layout.shared] = noise[:, :1, : layout.shared]
    spread = np.where(problem.held, 0.0, layout.point(lambda p: p.spread))
    search = minimise(problem, _scanned(problem) + noise * spread)
    best = int(np.argmin(search.objective + SAME_OPTIMUM * ~search.converged))
    return Solution(problem, search, best)


def _scanned(problem: Problem) -> Array:
    layout, start = problem.layout, problem.layout.start
    for place in (layout.places[p.name] for p in layout.parameters if p.scan):
        points = np.repeat(start[None], SCAN_POINTS, axis=0)
        ends = layout.lower[:, place], layout.upper[:, place]
        points[..., place] = np.linspace(*ends, SCAN_POINTS + 2)[1:-1]
        start = points[problem.evaluate(points).objective.argmin()]
    return start


def on_bound(layout: Layout, points: Array) -> Array:
    """Return which entries of `points` lie on a bound."""
    return (points <= layout.lower + 1e-8) | (points >= layout.upper - 1e-8)


def ran_away(layout: Layout, points: Array) -> Array:
    """Return which points reached a bound that only limits the search."""
    limit = layout.point(lambda p: not p.may_rest_on_bound)
    return np.asarray((on_bound(layout, points) & limit).any(axis=(-2, -1)))


@np.errstate(all="ignore")
def succeeded(problem: Problem, search: Search) -> Array:
    """Return which rows reached a valid optimum."""
    valid = problem.model.is_valid(problem.values(search.points))
    in_every_block = np.broadcast_to(valid, search.points.shape[:2]).all(axis=1)
    return search.converged & in_every_block & ~ran_away(problem.layout, search.points)


@dataclass(frozen=True)
class Solution:
    """A search, and which of its rows is the answer."""

    problem: Problem
    search: Search
    best: int

    @property
    def point(self) -> Array:
        return self.search.points[self.best]

    @cached_property
    def values(self) -> Values:
        return self.problem.values(self.point)

    @cached_property
    def evaluation(self) -> Evaluation:
        return self.problem.evaluate(self.point)

    @cached_property
    def curvature(self) -> BlockArrowhead:
        """The Gauss–Newton matrix."""
        matrix = np.nan_to_num(self.problem.linearise(self.point).curvature)
        return BlockArrowhead(matrix, self.problem.layout.shared)

    @cached_property
    def resting(self) -> Array:
        """Which entries rest on a bound that they may rest on, or are held."""
        layout, held = self.problem.layout, self.problem.held
        return on_bound(layout, self.point) & layout.point(lambda p: p.may_rest_on_bound) | held

    @cached_property
    def rough_covariance(self) -> Array:
        """The covariance from the Gauss–Newton matrix: quick, and never indefinite."""
        return self.invert(self.curvature)

    @property
    def on_edge(self) -> bool:
        """Whether a barrier holds the point back."""
        return bool(self.evaluation.on_edge)

    @cached_property
    def failures(self) -> tuple[str, ...]:
        """Why this is no valid fit. Empty if it is one."""
        found = self.problem.model.failures(self.values)
        if not self.search.converged[self.best]:
            found.append(
                tr("The search did not reach an optimum. Try more restarts, or a simpler model.")
            )
        found += self._bound_notes(resting=False)
        return (Doubt("convergence", found[0]), *found[1:]) if found else ()

    @cached_property
    def notes(self) -> tuple[str, ...]:
        own = self.problem.model.notes(self.values)
        return (*self.failures, *own, *self._bound_notes(resting=True), *self._search_notes())

    def invert(self, matrix: BlockArrowhead) -> Array:
        """Return a covariance in which parameters resting on a bound are taken as known."""
        free = ~self.resting
        inverse = matrix.holding(self.resting).damped(1e-10).inverse()
        return inverse * free[:, :, None] * free[:, None, :]

    def _bound_notes(self, resting: bool) -> list[str]:
        layout = self.problem.layout
        bound = np.where(self.problem.held, False, on_bound(layout, self.point))
        notes = []
        for p in layout.parameters:
            hits = bound[:, layout.places[p.name]]
            if hits.any() and p.may_rest_on_bound == resting:
                value = np.reshape(self.values[p.name], hits.shape)[hits][0]
                name = self._named(p, hits)
                notes.append(
                    tr(
                        "{name} ended on its bound, {value:,.6g}. The data would push it further; "
                        "the intervals take it as known.",
                        name=name,
                        value=value,
                    )
                    if resting
                    else tr(
                        "{name} ended on its bound, {value:,.6g}. The data give it no best "
                        "value, so these estimates must not be used.",
                        name=name,
                        value=value,
                    )
                )
        return notes

    def _search_notes(self) -> list[str]:
        layout = self.problem.layout
        errors = np.sqrt(np.abs(np.diagonal(self.rough_covariance, axis1=-2, axis2=-1)))
        errors = np.where(on_bound(layout, self.point), 0.0, errors)
        limits = np.where(layout.point(lambda p: p.log), VAGUE, (layout.upper - layout.lower) / 2)
        vague = [(p, (errors > limits)[:, layout.places[p.name]]) for p in layout.parameters]
        notes = [
            tr("{name} is not identified: very different values fit almost as well.", name=name)
            for name in (self._named(p, hits) for p, hits in vague if hits.any())
        ]
        objective, starts = self.search.objective, len(self.search.objective)
        if starts > 2 and np.sum(objective < objective[self.best] + SAME_OPTIMUM) == 1:
            notes.append(
                tr(
                    "Only one of {starts} starts reached this optimum, so there may be a "
                    "better one. Fit again with more restarts.",
                    starts=starts,
                )
            )
        return notes

    def _named(self, parameter: Parameter, hits: Array) -> str:
        label = Text(_capitalised, parameter.label)
        if not parameter.local or self.problem.layout.blocks == 1:
            return label
        times = ", ".join(map(str, self.problem.model.times[hits.any(axis=-1)]))
        return tr("{label} in {times}", label=label, times=times)


def _capitalised(label: str) -> str:
    text = str(label)
    return text[0].upper() + text[1:]
