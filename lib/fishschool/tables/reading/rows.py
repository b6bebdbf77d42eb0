"""The rows below a header: which are data, which are wanted, and the year, month or age of each.

A row that may hold data is never left out. It is read, or the file is refused.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from ...errors import InputError
from ...language import joined, tr
from ..checks import listed
from ..wording import at_age, in_step, month_name, role_words, within
from . import vocabulary as words
from .cells import Cell, all_quoted, cell_at, first_word, folded, quoted, shown, written
from .headers import label
from .layouts import Header, is_unsplit
from .request import Request, several
from .values import Column, When, age, is_missing, is_number, is_recent, readings, when

Rows = dict[int, list[Cell]]  # by position in the grid
Key = tuple[int, ...]  # (year,), (year, month), (age,) or (season, number, days in a step)
_NUMBERED = re.compile(r"#\d")
STEPS = {1: "day", 7: "week"}
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/[AD]$)|//")
WRITE = {
    "year": tr("Write the year as in 1967 or 1967/68."),
    "season": tr("Write the season as in 1967 or 1967/68."),
    "age": tr("Write the age as in 3 or 10+."),
    "month": tr("Write the month as in 7 or July."),
    "date": tr("Write the date as in 2008-07-15."),
    "week": tr("Write the week as in 7, or as a date."),
    "day": tr("Write the day as in 7, or as a date."),
    "length": tr(
        "Write the length as in 42.5, or its class as in 40-45. If a spreadsheet turns a "
        "class into a date, write it as in 10 to 12."
    ),
}
_SHORT_YEARS = tr("Years with two digits were read as 1950 to 2049.")


def data_rows(header: Header, notes: list[str]) -> Rows:
    """Return the rows of data, each with one cell for each header."""
    grid = header.grid
    filled = {i: row for i, row in enumerate(grid.rows) if not all(map(is_missing, row))}
    below = {i: row for i, row in filled.items() if i > header.last}
    end = _end(header, below)
    after, below = ({i: x for i, x in below.items() if (i >= end) == y} for y in (True, False))
    if not (data := {i: row for i, row in below.items() if _is_data(header, row)}):
        for i, row in below.items():
            if _numbers(header, row) and not _is_comment(row):
                raise _no_key(header, i, row)
        raise InputError(tr("The table has a header but no rows of data."))
    data = _without_footnotes(header, data)
    others = {i: row for i, row in below.items() if i not in data}
    for i, row in others.items():
        _check_is_not_data(header, i, row, data)
    above = {i: row for i, row in filled.items() if i < header.first}
    if rows := _shown(header, above):
        notes.append(tr("Ignored above the header: {rows}.", rows=rows))
    if rows := _shown(header, others):
        notes.append(tr("Ignored as not data: {rows}.", rows=rows))
    if rows := _shown(header, after):
        notes.append(tr("Ignored below the table, as a block with no years: {rows}.", rows=rows))
    _refuse_long_rows(header, data)
    return _squared(header, data, notes)


def _shown(header: Header, rows: Rows) -> str:
    return listed(rows, 6, lambda i: header.grid.place(i) + f" ({quoted(_text(rows[i]), 40)})")


def _end(header: Header, below: Rows) -> float:
    """Return the row at which another block starts: below the last year, and set apart."""
    place = header.keys[0]
    if header.kind is words.LENGTH:  # 2001 is then no year
        return math.inf
    last = next((i for i in reversed(below) if is_recent(cell_at(below[i], place))), math.inf)
    rest = {i: row for i, row in below.items() if i > last}
    apart = (i for i, x in rest.items() if i - 1 not in below or not any(map(is_number, x)))
    start = next(apart, math.inf)
    block = [row for i, row in rest.items() if i >= start]
    keys = [written(cell_at(row, place)) for row in block if _numbers(header, row)]
    mistyped = any(re.search(r"^$|\d[\dOo]{2}", key) for key in keys) or any(map(is_unsplit, block))
    return math.inf if mistyped or len(block) == len(keys) == 1 else start


def _text(row: list[Cell]) -> str:
    return " ".join(dict.fromkeys(written(cell) for cell in row if cell != ""))


def _is_comment(row: list[Cell]) -> bool:
    return isinstance(row[0], str) and bool(_COMMENT.match(row[0]))


def _is_data(header: Header, row: list[Cell]) -> bool:
    keys = [cell_at(row, i) for i in header.keys]
    if header.kind is words.LENGTH:
        keys += [cell_at(row, i) for i in header.places(["year", "date"])]
    numbered = header.kind.records and _NUMBERED.match(str(row[0]))  # as a vessel may be
    if (_is_comment(row) and not numbered) or words.SUMMARIES.intersection(map(first_word, keys)):
        return False
    if header.is_data(row):
        return True
    # In a long layout, the year is often written only on the first of its rows.
    tags = [cell_at(row, i) for i in header.places(header.kind.tags)]
    tagged = any(cell != "" and first_word(cell) not in words.SUMMARIES for cell in tags)
    return tagged and all(cell == "" for cell in keys) and bool(_numbers(header, row))


def _without_footnotes(header: Header, data: Rows) -> Rows:
    """Leave out last rows such as "1, Provisional", whose number is a footnote's and not a year."""
    place, kept = header.keys[0], dict(data)
    if is_recent(cell_at(next(iter(data.values())), place)):
        for i, row in reversed(data.items()):
            if not re.fullmatch(r"\d \D{4,}.*", _text(row)) or _numbers(header, row):
                break
            del kept[i]
    return kept


def _numbers(header: Header, row: list[Cell]) -> list[int]:
    return [i for i in header.amounts if is_number(cell_at(row, i))]


def _no_key(header: Header, i: int, row: list[Cell]) -> InputError:
    role, cell = header.labels[header.keys[0]].role, shown(cell_at(row, header.keys[0]))
    place, text = header.grid.place(i), quoted(_text(row))
    found = tr(
        "There are numbers in {place} ({text}), but its {role} is blank.",
        place=place,
        text=text,
        role=role_words(role),
    )
    if cell:
        found = tr(
            "There are numbers in {place} ({text}), but its {role} is {cell!r}.",
            place=place,
            text=text,
            role=role_words(role),
            cell=cell,
        )
    return InputError(joined([found, WRITE[role], tr("If the row is not data, delete it.")]))


def _check_is_not_data(header: Header, i: int, row: list[Cell], data: Rows) -> None:
    """Refuse a row that may hold data, though its year or age cannot be read."""
    heads = header.grid.rows[header.first : header.last + 1]
    if _is_comment(row) or _text(row) in map(_text, heads):
        return
    place, text = header.grid.place(i), quoted(_text(row))
    first, last = next(iter(data)), next(reversed(data))
    inside = first < i < last
    keyed = any(label(written(cell), header.kind).role in header.kind.keys for cell in row)
    if inside and keyed and len(row) - row.count("") > 1:
        raise InputError(
            tr(
                "A second table starts in {place} ({text}), below the first. "
                "Put the two tables side by side, or in separate files.",
                place=place,
                text=text,
            )
        )
    if is_unsplit(row):
        raise InputError(
            tr(
                "The numbers in {place} ({text}) are not separated like those of the other rows. "
                "Use one separator in the whole file.",
                place=place,
                text=text,
            )
        )
    length = cell_at(row, header.keys[0]) if header.kind is words.LENGTH else None
    if not (numbers := _numbers(header, row)) or is_missing(length):
        return
    lead = row[: numbers[0]] if length is None else [*row[: numbers[0]], length]
    starts = {first_word(cell) for cell in lead}
    starts |= words.SUMMARIES.intersection(folded(_text(lead)).split())
    cited = re.fullmatch(r"\D{3,}(\d\d?\D{3,})? (19|20)\d\d\.?", _text(row))  # "Smith, 2019"
    remark = (starts & words.REMARKS and (cited or not inside)) or (cited and i > last)
    totals = (_is_total(row[j], [r[j] for r in data.values() if j < len(r)]) for j in numbers)
    if not (starts & words.SUMMARIES or remark or any(totals)):
        raise _no_key(header, i, row)


def _is_total(cell: Cell, cells: Sequence[Cell]) -> bool:
    """Tell whether a cell is the sum of several others."""
    parts = [readings(written(one)) for one in cells if is_number(one)]
    return sum(any(part.values()) for part in parts) > 2 and any(
        math.isclose(total, sum(part.get(mark, math.nan) for part in parts), rel_tol=1e-4)
        for mark, total in readings(written(cell)).items()
    )


def _refuse_long_rows(header: Header, data: Rows) -> None:
    grid, width = header.grid, len(header.labels)
    suspects = _suspects(header, data) if grid.separator == "," else set()
    for i, row in data.items() if grid.separator.strip(" ") else ():
        if any(map(is_number, row[width:])) or (i in suspects and _holds_split_number(header, row)):
            place, text = grid.place(i), quoted(grid.separator.join(row))
            raise InputError(
                tr(
                    "There is a value too many in {place} ({text}). If a number holds a comma, "
                    "put it in quotes, or save the file with semicolons.",
                    place=place,
                    text=text,
                )
            )


def _suspects(header: Header, data: Rows) -> set[int]:
    """Return the rows that an unquoted 15,900 may have made longer, or pushed into the remarks."""
    width = len(header.labels)
    after = max(header.amounts, default=width) + 1
    found = set()
    if len({len(row) for row in data.values()}) > 1:
        longer = {i for i, row in data.items() if len(row) > width}
        found = {i for i in longer if after < width or not any(data[i][width:])}
    spare = header.labels[after : after + 1]
    if any(not one.chosen and folded(one.text) in {"", *words.NOTES} for one in spare):
        pushed = {i for i, row in data.items() if len(row) > after and is_number(row[after])}
        found |= pushed if 2 * len(pushed) < len(data) else set()
    return found


def _holds_split_number(header: Header, row: list[Cell]) -> bool:
    return any(re.fullmatch(r"\d+,\d+(\.\d+)?", ",".join(row[i : i + 2])) for i in header.amounts)


def _squared(header: Header, data: Rows, notes: list[str]) -> Rows:
    grid, width = header.grid, len(header.labels)
    longer = (i for i, row in data.items() if any(c != "" for c in row[width:]))
    if places := listed(longer, worded=grid.place):
        notes.append(tr("Ignored to the right of the table: text in {places}.", places=places))
    needed = header.places(header.kind.roles)[-1] + 1
    if places := listed((i for i, row in data.items() if len(row) < needed), worded=grid.place):
        if header.kind is words.CATCH_AT_AGE and grid.separator:
            raise InputError(
                tr(
                    "There are too few cells in {places}. Fill or remove each such row.",
                    places=places,
                )
            )
        notes.append(
            tr("The last cells are absent, and read as blank, in {places}.", places=places)
        )
    return {i: row[:width] + [""] * (width - len(row)) for i, row in data.items()}


def wanted(columns: list[Column], request: Request) -> list[Column]:
    """Keep the rows that the argument `where` asks for."""
    for key, asked in request.where.items():
        column = next((one for one in columns if one.label.is_called(key)), None)
        if column is None:
            continue
        names = {folded(written(name)) for name in several(asked)}
        keep = [i for i, text in enumerate(column.texts) if folded(text) in names]
        header, found = quoted(column.label.text), dict.fromkeys(column.texts)
        if absent := all_quoted(names - set(map(folded, found))) or not keep:
            values = all_quoted(found, 20)
            raise InputError(
                tr(
                    "No row has {absent} under {header}. The values there are {values}.",
                    absent=absent,
                    header=header,
                    values=values,
                )
            )
        values, count, total = all_quoted(several(asked)), len(keep), len(column.cells)
        request.note(
            tr(
                "Only the rows with {values} under {header} were read: {count} of {total}.",
                values=values,
                header=header,
                count=count,
                total=total,
            )
        )
        columns = only(columns, keep)
    return columns


def only(columns: list[Column], keep: list[int]) -> list[Column]:
    lines = [columns[0].lines[i] for i in keep]
    return [Column(one.label, [one.cells[i] for i in keep], lines, one.turned) for one in columns]


def words_for(key: Key, age: bool = False) -> str:
    if key[2:]:
        return in_step(STEPS[key[2]], *key[:2])
    if key[1:]:
        return within(tr("{month} {year}", month=month_name(key[1]), year=key[0]))
    return at_age(key[0]) if age else within(key[0])


def keys(columns: list[Column], request: Request) -> list[Key]:
    """Return the key of each row."""
    found = {one.label.role: one for one in columns if one.label.role in request.kind.keys}
    if "age" in found:
        return _ages(found["age"], request.notes)
    if "month" in request.kind.keys:
        return calendar_months(found, request)
    (column,) = found.values()
    years = years_in(column, request.notes)
    if decimal := [row for row, one in enumerate(years) if one.decimal]:
        lone = len(decimal) < len(years) == len({one.year for one in years})
        caught = any(x.label.role == "catch" for x in columns)
        if "index" not in request.kind.values or (lone and caught):
            raise column.refusal(decimal[0], tr("Write the year as a whole number."))
        time = column.texts[decimal[0]]
        request.note(tr("A time such as {time} was read as the year in which it falls.", time=time))
    return [(one.year or 0,) for one in years]


def each(
    column: Column, parse: Callable[[Any], Any], notes: list[str], fill: bool = True
) -> list[Any]:
    """Read every cell. A blank takes the value above it."""
    found: list[Any] = []
    role = column.label.role
    for row, cell in enumerate(column.cells):
        if cell == "" and found and fill:
            found.append(found[-1])
        elif (value := parse(cell)) is not None:
            found.append(value)
        else:
            place = column.place(row)
            fault = (
                column.at(row)
                if cell != ""
                else tr("{role} is blank {place}.", role=role_words(role), place=place)
            )
            raise InputError(joined([fault, WRITE[role]]))
    if "" in column.cells:
        header = quoted(column.label.text)
        notes.append(tr("Where {header} is blank, the value above it was used.", header=header))
    return found


def _ages(column: Column, notes: list[str]) -> list[Key]:
    ages = each(column, age, notes)
    for row, text in enumerate(column.texts):
        if "+" in text and "e+" not in text.lower() and ages[row] < max(ages):
            raise column.refusal(row, tr("Only the oldest age can be a plus group."))
    return [(age,) for age in ages]


def years_in(column: Column, notes: list[str]) -> list[When]:
    def parse(cell: Any) -> When | None:
        found = when(cell, column.label.role)
        return found if found and found.year is not None else None

    years = each(column, parse, notes)
    if example := next((x for x, one in zip(column.cells, years, strict=True) if one.split), ""):
        notes.append(
            tr(
                "A fishing year, such as {example}, is named by the year in which it starts.",
                example=example,
            )
        )
    if any(one.short for one in years):
        notes.append(_SHORT_YEARS)
    marked = [c for c in column.cells if isinstance(c, str) and c[-1:] not in "0123456789"]
    if (known := all_quoted(marked, 4)) and not any(one.month for one in years):
        notes.append(tr("A footnote mark was ignored: {known}.", known=known))
    return years


def calendar_months(columns: dict[str, Column], request: Request) -> list[Key]:
    notes = request.notes
    column = columns.get("month") or columns.get("date") or next(iter(columns.values()))
    start, role = request.season_start or 7, "month" if column.label.role == "month" else "date"

    def parse(cell: Any) -> When | None:
        found = when(cell, role)
        return found if found and (found.month or found.swapped) else None

    if role == "date" and not any(map(parse, column.cells)):
        raise InputError(tr('There is no column for month. Add one, with the header "month".'))
    found = each(column, parse, notes, fill=False)
    dated = columns.get("year") or columns.get("season") or columns.get("date")
    if all(one.year is not None for one in found) and not (dated and any(x.short for x in found)):
        years = [When(one.year) for one in found]
        if any(one.short for one in found):
            notes.append(_SHORT_YEARS)
        seasonal = False
    elif dated:
        years = years_in(dated, notes)
        seasonal = dated.label.role == "season" or any(one.split for one in years)
    else:
        raise InputError(tr("There is no column for year. Add one, or write months as in 2008-07."))
    given = [one.year or 0 for one in years]
    months = months_in(column, found, given, request)
    keys: list[Key] = list(zip(given, months, strict=True))
    if seasonal:
        keys = [(year + (month < start), month) for year, month in keys]
        notes.append(
            tr("Calendar years come from the season, which starts in month {start}.", start=start)
        )
    if "year" in columns and not seasonal:
        _check_years(columns["year"], keys, start)
    if dated:
        _check_order(dated, given, keys, seasonal, request)
    return keys


def months_in(column: Column, found: list[When], years: list[int], request: Request) -> list[int]:
    """Return the months. Of the two orders of day and month, only one may make sense."""
    orders = {True: [one.month or 0 for one in found], False: [one.swapped or 0 for one in found]}
    if orders[True] == orders[False]:
        return orders[True]
    possible = [
        first for first in orders if all(orders[first]) and request.dayfirst in (None, first)
    ]
    if not possible:
        raise column.refusal(
            orders[request.dayfirst is not False].index(0),
            tr(
                "That does not fit the order of day and month in the other dates, or the order "
                "that you gave. Write all dates in one way, such as 2008-07-15."
            ),
        )
    monthly = [x for x in possible if len(set(zip(years, orders[x], strict=True))) == len(years)]
    monthly = monthly if request.kind is words.MONTHLY else []
    if len(possible) > 1 and len(monthly) != 1:
        row = next(i for i, one in enumerate(found) if one.month != one.swapped)
        day, month = (request.propose(dayfirst=x) for x in orders)
        advice = tr(
            "If the day comes first, give {day}. If the month comes first, give {month}.",
            day=day,
            month=month,
        )
        raise column.refusal(row, joined([tr("That is ambiguous."), advice]))
    first = (monthly or possible)[0]
    notes = tr("Dates were read with the month first."), tr("Dates were read with the day first.")
    request.note(notes[first])
    if monthly and len(possible) > 1 and len(set(years)) == len(set(orders[not first])) == 1:
        fix = request.propose(step="day", dayfirst=not first)
        request.note(tr("Each row was read as a month. If the rows are days, give {fix}.", fix=fix))
    return orders[first]


def _check_years(column: Column, keys: list[Key], season_start: int) -> None:
    """Refuse a year that is neither that of its row's date, nor that of its season."""
    for row, (cell, (year, month)) in enumerate(zip(column.cells, keys, strict=True)):
        given = when(cell, "year")
        if given and given.year not in (year, year - (month < season_start)):
            raise column.refusal(
                row, tr("The date there is in {year}. Correct one of the two.", year=year)
            )


def _check_order(
    column: Column, given: list[int], keys: list[Key], seasonal: bool, request: Request
) -> None:
    """Refuse months that run on from row to row, while their dates jump back a year."""
    steps = [(b[1] - a[1]) % 12 for a, b in pairwise(keys)]
    if len(steps) < 3 or steps.count(1) < 0.7 * len(steps):
        return
    for row, (before, after) in enumerate(pairwise(keys), 1):
        if given[row] == given[row - 1] and after < before and steps[row - 1] == 1:
            starts = [keys[i][1] for i in range(1, len(keys)) if given[i] != given[i - 1]]
            (year, month), last, place = after, before[1], column.place(row)
            start = min(starts or [keys[0][1]])
            if seasonal:
                fix = request.propose(season_start=start)
                advice = tr(
                    "If each season starts in month {start}, give {fix}.", start=start, fix=fix
                )
            else:
                fix = request.propose(columns={column.label.key: "season"}, season_start=start)
                advice = tr(
                    "Write the calendar year on every row. Or, if this column gives the year in "
                    "which each season starts, give {fix}.",
                    fix=fix,
                )
            raise InputError(
                tr(
                    "Month {month} follows month {last} {place}, "
                    "but it would fall in {year}, which is earlier. {advice}",
                    month=month,
                    last=last,
                    place=place,
                    year=year,
                    advice=advice,
                )
            )
