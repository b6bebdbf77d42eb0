"""Catch in numbers, by fleet, year and age: read from a file, or simulated with a known truth."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...abundance import by_year
from ...errors import InputError, choice, generator, number
from ...fitting import Array
from ...language import joined, tr
from ...recruitment.curve import checked_steepness
from ...tables import Ages, checks
from ...tables.reading import cells, pipeline, series, values, vocabulary
from ...tables.reading.request import Request, checked
from .. import equations
from ..aged_catch import ONE_FLEET, CatchAtAge
from ..dynamics import next_year
from ..equations import HIGHEST_F, Biology
from ..selectivity import Columns, lone_fleet, of_fleets
from ..simulation import AgeSimulation
from .equations import share_caught

MOST_YEARS, MOST_AGES = 150, 60
PLUS_GROUP = r"\W*(\+|gp|plus|older|grupo|groupe)\D*"
FILL = tr("Write 0 where nothing was caught, and leave a cell blank where the catch is not known.")


def read_catch_at_age(source: Any, plus_group: bool = True, **how: Any) -> CatchAtAge:
    """Read catch in numbers: a row for each year and fleet, and a column for each age.

    Parameters
    ----------
    source
        A path, an open file or a DataFrame. A file may be text, .xlsx, .xls or .ods. Its columns
        are `year`, `fleet` (if there are several) and the ages, named like `3`, `age_3` or `7+`.
        The years may also run across, or each age may have a row, or the file may be in the
        Lowestoft format. For `fs.aspm.fit`, a row may hold a sample's counts or proportions, and
        a year with no sample may be left out.
    plus_group
        Whether the last age also holds all older fish.
    how
        `sheet`, `columns`, `separator`, `decimal`, `encoding`, `missing`, `where` and `add_up`, as
        for `read_annual`. In `columns`, the catch at age 3 is "catch_3".

    Returns
    -------
    CatchAtAge
        With `years`, `ages`, `fleets`, the `total` by year and age, and `of_fleet(name)`.

    References
    ----------
    The table is the input of the separable VPA of Pope and Shepherd (1982): see `fit`. It is also
    the `catch_at_age` of `fs.aspm.fit`.

    Examples
    --------
    >>> import io
    >>> text = "Año;1;2;3+\\n2001;50;30;9\\n2002;60,5;0;7"
    >>> read_catch_at_age(io.StringIO(text)).total.loc[2002].tolist()
    [60.5, 0.0, 7.0]
    """
    plus_group = bool(choice("plus_group", plus_group, (True, False)))
    request = checked(vocabulary.CATCH_AT_AGE, how)
    with request.refusing(name := cells.name_of(source)):
        block, *others = pipeline.blocks(source, request)
        pipeline.check_arguments([block, *others], request)
        _check_columns(block, others, request)
        year, fleet, age, catch = _records(block, request)
        checks.span("year", year, MOST_YEARS)
        years, ages = range(year.min(), year.max() + 1), _ages(block, plus_group, request)
        fleets = tuple(dict.fromkeys(fleet.tolist()))
        checks.few("fleets", len(fleets))
        table = np.zeros((len(fleets), len(years), len(ages)))
        for own, one in zip(table, fleets, strict=True):
            rows = fleet == one
            _check_fleet(one, year[rows], age[rows], years, ages, request)
            own[_gaps(one, year[rows], request) - years[0]] = np.nan
            np.add.at(own, (year[rows] - years[0], age[rows] - ages[0]), catch[rows])
    notes = tuple(request.finished_notes())
    return CatchAtAge(table, fleets, years, ages, plus_group, name, notes)


def _check_columns(block: series.Block, others: list[series.Block], request: Request) -> None:
    spare = [x.label for x in block.columns if not (x.label.role or x.label.chosen) and x.filled]
    if others or any(cells.folded(one.text) in ("year", "ano", "annee") for one in spare):
        raise InputError(tr("Keep one column for the year, and one table in the file."))
    unnamed = [one for one, _ in block.values if not re.fullmatch(r"\d+\+?", one.name)]
    ages = [int(one.name.rstrip("+")) for one, _ in block.values if one not in unnamed]
    for one in (x for x in spare if ages and re.fullmatch(PLUS_GROUP, cells.folded(x.text))):
        header, age = cells.quoted(one.text), max(ages) + 1
        fix = request.propose(columns={one.key: f"catch_{age}+"})
        raise InputError(
            tr(
                "The column {header} names no age. If it is {age} and over, give {fix}.",
                header=header,
                age=age,
                fix=fix,
            )
        )
    spare = [x for x in spare if re.search(r"\d|^inf", x.text, re.I) or values.is_missing(x.text)]
    spare = [one for one in spare if not one.harmless]
    for one in spare + (unnamed[1:] if "age" in block.tags else unnamed):
        header, fix = cells.quoted(one.text), request.propose(columns={one.key: None})
        advice = (
            tr("To ignore it, give {fix}.", fix=fix) if len(block.values) > len(unnamed) else ""
        )
        problem = tr(
            "The column {header} may hold catch, but names no single age. The table needs a "
            "column for each age, named like 3 or 7+.",
            header=header,
        )
        raise InputError(joined([problem, advice]))


def _age_names(block: series.Block) -> list[list[str]]:
    """The age of each value, as it is written, by column and row."""
    return [block.tags.get("age", [one.name] * len(x)) for one, x in block.values]


def _records(block: series.Block, request: Request) -> tuple[Array, Array, Array, Array]:
    """Return the year, fleet, age and catch of each value."""
    fleets = block.tags.get("fleet", [ONE_FLEET] * len(block.keys))
    ages = [[values.age(text) for text in names] for names in _age_names(block)]
    groups: dict[tuple[str, int | None], list[int]] = {}
    for row, fleet in enumerate(fleets):
        place = block.columns[0].place(row)
        groups.setdefault((fleet, ages[0][row]), []).append(row)
        if not fleet:
            raise InputError(tr("The fleet is blank {place}. Name it in every row.", place=place))
        if cells.folded(fleet) in vocabulary.TOTALS:
            raise InputError(
                tr("The fleet {fleet!r} would count fish twice. Remove its rows.", fleet=fleet)
            )
        if ages[0][row] is None:
            raise InputError(
                tr("The age cannot be read {place}. Write it like 3 or 7+.", place=place)
            )
    for rows in () if request.add_up else groups.values():
        series.refuse_repeats(block, rows, "", request)
    for one, catch in block.values:
        series.with_unit(block, one, list(range(len(catch))), request)
        for row in np.flatnonzero((catch < 0) | np.isinf(catch)).tolist():
            header, value, place = cells.quoted(one.text), catch[row], block.columns[0].place(row)
            raise InputError(
                tr(
                    "{header} (catch) is '{value:g}' {place}. A catch must be a finite number, 0 "
                    "or more.",
                    header=header,
                    value=value,
                    place=place,
                )
            )
    count, catch = len(ages), np.concatenate([x for _, x in block.values])
    return (
        np.tile(np.ravel(block.keys), count),
        np.tile(fleets, count),
        np.ravel(np.array(ages)),
        catch,
    )


def _ages(block: series.Block, plus_group: bool, request: Request) -> range:
    names = [name for column in _age_names(block) for name in set(column)]
    ages = sorted(values.age(name) or 0 for name in names)
    marked, count = sorted(values.age(name) or 0 for name in names if "+" in name), len(ages)
    if count < 2 or any(np.diff(ages) != 1):
        found = checks.listed(ages, 20)
        raise InputError(
            tr(
                "The ages are {found}. Give a column for each age, with no gap and no repeat. "
                "{fill}",
                found=found,
                fill=FILL,
            )
        )
    if count > MOST_AGES:
        raise InputError(
            tr(
                "It has {count} ages, and the limit is {most_ages}. Use a younger plus group.",
                count=count,
                most_ages=MOST_AGES,
            )
        )
    if marked and (age := marked[0]) != ages[-1]:
        raise InputError(
            tr("Age {age} is marked as a plus group, but only the last age can be one.", age=age)
        )
    if marked and not plus_group:
        fix = request.propose(plus_group=True)
        raise InputError(tr("The last age is marked as a plus group, so it needs {fix}.", fix=fix))
    return range(ages[0], ages[-1] + 1)


def _gaps(fleet: str, year: Array, request: Request) -> Array:
    """Return the years with no row, between a fleet's first and its last."""
    absent = np.setdiff1d(np.arange(year.min(), year.max()), year)
    if when := checks.listed(absent):
        note = tr(
            "The fleet {fleet!r} has no row for {when}, so its catch at age is not known then.",
            fleet=fleet,
            when=when,
        )
        request.notes.append(note)
    return absent


def _check_fleet(
    fleet: str, year: Array, age: Array, years: range, ages: range, request: Request
) -> None:
    """A fleet may start late or stop early."""
    first, last = year.min(), year.max()
    if short := checks.listed(x for x in np.unique(year) if len(set(age[year == x])) < len(ages)):
        raise InputError(tr("Some ages have no row in {short}. {fill}", short=short, fill=FILL))
    if last - first + 1 < len(years):
        request.notes.append(
            tr(
                "The fleet {fleet!r} has rows for {first} to {last} only. In a VPA, its catch in "
                "other years is taken as zero.",
                fleet=fleet,
                first=first,
                last=last,
            )
        )


# A simulated table, from the stock of the age-structured production model.


@dataclass(frozen=True, repr=False)
class CatchSimulation(AgeSimulation):
    """A simulation that also holds each fleet's true `catch` in weight, by year."""

    catch: pd.DataFrame


def simulate(
    f: Any,
    ages: Ages,
    b0: float = 1e6,
    steepness: float = 0.8,
    *,
    selectivity: Mapping[str, Columns] | None = None,
    plus_group: bool = True,
    sigma_r: float = 0.3,
    sigma_catch: float = 0.1,
    seed: int | None = None,
) -> CatchSimulation:
    """Fish a known stock from its unfished state, and simulate each fleet's catch in numbers.

    Parameters
    ----------
    f
        Each fleet's F on its most selected age, in each year: a dictionary of lists by fleet, or a
        list for one fleet. Years start in 1971, unless it is a Series or DataFrame by year.
    sigma_catch
        The standard deviation of the log error in each catch.
    ages, b0, steepness, selectivity, plus_group, sigma_r, seed
        As in `fs.aspm.simulate`.

    Returns
    -------
    CatchSimulation
        `data` is ready for `fit`. The truth is in `numbers` and `f_at_age`, by year and age;
        `catch`, in weight by year and fleet; `series` (spawning `biomass`, `recruits` and
        `deviation`); and `estimates` (`b0` and `r0`).

    References
    ----------
    Nishida (2008). Preliminary stock assessment of yellowfin tuna in the Indian Ocean by the ADMB
    based ASPM. IOTC-2008-WPTT-28.

    Examples
    --------
    >>> import fishschool as fs
    >>> truth = simulate({"longline": [0.1, 0.2]}, fs.datasets.yellowfin_ages(), seed=1)
    >>> truth.f_at_age[4].tolist()
    [0.1, 0.2]
    """
    rates, random, fish = _rates(f), generator(seed), Biology.of(ages, plus_group=plus_group)
    if isinstance(f, pd.Series) and isinstance(f.name, str) and f.name.lower() != "f":
        rates.columns = [lone_fleet(f.name, ages, selectivity, ONE_FLEET)]
    b0, steepness = number("b0", b0, above=0), checked_steepness(steepness)
    r0 = equations.unfished_recruits(fish, b0)
    deviations = number("sigma_r", sigma_r, at_least=0) * random.standard_normal(len(rates))
    curves = of_fleets(list(rates), ages, rates.index.to_numpy(), selectivity)
    by_fleet = np.swapaxes(rates.to_numpy()[..., None] * curves, 0, 1)
    f_at_age = by_fleet.sum(axis=0)
    numbers = _numbers(fish, r0, b0, steepness, f_at_age, deviations)
    shares = by_fleet / np.where(f_at_age > 0, f_at_age, 1.0)
    catch = shares * numbers * share_caught(f_at_age, fish.natural_mortality)
    errors = number("sigma_catch", sigma_catch, at_least=0) * random.standard_normal(catch.shape)

    axes = rates.index, pd.Index(ages.age, name="age")
    tables = {k: pd.DataFrame(x, *axes) for k, x in zip(rates, catch * np.exp(errors), strict=True)}
    series = {"biomass": equations.spawning_biomass(fish, numbers), "recruits": numbers[:, 0]}
    data = read_catch_at_age(pd.concat(tables, names=["fleet"]), plus_group)
    return CatchSimulation(
        replace(data, source=tr("the simulated table")),
        {"b0": b0, "r0": float(r0)},
        pd.DataFrame(series | {"deviation": deviations}, rates.index),
        pd.DataFrame(numbers, *axes),
        pd.DataFrame(f_at_age, *axes),
        pd.DataFrame((catch @ fish.weight_mid).T, rates.index, rates.columns),
    )


def _numbers(
    fish: Biology, r0: Array, b0: float, steepness: float, f_at_age: Array, deviations: Array
) -> Array:
    """The year loop of the production model, with F given in place of the catch."""
    (older, spawners), numbers = equations.initial_state(fish, r0, b0), []
    for f, deviation in zip(f_at_age, deviations, strict=True):
        numbers.append(equations.add_recruits(fish, older, spawners, r0, b0, steepness, deviation))
        spawners.append(equations.spawning_biomass(fish, numbers[-1]))
        older = next_year(fish, numbers[-1], f)
    return np.array(numbers)


def _rates(f: Any) -> pd.DataFrame:
    try:
        table = pd.DataFrame(f if isinstance(f, Mapping | pd.DataFrame) else {ONE_FLEET: f})
    except ValueError:
        table = pd.DataFrame()
    if table.empty:
        raise InputError(tr("f needs a list for each fleet, all with one value for each year."))
    return by_year(table).sort_index().map(lambda x: number("f", x, at_least=0, at_most=HIGHEST_F))
