"""From a table of records to lengths: classes, counts, maturity, and mixed units."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...language import tr
from ..base import Array, Columns
from . import pipeline, roles, rows, values
from . import vocabulary as words
from .cells import Cell, all_quoted, folded, quoted, written
from .headers import Label
from .records import Sheet, length_unit_in, refuse_mixed, years_of
from .request import Request
from .series import Block
from .values import Column, is_missing, is_number

_CLASS = re.compile(r"[(\[](.+?) ?[,;-] ?(.+?)[)\]]|(.*?\d) ?(?:[-–—]|to|a|à) ?<?(\d.*)")
_UNIT = re.compile(r"(?i)(?<=\d) ?([cm]m)\.?$")


def lengths(found: Sheet, request: Request, unit: str | None) -> tuple[Columns, Block, str]:
    """Return the columns, how they were read, and the unit of length, which the user may give."""
    own, mark = found.own, found.header.grid.usual_mark
    low, high, stated = _edges(own["length"], found.columns, request)
    others = [x for x in found.columns if x.label.role in ("count", "age", "weight", "mature")]
    others = [_as_numbers(column, request) for column in others]
    (lower, upper, *arrays), marks = values.parse([low, high, *others], request, mark)
    table = {"length": _midpoints(own["length"], lower, upper, request)}
    for column, array in zip(others, arrays, strict=True):
        table[column.label.role] = table.get(column.label.role, 0) + array
    if dated := own.get("year") or own.get("date"):
        table["year"] = years_of(dated, request)
    if "mature" in table and (staged := table["mature"] > 1).any():
        raise _not_mature(own["mature"], int(staged.argmax()), request)
    if "count" in table and np.nansum(table["count"] % 1):
        request.note(
            tr("Some counts are not whole numbers. Each is still taken as a number of fish.")
        )
    if "count" not in table:
        _refuse_classes(found, table["length"], request)
    if unit and stated and unit != stated:
        raise InputError(
            tr(
                "The lengths are in {stated}, not {unit}. Units are never converted.",
                stated=stated,
                unit=unit,
            )
        )
    _check_scale(own["length"], table, unit or stated, bool(unit), request)
    pipeline.note_ignored(found.columns, request)
    return table, found.block(marks), unit or stated


def _edges(length: Column, columns: list[Column], request: Request) -> tuple[Column, Column, str]:
    """Return the two ends of each class, which are the same for one length; and the unit."""
    units = {length_unit_in(length.label.text)}
    for column in (x for x in columns if x.label.role in ("", roles.UNIT) and x.filled):
        named = {x: length_unit_in(x) for x in set(column.texts) if not is_missing(x)}
        if all(unit and x.isalpha() for x, unit in named.items()) and not column.label.chosen:
            refuse_mixed(column, [named.get(x, "") for x in column.texts], request)
            units |= set(named.values())
    tops = [x for x in columns if not x.label.role and x.label.words & words.UPPER_EDGES]
    if length.label.words & words.LOWER_EDGES and len(tops) == 1 and not tops[0].label.chosen:
        pairs = zip(length.texts, tops[0].texts, strict=True)
        length = replace(length, cells=[f"{low} to {high}" for low, high in pairs])
        columns[columns.index(tops[0])] = replace(
            tops[0], label=tops[0].label.becomes(roles.UPPER_END)
        )
    ends: dict[Cell, tuple[Cell, ...]] = {}
    for cell in set(length.cells):
        ends[cell] = (cell, cell)
        if isinstance(cell, str):
            units |= {x.lower() for x in _UNIT.findall(cell)}
            match = _CLASS.fullmatch(text := _UNIT.sub("", cell))
            ends[cell] = tuple(filter(None, match.groups())) if match else (text, text)
    if len(units := units - {""}) > 1 or "mm and cm" in units:
        header = quoted(length.label.text)
        raise InputError(
            tr("Both mm and cm are stated for {header}. Convert all to one unit.", header=header)
        )
    if odd := {cell for cell, pair in ends.items() if not all(map(is_number, pair))}:
        raise length.refusal(min(map(length.cells.index, odd)), rows.WRITE["length"])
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
    elif column.label.words & words.UPPER_EDGES:
        lower = upper - width
    middle = (lower + upper) / 2
    if (moved := upper > lower).any():
        given, value = quoted(column.cells[moved.argmax()]), middle[moved.argmax()]
        request.note(
            tr(
                "Each class was read as its midpoint: {given} as {value:g}, and so on.",
                given=given,
                value=value,
            )
        )
    return middle


def _as_numbers(column: Column, request: Request) -> Column:
    """Turn the words for mature into 0 and 1, and an age such as 2+ into 2."""
    role, cells, header = column.label.role, column.cells, quoted(column.label.text)
    if role == "age":
        cells = [re.sub(r"(?<=\d) ?\+$", "", x) if isinstance(x, str) else x for x in cells]
        if cells != column.cells:
            request.note(
                tr(
                    "Under {header}, a + was ignored. Leave out fish that may be older.",
                    header=header,
                )
            )
    if role == "mature":
        codes = list(map(written, values.codes_for(column.label, request)))
        cells = [words.MATURE.get(folded(x), c) for x, c in zip(column.texts, cells, strict=True)]
        staged = (
            column.label.words & words.STAGES and not column.label.chosen and 0 not in column.rough
        )
        for row, cell in enumerate(cells):
            unclear = staged and is_number(column.cells[row])  # stage 1 is usually immature
            if unclear or not (is_number(cell) or is_missing(cell) or cell in codes):
                raise _not_mature(column, row, request)
    return replace(column, cells=cells)


def _not_mature(column: Column, row: int, request: Request) -> InputError:
    fix = request.propose(columns={column.label.key: None})
    advice = tr("Write 1 for a mature fish and 0 for an immature one, in place of its stage.")
    return column.refusal(
        row, tr("{advice} To ignore the column, give {fix}.", advice=advice, fix=fix)
    )


def _refuse_classes(found: Sheet, length: Array, request: Request) -> None:
    """Refuse evenly spaced or rising lengths beside numbers that may be their counts."""
    steps = Counter(np.diff(length[np.r_[True, np.diff(length) != 0]]).round(6).tolist())
    even = steps.total() > 2 and max(steps.values()) > 0.8 * steps.total()
    repeats = np.unique(length, return_counts=True)[1]
    spare = [x for x in found.columns if not (x.label.role or x.label.chosen or x.label.harmless)]
    spare = [x for x in spare if x.numeric and not x.label.words & (words.PLACES | words.SEASONS)]
    even = even and (steps.total() > 0.8 * len(length) or np.ptp(repeats) == 0)
    weighed = found.own.keys() & {"weight", "mature"}
    rising = len(length) > 2 and np.mean(np.diff(length) > 0) > 0.8 and not weighed
    if spare and (even or rising):
        names, keys = all_quoted(x.label.text for x in spare), [x.label.key for x in spare]
        parts = [key for key in keys if not Label(str(key)).words & words.TOTALS] or keys
        add = request.propose(columns=dict.fromkeys(parts, "count"))
        ignore = request.propose(columns=dict.fromkeys(keys))
        raise InputError(
            tr(
                "The lengths look like classes, but no column is named count. If {names} give the "
                "numbers of fish, give {add}. If each row is one fish, give {ignore}.",
                names=names,
                add=add,
                ignore=ignore,
            )
        )


def _check_scale(column: Column, table: Columns, unit: str, sure: bool, request: Request) -> None:
    """Name lengths in two groups, one about ten times the other. If the user is `sure`, go on."""
    length = table["length"]
    (fish,) = np.nonzero((length > 0) & (table.get("count", length) > 0))
    fish = fish[np.argsort(length[fish], kind="stable")]
    sizes, splits = length[fish], []
    if len(fish) > 3 and (jumps := sizes[1:] / sizes[:-1]).max() > 1.8:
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
            places = column.listed_lines(fewer)
            fault = tr(
                "The lengths seem to mix mm and cm: some are about {small:g}, and others about "
                "{big:g}. Look at {places}.",
                small=small,
                big=big,
                places=places,
            )
            if sure:
                return request.note(fault)
            fix = request.propose(length_unit=unit or ("mm" if big > 250 else "cm"))
            raise InputError(
                tr(
                    "{fault} Convert them. If all are in one unit, say so, as in {fix}.",
                    fault=fault,
                    fix=fix,
                )
            )
    if unit == "cm" and len(fish) and (middle := np.median(sizes)) > 250:
        request.note(
            tr(
                "The lengths are said to be in cm, but are about {middle:g}. Are they in mm?",
                middle=middle,
            )
        )
