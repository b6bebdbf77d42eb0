"""What every result offers: a fit, a sample of draws, or the truth behind simulated data."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any, NoReturn, cast

import numpy as np
import pandas as pd

from ..display import Block, Printable, headed, shown
from ..doubts import Doubt, Doubting, doubts_first, split
from ..errors import choice, generator, number, own_copy
from ..language import heading, tr
from .model import Array, Quantity

UNKNOWN = 4.0  #: a size whose 95% interval reaches this factor from the estimate is not known


class Estimates(dict[str, float]):
    """A dictionary that cannot be changed, and that lists its names when one is mistyped."""

    def __missing__(self, name: str) -> NoReturn:
        known = ", ".join(self)
        others = (
            tr("There are: {known}.", known=known) if known else tr("This result has no estimates.")
        )
        raise KeyError(tr("There is no estimate {name!r}. {others}", name=name, others=others))

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """In a notebook, show five figures and not sixteen."""
        printer.pretty({name: float(f"{value:.5g}") for name, value in self.items()})

    def _refuse(self, *arguments: Any, **options: Any) -> NoReturn:
        raise TypeError(
            tr("Estimates cannot be changed. For a copy that can, use dict(estimates).")
        )

    def __reduce__(self) -> tuple[type, tuple[dict[str, float]]]:
        return type(self), (dict(self),)

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse


class Summary(Printable, pd.DataFrame):
    """A table of estimates that says, in `attrs["intervals"]`, how its intervals were made."""

    @property
    def _constructor(self) -> type[Summary]:  # so that a few of its rows read as well as all
        return Summary

    def _block(self) -> Block:
        body = [headed(self), self.attrs.get("intervals", "")]
        return tr("Estimates"), body, self.attrs.get("doubts", ())


class Result(Doubting, Printable, ABC):
    """An immutable result. The tables that it hands out are copies."""

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(tr("A result cannot be changed. To try other settings, use refit()."))

    def _keep(self, **attributes: Any) -> None:
        self.__dict__.update(attributes)

    @property
    @abstractmethod
    def _model(self) -> Any: ...

    @property
    def _central(self) -> Result:
        """The one fit that stands behind this result, and that the diagnostics check."""
        return self

    @property
    def title(self) -> str:
        """The kind of model, in words."""
        return cast(str, self._model.title)

    @property
    def data(self) -> Any:
        """The table that was fitted."""
        return own_copy(self._model.data)

    @property
    def settings(self) -> Mapping[str, Any]:
        """The keyword arguments that would repeat this result."""
        return MappingProxyType(own_copy(self._model.settings))

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        """The label and unit of each estimate and each column of `series`."""
        return MappingProxyType(dict(self._model.quantities))

    @property
    @abstractmethod
    def estimates(self) -> Estimates:
        """Parameters and derived values, by name."""

    @property
    @abstractmethod
    def series(self) -> pd.DataFrame:
        """Estimates by year or season."""

    @property
    @abstractmethod
    def fitted(self) -> pd.DataFrame:
        """Observed against predicted: source, time, observed, predicted, residual and sd.

        The residual is NaN where a point is missing or was not fitted.
        """

    @property
    @abstractmethod
    def objective(self) -> float:
        """The value that was minimised. Lower is better, for the same data and errors."""

    @property
    @abstractmethod
    def converged(self) -> bool:
        """Whether the answer can be used. If it is False, `notes` says why."""

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What you should know about this result. The `doubts` come first."""
        return doubts_first(self._notes())

    @abstractmethod
    def _notes(self) -> Iterable[str]:
        """Give the notes and doubts. If it did not converge, the first says why."""

    @property
    def draws(self) -> pd.DataFrame | None:
        """Draws of the estimates, where there are any."""
        return None

    def series_draws(self, column: str) -> pd.DataFrame | None:
        """Return one column of `series` in every draw (time by draw), where there are draws."""
        return None

    @abstractmethod
    def summary(self, level: float = 0.95) -> Summary:
        """Return the estimates with intervals, units and labels.

        Parameters
        ----------
        level
            The share that each interval holds: 0.95 for 95%.

        Returns
        -------
        DataFrame
            A row for each estimate: `meaning`, `estimate`, `low`, `high` and `unit`.
        """

    @abstractmethod
    def intervals(self, column: str, level: float = 0.95) -> pd.DataFrame:
        """Return one column of `series` with its interval.

        Parameters
        ----------
        column
            Such as "biomass".
        level
            The share that each interval holds: 0.95 for 95%.

        Returns
        -------
        DataFrame
            A row for each year or season: `estimate`, `low` and `high`.
        """

    def refit(self, data: Any = None, **changes: Any) -> Any:
        """Fit again, to other data or with some settings changed.

        Parameters
        ----------
        data
            Another table. By default, the same one.
        changes
            Any of `settings`, such as `steepness=0.7`.

        Returns
        -------
        Result
            A new result of the same kind.
        """
        return self._model.refit(self.data if data is None else data, {**self.settings, **changes})

    def simulate(self, seed: int | None = None) -> Any:
        """Return new data, as if this fit were the truth: the same points, with fresh errors.

        Parameters
        ----------
        seed
            The same seed gives the same data. None gives new ones each time.

        Returns
        -------
        table
            Of the same kind as `data`.
        """
        table = self.fitted
        errors = self._fresh_residuals(table, generator(seed))
        fresh = self._model.observe(table["predicted"].to_numpy(), errors)
        table["observed"] = table["observed"].where(table["sd"].isna(), fresh)
        sources = table.groupby("source", sort=False)["observed"]
        return self._model.with_observations({str(k): v.to_numpy() for k, v in sources})

    def _fresh_residuals(self, fitted: pd.DataFrame, random: np.random.Generator) -> Array:
        return random.standard_normal(len(fitted)) * fitted["sd"].to_numpy()

    def _summary(self, ends: Mapping[str, Any], method: str) -> Summary:
        known = self._model.quantities
        rows = {
            name: (str(known[name].label), value, *map(float, ends[name]), str(known[name].unit))
            for name, value in self.estimates.items()
        }
        columns = [heading("meaning"), heading("estimate"), heading("low"), heading("high")]
        columns.append(heading("unit"))
        table = Summary(pd.DataFrame.from_dict(rows, orient="index", columns=columns))
        table.attrs |= {"intervals": method, "doubts": split(self.notes)[0]}
        return table

    def _unlimited(self, smaller: bool, larger: bool) -> Iterator[Doubt]:
        """Word the doubt, given on which sides the model's `measure` is `UNKNOWN` times off."""
        if not (smaller or larger):
            return
        label = self.quantities[self._model.measure or self._model.size].label
        if smaller and larger:
            found = tr(
                "{label} could be over {unknown:g} times the estimate, or under 1/{unknown:g}.",
                label=label,
                unknown=UNKNOWN,
            )
        elif larger:
            found = tr(
                "{label} could be over {unknown:g} times the estimate.",
                label=label,
                unknown=UNKNOWN,
            )
        else:
            found = tr(
                "{label} could be under 1/{unknown:g} of the estimate.",
                label=label,
                unknown=UNKNOWN,
            )
        yield Doubt("scale", found)
        yield Doubt(
            "scale",
            tr(
                "The data do not limit it. Quote the range and not the estimate, and seek outside "
                "knowledge of the stock's size and growth, such as a survey or a longer series."
            ),
        )

    def _body(self) -> list[pd.DataFrame | str]:
        summary = self.summary()
        return [headed(summary), summary.attrs["intervals"]]

    def _block(self) -> Block:
        title = (
            tr("{title}: converged", title=self.title)
            if self.converged
            else tr("{title}: NOT CONVERGED", title=self.title)
        )
        return title, self._body(), self.notes


def checked_level(level: Any) -> float:
    return number("level", level, above=0, below=1, advice=tr("For a 95% interval, use 0.95."))


class Sample(Result):
    """Many draws, such as a posterior. Estimates are their medians, and intervals quantiles."""

    @property
    @abstractmethod
    def _draws(self) -> pd.DataFrame:
        """A row for each draw, and a column for each estimate."""

    @property
    @abstractmethod
    def _paths(self) -> Mapping[str, Array]:
        """For each column of `series`, an array (draws, time)."""

    @abstractmethod
    def _how(self, level: float) -> str:
        """Say how the intervals were made."""

    @property
    def draws(self) -> pd.DataFrame:
        return self._draws.copy()

    @cached_property
    def estimates(self) -> Estimates:
        return Estimates(self._draws.median().to_dict())

    @property
    def series(self) -> pd.DataFrame:
        return self._series.copy()

    def series_draws(self, column: str) -> pd.DataFrame:
        paths = self._paths[choice("column", column, self._paths)]
        return pd.DataFrame(paths.T, self._model.times, self._draws.index, copy=True)

    def summary(self, level: float = 0.95) -> Summary:
        return self._summary(self._ends(level), self._how(level))

    def intervals(self, column: str, level: float = 0.95) -> pd.DataFrame:
        low, high = self.series_draws(column).quantile(_tails(level), axis=1).to_numpy()
        table = pd.DataFrame({"estimate": self.series[column], "low": low, "high": high})
        table.attrs["intervals"] = self._how(level)
        return table

    def _ends(self, level: float) -> dict[str, Array]:
        ends = self._draws.quantile(_tails(level))
        return {name: ends[name].to_numpy() for name in self.estimates}

    @cached_property
    def _series(self) -> pd.DataFrame:
        medians = {name: np.median(paths, axis=0) for name, paths in self._paths.items()}
        return pd.DataFrame(medians, index=self._model.times)


def _tails(level: float) -> list[float]:
    level = checked_level(level)
    return [(1 - level) / 2, (1 + level) / 2]


@dataclass(frozen=True, repr=False)
class Simulation(Printable):
    """Simulated `data`, and the true `estimates` and `series`, named as in a fit."""

    data: Any
    estimates: dict[str, float]
    series: pd.DataFrame

    def _block(self) -> Block:
        truth = pd.DataFrame(self.estimates, index=[shown(heading("truth"))])
        return tr("Simulated data: the truth"), [truth, self.series], ()
