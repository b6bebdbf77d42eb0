"""Curves through a sample of fish: length at age, weight at length, and maturity at length."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pandas as pd
from scipy import special

from ..doubts import Doubt
from ..errors import InputError, TooFewPointsError, instance, number
from ..fitting import Array, Family, Fit, Model, Parameter, Part, Quantity, Values, solve
from ..mortality import logistic
from ..tables import LengthData
from ..tables.checks import listed
from . import equations

FEWEST_ROWS, FEW_FISH = 5, 30  #: fewer rows are refused, and fewer fish are doubted
MOST_REPEATED = 200_000  #: counts of up to so many fish are written out, one row for each
FAR_BEYOND = 1.5  #: times L∞: five standard deviations, where lengths have a CV of 0.1
OUTLIER = 6.0  #: robust standard deviations
REACHED, BORN = 0.8, 0.2  #: shares of L∞: the least at the oldest age, and the most at age 0
UNITS = "Look for a typing slip, or for a mix of units such as mm and cm."


def growth(data: LengthData, *, t0: float | None = None) -> CurveFit:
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
    CurveFit
        `estimates` has linf, k, t0 and the scatter sigma. `predict(ages)` gives lengths.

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
    return CurveFit(solve(GrowthModel(data, {"t0": fixed}), restarts=0, seed=0))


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


class CurveFit(Fit):
    """A curve of one measure against age or length. `series` has it at round values."""

    _own_checks = ()  # those of `review` are for series in time
    _blind_spots = (
        "The other tests of this sample are among its doubts. None can show that the fish were "
        "chosen at random, or that they were measured and aged rightly."
    )

    def predict(self, at: Any) -> Any:
        """Return the curve at these ages or lengths: one number, or an array."""
        places = np.reshape([number("at", x, at_least=0) for x in np.ravel(at)], np.shape(at))
        with np.errstate(over="ignore"):
            found = cast(FishModel, self._model).curve(self._solution.values, places.ravel())
        return found.reshape(places.shape)[()]


def measured(data: LengthData, column: str) -> tuple[pd.DataFrame, list[str]]:
    """Return the rows with fish that have this `column`, and a note on the others."""
    table = instance("data", data, LengthData, "fs.read_lengths").to_frame().query("count > 0")
    if column not in table:
        raise InputError(
            f'{data.source} has no column for {column}. If the file has one, put "{column}" in '
            "its header."
        )
    count = table["count"][table[column].isna()].sum()
    notes = [f"Fish left out, as their {column} is blank: {count:,.0f}."] if count else []
    return table.dropna(subset=column), notes


def too_few(count: float, enough: int) -> Iterator[Doubt]:
    if count < enough:
        yield Doubt(
            "sample",
            f"The sample is small: {count:,.0f} fish, where {enough} or more are needed. With so "
            "few, even the intervals are rough. Measure more fish.",
        )


class FishModel(Model):
    """`observed` against `x`, for the `rows` of a sample. `axes` name the two."""

    axes: tuple[str, str]
    needs: str  #: the column that the sample must have

    def __init__(self, data: Any, settings: dict[str, Any]) -> None:
        self.data, self._settings = data, settings
        self.unit = getattr(data, "length_unit", "") or "as the lengths"
        self.rows = self.prepared()
        self.x, self.observed, self.count = self.rows[[*self.axes, "count"]].to_numpy(float).T

    def prepared(self) -> pd.DataFrame:
        rows, self._notes = measured(self.data, self.needs)
        x, count = self.axes[0], len(rows)
        if (different := rows[x].nunique()) < 3 or count < FEWEST_ROWS:
            raise TooFewPointsError(
                f"{self.data.source} has too few fish with {self.needs} for a curve. It needs "
                f"{FEWEST_ROWS} rows and 3 different values of {x}, but the sample has {count} "
                f"and {different}."
            )
        return rows

    @abstractmethod
    def curve(self, values: Values, x: Array) -> Array:
        """Return the curve at `x`, on a new last axis."""

    @property
    def settings(self) -> Mapping[str, Any]:
        return self._settings

    @property
    def times(self) -> pd.Index:
        steps = np.outer(10.0 ** np.arange(-4, 7), [1, 2, 5]).ravel()
        step = steps[np.argmax(steps >= np.ptp(self.x) / 20)]
        places = np.arange(np.ceil(self.x.min() / step), self.x.max() // step + 1) * step
        return pd.Index(places.astype(int) if step >= 1 else places.round(4), name=self.axes[0])

    def estimates(self, values: Values) -> dict[str, Array]:
        return dict(values)

    def series(self, values: Values) -> dict[str, Array]:
        return {self.axes[1]: self.curve(values, self.times.to_numpy())}

    def predictions(self, values: Values) -> pd.DataFrame:
        table = pd.DataFrame({"source": self.axes[1], "time": self.x, "observed": self.observed})
        with np.errstate(over="ignore"):
            return table.assign(predicted=self.curve(values, self.x)[0], count=self.count)

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        return {"age": growth, "weight": weight, "mature": maturity}[self.needs](data, **settings)

    def with_observations(self, observations: Mapping[str, Array]) -> Any:
        rows = self.rows.assign(**observations).query("length > 0")
        return LengthData(rows.to_dict("list"), "Simulated fish", **self.data._settings)

    def notes(self, values: Values) -> list[str]:
        return [*too_few(self.count.sum(), FEW_FISH), *self._notes]

    def _outliers(self, residuals: Array, least: Any, others: Any = False) -> Iterator[Doubt]:
        """Name the `others`, and fish that miss by both `OUTLIER` deviations and by `least`."""
        miss = np.abs(residuals - np.median(residuals))
        far = others | (miss > np.maximum(OUTLIER * np.median(miss) / 0.6745, least))
        if far.any():
            count, lengths = self.count[far].sum(), self.rows["length"][far]
            which = listed([f"{x:g}" for x in np.unique(lengths)[::-1]])
            yield Doubt(
                "outlier",
                f"Fish that lie far from the curve, and pull it: {count:,.0f}, with lengths of "
                f"{which}. {UNITS}",
            )


class GrowthModel(FishModel):
    title, axes, needs = "Von Bertalanffy growth", ("age", "length"), "age"

    def prepared(self) -> pd.DataFrame:
        rows = super().prepared()
        count = rows["count"]
        is_key = rows.duplicated([name for name in ("age", "year") if name in rows]).any()
        if is_key and not (count % 1).any() and count.sum() <= MOST_REPEATED:
            return rows.loc[rows.index.repeat(count.astype(int))].assign(count=1.0)
        if (count != 1).any():
            self._notes.append("Each row is taken as the mean length of the fish in its count.")
        return rows

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        return {
            "linf": Quantity("Mean length of very old fish, L∞", self.unit),
            "k": Quantity("Growth coefficient, k", "per year"),
            "t0": Quantity("Age at length 0, t₀", "years", -np.inf),
            "sigma": Quantity("Scatter of lengths about the curve", self.unit),
            "length": Quantity("Length", self.unit),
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
        reason = "The older fish are no longer than the young ones, so there is no curve to fit."
        return [] if self.is_valid(values).all() else [reason]

    def doubts(self, result: Any) -> Iterator[Doubt]:
        linf, curve = result.estimates["linf"], result.fitted["predicted"].to_numpy()
        beyond = self.observed > FAR_BEYOND * linf
        yield from self._outliers(self.observed - curve, 0.5 * curve + 0.05 * linf, beyond)
        if (share := curve.max() / linf) < REACHED:
            yield Doubt(
                "linf",
                f"At the oldest age, the curve has reached only {share:.0%} of L∞, so L∞ and k lie "
                "outside the data. Add old fish, or compare with other studies of the species.",
            )
        if "t0" in result.estimates and (share := result.predict(0) / linf) > BORN:
            yield Doubt(
                "young",
                f"The curve is already at {share:.0%} of L∞ at age 0. Unless the young are born "
                "so large, the gear probably missed the small ones, which makes k too low. Add "
                "young fish from a survey, or compare with a fit that fixes t₀ at 0.",
            )


class WeightModel(FishModel):
    title, axes, needs = "Length and weight", ("length", "weight"), "weight"

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        unit = self.data.weight_unit or "as the weights"
        return {
            "a": Quantity("Weight at a length of 1, a", unit),
            "b": Quantity("Power of length, b", low=-np.inf),
            "sigma": Quantity("Scatter of weights about the curve", "log scale"),
            "weight": Quantity("Weight", unit),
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
                f"The power of length is {b:.2f}, and for most fish it is between 2.5 and 3.5. "
                "Check that each weight is that of one fish, and that the sizes range widely.",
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
    title, axes, needs = "Maturity ogive", ("length", "mature"), "mature"

    def prepared(self) -> pd.DataFrame:
        rows, source = super().prepared(), self.data.source
        mature, immature = rows["length"][rows["mature"] > 0], rows["length"][rows["mature"] < 1]
        if mature.empty or immature.empty:
            raise InputError(f"{source}: an ogive needs both mature and immature fish.")
        if (largest := immature.max()) <= (smallest := mature.min()):
            raise TooFewPointsError(
                f"{source}: no immature fish is longer than {largest:g}, and no mature one is "
                f"shorter than {smallest:g}. L50 is near these, but the ogive's slope cannot be "
                "estimated. Sample more fish of about that size."
            )
        sums = rows.assign(mature=rows["mature"] * rows["count"]).groupby("length").sum()
        return sums[["count"]].assign(mature=sums["mature"] / sums["count"]).reset_index()

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        return {
            "l50": Quantity("Length at which 50% are mature", self.unit),
            "l95": Quantity("Length at which 95% are mature", self.unit),
            "mature": Quantity("Share mature", high=1.0),
        }

    def parameters(self) -> list[Parameter]:
        low, high = self.x.min(), self.x.max()
        return [
            Parameter("l50", "L50", np.median(self.x), low / 3, 3 * high, scan=True),
            Parameter("width", "the distance from L50 to L95", high / 5, high / 1000, 3 * high),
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
                f"Of {total:,.0f} fish, {mature:,.0f} are mature. An ogive needs at least 10 of "
                "each kind. Sample more of the sizes that are lacking.",
            )
        if not self.x.min() < result.estimates["l50"] < self.x.max():
            yield Doubt("sample", "L50 lies outside the lengths in the sample. Sample those sizes.")


def ogive(length: Array, half: Array, width: Array) -> Array:
    """Return a logistic curve on a new last axis. It stops just short of 0 and 1."""
    steps = (length - half[..., None]) / width[..., None]
    return logistic(np.where(np.abs(steps.real) < 8, steps, 8 * np.sign(steps.real)), 0, 1)
