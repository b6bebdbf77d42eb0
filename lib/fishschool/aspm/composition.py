"""Catch at age inside the model: each fleet's proportions at age are multinomial samples.

`AgeSamples` lines a table up with a model's years, fleets and ages, and gives a part of the
objective for each fleet. `SampledFit` holds what a fit then reports: proportions, mean ages,
Francis's (2011) weights, and doubts. The curves that the samples inform are in `selectivity`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import special

from ..abundance import AGES
from ..doubts import Doubt
from ..errors import InputError, TooFewPointsError, choice, instance, number, whole
from ..fitting import Array, Fit, Multinomial, Part
from ..fitting.residuals import chance_of_runs, count_runs
from ..tables import Ages, Annual
from ..tables.checks import listed
from . import equations
from .aged_catch import ONE_FLEET, CatchAtAge
from .equations import Biology, History

USUAL_SIZE = 50.0  #: the effective sample size, if none is given
LARGEST_SIZE = 1e6
TRACE = 1e-9  #: added to each predicted proportion, so that its logarithm exists
FEWEST_YEARS = 5  #: from which to estimate Francis's weight
SETTLED, MOST_ROUNDS = 0.02, 20  #: reweighting ends when no sample size changes by a larger share
RARE = 0.005  #: a pattern in one fleet's residuals must be this unlikely to come by chance
SMALLEST_WEIGHT, LARGEST_MISS = 0.6, 0.15  #: and must be large enough to matter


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
                raise InputError("sample_size is for catch at age, so it needs catch_at_age too.")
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
                self.notes.append(f"The fleet {fleet} has no sample of ages in the model's years.")
                continue
            given = by_year(sizes.get(fleet, USUAL_SIZE), fleet, counts.index)
            if missing := listed(given.index[given.isna()]):
                raise InputError(f"sample_size has no value for {fleet} in {missing}. Add one.")
            shares = counts.div(counts.sum(axis=1), axis=0).to_numpy()
            rows = np.searchsorted(self.years, counts.index)
            self.fleets += [
                FleetSamples(fleet, fleets.index(fleet), rows, shares, given.to_numpy())
            ]
        if not self.fleets:
            first, last = self.years[[0, -1]]
            raise TooFewPointsError(f"{self.source} has no sample of ages from {first} to {last}.")
        if guessed := listed(one.fleet for one in self.fleets if one.fleet not in sizes):
            self.notes.append(
                f"Each year's ages of {guessed} count as {USUAL_SIZE:g} independent fish. That is "
                "only a default: set sample_size, and check it by Francis's method."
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
                f"{self.source} has fish of age {caught}, but {ages.source} has ages {first} to "
                f"{last} only. Add those ages to it, or remove them from the catch at age."
            )
        top = min(own[-1], last - (plus_group and not table.plus_group and own[-1] == last))
        self.classes = np.arange(max(own[0], first), top + 1)
        self.plus_group = bool(table.plus_group and (plus_group or top < last)) or bool(
            plus_group and own[-1] > last
        )
        if len(self.classes) < 2:
            raise InputError(f"{self.source} and {ages.source} must share at least two ages.")

        def held(age: Array) -> Array:
            return (np.minimum(age, top) if self.plus_group else age)[:, None] == self.classes

        self.holds = held(ages.age).astype(float)
        if unseen := listed(ages.age[~self.holds.any(axis=1)]):
            self.notes.append(
                f"{self.source} has no column that matches the model's age {unseen}. Proportions "
                "are taken among the other ages."
            )
        if plus_group and own[-1] > last:
            self.notes.append(f"Ages over {last} in {self.source} join the model's plus group.")
        return held(own).astype(float)

    def _counts(self, catch: pd.DataFrame, fleet: str, columns: Array) -> pd.DataFrame:
        """Return a row for each year with a sample. A row of blanks, or of zeros, is none."""
        catch = catch[(catch > 0).any(axis=1)]
        inside = catch.index.isin(self.years)
        if years := listed(catch.index[~inside]):
            self.notes.append(
                f"The ages of {fleet} in {years} are outside the years of catch, and are left out."
            )
        catch = catch[inside]
        if years := listed(catch.index[catch.isna().any(axis=1)]):
            raise InputError(
                f"In {self.source}, some ages of {fleet} are blank in {years}, so the proportions "
                "are not known. Write 0 where no fish was found, or leave the whole year blank."
            )
        counts = catch @ columns
        return counts[counts.sum(axis=1) > 0]

    def require_selected(self, selectivity: Array) -> None:
        """Refuse fish of an age that their fleet's fixed curve cannot catch."""
        for one in self.fleets:
            possible = selectivity[one.rows, one.place] @ self.holds > 0
            if ages := listed(self.classes[((one.observed > 0) & ~possible).any(axis=0)]):
                raise InputError(
                    f"In {self.source}, {one.fleet} caught fish of age {ages}, where its "
                    "selectivity is 0. Raise that, or estimate the curve: "
                    f"selectivity={{{one.fleet!r}: fs.aspm.Logistic()}}."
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


def _matched(table: CatchAtAge, fleets: list[str], source: str) -> dict[str, str]:
    """Return the model's name for each of the table's fleets. A lone fleet needs no name."""
    if len(table.fleets) == len(fleets) == 1 and ONE_FLEET in (*table.fleets, *fleets):
        return {table.fleets[0]: fleets[0]}
    known = listed(fleets, len(fleets))
    if table.fleets == (ONE_FLEET,) and ONE_FLEET not in fleets:
        raise InputError(
            f"{table.source} names no fleet, but {source} has {known}. Add a column fleet to it."
        )
    if unknown := listed(repr(name) for name in table.fleets if name not in fleets):
        raise InputError(
            f"{table.source} has ages for {unknown}, but the fleets of {source} are {known}. Spell "
            "each name in the same way. For a survey's ages, add a fleet whose catch is 0."
        )
    return {name: name for name in table.fleets}


def by_fleet(sample_size: Any, fleets: list[str]) -> dict[str, Any]:
    """Return what `sample_size` says of each fleet that it covers."""
    if isinstance(sample_size, pd.DataFrame):
        sample_size = {fleet: sizes.dropna() for fleet, sizes in sample_size.items()}
    if not isinstance(sample_size, Mapping | pd.Series):
        return {} if sample_size is None else dict.fromkeys(fleets, sample_size)
    return {choice("A fleet in sample_size", k, fleets): x for k, x in sample_size.items()}


def by_year(sizes: Any, fleet: str, years: pd.Index) -> pd.Series:
    """Return one fleet's sample size in each of the `years`, or NaN where it has none."""
    name, advice = f"The sample_size of {fleet}", "Give one number, or a dictionary by year."
    given = sizes if isinstance(sizes, Mapping | pd.Series) else dict.fromkeys(years, sizes)
    given = {whole(f"A year in the sample_size of {fleet}", k): x for k, x in given.items()}
    limits: dict[str, Any] = {"above": 0, "at_most": LARGEST_SIZE, "advice": advice}
    found = {year: number(name, given[year], **limits) for year in years if year in given}
    return pd.Series(found, dtype=float).reindex(years)


class SampledFit(Fit):
    """What a fit reports of its samples of ages. Its model has `samples` and `weights`."""

    @property
    def fitted(self) -> pd.DataFrame:
        """Observed against predicted: source, time, observed, predicted, residual and sd.

        The residual is NaN where a point is missing. For a source such as "ages trawl", a row is
        one year's mean age: the ages in one sample are not independent. See also `proportions`.
        """
        table = super().fitted
        if not self._samples.fleets:
            return table
        indices = table[~table["source"].isin(self._mean_ages["source"])]
        return pd.concat([indices, self._mean_ages], ignore_index=True)

    def simulate(self, seed: int | None = None) -> Any:
        """Return the table of catch and indices again, as if this fit were the truth.

        Catch at age is not in that table. `bootstrap` draws new ages too.

        Parameters
        ----------
        seed
            The same seed gives the same data. None gives new ones each time.

        Returns
        -------
        table
            Of the same kind as `data`, with fresh errors in each index.
        """
        return Fit(self._solution).simulate(seed)

    @property
    def proportions(self) -> pd.DataFrame:
        """Catch at age: fleet, year, age, observed, predicted, sample_size and Pearson residual.

        It is empty for a fit with no catch at age.
        """
        return self._proportions.copy()

    @property
    def francis_weights(self) -> pd.Series:
        """By fleet, the factor on its sample sizes that its mean ages ask for (Francis 2011).

        It is near 1 if the sizes are right. It is NaN for a fleet with under 5 years of ages.
        """
        found = {
            fleet: equations.francis_weight(misses) if len(misses) >= FEWEST_YEARS else np.nan
            for fleet, misses in self._misses.items()
        }
        return pd.Series(found, dtype=float, name="weight").rename_axis("fleet")

    def reweight(self) -> Self:
        """Multiply each fleet's sample sizes by Francis's weight and refit, until they settle.

        No size is raised above this fit's own. A fleet with under 5 years of ages keeps its sizes.

        Returns
        -------
        Result
            The last fit. `settings["sample_size"]` has its sizes.

        References
        ----------
        Francis (2011). Data weighting in statistical fisheries stock assessment models. Canadian
        Journal of Fisheries and Aquatic Sciences 68: 1124–1138. This is his method TA1.8.
        """
        if self.francis_weights.isna().all():
            raise InputError(
                f"Francis's weights need {FEWEST_YEARS} or more years of a fleet's catch_at_age."
            )
        fit, factors = self, pd.Series(1.0, self.francis_weights.index)
        for _ in range(MOST_ROUNDS):
            if not fit.converged:
                reason = fit.notes[0]
                raise InputError(f"A fit that did not converge cannot be reweighted. {reason}")
            wanted = (factors * fit.francis_weights.fillna(1.0)).clip(upper=1.0)
            if np.allclose(wanted, factors, rtol=SETTLED, atol=0):
                return fit
            fit, factors = self.refit(sample_size=self._sizes_times(wanted)), wanted
        raise InputError(
            f"Francis's weights did not settle in {MOST_ROUNDS} rounds. Set sample_size yourself, "
            "and compare several values."
        )

    def _sizes_times(self, factors: pd.Series) -> dict[str, Any]:
        def times(sizes: Any, factor: float) -> Any:
            if isinstance(sizes, Mapping | pd.Series):
                return {year: times(size, factor) for year, size in sizes.items()}
            return sizes if factor == 1 else float(f"{sizes * factor:.3g}")

        given = self.settings["sample_size"]
        sizes = by_fleet(given, [*factors.index, *self.data.catch])
        return {k: times(sizes.get(k, USUAL_SIZE), x) for k, x in factors.to_dict().items()}

    @property
    def _samples(self) -> AgeSamples:
        return self._model.samples  # type: ignore[attr-defined, no-any-return]

    @cached_property
    def _proportions(self) -> pd.DataFrame:
        tables, parts = [], self._solution.evaluation.parts
        for one in self._samples.fleets:
            part, classes = parts[one.source], self._samples.classes
            rows = pd.MultiIndex.from_product([[one.fleet], self._samples.years[one.rows], classes])
            p, size = np.ravel(part.predicted), np.ravel(part.predicted / part.sd**2).round(9)
            pearson = (one.observed.ravel() - p) / np.sqrt(p * (1 - p) / size)
            tables.append(pd.DataFrame(np.c_[one.observed.ravel(), p, size, pearson], rows))
        columns = ["fleet", "year", "age", "observed", "predicted", "sample_size", "residual"]
        if not tables:
            return pd.DataFrame(columns=columns)
        return pd.concat(tables).reset_index().set_axis(columns, axis=1)

    def _by_age_class(self, fleet: str, *columns: str) -> list[Array]:
        own = self._proportions[self._proportions["fleet"] == fleet]
        return [own[name].to_numpy().reshape(-1, len(self._samples.classes)) for name in columns]

    @cached_property
    def _mean_ages(self) -> pd.DataFrame:
        tables, age = [], self._samples.classes
        for one in self._samples.fleets:
            shares, sizes = self._by_age_class(one.fleet, "predicted", "sample_size")
            observed, _ = equations.mean_age(one.observed, age)
            predicted, variance = equations.mean_age(shares, age)
            table = pd.DataFrame({"source": one.source, "time": self._samples.years[one.rows]})
            table = table.assign(observed=observed, predicted=predicted)
            sd = np.sqrt(variance / sizes[:, 0])
            tables.append(table.assign(residual=observed - predicted, sd=sd))
        return pd.concat(tables, ignore_index=True)

    @cached_property
    def _misses(self) -> dict[str, Array]:
        """By fleet, the residuals of its mean ages over their standard errors."""
        return {
            one.fleet: (own["residual"] / own["sd"]).to_numpy()
            for one in self._samples.fleets
            for own in [self._mean_ages[self._mean_ages["source"] == one.source]]
        }

    def _notes(self) -> Iterator[str]:
        yield from super()._notes()
        if self.converged:
            yield from self._too_much_weight()
            yield from self._missed_ages()

    def _too_much_weight(self) -> Iterator[Doubt]:
        found = []
        for fleet, weight in self.francis_weights.items():
            freedom = len(self._misses[str(fleet)]) - 1
            if weight < SMALLEST_WEIGHT and special.chdtrc(freedom, freedom / weight) < RARE:
                times = weight**-0.5
                found.append(
                    f"The mean ages of {fleet} miss the model by {times:.1f} times what its sample "
                    f"sizes allow: Francis's weight is {weight:.2g}."
                )
        if found:
            advice = (
                "So the ages have too much weight, and the intervals are too narrow. Look at the "
                "residuals, and allow variation in recruitment if there is none. If no pattern is "
                "left to mend, lower the sample sizes by .reweight()."
            )
            yield Doubt("weights", " ".join([*found, advice]))

    def _missed_ages(self) -> Iterator[Doubt]:
        """Signs of a wrong curve, which no lower weight removes: by year, and by age."""
        found = []
        for fleet, misses in self._misses.items():
            if len(misses) < FEWEST_YEARS:
                continue
            if np.std(misses) > 0.25 and chance_of_runs(*count_runs(misses)) < RARE:
                found.append(f"The mean age of {fleet} stays above or below the model's for years.")
            columns = self._by_age_class(fleet, "observed", "predicted", "sample_size", "residual")
            if ages := listed(self._samples.classes[_always_missed(*columns)]):
                found.append(f"The model misses the share of age {ages} in the catch of {fleet}.")
        if found:
            advice = (
                "The selectivity may have the wrong shape, or may have changed, or natural "
                "mortality may be wrong. Then so is the size of the stock. Plot the residuals, and "
                "try another curve, or one for each period."
            )
            yield Doubt("ages", " ".join([*found, advice]))


def _always_missed(observed: Array, predicted: Array, sizes: Array, residuals: Array) -> Array:
    """Return which classes the model misses on one side, by a t test over the years."""
    years, classes = residuals.shape
    scatter = np.maximum(residuals.std(axis=0, ddof=1), 0.5)  # a rare age's zeros hardly vary
    limit = special.stdtrit(years - 1, 1 - RARE / (2 * classes))
    clear = np.abs(residuals.mean(axis=0)) > limit * scatter / np.sqrt(years)
    seen, expected = np.sum(sizes * observed, axis=0), np.sum(sizes * predicted, axis=0)
    return clear & (np.abs(seen / expected - 1) > LARGEST_MISS)
