"""Catch at age inside the model: each fleet's proportions at age are multinomial samples.

`AgeSamples` lines a table up with a model's years, fleets and ages, and gives a part of the
objective for each fleet. The curves that the samples inform are in `selectivity`. What a fit
reports of them, with Francis's (2011) weights and its doubts, is in `result`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..abundance import AGES
from ..errors import InputError, TooFewPointsError, choice, instance, number, whole
from ..fitting import Array, Multinomial, Part
from ..language import tr
from ..tables import Ages, Annual
from ..tables.checks import listed
from . import equations
from .aged_catch import ONE_FLEET, CatchAtAge
from .equations import Biology, History

USUAL_SIZE = 50.0  #: the effective sample size, if none is given
LARGEST_SIZE = 1e6
TRACE = 1e-9  #: added to each predicted proportion, so that its logarithm exists


@dataclass(frozen=True)
class FleetSamples:
    """One fleet's samples, in the years that have one."""

    fleet: str
    place: int  #: among the model's fleets
    rows: Array  #: among the model's years
    observed: Array  #: proportions (samples, classes)
    sizes: Array

    @property
    def source(self) -> str:
        return AGES + self.fleet


class AgeSamples:
    """The usable part of a table of catch at age. With no table, there are no `fleets`.

    A *class* is a column of proportions: one age, or a plus group.
    """

    def __init__(self, data: Annual, options: Any) -> None:
        self.years = data.years
        self.fleets: list[FleetSamples] = []
        self.unsampled: list[str] = []  #: the table's sources that have no sample in these years
        self.notes: list[str] = []
        if options.catch_at_age is None:
            if options.sample_size is not None:
                raise InputError(
                    tr("sample_size is for catch at age, so it needs catch_at_age too.")
                )
            return
        reader = "fs.aspm.vpa.read_catch_at_age"
        table = instance("catch_at_age", options.catch_at_age, CatchAtAge, reader)
        self.source, fleets = table.source, list(data.catch)
        columns = self._make_classes(table, options.ages, options.plus_group)
        names = _matched(table, fleets, data.source)
        sizes = by_fleet(options.sample_size, list(names.values()))
        for own, fleet in names.items():
            if (counts := self._counts(table.of_fleet(own), fleet, columns)).empty:
                self.unsampled.append(AGES + fleet)
                self.notes.append(
                    tr("The fleet {fleet} has no sample of ages in the model's years.", fleet=fleet)
                )
                continue
            given = by_year(sizes.get(fleet, USUAL_SIZE), fleet, counts.index)
            if missing := listed(given.index[given.isna()]):
                raise InputError(
                    tr(
                        "sample_size has no value for {fleet} in {missing}. Add one.",
                        fleet=fleet,
                        missing=missing,
                    )
                )
            if few := listed(_few_fish(counts, given)):
                self.notes.append(
                    tr(
                        "If {source} holds numbers of fish aged, those of {fleet} in {few} are "
                        "under half of their sample size, so they have too much weight. Give a "
                        "sample size for each year, no larger than its number of fish.",
                        source=self.source,
                        fleet=fleet,
                        few=few,
                    )
                )
            shares = counts.div(counts.sum(axis=1), axis=0).to_numpy()
            rows = np.searchsorted(self.years, counts.index)
            self.fleets += [
                FleetSamples(fleet, fleets.index(fleet), rows, shares, given.to_numpy())
            ]
        if not self.fleets:
            first, last = self.years[[0, -1]]
            raise TooFewPointsError(
                tr(
                    "{source} has no sample of ages from {first} to {last}.",
                    source=self.source,
                    first=first,
                    last=last,
                )
            )
        if guessed := listed(one.fleet for one in self.fleets if one.fleet not in sizes):
            self.notes.append(
                tr(
                    "Each year's ages of {guessed} count as {usual_size:g} independent fish. That "
                    "is only a default: set sample_size, and check it by Francis's method.",
                    guessed=guessed,
                    usual_size=USUAL_SIZE,
                )
            )

    @property
    def age_names(self) -> list[str]:
        return [*map(str, self.classes[:-1]), f"{self.classes[-1]}{'+' * self.plus_group}"]

    def _make_classes(self, table: CatchAtAge, ages: Ages, plus_group: bool) -> Array:
        """Set which of the model's ages each class holds, and return that for the table's ages."""
        own, (first, last) = np.array(table.ages), ages.age[[0, -1]]
        outside = (own < first) | ((own > last) & (not plus_group))
        if caught := listed(own[outside & (table._values > 0).any(axis=(0, 1))]):
            raise InputError(
                tr(
                    "{source} has fish of age {caught}, but {ages_source} has ages {first} to "
                    "{last} only. Add those ages to it, or remove them from the catch at age.",
                    source=self.source,
                    caught=caught,
                    ages_source=ages.source,
                    first=first,
                    last=last,
                )
            )
        top = min(own[-1], last - (plus_group and not table.plus_group and own[-1] == last))
        self.classes = np.arange(max(own[0], first), top + 1)
        self.plus_group = bool(table.plus_group and (plus_group or top < last)) or bool(
            plus_group and own[-1] > last
        )
        if len(self.classes) < 2:
            raise InputError(
                tr(
                    "{source} and {ages_source} must share at least two ages.",
                    source=self.source,
                    ages_source=ages.source,
                )
            )

        def held(age: Array) -> Array:
            return (np.minimum(age, top) if self.plus_group else age)[:, None] == self.classes

        self.holds = held(ages.age).astype(float)
        if unseen := listed(ages.age[~self.holds.any(axis=1)]):
            self.notes.append(
                tr(
                    "No column of {source} matches the model's age {unseen}. Proportions "
                    "are taken among the other ages.",
                    source=self.source,
                    unseen=unseen,
                )
            )
        if self.plus_group and top < last:
            self.notes.append(
                tr(
                    "The last column of {source} is taken to hold all fish of age {top} or more.",
                    source=self.source,
                    top=top,
                )
            )
        if plus_group and own[-1] > last:
            self.notes.append(
                tr(
                    "Ages over {last} in {source} join the model's plus group.",
                    last=last,
                    source=self.source,
                )
            )
        return held(own).astype(float)

    def _counts(self, catch: pd.DataFrame, fleet: str, columns: Array) -> pd.DataFrame:
        """Return a row for each year with a sample. A row of blanks, or of zeros, is none."""
        catch = catch[(catch > 0).any(axis=1)]
        inside = catch.index.isin(self.years)
        if years := listed(catch.index[~inside]):
            self.notes.append(
                tr(
                    "The ages of {fleet} in {years} are outside the years of catch, and are left "
                    "out.",
                    fleet=fleet,
                    years=years,
                )
            )
        catch = catch[inside]
        if years := listed(catch.index[catch.isna().any(axis=1)]):
            raise InputError(
                tr(
                    "In {source}, some ages of {fleet} are blank in {years}, so the proportions "
                    "are not known. Write 0 where no fish was found, or leave the whole year "
                    "blank.",
                    source=self.source,
                    fleet=fleet,
                    years=years,
                )
            )
        counts = catch @ columns
        return counts[counts.sum(axis=1) > 0]

    def require_selected(self, selectivity: Array) -> None:
        """Refuse fish of an age that their fleet's fixed curve cannot catch."""
        for one in self.fleets:
            possible = selectivity[one.rows, one.place] @ self.holds > 0
            if ages := listed(self.classes[((one.observed > 0) & ~possible).any(axis=0)]):
                raise InputError(
                    tr(
                        "In {source}, {fleet} caught fish of age {ages}, where its "
                        "selectivity is 0. Raise that, or estimate the curve: "
                        "selectivity={{fleet!r}: fs.aspm.Logistic()}.",
                        source=self.source,
                        fleet=one.fleet,
                        ages=ages,
                    )
                )

    def typical(self, fleet: str, years: Array) -> Array | None:
        """Return a fleet's mean proportions in the chosen years, by the model's ages, if any."""
        for one in self.fleets:
            if one.fleet == fleet and (chosen := years[one.rows]).any():
                return self.holds @ (one.observed[chosen].mean(axis=0) / self.holds.sum(axis=0))
        return None

    def predicted(self, one: FleetSamples, fish: Biology, past: History, curves: Array) -> Array:
        """Return the proportions (samples, classes) that the model expects."""
        numbers, f = past.numbers[..., one.rows, :], past.f_at_age[..., one.rows, :]
        selectivity = curves[..., one.place, :][..., one.rows, :]
        caught = equations.caught_at_age(fish, numbers, selectivity, f) @ self.holds
        return equations.proportions(equations.proportions(caught) + TRACE)

    def parts(self, run: Any, weights: Mapping[str, float]) -> dict[str, Part]:
        """A weight on a multinomial is a multiplier of its sample sizes."""
        parts = {}
        for one in self.fleets:
            predicted = self.predicted(one, run.fish, run.history, run.selectivity)
            family = Multinomial(one.sizes * weights.get(one.source, 1.0), len(self.classes))
            flat = predicted.reshape(*predicted.shape[:-2], -1)
            parts[one.source] = family.part(one.observed.ravel(), flat)
        return parts

    def predictions(self, run: Any) -> Iterator[pd.DataFrame]:
        for one in self.fleets:
            predicted = self.predicted(one, run.fish, run.history, run.selectivity)[0]
            time = np.repeat(self.years[one.rows], len(self.classes))
            table = pd.DataFrame({"source": one.source, "time": time})
            yield table.assign(observed=one.observed.ravel(), predicted=predicted.ravel())


def _few_fish(counts: pd.DataFrame, sizes: pd.Series) -> pd.Index:
    """Return the years with far fewer fish than their size. Shares and percentages do not tell."""
    totals = counts.sum(axis=1)
    counted = (counts % 1 == 0).all(axis=None) and not totals.between(95, 105).all()
    return counts.index[(totals < sizes / 2) & counted]


def _matched(table: CatchAtAge, fleets: list[str], source: str) -> dict[str, str]:
    """Return the model's name for each of the table's fleets. A lone fleet needs no name."""
    if len(table.fleets) == len(fleets) == 1 and ONE_FLEET in (*table.fleets, *fleets):
        return {table.fleets[0]: fleets[0]}
    known = listed(fleets, len(fleets))
    if table.fleets == (ONE_FLEET,) and ONE_FLEET not in fleets:
        raise InputError(
            tr(
                "{table} names no fleet, but {source} has {known}. Add a column fleet to it.",
                table=table.source,
                source=source,
                known=known,
            )
        )
    if unknown := listed(repr(name) for name in table.fleets if name not in fleets):
        raise InputError(
            tr(
                "{table} has ages for {unknown}, but the fleets of {source} are {known}. Spell "
                "each name in the same way. For a survey's ages, add a fleet whose catch is 0.",
                table=table.source,
                unknown=unknown,
                source=source,
                known=known,
            )
        )
    return {name: name for name in table.fleets}


def by_fleet(sample_size: Any, fleets: list[str]) -> dict[str, Any]:
    """Return what `sample_size` says of each fleet that it covers."""
    if isinstance(sample_size, pd.DataFrame):
        sample_size = {fleet: sizes.dropna() for fleet, sizes in sample_size.items()}
    if not isinstance(sample_size, Mapping | pd.Series):
        return {} if sample_size is None else dict.fromkeys(fleets, sample_size)
    return {choice(tr("A fleet in sample_size"), k, fleets): x for k, x in sample_size.items()}


def by_year(sizes: Any, fleet: str, years: pd.Index) -> pd.Series:
    """Return one fleet's sample size in each of the `years`, or NaN where it has none."""
    name = tr("The sample_size of {fleet}", fleet=fleet)
    advice = tr("Give one number, or a dictionary by year.")
    given = sizes if isinstance(sizes, Mapping | pd.Series) else dict.fromkeys(years, sizes)
    given = {
        whole(tr("A year in the sample_size of {fleet}", fleet=fleet), k): x
        for k, x in given.items()
    }
    limits: dict[str, Any] = {"above": 0, "at_most": LARGEST_SIZE, "advice": advice}
    found = {year: number(name, given[year], **limits) for year in years if year in given}
    return pd.Series(found, dtype=float).reindex(years)
