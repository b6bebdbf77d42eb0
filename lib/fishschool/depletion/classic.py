"""The classic one-season estimators of Leslie and Davis (1939) and DeLury (1947).

Both assume a closed stock: nothing arrives, leaves or dies, except by fishing.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..abundance import CATCH_UNITS
from ..doubts import Doubt
from ..errors import InputError, number
from ..fitting import Array, Fit, Model, Parameter, Part, Quantity, Values, solve
from ..language import tr, tr_as
from . import equations


def leslie(catch: ArrayLike, effort: ArrayLike) -> ClassicFit:
    """Fit a line to CPUE against the catch taken before each period.

    Parameters
    ----------
    catch, effort
        One value for each period, in order of time.

    Returns
    -------
    ClassicFit
        `estimates` has n0 (the stock at the start) and left (at the end), in the units of the
        catch; the catchability q; and sigma, the scatter around the line. `series` has the stock
        at the start of each period.

    References
    ----------
    Leslie and Davis (1939). The example is that of Seber (1982).

    Examples
    --------
    >>> import fishschool as fs
    >>> late = fs.datasets.lobster().query("day >= 17")
    >>> result = fs.depletion.leslie(late["catch"], late["effort"])
    >>> round(result.estimates["n0"], 1), round(result.estimates["q"], 4)
    (120.5, 0.0074)
    """
    return ClassicFit(solve(ClassicModel(_table(catch, effort), "Leslie"), restarts=3, seed=0))


def delury(catch: ArrayLike, effort: ArrayLike) -> ClassicFit:
    """Fit a line to log CPUE against the effort spent before each period.

    Parameters
    ----------
    catch, effort
        One value for each period, in order of time.

    Returns
    -------
    ClassicFit
        `estimates` has n0 (the stock at the start) and left (at the end), in the units of the
        catch; the catchability q; and sigma, the scatter around the line. `series` has the stock
        at the start of each period.

    References
    ----------
    DeLury (1947).

    Examples
    --------
    >>> import fishschool as fs
    >>> late = fs.datasets.lobster().query("day >= 17")
    >>> round(fs.depletion.delury(late["catch"], late["effort"]).estimates["n0"])
    115
    """
    return ClassicFit(solve(ClassicModel(_table(catch, effort), "DeLury"), restarts=3, seed=0))


class ClassicFit(Fit):
    """A Leslie or DeLury fit. `series` has the stock at the start of each period."""


class ClassicModel(Model):
    """CPUE = q·N. Leslie: N = N₀ − catch so far. DeLury: N = N₀ · exp(−q · effort so far)."""

    size = "n0"

    def __init__(self, data: pd.DataFrame, method: str) -> None:
        self.data, self.leslie = data, method == "Leslie"
        self.title = tr("{method} estimator", method=method)
        catch, effort = data["catch"].to_numpy(), data["effort"].to_numpy()
        self.taken = float(catch.sum())
        removed = catch if self.leslie else effort
        self.so_far = np.cumsum(removed) - removed
        self.used = effort > 0 if self.leslie else catch > 0
        self.cpue = np.divide(catch, effort, out=np.full(len(data), np.nan), where=effort > 0)
        if self.used.sum() < 3 and not self.used.all():
            raise InputError(self._too_many_zeros())
        if self.used.sum() < 3 or np.ptp(self.so_far[self.used]) == 0:
            raise InputError(
                tr("At least three periods with catch and effort are needed for a line.")
            )

    @property
    def times(self) -> pd.Index:
        return self.data.index

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        return {
            "n0": Quantity(tr("Stock at the start"), CATCH_UNITS, low=self.taken),
            "q": Quantity(tr("Catchability"), tr("per unit of effort")),
            "left": Quantity(tr("Stock left at the end"), CATCH_UNITS),
            "sigma": Quantity(tr("Scatter around the line"), "CPUE" if self.leslie else "log CPUE"),
            "stock": Quantity(tr("Stock"), CATCH_UNITS),
        }

    def parameters(self) -> list[Parameter]:
        q = np.nanmean(self.cpue) / self.taken
        size = Parameter(
            "n0", tr("the starting stock"), 2 * self.taken, self.taken, 1e4 * self.taken
        )
        return [size, Parameter("q", tr("catchability"), q)]

    def parts(self, values: Values) -> dict[str, Part]:
        predicted = self._cpue(values)
        residuals = self.cpue - predicted if self.leslie else np.log(self.cpue / predicted)
        smallest = 1e-6 * (np.nanmean(self.cpue) if self.leslie else 1.0)
        constant = self.used.sum() * np.log(2 * np.pi) / 2
        return {"cpue": Part(residuals, 1.0, self.used, "sigma", smallest, constant)}

    def estimates(self, values: Values) -> dict[str, Array]:
        return {"n0": values["n0"], "q": values["q"], "left": values["n0"] - self.taken}

    def series(self, values: Values) -> dict[str, Array]:
        n0, q = values["n0"][..., None], values["q"][..., None]
        if self.leslie:
            return {"stock": equations.leslie_stock(n0, self.so_far)}
        return {"stock": equations.delury_stock(n0, q, self.so_far)}

    def predictions(self, values: Values) -> pd.DataFrame:
        table = pd.DataFrame({"source": "cpue", "time": self.times, "so_far": self.so_far})
        return table.assign(observed=self.cpue, predicted=self._cpue(values)[0])

    def observe(self, predicted: Array, residuals: Array) -> Array:
        if self.leslie:
            return np.maximum(predicted + residuals, 1e-3 * predicted)
        return super().observe(predicted, residuals)

    def refit(self, data: Any, settings: Mapping[str, Any]) -> ClassicFit:
        return (leslie if self.leslie else delury)(data["catch"], data["effort"], **settings)

    def with_observations(self, observations: Mapping[str, Array]) -> pd.DataFrame:
        """Keep what the line is drawn against, and change the other column."""
        cpue, catch, effort = observations["cpue"], self.data["catch"], self.data["effort"]
        if self.leslie:
            return self.data.assign(effort=effort.where(catch == 0, catch / cpue))
        return self.data.assign(catch=catch.where(~self.used, cpue * effort))

    def notes(self, values: Values) -> list[str]:
        notes = []
        if not self.used.all():
            periods = ", ".join(map(str, self.times[~self.used]))
            notes.append(
                tr(
                    "These periods have no effort, and are left out of the line: {periods}.",
                    periods=periods,
                )
                if self.leslie
                else tr(
                    "These periods have no catch, and are left out of the line: {periods}.",
                    periods=periods,
                )
            )
        if values["n0"][0] > 9e3 * self.taken:
            notes.append(
                tr("There is no depletion signal: CPUE does not fall as fish are removed.")
            )
        if values["n0"][0] < 1.000001 * self.taken:
            notes.append(
                tr("The line gives fewer fish than were caught: the stock was not closed.")
                if self.leslie
                else tr(
                    "The line gives fewer fish than were caught: the stock was not closed, or one "
                    "period took too large a share (try leslie)."
                )
            )
        return notes

    def doubts(self, result: Any) -> Iterator[str]:
        if not result.converged:
            yield Doubt(
                "convergence",
                tr(
                    "Try leaving out the periods before CPUE starts to fall. If fish arrive or die "
                    "during the season, use fs.depletion.fit, which allows for both."
                ),
            )

    def _too_many_zeros(self) -> str:
        periods, left = ", ".join(map(str, self.times[~self.used])), int(self.used.sum())
        if (self.data["effort"] > 0).sum() < 3:
            idle = ", ".join(map(str, self.times[self.data["effort"] == 0]))
            return tr(
                "The effort is zero in these periods, so they have no CPUE: {idle}. At least "
                "three periods with catch and effort are needed for a line.",
                idle=idle,
            )
        return tr(
            "The catch is zero in these periods: {periods}. DeLury's method takes the logarithm "
            "of CPUE, and zero has none. That leaves {left}, and at least three periods are "
            "needed for a line. Use fs.depletion.leslie, which can use a catch of zero.",
            periods=periods,
            left=left,
        )

    def _cpue(self, values: Values) -> Array:
        return values["q"][..., None] * self.series(values)["stock"]


def _table(catch: Any, effort: Any) -> pd.DataFrame:
    """Periods are numbered from 1, unless `catch` is a Series with a named index, such as day."""
    shapes = [np.asarray(column, dtype=object).shape for column in (catch, effort)]
    if len(shapes[0]) != 1 or shapes[0] != shapes[1]:
        catches, efforts = (np.prod(shape, dtype=int) for shape in shapes)
        raise InputError(
            tr(
                "catch and effort must be two lists of the same length, with a value for each "
                "period; they have {catches} and {efforts} values.",
                catches=catches,
                efforts=efforts,
            )
        )
    both = isinstance(catch, pd.Series) and isinstance(effort, pd.Series)
    if both and not catch.index.equals(effort.index):
        raise InputError(
            tr("catch and effort have different row labels. Take both from one table.")
        )
    named = isinstance(catch, pd.Series) and catch.index.name is not None
    periods = catch.index if named else pd.RangeIndex(1, len(catch) + 1, name="period")
    table = pd.DataFrame(index=periods)
    for name, column in (("catch", catch), ("effort", effort)):
        pairs = zip(periods, column, strict=True)
        table[name] = [
            number(tr("{name} in {period}", name=name, period=_period(periods, at)), x, at_least=0)
            for at, x in pairs
        ]
    if (idle := table.index[(table["catch"] > 0) & (table["effort"] == 0)]).size:
        period = _period(periods, idle[0])
        raise InputError(
            tr("In {period} there is catch but no effort. Correct one.", period=period)
        )
    return table


def _period(periods: pd.Index, at: Any) -> str:
    """A name that the user gave to the rows is not translated."""
    if periods.name == "period":
        return tr_as("after a preposition", "period {number}", number=at)
    return f"{periods.name} {at}"
