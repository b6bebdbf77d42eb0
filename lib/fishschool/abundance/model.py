"""A model that must take every year's catch, and is fitted to indices of abundance."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import wraps
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..doubts import Doubt
from ..dynamics import Monitoring, Survey
from ..fitting import Array, Model, Part, Quantity, Values, at_least
from ..fitting.model import Checkable
from ..language import tr, tr_as
from ..tables import Annual
from ..tables.wording import unit_words
from . import doubts
from .indices import FEWEST_POINTS, IndexLikelihood, index_rows, source_name

T = TypeVar("T")
MOST_REMEMBERED = 200  #: a run of more stocks than this would hold too much memory
MARGIN = 0.002  #: the search is held this far short of a stock that cannot yield its catch
STIFFNESS = 1e4
MORE_CATCH = 0.002  #: a stock that this much more catch would collapse is on the edge

#: Stand-ins for the units that a table does not state. `in_units` replaces them where it does.
CATCH_UNITS, CATCH_A_YEAR = tr("units of catch"), tr("units of catch a year")
NUMBERS = tr("thousands, for catch in t and weight in kg")


@dataclass(frozen=True)
class Trajectory:
    """A stock through the years, which are the last axis."""

    seen: Mapping[str, Array]  #: what each index is proportional to
    shortfall: Array  #: positive in a year whose catch cannot be taken, and smooth through zero


def remembered(run: Callable[[Any, Values], T]) -> Callable[[Any, Values], T]:
    """Keep the last answer of a model's `run`, which is often asked for several times over.

    The model must not change once it has run, and no caller may write into the answer.
    """
    last: list[Any] = [None]

    @wraps(run)
    def remembering(model: Any, values: Values) -> T:
        if np.size(values[model.size]) > MOST_REMEMBERED:
            return run(model, values)
        arrays = {name: np.asarray(value) for name, value in values.items()}
        key = model, {name: (x.shape, x.dtype, x.tobytes()) for name, x in arrays.items()}
        if (found := last[0]) is None or found[0] != key:
            found = last[0] = key, run(model, values)
        return found[1]

    return remembering


class Yearly(Checkable):
    """How a model of yearly catch and indices is doubted, and how the diagnostics refit it."""

    data: Annual
    tracked: tuple[str, ...] = ("biomass", "f", "b_over_bmsy", "f_over_fmsy")
    forecasts = True
    fewest_points = FEWEST_POINTS  #: in each index
    measure, status = "msy", "b_over_bmsy"

    @property
    def starts_unfished(self) -> bool:
        raise NotImplementedError

    def share_caught(self, f: pd.Series) -> pd.Series:
        """Return the share of the stock, or of its most fished age, that each year's F takes."""
        return f

    def doubts(self, result: Any) -> Iterator[str]:
        catch, msy = self.data.total_catch, result.estimates["msy"] if result.converged else np.inf
        if self.starts_unfished:
            yield from doubts.fished_before(catch, msy)
        if result.converged:
            series, residuals = result.series, doubts.log_residuals(index_rows(result.fitted))
            yield from doubts.heavy_harvest(self.share_caught(series["f"]))
            yield from doubts.untested_size(catch, msy)
            yield from doubts.missed_indices(residuals)
            yield from doubts.conflicting_indices(residuals)
            yield from doubts.above_unfished(series["depletion"])

    def up_to(self, time: int) -> Annual:
        return self.data.select(years=(self.data.years[0], time))

    def fittable(self, data: Any, settings: Mapping[str, Any]) -> tuple[Any, Any, list[str]]:
        counts = data.index.count()
        kept = [name for name in counts.index if counts[name] >= self.fewest_points]
        short = [source_name(name) for name in counts.index if name not in kept]
        if not (kept and short):
            return data, settings, []
        return data.select(index=kept), self.settings_for(kept, settings), short

    def settings_for(self, kept: list[str], settings: Mapping[str, Any]) -> dict[str, Any]:
        """Return the settings without those that name an index which is not `kept`."""
        gone = [name for name in self.data.index if name not in kept]
        keys = {"sigma_index": gone, "indices": gone, "weights": [source_name(x) for x in gone]}
        return dict(settings) | {
            name: {key: value for key, value in given.items() if key not in keys[name]}
            for name, given in settings.items()
            if name in keys and isinstance(given, Mapping)
        }

    def with_observations(self, observations: Mapping[str, Array]) -> Annual:
        index = {name: observations[source_name(name)] for name in self.data.index}
        return self.data.replace(index=index)


class AnnualModel(Yearly, Model):
    """Estimates are for the last year of data. `options` is a dataclass of the fit's arguments."""

    smallest_sigma = 1e-4
    largest: float  #: the upper bound of the parameter named by `size`
    edge: str  #: a sentence on the year whose catch can only just be taken: "In that year …"

    def __init__(self, data: Annual, options: Any, fit: Callable[..., Any]) -> None:
        self.data, self.options, self._fit = data, options, fit
        self.indices = IndexLikelihood(data, options.variance, options.sigma_index, options.errors)
        self.years = data.years

    @abstractmethod
    def run(self, values: Values) -> Trajectory:
        """Trajectory the stock through the years."""

    @property
    def settings(self) -> Mapping[str, Any]:
        return {field.name: getattr(self.options, field.name) for field in fields(self.options)}

    @property
    def times(self) -> pd.Index:
        return pd.Index(self.years, name="year")

    @property
    def starts_unfished(self) -> bool:
        start = self.options.initial_depletion
        return start != "estimate" and start >= 1

    def data_parts(self, run: Trajectory, values: Values) -> dict[str, Part]:
        """Return each index's likelihood, and a barrier against a stock that runs out."""
        parts = {}
        for index in self.indices:
            predicted = self.indices.predicted(index, run.seen[index.name], values)
            parts[index.source] = self.indices.part(index, predicted, self.smallest_sigma)
        barrier = STIFFNESS * at_least(run.shortfall + MARGIN, 0.0)
        return parts | {"catch limit": Part(barrier, kind="barrier")}

    def catchabilities(self, run: Trajectory, values: Values) -> dict[str, Array]:
        return {
            f"q{index.suffix}": self.indices.catchability(index, run.seen[index.name], values)
            for index in self.indices
        }

    def monitoring(self, run: Trajectory, values: Values) -> Monitoring:
        """Each index goes on with the scatter of its residuals, or any larger one that was set."""
        surveys = {}
        for index in self.indices:
            q = self.indices.catchability(index, run.seen[index.name], values)
            residuals = np.log(index.observed / (q[:, None] * run.seen[index.name]))
            sigma = np.sqrt(np.nanmean(residuals**2, axis=1)).clip(self.indices.known_sd(index))
            surveys[index.name] = Survey.of(q, sigma, residuals)
        return Monitoring(self.data, surveys)

    @np.errstate(all="ignore")
    def predictions(self, values: Values) -> pd.DataFrame:
        run, tables = self.run(values), []
        for index in self.indices:
            predicted = self.indices.predicted(index, run.seen[index.name], values)[0]
            table = pd.DataFrame({"source": index.source, "time": self.years})
            tables.append(table.assign(observed=index.observed, predicted=predicted))
        return pd.concat(tables, ignore_index=True)

    def observe(self, predicted: Array, residuals: Array) -> Array:
        if not self.indices.normal:
            return super().observe(predicted, residuals)
        means = np.repeat([np.nanmean(index.observed) for index in self.indices], len(self.years))
        return np.maximum(predicted + residuals * means, 1e-3 * predicted)

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        return self._fit(data, **settings)

    def is_valid(self, values: Values) -> Array:
        return np.all(self.run(values).shortfall <= 0, axis=-1)

    @np.errstate(all="ignore")
    def failures(self, values: Values) -> list[str]:
        if (year := self._collapse(values)) is not None:
            return [
                tr(
                    "This stock cannot yield the catch of {year}, so it is no valid fit. Check "
                    "that year's catch, and the settings that limit which fish can be caught.",
                    year=year,
                )
            ]
        if values[self.size][0] > 0.999 * self.largest:
            return [
                tr(
                    "The index holds no information on the scale of the stock: it does not fall "
                    "when catch is taken, so a stock of any very large size fits it best."
                )
            ]
        return []

    @np.errstate(all="ignore")
    def notes(self, values: Values) -> list[str]:
        return [*self._on_edge(values), *self.indices.notes()]

    def _collapse(self, values: Values) -> int | None:
        """Return the first year whose catch cannot be taken."""
        return next(iter(self.years[~(self.run(values).shortfall[0] <= 0)]), None)

    def _on_edge(self, values: Values) -> Iterator[Doubt]:
        shortfall = self.run(values).shortfall[0]
        if not shortfall.max() <= 0:
            return
        if shortfall.max() > -MARGIN:
            year = self.years[shortfall.argmax()]
            yield Doubt(
                "edge",
                tr(
                    "The optimum sits on the edge of what is possible: this is the smallest stock "
                    "that can yield the catch of {year}. {edge} The index would prefer a smaller "
                    "stock still, so the model and the data disagree. Check the catch and the "
                    "index, and try other settings.",
                    year=year,
                    edge=self.edge,
                ),
            )
            return
        # More catch from the same stock is the same catch from a smaller one.
        smaller = {**values, self.size: values[self.size] / (1 + MORE_CATCH)}
        if (year := self._collapse(smaller)) is not None:
            yield Doubt(
                "edge",
                tr(
                    "The fit is balanced on an edge: with {more_catch:.1%} more catch, this stock "
                    "would collapse by {year}. No catch is known so well, and the intervals are "
                    "too narrow. Use a model with process error, such as fs.surplus.sample.",
                    more_catch=MORE_CATCH,
                    year=year,
                ),
            )


# What every yearly model reports: stock status, and the words and units for it.


def status(biomass: Array, f: Array, points: Mapping[str, Array]) -> dict[str, Array]:
    """Return biomass and F, with years as the last axis, over their reference `points`."""
    bmsy, fmsy = (np.asarray(points[name])[..., None] for name in ("bmsy", "fmsy"))
    return {"b_over_bmsy": biomass / bmsy, "f_over_fmsy": f / fmsy}


def quadrants(draws: pd.DataFrame) -> pd.Series:
    """Return the share of draws in each corner of the Kobe plot, by its customary colour."""
    low, hard = draws["b_over_bmsy"] < 1, draws["f_over_fmsy"] > 1
    corners = {"green": ~low & ~hard, "yellow": low & ~hard, "orange": ~low & hard}
    return pd.DataFrame(corners | {"red": low & hard}).mean()


def status_quantities(biomass: str, f: str) -> dict[str, Quantity]:
    """Describe what every yearly model reports, given its own words for biomass and for F."""
    return {
        "msy": Quantity(tr("Maximum sustainable yield (MSY)"), CATCH_A_YEAR),
        "bmsy": Quantity(tr("{label} at MSY", label=biomass), CATCH_UNITS),
        "fmsy": Quantity(tr("{label} at MSY", label=f), tr("per year")),
        "b_over_bmsy": Quantity(tr("{label} ÷ its level at MSY", label=biomass)),
        "f_over_fmsy": Quantity(tr("{label} ÷ its level at MSY", label=f)),
        "biomass": Quantity(biomass, CATCH_UNITS),
        "depletion": Quantity(tr("{label} ÷ its unfished level", label=biomass)),
        "catch": Quantity(tr("Catch"), CATCH_UNITS),
        "f": Quantity(f, tr("per year")),
    }


def in_units(
    quantities: Mapping[str, Quantity], catch_unit: str, weight_unit: str = ""
) -> dict[str, Quantity]:
    """Name the units of catch and of numbers, as far as the tables state them."""
    known = {str(NUMBERS): _numbers(catch_unit, weight_unit or "kg")}
    if unit := unit_words(catch_unit):
        known |= {str(CATCH_UNITS): unit, str(CATCH_A_YEAR): tr("{unit} a year", unit=unit)}
    return {name: replace(q, unit=known.get(str(q.unit), q.unit)) for name, q in quantities.items()}


def _numbers(catch_unit: str, weight_unit: str) -> str:
    """Numbers of fish are catch divided by weight, so their unit follows from those two."""
    unit = unit_words(catch_unit) or CATCH_UNITS
    if weight_unit == "1":  # the table has no weights
        return unit
    if not catch_unit and weight_unit == "kg":
        return NUMBERS
    grams = {"g": 1.0, "kg": 1e3, "t": 1e6, "1000 t": 1e9}
    fish = grams.get(catch_unit, np.nan) / grams.get(weight_unit, np.nan)
    names = {
        1.0: tr_as("unit", "fish"),
        1e3: tr_as("unit", "thousands"),
        1e6: tr_as("unit", "millions"),
    }
    return names.get(fish, unit + f" ÷ {weight_unit}")
