"""What a model tells the fitting layer: its parameters, its residuals and what it reports.

A model is handed `Values`: an array for each parameter. Every array has the same leading axes, and
the model must broadcast over them. They hold derivative directions, restarts or replicates, and
last the *blocks*: groups of data, such as seasons, that share some parameters and have others of
their own. Most models have one block, and can ignore the difference.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[Any]
Values = Mapping[str, Array]


def real_part(value: Array) -> Array:
    """Return a value without its derivatives: one real copy, in place of one for each direction."""
    return value[:1].real if np.iscomplexobj(value) else value


@dataclass(frozen=True)
class Parameter:
    """Something that the search varies. Start and bounds are on the natural scale."""

    name: str
    label: str
    start: float | Array
    lower: float | None = None
    upper: float | None = None
    log: bool = True  #: search its logarithm
    size: int | None = None  #: a vector's length; it takes a last axis of its own
    local: bool = False  #: each block has its own
    spread: float = 0.5  #: standard deviation of restarts, on the search scale
    scan: bool = False  #: start from the best of a grid between its bounds
    may_rest_on_bound: bool = False  #: otherwise reaching a bound means that there is no optimum


class Family(ABC):
    """A distribution of observations around their predictions, other than the normal.

    The search needs only `loss` to be exact. `variance` sets its step, as in Fisher scoring.
    """

    @abstractmethod
    def loss(self, observed: Array, predicted: Array) -> Array:
        """Return each observation's negative log-likelihood. `predicted` may be complex."""

    @abstractmethod
    def variance(self, predicted: Array) -> Array:
        """Return one over the Fisher information in each observation about its prediction."""

    @abstractmethod
    def draw(self, predicted: Array, random: np.random.Generator) -> Array:
        """Return new observations."""

    def part(self, observed: Array, predicted: Array, used: Array | None = None) -> Part:
        """Return the term of the objective for these data. Its residuals are plain differences."""
        plain = real_part(predicted)
        sd = np.sqrt(self.variance(plain))
        return Part(observed - predicted, sd, used, family=self, predicted=plain)


@dataclass(frozen=True)
class Part:
    """One term of the objective: weight · (Σ (residual / sd)² / 2 + constant).

    With `scale`, every `sd` is multiplied by a factor that is estimated in closed form, and
    n · log(factor) is added. Parts that name the same scale share one factor. If a parameter has
    that name, it is the factor: this is for `integrate`.
    A `barrier` is zero for every admissible point, and only steers the search.
    For a likelihood that is no sum of squares, make the part with `Family.part`.
    """

    residuals: Array
    sd: float | Array = 1.0
    used: Array | None = None  #: False where there is no observation
    scale: str | None = None
    smallest_scale: float = 1e-4
    constant: float | Array = 0.0
    weight: float = 1.0
    kind: Literal["data", "penalty", "barrier"] = "data"
    family: Family | None = None  #: whose loss takes the place of (residual / sd)² / 2
    predicted: Array | float = 0.0  #: for the family


@dataclass(frozen=True)
class Quantity:
    """Something that a model reports. Its intervals stay between `low` and `high`."""

    label: str
    unit: str = ""
    low: float = 0.0
    high: float = np.inf

    def stretch(self, value: Any) -> Array:
        """Map the possible range onto the whole line: identity, logarithm or logit."""
        if np.isinf(self.low):
            return np.asarray(value)
        above = np.log(value - self.low)
        return above if np.isinf(self.high) else above - np.log(self.high - value)

    def shrink(self, value: Any) -> Array:
        """Undo `stretch`."""
        if np.isinf(self.low):
            return np.asarray(value)
        if np.isinf(self.high):
            return self.low + np.exp(value)
        return self.low + (self.high - self.low) / (1 + np.exp(-value))


class Checkable:
    """What doubts and diagnostics ask of a model. With these defaults, a check does not apply."""

    size: str = ""  #: the estimate that sets the size of the stock
    measure: str = ""  #: the estimate that shows whether the size is known, if not `size` itself
    status: str = ""  #: the estimate, and the series, on which advice turns
    tracked: tuple[str, ...] = ()  #: the series that a retrospective follows; it judges the first
    forecasts: bool = False  #: whether `fitted` predicts a time whose observations are blank
    short_lived: bool = False  #: whether each season brings a new stock

    def doubts(self, result: Any) -> Iterable[str]:
        """Return the `Doubt`s that show in what a result of this model reports."""
        return ()

    def up_to(self, time: int) -> Any:
        """Return the data as they stood at the end of one of the model's `times`."""
        raise NotImplementedError

    def settings_up_to(self, time: int, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Return the settings without any observations among them that come after `time`."""
        return dict(settings)

    def fittable(self, data: Any, settings: Mapping[str, Any]) -> tuple[Any, Any, list[str]]:
        """Return cut data and settings without the sources that are too short, and their names."""
        return data, settings, []

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        raise NotImplementedError

    def rough_refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        """Return a refit of which only the estimates, and no intervals, will be used."""
        return self.refit(data, settings)

    def observe(self, predicted: Array, residuals: Array) -> Array:
        """Return the observations that would give these residuals. By default, log residuals."""
        return predicted * np.exp(residuals)


class Model(Checkable, ABC):
    """A model joined to its data."""

    title: str
    data: Any
    blocks: int = 1

    @property
    def settings(self) -> Mapping[str, Any]:
        """The user's choices, as the keyword arguments that would repeat them."""
        return {}

    @property
    @abstractmethod
    def times(self) -> pd.Index:
        """The rows of the series: years or seasons."""

    @property
    @abstractmethod
    def quantities(self) -> Mapping[str, Quantity]:
        """A description of every estimate and every column of the series."""

    @abstractmethod
    def parameters(self) -> Sequence[Parameter]:
        """Return what the search varies."""

    @abstractmethod
    def parts(self, values: Values) -> dict[str, Part]:
        """Return the terms of the objective, by name."""

    @abstractmethod
    def estimates(self, values: Values) -> dict[str, Array]:
        """Return the single numbers to report. They may depend on shared parameters only."""

    @abstractmethod
    def series(self, values: Values) -> dict[str, Array]:
        """Return the series to report, with time as their last axis."""

    @abstractmethod
    def predictions(self, values: Values) -> pd.DataFrame:
        """Return, for one point, the columns source, time, observed and predicted.

        A source is the name of a part, and its rows match that part's residuals one for one.
        """

    @abstractmethod
    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        """Return a fit of this kind of model to other data, or with other settings."""

    @abstractmethod
    def with_observations(self, observations: Mapping[str, Array]) -> Any:
        """Return the data with each source's observations replaced, row for row."""

    def for_bootstrap(self) -> Model:
        """Return the model that a bootstrap's replicates are fitted with: usually this one."""
        return self

    def dynamics(self, values: Values) -> Any:
        """Return what carries the model on in time, if anything. `values` have one leading axis."""
        return None

    def notes(self, values: Values) -> list[str]:
        """Return what the user should know about the data and this point."""
        return []

    def is_valid(self, values: Values) -> Array:
        """Return, for many points at once, which ones have no `failures`."""
        return np.ones((), dtype=bool)

    def failures(self, values: Values) -> list[str]:
        """Return the reasons, if any, why this point is no valid fit."""
        return []
