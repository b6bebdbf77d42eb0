"""The results of an assessment made with another program, ready to project.

After the class come the checks of its two tables.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from ..abundance import in_units, status_quantities
from ..aspm import equations
from ..aspm.dynamics import AgeDynamics, next_year
from ..aspm.equations import Biology
from ..aspm.model import QUANTITIES, checked_rho
from ..display import Block, Printable, headed
from ..doubts import Doubting
from ..dynamics import Variation
from ..errors import InputError
from ..fitting import Array
from ..language import heading, marked, tr
from ..recruitment.curve import FEWEST_PAIRS, Method, checked_steepness
from ..recruitment.model import span
from ..tables import Ages, Recruitment
from ..tables.reading import pipeline
from ..tables.reading.vocabulary import LAST_YEAR, PAST, Kind

MOST_REPLICATES = 20_000
MOST_YEARS = 500
AGREE, DISAGREE = 1.05, 2.0  #: ratios of two values for one thing that get a note, and a refusal


class Assessment(Doubting, Printable):
    """An age-structured assessment from another program, such as Stock Synthesis, as tables.

    R₀ is fitted to each replicate's own past, as by `recruitment.fit`, with the spawners per
    recruit of `ages`. A projection begins in the year after the last of `past`.

    Parameters
    ----------
    ages
        From `read_ages`. It needs no selectivity.
    at_age
        For the last year of `past`: `age`, `numbers` at the start of that year, and that year's
        fishing mortality, as `f` or as `f_<fleet>` for each fleet.
    past
        `year`, `ssb` and `recruits`, and optionally `catch` and `f` for the figures; or a table
        from `read_recruitment`. For many replicates, give both tables a column `replicate`.
        Each is a DataFrame, or a file such as `read_annual` takes.
    steepness, sigma_r, rho
        Those of the assessment.
    years, correction, lag
        As in `recruitment.fit`. The default lag is 1, or the first age if that is higher.
    plus_group
        Whether the last age also holds all older fish.
    title, catch_unit
        Labels for tables and figures, such as "t". Nothing is converted.

    References
    ----------
    Akita, Tsuruoka and Fukuda (2016). Update of a projection software to represent a stock-
    recruitment relationship using flexible assumptions. ISC Pacific Bluefin Tuna Working Group.

    Examples
    --------
    >>> import fishschool as fs
    >>> made = fs.projection.bluefin(replicates=1)
    >>> again = Assessment(made.ages, made.at_age, made.past, steepness=0.9)
    >>> int(fs.projection.run(again, years=5, f=0.3, seed=1).catch.index[0])
    2013
    """

    ages: Ages
    notes: tuple[str, ...]
    _dynamics: AgeDynamics
    _tables: tuple[pd.DataFrame, pd.DataFrame]
    _names: pd.Index

    def __init__(
        self,
        ages: Ages,
        at_age: Any,
        past: Any,
        steepness: float,
        *,
        sigma_r: float = 0.6,
        rho: float = 0.0,
        years: tuple[int, int] | None = None,
        correction: str = "after",
        lag: int | None = None,
        plus_group: bool = True,
        title: str = tr("Outside assessment"),
        catch_unit: str = "",
    ) -> None:
        fish, steepness = Biology.of(ages, "baranov", plus_group), checked_steepness(steepness)
        if isinstance(past, Recruitment) and past.paired:
            if fish.first_age:
                raise InputError(
                    tr("past is by year class. Give recruits in the year of their first age.")
                )
            lag = lag or 0
        method = Method.checked(max(fish.first_age, 1) if lag is None else lag, sigma_r, correction)
        if method.lag < fish.first_age:
            raise InputError(
                tr("lag must be at least the recruits' age, {first_age}.", first_age=fish.first_age)
            )
        read: list[str] = []
        tables = _tidy("at_age", at_age, LAST_YEAR, read), _tidy("past", past, PAST, read)
        names, past_years = _replicates(*tables), _all_years(tables[1])
        fleets = _fleet_columns(tables[0])
        numbers, f = _last_year(fish, tables[0], names, fleets)
        history = _history(fish, tables[1], names, past_years, numbers, f.sum(axis=1))
        notes = [*_agreement(fish, numbers, history, past_years[-1]), *read]
        notes += _ignored(*tables, fleets)
        if (current := history["f"][:, -1].max()) > fish.highest_f:
            notes.append(
                tr(
                    "In at_age, the fleets' total F reaches {current:.3g}. That year is taken as "
                    "given, but no projected year's F goes above {highest_f:g}.",
                    current=current,
                    highest_f=fish.highest_f,
                )
            )

        quantities = status_quantities(tr("Spawning biomass"), tr("Fishing mortality")) | QUANTITIES
        dynamics = AgeDynamics(  # all that depends on R₀ is blank until `refitted` fills it in
            title=title if isinstance(title, str) else str(title),
            quantities=in_units(quantities, catch_unit, ages.weight_unit),
            fleets=tuple(fleets),
            years=past_years,
            past=history,
            reference={},
            variation=Variation(method.sigma_r, checked_rho(rho), centre=-method.bias),
            highest_f=fish.highest_f,
            weights=fish.catch_weight,
            fish=replace(fish, lag=method.lag),
            steepness=steepness,
            older=next_year(fish, numbers, f.sum(axis=1)),
            spawners=history["biomass"][:, len(past_years) - method.lag :],
            pattern=f / history["f"][:, -1, None, None],
            selectivity=f / f.max(axis=2, keepdims=True),
            method=method,
            paired=_paired(years, past_years, method.lag),
        ).refitted(steepness)
        self.__dict__.update(ages=ages, notes=(*notes, *dynamics.notes), _names=names)
        self.__dict__.update(_tables=tables, _dynamics=replace(dynamics, notes=self.notes))

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(tr("An assessment cannot be changed. Make another from its tables."))

    @property
    def at_age(self) -> pd.DataFrame:
        """The last year's `numbers` and F, by `replicate` and `age`."""
        return self._tables[0].copy()

    @property
    def past(self) -> pd.DataFrame:
        """`ssb` and `recruits`, by `replicate` and `year`."""
        return self._tables[1].copy()

    @property
    def draws(self) -> pd.DataFrame:
        """A row for each replicate: R₀, the reference points, and the last year's biomass and F."""
        source = self._dynamics
        last = {name: source.past[name][:, -1] for name in ("biomass", "f")}
        r0 = equations.unfished_recruits(source.fish, source.reference["b0"])
        found = {"r0": r0, **source.reference, **last}
        return pd.DataFrame(found, self._names.rename("replicate"), copy=True)

    def _block(self) -> Block:
        source, table = self._dynamics, self.draws.quantile([0.5, 0.05, 0.95]).T
        table = table.set_axis([heading("median"), "5%", "95%"], axis=1)
        table.insert(0, "meaning", [str(source.quantities[name].label) for name in table.index])
        fleets, last = ", ".join(source.fleets), source.years[-1]
        about = tr(
            "Replicates: {replicates:,}. Steepness: {steepness:g}. Fleets: "
            "{fleets}. Biomass and F are for {last}.",
            replicates=source.replicates,
            steepness=source.steepness,
            fleets=fleets,
            last=last,
        )
        return source.title, [headed(table), about], self.notes


def _tidy(name: str, table: Any, kind: Kind, notes: list[str]) -> pd.DataFrame:
    """Return a file or a table under the library's names for the columns, with `replicate`."""
    if isinstance(table, Recruitment):
        table = pd.concat([table.ssb, table.recruits], axis=1)
    if isinstance(table, pd.DataFrame):
        levels = [x for x in table.index.names if x in ("replicate", *kind.keys) and x not in table]
        table = table.reset_index(levels).reset_index(drop=True) if levels else table.copy()
    table, read = pipeline.frame(table, kind)
    notes.extend(f"{name}: " + note for note in read)
    if not table.columns.is_unique:
        raise InputError(tr("Two columns of {name} have the same name. Rename one.", name=name))
    return table if "replicate" in table else table.assign(replicate=1)


def _fleet_columns(at_age: pd.DataFrame) -> dict[str, str]:
    """Return the column of each fleet's F."""
    fleets = {str(c)[2:]: c for c in at_age if str(c).startswith("f_")}
    if bool(fleets) == ("f" in at_age):
        columns = ", ".join(map(str, at_age))
        raise InputError(
            tr(
                "at_age needs either a column f, or a column f_<fleet> for each fleet, and not "
                "both. It has: {columns}.",
                columns=columns,
            )
        )
    return fleets or {"catch": "f"}


def _replicates(at_age: pd.DataFrame, past: pd.DataFrame) -> pd.Index:
    """Return the replicates' names, in the order of `at_age`."""
    names, others = (pd.Index(table["replicate"].unique()) for table in (at_age, past))
    for odd in names.symmetric_difference(others, sort=False):
        raise InputError(
            tr(
                "at_age and past must have the same replicates, but {odd} is in only one of them.",
                odd=odd,
            )
        )
    if not 0 < (count := len(names)) <= MOST_REPLICATES:
        raise InputError(
            tr(
                "There are {count:,} replicates. Give 1 to {most_replicates:,}.",
                count=count,
                most_replicates=MOST_REPLICATES,
            )
        )
    return names


def _all_years(past: pd.DataFrame) -> Array:
    _require("past", past, ["year"])
    years = pd.to_numeric(past["year"], errors="coerce").to_numpy(float)
    if not np.all(years % 1 == 0) or np.ptp(years) >= MOST_YEARS:
        raise InputError(
            tr(
                "In past, year must be whole numbers, that span at most {most_years}.",
                most_years=MOST_YEARS,
            )
        )
    return np.arange(int(years.min()), int(years.max()) + 1)


def _last_year(
    fish: Biology, at_age: pd.DataFrame, names: pd.Index, fleets: dict[str, str]
) -> tuple[Array, Array]:
    """Return numbers (replicates, ages) and F (replicates, fleets, ages)."""
    ages = pd.Index(fish.first_age + np.arange(len(fish.weight)), name="age")
    grid = _grid("at_age", at_age, names, ages, ["numbers", *fleets.values()])
    for fleet, f in zip(fleets, grid[1:], strict=True):
        if not f.any(axis=1).all():
            raise InputError(
                tr(
                    "In at_age, the F of {fleet!r} is 0 at every age, so its selectivity is "
                    "unknown. Leave that fleet out, or give it a very small F.",
                    fleet=fleet,
                )
            )
    return grid[0], grid[1:].swapaxes(0, 1)


def _history(
    fish: Biology, past: pd.DataFrame, names: pd.Index, years: Array, numbers: Array, f: Array
) -> dict[str, Array]:
    """Return each series (replicates, years). The last catch and F follow from at_age."""
    columns = ["ssb", "recruits", *(name for name in ("catch", "f") if name in past)]
    grid = _grid("past", past, names, pd.Index(years, name="year"), columns)
    if (zero := np.argwhere(grid[:2] == 0)).size:
        name, year = columns[zero[0, 0]], years[zero[0, 2]]
        raise InputError(
            tr(
                "In past, {name} is 0 in {year}. It must be above 0 in every year.",
                name=name,
                year=year,
            )
        )
    history = dict(zip(["biomass", *columns[1:]], grid, strict=True))
    catch = np.sum(f * equations.catchable(fish, numbers, f), axis=1)
    for name, last in {"catch": catch, "f": f.max(axis=1)}.items():
        history.setdefault(name, np.full_like(grid[0], np.nan))[:, -1] = last
    return history


def _grid(
    name: str, table: pd.DataFrame, names: pd.Index, labels: pd.Index, columns: Sequence[str]
) -> Array:
    """Return (columns, replicates, ages or years). Every cell must be a number, 0 or more."""
    key = str(labels.name)
    _require(name, table, [key, *columns])
    table = table.set_index(["replicate", key])[list(columns)]
    rows = pd.MultiIndex.from_product([names, labels], names=["replicate", key])

    def place(replicate: Any, label: Any) -> str:
        return (
            tr("{key} {label} of replicate {replicate}", key=key, label=label, replicate=replicate)
            if len(names) > 1
            else f"{key} {label}"
        )

    for found, message in (
        (
            table.index[table.index.duplicated()],
            marked("{name} has two rows for {row}. Give each {key} once."),
        ),
        (
            rows[~rows.isin(table.index)],
            marked("{name} has no row for {row}. Give each {key} once."),
        ),
        (
            table.index[~table.index.isin(rows)],
            marked(
                "{name} has a row that the table of ages lacks, for {row}. Give each {key} once."
            ),
        ),
    ):
        if len(found):
            raise InputError(tr(message, name=name, row=place(*found[0]), key=key))
    table = table.reindex(rows)
    values = table.apply(pd.to_numeric, errors="coerce").to_numpy(float)
    if (bad := np.argwhere(~np.isfinite(values) | (values < 0))).size:
        row, column, value = place(*rows[bad[0, 0]]), columns[bad[0, 1]], table.iat[*bad[0]]
        raise InputError(
            tr(
                "In {name}, {column} is {value} for {row}. It must be a number, and not negative.",
                name=name,
                column=column,
                value=value,
                row=row,
            )
        )
    return values.T.reshape(len(columns), *rows.levshape).copy()


def _require(name: str, table: pd.DataFrame, columns: Sequence[str]) -> None:
    for column in columns:
        if column not in table:
            present = ", ".join(map(str, table))
            raise InputError(
                tr(
                    "{name} needs a column {column}. It has: {present}.",
                    name=name,
                    column=column,
                    present=present,
                )
            )


def _agreement(fish: Biology, numbers: Array, history: dict[str, Array], year: int) -> list[str]:
    """A slip of units, of year or of timing shows as two different values for one thing."""
    notes = []
    for name, implied, given in (
        ("ssb", equations.spawning_biomass(fish, numbers), history["biomass"][:, -1]),
        ("recruits", numbers[:, 0], history["recruits"][:, -1]),
    ):
        apart = np.abs(np.log((implied + 1e-100) / given))
        one, other = implied[apart.argmax()], given[apart.argmax()]
        found = tr(
            "For {name} in {year}, the numbers at age give {one:,.6g}, but past has {other:,.6g}.",
            name=name,
            year=year,
            one=one,
            other=other,
        )
        if apart.max() > np.log(DISAGREE):
            raise InputError(
                tr(
                    "{found} Check the units: with ssb in tonnes and weight in kg, numbers and "
                    "recruits are in thousands. Recruits are the fish of the first age.",
                    found=found,
                )
            )
        if apart.max() > np.log(AGREE):
            notes.append(
                tr(
                    "{found} So it will jump as the projection begins. Check the year, weights and "
                    "maturity.",
                    found=found,
                )
            )
    return notes


def _ignored(at_age: pd.DataFrame, past: pd.DataFrame, fleets: dict[str, str]) -> list[str]:
    unused = [c for c in at_age if c not in ("replicate", "age", "numbers", *fleets.values())]
    unused += [c for c in past if c not in ("replicate", "year", "ssb", "recruits", "catch", "f")]
    columns = ", ".join(map(str, unused))
    return [tr("These columns were ignored: {columns}.", columns=columns)] if unused else []


def _paired(period: Any, years: Array, lag: int) -> Array:
    """Return which years' recruits are in the period, and have parents in the table."""
    paired = span("years", period, years) & (years >= years[0] + lag)
    if (count := paired.sum()) < FEWEST_PAIRS:
        raise InputError(
            tr(
                "past has too few years with both recruits and their parents' ssb: {count}, "
                "where {fewest_pairs} are needed. Add years, or widen years=.",
                count=count,
                fewest_pairs=FEWEST_PAIRS,
            )
        )
    return paired
