"""What a fit of the age-structured model offers beyond its estimates and series.

First the stock by year and age. Then, for catch at age: proportions and their residuals, mean
ages, Francis's (2011) weights, and the doubts that these raise.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np
import pandas as pd
from scipy import special

from ..doubts import Doubt
from ..errors import InputError, choice
from ..fitting import Array, Fit
from ..fitting.residuals import chance_of_runs, count_runs
from ..language import joined, tr
from ..tables.checks import listed
from . import equations
from .composition import USUAL_SIZE, AgeSamples, by_fleet
from .curves import curve_table
from .equations import overall_selectivity

if TYPE_CHECKING:
    from .model import AgeModel, AgeTrajectory

FEWEST_YEARS = 5  #: from which to estimate Francis's weight
SETTLED, MOST_ROUNDS = 0.02, 20  #: reweighting ends when no sample size changes by a larger share
RARE = 0.005  #: a pattern in one fleet's residuals must be this unlikely to come by chance
SMALLEST_WEIGHT, LARGEST_MISS = 0.6, 0.15  #: and must be large enough to matter


class AgeFit(Fit):
    """A fitted age-structured model. In `series`, `biomass` is spawning biomass."""

    @property
    def numbers(self) -> pd.DataFrame:
        """Numbers at the start of each year, by age."""
        return self._by_age(self._run.history.numbers[0])

    @property
    def f_at_age(self) -> pd.DataFrame:
        """Fishing mortality, or the harvest rate, in each year, by age."""
        return self._by_age(self._run.history.f_at_age[0])

    @property
    def catch(self) -> pd.DataFrame:
        """The catch that the model takes in each year, by fleet."""
        taken = self._run.history.catch[0]
        return pd.DataFrame(taken, self._model.times, self.data.catch.columns, copy=True)

    @property
    def selectivity(self) -> pd.Series:
        """All fleets together in the last year fished: the basis of the reference points."""
        pattern = overall_selectivity(self._run.history, self._ages_model.last_fished)[0]
        return pd.Series(pattern, self.numbers.columns, name="selectivity")

    def selectivity_of(self, fleet: str) -> pd.DataFrame:
        """Return one fleet's selectivity, estimated or fixed.

        Parameters
        ----------
        fleet
            As in `catch`.

        Returns
        -------
        DataFrame
            By year and age, with a maximum of 1 in each year.
        """
        fleets, curves = self._ages_model.fleets, self._run.selectivity
        own = curves[..., fleets.index(choice("fleet", fleet, fleets)), :]
        return self._by_age(own.reshape(own.shape[-2:]))

    @property
    def yield_curve(self) -> pd.DataFrame:
        """Equilibrium `recruits`, spawning `biomass` and `catch`, over a range of F."""
        steepness = self.estimates.get("steepness", self.settings["steepness"])
        pattern = self.selectivity.to_numpy()
        return curve_table(self._ages_model.fish, pattern, None, self.estimates["b0"], steepness)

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
                tr(
                    "Francis's weights need {fewest_years} or more years of a fleet's "
                    "catch_at_age.",
                    fewest_years=FEWEST_YEARS,
                )
            )
        fit, factors = self, pd.Series(1.0, self.francis_weights.index)
        for _ in range(MOST_ROUNDS):
            if not fit.converged:
                reason = fit.notes[0]
                raise InputError(
                    tr("A fit that did not converge cannot be reweighted. {reason}", reason=reason)
                )
            wanted = (factors * fit.francis_weights.fillna(1.0)).clip(upper=1.0)
            if np.allclose(wanted, factors, rtol=SETTLED, atol=0):
                return fit
            fit, factors = self.refit(sample_size=self._sizes_times(wanted)), wanted
        raise InputError(
            tr(
                "Francis's weights did not settle in {most_rounds} rounds. Set sample_size "
                "yourself, and compare several values.",
                most_rounds=MOST_ROUNDS,
            )
        )

    @property
    def _ages_model(self) -> AgeModel:
        return cast("AgeModel", self._model)

    @cached_property
    def _run(self) -> AgeTrajectory:
        with np.errstate(all="ignore"):
            return self._ages_model.run(self._solution.values)

    def _by_age(self, values: Array) -> pd.DataFrame:
        ages = pd.Index(self.settings["ages"].age, name="age")
        return pd.DataFrame(values, self._model.times, ages, copy=True)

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
        return self._ages_model.samples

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
        yield from self._variance_notes()

    def _too_much_weight(self) -> Iterator[str]:
        if few := listed(self.francis_weights.index[self.francis_weights.isna()]):
            yield (
                tr(
                    "With under {fewest_years} years of ages, Francis's method can neither check "
                    "nor lower the sample size of {few}. If that is too large, those few samples "
                    "decide the fit. Set it near the number of hauls or trips that were sampled.",
                    fewest_years=FEWEST_YEARS,
                    few=few,
                )
            )
        found = []
        for fleet, weight in self.francis_weights.items():
            freedom = len(self._misses[str(fleet)]) - 1
            if weight < SMALLEST_WEIGHT and special.chdtrc(freedom, freedom / weight) < RARE:
                times = weight**-0.5
                found.append(
                    tr(
                        "The mean ages of {fleet} miss the model by {times:.1f} times what its "
                        "sample sizes allow: Francis's weight is {weight:.2g}.",
                        fleet=fleet,
                        times=times,
                        weight=weight,
                    )
                )
        if found:
            advice = tr(
                "So the ages have too much weight, and the intervals are too narrow. Look at the "
                "residuals, and allow variation in recruitment if there is none. If no pattern is "
                "left to mend, lower the sample sizes by .reweight()."
            )
            yield Doubt("weights", joined([*found, advice]))

    def _missed_ages(self) -> Iterator[Doubt]:
        """Signs of a wrong curve, which no lower weight removes: by year, and by age."""
        found = []
        for fleet, misses in self._misses.items():
            if len(misses) < FEWEST_YEARS:
                continue
            if np.std(misses) > 0.25 and chance_of_runs(*count_runs(misses)) < RARE:
                found.append(
                    tr(
                        "The mean age of {fleet} stays above or below the model's for years.",
                        fleet=fleet,
                    )
                )
            columns = self._by_age_class(fleet, "observed", "predicted", "sample_size", "residual")
            if ages := listed(self._samples.classes[_always_missed(*columns)]):
                found.append(
                    tr(
                        "The model misses the share of age {ages} in samples of {fleet}.",
                        ages=ages,
                        fleet=fleet,
                    )
                )
        if found:
            advice = tr(
                "The selectivity may have the wrong shape, or may have changed, or natural "
                "mortality may be wrong. The size of the stock may then be wrong too. Plot the "
                "residuals, and try another curve, or one for each period."
            )
            yield Doubt("ages", joined([*found, advice]))

    def _variance_notes(self) -> Iterator[str]:
        scales, floor = self._solution.evaluation.scales, self._ages_model.smallest_sigma
        if self._ages_model.integrated or not (self._ages_model.stochastic and scales):
            return
        why = tr(
            "With free recruitment deviations and an estimated index variance, the objective has "
            "no lower bound: the model could pass through every point. So the index's scatter is "
            "kept at {floor:g} or more.",
            floor=floor,
        )
        if held := ", ".join(name for name, sigma in scales.items() if sigma <= floor):
            found = tr(
                "{held} ended on that floor, so the floor decides this fit: set sigma_index "
                "instead.",
                held=held,
            )
            yield Doubt("variance", joined([why, found]))
        else:
            found = tr("This fit did not reach that floor, but it is safer to set sigma_index.")
            yield joined([why, found])


def _always_missed(observed: Array, predicted: Array, sizes: Array, residuals: Array) -> Array:
    """Return which classes the model misses on one side, by a t test over the years."""
    years, classes = residuals.shape
    scatter = np.maximum(residuals.std(axis=0, ddof=1), 0.5)  # a rare age's zeros hardly vary
    limit = special.stdtrit(years - 1, 1 - RARE / (2 * classes))
    clear = np.abs(residuals.mean(axis=0)) > limit * scatter / np.sqrt(years)
    seen, expected = np.sum(sizes * observed, axis=0), np.sum(sizes * predicted, axis=0)
    return clear & (np.abs(seen / expected - 1) > LARGEST_MISS)
