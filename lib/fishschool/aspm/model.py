"""Fitting the age-structured production model: `equations`, joined to a stock's data.

`fit` checks its arguments, and hands an `AgeModel` to the search. The search varies the model's
`parameters`. For each trial, `run` fishes the stock through the years, and `parts` gives the
residuals, from which the search adds up the objective. At the best trial, `estimates` and `series`
give what is reported, and an `AgeFit`, from `result.py`, holds it.
"""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from ..abundance import (
    CATCH_UNITS,
    NUMBERS,
    AnnualModel,
    Trajectory,
    in_units,
    remembered,
    source_name,
    status,
    status_quantities,
    usable,
)
from ..errors import InputError, choice, number, number_or_estimate, own_copy
from ..fitting import Array, Parameter, Part, Quantity, Values, integrate, solve
from ..fitting.search import Solution
from ..language import tr, tr_as
from ..recruitment.curve import checked_steepness
from ..tables import Ages, Annual
from . import equations
from .aged_catch import CatchAtAge
from .composition import AgeSamples
from .dynamics import AgeDynamics, of_model
from .equations import HIGHEST_F, Biology, History, overall_selectivity
from .result import AgeFit
from .selectivity import (
    Columns,
    Form,
    Index,
    free_curves,
    free_notes,
    of_fleets,
    of_indices,
    require_chosen,
    with_free,
)

QUANTITIES = {
    "b0": Quantity(tr("Unfished spawning biomass (B₀)"), CATCH_UNITS),
    "r0": Quantity(tr("Unfished recruits (R₀)"), NUMBERS),
    "steepness": Quantity(tr("Steepness"), "", 0.2, 1.0),
    "sigma_r": Quantity(tr("Scatter of recruitment shocks (σ_R)"), tr("log scale")),
    "initial_depletion": Quantity(tr("Stock in the first year ÷ its unfished level")),
    "natural_mortality": Quantity(tr("Natural mortality, as a mean over ages"), tr("per year")),
    "recruits": Quantity(tr("Recruits"), NUMBERS),
    "deviation": Quantity(tr("Recruitment deviation"), tr("log scale"), -np.inf),
    "total_biomass": Quantity(tr("Biomass of all ages"), CATCH_UNITS),
}
#: With a free deviation for each year, the model could pass through every point of an index, and
#: the likelihood of an estimated variance would then have no bound. This floor prevents that.
SMALLEST_SIGMA = 0.05
SIGMA_R = Parameter("sigma_r", "σ_R", 0.3, 0.01, 3.0, may_rest_on_bound=True)


def fit(
    data: Annual,
    ages: Ages,
    steepness: float | Literal["estimate"],
    *,
    indices: Mapping[str, Index] | None = None,
    selectivity: Mapping[str, Columns | Form | Mapping[int, str | Form]] | None = None,
    catch_at_age: CatchAtAge | None = None,
    sample_size: float | Mapping[str, Any] | None = None,
    fishing: str = "baranov",
    plus_group: bool = True,
    variance: str = "each",
    sigma_index: float | Mapping[str, float] | None = None,
    errors: str = "lognormal",
    sigma_r: float | Literal["estimate"] | None = None,
    rho: float = 0.0,
    bias_correction: bool = False,
    initial_depletion: float | Literal["estimate"] = 1.0,
    sigma_initial: float = 0.4,
    weights: Mapping[str, float] | None = None,
    restarts: int = 2,
    seed: int | None = 0,
) -> AgeFit:
    """Fit an age-structured production model to catch and indices of abundance.

    Parameters
    ----------
    data, ages
        From `read_annual` and `read_ages`.
    steepness
        Above 0.2 and at most 1, or "estimate".
    indices
        An `Index` for each index whose defaults do not suit, by name.
    selectivity
        For a fleet that does not use the column of its own name: another column's name, or names
        by the first year of each period, as in `{"longline": {1950: "early", 1990: "late"}}`.
        With `Logistic()` or `Dome()` in place of a name, the curve is estimated from
        `catch_at_age`. An index with that fleet's name shares it.
    catch_at_age
        From `vpa.read_catch_at_age`, for any of the fleets and years. Only each row's proportions
        are fitted, so it may hold a catch in numbers or a sample's counts.
    sample_size
        How many independent fish each year's proportions are worth: one number, or a dictionary
        by fleet, of numbers or of dictionaries by year. By default 50. See the fit's `reweight`.
    fishing
        "baranov": fishing goes on through the year. "harvest-rate": a share is taken at its
        start, just after spawning.
    plus_group
        Whether the last age also holds all older fish.
    variance, sigma_index, errors
        How the indices scatter, as in `surplus.fit`.
    sigma_r, rho
        The standard deviation of each year's new recruitment shock, and the share of last year's
        deviation that carries over. Without `sigma_r` the model is deterministic. With "estimate",
        the deviations are integrated out by Laplace's approximation, which takes some seconds.
    bias_correction
        With `sigma_r`: whether the stock–recruit curve, and so B₀ and MSY, are for mean recruitment
        (True, after Methot and Taylor 2011) or for median recruitment (False, as in Nishida 2008).
        Bootstraps and projections follow this choice. For projections, prefer True.
    initial_depletion, sigma_initial
        The first year's stock as a share of the unfished one, or "estimate". An estimate is held
        near 1 by a penalty with this standard deviation on the log scale.
    weights
        Multipliers for parts of the objective, by their names in `.parts`:
        "recruitment" (the paper's λ₂), "initial state" (λ₃), an index, or a fleet's ages.
    restarts, seed
        How many extra searches start from random points, and the seed that draws those.

    Returns
    -------
    AgeFit
        `estimates` has the unfished spawning biomass `b0` and recruits `r0`; `msy`, `bmsy` and
        `fmsy`; the last year's `b_over_bmsy` and `f_over_fmsy`; the catchability `q` and scatter
        `sigma` of the index (with several, `q_<name>` and `sigma_<name>`); and `steepness`,
        `sigma_r` and `initial_depletion`, if they are estimated. `summary()` adds their intervals.

        `series` has, by year, spawning `biomass`, `depletion`, `catch`, `f` (on the most fished
        age), `b_over_bmsy`, `f_over_fmsy`, `recruits`, `total_biomass`, and with `sigma_r` the
        `deviation`. `numbers` and `f_at_age` are by year and age. Read `doubts` first.

        With `catch_at_age`, `estimates` also has each curve's parameters, such as `a50_trawl`. See
        `proportions`, `selectivity_of(fleet)`, `francis_weights` and `reweight()`.

    References
    ----------
    Nishida (2008). Preliminary stock assessment of yellowfin tuna in the Indian Ocean by the ADMB
    based ASPM. IOTC-2008-WPTT-28.

    Hillary (2008). Risk assessment of Indian Ocean albacore stock status using an age-structured
    production model. Indian Ocean Tuna Commission.

    Methot and Taylor (2011). Adjusting for bias due to variability of estimated recruitments in
    fishery assessment models. Canadian Journal of Fisheries and Aquatic Sciences 68: 1744–1760.

    Examples
    --------
    >>> import fishschool as fs
    >>> stock = fs.datasets.yellowfin().select(years=(1968, 2007), index=["japan"])
    >>> japan = {"japan": fs.aspm.Index(selectivity="longline", units="numbers")}
    >>> result = fs.aspm.fit(stock, fs.datasets.yellowfin_ages(), steepness=0.8, indices=japan)
    >>> round(result.estimates["msy"], -3)
    374000.0
    """
    options = AgeSettings(
        *(ages, steepness, indices, selectivity, fishing, plus_group, variance, sigma_index),
        *(errors, sigma_r, rho, bias_correction, initial_depletion, sigma_initial, weights),
        *(restarts, seed, catch_at_age, sample_size),
    )
    return _fitted(AgeModel(usable(data), options), restarts, seed)


def _fitted(model: AgeModel, restarts: int, seed: Any, rough: bool = False) -> AgeFit:
    if model.integrated:  # and so is each log q, which costs its index's variance one point
        effects = ["deviations", *(p.name for p in model.indices.parameters())]
        return AgeFit(integrate(model, effects, restarts, seed, rough))
    solution = solve(model, restarts, seed)
    if model.stochastic and model.options.bias_correction and not solution.failures:
        shown = equations.variance_shown(_squared_errors(solution), model.variance)
        solution = solve(model.corrected_for(shown), restarts, seed)
    return AgeFit(solution)


def _squared_errors(solution: Solution) -> Array:
    """Return the squared standard error of each year's deviation."""
    return np.diagonal(solution.rough_covariance[0])[solution.problem.layout.places["deviations"]]


@dataclass(frozen=True)
class AgeTrajectory(Trajectory):
    """One trial: the stock's `history`, and what made it."""

    fish: Biology
    b0: Array
    steepness: Any
    selectivity: Array  #: (years, fleets, ages)
    history: History


class AgeModel(AnnualModel):
    """`values` hold an array for each parameter, so that many trials can run at once."""

    size = "b0"

    def __init__(self, data: Annual, options: AgeSettings) -> None:
        super().__init__(data, options, fit)
        ages, years = options.ages, self.years
        self.fish = Biology.of(ages, options.fishing, options.plus_group)
        self.catch, self.fleets = data.catch.to_numpy(), list(data.catch)
        self.samples = AgeSamples(data, options)
        self.selectivity = of_fleets(self.fleets, ages, years, options.selectivity, fitting=True)
        self.samples.require_selected(self.selectivity)
        self.free = free_curves(self.fleets, ages, years, options.selectivity, self.samples.typical)
        free = [curve.fleet for curve in self.free]
        require_chosen(list(data.index), self.fleets, ages, options.indices, free)
        self.measures = of_indices(list(data.index), ages, self.fish, years, options.indices, free)
        self.last_fished = int(np.flatnonzero(self.catch.any(axis=1))[-1])
        self.stochastic = options.sigma_r is not None
        self.integrated = options.sigma_r == "estimate"
        self.sigma_r: Any = SIGMA_R.start if self.integrated else options.sigma_r or 0.0
        if self.integrated and "sigma_r" in self.indices.quantities():
            raise InputError(tr('With sigma_r="estimate", no index can be named "r". Rename it.'))
        self.shown = np.zeros(len(years))  #: b · v: each year's bias correction is half of this
        self.weights = self._weights()
        self.title = tr("Deterministic age-structured production model")
        if self.stochastic:
            self.title = tr("Stochastic age-structured production model")
            self.smallest_sigma = SMALLEST_SIGMA
        if self.samples.fleets:
            self.title = tr("{title}, fitted to catch at age", title=self.title)
        self.edge = (
            tr("In that year every fish of the most selected age is caught.")
            if self.fish.harvest_rate
            else tr(
                "In that year the fleets' total F reaches the limit of {highest_f:g} a year.",
                highest_f=HIGHEST_F,
            )
        )
        unfished = equations.survivorship(self.fish)
        spawning_share = unfished @ self.fish.spawning / (unfished @ self.fish.catch_weight)
        self.largest = 1e4 * self.catch.sum(axis=1).max() * spawning_share

    @property
    def variance(self) -> Any:
        return equations.deviation_variance(self.sigma_r, self.options.rho)

    def knowing(self, values: Values) -> AgeModel:
        """Return this model with any estimate of σ_R in place. All replicates share that."""
        if not self.integrated:
            return self
        model = copy.copy(self)
        model.sigma_r = float(values["sigma_r"][0])
        return model.for_bootstrap()

    def corrected_for(self, shown: Array) -> AgeModel:
        """Return this model with a bias correction for that variance in each year."""
        model = copy.copy(self)
        model.shown = shown
        return model

    def for_bootstrap(self) -> AgeModel:
        """Replicates also vary where the data say nothing, so they need the whole correction."""
        whole = np.full_like(self.shown, self.variance)
        return self.corrected_for(whole) if self.options.bias_correction else self

    def deviations(self, values: Values) -> Array | None:
        """Return log(recruits ÷ the curve), which is ε less any bias correction."""
        if self.integrated and self.options.bias_correction:  # the integral needs the whole of it
            variance = equations.deviation_variance(values["sigma_r"][..., None], self.options.rho)
            return values["deviations"] - variance / 2
        return values["deviations"] - self.shown / 2 if self.stochastic else None

    def parameters(self) -> list[Parameter]:
        """B₀ is the one real unknown of a deterministic fit: q and σ have closed forms."""
        top, options = self.largest, self.options
        label = tr("the unfished spawning biomass (B₀)")
        found = [Parameter("b0", label, top / 1e3, top / 1e5, top, scan=True, spread=0.3)]
        if options.steepness == "estimate":
            found.append(
                Parameter(
                    "steepness",
                    tr_as("parameter", "steepness"),
                    0.75,
                    0.21,
                    1.0,
                    spread=0.2,
                    may_rest_on_bound=True,
                )
            )
        if options.initial_depletion == "estimate":
            found.append(Parameter("initial_depletion", tr("the initial state"), 1.0, 0.01, 10.0))
        if self.stochastic:
            size, spread = len(self.years), self.sigma_r / 2
            found.append(
                Parameter("deviations", tr("a deviation"), 0, log=False, size=size, spread=spread)
            )
        found += [parameter for curve in self.free for parameter in curve.parameters()]
        return found + [SIGMA_R] * self.integrated + self.indices.parameters()

    @remembered
    def run(self, values: Values) -> AgeTrajectory:
        """Fish the stock through the years, and find what each index would see of it."""
        factor = np.asarray(values.get("mortality_factor", 1.0))[..., None]  # only `risk` sets it
        fish = replace(self.fish, natural_mortality=self.fish.natural_mortality * factor)
        b0, steepness = values["b0"], values.get("steepness", self.options.steepness)
        initial = values.get("initial_depletion", self.options.initial_depletion)
        curves = with_free(self.selectivity, self.fleets, self.free, values)
        by_year, deviations = np.moveaxis(curves, -3, 0), self.deviations(values)
        history = equations.run_years(fish, b0, steepness, self.catch, by_year, deviations, initial)
        measures = self.measured(curves)
        seen = {k: equations.vulnerable(fish, history, **how) for k, how in measures.items()}
        return AgeTrajectory(seen, history.shortfall, fish, b0, steepness, curves, history)

    def measured(self, curves: Array) -> dict[str, dict[str, Any]]:
        """Return `measures`, with a fleet's own curve in place of its name."""
        return {
            name: how | {"selectivity": curves[..., self.fleets.index(fleet), :]}
            if isinstance(fleet := how["selectivity"], str)
            else how
            for name, how in self.measures.items()
        }

    def parts(self, values: Values) -> dict[str, Part]:
        """The terms of the objective. Each adds weight · (Σ (residual / sd)² / 2 + constant)."""
        run, options = self.run(values), self.options
        # A part for each index, by the steps of `equations.fit_index`, and a barrier that keeps
        # the search away from any stock that is too small to give its catch.
        parts = self.data_parts(run, values)
        if self.stochastic:
            sd, scale = (1.0, "sigma_r") if self.integrated else (options.sigma_r, None)
            shocks, constant = equations.recruitment_penalty(values["deviations"], sd, options.rho)
            parts["recruitment"] = Part(shocks, sd, scale=scale, constant=constant, kind="penalty")
        if "initial_depletion" in values:
            sd = options.sigma_initial
            distance, constant = equations.initial_penalty(run.history, run.b0, sd)
            parts["initial state"] = Part(distance, sd, constant=constant, kind="penalty")
        parts = {k: replace(part, weight=self.weights.get(k, 1.0)) for k, part in parts.items()}
        return parts | self.samples.parts(run, self.weights)

    @np.errstate(all="ignore")
    def predictions(self, values: Values) -> pd.DataFrame:
        ages = self.samples.predictions(self.run(values)) if self.samples.fleets else ()
        return pd.concat([super().predictions(values), *ages], ignore_index=True)

    def observe(self, predicted: Array, residuals: Array) -> Array:
        count = len(self.years) * len(self.measures)  # proportions at age follow the indices
        indices = super().observe(predicted[:count], residuals[:count])
        return np.concatenate([indices, (predicted + residuals)[count:]])

    def rough_refit(self, data: Any, settings: Mapping[str, Any]) -> AgeFit:
        model = AgeModel(usable(data), AgeSettings(**settings))
        return _fitted(model, settings["restarts"], settings["seed"], rough=True)

    def settings_up_to(self, time: int, settings: Mapping[str, Any]) -> dict[str, Any]:
        table = settings["catch_at_age"]
        return {**settings, "catch_at_age": table and table._up_to(time)}

    def estimates(self, values: Values) -> dict[str, Array]:
        run = self.run(values)
        found = {"b0": run.b0, "r0": equations.unfished_recruits(run.fish, run.b0)}
        found |= {k: values[k] for k in ("steepness", "initial_depletion") if k in values}
        if "mortality_factor" in values:
            found["natural_mortality"] = run.fish.natural_mortality.mean(axis=-1)
        found |= (points := self.reference_points(run))
        ratios = status(run.history.spawners, equations.highest(run.history.f_at_age), points)
        found |= {name: ratio[..., -1] for name, ratio in ratios.items()}
        found |= {k: x for curve in self.free for k, x in curve.estimates(values).items()}
        return found | self.catchabilities(run, values)

    def series(self, values: Values) -> dict[str, Array]:
        run = self.run(values)
        found = series(run.fish, run.b0, run.history, self.reference_points(run))
        return found | ({"deviation": values["deviations"]} if self.stochastic else {})

    def reference_points(self, run: AgeTrajectory) -> dict[str, Array]:
        """MSY is for the mix of fleets in the last year fished."""
        selectivity = overall_selectivity(run.history, self.last_fished)
        return equations.at_msy(run.fish, selectivity, run.b0, run.steepness)

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        f = tr("Harvest rate") if self.fish.harvest_rate else tr("Fishing mortality")
        found = (
            status_quantities(tr("Spawning biomass"), f) | QUANTITIES | self.indices.quantities()
        )
        found |= {k: x for curve in self.free for k, x in curve.quantities().items()}
        return in_units(found, self.data.catch_unit, self.options.ages.weight_unit)

    def dynamics(self, values: Values) -> AgeDynamics:
        run = self.run(values)
        model = self.knowing(values)
        return of_model(model, run, self.deviations(values), self.monitoring(run, values))

    def share_caught(self, f: pd.Series) -> pd.Series:
        return f if self.fish.harvest_rate else 1 - np.exp(-f)

    @np.errstate(all="ignore")
    def notes(self, values: Values) -> list[str]:
        notes = super().notes(values)
        if self.reference_points(self.run(values))["fmsy"][0] > 0.999 * self.fish.highest_f:
            notes.append(
                tr(
                    "Yield still rises at the highest possible F, {highest_f:.3g}, so MSY is "
                    "taken there. F ÷ its level at MSY then says little: judge by spawning "
                    "biomass.",
                    highest_f=self.fish.highest_f,
                )
            )
        if self.last_fished < len(self.years) - 1:
            year = self.years[self.last_fished]
            notes.append(
                tr(
                    "Reference points use the selectivity of {year}, the last year fished.",
                    year=year,
                )
            )
        if self.free:
            notes += free_notes(self, self.run(values))
        elif len(self.fleets) > 1 and list(self.options.ages.selectivity) == ["selectivity"]:
            notes.append(tr("The table of ages has one selectivity, so every fleet uses it."))
        return [*notes, *self.samples.notes, *self.knowing(values).curve_notes()]

    def curve_notes(self) -> list[str]:
        """Say whether the stock–recruit curve is a mean or a median, where the two differ."""
        if not self.stochastic:
            return []
        if self.options.bias_correction:
            return [tr("The curve, B₀ and MSY are for mean recruitment (bias_correction=True).")]
        excess = np.expm1(self.variance / 2)
        return [
            tr(
                "The curve, B₀ and MSY are for median recruitment (bias_correction=False). Mean "
                "recruitment is {excess:.1%} higher.",
                excess=excess,
            )
        ]

    def _weights(self) -> dict[str, float]:
        parts = [source_name(name) for name in self.data.index]
        parts += [one.source for one in self.samples.fleets] + self.samples.unsampled
        parts += ["recruitment"] * self.stochastic
        parts += ["initial state"] * (self.options.initial_depletion == "estimate")
        return {
            choice(tr("A name in weights"), name, parts): number(
                tr("The weight of {name}", name=name), x, above=0
            )
            for name, x in (self.options.weights or {}).items()
        }


def series(fish: Biology, b0: Any, past: History, points: Mapping[str, Array]) -> dict[str, Array]:
    """Return the yearly series that a fit and a simulation report."""
    f = equations.highest(past.f_at_age)
    return {
        "biomass": past.spawners,
        "depletion": past.spawners / np.asarray(b0)[..., None],
        "catch": past.catch.sum(axis=-1),
        "f": f,
        **status(past.spawners, f, points),
        "recruits": past.numbers[..., 0],
        "total_biomass": past.numbers @ fish.weight,
    }


@dataclass
class AgeSettings:
    """The arguments of `fit`, checked."""

    ages: Ages
    steepness: Any
    indices: Any
    selectivity: Any
    fishing: str
    plus_group: bool
    variance: str
    sigma_index: Any
    errors: str
    sigma_r: Any
    rho: float
    bias_correction: bool
    initial_depletion: Any
    sigma_initial: float
    weights: Any
    restarts: int
    seed: Any
    catch_at_age: Any
    sample_size: Any

    def __post_init__(self) -> None:
        for name in ("indices", "selectivity", "sigma_index", "weights", "seed", "sample_size"):
            setattr(self, name, own_copy(getattr(self, name)))
        if not (isinstance(self.steepness, str) and self.steepness == "estimate"):
            self.steepness = checked_steepness(self.steepness)
        if self.sigma_r is not None:
            advice = tr("For a deterministic model, leave it out.")
            self.sigma_r = number_or_estimate("sigma_r", self.sigma_r, advice, above=0, at_most=3)
        self.rho = checked_rho(self.rho)
        if self.rho and self.sigma_r is None:
            raise InputError(
                tr("rho ties recruitment deviations together, so it needs sigma_r too.")
            )
        self.bias_correction = bool(choice("bias_correction", self.bias_correction, (True, False)))
        self.initial_depletion = number_or_estimate(
            "initial_depletion", self.initial_depletion, above=0, at_most=5
        )
        self.sigma_initial = number("sigma_initial", self.sigma_initial, above=0)
        if not isinstance(self.weights, Mapping | None):
            raise InputError(
                tr('weights must be a dictionary by part, such as {"recruitment": 0.5}.')
            )
        if self.sigma_r == "estimate" and (self.weights or {}).get("recruitment", 1) != 1:
            raise InputError(
                tr(
                    'A weight on recruitment is another way to set sigma_r, so sigma_r="estimate" '
                    "cannot have one. Leave that weight out, or give sigma_r a value."
                )
            )


def checked_rho(value: Any) -> float:
    return number("rho", value, above=-1, below=1)
