"""Future deviations: of recruits in a model with ages, and of biomass in one without.

Every kind is made from the same standard normal numbers, so that options share their good
and bad years (common random numbers).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from ..dynamics import Dynamics
from ..errors import InputError, choice, number, pair
from ..fitting import Array
from ..language import tr
from ..recruitment.equations import autocorrelated


@dataclass(frozen=True)
class Lognormal:
    """Lognormal noise that goes on from the last deviation: ε(t) = ρ · ε(t − 1) + a shock.

    The factor exp(ε) has a median of 1. Where the assessment's curve is a mean, as with
    `aspm.fit(..., bias_correction=True)`, it is lowered to have a mean of 1.

    Parameters
    ----------
    sigma, rho
        The standard deviation of each year's shock, and the share of last year's deviation that
        carries over. By default, those of the assessment.

    Examples
    --------
    >>> Lognormal(sigma=0.4)
    Lognormal(sigma=0.4, rho=None)
    """

    sigma: float | None = None
    rho: float | None = None

    def __post_init__(self) -> None:
        if self.sigma is not None:
            number("sigma", self.sigma, at_least=0, at_most=3)
        if self.rho is not None:
            number("rho", self.rho, above=-1, below=1)

    def _deviations(self, dynamics: Dynamics, rows: Array, normal: Array) -> Array:
        own, (sigma, rho) = dynamics.variation, self._settings(dynamics)
        sigma = np.broadcast_to(sigma, dynamics.replicates)[rows, None]
        last = 0.0 if own.deviations is None else _last(own.deviations[rows], rho)
        last = last + own.last_variance / 2  # ε carries over, and its bias correction does not
        fading = rho ** (2 * np.arange(normal.shape[1]))
        variance = sigma**2 * np.cumsum(fading) + own.last_variance * rho**2 * fading
        return autocorrelated(sigma * normal, rho, last) - own.keeps_mean * variance / 2

    def _words(self, dynamics: Dynamics) -> str:
        sigma, rho = self._settings(dynamics)
        if np.ndim(sigma):
            return tr("lognormal noise with each draw's own σ and ρ = {rho:g}", rho=rho)
        return tr("lognormal noise with σ = {sigma:g} and ρ = {rho:g}", sigma=sigma, rho=rho)

    def _settings(self, dynamics: Dynamics) -> tuple[Any, float]:
        own = dynamics.variation
        if self.sigma is None and not np.any(own.sigma):
            raise InputError(
                tr(
                    "This assessment is deterministic, so it does not say how large the noise is. "
                    "Give it: recruitment=fs.projection.Lognormal(sigma=0.4), for example."
                )
            )
        sigma = own.sigma if self.sigma is None else self.sigma
        return sigma, own.rho if self.rho is None else self.rho


def _last(deviations: Array, rho: float) -> Array:
    """Return the last year's deviation, or what is left by then of the last that is known."""
    age = np.isfinite(deviations[0, ::-1]).argmax()
    return rho**age * deviations[:, -1 - age]


@dataclass(frozen=True)
class Resample:
    """Each future year takes the deviation of a past year, drawn from the run's own replicate.

    Parameters
    ----------
    years
        The first and last year to draw from, such as a period of low recruitment. By default, all.
    centred
        Whether to subtract the mean deviation of all years first. A low period then stays low.

    Examples
    --------
    >>> Resample(years=[1980, 1989])
    Resample(years=(1980, 1989), centred=False)
    """

    years: tuple[int, int] | None = None
    centred: bool = False

    def __post_init__(self) -> None:
        choice("centred", self.centred, (True, False))
        if self.years is not None:
            object.__setattr__(self, "years", pair("years", self.years, "(1980, 1989)"))

    def _deviations(self, dynamics: Dynamics, rows: Array, normal: Array) -> Array:
        pool, own = self._pool(dynamics), dynamics.variation
        past = np.asarray(own.deviations)[rows]
        if self.centred:
            past = past - np.nanmean(past, axis=1, keepdims=True) + own.centre
        drawn = np.minimum(ndtr(normal) * len(pool), len(pool) - 1).astype(int)
        return np.take_along_axis(past, pool[drawn], axis=1)

    def _words(self, dynamics: Dynamics) -> str:
        first, last = dynamics.years[self._pool(dynamics)[[0, -1]]]
        if self.centred:
            return tr("centred deviations resampled from {first}–{last}", first=first, last=last)
        return tr("deviations resampled from {first}–{last}", first=first, last=last)

    def _pool(self, dynamics: Dynamics) -> Array:
        """Return the places of the years that can be drawn."""
        if (past := dynamics.variation.deviations) is None:
            raise InputError(
                tr(
                    "This assessment is deterministic, so it has no deviations to resample. Fit a "
                    "stochastic model, or use recruitment=fs.projection.Lognormal(sigma=...)."
                )
            )
        known = np.flatnonzero(np.isfinite(past[0]))
        years = dynamics.years[known]
        earliest, latest = years[[0, -1]]
        first, last = self.years or (earliest, latest)
        if not (pool := known[(years >= first) & (years <= last)]).size:
            raise InputError(
                tr(
                    "There are no deviations from {first} to {last}. Choose a period within "
                    "{earliest}–{latest}.",
                    first=first,
                    last=last,
                    earliest=earliest,
                    latest=latest,
                )
            )
        return pool


Noise = Lognormal | Resample
_NAMED = {"none": None, "lognormal": Lognormal(), "resample": Resample()}


def chosen(recruitment: Any, dynamics: Dynamics) -> Noise | None:
    """Return the noise that the user asked for. By default, the assessment's own, if it has any."""
    if isinstance(recruitment, Noise):
        return recruitment
    if recruitment is None:
        return Lognormal() if np.any(dynamics.variation.sigma) else None
    return _NAMED[choice(tr("recruitment, if no Lognormal or Resample,"), recruitment, _NAMED)]
