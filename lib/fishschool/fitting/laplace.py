"""Laplace's approximation to the marginal likelihood, its gradient, and the search for its optimum.

Some parameters, u, are random effects. The others, θ, then have the marginal objective
(Skaug and Fournier 2006; Kristensen et al. 2016)

    M(θ) = J(θ, û) + ½ log det H

J is the model's own objective, û its best u for that θ, and H its exact Hessian in u. The second
term, the *volume*, is what penalised likelihood leaves out. With it a variance can be estimated.
It also spoils the closed form of an estimated scale, so here every scale is one of θ.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..language import tr
from ..progress import bar
from .model import Array
from .objective import STEP, Linearised, Problem, count, derivatives
from .search import FINISHED, minimise

MOST_ROUNDS, INNER_STEPS, FEW_STEPS = 30, 60, 10
LONGEST_MOVE = 1.0  #: of θ, on the search scale
AT_OPTIMUM, ON_PROFILE = 1e-6, 2e-3  #: a search stops when a step promises a smaller fall in M
RIDGE = 1e-3  #: added to the information, which is nearly 0 for a scale near 0
NOISE = 1e-4  #: û is not exact, so M may seem to rise by this much
NUDGE = 1e-6  #: of u, for differences of gradients
PROBE = 1e-2  #: in standard errors, for the other differences
MOST_AT_ONCE = 600  #: complex points in one pass, which limits the memory


@dataclass(frozen=True)
class Mode:
    """The approximation at one θ."""

    point: Array  #: θ and û, as one point
    volume: float
    objective: float  #: M
    gradient: Array  #: of M, in θ
    slope: Array  #: the volume's share of that gradient
    information: Array  #: stands in for the Hessian of M: Gauss–Newton, and average information
    hessian: Array  #: H
    missed: Array  #: H less its Gauss–Newton form
    tangents: Array  #: how the point moves with each of θ (θ, parameters)


@dataclass(frozen=True)
class Laplace:
    """A problem of one block, whose parameters include its scales, and the names of its u."""

    problem: Problem
    effects: Collection[str]

    @cached_property
    def random(self) -> Array:
        """Which entries of a point are u."""
        return self.problem.layout.point(lambda p: p.name in self.effects)[0]

    @cached_property
    def smooth(self) -> Problem:
        """A barrier only steers the search, and is no part of the integral."""
        return replace(self.problem, barrier_weight=0.0)

    @np.errstate(all="ignore")
    def at(self, point: Array, last: Mode | None = None) -> Mode | None:
        """Return the approximation at the θ of `point`, or None if there is no û."""
        random = self.random
        if not (found := last and self._newton(point, last)):
            search = minimise(replace(self.problem, held=~random), point[None], INNER_STEPS)
            if not search.converged[0]:
                return None
            found = search.points[0], self.smooth.linearise(search.points[0])
        (point, near), rows = found, self._exact_rows(found[0])
        hessian, rough = (rows[:, random] + rows[:, random].T) / 2, near.curvature[0]
        sizes, axes = np.linalg.eigh(np.nan_to_num(hessian))
        if not (np.all(np.isfinite(rows)) and sizes.min() > 0):
            return None
        tangents = np.eye(len(random))[~random]
        tangents[:, random] = -np.linalg.solve(hessian, rows[:, ~random]).T
        volume = float(np.log(sizes).sum() / 2)
        own, slope = self._slopes(point, tangents, axes / np.sqrt(sizes))
        # A Schur complement lets u follow θ. Gauss–Newton misses half of a scale's information.
        inner, side = rough[random][:, random], rough[random][:, ~random]
        twice = np.where(self._counts[~random] > 0, np.sqrt(2), 1.0)
        information = rough[~random][:, ~random] - side.T @ np.linalg.solve(inner, side)
        curves = information * np.outer(twice, twice), hessian, hessian - inner, tangents
        return Mode(point, volume, float(near.objective) + volume, own + slope, slope, *curves)

    def moved(self, mode: Mode, step: Array) -> Array:
        """Return the point after a step in θ, within the bounds, with a first guess at its û."""
        layout, fixed = self.problem.layout, ~self.random
        aim = np.clip(mode.point[0, fixed] + step, layout.lower[0, fixed], layout.upper[0, fixed])
        point = mode.point + ((aim - mode.point[0, fixed]) @ mode.tangents).clip(-1, 1)
        point[0, fixed] = aim
        return point

    def best(self, mode: Mode, held: Any = False, goal: float = AT_OPTIMUM) -> tuple[Mode, bool]:
        """Minimise M over the θ that are not `held`. Return the end, and whether it converged.

        The steps are quasi-Newton: `learnt` is what BFGS has added to the information so far.
        """
        layout, fixed = self.problem.layout, ~self.random
        learnt = np.zeros(())
        with bar(tr("Integrating"), MOST_ROUNDS, minor=True) as progress:
            for _ in range(MOST_ROUNDS):
                low, high = mode.point <= layout.lower, mode.point >= layout.upper
                free = ~(held | np.where(mode.gradient > 0, low[0, fixed], high[0, fixed]))
                matrix = mode.information + RIDGE * np.eye(len(free))
                if np.linalg.eigvalsh(matrix + learnt).min() > 0:
                    matrix = matrix + learnt
                step = np.zeros(len(free))
                step[free] = -np.linalg.solve(matrix[np.ix_(free, free)], mode.gradient[free])
                promise = float(-mode.gradient @ step / 2)
                if promise < goal or not (new := self._lower(mode, step)):
                    break
                step, change = (new.point - mode.point)[0, fixed], new.gradient - mode.gradient
                mode, learnt = new, np.zeros(())
                if step @ change > 0 and np.abs(step).max() < LONGEST_MOVE / 2:
                    pushed = matrix @ step
                    matrix += np.outer(change, change) / (step @ change)
                    matrix -= np.outer(pushed, pushed) / (step @ pushed)
                    learnt = matrix - mode.information
                progress.update()
        return mode, promise < max(goal, NOISE)

    def curvature(self, mode: Mode, free: Array) -> Array:
        """Return the Hessian of M in the `free` θ, from differences of its gradients."""
        sizes = PROBE / np.sqrt(np.diagonal(mode.information).clip(1.0))
        sizes[(mode.point[0] > self.problem.layout.upper[0] - PROBE)[~self.random]] *= -1
        matrix = np.full((len(free), len(free)), np.nan)
        for i in np.flatnonzero(free):
            if near := self.at(mode.point + sizes[i] * mode.tangents[i], mode):
                matrix[i] = (near.gradient - mode.gradient) / sizes[i]
        return ((matrix + matrix.T) / 2)[np.ix_(free, free)]

    @np.errstate(all="ignore")
    def rough_volumes(self, points: Array) -> Array:
        """Return the volume at each θ, with Gauss–Newton's H. It is NaN beyond a barrier."""
        points = minimise(replace(self.problem, held=~self.random), points, FEW_STEPS).points
        near = self.problem.linearise(points)
        matrices = near.curvature[:, 0][:, self.random][:, :, self.random]
        return np.where(near.on_edge, np.nan, np.linalg.slogdet(matrices)[1] / 2)

    def _newton(self, point: Array, last: Mode) -> tuple[Array, Linearised] | None:
        """Find û quickly, by adding what Gauss–Newton missed at the `last` θ. This may fail."""
        point, random, before = point.copy(), self.random, np.inf
        for _ in range(FEW_STEPS):
            near = self.problem.linearise(point)
            if near.on_edge or not near.objective < before:
                break
            matrix = near.curvature[0, random][:, random] + last.missed
            step = np.linalg.solve(matrix, near.gradient[0, random])
            if abs(step @ near.gradient[0, random]) < FINISHED:
                return point, near
            point[0, random] -= step
            before = float(near.objective)
        return None

    def _lower(self, mode: Mode, step: Array) -> Mode | None:
        """Shorten a step until it lowers M."""
        step = step / max(np.abs(step).max() / LONGEST_MOVE, 1.0)
        for share in (1, 0.3, 0.1, 0.02):
            new = self.at(self.moved(mode, share * step), mode)
            if new and new.objective < mode.objective + NOISE:
                return new
        return None

    @cached_property
    def _counts(self) -> Array:
        """For each entry of a point that is a scale, the n in its term n · log(scale)."""
        layout = self.problem.layout
        parts = self.problem.evaluate(layout.start).parts.values()
        each = layout.point(lambda p: sum(x.weight * count(x) for x in parts if x.scale == p.name))
        return each[0]

    def _exact_rows(self, point: Array) -> Array:
        """Return the rows for u of the exact Hessian of J. Of H, only a triangle is worked out."""
        unit, effects = np.eye(point.shape[-1]), np.flatnonzero(self.random)
        rows = np.zeros((len(effects), len(unit)))
        wanted, done = np.ones(len(unit), dtype=bool), 0
        while done < len(effects):
            some = effects[done : done + max(MOST_AT_ONCE // wanted.sum(), 1)]
            nudges = NUDGE * np.vstack([np.zeros(len(unit)), unit[some]])
            gradients = self._along(point + nudges[:, None], unit[wanted])
            rows[done : done + len(some), wanted] = (gradients[1:] - gradients[0]) / NUDGE
            rows[done : done + len(some), effects[:done]] = rows[:done, some].T
            wanted[some], done = False, done + len(some)
        return rows

    def _slopes(self, point: Array, tangents: Array, axes: Array) -> tuple[Array, Array]:
        """Return the derivatives of J, and of the volume, along each tangent.

        d log det H = Σ d(vᵀ H v), over `axes` v that make H the identity. Each vᵀ H v is a second
        difference of J, so this needs no further Hessian.
        """
        probes = np.zeros((len(axes), *point.shape))
        probes[:, 0, self.random] = PROBE * axes.T
        found = self._along(point + np.concatenate([0 * probes[:1], probes, -probes]), tangents)
        return found[0], (found[1:] - found[0]).sum(axis=0) / PROBE**2 / 2

    def _along(self, points: Array, directions: Array) -> Array:
        """Return the exact derivative of J at each point, in each direction."""
        at = self.smooth.evaluate(points + 1j * STEP * directions[:, None, None, :])
        residuals = np.concatenate([at.standardised(name) for name in at.parts], axis=-1)
        squares = np.sum(residuals[0].real[..., None] * derivatives(residuals), axis=(1, 2))
        return squares + directions @ self._counts
