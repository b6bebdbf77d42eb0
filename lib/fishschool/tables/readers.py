"""The readers, and a preview of what they make of a file. See `docs/tables.md`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any, TypeVar, Unpack

import numpy as np

from ..errors import InputError, choice, whole
from ..language import joined, tr
from .base import Columns, Table
from .checks import BadValues
from .data import Ages, Annual, Monthly, Recruitment
from .reading import (
    cells,
    fish,
    headers,
    joining,
    layouts,
    pipeline,
    records,
    roles,
    rows,
    series,
    steps,
    vocabulary,
)
from .reading.joining import Labels
from .reading.request import Arguments, Request, checked, several
from .reading.series import Block, Series
from .reading.values import Column
from .samples import LengthData, Logbook
from .wording import role_words

T = TypeVar("T", bound=Table)
KINDS = {"annual": vocabulary.ANNUAL, "monthly": vocabulary.MONTHLY, "ages": vocabulary.AGES}
KINDS |= {"index": vocabulary.INDICES, "cv": vocabulary.CVS, "steps": vocabulary.STEPS}
KINDS |= {"logbook": vocabulary.LOGBOOK, "lengths": vocabulary.LENGTH}
CELLS_SHOWN = 8


def read_annual(
    source: Any,
    *,
    index: Any = None,
    cv: Any = None,
    years: tuple[int, int] | None = None,
    absent_catch: int | None = None,
    catch_unit: str | None = None,
    **how: Unpack[Arguments],
) -> Annual:
    """Read catch and indices of abundance, by year.

    The columns are `year`; `catch`, or `catch_<fleet>` for each fleet; `index` (or `cpue`),
    `index_<name>` for each index, or `effort`; and optionally `cv` or `cv_<name>`. Headers may be
    in English, Spanish, French or Portuguese. A blank index is a gap. A blank catch is an error.
    The result's `.reading` and `.notes` say how the file was read and what was ignored.

    Parameters
    ----------
    source
        A path, an open file or a DataFrame. A file may be text, .xlsx, .xls or .ods.
    index, cv
        Another such source, with years, in which every other column is an index, or the CV of the
        index with its name. `index` may be a list of them.
    years
        Read only the years (first, last).
    absent_catch
        In a table with a row for each fleet and year, 0 says that a fleet with no row caught
        nothing.
    catch_unit
        A label for results and figures, such as "t". By default, the unit in the header, if any.
        Nothing is converted.
    **how
        Any of the arguments below, which all the readers share.
    sheet
        A sheet's name, or its position from 0. A list of sheets is joined by year.
    columns
        Your headers and their meanings, such as `{"Tonnage": "catch", "Old CPUE": None}`.
        None ignores a column. A key may also be a position, from 1.
    where
        Read only some rows, such as `{"Stock": "cod"}` or `{"Area": ["north", "south"]}`.
    add_up
        Whether to add the catch and effort of rows with the same year. Indices are never added.
    separator, decimal, encoding, dayfirst
        Such as ";", ",", "cp1252" and True. Each is worked out from the file where possible.
    missing
        Your own codes for a missing value, such as `[-9, "none taken"]`, or those of some
        columns, such as `{"index": [0]}`.

    Returns
    -------
    Annual
        With `years`, `catch` by fleet, `total_catch`, `index` and `cv`.

    Examples
    --------
    >>> import io
    >>> stock = read_annual(io.StringIO("Año;Captura (t);CPUE\\n2001;1.250,5;0,8\\n2002;900;s/d"))
    >>> stock.to_frame()
       year   catch  index
    0  2001  1250.5    0.8
    1  2002   900.0    NaN
    """
    name, absent = cells.name_of(source), choice("absent_catch", absent_catch, (None, 0))
    request = checked(vocabulary.ANNUAL, how, absent_catch=absent)
    with request.refusing(name):
        blocks = pipeline.blocks(source, request, lone_catch=index is not None)
        found = [one for block in blocks for one in series.wide(block, request)]
    if not isinstance(request.sheet, list | tuple):
        found.sort(key=lambda one: one.label.position)
    files = index if isinstance(index, list | tuple) else [] if index is None else [index]
    for file in files:
        more, indices = pipeline.beside(file, vocabulary.INDICES, request)
        blocks += more
        found += joining.told_apart(indices, found, file, len(files) > 1)
    if cv is not None:
        more, cvs = pipeline.beside(cv, vocabulary.CVS, request)
        blocks, found = blocks + more, found + joining.matched(cvs, found, request.notes)
    with request.refusing(name):
        columns, labels = _joined(blocks, found, request)
        columns = joining.annual(columns, labels, years, request)
    unit = _unit(catch_unit, labels, "catch")
    raw = not any(one.role == "index" for one in labels.values())
    return _table(Annual, columns, name, blocks, request, catch_unit=unit, _from_effort=raw)


def read_monthly(
    source: Any,
    season_start: int | None = None,
    *,
    catch_unit: str | None = None,
    step: str | None = None,
    **how: Unpack[Arguments],
) -> Monthly:
    """Read catch, CPUE and mean weight, by month, by week or by day.

    The columns are `year` and `month` (or `date`), `catch`, `weight`, and `cpue` (in numbers) or
    `effort`. A blank catch or CPUE is a gap, and a season may lack months.

    Weeks and days have a `date`, or a number under `week` or `day`, with a `year` or `season` if
    there are several. They may lack `weight`: the stock is then counted in the unit of the catch.

    Parameters
    ----------
    source, catch_unit, **how
        As for `read_annual`.
    season_start
        The calendar month in which each season starts. By default it is 7, July, for months. For
        weeks and days, a new season starts after more than 60 days with no row.
    step
        "month", "week" or "day": the time that a row covers. By default, the rows show it. With
        `add_up`, rows are added to this step, which for dates is by default a month.

    Returns
    -------
    Monthly
        Whose `table` has `year`, `month`, `season`, `step`, `catch`, `cpue` and `weight`.
        A `week` or a `day` takes the place of `year` and `month`.

    Examples
    --------
    >>> import io
    >>> text = "date,catch,effort,weight\\nDec 2001,60,10,2\\nJan 2002,45,5,3"
    >>> read_monthly(io.StringIO(text)).table[["season", "step", "cpue"]]
       season  step  cpue
    0    2001     6   3.0
    1    2001     7   3.0
    """
    if season_start is not None:
        season_start = whole("season_start", season_start, at_least=1, at_most=12)
    request = checked(vocabulary.MONTHLY, how, season_start=season_start)
    if choice("step", step, (None, "month", "week", "day")) in steps.DAYS:
        request = replace(request, kind=vocabulary.STEPS, step=step)
    try:
        read = _read(source, request)
    except InputError:  # whatever can be read as months, is
        if step or not (step := _step_of(source, request)):
            raise
        request, read = replace(request, kind=vocabulary.STEPS, step=step, notes=[]), None
    name, blocks, columns, labels = read or _read(source, request)
    unit, weight_unit = _unit(catch_unit, labels, "catch"), _unit(None, labels, "weight")
    counted = headers.stated_unit(labels["catch"])
    stated = cells.words_in(f"{counted} {catch_unit}")
    stated += re.findall(r"\((ind)\.?\)", labels["catch"].text)
    if "weight" not in columns:
        columns["weight"], weight_unit = np.ones(len(columns["catch"])), "1"
        request.note(
            tr(
                "There is no column for weight, so it is 1: the stock is counted in the unit of "
                "the catch. If that is a weight, growth during the season is ignored."
            )
        )
    elif {"ind", *vocabulary.UNITS["numbers"]}.intersection(stated):
        columns["catch"] = columns["catch"] * np.nan_to_num(columns["weight"], nan=1)
        each = weight_unit or "kg"
        known = {("numbers", each): each, ("1000 numbers", "kg"): "t", ("1000 numbers", "g"): "kg"}
        unit = known.get((catch_unit or counted or "numbers", each), "")
        request.note(tr("The catch is in numbers, so it was multiplied by the mean weight."))
    elif catch_unit is None:
        with request.refusing(name):
            _refuse_a_bare_multiple(labels["catch"], request)
    settings = {"season_start": season_start or 7, "catch_unit": unit, "weight_unit": weight_unit}
    return _table(Monthly, columns, name, blocks, request, **settings)


def _step_of(source: Any, request: Request) -> str | None:
    """Return "day" or "week", if that is what the rows are."""
    trial = replace(request, kind=vocabulary.STEPS, notes=[])
    with suppress(InputError):
        header = pipeline.likeliest(pipeline.sheets(source, trial))
        if header.usable and header.has_data:
            return steps.spacing(roles.settled(pipeline.rough_columns(header), trial), trial)
    return None


def read_logbook(
    source: Any, *, catch_unit: str | None = None, **how: Unpack[Arguments]
) -> Logbook:
    """Read a logbook, with a row for each trip, set or day of fishing.

    The columns are `year` (or `date`), `catch` and `effort`. All others, such as vessel and area,
    keep their headers and their text. A catch of 0 is data. The notes name each row whose effort
    is 0 or blank. The limits are 400,000 rows, 4,000,000 cells and 80 MB.

    Parameters
    ----------
    source, catch_unit, **how
        As for `read_annual`, except that rows are never added and sheets never joined.

    Returns
    -------
    Logbook
        For `fs.cpue.standardise`. Its `to_frame()` has the records. Dates also give a `month`.

    Examples
    --------
    >>> import io
    >>> text = "Fecha;Barco;Captura (kg);Horas\\n15/03/2019;007;120,5;6\\n02/04/2020;Luz;0;4"
    >>> read_logbook(io.StringIO(text)).to_frame()
       year  catch  effort       Fecha Barco  month
    0  2019  120.5     6.0  15/03/2019   007      3
    1  2020    0.0     4.0  02/04/2020   Luz      4
    """
    name, request = cells.name_of(source), checked(vocabulary.LOGBOOK, how)
    with request.refusing(name):
        found = records.sheet(source, request)
        columns, block, stated = records.logbook(found, request)
    unit = _unit(catch_unit, {"catch": headers.Label("", "catch", unit=stated)}, "catch")
    return _table(Logbook, columns, name, [block], request, catch_unit=unit, place=found.place)


def read_lengths(
    source: Any, *, length_unit: str | None = None, **how: Unpack[Arguments]
) -> LengthData:
    """Read lengths, with a row for each fish, or for each class with its count.

    The columns are `length`, and optionally `count`, `year` (or `date`), `age`, `weight` and
    `mature` (0 or 1, or a share). A class is its midpoint, or a range such as 40-45. Counts may
    also have a column for each year, or for each class. A mixture of mm and cm is refused.

    Parameters
    ----------
    source, **how
        As for `read_logbook`.
    length_unit
        "cm" or "mm": the unit of every length. By default, the unit that the file states, if any.
        Nothing is converted.

    Returns
    -------
    LengthData
        For the methods in `fs.lengths`. Its `to_frame()` has `length`, `count` and the others.

    Examples
    --------
    >>> import io
    >>> read_lengths(io.StringIO("Length (cm),2019,2020\\n20-25,4,0\\n25-30,9,7")).to_frame()
       length  count  year
    0    22.5    4.0  2019
    1    22.5    0.0  2020
    2    27.5    9.0  2019
    3    27.5    7.0  2020
    """
    name, request = cells.name_of(source), checked(vocabulary.LENGTH, how)
    given = choice("length_unit", length_unit, (None, "cm", "mm"))
    with request.refusing(name):
        found = records.sheet(source, request)
        columns, block, unit = fish.lengths(found, request, given)
    weight_unit = _unit(None, {role: x.label for role, x in found.own.items()}, "weight")
    own = {"length_unit": unit, "weight_unit": weight_unit, "place": found.place}
    return _table(LengthData, columns, name, [block], request, **own)


def read_ages(source: Any, **how: Unpack[Arguments]) -> Ages:
    """Read life history and selectivity, by age.

    The columns are `age`, `natural_mortality` (per year), `weight` and `maturity` (0 to 1).
    Optional are `weight_mid` and `fecundity`, which default to `weight`, and `selectivity` or
    `selectivity_<name>` (0 to 1).

    Parameters
    ----------
    source, **how
        As for `read_annual`.

    Returns
    -------
    Ages
        With arrays of `age`, `natural_mortality`, `weight`, `weight_mid`, `maturity` and
        `fecundity`, and a DataFrame of `selectivity`.

    Examples
    --------
    >>> import io
    >>> text = "Edad,M,Peso (kg),Madurez (%)\\n1,0.4,2,0\\n2+,0.3,5,80"
    >>> read_ages(io.StringIO(text)).maturity
    array([0. , 0.8])
    """
    request = checked(vocabulary.AGES, how)
    name, blocks, columns, labels = _read(source, request)
    return _table(Ages, columns, name, blocks, request, weight_unit=_unit(None, labels, "weight"))


def read_recruitment(source: Any, **how: Unpack[Arguments]) -> Recruitment:
    """Read recruits and spawning biomass, by year.

    The columns are `year`, `recruits` and `ssb`, and optionally `recruits_sd` and `ssb_sd`. A
    blank is a gap, and `ssb` may be absent. Rows headed `year class` or `brood year` are taken as
    already paired.

    Parameters
    ----------
    source, **how
        As for `read_annual`.

    Returns
    -------
    Recruitment
        With `years`, and the Series `recruits`, `ssb`, `recruits_sd` and `ssb_sd`.

    Examples
    --------
    >>> import io
    >>> read_recruitment(io.StringIO("Year,SSB (t),Recruitment\\n2001,50,7\\n2002,40,9")).ssb[2002]
    np.float64(40.0)
    """
    request = checked(vocabulary.RECRUITMENT, how)
    name, blocks, columns, _ = _read(source, request)
    own = [block for block in blocks if any(one.role == "recruits" for one, _ in block.values)]
    dated = [x.label.text for x in (own or blocks)[0].columns if x.label.role in request.kind.keys]
    paired = bool(re.search(vocabulary.YEAR_CLASSES, cells.folded(dated[0])))
    if paired := paired or bool(getattr(source, "attrs", {}).get("paired")):
        request.note(tr("The rows are year classes: each row's ssb gave that row's recruits."))
    spare = [x.label for x in blocks[0].columns if not (x.label.role or x.label.chosen)]
    for one in () if paired else spare:
        if one.harmless and re.search(vocabulary.YEAR_CLASSES, cells.folded(one.text)):
            fix = request.propose(columns={one.key: "year"})
            request.note(tr("If each row's ssb gave that row's recruits, give {fix}.", fix=fix))
    return _table(Recruitment, columns, name, blocks, request, paired=paired)


def _read(source: Any, request: Request) -> tuple[str, list[Block], Columns, Labels]:
    with request.refusing(name := cells.name_of(source)):
        blocks = pipeline.blocks(source, request)
        found = [one for block in blocks for one in series.wide(block, request)]
        return name, blocks, *_joined(blocks, found, request)


def _joined(blocks: list[Block], found: list[Series], request: Request) -> tuple[Columns, Labels]:
    pipeline.check_arguments(blocks, request)
    for role in request.kind.required:
        if not any(one.label.role == role for one in found):
            raise InputError(
                tr(
                    "There is no column for {role}, and no row names it. Add it.",
                    role=role_words(role),
                )
            )
    joining.check_units([one.label for one in found], request)
    return joining.joined(found, request)


def _table(
    kind: type[T], columns: Columns, name: str, blocks: list[Block], request: Request, **own: Any
) -> T:
    """Make the table. If it refuses what may be a code, such as -9, propose to read it as a gap."""
    reading = joined(dict.fromkeys(block.reading for block in blocks))
    try:
        return kind(columns, name, request.finished_notes(), reading, **own)
    except BadValues as error:
        role = error.column if error.column in request.kind.values else error.column.split("_")[0]
        codes = len(error.values) <= 3 and all(-np.inf < value <= 0 for value in error.values)
        if codes and role in request.kind.gaps:
            fix = request.propose(missing={role: error.values})
            advice = tr("If it stands for a missing value, give {fix}.", fix=fix)
            error.args = (joined([error.args[0], advice]),)
            error.fixes = request.fixes(fix)
        raise


def _unit(given: Any, labels: Labels, role: str) -> str:
    if not isinstance(given, str | None):
        raise InputError(
            tr('catch_unit must be text, such as "t", but it is {given!r}.', given=given)
        )
    unit = max((one.unit for one in labels.values() if one.role == role), default="")
    return {"1000": "thousands"}.get(unit, unit).rstrip("/") if given is None else given


def _refuse_a_bare_multiple(catch: headers.Label, request: Request) -> None:
    """Thousands of fish and thousands of tonnes give different answers, so neither is assumed."""
    words = set(cells.words_in(catch.text))
    if (unit := headers.stated_unit(catch)) == "1000" or (words & vocabulary.MILLIONS and not unit):
        size = unit or "million"
        count, weight = (request.propose(catch_unit=f"{size} {of}") for of in ("numbers", "t"))
        raise InputError(
            tr(
                "{text!r} does not say whether the catch is counted or weighed. If it is a "
                "number of fish, add {count}. If it is a weight, give its unit, as in {weight}.",
                text=catch.text,
                count=count,
                weight=weight,
            )
        )


@dataclass(frozen=True)
class PreviewColumn:
    key: str | int  #: for the argument `columns`: its header if unique, or its position from 1
    header: str
    cells: tuple[str, ...]  #: its first values
    numeric: bool
    role: str | None  #: as the argument `columns` would give it
    explained: bool  #: False for numbers that have no role, and are not known to be harmless


@dataclass(frozen=True)
class Preview:
    sheets: tuple[str, ...]
    sheet: str | None
    columns: tuple[PreviewColumn, ...]
    groups: Mapping[Any, tuple[str, ...]]  #: the values that the argument `where` can choose


def preview(source: Any, kind: str = "annual", **how: Any) -> Preview:
    """Show a file's columns and their roles, even if it cannot be read as it is.

    Parameters
    ----------
    source
        A path, an open file or a DataFrame.
    kind
        "annual", "monthly", "ages", "logbook" or "lengths"; "steps", for days or weeks; or "index"
        or "cv", for the file of that argument.
    **how
        The arguments of that reader.

    Returns
    -------
    Preview
        The `sheets`, the `sheet` shown, its `columns`, and the `groups` among its rows.

    Examples
    --------
    >>> import io
    >>> shown = preview(io.StringIO("Año,Fang,CPUE\\n2001,50,2\\n2002,60,1"))
    >>> [(one.key, one.role, one.explained) for one in shown.columns]
    [('Año', 'year', True), ('Fang', None, False), ('CPUE', 'index', True)]
    """
    shared = {name: x for name, x in how.items() if name in Arguments.__annotations__}
    request = checked(KINDS[choice("kind", kind, KINDS)], shared)
    if how.get("index") is not None:  # a lone column of amounts is then read as the catch
        with suppress(InputError):
            read = [x.label for one in pipeline.blocks(source, request, True) for x in one.columns]
            lone = {one.key: "catch" for one in read if one.chosen and one.column == "catch"}
            request = request.with_columns(lone)
    with request.refusing(cells.name_of(source)):
        every = found = pipeline.sheets(source, replace(request, sheet=None))
        if request.sheet is not None:
            found = pipeline.sheets(source, replace(request, sheet=several(request.sheet)[:1]))
        header = pipeline.likeliest(found)
    parts = layouts.parts(header) if header.usable and not request.kind.records else [header]
    columns = {one.label.position: one for part in parts for one in _settled(part, request)}
    groups = series.groups(roles.settled(pipeline.rough_columns(header), request))
    return Preview(
        tuple(dict.fromkeys(one.grid.sheet for one in (*every, header) if one.grid.sheet)),
        header.grid.sheet or None,
        tuple(_shown(columns[place], request) for place in sorted(columns)),
        MappingProxyType({one.key: tuple(dict.fromkeys(names)) for one, names in groups}),
    )


def _settled(header: layouts.Header, request: Request) -> list[Column]:
    columns = pipeline.rough_columns(header)
    with suppress(InputError):
        if header.usable:
            columns = pipeline.as_columns(header, rows.data_rows(header, []))
    with suppress(InputError):
        columns = rows.wanted(columns, request)
    return roles.settled(columns, request)


def _shown(column: Column, request: Request) -> PreviewColumn:
    one = column.label
    role = one.column if one.role in request.kind.roles else None
    known = one.chosen or any(map(one.is_called, request.where))
    explained = bool(role or known or not column.numeric) or (one.harmless and not one.role)
    shown = tuple(map(cells.shown, column.cells[:CELLS_SHOWN]))
    return PreviewColumn(one.key, one.text, shown, column.numeric, role, explained)
