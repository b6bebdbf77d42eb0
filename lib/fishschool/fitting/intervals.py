"""Confidence intervals: from the Hessian at the optimum, and from the profile likelihood."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special
from scipy.interpolate import PchipInterpolator

from ..display import Block, Printable, number_text
from ..doubts import Doubt
from ..language import tr, tr_as
from ..progress import bar
from .model import Array, Model, Part, Quantity, Values
from .objective import complex_step, count, derivatives
from .search import SAME_OPTIMUM, BlockArrowhead, Solution, minimise, ran_away

STEP = 1e-6


@dataclass(frozen=True)
class Uncertainty:
    """Standard errors by the delta method, with a correction for small samples.

    Where a variance is estimated from few points, maximum likelihood makes it too small. Intervals
    then use Student's t, which makes them exact for a straight line with normal errors.
    """

    solution: Solution

    @cached_property
    def hessian(self) -> BlockArrowhead:
        """Differences of exact gradients."""
        point, problem = self.solution.point, self.solution.problem
        steps = STEP * np.eye(point.shape[-1] + 1, point.shape[-1], k=-1)
        gradients = problem.linearise(point + steps[:, None, :]).gradient
        matrix = np.moveaxis(gradients[1:] - gradients[0], 0, -1) / STEP
        return BlockArrowhead(np.nan_to_num(matrix + matrix.mT) / 2, problem.layout.shared)

    @cached_property
    def is_exact(self) -> bool:
        """False where the Hessian is not positive definite, and Gauss–Newton stands in."""
        return self.hessian.holding(self.solution.resting).is_positive_definite()

    @cached_property
    def covariance(self) -> Array:
        if self.is_exact:
            return self.solution.invert(self.hessian)
        return self.solution.rough_covariance

    @cached_property
    def sample_size(self) -> tuple[float, float]:
        """How many observations have an estimated variance, and their degrees of freedom."""
        solution = self.solution
        names = [name for name, part in solution.evaluation.parts.items() if part.scale]
        if not names:
            return np.inf, np.inf
        at = solution.problem.evaluate(complex_step(solution.point))
        jacobian = derivatives(np.concatenate([at.standardised(name) for name in names], axis=-1))
        leverage = np.sum((jacobian @ solution.rough_covariance) * jacobian)
        points = sum(count(at.parts[name]) for name in names)
        return points, max(points - float(np.nan_to_num(leverage)), 1.0)

    @property
    def inflation(self) -> float:
        """The factor by which maximum likelihood understates a standard deviation."""
        points, freedom = self.sample_size
        return 1.0 if np.isinf(points) else float(np.sqrt(points / freedom))

    def cutoff(self, level: float) -> float:
        """Return the rise in the objective that ends a profile interval: 1.92 for many points."""
        points, freedom = self.sample_size
        squared = self._quantile(level) ** 2
        return float(squared / 2 if np.isinf(points) else points / 2 * np.log1p(squared / freedom))

    @np.errstate(all="ignore")
    def errors(
        self, report: Callable[[Values], dict[str, Array]], rough: bool = False
    ) -> dict[str, Array]:
        """Return the standard error of all that `report` gives, on each quantity's own scale."""
        problem, point = self.solution.problem, self.solution.point
        covariance = self.solution.rough_covariance if rough else self.covariance
        errors, quantities = {}, problem.model.quantities
        for name, value in report(problem.values(complex_step(point))).items():
            slope = derivatives(quantities[name].stretch(value))
            slope = slope.reshape(len(point), -1, point.shape[-1])
            errors[name] = np.sqrt(np.sum((slope @ covariance) * slope, axis=-1)).ravel()
        return errors

    @np.errstate(all="ignore")
    def interval(self, quantity: Quantity, value: Array, error: Array, level: float) -> Array:
        """Return the low and high ends. A value that does not vary has none."""
        rounding = 1e-8 if np.isfinite(quantity.low) else 0.0  # on a scale with no units
        reach = self.reach(np.where(error > rounding, error, np.nan), level)
        return quantity.shrink(quantity.stretch(value) + np.array([-reach, reach]))

    def reach(self, error: Array, level: float) -> Array:
        """Return how far an interval reaches each way, on the quantity's stretched scale."""
        return error * self._quantile(level) * self.inflation

    def scale_interval(self, scale: str, level: float) -> Array:
        """Return the chi-squared interval of a standard deviation, widened to hold its estimate."""
        at = self.solution.evaluation
        points = sum(count(part) for part in at.parts.values() if part.scale == scale)
        tails = special.chdtri(points / self.inflation**2, [(1 - level) / 2, (1 + level) / 2])
        return at.scales[scale] * np.clip(np.sqrt(points / tails), [0, 1], [1, np.inf])

    def can_profile(self, name: str) -> bool:
        """A scale in closed form cannot be held."""
        return name not in self.solution.evaluation.scales

    def continuation(self, target: Profiled) -> Continuation:
        return Continuation(self, target)

    def doubts(self) -> Iterable[Doubt]:
        """Return the doubts that this kind of uncertainty adds, for a fit that converged."""
        return ()

    def _quantile(self, level: float) -> float:
        return float(special.stdtrit(min(self.sample_size[1], 1e9), (1 + level) / 2))


# Profile likelihood: hold one quantity at a value, refit the rest, and see how the fit worsens.
#
# The quantity is held by a stiff penalty, so it can be anything the model reports, not only a
# parameter. Wherever such a search ends, it ends on the profile.

MOST_POINTS = 30  #: on each side
PROBE_STEPS = 40  #: of a search that only asks whether a value is inside the interval
FURTHEST = np.log(1000.0)  #: a side that has not closed this far out is reported as open


@dataclass(frozen=True, repr=False)
class Profile(Printable):
    """A likelihood profile.

    Attributes
    ----------
    table
        A row for each value: `rise` in the objective above the best fit, `converged`, and the
        rise in each part of the objective.
    interval
        Where the rise crosses `cutoff`. An end that is never reached is the quantity's own limit,
        such as 0 or infinity; it is NaN if given values stop short of it.
    """

    name: str
    quantity: Quantity
    estimate: float
    table: pd.DataFrame
    interval: tuple[float, float]
    level: float
    cutoff: float
    notes: tuple[str, ...]
    _walks: tuple[tuple[Array, ...], ...] = field(default=(), compare=False)  #: points, values

    def _extremes(self, report: Callable[[Array], dict[str, Array]]) -> dict[str, Array]:
        """Return the least and most that `report` gives for the fits inside the interval."""
        found: dict[str, list[Array]] = {}
        for (points, own), end in zip(self._walks, self.interval, strict=True):
            away, limit = np.abs(own - self.estimate), abs(end - self.estimate)
            inside = int(np.sum(away <= limit))
            for name, value in report(points).items():
                rows = list(value.reshape(len(points), -1))
                if inside < len(rows):  # end between the last fit inside and the first outside
                    share = (limit - away[inside - 1]) / (away[inside] - away[inside - 1])
                    rows[inside:] = [(1 - share) * rows[inside - 1] + share * rows[inside]]
                found.setdefault(name, []).extend(rows)
        return {name: np.array([np.min(x, axis=0), np.max(x, axis=0)]) for name, x in found.items()}

    def _block(self) -> Block:
        estimate, low, high = map(number_text, (self.estimate, *self.interval))
        label, percent = self.quantity.label, 100 * self.level
        heading = tr(
            "{label}: {estimate}, with a {percent:g}% profile interval from {low} to {high}.",
            label=label,
            estimate=estimate,
            percent=percent,
            low=low,
            high=high,
        )
        return heading, [], self.notes


@dataclass(frozen=True)
class Profiled:
    """One reported number: an estimate, or a series at one `row`."""

    model: Model
    name: str
    row: int | None = None

    @cached_property
    def quantity(self) -> Quantity:
        return self.model.quantities[self.name]

    @cached_property
    def is_plain(self) -> bool:
        """Whether it can rest on an end of its range, where a stretched scale would be infinite."""
        resting = [p.name for p in self.model.parameters() if p.may_rest_on_bound]
        return self.name in resting and np.isfinite(self.quantity.high)

    def stretch(self, value: Array) -> Array:
        return value if self.is_plain else self.quantity.stretch(value)

    def report(self, values: Values) -> dict[str, Array]:
        if self.row is not None:
            return {self.name: self.model.series(values)[self.name]}
        if self.name in values:
            return {self.name: values[self.name][..., None]}
        return {self.name: self.model.estimates(values)[self.name][..., None]}

    def value(self, values: Values) -> float:
        return float(self.report(values)[self.name].ravel()[self.row or 0])

    @np.errstate(all="ignore")
    def is_fixed(self, solution: Solution) -> bool:
        """Whether it follows from the fixed inputs alone, so that no parameter moves it."""
        slope = derivatives(
            self.report(solution.problem.values(complex_step(solution.point)))[self.name]
        )
        slope = slope.reshape(-1, slope.shape[-1])[self.row or 0]
        return bool(np.abs(slope).max() <= 1e-8 * abs(self.value(solution.values)))

    def pin(self, values: Values) -> dict[str, Part]:
        distance = self.stretch(self.report(values)[self.name]) - values["_aim"][..., None]
        chosen = np.arange(np.prod(distance.shape[-2:])) == (self.row or 0)
        residuals = distance / values["_give"][..., None]
        return {"_pin": Part(residuals, used=chosen.reshape(distance.shape[-2:]), kind="penalty")}


@np.errstate(all="ignore")
def profile(
    uncertainty: Uncertainty, target: Profiled, values: Sequence[float] | None, level: float
) -> Profile:
    """Profile `target` over `values`, or outwards until the interval closes on both sides."""
    path = uncertainty.continuation(target)
    cutoff, quantity = uncertainty.cutoff(level), target.quantity
    best = path.row(uncertainty.solution.point, True)
    sides, ends, walks = [], [], []
    for sign, limit in ((-1, quantity.low), (1, quantity.high)):
        rows = []
        walk = path.outwards(sign, cutoff) if values is None else path.through(sign, values)
        most = MOST_POINTS if values is None else len(values)
        with bar(
            tr("Profiling {name}", name=target.name), most, tr_as("progress bar", "point")
        ) as progress:
            for row in walk:
                rows.append(row)
                progress.update()
        sides += rows
        valid = [row for row in [best, *rows] if np.isfinite(row["rise"]) and row["valid"]]
        walks.append(tuple(np.array([row[key] for row in valid]) for key in ("point", "value")))
        ends.append(_crossing([best, *rows], cutoff, limit if values is None else np.nan))
    table = pd.DataFrame(sides if values is not None else [best, *sides])
    table = table.drop(columns=["point", "valid"]).set_index("value").sort_index()
    table.index.name = target.name
    notes = _notes(table, ends, quantity)
    found = best["value"], table, (ends[0], ends[1]), level, cutoff, notes, tuple(walks)
    return Profile(target.name, quantity, *found)


@np.errstate(all="ignore")
def reaches(uncertainty: Uncertainty, target: Profiled, distance: float) -> Array:
    """Return whether the 95% profile interval reaches this far below the estimate, and above it.

    `distance` is on the stretched scale. Two refits tell, where a whole profile takes dozens.
    """
    solution = uncertainty.solution
    centre = target.stretch(np.array(target.value(solution.values)))
    given = {"_aim": centre + np.array([-distance, distance]), "_give": np.full(2, distance / 50)}
    pinned = replace(solution.problem, given=given, extra=target.pin)
    goal = float(solution.evaluation.objective + uncertainty.cutoff(0.95))
    search = minimise(pinned, np.repeat(solution.point[None], 2, axis=0), PROBE_STEPS, goal)
    return search.objective < goal


class Continuation:
    """Walks away from the optimum, starting each search where the last one ended."""

    def __init__(self, uncertainty: Uncertainty, target: Profiled) -> None:
        self.solution, self.target = uncertainty.solution, target
        self.estimate = target.value(self.solution.values)
        self.centre = self._place(self.estimate)
        error = uncertainty.errors(target.report, rough=True)[target.name][target.row or 0]
        if target.is_plain:
            error = (target.quantity.high - target.quantity.low) / 20
        self.unit = max(abs(self.centre), 1.0) if np.isinf(target.quantity.low) else 1.0
        self.error = float(np.clip(np.nan_to_num(error), 0.005, 0.5 * self.unit))

    def outwards(self, sign: int, cutoff: float) -> Iterator[dict]:
        point, place, step, root = self.solution.point, self.centre, 0.4 * self.error, 0.0
        for _ in range(MOST_POINTS):
            found, converged = self._held(point, place + sign * step)
            row, limited = self.row(found, converged), ran_away(self.solution.problem.layout, found)
            if limited and root**2 / 2 < cutoff < row["rise"] and step > 0.1 * self.error:
                step /= 3  # find out which comes first: the cutoff, or the search's limit
                continue
            moved = sign * (self._place(row["value"]) - place)
            if not moved > 0.01 * step:  # a bound stops it
                return
            yield row
            if limited:
                return  # any further rise would come from the search's limit, not from the data
            point, place = found, place + sign * moved
            gone = np.isinf(self.target.quantity.high) and abs(place - self.centre) / self.unit
            if row["rise"] > 1.4 * cutoff or gone > FURTHEST:
                return
            previous, root = root, np.sqrt(2 * max(row["rise"], 0.0))
            step *= np.clip(0.4 / max(root - previous, 1e-9), 0.3, 2.0)

    def through(self, sign: int, values: Sequence[float]) -> Iterator[dict]:
        point = self.solution.point
        for value in sorted({v for v in values if (v > self.estimate) == (sign > 0)})[::sign]:
            aim = wanted = self._place(value)
            for _ in range(6):  # the penalty gives a little: aim further, by what was missed
                point, converged = self._held(point, aim)
                row = self.row(point, converged)
                aim += (missed := wanted - self._place(row["value"]))
                if abs(missed) < 1e-5:
                    break
            reached = abs(missed) < 1e-3 or np.isclose(row["value"], value, rtol=1e-4, atol=0)
            yield (row if reached else dict.fromkeys(row, np.nan) | {"converged": False}) | {
                "value": value
            }

    def row(self, point: Array, converged: bool) -> dict:
        problem, best = self.solution.problem, self.solution.evaluation
        at, values = problem.evaluate(point), problem.values(point)
        valid = not problem.model.failures(values)
        return {
            "point": point,
            "valid": bool(np.all(problem.model.is_valid(values))),
            "value": self.target.value(values),
            "rise": float(at.objective - best.objective),
            "converged": converged and valid,
        } | {name: float(term - best.terms[name]) for name, term in at.terms.items()}

    def _held(self, point: Array, aim: float) -> tuple[Array, bool]:
        given = {"_aim": np.array([aim]), "_give": np.array([0.1 * self.error])}
        pinned = replace(self.solution.problem, given=given, extra=self.target.pin)
        search = minimise(pinned, point[None])
        return search.points[0], bool(search.converged[0])

    def _place(self, value: float) -> float:
        """Return `value` on the stretched scale, kept just inside a range with two ends."""
        quantity = self.target.quantity
        place = float(self.target.stretch(np.array(value)))
        return place if np.isinf(quantity.high) else float(np.clip(place, -12.0, 12.0))


def _crossing(rows: list[dict], cutoff: float, otherwise: float) -> float:
    """Return where the rise first passes `cutoff`. Its square root is nearly a straight line."""
    table = pd.DataFrame(rows).dropna()
    root = np.sqrt(table["rise"].clip(lower=0).to_numpy())
    if not np.any(root**2 >= cutoff):
        return float(otherwise)
    rising = np.r_[True, root[1:] > np.maximum.accumulate(root)[:-1]]
    return float(PchipInterpolator(root[rising], table["value"][rising])(np.sqrt(cutoff)))


def _notes(table: pd.DataFrame, ends: list[float], quantity: Quantity) -> tuple[str, ...]:
    (low, high), notes = ends, []
    if np.isnan(low):
        notes.append(tr("The values tried do not reach the lower end of the interval."))
    elif not quantity.low < low < quantity.high:
        notes.append(tr("The data set no lower limit within the range that the model allows."))
    if np.isnan(high):
        notes.append(tr("The values tried do not reach the upper end of the interval."))
    elif not quantity.low < high < quantity.high:
        notes.append(tr("The data set no upper limit within the range that the model allows."))
    if table["rise"].min() < -10 * SAME_OPTIMUM:
        notes.append(
            tr("The profile found a better fit than the estimate. Fit with more restarts.")
        )
    if failed := int((~table["converged"]).sum()):
        points = len(table)
        notes.append(
            tr(
                "{failed} of {points} points gave no valid fit: see the profile's .table.",
                failed=failed,
                points=points,
            )
        )
    return tuple(notes)
