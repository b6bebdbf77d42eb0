"""Fitting the separable VPA, and sharing its selectivity among the fleets."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from ...errors import InputError, instance, number, own_copy, whole
from ...fitting import Array, Fit, Model, Parameter, Part, Quantity, Solution, Values, solve
from ...fitting.intervals import Uncertainty
from ...language import marked, tr
from ...tables import Ages
from ...tables.checks import listed
from ..aged_catch import ONE_FLEET, CatchAtAge
from ..equations import HIGHEST_F
from . import equations

FEWEST = 3  #: years, and ages, with some catch
MOST_CELLS = 4000  #: years × ages; a fit of this size takes about 600 MB
LOWEST = 1e-9  #: of F and of selectivity
SHIFT = 0.15  #: a larger change in a fleet's share of an age's catch is worth a note


def fit(
    data: CatchAtAge,
    ages: Ages,
    *,
    reference_age: int,
    terminal_f: float,
    terminal_selectivity: float,
    restarts: int = 2,
    seed: int | None = 0,
) -> SeparableFit:
    """Fit a separable VPA: F is a year's effect times an age's effect.

    Parameters
    ----------
    data, ages
        From `read_catch_at_age`, and from `read_ages` for natural mortality.
    reference_age
        The age whose selectivity is called 1. Choose one that is caught well.
    terminal_f
        F at the reference age in the last year. It is assumed, not estimated.
    terminal_selectivity
        Selectivity of the last age before any plus group, against 1 at the reference age.
        It is assumed too: 1 for a flat top, less for a dome.
    restarts, seed
        How many extra searches start from random points, and the seed that draws those.

    Returns
    -------
    SeparableFit
        `estimates` has `selectivity_<age>` for each estimated age, and the scatter `sigma` of the
        log catches. `series` has `f` at the reference age, and `recruits`. `numbers`, `f_at_age`
        and `residuals` are by year and age. `fleet_selectivity` has each fleet's curve, and `ages`
        is the table of ages with those curves, for `fs.aspm.fit`.

    References
    ----------
    Pope and Shepherd (1982). A simple method for the consistent interpretation of catch-at-age
    data. Journal du Conseil 40: 176–184.

    Examples
    --------
    >>> import fishschool as fs
    >>> ages = fs.datasets.yellowfin_ages()
    >>> truth = fs.aspm.vpa.simulate({"gillnet": [0.1, 0.2, 0.3, 0.4, 0.3]}, ages, sigma_catch=0)
    >>> result = fit(truth.data, ages, reference_age=2, terminal_f=0.3, terminal_selectivity=0.244)
    >>> result.ages.selectivity["gillnet"].round(3).tolist()
    [0.001, 0.332, 1.0, 0.242, 0.211, 0.238, 0.244, 0.244]
    """
    settings = {
        "ages": ages,
        "reference_age": reference_age,
        "terminal_f": number("terminal_f", terminal_f, above=0, at_most=HIGHEST_F),
        "terminal_selectivity": number("terminal_selectivity", terminal_selectivity, above=0),
        "restarts": restarts,
        "seed": own_copy(seed),
    }
    return SeparableFit(solve(SeparableModel(data, settings), restarts, seed))


class SeparableModel(Model):
    """Log catches are fitted by least squares, with each cohort's size free."""

    title = tr("Separable VPA")

    def __init__(self, data: CatchAtAge, settings: dict[str, Any]) -> None:
        self.data, self._settings = data, settings
        self.seen = seen = UsableCatch(data, settings["ages"], settings["reference_age"])
        self.natural_mortality = seen.natural_mortality[: len(seen.ages)]
        self.free_years = np.flatnonzero(seen.fished[:-1])
        self.free_ages = np.setdiff1d(np.flatnonzero(seen.caught[:-1]), seen.reference)
        self.place = np.searchsorted(seen.caught_cohorts, seen.cohort).clip(
            max=len(seen.caught_cohorts) - 1
        )

    @property
    def settings(self) -> Mapping[str, Any]:
        return self._settings

    @property
    def times(self) -> pd.Index:
        return self.data.total.index

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        reference, unit = self.settings["reference_age"], tr("units of the table")
        youngest = self.seen.ages[0]
        found = {
            f"selectivity_{age}": Quantity(
                tr(
                    "Selectivity at age {age} ÷ that at age {reference}",
                    age=age,
                    reference=reference,
                )
            )
            for age in self.seen.ages
        }
        return found | {
            "sigma": Quantity(tr("Scatter of the catches"), tr("log scale")),
            "f": Quantity(
                tr("Fishing mortality at age {reference}", reference=reference), tr("per year")
            ),
            "recruits": Quantity(tr("Fish of age {youngest}", youngest=youngest), unit),
        }

    def parameters(self) -> list[Parameter]:
        """A cohort's size has a closed form. A factor on it, which ends at 1, gives intervals."""
        f, years, ages = self.settings["terminal_f"], len(self.free_years), len(self.free_ages)
        return [
            Parameter("f", tr("a year's F"), f, LOWEST, 10 * HIGHEST_F, size=years, spread=0.3),
            Parameter(
                "selectivity", tr("an age's selectivity"), 1.0, LOWEST, 1 / LOWEST, size=ages
            ),
            Parameter(
                "cohorts", tr("a cohort's size"), 1.0, size=len(self.seen.caught_cohorts), spread=0
            ),
        ]

    def f(self, values: Values) -> Array:
        f = _spread(values["f"], self.free_years, len(self.data.years))
        f[..., -1] = self.settings["terminal_f"]
        return f

    def selectivity(self, values: Values) -> Array:
        selectivity = _spread(values["selectivity"], self.free_ages, len(self.seen.ages))
        selectivity[..., [self.seen.reference, -1]] = 1.0, self.settings["terminal_selectivity"]
        return selectivity

    def run(self, values: Values) -> tuple[Array, Array]:
        """Return numbers and predicted catch. Both are NaN for a cohort that was never caught."""
        f = equations.separable(self.f(values), self.selectivity(values))
        numbers, catch = equations.numbers_and_catch(self.seen.catch, f, self.natural_mortality)
        factor = values["cohorts"][..., self.place]
        return factor * numbers, factor * catch

    def parts(self, values: Values) -> dict[str, Part]:
        residuals, seen = equations.residuals(self.seen.catch, self.run(values)[1]), self.seen
        return {
            source: Part(residuals[..., column], used=seen.used[:, column], scale="sigma")
            for source, column in self._sources().items()
        }

    def estimates(self, values: Values) -> dict[str, Array]:
        names = (f"selectivity_{self.seen.ages[column]}" for column in self.free_ages)
        return dict(zip(names, np.moveaxis(values["selectivity"], -1, 0), strict=True))

    def series(self, values: Values) -> dict[str, Array]:
        return {"f": self.f(values), "recruits": self.run(values)[0][..., 0]}

    def predictions(self, values: Values) -> pd.DataFrame:
        predicted, years = self.run(values)[1][0], self.data.years
        tables = [
            pd.DataFrame({"source": source, "time": years}).assign(
                observed=self.seen.catch[:, column], predicted=predicted[:, column]
            )
            for source, column in self._sources().items()
        ]
        return pd.concat(tables, ignore_index=True)

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        return fit(data, **settings)

    def with_observations(self, observations: Mapping[str, Array]) -> CatchAtAge:
        """The fleets keep their shares of each cell."""
        factor = np.ones(self.data.total.shape)
        for source, column in self._sources().items():
            used = self.seen.used[:, column]
            factor[used, column] = observations[source][used] / self.seen.catch[used, column]
        return replace(self.data, _values=self.data._values * factor)

    def is_valid(self, values: Values) -> Array:
        return self.f(values).max(axis=-1) * self.selectivity(values).max(axis=-1) <= HIGHEST_F

    def failures(self, values: Values) -> list[str]:
        reason = tr(
            "This solution needs an F above {highest_f:g} a year, which no fishery reaches. Try "
            "another terminal_f, terminal_selectivity or reference_age.",
            highest_f=HIGHEST_F,
        )
        return [] if self.is_valid(values).all() else [reason]

    def notes(self, values: Values) -> list[str]:
        year, f = self.data.years[-1], self.settings["terminal_f"]
        age, selectivity = self.seen.ages[-1], self.settings["terminal_selectivity"]
        assumed = tr(
            "F in {year} ({f:g}) and selectivity at age {age} ({selectivity:g}) are assumed. "
            "Other values fit almost as well and give other answers: try some.",
            year=year,
            f=f,
            age=age,
            selectivity=selectivity,
        )
        return [assumed, *self.seen.notes()]

    def _sources(self) -> dict[str, int]:
        return {f"age {self.seen.ages[i]}": int(i) for i in np.flatnonzero(self.seen.caught)}


def _spread(values: Array, places: Array, size: int) -> Array:
    full = np.zeros((*values.shape[:-1], size), values.dtype)
    full[..., places] = values
    return full


class GaussNewton(Uncertainty):
    """The full Hessian of a hundred parameters takes much memory, and changes little here."""

    is_exact = False


class SeparableFit(Fit):
    """A fitted separable VPA. `ages` is the table of ages with each fleet's selectivity."""

    def __init__(self, solution: Solution) -> None:
        self._keep(_solution=solution, _uncertainty=GaussNewton(solution))

    @property
    def selectivity(self) -> pd.Series:
        """All fleets together, by age. It is 1 at the reference age."""
        selectivity = self._vpa.selectivity(self._solution.values)[0]
        selectivity = np.pad(selectivity, (0, int(self.data.plus_group)), mode="edge")
        return pd.Series(selectivity, self.data.total.columns, name="selectivity")

    @property
    def f_at_age(self) -> pd.DataFrame:
        """Fishing mortality in each year, by age."""
        f = equations.separable(self.series["f"].to_numpy(), self.selectivity.to_numpy())
        return self.data._frame(f)

    @property
    def numbers(self) -> pd.DataFrame:
        """Numbers at the start of each year, by age. A plus group's come from its own catch."""
        caught = equations.share_caught(self.f_at_age.to_numpy(), self._vpa.seen.natural_mortality)
        numbers = self.data.total / np.where(caught > 0, caught, np.nan)
        numbers.iloc[:, : len(self._vpa.seen.ages)] = self._vpa.run(self._solution.values)[0][0]
        return numbers

    @property
    def residuals(self) -> pd.DataFrame:
        """Log (observed ÷ predicted catch), by year and age. NaN where a cell was not fitted."""
        table = self.fitted.pivot(index="time", columns="source", values="residual")
        return self.data._frame(table.reindex(columns=[f"age {a}" for a in self.data.ages]).values)

    @property
    def fleet_selectivity(self) -> pd.DataFrame:
        """Each fleet's selectivity by age, with a maximum of 1."""
        by_age = self.selectivity.to_numpy() * self._shares(slice(None))
        curves = pd.DataFrame(by_age.T, self.selectivity.index, list(self.data.fleets))
        curves = curves.fillna(0.0).loc[:, curves.max() > 0]
        return (curves / curves.max()).rename(columns={ONE_FLEET: "selectivity"})

    @property
    def ages(self) -> Ages:
        """The table of ages for `fs.aspm.fit`, with `fleet_selectivity` in place of its own.

        Ages younger than any in the catch get 0. Ages inside the plus group get its value.
        """
        if not self.converged:
            reason = self.notes[0]
            raise InputError(
                tr("This fit did not converge, so has no selectivity. {reason}", reason=reason)
            )
        ages = self.settings["ages"]
        curves = self.fleet_selectivity.reindex(ages.age).ffill().fillna(0.0)
        return cast(Ages, ages.replace(selectivity=curves))

    def _notes(self) -> Iterator[str]:
        yield from super()._notes()
        yield from self._mix_notes()

    @property
    def _vpa(self) -> SeparableModel:
        return cast(SeparableModel, self._model)

    @cached_property
    def _by_fleet(self) -> Array:
        return equations.by_fleet(self.f_at_age.to_numpy(), self.data._values)

    @np.errstate(invalid="ignore")
    def _shares(self, years: slice) -> Array:
        """Each fleet's share of the catch at each age: a mean over years, weighted by their F."""
        f = np.nansum(self._by_fleet[:, years], axis=1)
        return f / f.sum(axis=0)

    def _mix_notes(self) -> list[str]:
        half = len(self.data.years) // 2
        early, late = self._shares(slice(half)), self._shares(slice(half, None))
        change = np.nan_to_num(late - early)
        fleet, age = np.unravel_index(change.argmax(), change.shape)
        if change[fleet, age] < SHIFT:
            return []
        return [
            tr(
                "The mix of fleets changes: {name!r} takes {before:.0%} of age {of_age} before "
                "{year}, and {after:.0%} from then on. The model assumes one selectivity for all "
                "years. Look at the residuals, and fit steadier periods with .select(years=...).",
                name=self.data.fleets[fleet],
                before=early[fleet, age],
                of_age=self.data.age_names[age],
                year=self.data.years[half],
                after=late[fleet, age],
            )
        ]


class UsableCatch:
    """The total catch of the true ages: a plus group mixes cohorts, so it is not among them."""

    def __init__(self, data: CatchAtAge, ages: Ages, reference_age: int) -> None:
        self.data = instance("data", data, CatchAtAge, "fs.aspm.vpa.read_catch_at_age")
        self.ages = data.ages[: len(data.ages) - data.plus_group]
        self.natural_mortality = _natural_mortality(data, ages)
        self.catch = data.total.to_numpy()[:, : len(self.ages)]
        self.used = self.catch > 0
        self.fished, self.caught = self.used.any(axis=1), self.used.any(axis=0)
        self.cohort = equations.cohorts(*self.catch.shape)
        self.caught_cohorts = np.unique(self.cohort[self.used])
        self._require_known()
        self._require_enough()
        self.reference = self._reference(reference_age)

    def notes(self) -> list[str]:
        data, ages, years = self.data, np.array(self.ages), np.array(self.data.years)
        blank = np.isnan(self.catch)
        zero = ~self.used & ~blank & self.fished[:, None] & self.caught
        silent = [repr(fleet) for fleet in data.fleets if not np.any(data.of_fleet(fleet) > 0)]
        cases = [
            (
                ages[~self.caught],
                marked("No fish of age {these} were caught, so selectivity there is 0."),
            ),
            (years[~self.fished], marked("Nothing was caught in {these}, so F is 0 then.")),
            (
                self._cells(blank),
                marked("The catch is not known for {these}, so that is left out."),
            ),
            (
                self._cells(zero),
                marked(
                    "The catch is zero for {these}. Zero has no logarithm, so that is left out. "
                    "Many zeros make an age's selectivity too high."
                ),
            ),
            (silent, marked("The fleet {these} caught nothing, so it has no selectivity.")),
            (
                data.age_names[len(ages) :],
                marked(
                    "The plus group, {these}, mixes cohorts and is not fitted. It has the "
                    "selectivity of the age before it."
                ),
            ),
        ]
        return [tr(note, these=listed(items, 5)) for items, note in cases if len(items)]

    def _cells(self, chosen: Array) -> list[str]:
        return [
            tr("age {age} in {year}", age=self.ages[a], year=self.data.years[t])
            for t, a in np.argwhere(chosen)
        ]

    def _require_known(self) -> None:
        """A year or an age with no usable cell must be one in which nothing was caught."""
        data, whole_table = self.data, self.data.total.to_numpy()
        doubtful = ~self.fished & (whole_table != 0).any(axis=1)
        if years := listed(np.array(data.years)[doubtful]):
            raise InputError(
                tr(
                    "{source} has no usable catch in {years}: every age but the plus group is "
                    "blank or zero. Fill it in (all zeros for a closed year), or use "
                    ".select(years=...) for a period without it.",
                    source=data.source,
                    years=years,
                )
            )
        if ages := listed(np.array(self.ages)[~self.caught & np.isnan(self.catch).any(axis=0)]):
            raise InputError(
                tr(
                    "{source} has no known catch of age {ages}. Write 0 if none was caught.",
                    source=data.source,
                    ages=ages,
                )
            )

    def _require_enough(self) -> None:
        source, years, ages = self.data.source, self.fished.sum(), self.caught.sum()
        if self.catch.size > MOST_CELLS:
            raise InputError(
                tr(
                    "{source} has {size:,} years × ages, and a fit takes at most "
                    "{most_cells:,}. Use .select(years=...), or a younger plus group.",
                    source=source,
                    size=self.catch.size,
                    most_cells=MOST_CELLS,
                )
            )
        count, last_year, last_age = self.used.sum(), self.data.years[-1], self.ages[-1]
        unknowns = len(self.caught_cohorts) + years + ages - 3
        if min(years, ages) < FEWEST or count <= unknowns:
            raise InputError(
                tr(
                    "{source} has too few catches: {count}, in {years} years and {ages} ages, not "
                    "counting a plus group. It needs {fewest} or more years and ages, and more "
                    "catches than there are years, ages and cohorts to estimate.",
                    source=source,
                    count=count,
                    years=years,
                    ages=ages,
                    fewest=FEWEST,
                )
            )
        if not self.fished[-1]:
            raise InputError(
                tr(
                    "{source} has no catch in its last year, {last_year}, so terminal_f "
                    "cannot apply. End it at a year with catch, with .select(years=...).",
                    source=source,
                    last_year=last_year,
                )
            )
        if not self.caught[-1]:
            raise InputError(
                tr(
                    "{source} has no catch of age {last_age}, so terminal_selectivity cannot "
                    "apply. Remove the oldest ages, or join them in a younger plus group.",
                    source=source,
                    last_age=last_age,
                )
            )

    def _reference(self, age: int) -> int:
        allowed = np.array(self.ages)[:-1][self.caught[:-1]].tolist()
        if whole("reference_age", age) not in allowed:
            ages = listed(allowed, 20)
            raise InputError(
                tr(
                    "reference_age must be an age with catch, below the last true age: one of "
                    "{ages}. It is {age}. Choose an age that is caught well.",
                    ages=ages,
                    age=age,
                )
            )
        return int(age) - self.ages[0]


def _natural_mortality(data: CatchAtAge, ages: Ages) -> Array:
    """Return M for every column of the catch, plus group included."""
    age = instance("ages", ages, Ages, "fs.read_ages").age
    first, last, youngest, oldest = data.ages[0], data.ages[-1], age[0], age[-1]
    if first < youngest or last > oldest:
        raise InputError(
            tr(
                "{source} has ages {first} to {last}, but {ages_source} has only {youngest} to "
                "{oldest}. Every age in the catch needs its natural mortality.",
                source=data.source,
                first=first,
                last=last,
                ages_source=ages.source,
                youngest=youngest,
                oldest=oldest,
            )
        )
    if last < oldest and not data.plus_group:
        raise InputError(
            tr(
                "{source} ends at age {last} with no plus group, so it says nothing of the older "
                "ages in {ages_source}. Make the two tables end at the same age.",
                source=data.source,
                last=last,
                ages_source=ages.source,
            )
        )
    return ages.natural_mortality[first - youngest : last - youngest + 1]
