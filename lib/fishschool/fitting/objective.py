"""A model as a function of numbers: points in, objectives and derivatives out.

A *point* is an array (blocks, parameters) on the search scale, with the shared parameters first and
repeated in every block. Points are stacked on leading axes, and evaluated in one pass.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from .model import Array, Family, Model, Parameter, Part, Values, real_part


@dataclass(frozen=True)
class Layout:
    """Where each parameter sits in a point."""

    parameters: tuple[Parameter, ...]
    blocks: int

    @classmethod
    def of(cls, model: Model) -> Layout:
        return cls(tuple(sorted(model.parameters(), key=lambda p: p.local)), model.blocks)

    @cached_property
    def places(self) -> dict[str, slice]:
        ends = np.cumsum([p.size or 1 for p in self.parameters])
        pairs = zip(self.parameters, ends, strict=True)
        return {p.name: slice(end - (p.size or 1), end) for p, end in pairs}

    @cached_property
    def shared(self) -> int:
        return sum(p.size or 1 for p in self.parameters if not p.local)

    @cached_property
    def start(self) -> Array:
        return self.point(lambda p: _searched(p, p.start, 0.0))

    @cached_property
    def lower(self) -> Array:
        return self.point(lambda p: _searched(p, p.lower, -np.inf))

    @cached_property
    def upper(self) -> Array:
        return self.point(lambda p: _searched(p, p.upper, np.inf))

    def point(self, entry: Callable[[Parameter], Any]) -> Array:
        """Return a point filled with one entry for each parameter."""
        columns = [
            np.broadcast_to(entry(p) if p.size else np.c_[entry(p)], (self.blocks, p.size or 1))
            for p in self.parameters
        ]
        return np.concatenate(columns, axis=-1)

    def values(self, points: Array) -> dict[str, Array]:
        """Return the parameters by name, on their natural scale."""
        values = {}
        for p in self.parameters:
            value = points[..., self.places[p.name]]
            value = np.exp(value) if p.log else value
            values[p.name] = value if p.size else value[..., 0]
        return values


def _searched(parameter: Parameter, value: Any, missing: float) -> Any:
    if value is None:
        return missing
    return np.log(value) if parameter.log else value


@dataclass(frozen=True)
class Evaluation:
    """The objective at some points, part by part."""

    parts: dict[str, Part]  #: residuals are zero where unused; sd includes the estimated scale
    terms: dict[str, Array]
    scales: dict[str, Array]

    @property
    def objective(self) -> Array:
        return np.nan_to_num(sum(self.terms.values()), nan=np.inf, posinf=np.inf)

    @property
    def on_edge(self) -> Array:
        """Which points a barrier holds back."""
        pushes = [self.terms[name] for name, part in self.parts.items() if part.kind == "barrier"]
        return sum(pushes, np.zeros_like(self.objective)) != 0

    def standardised(self, name: str) -> Array:
        """Return a part's residuals over their sd. For a family, they are working residuals."""
        part = self.parts[name]
        residuals = part.residuals
        if part.family:  # the real part gives the exact gradient, and the imaginary the Jacobian
            score = -_loss(part, part.family, 1j * STEP).imag / STEP
            residuals = score * part.sd**2 + 1j * residuals.imag
        return residuals * (np.sqrt(part.weight) / part.sd)


@dataclass(frozen=True)
class Linearised:
    """The objective near some points, with each block's share of its derivatives."""

    objective: Array
    gradient: Array
    curvature: Array  #: the Gauss–Newton matrix
    on_edge: Array


@dataclass(frozen=True)
class Problem:
    """A model to minimise, once for each row of a stack of points.

    `given` holds values that differ between rows but are not searched. `shifts` are added to the
    named parts' residuals, row by row. `extra` adds parts of its own. The search does not move
    the entries of a point that are `held`.
    """

    model: Model
    layout: Layout
    given: Mapping[str, Array] = field(default_factory=dict)
    shifts: Mapping[str, Array] = field(default_factory=dict)
    extra: Callable[[Values], dict[str, Part]] | None = None
    barrier_weight: float = 1.0
    held: Array | bool = False

    def take(self, rows: Any) -> Problem:
        """Return the problem for some of the rows."""
        given = {name: value[rows] for name, value in self.given.items()}
        shifts = {name: value[rows] for name, value in self.shifts.items()}
        return replace(self, given=given, shifts=shifts)

    def values(self, points: Array) -> dict[str, Array]:
        """Return what the model is handed for these points."""
        return self.layout.values(points) | {k: v[:, None] for k, v in self.given.items()}

    @np.errstate(all="ignore")
    def evaluate(self, points: Array) -> Evaluation:
        values = self.values(points)
        parts = self.model.parts(values) | (self.extra(values) if self.extra else {})
        parts |= {name: _weight_in_sd(parts[name]) for name in self.shifts}
        parts = {
            name: _completed(part, self.shifts.get(name, 0.0), points.shape[:-1])
            for name, part in parts.items()
        }
        barriers = {name: part for name, part in parts.items() if part.kind == "barrier"}
        parts |= {name: replace(p, weight=self.barrier_weight) for name, p in barriers.items()}
        scales = {
            k: values[k][..., 0] if k in values else x for k, x in _best_scales(parts).items()
        }
        terms = {}
        for name, part in parts.items():
            factor = scales[part.scale] if part.scale else np.ones(())
            constant = part.constant + count(part) * np.log(factor.real)
            terms[name] = part.weight * (_squares(part) / factor.real**2 / 2 + constant)
            parts[name] = replace(part, sd=part.sd * factor[..., None, None])
        return Evaluation(parts, terms, scales)

    @np.errstate(all="ignore")
    def linearise(self, points: Array) -> Linearised:
        """Return exact gradients. A scale in closed form is at its optimum, so adds nothing."""
        at = self.evaluate(complex_step(points))
        residuals = np.concatenate([at.standardised(name) for name in at.parts], axis=-1)
        jacobian = np.ascontiguousarray(derivatives(residuals))
        gradient = (residuals[0].real[..., None, :] @ jacobian)[..., 0, :]
        return Linearised(at.objective[0], gradient, jacobian.mT @ jacobian, at.on_edge[0])


def count(part: Part) -> int:
    """Return the number of observations in an evaluated part."""
    return int(np.sum(np.asarray(part.used)))


def _weight_in_sd(part: Part) -> Part:
    """A replicate's errors are sd / √weight. Its estimated scale must not shrink with them."""
    return replace(part, sd=part.sd / np.sqrt(part.weight), weight=1.0) if part.scale else part


def _completed(part: Part, shift: Array | float, leading: tuple[int, ...]) -> Part:
    shape = (*leading, part.residuals.shape[-1])
    used = np.broadcast_to(True if part.used is None else part.used, shape[-2:])
    residuals = np.broadcast_to(np.where(used, part.residuals + shift, 0.0), shape)
    return replace(part, residuals=residuals, used=used, sd=np.where(used, part.sd, 1.0))


def _squares(part: Part) -> Array:
    """Return the sum of squares, or what takes its place for a family: twice the loss."""
    residuals = real_part(part.residuals)
    each = 2 * _loss(part, part.family) if part.family else (residuals / part.sd) ** 2
    return np.sum(each, axis=(-2, -1))


def _loss(part: Part, family: Family, step: complex = 0.0) -> Array:
    observed = part.predicted + real_part(part.residuals)
    return np.where(np.asarray(part.used), family.loss(observed, np.add(part.predicted, step)), 0.0)


def _best_scales(parts: Mapping[str, Part]) -> dict[str, Array]:
    scales = {}
    for scale in dict.fromkeys(part.scale for part in parts.values() if part.scale):
        pooled = [part for part in parts.values() if part.scale == scale]
        squares = sum(part.weight * _squares(part) for part in pooled)
        points = sum(part.weight * count(part) for part in pooled)
        scales[scale] = np.maximum(np.sqrt(squares / points), pooled[0].smallest_scale)
    return scales


# Exact derivatives by the complex step (Squire and Trapp 1998).
#
# For a smooth function, the imaginary part of f(x + ih) / h is f'(x) to machine precision when h is
# tiny. So a model needs no derivative code. It must only accept complex numbers, and compare them
# by their real part, as `at_least` and `at_most` do.

STEP = 1e-40


def complex_step(point: Array) -> Array:
    """Return one copy of `point` for each parameter, on a new first axis, stepped in that one."""
    size = point.shape[-1]
    return point + 1j * STEP * np.eye(size).reshape(size, *[1] * (point.ndim - 1), size)


def derivatives(result: Array) -> Array:
    """Return the derivatives in a function's `result` for `complex_step` points, parameter last.

    >>> point = np.array([2.0, 3.0])
    >>> derivatives(complex_step(point).prod(axis=-1))
    array([3., 2.])
    """
    return np.moveaxis(np.imag(result), 0, -1) / STEP


def at_least(value: Any, floor: Any) -> Array:
    """Return `np.maximum`, in a form that carries derivatives."""
    return np.where(np.real(value) >= np.real(floor), value, floor)


def at_most(value: Any, ceiling: Any) -> Array:
    """Return `np.minimum`, in a form that carries derivatives."""
    return np.where(np.real(value) <= np.real(ceiling), value, ceiling)
