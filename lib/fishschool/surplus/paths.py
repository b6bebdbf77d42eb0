"""Drawing a path of the state-space model from standard normal noise.

Drawn from its prior, a path would seldom pass near the indices. So each u is drawn instead from a
normal distribution that looks ahead to them, through a linear version of the model. The path
itself follows the true model, and its weight corrects for the looking ahead exactly.

In logarithms, `advance` is x = log(step) + u. Here its two terms are taken one at a time, since
the choice of u depends on the first. Arrays have a row for each year and a column for each chain.
The indices give each year's x the likelihood exp(information · x − precision · x² / 2).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..fitting import Array
from .equations import FLOOR, production, step

HIGHEST = 0.7  #: the largest x at which a tangent is taken, since a linear model can run away


@dataclass(frozen=True)
class Process:
    """The dynamics of the stock in every chain."""

    catch_over_k: Array
    r: Array
    shape: Array | float
    initial_depletion: Array | float
    sd: Array

    def expected(self, x: Array) -> Array:
        """Return what x would be in each year of a path, but for that year's deviation."""
        later = np.log(step(np.exp(x[:-1]), self.catch_over_k[:-1], self.r, self.shape))
        return np.concatenate([np.log(self.initial_depletion) + np.zeros_like(x[:1]), later])

    def tangent(self, x: Array) -> tuple[Array, Array]:
        """Return the line, intercept + slope · x, that gives next year's x near a path.

        The true curve is vertical where the catch takes everything, so the line is taken from a
        point that stays away from there.
        """
        taken = self.catch_over_k[: len(x) - 1]
        depletion = np.maximum(np.exp(np.fmin(x[:-1], HIGHEST)), np.maximum(taken, FLOOR))
        growth = production(depletion, self.r, self.shape)
        left = np.maximum(depletion + growth - taken, 0.2 * depletion)
        slope = ((1 - self.r) * depletion + (1 + self.shape) * growth) / left
        return np.log(left) - slope * np.log(depletion), slope


@dataclass(frozen=True)
class Steering:
    """Given the year before, x is drawn with mean keep · expected + shift and variance keep · sd².

    `keep` and `shift` end with the last index. After it, there is nothing to steer towards.
    """

    process: Process
    keep: Array
    shift: Array

    @classmethod
    def towards(
        cls, process: Process, precision: Array, information: Array, guess: Array
    ) -> Steering:
        """Steer towards the indices, with the model made linear around the path `guess`."""
        line = process.tangent(guess)
        return cls(process, *_backward_filter(process, line, precision, information))

    def draw(self, noise: Array) -> tuple[Array, Array]:
        """Return x, and the log of its prior density over the density with which it was drawn.

        The weight is -inf for a stock that collapses and is then still seen in an index.
        """
        process, keep, steered = self.process, self.keep, len(self.keep)
        x, expected = process.sd * noise, np.empty_like(noise)
        x[:steered] *= np.sqrt(keep)
        x[:steered] += self.shift
        expected[0] = np.log(process.initial_depletion)
        for year, (now, taken) in enumerate(zip(x, process.catch_over_k, strict=True)):
            now += keep[year] * expected[year] if year < steered else expected[year]
            if year + 1 < len(x):
                left = step(np.exp(now), taken, process.r, process.shape)
                np.log(left, out=expected[year + 1])
        deviations = x[:steered] - expected[:steered]
        squares = _squares(noise[:steered]) - _squares(deviations) / process.sd**2
        weight = 0.5 * (squares + np.log(keep).sum(axis=0))
        collapsed = (expected[1:steered] <= np.log(FLOOR) + 1e-9).any(axis=0)
        return x, np.where(collapsed, -np.inf, weight)

    def noise_for(self, x: Array) -> Array:
        """Return the noise from which `draw` makes x."""
        mean, sd, steered = self.process.expected(x), self.process.sd, len(self.keep)
        mean[:steered] = self.keep * mean[:steered] + self.shift
        noise = (x - mean) / sd
        noise[:steered] /= np.sqrt(self.keep)
        return noise


def _backward_filter(
    process: Process, line: tuple[Array, Array], precision: Array, information: Array
) -> tuple[Array, Array]:
    """Return keep and shift: run an information filter backwards, from the last index.

    `total` is the precision of x from all sides, and `pull` its information from this and later
    years. Both are in units of the process's own precision, 1 / sd².
    """
    (intercept, slope), variance = line, process.sd**2
    total, pull = variance * precision, variance * information
    total += 1
    rows = slope, intercept, total[:-1], pull[:-1], total[1:], pull[1:]
    for rise, level, own_total, own_pull, next_total, next_pull in zip(
        *(row[::-1] for row in rows), strict=True
    ):
        carried = rise / next_total
        held = rise - carried
        own_total += held * rise
        own_pull += carried * next_pull - held * level
    keep = np.reciprocal(total, out=total)
    pull *= keep
    return keep, pull


def likeliest_path(process: Process, precision: Array, information: Array, guess: Array) -> Array:
    """Return the most likely path, with the model made linear around a rougher `guess`."""
    intercept, slope = line = process.tangent(guess)
    keep, x = _backward_filter(process, line, precision, information)
    carried = keep[1:] * slope
    x[0] += keep[0] * np.log(process.initial_depletion)
    x[1:] += keep[1:] * intercept
    for year in range(len(slope)):
        x[year + 1] += carried[year] * x[year]
    return x


def _squares(values: Array) -> Array:
    return np.einsum("tn,tn->n", values, values)
