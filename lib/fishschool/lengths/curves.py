"""Curves through a sample of fish: length at age, weight at length, and maturity at length."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd
from scipy import special

from ..doubts import Doubt
from ..errors import InputError, TooFewPointsError, number
from ..fitting import Array, Family, Parameter, Part, Quantity, Solution, Values, solve
from ..fitting.intervals import Uncertainty
from ..fitting.objective import complex_step, derivatives
from ..language import tr
from ..tables import LengthData
from . import equations
from .fish import FAR_BEYOND, FEW_FISH, MISFIT, CurveFit, FishModel, ogive, strays

MOST_REPEATED = 200_000  #: counts of up to so many fish are written out, one row for each
FEW_ROWS = 20  #: with fewer, the residuals cannot show how their scatter changes with age
REACHED, BORN = 0.8, 0.2  #: shares of L∞: the least at the oldest age, and the most at age 0


def growth(data: LengthData, *, t0: float | None = None) -> GrowthFit:
    """Fit von Bertalanffy's growth curve by least squares: L = L∞ · (1 − exp(−k · (age − t₀))).

    Parameters
    ----------
    data
        From `read_lengths`, with a column for age in years. All years are pooled. With one row for
        each age, a length is the mean of its `count` fish.
    t0
        Fix the age at length 0, such as to 0, if the sample lacks young fish.

    Returns
    -------
    GrowthFit
        `estimates` has linf, k, t0 and the scatter sigma. `predict(ages)` gives lengths. The
        intervals of `summary()` allow old fish to scatter more than young ones.

    References
    ----------
    Von Bertalanffy (1938). A quantitative theory of organic growth. Human Biology 10: 181–213.

    Examples
    --------
    >>> import fishschool as fs
    >>> fish = fs.lengths.simulate(2000, linf=80, f=0, survey=True, seed=1).data
    >>> round(growth(fish).estimates["linf"], -1)
    80.0
    """
    fixed = None if t0 is None else number("t0", t0)
    return GrowthFit(solve(GrowthModel(data, {"t0": fixed}), restarts=0, seed=0))


def weight(data: LengthData) -> CurveFit:
    """Fit W = a · L^b, by least squares on the logarithms.

    Parameters
    ----------
    data
        From `read_lengths`, with a column for the weight of one fish. Where a row has a `count`,
        that is their mean weight.

    Returns
    -------
    CurveFit
        `estimates` has a, b and the scatter sigma. `predict(lengths)` gives median weights.

    References
    ----------
    Froese (2006). Cube law, condition factor and weight–length relationships. Journal of Applied
    Ichthyology 22: 241–253.

    Examples
    --------
    >>> import fishschool as fs
    >>> round(weight(fs.lengths.simulate(500, b=3.1, seed=1).data).estimates["b"], 1)
    3.1
    """
    return CurveFit(solve(WeightModel(data, {}), restarts=0, seed=0))


def maturity(data: LengthData) -> CurveFit:
    """Fit a logistic maturity ogive to length, by binomial likelihood.

    Parameters
    ----------
    data
        From `read_lengths`, with a column `mature`: 1 or 0, or the share of a row's `count`.

    Returns
    -------
    CurveFit
        `estimates` has l50 and l95, the lengths at which 50% and 95% of fish are mature.
        `predict(lengths)` gives the share mature.

    References
    ----------
    Ogle (2016). Introductory Fisheries Analyses with R. Chapman and Hall.

    Examples
    --------
    >>> import fishschool as fs
    >>> round(maturity(fs.lengths.simulate(3000, l50=45, seed=1).data).estimates["l50"])
    45
    """
    return CurveFit(solve(MaturityModel(data, {}), restarts=0, seed=0))


class Sandwich(Uncertainty):
    """White's covariance, in which each fish's own residual stands for its scatter (form HC3)."""

    @cached_property
    def covariance(self) -> Array:
        solution = self.solution
        residuals = solution.problem.evaluate(complex_step(solution.point)).standardised("length")
        slopes = derivatives(residuals)[0]
        pulls = slopes @ solution.rough_covariance[0]
        leverage = np.minimum(np.sum(pulls * slopes, axis=1), 0.9)  # a lone fish can reach 1
        moves = pulls * (residuals[0, 0].real / (1 - leverage))[:, None]
        return (moves.T @ moves)[None] / self.inflation**2  # which `reach` puts back


class GrowthFit(CurveFit):
    """A growth curve. `predict(ages)` gives lengths."""

    def __init__(self, solution: Solution) -> None:
        super().__init__(solution)
        if len(cast(GrowthModel, self._model).x) >= FEW_ROWS:
            self._keep(_uncertainty=Sandwich(solution))

    def _how(self, level: float, method: str) -> str:
        if method == "hessian" and isinstance(self._uncertainty, Sandwich):
            percent = 100 * level
            return tr(
                "Low and high are the ends of a {percent:g}% confidence interval. It allows the "
                "scatter to change with age (a sandwich estimate), and assumes a random sample.",
                percent=percent,
            )
        usual = super()._how(level, method)
        return tr("{usual} It is too narrow if old fish scatter more than young ones.", usual=usual)


class GrowthModel(FishModel):
    title, axes, needs = tr("Von Bertalanffy growth"), ("age", "length"), "age"

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        return growth(data, **settings)

    def prepared(self) -> pd.DataFrame:
        rows = super().prepared()
        count = rows["count"]
        is_key = rows.duplicated([name for name in ("age", "year") if name in rows]).any()
        if is_key and not (count % 1).any() and count.sum() <= MOST_REPEATED:
            return rows.loc[rows.index.repeat(count.astype(int))].assign(count=1.0)
        if (count != 1).any():
            self._notes.append(tr("Each row is taken as the mean length of the fish in its count."))
        return rows

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        return {
            "linf": Quantity(tr("Mean length of very old fish, L∞"), self.unit),
            "k": Quantity(tr("Growth coefficient, k"), tr("per year")),
            "t0": Quantity(tr("Age at length 0, t₀"), tr("years"), -np.inf),
            "sigma": Quantity(tr("Scatter of lengths about the curve"), self.unit),
            "length": Quantity(tr("Length"), self.unit),
        }

    def parameters(self) -> list[Parameter]:
        """Start from the best of many k. For each, with t₀ given, L∞ has a closed form."""
        fixed, span, largest = self.settings["t0"], np.ptp(self.x), self.observed.max()
        t0 = self.x.min() - span / 10 if fixed is None else fixed
        ks = np.geomspace(0.2, 20, 15) / span
        shapes = equations.length_at_age(self.x, 1.0, ks[:, None], t0)
        products = shapes @ (self.count * self.observed)
        sizes = products / (shapes**2 @ self.count)
        best = np.argmax(sizes * products)
        found = [
            Parameter("linf", "L∞", max(sizes[best], largest / 50), largest / 100, 10 * largest),
            Parameter("k", "k", ks[best], 1e-3 / span, 200 / span),
        ]
        free = Parameter("t0", "t₀", t0, -10 * self.x.max(), self.x.max(), log=False)
        return [*found, free] if fixed is None else found

    def curve(self, values: Values, x: Array) -> Array:
        t0 = values["t0"][..., None] if "t0" in values else self.settings["t0"]
        return equations.length_at_age(x, values["linf"][..., None], values["k"][..., None], t0)

    def parts(self, values: Values) -> dict[str, Part]:
        residuals = self.observed - self.curve(values, self.x)
        return {"length": Part(residuals, self.count**-0.5, scale="sigma")}

    def observe(self, predicted: Array, residuals: Array) -> Array:
        return predicted + residuals

    def is_valid(self, values: Values) -> Array:
        first, last = np.moveaxis(self.curve(values, np.sort(self.x)[[0, -1]]), -1, 0)
        return np.asarray(last > 1.01 * first)

    def failures(self, values: Values) -> list[str]:
        reason = tr(
            "The older fish are no longer than the young ones, so there is no curve to fit."
        )
        return [] if self.is_valid(values).all() else [reason]

    def doubts(self, result: Any) -> Iterator[str]:
        linf, curve = result.estimates["linf"], result.fitted["predicted"].to_numpy()
        beyond = self.observed > FAR_BEYOND * linf
        yield from self._outliers(self.observed - curve, 0.5 * curve + 0.05 * linf, beyond)
        squares, is_old = self.count * (self.observed - curve) ** 2, self.x > self.x.mean()
        if squares[is_old].mean() > MISFIT**2 * squares[~is_old].mean():
            yield tr(
                "Old fish scatter more than young ones, so a bootstrap or profile is too narrow."
            )
        if (share := curve.max() / linf) < REACHED:
            yield Doubt(
                "linf",
                tr(
                    "At the oldest age, the curve has reached only {share:.0%} of L∞, so L∞ and k "
                    "lie outside the data. Add old fish, or compare with other studies of the "
                    "species.",
                    share=share,
                ),
            )
        if "t0" in result.estimates and (share := result.predict(0) / linf) > BORN:
            yield Doubt(
                "young",
                tr(
                    "The curve is already at {share:.0%} of L∞ at age 0. Unless the young are born "
                    "so large, the gear probably missed the small ones, which makes k too low. Add "
                    "young fish from a survey, or compare with a fit that fixes t₀ at 0.",
                    share=share,
                ),
            )
        elif self.count[self.observed < linf / 3].sum() < 0.02 * self.count.sum():
            yield (
                tr(
                    "Few fish are under a third of L∞. If the gear took only the fast growers "
                    "among the young, k is too low and L∞ too high."
                )
            )


class WeightModel(FishModel):
    title, axes, needs = tr("Length and weight"), ("length", "weight"), "weight"

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        return weight(data, **settings)

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        unit = self.data.weight_unit or tr("as measured")
        return {
            "a": Quantity(tr("Weight at a length of 1, a"), unit),
            "b": Quantity(tr("Power of length, b"), low=-np.inf),
            "sigma": Quantity(tr("Scatter of weights about the curve"), tr("log scale")),
            "weight": Quantity(tr("Weight"), unit),
        }

    def parameters(self) -> list[Parameter]:
        b, log_a = np.polyfit(np.log(self.x), np.log(self.observed), 1, w=self.count**0.5)
        return [Parameter("a", "a", np.exp(log_a)), Parameter("b", "b", b, log=False)]

    def curve(self, values: Values, x: Array) -> Array:
        return equations.weight_at_length(x, values["a"][..., None], values["b"][..., None])

    def parts(self, values: Values) -> dict[str, Part]:
        residuals = np.log(self.observed / self.curve(values, self.x))
        return {"weight": Part(residuals, self.count**-0.5, scale="sigma")}

    def doubts(self, result: Any) -> Iterator[Doubt]:
        yield from self._outliers(result.fitted["residual"].to_numpy(), np.log(2))
        if not 2.5 <= (b := result.estimates["b"]) <= 3.5:
            yield Doubt(
                "misfit",
                tr(
                    "The power of length is {b:.2f}, and for most fish it is between 2.5 and 3.5. "
                    "Check that each weight is that of one fish, and that the sizes range widely.",
                    b=b,
                ),
            )


@dataclass(frozen=True)
class Binomial(Family):
    """The shares of `trials` that succeed. The loss is 0 for a perfect fit."""

    trials: Array

    def loss(self, observed: Array, predicted: Array) -> Array:
        yes = np.clip(observed, 0, 1)
        best = special.xlogy(yes, yes) + special.xlogy(1 - yes, 1 - yes)
        return self.trials * (best - yes * np.log(predicted) - (1 - yes) * np.log(1 - predicted))

    def variance(self, predicted: Array) -> Array:
        return predicted * (1 - predicted) / self.trials

    def draw(self, predicted: Array, random: np.random.Generator) -> Array:
        trials = np.maximum(np.round(self.trials), 1).astype(int)
        return random.binomial(trials, predicted) / trials


class MaturityModel(FishModel):
    title, axes, needs = tr("Maturity ogive"), ("length", "mature"), "mature"

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        return maturity(data, **settings)

    def prepared(self) -> pd.DataFrame:
        rows, source = super().prepared(), self.data.source
        yes = rows["mature"]
        mature, immature = rows["length"][yes > 0], rows["length"][yes < 1]
        if mature.empty or immature.empty:
            raise InputError(
                tr("{source}: an ogive needs both mature and immature fish.", source=source)
            )
        if (largest := immature.max()) <= (smallest := mature.min()):
            raise TooFewPointsError(
                tr(
                    "{source}: no immature fish is longer than {largest:g}, and no mature one is "
                    "shorter than {smallest:g}. L50 is near these, but the ogive's slope cannot be "
                    "estimated. Sample more fish of about that size.",
                    source=source,
                    largest=largest,
                    smallest=smallest,
                )
            )
        means = [np.average(rows["length"], weights=rows["count"] * x) for x in (yes, 1 - yes)]
        if means[0] <= means[1]:
            raise InputError(
                tr(
                    "{source}: the mature fish are no longer than the immature ones. Check that 1 "
                    "means mature, and 0 immature.",
                    source=source,
                )
            )
        sums = rows.assign(mature=rows["mature"] * rows["count"]).groupby("length").sum()
        return sums[["count"]].assign(mature=sums["mature"] / sums["count"]).reset_index()

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        return {
            "l50": Quantity(tr("Length at which 50% are mature"), self.unit),
            "l95": Quantity(tr("Length at which 95% are mature"), self.unit),
            "mature": Quantity(tr("Share mature"), high=1.0),
        }

    def parameters(self) -> list[Parameter]:
        low, high = self.x.min(), self.x.max()
        return [
            Parameter("l50", "L50", np.median(self.x), low / 3, 3 * high, scan=True),
            Parameter("width", tr("the distance from L50 to L95"), high / 5, high / 1000, 3 * high),
        ]

    def estimates(self, values: Values) -> dict[str, Array]:
        return {"l50": values["l50"], "l95": values["l50"] + values["width"]}

    def curve(self, values: Values, x: Array) -> Array:
        return ogive(x, values["l50"], values["width"])

    def parts(self, values: Values) -> dict[str, Part]:
        return {"mature": Binomial(self.count).part(self.observed, self.curve(values, self.x))}

    def observe(self, predicted: Array, residuals: Array) -> Array:
        return np.clip(predicted + residuals, 0, 1).round(12)

    def doubts(self, result: Any) -> Iterator[Doubt]:
        mature, total = self.count @ self.observed, self.count.sum()
        if total >= FEW_FISH and min(mature, total - mature) < 10:
            yield Doubt(
                "sample",
                tr(
                    "Of {total:,.0f} fish, {mature:,.0f} are mature. An ogive needs at least 10 of "
                    "each kind. Sample more of the sizes that are lacking.",
                    total=total,
                    mature=mature,
                ),
            )
        if not self.x.min() < result.estimates["l50"] < self.x.max():
            yield Doubt(
                "sample", tr("L50 lies outside the lengths in the sample. Sample those sizes.")
            )
        # Strays can pull L50 far, so the middle mature fish sets the scale. They flatten the curve
        # too, so the fish that are a little longer cap the share that is expected.
        yes, curve = self.count * self.observed, result.fitted["predicted"].to_numpy()
        size = self.x / self.x[np.argmax(yes.cumsum() >= mature / 2)]
        short, longer, long = size < 0.25, (size >= 0.25) & (size < 0.5), size > 3
        share = np.minimum(curve[short], yes[longer].sum() / (self.count[longer].sum() or 1))
        expected = self.count[short] @ share
        yield from strays(self.x[short], yes[short], expected, tr("Very short mature fish"))
        expected, no = self.count[long] @ (1 - curve[long]), self.count - yes
        yield from strays(self.x[long], no[long], expected, tr("Very long immature fish"))
