"""Least squares and logistic regression on factors.

A record has one level of each factor, so the design matrix X is sparse. Only XᵀWX is dense, and
its size is that of the levels, not of the records.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg, sparse
from scipy.special import expit

from ..fitting import Array
from .equations import logistic_objective

MOST_ITERATIONS, LAST_STEP = 25, 1e-8  #: an effect that still moves by then is going to infinity
LONGEST_STEP = 4.0  #: on the logit scale
SINGULAR = 1e-10  #: a pivot of XᵀX, scaled to a diagonal of 1, that counts as zero


@dataclass(frozen=True)
class Factor:
    """A column of a logbook as categories: `codes` has each record's place among the `levels`."""

    name: str
    levels: pd.Index
    codes: Array

    def total(self, used: Array, values: Array | None = None) -> Array:
        """For each level, count the `used` records, or add up `values`, which has one for each."""
        return np.bincount(self.codes[used], values, len(self.levels))


@dataclass(frozen=True)
class Regression:
    """A fitted model. Its arrays by record hold only the records that it `used`."""

    used: Array
    effects: list[Array]  #: for each factor, by level; NaN for a level with no record
    covariance: Array  #: of the year effects; 0 for a year with no record
    mean: Array  #: the predicted response
    residuals: Array
    variance: Array  #: of each response
    rank: int  #: the number of free effects
    objective: float  #: the negative log-likelihood


class Design:
    """X for some records, and the constraints that make its effects unique. Year comes first."""

    def __init__(self, factors: Sequence[Factor], used: Array) -> None:
        self.used = used
        self.present = [factor.total(used) > 0 for factor in factors]
        sizes = [int(present.sum()) for present in self.present]
        self.owner = np.repeat(np.arange(len(factors)), sizes)  #: the factor of each column
        columns = np.column_stack(
            [
                start + (np.cumsum(present) - 1)[factor.codes[used]]
                for factor, present, start in zip(
                    factors, self.present, np.cumsum([0, *sizes]), strict=False
                )
            ]
        )
        rows = np.arange(0, columns.size + 1, len(factors))
        self.matrix = sparse.csr_array(
            (np.ones(columns.size), columns.ravel(), rows), (len(columns), sum(sizes))
        )
        self.years = self.owner == 0
        sums = (self.owner[:, None] == np.arange(1, len(factors))).astype(float)
        #: Changes of the effects that change no prediction. Of such fits, take the smallest.
        self.aliases = null_space(self._information(np.ones(len(columns))) + sums @ sums.T)
        self.constraints = np.hstack([sums, self.aliases * ~self.years[:, None]])
        self.rank = sum(sizes) - self.constraints.shape[1]

    @property
    def cut_off(self) -> Array:
        """The places of the years that cannot be compared with the largest group of years."""
        shifts = self.aliases[self.years]
        together = np.array([np.abs(shifts - row).sum(axis=1) < 1e-6 for row in shifts])
        return np.flatnonzero(self.present[0])[~together[together.sum(axis=1).argmax()]]

    @property
    def aliased(self) -> list[int]:
        """The places of the factors, other than year, that share some effect with another."""
        return np.unique(self.owner[~self.years & (np.abs(self.aliases) > 1e-6).any(1)]).tolist()

    def normal(self, response: Array) -> Regression:
        """Fit by least squares. The variance is the unbiased one."""
        count, weights = len(response), np.ones(len(response))
        effects, inverse = self._solve(self._information(weights), self.matrix.T @ response)
        mean = self.matrix @ effects
        squares = max(float(np.sum((response - mean) ** 2)), 1e-24 * count)
        variance = squares / (count - self.rank)
        objective = count / 2 * (np.log(2 * np.pi * squares / count) + 1)
        by_level, covariance = self._by_level(effects, variance * inverse)
        errors = response - mean, variance * weights
        return Regression(self.used, by_level, covariance, mean, *errors, self.rank, objective)

    def binomial(self, caught: Array, prior_sd: float = np.inf) -> Regression | None:
        """Fit ones and zeros with the logit link, by Newton's method. None if there is no optimum.

        A finite `prior_sd` holds each effect near the mean of its factor, so that there is one.
        """
        penalty = np.eye(len(self.years)) - np.outer(self.years, self.years) / self.years.sum()
        penalty /= prior_sd**2

        def cost(effects: Array) -> float:
            held = float(effects @ penalty @ effects) / 2
            return logistic_objective(self.matrix @ effects, caught) + held

        effects = self.years * np.log(caught.sum() / (1 - caught).sum())
        for _ in range(MOST_ITERATIONS):
            logit = self.matrix @ effects
            chance, variance = expit(logit), expit(logit) * expit(-logit)
            slope = self.matrix.T @ (caught - chance) - penalty @ effects
            try:
                step, inverse = self._solve(self._information(variance) + penalty, slope)
            except linalg.LinAlgError:  # some chances have reached 0 or 1
                break
            if np.abs(step).max() < LAST_STEP:
                errors, objective = (caught - chance, variance), logistic_objective(logit, caught)
                by_level = self._by_level(effects, inverse)
                return Regression(self.used, *by_level, chance, *errors, self.rank, objective)
            step /= max(1.0, np.abs(step).max() / LONGEST_STEP)
            while cost(effects + step) > cost(effects) * (1 + 1e-12):
                step /= 2
            effects = effects + step
        return None

    def _information(self, weights: Array) -> Array:
        return np.asarray((self.matrix.T @ (sparse.diags_array(weights) @ self.matrix)).toarray())

    def _solve(self, information: Array, slope: Array) -> tuple[Array, Array]:
        """Solve information · step = slope. Also return the years' block of the inverse."""
        factor = linalg.cho_factor(information + self.constraints @ self.constraints.T)
        years = linalg.cho_solve(factor, np.eye(len(self.years), self.years.sum()))
        return linalg.cho_solve(factor, slope), years.T @ information @ years

    def _by_level(self, effects: Array, covariance: Array) -> tuple[list[Array], Array]:
        """Put back the levels that have no record."""
        found = [np.full(len(present), np.nan) for present in self.present]
        for place, present in enumerate(self.present):
            found[place][present] = effects[self.owner == place]
        years = self.present[0]
        full = np.zeros((len(years), len(years)))
        full[np.ix_(years, years)] = covariance
        return found, full


def null_space(matrix: Array) -> Array:
    """Return orthonormal columns that a positive semi-definite matrix sends to zero.

    A pivoted Cholesky factor finds them for a small part of the cost of an SVD.

    >>> np.abs(null_space(np.ones((2, 2)))).round(3).tolist()
    [[0.707], [0.707]]
    """
    scale = 1 / np.sqrt(np.diag(matrix))
    upper, order, rank, _ = linalg.lapack.dpstrf(matrix * scale * scale[:, None], tol=SINGULAR)
    basis = np.zeros((len(matrix), len(matrix) - rank))
    if basis.size:
        leading = -linalg.solve_triangular(upper[:rank, :rank], upper[:rank, rank:])
        basis[order - 1] = np.vstack([leading, np.eye(basis.shape[1])])
        basis = np.linalg.qr(basis * scale[:, None])[0]
    return basis
