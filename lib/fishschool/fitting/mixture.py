"""An approximation of a posterior, which proposes the sampler's moves. Points are columns.

It is a mixture of Student's t distributions. A chain sticks wherever the proposals are thinner than
the posterior, and the tails of a normal distribution are often too thin.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .model import Array

FREEDOM = 12  #: of each t distribution
SCALE = 0.95  #: a component's scale matrix, over the covariance of its points
WIDE = 0.02  #: the weight of the one wide component
EMPHASIS = 0.4  #: the power of target ÷ mixture by which points are weighed, in the last rounds
RIDGE = 1e-10  #: keeps a matrix invertible when its points coincide


class Place(NamedTuple):
    """Where some points lie in a mixture."""

    density: Array  #: its logarithm, less a constant
    shares: Array  #: each component's share of the density
    distances: Array  #: the squared Mahalanobis distance from each component


class Mixture:
    """Components along the first axis. `scales` are their scale matrices."""

    def __init__(self, weights: Array, means: Array, scales: Array) -> None:
        self.weights, self.means, self.scales = weights / weights.sum(), means, scales
        self.roots = np.linalg.cholesky(scales)
        self._whiten = np.linalg.inv(self.roots)
        self._shift = self._whiten @ means[..., None]
        spread = np.log(np.diagonal(self.roots, axis1=1, axis2=2)).sum(axis=1)
        self._heights = (np.log(self.weights) - spread)[:, None]

    @classmethod
    def fit(cls, points: Array, components: int, rng: np.random.Generator) -> Mixture:
        """Fit by expectation and maximisation, from components centred on random points."""
        whole = _covariance(points)
        if components == 1:
            return cls(np.ones(1), points.mean(axis=1)[None], whole[None])
        means = points.T[rng.choice(points.shape[1], components, replace=False)]
        return cls(np.ones(components), means, np.stack([whole] * components)).refined(points, 12)

    def refined(self, points: Array, rounds: int, density: Array | None = None) -> Mixture:
        """Return a closer fit. A component with few points leans on the scale of the rest.

        With the target's log `density`, points count for more where the mixture is too thin.
        """
        size, centre = len(points), points.mean(axis=1)
        centred = points - centre[:, None]
        products = (centred[:, None] * centred).reshape(size * size, -1)
        mixture, borrowed = self, 4.0 * size
        for _ in range(rounds):
            height, shares, _ = mixture.place(points)
            if density is not None:
                excess = density - height
                emphasis = np.exp(EMPHASIS * np.clip(excess - np.median(excess), -3, 3))
                shares *= emphasis / emphasis.mean()
            counts = shares.sum(axis=1) + 1e-9
            means = shares @ centred.T / counts[:, None]
            scatter = (shares @ products.T).reshape(-1, size, size)
            scatter -= counts[:, None, None] * means[:, :, None] * means[:, None]
            pooled = scatter.sum(axis=0) / counts.sum() + RIDGE * np.eye(size)
            scales = (scatter + borrowed * pooled) / (counts + borrowed)[:, None, None]
            mixture = Mixture(counts + borrowed, means + centre, SCALE * scales)
        return mixture

    def with_tails(self) -> Mixture:
        """Add one wide component, to reach what the others missed."""
        centre = self.weights @ self.means
        away = self.means - centre
        whole = np.tensordot(self.weights, self.scales + away[:, :, None] * away[:, None], 1)
        return Mixture(
            np.append((1 - WIDE) * self.weights, WIDE),
            np.concatenate([self.means, [centre]]),
            np.concatenate([self.scales, [4 * whole]]),
        )

    def place(self, points: Array) -> Place:
        whitened = (self._whiten.reshape(-1, len(points)) @ points).reshape(*self.means.shape, -1)
        whitened -= self._shift
        distances = np.einsum("kdn,kdn->kn", whitened, whitened)
        logs = self._heights - (FREEDOM + len(points)) / 2 * np.log(FREEDOM + distances)
        top = logs.max(axis=0)
        shares = np.exp(np.maximum(logs - top, -60))
        total = shares.sum(axis=0)
        return Place(top + np.log(total), shares / total, distances)

    def propose(self, points: Array, place: Place, step: float, rng: np.random.Generator) -> Array:
        """Return moves that are reversible for the mixture.

        A t distribution is a normal one with a random variance. A `step` of 1 is an independent
        draw. For a smaller one, the component and the variance are drawn given the point.
        """
        size, count = points.shape
        if step == 1:
            chosen = np.searchsorted(self.weights.cumsum()[:-1], rng.random(count))
            variance = FREEDOM / rng.chisquare(FREEDOM, count)
        else:
            chosen = (place.shares.cumsum(axis=0)[:-1] < rng.random(count)).sum(axis=0)
            distance = place.distances[chosen, np.arange(count)]
            variance = (FREEDOM + distance) / rng.chisquare(FREEDOM + size, count)
        means = self.means[chosen].T
        fresh = np.einsum("nij,jn->in", self.roots[chosen], rng.standard_normal(points.shape))
        return means + crank_nicolson(points - means, np.sqrt(variance) * fresh, step)


def crank_nicolson(old: Array, fresh: Array, step: float) -> Array:
    """Blend two draws of one centred normal distribution into a third (Cotter et al. 2013)."""
    return fresh if step == 1 else np.sqrt(1 - step**2) * old + step * fresh


@dataclass(frozen=True)
class Guide:
    """Guesses the hidden values from a point: a line for all, and one for each component."""

    centre: Array
    whiten: Array
    coefficients: Any = None  #: hidden value by term

    @classmethod
    def fit(cls, points: Array, shares: Array, hidden: Array) -> Guide:
        """Fit by ridge regression, so that a component with few points follows the common line."""
        whiten = np.linalg.inv(np.linalg.cholesky(_covariance(points)))
        guide = cls(points.mean(axis=1, keepdims=True), whiten)
        terms = guide._terms(points, shares)
        products = terms @ terms.T + np.eye(len(terms))
        return replace(guide, coefficients=np.linalg.solve(products, terms @ hidden.T).T)

    def guess(self, points: Array, shares: Array) -> Array:
        return self.coefficients @ self._terms(points, shares)

    def _terms(self, points: Array, shares: Array) -> Array:
        ones = np.ones(points.shape[1])
        line = np.vstack([ones, self.whiten @ (points - self.centre)])
        return (np.vstack([ones, shares])[:, None] * line).reshape(-1, len(ones))


def _covariance(points: Array) -> Array:
    return np.atleast_2d(np.cov(points)) + RIDGE * np.eye(len(points))
