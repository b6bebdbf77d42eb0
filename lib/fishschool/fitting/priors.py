"""A prior for a positive parameter, which the sampler moves on the logarithmic scale."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats

from ..errors import InputError
from ..language import tr
from .model import Array

EXAMPLE = "scipy.stats.lognorm(s=0.5, scale=0.3)"


@dataclass(frozen=True)
class Prior:
    """A frozen `scipy.stats` distribution of the parameter, or of its square (`power` 2).

    With no distribution, the prior is flat on the logarithm.

    >>> variance = Prior(stats.uniform(0, 4), power=2)
    >>> float(variance.quantile(0.25))
    1.0
    """

    distribution: Any = None
    power: int = 1

    @classmethod
    def checked(cls, name: str, distribution: Any, power: int = 1) -> Prior:
        """Return the prior for a user's distribution, if a positive parameter can have it."""
        if not isinstance(getattr(distribution, "dist", None), stats.rv_continuous):
            kind = type(distribution).__name__
            raise InputError(
                tr(
                    "The prior for {name} must be a continuous scipy.stats distribution with its "
                    "numbers filled in, such as {example}, but it is of type {kind}.",
                    name=name,
                    example=EXAMPLE,
                    kind=kind,
                )
            )
        with np.errstate(all="ignore"):
            low, high = distribution.support()
        typed = _call(distribution)
        if np.ndim(low) or not low < high:
            raise InputError(
                tr(
                    "The prior for {name} has impossible numbers: {typed}. Give single "
                    "numbers, and a scale above 0. A uniform from a to b is uniform(a, b - a).",
                    name=name,
                    typed=typed,
                )
            )
        if low < 0 and (np.isinf(low) or distribution.cdf(0) > 1e-12):
            raise InputError(
                tr(
                    "The prior for {name}, {typed}, allows negative values, but {name} "
                    "must be positive. Use a distribution with no such values, such as {example}.",
                    name=name,
                    typed=typed,
                    example=EXAMPLE,
                )
            )
        return cls(distribution, power)

    @property
    def is_flat(self) -> bool:
        return self.distribution is None

    @property
    def bounds(self) -> Array:
        """The smallest and largest values that are allowed."""
        ends = (0, np.inf) if self.is_flat else self.distribution.support()
        return np.maximum(ends, 0.0) ** (1 / self.power)

    def __str__(self) -> str:
        if self.is_flat:
            return tr("flat on the logarithm")
        typed = _call(self.distribution)
        return tr("{typed} on the variance", typed=typed) if self.power == 2 else typed

    def log_density(self, logarithm: Array) -> Array:
        """Return the log density of the parameter's logarithm, with the Jacobian."""
        if self.is_flat:
            return np.zeros_like(logarithm)
        powered = self.power * logarithm
        return self._logpdf(np.exp(powered)) + powered + np.log(self.power)

    @np.errstate(all="ignore")
    def _logpdf(self, value: Array) -> Array:
        """Call the method that each SciPy distribution defines, without `logpdf`'s slow checks."""
        shapes, loc, scale, low, high, middle = self._standard_form
        inside = (value > low) & (value < high)
        standard = (np.where(inside, value, middle).ravel() - loc) / scale
        found = self.distribution.dist._logpdf(standard, *shapes).reshape(np.shape(value))
        return np.where(inside, found - np.log(scale), -np.inf)

    @cached_property
    def _standard_form(self) -> tuple[Any, ...]:
        """The shape arguments, loc and scale; the ends of the support, and a value between them."""
        frozen = self.distribution
        names = (frozen.dist.shapes or "").replace(",", " ").split()
        given = dict(zip([*names, "loc", "scale"], frozen.args, strict=False)) | frozen.kwds
        shapes = [np.atleast_1d(given[name]) for name in names]
        loc, scale = given.get("loc", 0), given.get("scale", 1)
        return shapes, loc, scale, *frozen.support(), frozen.median()

    def quantile(self, share: Any) -> Array:
        with np.errstate(all="ignore"):
            return np.maximum(self.distribution.ppf(share), 0.0) ** (1 / self.power)

    def start(self, usual: tuple[float, float], count: int, rng: np.random.Generator) -> Array:
        """Return logarithms that cover the prior, or the `usual` range if the prior is vaguer."""
        with np.errstate(all="ignore"):
            ends = np.log(self.quantile([0.02, 0.98]))
            if not ends[1] - ends[0] < 2 * np.log(usual[1] / usual[0]):
                overlap = np.log(np.clip(usual, *self.bounds))
                ends = overlap if overlap[0] < overlap[1] else np.clip(ends, -300, 300)
        return rng.uniform(ends[0], ends[1], count)

    def is_in_tail(self, value: float) -> bool:
        """Return whether `value` is in the outer 1% of the prior, on a side that has no bound."""
        if self.is_flat:
            return False
        (low, high), (first, last) = self.bounds, self.quantile([0.01, 0.99])
        is_vague = not last < 1e6 * first
        return not is_vague and ((low == 0 and value < first) or (high == np.inf and value > last))

    def crowding(self, draws: Array) -> dict[str, tuple[float, float]]:
        """Return each bound, by side, and how dense the draws are there against their average."""
        return {
            side: (bound, _density(draws, bound))
            for side, bound in zip(("lower", "upper"), self.bounds, strict=True)
            if 0 < bound < np.inf
        }


def _density(draws: Array, bound: float) -> float:
    """Look on the natural and the logarithmic scale. The draws must reach the bound on both."""
    found = [
        np.mean(np.abs(gaps) < 0.02 * np.ptp(np.quantile(gaps, [0.05, 0.95]))) / (0.02 * 0.9)
        for gaps in (draws - bound, np.log(draws / bound))
    ]
    return float(max(found) if all(found) else 0)


def _call(distribution: Any) -> str:
    """Return a distribution as it would be typed."""
    given = [_number(value) for value in distribution.args]
    given += [f"{key}={_number(value)}" for key, value in distribution.kwds.items()]
    return f"{distribution.dist.name}({', '.join(given)})"


def _number(value: Any) -> str:
    return str(value) if np.ndim(value) else f"{float(value):.7g}"
