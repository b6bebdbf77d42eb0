"""Indices of abundance: index = q · the stock that it sees · e^error.

The first three functions are the whole of the usual likelihood. Years are the last axis, and an
index is NaN in a year with no observation.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, TooFewPointsError, choice, instance, number
from ..fitting import Array, Parameter, Part, Quantity, Values
from ..language import tr
from ..tables import Annual, read_annual

FEWEST_POINTS = 3  #: q takes one, and a variance another
AGES = "ages "  #: before a fleet's name, it names that fleet's catch at age as a source of data


def catchability(index: Array, stock: Array, sd: Any = 1.0, normal: bool = False) -> Array:
    """The q that fits best: log q is the mean of log(index / stock), weighted by 1 / sd².

    With `normal` errors it is the slope of a regression through the origin.

    >>> float(catchability(np.array([1, np.nan, 4]), np.array([100, 100, 100])).round(6))
    0.02
    """
    used = np.isfinite(index)
    weight = np.broadcast_to(sd, index.shape)[used] ** -2.0
    index, stock = index[used], stock[..., used]
    if normal:
        return (stock * index) @ weight / (stock**2 @ weight)
    return np.exp(np.log(index / stock) @ weight / weight.sum())


def index_residuals(index: Array, predicted: Array, normal: bool = False) -> Array:
    """log(index / predicted). With `normal` errors, their difference over the index's mean."""
    return (index - predicted) / np.nanmean(index) if normal else np.log(index / predicted)


def negative_log_likelihood(residuals: Array, sigma: float | None = None) -> float:
    """n · log σ + Σ residual² / (2σ²). Unless it is given, σ² is the mean squared residual.

    A fit reports this sum as a part of its objective. Its search takes the residuals one by one.
    """
    residuals = residuals[~np.isnan(residuals)]
    sigma = np.sqrt(np.mean(residuals**2)) if sigma is None else sigma
    return float(len(residuals) * np.log(sigma) + np.sum(residuals**2) / (2 * sigma**2))


def source_name(index: str) -> str:
    """Return what an index is called in `fitted` and among the parts of the objective."""
    return "index" if index == "index" else f"index {index}"


def index_rows(fitted: pd.DataFrame) -> pd.DataFrame:
    """Return a result's `fitted` without the mean ages of any catch at age."""
    return fitted[~fitted["source"].astype(str).str.startswith(AGES)]


@dataclass(frozen=True)
class AbundanceIndex:
    """One index, in every year of catch. `suffix` tells its parameters from those of the others."""

    name: str
    suffix: str
    observed: Array
    cv: pd.Series  #: by year

    @classmethod
    def all_in(cls, data: Annual) -> list[AbundanceIndex]:
        several = len(data.index.columns) > 1
        return [
            cls(name, f"_{name}" if several else "", index.to_numpy(), data.cv[name])
            for name, index in data.index.items()
        ]

    @property
    def source(self) -> str:
        return source_name(self.name)

    @cached_property
    def used(self) -> Array:
        return np.isfinite(self.observed)

    @property
    def has_cv(self) -> bool:
        return bool(self.cv.notna().any())

    @property
    def year_without_cv(self) -> int | None:
        """The first year that has an observation and no cv."""
        return next(iter(self.cv.index[self.used & self.cv.isna()]), None)

    @cached_property
    def log_variance(self) -> Array:
        """log(1 + cv²). A year with no cv takes the median, and an index with none takes 0."""
        return np.log1p(self.cv.fillna(self.cv.median() if self.has_cv else 0).to_numpy() ** 2)


def catchability_label(suffix: str) -> Quantity:
    name = suffix.removeprefix("_")
    label = tr("Catchability of {name}", name=name) if name else tr("Catchability")
    return Quantity(label, tr("index per unit of stock"))


class IndexLikelihood:
    """All of a table's indices, with the errors that the user chose for them.

    q has a closed form. The search still carries a factor on it, which ends at 1, so that
    intervals and bootstrap replicates include the uncertainty in q.
    """

    def __init__(self, data: Annual, variance: Any, sigma_index: Any, errors: Any) -> None:
        self.variance = choice("variance", variance, ("each", "pooled", "cv"))
        self.normal = choice("errors", errors, ("lognormal", "normal")) == "normal"
        self.fixed = _fixed(sigma_index, list(data.index), variance)
        self._indices = AbundanceIndex.all_in(data)
        self._errors = {index.name: self._errors_of(index, data.source) for index in self}

    def __iter__(self) -> Iterator[AbundanceIndex]:
        return iter(self._indices)

    def parameters(self) -> list[Parameter]:
        return [Parameter(f"_q{index.suffix}", tr("catchability"), 1.0, spread=0) for index in self]

    def quantities(self) -> dict[str, Quantity]:
        unit = tr("share of the index's mean") if self.normal else tr("log scale")
        found = {"sigma": Quantity(tr("Scatter of the index"), unit)}
        for index in self:
            found[f"q{index.suffix}"] = catchability_label(index.suffix)
            if index.suffix:
                found[f"sigma{index.suffix}"] = Quantity(
                    tr("Scatter of {name}", name=index.name), unit
                )
        return found

    def catchability(self, index: AbundanceIndex, stock: Array, values: Values) -> Array:
        """Return q, for the `stock` that the index sees in each year."""
        sd, _ = self._errors[index.name]
        return catchability(index.observed, stock, sd, self.normal) * values[f"_q{index.suffix}"]

    def predicted(self, index: AbundanceIndex, stock: Array, values: Values) -> Array:
        return self.catchability(index, stock, values)[..., None] * stock

    def part(self, index: AbundanceIndex, predicted: Array, smallest: float) -> Part:
        sd, scale = self._errors[index.name]
        residuals = index_residuals(index.observed, predicted, self.normal)
        return Part(residuals, sd, index.used, scale, smallest, np.log(sd[index.used]).sum())

    def known_sd(self, index: AbundanceIndex) -> float:
        """Return the typical size of an index's errors, if the user gave it, and otherwise 0."""
        sd, estimated = self._errors[index.name]
        return 0.0 if estimated else float(np.sqrt(np.mean(sd[index.used] ** 2)))

    def notes(self) -> Iterator[str]:
        with_cv = [index.name for index in self if index.has_cv]
        if names := ", ".join(name for name in with_cv if self._errors[name][1]):
            yield (
                tr(
                    "The cv of {names} sets the weight of one year against another, and the size "
                    'of the errors is estimated. To take them as they are, use variance="cv".',
                    names=names,
                )
            )
        if names := ", ".join(name for name in with_cv if name in self.fixed):
            yield tr("The cv of {names} is not used, because sigma_index is given.", names=names)

    def _errors_of(self, index: AbundanceIndex, table: str) -> tuple[Array, str | None]:
        """Return each year's sd, and the name of the factor on it, if that is to be estimated."""
        sd = np.ones(len(index.observed))
        if index.name in self.fixed:
            return sd * self.fixed[index.name], None
        if index.has_cv or self.variance == "cv":
            if (year := index.year_without_cv) is not None:
                raise InputError(
                    tr(
                        "In {table}, the index {name!r} has no cv in {year}. "
                        "Give every point a cv, or set sigma_index.",
                        table=table,
                        name=index.name,
                        year=year,
                    )
                )
            relative = index.cv.to_numpy() * index.observed / np.nanmean(index.observed)
            sd = np.where(index.used, relative if self.normal else index.log_variance**0.5, np.nan)
        if self.variance == "cv":
            return sd, None
        scale = "sigma" if self.variance == "pooled" else f"sigma{index.suffix}"
        return sd / np.sqrt(np.nanmean(sd**2)), scale


def _fixed(sigma_index: Any, names: list[str], variance: str) -> dict[str, float]:
    if sigma_index is None:
        return {}
    if not isinstance(sigma_index, Mapping):
        if variance != "each":
            raise InputError(
                tr("Give sigma_index or variance={variance!r}, not both.", variance=variance)
            )
        sigma_index = dict.fromkeys(names, sigma_index)
    return {
        choice(tr("A name in sigma_index"), name, names): number("sigma_index", sigma, above=0)
        for name, sigma in sigma_index.items()
    }


def usable(data: Any, fewest: int = FEWEST_POINTS) -> Annual:
    """Return `data`, if it has some catch, and enough points in every index."""
    data = instance("data", data, Annual, "fs.read_annual")
    if data.index.columns.empty:
        raise InputError(
            tr(
                "{source} has no index of abundance, and catch alone cannot show the size of a "
                "stock. Add a column named index, cpue or effort.",
                source=data.source,
            )
        )
    first, last = data.years[0], data.years[-1]
    for name, count in data.index.count().items():
        if count < fewest:
            raise TooFewPointsError(
                tr(
                    "In {source}, the index {name!r} has too few points from {first} to {last}: "
                    "{count}, where {fewest} are needed. Add years, or leave it out with "
                    ".select(index=[...]).",
                    source=data.source,
                    name=name,
                    first=first,
                    last=last,
                    count=count,
                    fewest=fewest,
                )
            )
    if not data.total_catch.any():
        raise InputError(
            tr(
                "{source} has no catch from {first} to {last}, so nothing gives the stock a size.",
                source=data.source,
                first=first,
                last=last,
            )
        )
    return data


# A simulated index, and the table of catch that it joins.

FIRST_YEAR = 1971
CALENDAR = (1500, 2500)  #: unnamed row labels are years, and not row numbers, if all lie in here


def years_of(values: Any) -> pd.Index | None:
    """Return the years that label the rows of a Series or DataFrame, if its labels are years."""
    if not isinstance(values, pd.Series | pd.DataFrame):
        return None
    labels = values.index
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        return pd.Index(labels.year, name="year")
    numbers = pd.to_numeric(pd.Series(list(labels)), errors="coerce")
    named = str(labels.name).lower() in ("year", "season")
    if (numbers % 1 == 0).all() and (named or numbers.between(*CALENDAR).all()):
        return pd.Index(numbers.astype(int), name="year")
    return labels if labels.name == "year" else None


def by_year(table: pd.DataFrame) -> pd.DataFrame:
    """Return `table` with its own years as its index, or else with years that start in 1971."""
    column = next((name for name in table if str(name).lower() == "year"), None)
    if column is not None:
        table = table.set_index(column).rename_axis("year")
    if (years := years_of(table)) is None:
        years = pd.RangeIndex(FIRST_YEAR, FIRST_YEAR + len(table), name="year")
    return table.set_axis(years)


def catch_table(catch: Any) -> pd.DataFrame:
    """Return catch by year and fleet. Years and fleets' names are kept, where there are any."""
    if isinstance(catch, Annual):
        table = catch.catch
        table.attrs["unit"] = catch.catch_unit
        return table
    if np.ndim(catch) not in (1, 2) or not np.size(catch):
        raise InputError(tr("catch must have a value for each year, or come from fs.read_annual."))
    table = by_year(pd.DataFrame(catch))
    names = [f"catch_{str(name).removeprefix('catch_')}" for name in table]
    if len(names) > 1:
        return read_annual(table.set_axis(names, axis=1).reset_index()).catch
    name = table.columns[0]
    fleet = name.removeprefix("catch_") if isinstance(name, str) and name else "catch"
    table = read_annual(table.set_axis(["catch"], axis=1).reset_index()).catch
    return table.set_axis(["catch" if fleet.lower() == "catch" else fleet], axis=1)


def observed(
    catch: pd.DataFrame, stock: Array, sigma_index: float, random: np.random.Generator
) -> Annual:
    """Return a table whose index is the `stock` over its first value, with lognormal errors."""
    errors = number("sigma_index", sigma_index, at_least=0) * random.standard_normal(len(stock))
    table = pd.DataFrame({"catch": catch.sum(axis=1), "index": stock / stock[0] * np.exp(errors)})
    data = read_annual(table.reset_index(), catch_unit=catch.attrs.get("unit") or None)
    return data.replace(catch=catch)  # a fleet's name is no header, and must not be read as one


def require_taken(years: pd.Index, shortfall: Array) -> None:
    """Refuse a simulated stock whose `shortfall` is positive in any year."""
    if np.any(shortfall > 0):
        year = years[np.argmax(shortfall > 0)]
        raise InputError(
            tr(
                "The simulated stock cannot yield the catch of {year}. "
                "Lower the catch, or make the stock larger.",
                year=year,
            )
        )
