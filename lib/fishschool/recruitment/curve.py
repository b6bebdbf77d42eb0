"""Beverton and Holt's curve with a given steepness, fitted to an assessment's own estimates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from ..errors import choice, number, whole
from ..fitting import Array, Model, Parameter, Part, Values
from ..fitting.objective import Layout, Problem
from ..fitting.search import minimise
from ..language import tr
from . import equations

LARGEST = 1e3  #: R₀ is sought up to this many times the largest recruitment
FEWEST_PAIRS = 3
SOURCE = "recruits"


def checked_steepness(value: Any) -> float:
    advice = tr("At 0.2 the stock could bear no fishing at all.")
    return number("steepness", value, above=0.2, at_most=1, advice=advice)


@dataclass(frozen=True)
class Method:
    """How R₀ is fitted: which spawners are the parents, and how the median becomes a mean."""

    lag: int
    sigma_r: float
    correction: str

    @classmethod
    def checked(cls, lag: Any, sigma_r: Any, correction: Any) -> Method:
        return cls(
            whole("lag", lag, at_most=50),
            number("sigma_r", sigma_r, at_least=0, at_most=3),
            choice("correction", correction, ("after", "inside")),
        )

    @property
    def bias(self) -> float:
        """The log of mean recruitment over median recruitment: σ² / 2."""
        return equations.bias_correction(self.sigma_r)

    def parents(self, spawners: Array) -> Array:
        """Return the spawners behind each year's recruits, with NaN before the series."""
        before = np.full((*spawners.shape[:-1], self.lag), np.nan)
        return np.concatenate([before, spawners], axis=-1)[..., : spawners.shape[-1]]


class Curve:
    """The likelihood of R₀, given `pairs`: parents, recruits and spawners_per_recruit.

    `Values` may replace any of those, so that many replicates are fitted at once.
    """

    blocks = 1

    def __init__(self, pairs: dict[str, Any], steepness: float, method: Method) -> None:
        self.pairs, self.steepness, self.method = pairs, steepness, method
        self.largest = LARGEST * np.max(pairs["recruits"])

    def parameters(self) -> list[Parameter]:
        usual = np.exp(np.log(self.pairs["recruits"]).mean() + self.method.bias)
        return [
            Parameter("r0", tr("the unfished recruitment (R₀)"), usual, usual / 100, self.largest)
        ]

    def parts(self, values: Values) -> dict[str, Part]:
        residuals = equations.residuals({**self.pairs, **values}["recruits"], self.median(values))
        constant = residuals.shape[-1] * np.log(2 * np.pi) / 2
        return {SOURCE: Part(residuals, scale="sigma", constant=constant)}

    def median(self, values: Values) -> Array:
        known, method = {**self.pairs, **values}, self.method
        r0, per_recruit = (np.asarray(known[k])[..., None] for k in ("r0", "spawners_per_recruit"))
        return equations.median_recruits(
            known["parents"], r0, per_recruit, self.steepness, method.sigma_r, method.correction
        )

    def is_straight(self, values: Values) -> Array:
        """Return whether R₀ has run away, so that the curve is a line through the origin."""
        return values["r0"] > self.largest / 10


def refit(
    past: dict[str, Array], spawners_per_recruit: Array, steepness: float, method: Method
) -> tuple[Array, Array]:
    """Return each replicate's R₀, and whether it ran away.

    `past` has parents and recruits (replicates, years), with no gaps.
    """
    given = past | {"spawners_per_recruit": spawners_per_recruit}
    curve = Curve(given, steepness, method)
    layout = Layout.of(cast(Model, curve))
    problem = Problem(cast(Model, curve), layout, given)
    search = minimise(problem, np.repeat(layout.start[None], len(spawners_per_recruit), axis=0))
    values = problem.values(search.points)
    return values["r0"][:, 0], curve.is_straight(values)[:, 0] | ~search.converged
