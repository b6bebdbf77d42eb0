"""Tables in which each row stands alone: a logbook's trips, or fish and their lengths."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...errors import InputError
from ...language import joined, marked, tr
from ..base import Array, Columns
from ..checks import listed
from . import pipeline, roles, rows, series, values
from . import vocabulary as words
from .cells import Cell, all_quoted, folded, quoted, words_in, written
from .headers import Label, label, unit_of
from .layouts import Header
from .request import Request
from .series import Block
from .values import Column, is_missing, is_number, readings, when

_PLAIN = re.compile(r"[-+]?(?!0\d)[\d.,' \u00a0\u202f]{1,24}")  # no code, such as 007 or 12E3


@dataclass(frozen=True)
class Sheet:
    """A table's columns, and those of them that have a role."""

    header: Header
    columns: list[Column]
    own: dict[str, Column]

    def place(self, row: int) -> str:
        return self.columns[0].place(row)

    def block(self, marks: str = "") -> Block:
        reading = pipeline.reading_of(self.header, self.columns, marks)
        return Block([], [], {}, self.columns, reading)


def sheet(source: Any, request: Request) -> Sheet:
    """Return the one table of a source, with one column for each role but the count."""
    header, *others = pipeline.chosen_sheets(source, request)
    if others or request.add_up:
        raise InputError(
            tr("Each row is read as it is: rows are not added, and sheets not joined.")
        )
    columns = [_not_serial(x, request) for x in pipeline.columns_under(header, request)]
    columns = _without_subtotals(columns, request)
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


def _without_subtotals(columns: list[Column], request: Request) -> list[Column]:
    """Leave out each row that is called a total, if its numbers show that it is one."""
    amounts = [x for x in columns if x.label.role in ("catch", "effort", "count")]
    names = [x for x in columns if not (x.label.role or x.label.chosen)]
    if not (amounts and names):
        return columns
    first = columns[0]
    named = np.full(len(first.cells), "", object)
    for column in names:
        if totals := set(filter(_names_a_total, set(column.cells))):
            named += [cell if cell in totals else "" for cell in column.cells]
    if (called := named != "").any() and not called.all():
        sums = _true_totals(amounts, named)
        if places := first.listed_lines(np.flatnonzero(called & ~sums)):
            request.note(
                tr(
                    "What looks like a total in {places} is no sum of other rows, so it was read "
                    "as data. If it is not data, delete it.",
                    places=places,
                )
            )
        if places := first.listed_lines(np.flatnonzero(sums)):
            request.note(tr("Ignored as totals of other rows: {places}.", places=places))
        return rows.only(columns, np.flatnonzero(~sums).tolist())
    bare = np.all([[cell == "" for cell in x.cells] for x in names], axis=0)
    if amounts[1:] and 0 < 2 * bare.sum() < len(bare) and _are_sums(amounts, bare)[bare].all():
        places, header = first.listed_lines(np.flatnonzero(bare)), quoted(names[0].label.text)
        raise InputError(
            tr(
                "The numbers in {places} are the sums of other rows. If they are totals, delete "
                "them. If they are data, fill in {header}.",
                places=places,
                header=header,
            )
        )
    return columns


def _names_a_total(cell: Cell) -> bool:
    said = words_in(cell)
    return bool(words.SUBTOTALS & {*said[:1], *said[-1:]}) or " ".join(said) in words.TOTALS


def _true_totals(amounts: list[Column], named: Array) -> Array:
    """One row can be a sum by chance, so all the rows with its name must be. It may be a boat's."""
    flagged = named != ""
    for _ in range(10):
        if not (flagged.any() and (failed := flagged & ~_are_sums(amounts, flagged)).any()):
            return flagged
        flagged &= named != Counter(named[failed]).most_common(1)[0][0]
    return np.zeros_like(flagged)


def _are_sums(columns: list[Column], flagged: Array) -> Array:
    """Tell which flagged rows add up a run of the others, from just above or just below."""
    given = [np.fmax(x.rough, 0) for x in columns if not np.isnan(x.rough[flagged]).all()]
    together = sum(given, np.zeros(len(flagged)))
    found = flagged & (together[flagged].mean() > 1.2 * together[~flagged].mean())
    for amounts in (*given, together):
        running = np.r_[0, np.cumsum(np.where(flagged, 0, amounts))]
        if np.isclose(amounts[flagged].sum(), running[-1], rtol=roles.ROUNDING):
            continue  # together they repeat the others, wherever they stand
        ends, slack = running[1:] + np.outer([-1, 1], amounts), roles.ROUNDING * amounts + 1e-6
        near = np.searchsorted(running, ends + slack) > np.searchsorted(running, ends - slack)
        found &= near.any(axis=0)
    return found


def _refuse_rivals(labels: list[Label], request: Request) -> None:
    role = labels[0].role
    if len(labels) > 1 and not (role == "count" and all(x.chosen for x in labels)):
        names = all_quoted(x.text for x in labels)
        said = [
            tr(
                "The columns {names} could each give {role}, and only one can be read.",
                names=names,
                role=role,
            )
        ]
        if len({length_unit_in(x.text) for x in labels} - {""}) > 1:
            said.append(
                tr("They mix mm and cm. To use both, convert them, and make them one column.")
            )
        for one in labels[:3]:
            chosen = {x.key: None for x in labels if x.chosen} | {one.key: role}
            header, fix = quoted(one.text), request.propose(columns=chosen)
            said.append(tr("To read {header}, give {fix}.", header=header, fix=fix))
        raise InputError(joined(said))


def refuse_mixed(column: Column, units: list[str], request: Request) -> None:
    """Refuse a column of units, if it names more than one."""
    if len(found := list(dict.fromkeys(filter(None, units)))) > 1:
        header, names = quoted(column.label.text), listed(found)
        first = [x for x, unit in zip(column.texts, units, strict=True) if unit == found[0]]
        fix = request.propose(where={column.label.key: list(dict.fromkeys(first))})
        raise InputError(
            tr(
                "The column {header} mixes units: {names}. Convert the values to one unit. Or read "
                "only the rows in one of them, as in {fix}.",
                header=header,
                names=names,
                fix=fix,
            )
        )


def years_of(column: Column, request: Request) -> Array:
    """A blank is a gap: a record does not take its year from the one above."""
    known = [row for row, cell in enumerate(column.cells) if not is_missing(cell)]
    cells, lines = [column.cells[i] for i in known], [column.lines[i] for i in known]
    years = np.full(len(column.cells), np.nan)
    dates = rows.years_in(replace(column, cells=cells, lines=lines), request.notes)
    years[known] = [x.year for x in dates]
    if (early := years < 1000).any() and np.diff(np.unique(years[known])).max(initial=0) > 50:
        raise column.refusal(int(early.argmax()), tr("Write the year with four digits."))
    if request.dayfirst is None and known and all(x.short and x.day for x in dates):
        ends = [re.findall(r"\d+|[^\W\d]+", written(cell))[:3] for cell in set(cells)]
        first, last = ({int(x[i]) if x[i].isdecimal() else -1 for x in ends} for i in (0, -1))
        if len(first) < len(last) and min(first) >= 0 and 0 < min(last) <= max(last) <= 31:
            day, month = (request.propose(dayfirst=x) for x in (True, False))
            advice = tr(
                "The year may come first. If so, write it with four digits. If the day comes "
                "first, give {day}. If the month comes first, give {month}.",
                day=day,
                month=month,
            )
            raise column.refusal(known[0], advice)
    if blank := column.listed_lines(np.flatnonzero(np.isnan(years))):
        if known[:1] == [0] and len(set(years[known])) == len(known) <= len(years) / 2:
            raise InputError(
                tr("The year is blank in {blank}. Write the year on every row.", blank=blank)
            )
        request.note(tr("The year is blank in {blank}.", blank=blank))
    return years


def length_unit_in(text: str) -> str:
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
    request.note(
        tr(
            "{header} seems to number the fish. If it counts them, give {fix}.",
            header=header,
            fix=fix,
        )
    )
    return replace(column, label=one.becomes(harmless=False))


# Logbooks


def logbook(found: Sheet, request: Request) -> tuple[Columns, Block, str]:
    """Return the columns, how they were read, and the unit of catch."""
    amounts = [found.own["catch"], found.own["effort"]]
    (catch, effort), marks = values.parse(amounts, request, found.header.grid.usual_mark)
    dated = next(found.own[role] for role in request.kind.keys if role in found.own)
    table = {"year": years_of(dated, request), "catch": catch, "effort": effort}
    mark, unit = (
        "." if "." in marks else marks or found.header.grid.usual_mark,
        amounts[0].label.unit,
    )
    for column in found.columns:
        one = column.label
        if one.role == roles.UNIT:
            named = {x: unit_of(x) for x in set(column.texts)}
            units = [named[x] for x in column.texts]
            of_effort = one.words & words.WITHIN["effort"]
            refuse_mixed(column, list(map(folded, column.texts)) if of_effort else units, request)
            unit = unit or ("" if of_effort else max(units))
        kept = one.role in ("", roles.UNIT, "date") and not (one.chosen and not one.role)
        if kept and (one.text or column.filled):
            free = one.text and one.text not in table
            name = one.text if free else f"{one.text or 'column'} {one.position}"
            table[name] = _as_given(column, mark, request)
    dates = (x for x in found.columns if label(x.label.text, request.kind).role == "date")
    if date := found.own.get("date") or next((x for x in dates if not x.label.chosen), None):
        table |= _month(date, table, request)
    for fault, bad in (
        (marked("effort is 0 in {places}."), effort == 0),
        (marked("effort is blank in {places}."), np.isnan(effort)),
        (marked("catch is blank in {places}."), np.isnan(catch)),
    ):
        if places := dated.listed_lines(np.flatnonzero(bad)):
            request.note(joined([tr(fault, places=places), tr("Such a record has no catch rate.")]))
    return table, found.block(marks), unit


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
        request.note(
            tr(
                "Under {header}, {names} was kept as a name. If it is a gap, give {fix}.",
                header=header,
                names=names,
                fix=fix,
            )
        )
    spellings: dict[str, list[str]] = {}
    for name in sorted(set(texts.values())):
        spellings.setdefault(folded(name).lstrip("0"), []).append(name)
    if alike := all_quoted(name for x in spellings.values() if x[1:] for name in x):
        header = quoted(column.label.text)
        request.note(
            tr(
                "Under {header}, {alike} are different names. Check their spelling.",
                header=header,
                alike=alike,
            )
        )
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
        request.note(joined([tr("No column month was made from the dates."), error.args[0]]))
        return {}
    request.note(tr("The column month was made from the dates."))
    return {"month": np.array([month or np.nan for month in months])}
