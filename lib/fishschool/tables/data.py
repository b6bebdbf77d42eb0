"""The four tables that models take as data, and what each of them refuses."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, choice
from ..language import joined, tr
from . import checks
from .base import Array, Columns, Table, aligned, members, named, numbers, prefixed
from .wording import at_age, in_step, month_name, step_name, step_words

NO_CATCH = tr("Write 0 if there was no catch. If the catch is not known, write your best estimate.")
NO_LOGARITHM = tr("Models use the logarithm of an index. For a year with no index, leave it blank.")
MONTHLY_VALUES = ("catch", "cpue", "weight", "effort")
STEP_NUMBERS = {"month": (1, 12), "week": (0, 106), "day": (0, 732)}  # lowest and highest
AGE_VALUES = ("natural_mortality", "weight", "weight_mid", "maturity", "fecundity")
RECRUITMENT_VALUES = ("recruits", "ssb", "recruits_sd", "ssb_sd")


class Annual(Table):
    """Catch by fleet and indices of abundance, for consecutive years. See `read_annual`."""

    catch_unit: str = ""  # a label, such as "t"; empty if not known
    _from_effort: bool = False  # the reader made the index from catch and effort

    @property
    def years(self) -> Array:
        return self._columns["year"].copy()

    @property
    def catch(self) -> pd.DataFrame:
        """Catch by year, with a column for each fleet."""
        return self._frame(self._group("catch"), "year")

    @property
    def total_catch(self) -> pd.Series:
        total = sum(self._group("catch").values())
        return pd.Series(total, index=pd.Index(self.years, name="year"), name="catch")

    @property
    def index(self) -> pd.DataFrame:
        """Abundance by year, with a column for each index. A gap is NaN."""
        return self._frame(self._group("index"), "year")

    @property
    def cv(self) -> pd.DataFrame:
        """The coefficient of variation of each value of `index`, or NaN if none was given."""
        given, blank = _cvs(self._columns), np.full(len(self.years), np.nan)
        return self._frame({name: given.get(name, blank) for name in self._group("index")}, "year")

    def select(
        self, years: tuple[int, int] | None = None, index: Iterable[str] | str | None = None
    ) -> Annual:
        """Return the table for the `years` (first, last), or with only the `index` names given.

        >>> from fishschool import datasets
        >>> datasets.albacore().select(years=(1980, 2010), index="r3").index.shape
        (31, 1)
        """
        columns = self._between("years", years, self._columns["year"])
        indices = members(columns, "index")
        if index is not None:
            many = isinstance(index, Iterable) and not isinstance(index, str)
            chosen: list[Any] = list(index) if many else [index]
            for name in chosen:
                if not isinstance(name, str) or name not in indices:
                    known = checks.listed(map(repr, indices), 20)
                    has = tr("It has {known}.", known=known) if known else tr("It has no index.")
                    raise InputError(
                        tr(
                            "{source} has no index named {name!r}. {has}",
                            source=self.source,
                            name=name,
                            has=has,
                        )
                    )
            indices = {name: indices[name] for name in chosen}
        return self._with(
            annual_columns(columns["year"], members(columns, "catch"), indices, _cvs(columns))
        )

    def replace(self, catch: Any = None, index: Any = None, cv: Any = None) -> Annual:
        """Return the table with another `catch`, `index` or `cv`, each a DataFrame by year.

        >>> from fishschool import datasets
        >>> stock = datasets.atlantic_albacore()
        >>> float(stock.replace(catch=2 * stock.catch).total_catch[1967])
        31.8
        """
        catches, indices, cvs = self._group("catch"), self._group("index"), _cvs(self._columns)
        if catch is not None:
            catches = self._given("catch", catch, list(catches))
        if index is not None:
            indices = self._given("index", index, list(indices))
        if cv is not None:
            cvs = self._given("cv", cv, list(indices))
            for name in (name for name in cvs if name not in indices):
                raise InputError(
                    tr("cv has a column {name!r}, but no index has that name.", name=name)
                )
        columns = annual_columns(self.years, catches, indices, cvs)
        settings = self._settings | ({} if index is None else {"_from_effort": False})
        return Annual(columns, self.source, self.notes, self.reading, **settings)

    def _given(self, role: str, value: Any, names: list[str]) -> Columns:
        if isinstance(value, pd.DataFrame | Mapping):
            return named(role, value, self.years, "year")
        if len(names) > 1 and (role != "cv" or np.ndim(value)):
            example = names[0]
            raise InputError(
                tr(
                    "{role} must be a DataFrame, with columns such as {example!r}.",
                    role=role,
                    example=example,
                )
            )
        return dict.fromkeys(names or [role], aligned(role, value, self.years, "year"))

    def _checked(self, columns: Columns, notes: list[str]) -> Columns:
        checks.require(columns, ["year"] if members(columns, "catch") else ["year", "catch"])
        for role in ("catch", "index"):
            checks.few(role, len(members(columns, role)))
        columns = checks.ordered(
            columns, "year", joined([tr("Add a row for every year."), NO_CATCH])
        )
        rows = checks.Rows(columns, columns["year"])
        for name in columns:
            role = name.partition("_")[0]
            if role == "catch":
                rows.filled(name, NO_CATCH)
                rows.not_negative(name, NO_CATCH)
            elif role != "year":
                rows.positive(name, NO_LOGARITHM if role == "index" else checks.LEAVE_BLANK)
            if role == "cv":
                rows.refuse(
                    name, columns[name] > 5, tr("That is over 500%. Write a CV of 20% as 0.2.")
                )
        return columns

    def _heading(self) -> str:
        first, last = self.years[[0, -1]]
        fleets, indices = len(self._group("catch")), len(self._group("index"))
        return tr(
            "{first} to {last}; fleets: {fleets}; indices: {indices}",
            first=first,
            last=last,
            fleets=fleets,
            indices=indices,
        )


def _cvs(columns: Columns) -> Columns:
    return {"index": columns["cv"]} if "cv" in columns else members(columns, "cv")


def annual_columns(years: Array, catch: Columns, index: Columns, cv: Columns) -> Columns:
    """Return fleets, indices and their CVs, each given by name, as the columns of an `Annual`."""
    cv = {name: cv[name] for name in index if name in cv and not np.isnan(cv[name]).all()}
    cv = {"cv" if list(index) == ["index"] else f"cv_{name}": x for name, x in cv.items()}
    return {"year": years, **prefixed(catch, "catch"), **prefixed(index, "index"), **cv}


class Monthly(Table):
    """Months, weeks or days, in seasons. See `read_monthly`.

    A season is named by the year in which it starts. A table of months has the columns `year` and
    `month`. The others have `season`, and `week` or `day`, which counts on through New Year.
    """

    season_start: int = 7
    catch_unit: str = ""  # a label, such as "t"; empty if not known
    weight_unit: str = ""  # likewise; results take an empty one as kg
    _from_effort: bool = False  # kept by `replace`, which drops the effort

    @property
    def step(self) -> str:
        """The time that a row covers: "month", "week" or "day"."""
        return _step(self._columns)

    @property
    def cpue_from_effort(self) -> bool:
        """Whether the CPUE is catch ÷ weight ÷ effort (to 1%), whoever worked it out."""
        if "effort" not in self._columns:
            return self._from_effort
        catch, cpue, weight, effort = (self._columns[name] for name in MONTHLY_VALUES)
        ratio = (catch / weight)[effort > 0] / (effort * cpue)[effort > 0]
        ratio = ratio[~np.isnan(ratio)]
        return bool(len(ratio) and np.allclose(ratio, 1, rtol=0.01))

    @property
    def seasons(self) -> Array:
        return np.unique(self._when()[0])

    @property
    def table(self) -> pd.DataFrame:
        """The rows, each with its `season` and its `step` in that season.

        Step 1 is the month `season_start`, or else the season's first week or day.
        """
        season, step = self._when()
        dates = {name: self._columns[name] for name in ("year", "month") if self.step == "month"}
        return pd.DataFrame(dates | {"season": season, "step": step} | self._columns, copy=True)

    def grid(self, column: str) -> Array:
        """Return a `column` as an array of seasons by steps, with NaN for absent steps.

        It has 12 months, or as many weeks or days as the longest season.

        >>> from fishschool import datasets
        >>> datasets.dorado().select(seasons=(2001, 2003)).grid("catch").shape
        (3, 12)
        """
        values = self._columns[choice("column", column, list(self._columns))]
        shape, places = self._places()
        grid = np.full(shape, np.nan)
        grid[places] = values
        return grid

    def select(self, seasons: tuple[int, int] | None = None) -> Monthly:
        """Return the table for the seasons (first, last)."""
        return self._with(self._between("seasons", seasons, self._when()[0]))

    def replace(self, catch: Any = None, cpue: Any = None) -> Monthly:
        """Return the table with other values, shaped as by `grid`. Absent steps stay absent."""
        shape, places = self._places()
        columns = dict(self._columns)
        for name, grid in {"catch": catch, "cpue": cpue}.items():
            if grid is not None:
                columns[name] = numbers(name, grid, shape)[places]
                columns.pop("effort", None)  # it no longer explains the CPUE
        settings = self._settings | ({"_from_effort": True} if self.cpue_from_effort else {})
        return Monthly(columns, self.source, self.notes, self.reading, **settings)

    def _when(self) -> tuple[Array, Array]:
        if self.step != "month":
            season, number = self._columns["season"], self._columns[self.step]
            return season, number - number[np.searchsorted(season, season)] + 1
        elapsed = 12 * self._columns["year"] + self._columns["month"] - self.season_start
        return elapsed // 12, elapsed % 12 + 1

    def _places(self) -> tuple[tuple[int, int], tuple[Array, Array]]:
        """Return the shape of a grid, and the place of each row in it."""
        season, step = self._when()
        seasons, row = np.unique(season, return_inverse=True)
        return (len(seasons), 12 if self.step == "month" else int(step.max())), (row, step - 1)

    def _checked(self, columns: Columns, notes: list[str]) -> Columns:
        step = _step(columns)
        period = "year" if step == "month" else "season"
        checks.require(columns, [period, step, "catch", "weight"])
        if "cpue" not in columns and "effort" not in columns:
            raise InputError(
                tr(
                    "The table needs a column for cpue or for effort. If the file has one, put "
                    '"cpue" or "effort" in its header.'
                )
            )
        year = checks.integers(period, columns[period], 0, checks.LAST_YEAR)
        number = checks.integers(step, columns[step], *STEP_NUMBERS[step])
        checks.span("year", year)
        order = np.lexsort([number, year])
        dates = list(zip(year[order].tolist(), number[order].tolist(), strict=True))
        checks.once(dates, lambda date: step_words(step, *date))
        columns = {name: x[order] for name, x in (columns | {period: year, step: number}).items()}
        _check_months(checks.Rows(columns, dates, lambda date: in_step(step, *date)), notes)
        return {name: columns[name] for name in (period, step, *MONTHLY_VALUES) if name in columns}

    def _heading(self) -> str:
        (first, last), start = self.seasons[[0, -1]], month_name(self.season_start)
        if self.step == "month":
            return tr(
                "seasons {first} to {last}, each starting in {start}",
                first=first,
                last=last,
                start=start,
            )
        if first == last:
            return tr("season {first}, by {step}", first=first, step=step_name(self.step))
        return tr(
            "seasons {first} to {last}, by {step}",
            first=first,
            last=last,
            step=step_name(self.step),
        )


def _step(columns: Columns) -> str:
    return next((name for name in STEP_NUMBERS if name in columns), "month")


def _check_months(rows: checks.Rows, notes: list[str]) -> None:
    """Check the values, and make CPUE from effort where there is no column for it."""
    columns = rows.columns
    catch, weight = columns["catch"], columns["weight"]
    for name in MONTHLY_VALUES:
        if name in columns:
            rows.not_negative(name, checks.LEAVE_BLANK)
    if when := rows.where(empty := (weight == 0) & (catch == 0)):
        weight[empty] = np.nan
        notes.append(tr("Nothing was caught {when}, so a weight of zero became a gap.", when=when))
    rows.positive("weight", tr("Give the mean weight of one fish."))
    rows.refuse("weight", np.isnan(weight) & (catch > 0), tr("Give the mean weight of one fish."))
    if "cpue" not in columns:
        effort = columns["effort"]
        rows.refuse("effort", (effort == 0) & (catch > 0), checks.NO_EFFORT)
        with np.errstate(invalid="ignore"):
            columns["cpue"] = catch / weight / effort
        notes.append(tr("CPUE, in numbers, is catch ÷ weight ÷ effort."))
    if when := rows.where(closed := (columns["cpue"] == 0) & (catch == 0)):
        columns["cpue"][closed] = np.nan
        notes.append(tr("Nothing was caught {when}, so a CPUE of zero became a gap.", when=when))
    rows.positive("cpue", tr("Models use the logarithm of CPUE. If there is none, leave it blank."))


class Ages(Table):
    """Mortality, weight, maturity and selectivity, for consecutive ages. See `read_ages`."""

    weight_unit: str = ""  # a label, such as "g"; results take an empty one as kg

    @property
    def age(self) -> Array:
        return self._columns["age"].copy()

    @property
    def natural_mortality(self) -> Array:
        return self._columns["natural_mortality"].copy()

    @property
    def weight(self) -> Array:
        """Weight at the start of the year."""
        return self._columns["weight"].copy()

    @property
    def weight_mid(self) -> Array:
        """Weight in the middle of the year, or `weight` if none was given."""
        return self._columns.get("weight_mid", self.weight).copy()

    @property
    def maturity(self) -> Array:
        return self._columns["maturity"].copy()

    @property
    def fecundity(self) -> Array:
        """Spawning output of one mature fish, or `weight` if none was given."""
        return self._columns.get("fecundity", self.weight).copy()

    @property
    def selectivity(self) -> pd.DataFrame:
        """Selectivity by age, with a column for each fleet or survey."""
        return self._frame(self._group("selectivity"), "age")

    def replace(self, **columns: Any) -> Ages:
        """Return the table with other values: for each column, one number or one for each age.

        `selectivity` may also be a DataFrame or a dict, which replaces all its columns. A plain
        array keeps the name of a lone column, and is otherwise named "selectivity".

        >>> from fishschool import datasets
        >>> datasets.albacore_ages().replace(natural_mortality=0.3).natural_mortality[:2]
        array([0.3, 0.3])
        """
        values = {name: x for name, x in self._columns.items() if name in ("age", *AGE_VALUES)}
        curves = self._group("selectivity")
        for name, value in columns.items():
            if choice(tr("A column to replace"), name, (*AGE_VALUES, "selectivity")) in AGE_VALUES:
                values[name] = aligned(name, value, self.age, "age")
            elif isinstance(value, pd.DataFrame | Mapping):
                curves = named(name, value, self.age, "age")
            else:
                label = next(iter(curves)) if len(curves) == 1 else name
                curves = {label: aligned(name, value, self.age, "age")}
        return self._with(values | prefixed(curves, "selectivity"))

    def _checked(self, columns: Columns, notes: list[str]) -> Columns:
        checks.require(columns, ["age", "natural_mortality", "weight", "maturity"])
        checks.few("selectivity", len(members(columns, "selectivity")))
        columns = checks.ordered(columns, "age", tr("Add a row for every age."))
        rows = checks.Rows(columns, columns["age"], at_age)
        for name in columns:
            rows.filled(name, tr("Every age needs a value."))
            rows.not_negative(name)
        share = tr("It is a share from 0 to 1, so it cannot be above 1: write 50% as 0.5.")
        rows.refuse("maturity", columns["maturity"] > 1, share)
        curves = prefixed(members(columns, "selectivity"), "selectivity")
        for name in [name for name in columns if name.startswith("selectivity")]:
            rows.refuse(
                name,
                columns[name] > 1 + 1e-9,
                joined([share, tr("Or divide by the largest value.")]),
            )
        for name in ("weight", "weight_mid", "maturity", "fecundity"):
            if name in columns and not np.any(columns[name]):
                rows.refuse(name, columns["age"] == columns["age"][-1], tr("It is 0 at every age."))
        return {name: columns[name] for name in ("age", *AGE_VALUES) if name in columns} | curves

    def _heading(self) -> str:
        first, last = self.age[[0, -1]]
        return tr("ages {first} to {last}", first=first, last=last)


class Recruitment(Table):
    """Recruits and spawning biomass from an assessment. See `read_recruitment`.

    Each Series is by year, with NaN for a gap or an absent column.
    """

    paired: bool = False  # the rows are year classes, so each row's ssb gave its recruits

    def to_frame(self) -> pd.DataFrame:
        """Return one DataFrame, which the table's reader can read back."""
        frame = super().to_frame()
        frame.attrs.update({"paired": True} if self.paired else {})
        return frame

    @property
    def years(self) -> Array:
        return self._columns["year"].copy()

    @property
    def recruits(self) -> pd.Series:
        return self._series("recruits")

    @property
    def ssb(self) -> pd.Series:
        return self._series("ssb")

    @property
    def recruits_sd(self) -> pd.Series:
        return self._series("recruits_sd")

    @property
    def ssb_sd(self) -> pd.Series:
        return self._series("ssb_sd")

    def select(self, years: tuple[int, int] | None = None) -> Recruitment:
        """Return the table for the years (first, last)."""
        return self._with(self._between("years", years, self._columns["year"]))

    def _series(self, name: str) -> pd.Series:
        years = pd.Index(self.years, name="year")
        return pd.Series(self._columns.get(name, np.nan), index=years, name=name, copy=True)

    def _checked(self, columns: Columns, notes: list[str]) -> Columns:
        checks.require(columns, ["year", "recruits"])
        columns = checks.ordered(columns, "year", None)
        given = columns["year"]
        rows = checks.Rows(columns, given)
        names = [name for name in RECRUITMENT_VALUES if name in columns]
        for name in names:
            check = rows.not_negative if name.endswith("_sd") else rows.positive
            check(name, checks.LEAVE_BLANK)
        if np.isnan(columns["recruits"]).all():
            raise InputError(tr("recruits is blank in every year. Give at least one value."))
        years = np.arange(given[0], given[-1] + 1)
        if absent := checks.listed(np.setdiff1d(years, given)):
            notes.append(tr("There is no row for {absent}: read as a gap.", absent=absent))
        values = np.full((len(names), len(years)), np.nan)
        values[:, given - given[0]] = [columns[name] for name in names]
        return {"year": years} | dict(zip(names, values, strict=True))

    def _heading(self) -> str:
        first, last = self.years[[0, -1]]
        return tr("recruitment from {first} to {last}", first=first, last=last)
