"""The futures of a stock under one way of fishing or several, and the risks that they show."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from ..display import Block, Printable
from ..doubts import Doubting, doubts_first, reworded
from ..dynamics import Dynamics
from ..errors import InputError, choice, number
from ..fitting import Array, Quantity
from ..language import ENGLISH, heading, joined, marked, speaking, tr
from ..recruitment.model import span
from ..worded import Worded, words_for
from .targets import POINTS, ROUNDING, ReferencePoints, checked_points, passed

RATIOS = {
    "depletion": ("biomass", "b0"),
    "b_over_bmsy": ("biomass", "bmsy"),
    "f_over_fmsy": ("f", "fmsy"),
}
VANISHED = 0.01  #: of the highest biomass in the past
LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
THRESHOLDS = ("bmsy", "b0", "lowest", "b_target", "b_limit")
GREEN, RISK = heading("P(green)"), heading("P(ever below limit)")
CATCH, COLLAPSE = heading("Mean catch"), heading("P(collapse)")
LAST_B, LAST_GREEN = marked("B/B_MSY in {last}"), marked("P(green) in {last}")
LAST_RISK = marked("P(below limit) in {last}")
#: The words in which the columns of a summary are shown.
WORDS = words_for(
    [
        GREEN,
        RISK,
        CATCH,
        COLLAPSE,
        heading("Catch"),
        heading("B/B_MSY"),
        heading("F/F_MSY"),
        heading("P(B ≥ B_MSY)"),
        heading("P(below limit)"),
        heading("P(ever below ½ B_MSY)"),
        heading("option"),
        heading("year"),
    ],
    with_keys=False,
)


class Projection(Doubting, Printable):
    """Many futures of a stock. Each table has a row for each year and a column for each run.

    Tables are copies: changing one leaves the projection as it is.
    """

    title: str
    notes: tuple[str, ...]  #: what you should know about this projection
    _source: Dynamics
    _rows: Array  #: each run's replicate
    _paths: Mapping[str, Array]  #: (years, runs)
    _settings: Mapping[str, Any]
    _about: str
    _points: ReferencePoints
    _levels: Mapping[str, Array]  #: of each target and limit (replicates,)
    _known: int  #: the first years, whose catch was known before the measure began

    def __init__(
        self,
        dynamics: Dynamics,
        rows: Array,
        paths: Mapping[str, Array],
        settings: Mapping[str, Any],
        title: str,
        about: str,
        notes: Sequence[str],
        known: int = 0,
    ) -> None:
        self.__dict__.update(_source=dynamics, _rows=rows, _paths=paths, _settings=settings)
        points = checked_points(settings.get("reference_points"))
        self.__dict__.update(_points=points, _levels=points._levels(dynamics), _known=known)
        notes = doubts_first([*self._collapse_notes(), *notes, *points._notes(self._levels)])
        self.__dict__.update(title=title, _about=about, notes=notes)

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(
            tr("A projection cannot be changed. Run another with fs.projection.run.")
        )

    @property
    def settings(self) -> Mapping[str, Any]:
        """The keyword arguments of `run` that would repeat this projection."""
        return MappingProxyType(copy.deepcopy(self._settings))

    @property
    def seed(self) -> int:
        return int(self._settings["seed"])

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        """The label and unit of each column that `table` and `quantiles` take."""
        source = self._source
        return MappingProxyType({k: source.quantities[k] for k in (*source.past, *RATIOS)})

    @property
    def biomass(self) -> pd.DataFrame:
        """Biomass at the start of the year: spawning biomass, for a model with ages."""
        return self.table("biomass")

    @property
    def catch(self) -> pd.DataFrame:
        """The catch that was really taken, by all fleets together."""
        return self.table("catch")

    @property
    def f(self) -> pd.DataFrame:
        """F on the most fished age, or catch ÷ biomass for a model without ages."""
        return self.table("f")

    @property
    def recruits(self) -> pd.DataFrame:
        """Recruits at the start of the year, for a model with ages."""
        if "recruits" not in self.quantities:
            raise InputError(tr("This model has no ages, so it has no recruits. See biomass."))
        return self.table("recruits")

    @property
    def collapsed(self) -> pd.Series:
        """For each run, whether the stock ever failed to give its catch, or all but vanished."""
        return pd.Series(self._failing().any(axis=0), name="collapsed").rename_axis("run")

    @property
    def reference_points(self) -> pd.DataFrame:
        """By run: `replicate`, b0, the MSY levels, `lowest` past biomass, targets and limits."""
        source = self._source
        points = {**source.reference, "lowest": source.past["biomass"].min(axis=1), **self._levels}
        own = {name: values[self._rows] for name, values in points.items()}
        return pd.DataFrame({"replicate": self._rows, **own}).rename_axis("run")

    @property
    def chances(self) -> pd.DataFrame:
        """By year, the chance of each event, as in a comparison's `matrix`."""
        return pd.DataFrame({name: event.mean(axis=1) for name, event in self._events().items()})

    def table(self, column: str, history: bool = False) -> pd.DataFrame:
        """Return one quantity, with a row for each year and a column for each run.

        Parameters
        ----------
        column
            "biomass", "catch", "f", "recruits", "depletion", "b_over_bmsy" or "f_over_fmsy".
        history
            Whether the assessment's own years come first.
        """
        name, point = RATIOS.get(choice("column", column, self.quantities), (column, None))
        source, values = self._source, self._paths[name]
        values = values.sum(axis=-1) if name == "catch" else values
        if history:
            values = np.vstack([source.past[name][self._rows].T, values])
        return self._frame(values / (source.reference[point][self._rows] if point else 1), history)

    def fleet_catch(self, fleet: str) -> pd.DataFrame:
        """Return the catch that the named `fleet` really took, by year and run."""
        fleets = self._source.fleets
        place = fleets.index(choice("fleet", fleet, fleets))
        return self._frame(self._paths["catch"][..., place].copy())

    def quantiles(
        self, column: str = "biomass", levels: Sequence[float] = LEVELS, history: bool = False
    ) -> pd.DataFrame:
        """Return, for each year, the values below which these shares of the runs lie.

        Parameters
        ----------
        column, history
            As for `table`.
        levels
            Shares from 0 to 1.

        Returns
        -------
        DataFrame
            A row for each year, and a column for each of `levels`.
        """
        levels = [number(tr("Each of levels"), x, at_least=0, at_most=1) for x in np.ravel(levels)]
        table = self.table(column, history)
        return pd.DataFrame(np.quantile(table.to_numpy(), levels, axis=1).T, table.index, levels)

    def risk(
        self, threshold: Any, *, times: float = 1.0, years: tuple[int, int] | None = None
    ) -> float:
        """Return the share of runs whose biomass falls below a threshold at least once.

        Parameters
        ----------
        threshold
            One biomass for all runs, or each replicate's own: "b_limit", "b_target", "bmsy", "b0",
            "lowest" (its lowest past biomass), or a list with a biomass for each replicate.
        times
            Multiplies the threshold: `risk("b0", times=0.2)` is for a fifth of the unfished stock.
        years
            The first and last year to look at. By default, those that the measure can change:
            not the first biomass, which follows the last observed catch, nor one that follows a
            `known_catch`.

        Returns
        -------
        float
            A chance, from 0 to 1.
        """
        biomass = self.table("biomass", history=years is not None)
        biomass = biomass.iloc[self._known + 1 :] if years is None else biomass
        within = biomass.to_numpy()[span("years", years, biomass.index.to_numpy())]
        return float(np.any(within < self._threshold(threshold, times), axis=0).mean())

    def rebuilding_year(
        self, target: Any = "bmsy", *, times: float = 1.0, probability: float = 0.5
    ) -> int | None:
        """Return the year from which biomass is at or above `target` with this probability.

        Parameters
        ----------
        target, times
            As `threshold` and `times` in `risk`.
        probability
            The share of runs that must reach the target, from 0 to 1.

        Returns
        -------
        int or None
            The chance must hold to the end of the projection; if it does not, the answer is None.
        """
        advice = tr("For 60%, use 0.6.")
        probability = number("probability", probability, above=0, at_most=1, advice=advice)
        reached = (self.biomass >= self._threshold(target, times)).mean(axis=1) >= probability
        holds = reached[::-1].cummin()[::-1]
        return int(holds.idxmax()) if holds.any() else None

    def summary(self) -> Worded:
        """Return medians and chances for every year of catch.

        Returns
        -------
        DataFrame
            The median biomass, with its `5%` and `95%` quantiles; the medians `Catch`, `B/B_MSY`
            and `F/F_MSY`; and the chances `P(B ≥ B_MSY)`, `P(green)` and `P(below limit)`.
        """
        low, median, high = self.quantiles("biomass", (0.05, 0.5, 0.95)).iloc[:-1].to_numpy().T
        chances, label = self.chances, self.quantities["biomass"].label
        with speaking(ENGLISH):
            key = str(label)
        columns = {key: median, "5%": low, "95%": high, "Catch": self.catch.median(axis=1)}
        columns["B/B_MSY"] = self.table("b_over_bmsy").iloc[:-1].median(axis=1)
        columns["F/F_MSY"] = self.table("f_over_fmsy").median(axis=1)
        columns["P(B ≥ B_MSY)"] = (self.table("b_over_bmsy").iloc[:-1] >= 1 - ROUNDING).mean(axis=1)
        columns |= {GREEN: chances["green"], "P(below limit)": chances["below_limit"]}
        return Worded.of(pd.DataFrame(columns), WORDS | {key: label})

    def _events(self) -> dict[str, pd.DataFrame]:
        """Return whether each event happens, by year of catch and run."""
        short = self._paths["short"]
        wrong = {
            name: passed(name, self._paths[POINTS[name][0]][: len(short)] / level[self._rows])
            for name, level in self._levels.items()
        }
        # A stock with nothing left to catch can have a low F, but that is no success.
        large, gentle = ~wrong["b_target"], ~(wrong["f_target"] | short)
        events = {"biomass": large, "f": gentle, "green": large & gentle}
        events |= {"below_limit": wrong["b_limit"], "above_f_limit": wrong["f_limit"] | short}
        return {name: self._frame(event) for name, event in events.items()}

    def _key(self) -> str:
        green, limit = self._points.events["green"], self._points.labels["b_limit"]
        return tr("Green means {green}. The limit is {limit}.", green=green, limit=limit)

    def _failing(self) -> Array:
        least = VANISHED * self._source.past["biomass"].max(axis=1)[self._rows]
        return self._paths["short"] | (self._paths["biomass"][1:] < least)

    def _frame(self, values: Array, history: bool = False) -> pd.DataFrame:
        years = self._source.years
        first = years[0] if history else years[-1] + 1
        index = pd.Index(first + np.arange(len(values)), name="year")
        return pd.DataFrame(values, index, copy=False).rename_axis(columns="run")

    def _threshold(self, level: Any, times: Any) -> Array:
        times, count = number("times", times, above=0), self._source.replicates
        if isinstance(level, str):
            name = choice(tr("A threshold that is no number"), level, THRESHOLDS)
            return self.reference_points[name].to_numpy() * times * (1 - ROUNDING)
        levels = np.array([number(tr("A threshold"), x, at_least=0) for x in np.ravel(level)])
        if (given := len(levels)) not in (1, count):
            raise InputError(
                tr(
                    "Give one threshold, or one for each replicate ({count:,}), not {given}.",
                    count=count,
                    given=given,
                )
            )
        return np.broadcast_to(levels, count)[self._rows] * times * (1 - ROUNDING)

    def _collapse_notes(self) -> list[str]:
        if not (failing := self._failing()).any():
            return []
        first = self._source.years[-1] + 1 + failing.any(axis=1).argmax()
        count, runs = self.collapsed.sum(), len(self._rows)
        return [
            tr(
                "{count:,} of {runs:,} runs collapse, the first in "
                "{first}: the stock cannot give its catch, or all but vanishes. They stay in the "
                "results, with the catch that was really taken.",
                count=count,
                runs=runs,
                first=first,
            )
        ]

    def _body(self) -> list[pd.DataFrame | str]:
        table = self.summary().shown()
        table = table.mask(table < 1e-6 * table.max(), 0.0)  # a collapsed stock is 0, not 1e-63
        rows = np.unique(np.linspace(0, len(table) - 1, 6).round().astype(int))
        unit = self.quantities["biomass"].unit
        key = tr(
            "Values are medians, and 90% of the runs lie between 5% and 95%. Biomass is at the "
            "start of the year, in {unit}. For every year, see summary().",
            unit=unit,
        )
        return [self._about, table.iloc[rows], joined([key, self._key()])]

    def _block(self) -> Block:
        return self.title, self._body(), self.notes


class Comparison(Doubting, Printable, Mapping[Any, Projection]):
    """A `Projection` for each option, by its name."""

    def __init__(self, projections: Mapping[Any, Projection]) -> None:
        self._projections = dict(projections)

    def __getitem__(self, name: Any) -> Projection:
        if name not in self._projections:
            names = list(self)
            raise KeyError(
                tr("There is no option {name!r}. There are: {names}.", name=name, names=names)
            )
        return self._projections[name]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._projections)

    def __len__(self) -> int:
        return len(self._projections)

    @property
    def notes(self) -> tuple[str, ...]:
        """The options' notes. One that is not true of all begins with its option's name."""
        common = [n for n in self._first.notes if all(n in one.notes for one in self.values())]
        named = [(k, n) for k, one in self.items() for n in one.notes if n not in common]
        own = [reworded(note, f"{name}: " + note) for name, note in named]
        return doubts_first([*own, *common])

    def matrix(self, event: str = "green") -> pd.DataFrame:
        """Return the Kobe II strategy matrix: the chance of `event`, by option and year.

        The events are "biomass" (B at or above its target), "f" (F at or below its target),
        "green" (both), "below_limit" (B below its limit) and "above_f_limit".
        """
        events = self._first._points.events
        event = choice("event", event, events)
        table = self._by_option([one.chances[event] for one in self.values()])
        table.attrs = {"event": events[event], "rows": tr("Option"), "doubts": self.doubts}
        table.attrs["risk"] = event.endswith("limit")
        return table

    def summary(self) -> Worded:
        """Return a row for each option: its mean catch, its last year of catch, and its risks."""
        table = self._by_option([_outcome(one, self._open_years) for one in self.values()])
        last = self._first.catch.index[-1]
        dated = {x.format(last=last): tr(x, last=last) for x in (LAST_B, LAST_GREEN, LAST_RISK)}
        return Worded.of(table, WORDS | dated)

    @property
    def _open_years(self) -> tuple[int, int]:
        """The first and last year whose biomass depends on the choice of an option."""
        years = self._first.biomass.index
        return years[1 + min(one._known for one in self.values())], years[-1]

    @property
    def _first(self) -> Projection:
        return next(iter(self.values()))

    def _by_option(self, rows: list[pd.Series]) -> pd.DataFrame:
        table = pd.DataFrame(rows).set_axis(
            pd.Index(list(self), name="option", tupleize_cols=False)
        )
        return table.rename_axis(columns=rows[0].index.name)

    def _block(self) -> Block:
        runs, seed = self._first.settings["runs"], self._first.seed
        first, last = self._open_years
        key = tr(
            "Each option has the same {runs:,} runs (seed {seed}). B/B_MSY is a median. Ever "
            "means at the start of any year from {first} to {last}: no option changes the biomass "
            "before that.",
            runs=runs,
            seed=seed,
            first=first,
            last=last,
        )
        return (
            tr("Options compared"),
            [self.summary().shown(), joined([key, self._first._key()])],
            self.notes,
        )


def _outcome(one: Projection, years: tuple[int, int]) -> pd.Series:
    last, chances = one.catch.index[-1], one.chances
    row = {
        CATCH: one.catch.to_numpy().mean(),
        LAST_B.format(last=last): round(one.table("b_over_bmsy").loc[last].median(), 4),
        LAST_GREEN.format(last=last): chances.at[last, "green"],
        "P(ever below ½ B_MSY)": one.risk("bmsy", times=0.5, years=years),
        COLLAPSE: one.collapsed.mean(),
        RISK: one.risk("b_limit", years=years),
        LAST_RISK.format(last=last): chances.at[last, "below_limit"],
    }
    return pd.Series(row)
