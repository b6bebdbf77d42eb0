"""Tables in which each row stands alone: a logbook's trips, or fish and their lengths."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...errors import InputError
from ..base import Array, Columns
from ..checks import listed
from . import pipeline, roles, rows, series, values
from . import vocabulary as words
from .cells import Cell, all_quoted, folded, quoted, words_in, written
from .headers import Label, unit_of
from .layouts import Header
from .request import Request
from .series import Block
from .values import Column, is_missing, is_number, readings, when

_CLASS = re.compile(r"[(\[](.+?) ?[,;-] ?(.+?)[)\]]|(.*?\d) ?(?:[-–—]|to|a|à) ?<?(\d.*)")
_UNIT = re.compile(r"(?i)(?<=\d) ?([cm]m)\.?$")
_PLAIN = re.compile(r"[-+]?(?!0\d)[\d.,' \u00a0\u202f]{1,24}")  # no code, such as 007 or 12E3


@dataclass(frozen=True)
class Sheet:
    """A table's columns, and those of them that have a role."""

    header: Header
    columns: list[Column]
    own: dict[str, Column]

    @property
    def lines(self) -> list[str]:
        return list(self.columns[0].lines)

    def block(self, decimal: str = "") -> Block:
        return Block(
            [], [], {}, self.columns, pipeline.reading_of(self.header, self.columns, decimal)
        )


def sheet(source: Any, request: Request) -> Sheet:
    """Return the one table of a source, with one column for each role but the count."""
    header, *others = pipeline.chosen_sheets(source, request)
    if others or request.add_up:
        raise InputError("Each row is read as it is: rows are not added, and sheets not joined.")
    columns = [_not_serial(x, request) for x in pipeline.columns_under(header, request)]
    own = {x.label.role: x for x in columns if x.label.role in request.kind.roles}
    found = Sheet(header, columns, own)
    pipeline.check_arguments([found.block()], request)
    for role in (x for x in request.kind.required if x not in own):
        raise roles.no_column(columns, role, request)
    for role in own:
        _refuse_rivals([x.label for x in columns if x.label.role == role], request)
    stocks = [x for x in columns if set() < x.label.words - {"name", "code"} <= words.STOCKS]
    series.check_groups(Block([()], [], {}, stocks, ""), request)
    return found


def _refuse_rivals(labels: list[Label], request: Request) -> None:
    role = labels[0].role
    if len(labels) > 1 and not (role == "count" and all(x.chosen for x in labels)):
        names = all_quoted(x.text for x in labels)
        said = [f"The columns {names} could each give {role}, and only one can be read."]
        if len({_length_unit(x.text) for x in labels} - {""}) > 1:
            said.append("They mix mm and cm. To use both, convert them, and make them one column.")
        for one in labels[:3]:
            chosen = {x.key: None for x in labels if x.chosen} | {one.key: role}
            header, fix = quoted(one.text), request.propose(columns=chosen)
            said.append(f"To read {header}, give {fix}.")
        raise InputError(" ".join(said))


def _refuse_mixed(column: Column, units: list[str], request: Request) -> None:
    """Refuse a column of units, if it names more than one."""
    if len(found := list(dict.fromkeys(filter(None, units)))) > 1:
        header, names = quoted(column.label.text), listed(found)
        first = [x for x, unit in zip(column.texts, units, strict=True) if unit == found[0]]
        fix = request.propose(where={column.label.key: list(dict.fromkeys(first))})
        raise InputError(
            f"The column {header} mixes units: {names}. Convert the values to one unit. Or read "
            f"only the rows in one of them, as in {fix}."
        )


def _years(column: Column, request: Request) -> Array:
    """A blank is a gap: a record does not take its year from the one above."""
    known = [row for row, cell in enumerate(column.cells) if not is_missing(cell)]
    cells, lines = [column.cells[i] for i in known], [column.lines[i] for i in known]
    years = np.full(len(column.cells), np.nan)
    years[known] = [
        x.year for x in rows.years_in(Column(column.label, cells, lines), request.notes)
    ]
    if (early := years < 100).any() and (years > 1800).any():
        raise column.refusal(int(early.argmax()), "Write the year with four digits.")
    return years


# Logbooks


def logbook(found: Sheet, request: Request) -> tuple[Columns, Block, str]:
    """Return the columns, how they were read, and the unit of catch."""
    amounts = [found.own["catch"], found.own["effort"]]
    (catch, effort), decimal = values.parse(amounts, request, found.header.grid.usual_mark)
    dated = next(found.own[role] for role in request.kind.keys if role in found.own)
    table = {"year": _years(dated, request), "catch": catch, "effort": effort}
    marks = [mark for mark, said in values.MARKS.items() if said in decimal]
    mark, unit = marks[0] if marks else found.header.grid.usual_mark, amounts[0].label.unit
    for column in found.columns:
        one = column.label
        if one.role == roles.UNIT:
            named = {x: unit_of(x) for x in set(column.texts)}
            units = [named[x] for x in column.texts]
            of_effort = one.words & words.WITHIN["effort"]
            _refuse_mixed(column, list(map(folded, column.texts)) if of_effort else units, request)
            unit = unit or ("" if of_effort else max(units))
        kept = one.role in ("", roles.UNIT, "date") and not (one.chosen and not one.role)
        if kept and (one.text or column.filled):
            free = one.text and one.text not in table
            name = one.text if free else f"{one.text or 'column'} {one.position}"
            table[name] = _as_given(column, mark, request)
    if dated.label.role == "date":
        table |= _month(dated, table, request)
    faults = {"effort is 0": effort == 0, "effort is blank": np.isnan(effort)}
    for fault, bad in (faults | {"catch is blank": np.isnan(catch)}).items():
        if places := listed((dated.lines[i] for i in np.flatnonzero(bad).tolist()), 5):
            request.note(f"{fault} in {places}. Such a record has no catch rate.")
    return table, found.block(decimal), unit


def _as_given(column: Column, mark: str | None, request: Request) -> Array:
    """Return a column as numbers if that loses nothing, and otherwise as its text."""
    codes = {folded(written(code)) for code in values.codes_for(column.label, request)}
    texts = {cell: _shown(cell) for cell in set(column.cells)}
    texts = {cell: x for cell, x in texts.items() if x and folded(x) not in codes}
    read = {cell: x for cell, x in texts.items() if not is_missing(x)}
    found = {
        cell: (readings(x) if _PLAIN.fullmatch(x) else {})
        if isinstance(cell, str) or not is_number(cell)
        else {".": cell, ",": cell}
        for cell, x in read.items()
    }
    marks = [x for x in ".," if all(x in one for one in found.values())]
    doubtful = len(marks) > 1 and any(one["."] != one[","] for one in found.values())
    if found and marks and (mark or not doubtful):
        numbers = {cell: one[mark if mark in marks else marks[0]] for cell, one in found.items()}
        merged = any(x % 1 and n > 1 for x, n in Counter(numbers.values()).items())  # 27.1, 27.10
        if not (merged and len(numbers) < 40) and max(map(abs, numbers.values())) < 1e15:
            return np.array([numbers.get(cell, np.nan) for cell in column.cells], float)
    if unsure := sorted(texts[cell] for cell in texts.keys() - read.keys())[:4]:
        header, names = quoted(column.label.text), all_quoted(unsure)
        fix = request.propose(missing={column.label.key: unsure})
        request.note(f"Under {header}, {names} was kept as a name. If it is a gap, give {fix}.")
    return np.array([texts.get(cell, np.nan) for cell in column.cells], object)


def _shown(cell: Cell) -> str:
    return written(cell).removesuffix(" 00:00:00")


def _month(dated: Column, table: Columns, request: Request) -> Columns:
    """Return the month of each date, as a factor, unless the table has one."""
    dates = [when(cell, "date") or values.When() for cell in dated.cells]
    if words.WHOLE["month"].intersection(map(folded, table)) or not any(dates[0][1:3]):
        return {}
    try:
        months = rows.months_in(dated, dates, table["year"].tolist(), request)
    except InputError as error:
        request.note(f"No column month was made from the dates. {error}")
        return {}
    request.note("The column month was made from the dates.")
    return {"month": np.array([month or np.nan for month in months])}


# Lengths


def lengths(found: Sheet, request: Request, unit: str | None) -> tuple[Columns, Block, str]:
    """Return the columns, how they were read, and the unit of length, which the user may give."""
    own, mark = found.own, found.header.grid.usual_mark
    low, high, stated = _edges(own["length"], found.columns, request)
    others = [x for x in found.columns if x.label.role in ("count", "age", "weight", "mature")]
    others = [_as_numbers(column, request) for column in others]
    (lower, upper, *arrays), decimal = values.parse([low, high, *others], request, mark)
    table = {"length": _midpoints(own["length"], lower, upper, request)}
    for column, array in zip(others, arrays, strict=True):
        table[column.label.role] = table.get(column.label.role, 0) + array
    if dated := own.get("year") or own.get("date"):
        table["year"] = _years(dated, request)
    if "mature" in table and (staged := table["mature"] > 1).any():
        raise _not_mature(own["mature"], int(staged.argmax()), request)
    if "count" not in table:
        _refuse_classes(found, table["length"], request)
    if unit and stated and unit != stated:
        raise InputError(f"The lengths are in {stated}, not {unit}. Units are never converted.")
    _check_scale(own["length"], table, unit or stated, bool(unit), request)
    pipeline.note_ignored(found.columns, request)
    return table, found.block(decimal), unit or stated


def _length_unit(text: str) -> str:
    said = set(words_in(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))
    return " and ".join(unit for unit, names in words.LENGTH_UNITS.items() if said & names)


def _not_serial(column: Column, request: Request) -> Column:
    """A column such as "Number" may number the fish, and not count them."""
    one = column.label
    if one.role != "count" or one.chosen or not one.words & words.UNITS["numbers"]:
        return column
    rises = np.diff(column.rough)
    if not (len(rises) > 2 and np.mean(rises == 1) > 0.6) and not (
        len(rises) > 7 and rises.min() > 0
    ):
        return column
    header, fix = quoted(one.text), request.propose(columns={one.key: "count"})
    request.note(f"{header} seems to number the fish. If it counts them, give {fix}.")
    return replace(column, label=one.becomes(harmless=False))


def _edges(length: Column, columns: list[Column], request: Request) -> tuple[Column, Column, str]:
    """Return the two ends of each class, which are the same for one length; and the unit."""
    units = {_length_unit(length.label.text)}
    for column in (x for x in columns if x.label.role in ("", roles.UNIT) and x.filled):
        named = {x: _length_unit(x) for x in set(column.texts) if not is_missing(x)}
        if all(unit and x.isalpha() for x, unit in named.items()) and not column.label.chosen:
            _refuse_mixed(column, [named.get(x, "") for x in column.texts], request)
            units |= set(named.values())
    ends: dict[Cell, tuple[Cell, ...]] = {}
    for cell in set(length.cells):
        ends[cell] = (cell, cell)
        if isinstance(cell, str):
            units |= {x.lower() for x in _UNIT.findall(cell)}
            match = _CLASS.fullmatch(text := _UNIT.sub("", cell))
            ends[cell] = tuple(filter(None, match.groups())) if match else (text, text)
    if len(units := units - {""}) > 1 or "mm and cm" in units:
        header = quoted(length.label.text)
        raise InputError(f"Both mm and cm are stated for {header}. Convert all to one unit.")
    low, high = (replace(length, cells=[ends[x][i] for x in length.cells]) for i in (0, 1))
    return low, high, max(units, default="")


def _midpoints(column: Column, lower: Array, upper: Array, request: Request) -> Array:
    if (upper < lower).any():
        raise column.refusal(int((upper < lower).argmax()), rows.WRITE["length"])
    starts, ranged = np.unique(lower), upper > lower
    width = np.diff(starts).min() if len(starts) > 1 else 0
    if ranged.any():
        between = np.unique(lower[ranged])[1:, None] - np.unique(upper[ranged])
        # After 10-14 may come 15-19. The first class then ends at 15.
        gap = between[between >= 0].min(initial=np.inf)
        upper = upper + ranged * (gap if gap <= min(1, (upper - lower)[ranged].min()) else 0)
    elif column.label.words & words.LOWER_EDGES:
        upper = lower + width
    middle = (lower + upper) / 2
    if (moved := middle != lower).any():
        given, value = quoted(column.cells[moved.argmax()]), middle[moved.argmax()]
        request.note(f"Each class was read as its midpoint: {given} as {value:g}, and so on.")
    return middle


def _as_numbers(column: Column, request: Request) -> Column:
    """Turn the words for mature into 0 and 1, and an age such as 2+ into 2."""
    role, cells, header = column.label.role, column.cells, quoted(column.label.text)
    if role == "age":
        cells = [re.sub(r"(?<=\d) ?\+$", "", x) if isinstance(x, str) else x for x in cells]
        if cells != column.cells:
            request.note(f"Under {header}, a + was ignored. Leave out fish that may be older.")
    if role == "mature":
        codes = list(map(written, values.codes_for(column.label, request)))
        cells = [words.MATURE.get(folded(x), c) for x, c in zip(column.texts, cells, strict=True)]
        for row, cell in enumerate(cells):
            if not (is_number(cell) or is_missing(cell) or cell in codes):
                raise _not_mature(column, row, request)
    return replace(column, cells=cells)


def _not_mature(column: Column, row: int, request: Request) -> InputError:
    fix = request.propose(columns={column.label.key: None})
    advice = "Write 1 for a mature fish and 0 for an immature one, in place of its stage."
    return column.refusal(row, f"{advice} To ignore the column, give {fix}.")


def _refuse_classes(found: Sheet, length: Array, request: Request) -> None:
    """Refuse evenly spaced lengths beside numbers that may be their counts."""
    steps = Counter(np.diff(length[np.r_[True, np.diff(length) != 0]]).round(6).tolist())
    even = steps.total() > 2 and max(steps.values()) > 0.8 * steps.total()
    repeats = np.unique(length, return_counts=True)[1]
    spare = [x for x in found.columns if not (x.label.role or x.label.chosen or x.label.harmless)]
    spare = [x for x in spare if x.numeric and not x.label.words & (words.PLACES | words.SEASONS)]
    if even and spare and (steps.total() > 0.8 * len(length) or np.ptp(repeats) == 0):
        names, keys = all_quoted(x.label.text for x in spare), [x.label.key for x in spare]
        parts = [key for key in keys if not Label(str(key)).words & words.TOTALS] or keys
        add = request.propose(columns=dict.fromkeys(parts, "count"))
        ignore = request.propose(columns=dict.fromkeys(keys))
        raise InputError(
            f"The lengths look like classes, but no column is named count. If {names} give the "
            f"numbers of fish, give {add}. If each row is one fish, give {ignore}."
        )


def _check_scale(column: Column, table: Columns, unit: str, sure: bool, request: Request) -> None:
    """Name lengths in two groups, one about ten times the other. If the user is `sure`, go on."""
    length = table["length"]
    (fish,) = np.nonzero((length > 0) & (table.get("count", length) > 0))
    fish = fish[np.argsort(length[fish], kind="stable")]
    sizes, splits = length[fish], []
    if len(fish) > 4 and (jumps := sizes[1:] / sizes[:-1]).max() > 1.8:
        splits.append(np.arange(len(fish)) > jumps.argmax())
    if "year" in table and len(years := np.unique(table["year"][fish])) > 1:
        middles = {x: np.median(sizes[table["year"][fish] == x]) for x in years if x == x}
        least = min(middles.values())
        splits.append(np.isin(table["year"][fish], [x for x in middles if middles[x] > 4 * least]))
    ages = table.get("age", np.full(len(length), np.nan))[fish]
    for large in (x for x in splits if x.any()):
        small, big = np.median(sizes[~large]), np.median(sizes[large])
        young = np.fmax.reduce(ages[~large]) < np.fmin.reduce(ages[large])
        if 6 < big / small < 16 and not young:
            fewer = np.sort(fish[large if 2 * large.sum() < len(fish) else ~large])
            places = listed(dict.fromkeys(column.lines[i] for i in fewer), 5)
            fault = (
                f"The lengths seem to mix mm and cm: some are about {small:g}, and others about "
                f"{big:g}. Look at {places}."
            )
            if sure:
                return request.note(fault)
            fix = request.propose(length_unit=unit or ("mm" if big > 250 else "cm"))
            raise InputError(f"{fault} Convert them. If all are in one unit, say so, as in {fix}.")
    if unit == "cm" and len(fish) and (middle := np.median(sizes)) > 250:
        request.note(f"The lengths are said to be in cm, but are about {middle:g}. Are they in mm?")
