"""The surplus production model with observation error only, fitted by maximum likelihood."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..abundance import (
    CATCH_UNITS,
    AnnualModel,
    Trajectory,
    in_units,
    status,
    status_quantities,
    usable,
)
from ..errors import TooFewPointsError, number_or_estimate, own_copy
from ..fitting import Array, Fit, Parameter, Part, Quantity, Values, solve
from ..language import tr
from ..tables import Annual
from . import equations
from .dynamics import SurplusDynamics

SHAPES = tr("Schaefer's model has a shape of 1, and Fox's a shape of 0.")
QUANTITIES = status_quantities(tr("Biomass"), tr("Harvest rate")) | {
    "r": Quantity(tr("Intrinsic growth rate (r)"), tr("per year")),
    "k": Quantity(tr("Unfished biomass (K)"), CATCH_UNITS),
    "shape": Quantity(tr("Shape of the production curve (z)")),
    "initial_depletion": Quantity(tr("Biomass in the first year ÷ K")),
}
SLOWEST = 0.001
FASTEST = 2.0  #: above this r an unfished stock swings up and down for ever, and fits noise


def fit(
    data: Annual,
    shape: float | Literal["estimate"] = 1.0,
    *,
    initial_depletion: float | Literal["estimate"] = 1.0,
    variance: str = "each",
    sigma_index: float | Mapping[str, float] | None = None,
    errors: str = "lognormal",
    restarts: int = 10,
    seed: int | None = 0,
) -> SurplusFit:
    """Fit a surplus production model with observation error. It needs no starting values.

    Parameters
    ----------
    data
        From `read_annual`. The fleets' catches are added, and each index has its own q.
    shape
        z: 1 for Schaefer's model, 0 for Fox's, any other for Pella and Tomlinson's, or "estimate".
    initial_depletion
        Biomass in the first year as a share of K, or "estimate".
    variance
        "each" estimates the scatter of each index, and "pooled" one for all of them; `cv` columns
        then weigh one year against another. "cv" takes those columns as they are.
    sigma_index
        A known standard deviation: one for all indices, or some by name.
    errors
        "lognormal" or "normal".
    restarts, seed
        How many extra searches start from random points, and the seed that draws those.

    Returns
    -------
    SurplusFit
        `estimates` has r, k, msy, bmsy and fmsy; b_over_bmsy and f_over_fmsy for the last year;
        the catchability q and the scatter sigma, which are q_<name> and sigma_<name> for several
        indices; and shape and initial_depletion, where they are estimated. `series` has biomass
        at the start of each year, depletion (B ÷ K), catch, f (C ÷ B), b_over_bmsy and f_over_fmsy.

    References
    ----------
    Schaefer (1954), Pella and Tomlinson (1969) and Fox (1970) for the models; Polacheck, Hilborn
    and Punt (1993) for the fit with observation error.

    Examples
    --------
    >>> import fishschool as fs
    >>> result = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> round(result.estimates["msy"], 2)
    19.45
    """
    shape = number_or_estimate("shape", shape, SHAPES, at_least=0, at_most=10)
    start = number_or_estimate("initial_depletion", initial_depletion, above=0.01, at_most=2)
    options = SurplusSettings(
        shape, start, variance, own_copy(sigma_index), errors, restarts, own_copy(seed)
    )
    model = SurplusModel(usable(data), options)
    points, unknown = int(data.index.count().sum()), len(model.parameters())
    if points <= unknown:
        raise TooFewPointsError(
            tr(
                "{source} has too few index points: {points}, for {unknown} parameters. "
                "Add years, or give priors with fs.surplus.sample.",
                source=data.source,
                points=points,
                unknown=unknown,
            )
        )
    return SurplusFit(solve(model, restarts, seed))


def family(shape: Any) -> str:
    """Return the name of the model with this shape."""
    return {1: "Schaefer", 0: "Fox"}.get(shape, "Pella–Tomlinson")


@dataclass(frozen=True)
class SurplusSettings:
    """The arguments of `surplus.fit`, checked."""

    shape: float | str
    initial_depletion: float | str
    variance: str
    sigma_index: Any
    errors: str
    restarts: int
    seed: Any


class SurplusModel(AnnualModel):
    size, edge = "k", tr("In that year the stock all but dies out.")

    def __init__(self, data: Annual, options: SurplusSettings) -> None:
        super().__init__(data, options, fit)
        self.title = tr("{name} surplus production model", name=family(options.shape))
        self.catch = data.total_catch.to_numpy()
        self.largest = 1e4 * self.catch.max()

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        return in_units(QUANTITIES | self.indices.quantities(), self.data.catch_unit)

    def parameters(self) -> list[Parameter]:
        most = self.catch.max()
        optional = [
            Parameter("shape", tr("the shape"), 1.0, 0.001, 10.0, may_rest_on_bound=True),
            Parameter(
                "initial_depletion",
                tr("the initial depletion"),
                0.8,
                0.02,
                2.0,
                may_rest_on_bound=True,
            ),
        ]
        return [
            Parameter("r", tr("the growth rate (r)"), 0.3, SLOWEST, FASTEST, spread=0.9),
            Parameter(
                "k", tr("the unfished biomass (K)"), 20 * most, most / 2, self.largest, scan=True
            ),
            *(p for p in optional if getattr(self.options, p.name) == "estimate"),
            *self.indices.parameters(),
        ]

    def biology(self, values: Values) -> dict[str, Any]:
        """Return r, k and shape."""
        return {
            "r": values["r"],
            "k": values["k"],
            "shape": values.get("shape", self.options.shape),
        }

    def biomass(self, values: Values) -> Array:
        """Return biomass in every year of data, and in the year after."""
        start = values.get("initial_depletion", self.options.initial_depletion)
        catch = np.moveaxis(values.get("catch", self.catch), -1, 0)  # only `batch` gives its own
        return equations.biomass(catch, **self.biology(values), initial_depletion=start)

    def run(self, values: Values) -> Trajectory:
        r, k, shape = (np.asarray(x)[..., None] for x in self.biology(values).values())
        biomass = self.biomass(values)[..., :-1]
        left = equations.remaining(biomass / k, values.get("catch", self.catch) / k, r, shape)
        return Trajectory({index.name: biomass for index in self.indices}, equations.FLOOR - left)

    def parts(self, values: Values) -> dict[str, Part]:
        return self.data_parts(self.run(values), values)

    def estimates(self, values: Values) -> dict[str, Array]:
        found = {k: values[k] for k in ("r", "k", "shape", "initial_depletion") if k in values}
        found |= equations.reference_points(**self.biology(values))
        series = self.series(values)
        found |= {name: series[name][..., -1] for name in ("b_over_bmsy", "f_over_fmsy")}
        return found | self.catchabilities(self.run(values), values)

    def series(self, values: Values) -> dict[str, Array]:
        return series(self.biomass(values)[..., :-1], self.catch, **self.biology(values))

    def dynamics(self, values: Values) -> SurplusDynamics:
        biomass, watched = self.biomass(values)[..., :-1], self.monitoring(self.run(values), values)
        return SurplusDynamics.of(self, self.biology(values), biomass, watched)

    def failures(self, values: Values) -> list[str]:
        failures = super().failures(values)
        if not failures and not 1.001 * SLOWEST < values["r"][0] < 0.999 * FASTEST:
            failures.append(
                tr(
                    "These data cannot tell how fast the stock grows. Give r a prior from similar "
                    "species, with fs.surplus.sample, or try another shape or initial_depletion."
                )
            )
        return failures

    def notes(self, values: Values) -> list[str]:
        notes = super().notes(values)
        watched = np.flatnonzero(np.any([index.used for index in self.indices], axis=0))
        biomass = self.biomass(values)[0, watched[0] : watched[-1] + 1]
        recovery = np.max(biomass / np.minimum.accumulate(biomass))
        if recovery < 1.2 and biomass[-1] < 0.9 * biomass[0]:
            notes.append(
                tr(
                    "This is a one-way trip: while the index watches it, the model's stock falls "
                    "and never recovers by as much as 20%. A small, productive stock and a large, "
                    'slow one then look alike. See profile("r"), and consider a prior on r with '
                    "fs.surplus.sample."
                )
            )
        return notes


def series(biomass: Array, catch: Array, r: Any, k: Any, shape: Any) -> dict[str, Array]:
    """Return what a fit, or a simulation, reports for each year."""
    f = catch / biomass
    return {
        "biomass": biomass,
        "depletion": biomass / np.asarray(k)[..., None],
        "catch": catch + 0 * biomass,
        "f": f,
        **status(biomass, f, equations.reference_points(r, k, shape)),
    }


class SurplusFit(Fit):
    """A fitted surplus production model. `series` has a row for each year."""

    def _notes(self) -> Iterator[str]:
        yield from super()._notes()
        (of_r, shared), (_, of_k) = self._solution.rough_covariance[0, :2, :2]
        if not self.converged or of_r < 0.35**2:
            return
        if (correlation := shared / np.sqrt(of_r * of_k)) <= -0.9:
            yield (
                tr(
                    "The data cannot separate r from K (correlation {correlation:.3f}): halving "
                    "one and raising the other fits about as well. Do not quote either alone, and "
                    'use summary(method="profile") for the intervals.',
                    correlation=correlation,
                )
            )
