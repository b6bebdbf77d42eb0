"""What a model offers so that its stock can be carried into the future.

A result's `Dynamics` holds every replicate of its assessment, on the first axis of each array.
`Dynamics.start` gives a `Stock`, which goes through a year in two steps: `begin`, then one way of
fishing. The first year is the one after the last year of data. To test a harvest strategy, the
stock must also go on giving data, and `Monitoring` says how.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .errors import InputError
from .fitting import Array, Quantity
from .language import joined, tr
from .tables import Annual


class Start(NamedTuple):
    """Each run at the start of a year."""

    biomass: Array
    recruits: Array  #: NaN for a model that has none


class Taken(NamedTuple):
    """What a year's fishing really took."""

    f: Array
    catch: Array  #: (runs, fleets)


class Caps(NamedTuple):
    """Limits on the catch. No two cover the same fleet and age."""

    catch: Array  #: (limits,)
    covers: Array  #: 1 or 0 (limits, fleets, ages); a model without ages has one


class Stock(ABC):
    """Many runs of a stock. Each way of fishing also moves them to the end of the year."""

    @abstractmethod
    def begin(self, deviation: Array) -> Start:
        """Begin a year whose recruits, or biomass, are exp(deviation) times the model's."""

    @abstractmethod
    def take_total(self, catch: Any) -> Taken:
        """Take one catch, or as much of it as there is, with the fleets' F in their last ratios.

        It is one number, unless `Dynamics.catch_by_run` allows one for each run.
        """

    @abstractmethod
    def take_by_fleet(self, catch: Array) -> Taken:
        """Take each fleet's catch, or as much of it as there is."""

    @abstractmethod
    def fish(self, f: Array, caps: Caps | None) -> Taken:
        """Fish at each run's F, but less hard wherever that would pass a limit."""

    def seen(self, index: str, biomass: Array) -> Array:
        """Return what an index measured in the year just fished, which began with `biomass`."""
        return biomass


@dataclass(frozen=True)
class Variation:
    """How the assessment says that one year differs from the next."""

    sigma: Any = 0.0  #: of each year's new shock: one number, or one for each replicate
    rho: float = 0.0
    deviations: Array | None = None  #: log(actual ÷ model) (replicates, years), NaN where unknown
    centre: float = 0.0  #: the mean that the assessment expects of those deviations
    keeps_mean: bool = True  #: lognormal noise has a mean of 1, and otherwise a median of 1
    last_variance: float = 0.0  #: half of this was taken from the last deviation, to keep the mean


class Survey(NamedTuple):
    """How an index goes on: q · what it sees · e^error. Each array is (replicates,)."""

    q: Array  #: in the last year of data
    sigma: Array  #: the standard deviation of the errors
    rho: Array  #: the share of one year's error that carries over to the next
    last: Array  #: the error in the last year of data, in standard deviations
    trend: float = 0.0  #: the yearly change in log q

    @classmethod
    def of(cls, q: Array, sigma: Array, residuals: Array, trend: float = 0.0) -> Survey:
        """Take `rho` and `last` from log `residuals` (replicates, years), which have gaps."""
        centred = np.nan_to_num(residuals - np.nanmean(residuals, axis=1, keepdims=True))
        products = np.sum(centred[:, 1:] * centred[:, :-1], axis=1)
        rho = products / (np.sum(centred**2, axis=1) + 1e-300)
        age = np.isfinite(residuals[0, ::-1]).argmax()
        return cls(q, sigma, rho, rho**age * residuals[:, -1 - age] / (sigma + 1e-300), trend)


class Monitoring(NamedTuple):
    """The table that was assessed, and how each of its indices goes on."""

    data: Annual
    surveys: Mapping[str, Survey]


@dataclass(frozen=True, kw_only=True)
class Dynamics(ABC):
    """An assessed stock at the end of its last year of data."""

    title: str
    quantities: Mapping[str, Quantity]
    fleets: tuple[str, ...]
    years: Array
    past: Mapping[str, Array]  #: biomass, catch, f and any recruits (replicates, years)
    reference: Mapping[str, Array]  #: b0, msy, bmsy and fmsy (replicates,)
    variation: Variation
    highest_f: float
    weights: Array | None = None  #: of a caught fish of each age, if the model has ages
    notes: tuple[str, ...] = ()
    monitoring: Monitoring | None = None  #: with none, a strategy is given a default index
    catch_by_run: ClassVar[bool] = False  #: whether `take_total` takes an array, a catch a run

    @property
    def replicates(self) -> int:
        return len(self.past["biomass"])

    @abstractmethod
    def start(self, rows: Array) -> Stock:
        """Return a stock with one run for each of these replicates."""

    def members_of(self, rows: Array) -> list[tuple[Dynamics, Array, Array]]:
        """Return each model behind these replicates, its places in `rows`, and its own rows."""
        return [(self, np.arange(len(rows)), rows)]

    def with_steepness(self, steepness: Any) -> Dynamics:
        """Return the same past, with another stock–recruit curve for the future."""
        raise InputError(
            tr("This model has no steepness ({title}). Leave steepness out.", title=self.title)
        )

    def with_productivity(self, share: float) -> Dynamics:
        """Return the same past and reference points, with this share of the future's recruits."""
        raise InputError(
            tr(
                "This model's recruitment cannot be changed ({title}). Leave productivity out.",
                title=self.title,
            )
        )


def dynamics_of(source: Any) -> Dynamics:
    """Return the dynamics of a fit, a sample or an outside assessment, if it can be trusted."""
    if not getattr(source, "converged", True):
        refusal = tr("This fit did not converge, so it cannot be projected.")
        raise InputError(joined([refusal, *source.notes[:1]]))
    if not isinstance(dynamics := getattr(source, "_dynamics", None), Dynamics):
        given = type(source).__name__
        raise InputError(
            tr(
                "A projection needs a result from fs.surplus or fs.aspm, its bootstrap, or a "
                "fs.projection.Assessment, but was given a {given}.",
                given=given,
            )
        )
    return dynamics
