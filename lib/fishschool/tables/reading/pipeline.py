"""The steps of reading, in order."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import filterfalse
from typing import Any

import pandas as pd

from ...errors import InputError
from ...language import joined, tr
from ..checks import few, listed
from ..wording import about, role_words
from . import cells, headers, layouts, roles, rows, series, steps, values
from . import vocabulary as words
from .cells import MOST_COLUMNS, Grid, all_quoted, cell_at, quoted, written
from .layouts import Header
from .request import Request
from .series import Block, Series
from .values import Column


def sheets(source: Any, request: Request) -> list[Header]:
    """Return the best header of each sheet. A source that is no workbook counts as one sheet."""
    token = cells.SCALE.set(cells.RECORDS if request.kind.records else 1)
    try:
        return _sheets(source, request)
    finally:
        cells.SCALE.reset(token)


def _sheets(source: Any, request: Request) -> list[Header]:
    content = source if isinstance(source, pd.DataFrame) else cells.content_of(source)
    if isinstance(content, bytes) and content.startswith((cells.ZIP, cells.OLE)):
        from . import workbooks  # slow to import

        grids = workbooks.grids(content, request.sheet, request.notes)
        return [layouts.best(_split(grid, request), request) for grid in grids]
    if request.sheet is not None:
        raise InputError(tr("It is not a workbook, so it has no sheets. Leave that argument out."))
    if isinstance(content, pd.DataFrame):
        return [layouts.best([cells.frame_grid(content)], request)]
    reading = tr("Read from text.")
    if isinstance(content, bytes):
        content, reading = cells.decode(content, request.encoding)
    return [layouts.best(cells.text_grids(content, reading, request.separator), request)]


def _split(grid: Grid, request: Request) -> Iterable[Grid]:
    """Yield a sheet; then its text, if a CSV file was opened with each line in one cell."""
    yield grid
    if any(map(any, grid.rows)) and all(len(row) <= 1 for row in grid.rows):
        lines = "\n".join(written(row[0]) if row else "" for row in grid.rows)
        for split in cells.text_grids(lines, grid.reading, request.separator):
            yield replace(split, sheet=grid.sheet)


def likeliest(found: list[Header]) -> Header:
    if not found:
        raise InputError(tr("The workbook has no visible sheet. Unhide the one with the table."))
    return max(found, key=lambda h: (_is_complete(h), bool(h.grid.fault), h.score))


def _one_sheet(found: list[Header], request: Request) -> Header:
    best, complete = likeliest(found), [h.grid.sheet for h in found if _is_complete(h)]
    if len(complete) > 1:
        names = all_quoted(complete)
        if request.kind.default:
            raise InputError(
                tr("The sheets {names} each hold such a table. Save one on its own.", names=names)
            )
        fix = request.propose(sheet=complete[0])
        raise InputError(
            tr(
                "The sheets {names} each hold such a table. Choose one, as in {fix}.",
                names=names,
                fix=fix,
            )
        )
    others = [h for h in found if h is not best and (h.grid.rows or h.grid.fault)]
    names = all_quoted(h.grid.sheet for h in others)
    held = [role for role in request.kind.required if best.places([role])]
    joinable = [h.grid.sheet for h in others if _is_readable(h) and not h.places(held)]
    if joinable and not request.kind.default:
        fix = request.propose(sheet=[best.grid.sheet, *joinable])
        request.note(
            tr("Sheets not read: {names}. To join sheets, give {fix}.", names=names, fix=fix)
        )
    elif names:
        request.note(tr("Sheets not read: {names}.", names=names))
    return best


def _is_readable(header: Header) -> bool:
    """Tell whether a sheet has rows of data, and no months unless the reader takes them."""
    kind = header.kind
    months = any(cells.folded(one.text) in words.WHOLE["month"] for one in header.labels)
    return (
        header.usable and header.has_data and (not months or "month" in kind.keys or kind.records)
    )


def _is_complete(header: Header) -> bool:
    needed = [header.kind.default] if header.kind.default else header.kind.required
    return all(header.places([role, "value"]) for role in needed) and _is_readable(header)


def as_columns(header: Header, data: rows.Rows) -> list[Column]:
    lines = list(map(header.grid.line, data))
    return [
        Column(one, [cell_at(row, i) for row in data.values()], lines, header.grid.turned)
        for i, one in enumerate(header.labels)
    ]


def rough_columns(header: Header) -> list[Column]:
    """Return the columns of a table that may be unreadable, with the rows that look like data."""
    after = enumerate(header.grid.rows[header.last + 1 :], header.last + 1)
    below = {i: row for i, row in after if any(cell != "" for cell in row)}
    data = {i: row for i, row in below.items() if header.is_data(row)}
    data = data or {i: row for i, row in below.items() if sum(map(values.is_number, row)) > 1}
    return as_columns(header, data or below)


def _check(header: Header, request: Request) -> None:
    """Refuse a header under which no rows can be read."""
    kind, grid = header.kind, header.grid
    if grid.fault:
        raise InputError(grid.fault)
    if not header.labels:
        names = listed(dict.fromkeys([kind.keys[0], *kind.required]))
        raise InputError(
            tr(
                "No header was found. The table must start with the names of its columns, such as "
                "{names}. {reading}",
                names=names,
                reading=grid.reading,
            )
        )
    if not header.keys:
        raise roles.no_column(rough_columns(header), kind.keys[0], request)
    if kind is words.CATCH_AT_AGE and header.first <= header.last:
        corner = header.labels[header.keys[0]]
        if not corner.chosen and (corner.words & words.LENGTHS or values.is_recent(corner.text)):
            raise InputError(
                tr(
                    "No ages were found. Name each age like 3 or 7+. For lengths, use "
                    "fs.read_lengths."
                )
            )
    if len(grid.rows[header.last]) > MOST_COLUMNS:
        raise InputError(
            tr(
                "There are too many columns: the limit is {most_columns:,}.",
                most_columns=MOST_COLUMNS,
            )
        )
    for row, place in grid.merged_numbers:
        tagged = header.places(kind.tags) and kind is not words.CATCH_AT_AGE
        if not tagged and place in header.places(kind.values) and header.is_data(grid.rows[row]):
            name, where = quoted(header.labels[place].text), grid.place(row)
            raise InputError(
                tr(
                    "The value of {name} in {where} covers merged cells. Unmerge them, and give "
                    "each cell its own value.",
                    name=name,
                    where=where,
                )
            )
    for role in kind.named:
        few(role, len(header.places([role])))


def chosen_sheets(source: Any, request: Request) -> list[Header]:
    found = sheets(source, request)
    chosen = found if request.sheet is not None else [_one_sheet(found, request)]
    for header in chosen:
        _check(header, request)
    return chosen


def blocks(source: Any, request: Request, lone_catch: bool = False) -> list[Block]:
    """Return the tables of one source. With `lone_catch`, its only amounts are the catch."""
    kind, chosen = request.kind, chosen_sheets(source, request)
    parts = [part for header in chosen for part in layouts.parts(header)]
    tables = [columns_under(part, request) for part in parts]
    every = [column for table in tables for column in table]
    for role in kind.required:
        if any(column.label.role in (role, "value") for column in every):
            continue
        if lone_catch and (lone := roles.lone_catch(every)):
            return blocks(source, request.with_columns({lone.label.key: role}))
        raise roles.no_column(every, role, request, _as_indices(source, every, request))
    if (count := len(parts)) > 1:
        key = role_words(kind.keys[0])
        request.note(tr("{count} tables were joined by {key}.", count=count, key=key))
    return [_block(part, table, request) for part, table in zip(parts, tables, strict=True)]


def _as_indices(source: Any, columns: list[Column], request: Request) -> str:
    possible = any(x.numeric and x.label.role in ("", "index") for x in columns)
    if request.kind is not words.ANNUAL or not possible:
        return ""
    if isinstance(source, pd.DataFrame):
        return tr(
            "If it holds only indices, read the table of catch, with this as the argument index."
        )
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else cells.name_of(source)
    fix = request.propose(index=path)
    return tr(
        "If this file holds only indices, read the file of catch instead, and give {fix}.", fix=fix
    )


def columns_under(header: Header, request: Request) -> list[Column]:
    request.notes.extend(filter(None, [header.grid.remark]))
    found = as_columns(header, rows.data_rows(header, request.notes))
    found = roles.settled(rows.wanted(found, request), request)
    roles.refuse_doubtful(found, request)
    for column in found:
        _check_yearly(column, request)
    return found


def _check_yearly(column: Column, request: Request) -> None:
    """Ages and M are in years. A table of ages may call a quarter a year, so it gets a note."""
    one = column.label
    if one.role in ("age", "natural_mortality") and one.words & words.UNDER_A_YEAR:
        header = quoted(one.text)
        fault = tr(
            "{header} is not in years, but ages and rates are read as if they were.", header=header
        )
        if one.chosen or "length" not in request.kind.roles:
            return request.note(fault)
        fix = request.propose(columns={one.key: "age"})
        raise InputError(
            tr(
                "{fault} Convert it. To keep its unit in every rate, give {fix}.",
                fault=fault,
                fix=fix,
            )
        )


def _block(header: Header, columns: list[Column], request: Request) -> Block:
    kind, keys = request.kind, (steps.keys if request.step else rows.keys)(columns, request)

    def time(row: int) -> str:
        return rows.words_for(keys[row], kind.keys == ("age",))

    amounts = [replace(c, time=time) for c in columns if c.label.role in kind.amounts]
    arrays, marks = values.parse(amounts, request, header.grid.usual_mark)
    numbers = [(column.label, array) for column, array in zip(amounts, arrays, strict=True)]
    tags = _tags(columns, header)
    if kind is not words.CATCH_AT_AGE:
        tags = _filled_down(tags, keys, request.notes)
    note_ignored(columns, request)
    block = Block(keys, numbers, tags, columns, reading_of(header, columns, marks))
    series.check_groups(block, request)
    return block


def note_ignored(columns: list[Column], request: Request) -> None:
    spare = [c.label for c in columns if not c.label.role and (c.label.text or any(c.cells))]
    spare = [one for one in spare if not any(map(one.is_called, request.where))]
    if names := listed((quoted(x.text) if x.text else x.position for x in spare), 30):
        request.note(
            tr("Ignored columns: {names}.", names=names)
            if spare[1:]
            else tr("Ignored column: {names}.", names=names)
        )


def _tags(columns: list[Column], header: Header) -> dict[str, list[str]]:
    found = {}
    for role in header.kind.tags:
        if parts := [column.cells for column in columns if column.label.role == role]:
            lines = (filterfalse(values.is_missing, row) for row in zip(*parts, strict=True))
            found[role] = [" ".join(map(written, row)) for row in lines]
    return found


def _filled_down(
    tags: dict[str, list[str]], keys: list[rows.Key], notes: list[str]
) -> dict[str, list[str]]:
    """Repeat a name that is written only on the first of its years, as in a pivot table."""
    if len(tags) == 1:
        (names,) = tags.values()
        for row in range(1, len(keys)):
            if names[row - 1] and not names[row] and keys[row] != keys[row - 1]:
                names[row] = names[row - 1]
                name = quoted(names[row])
                notes.append(tr("The name {name} was used for the blanks below it.", name=name))
    return tags


def reading_of(header: Header, columns: list[Column], marks: str) -> str:
    grid, labels = header.grid, [one.label for one in columns if one.label.role]
    said, place = (
        [grid.reading, *map(values.MARKS.__getitem__, marks)],
        grid.place(max(header.last, 0)),
    )
    if header.first <= header.last and (grid.separator or grid.sheet or grid.turned):
        said.append(tr("The header is in {place}.", place=place))
    if names := listed((x for x in labels if x.text != x.column), 30, _renamed):
        said.append(tr("Read {names}.", names=names))
    return joined(said)


def _renamed(one: headers.Label) -> str:
    text = quoted(one.text or one.position)
    if one.role == roles.UPPER_END:
        return tr("{text} as upper end", text=text)
    return tr("{text} as {column}", text=text, column=one.column)


def check_arguments(found: list[Block], request: Request) -> None:
    """Refuse an argument that names a column which no table has."""
    labels = [column.label for block in found for column in block.columns]
    texts, kind = [one.text for one in labels], request.kind
    by_column = request.missing if isinstance(request.missing, Mapping) else {}
    coded, mapped = [key for key in by_column if key not in kind.values], request.columns.items()
    absent = [("columns", k) for k, x in mapped if not headers.mapped(texts, kind, k, x)[0]]
    absent += [("where", k) for k in request.where if not any(x.is_called(k) for x in labels)]
    absent += [("missing", k) for k in coded if not any(x.answers_to(k) for x in labels)]
    for argument, key in absent:
        known = all_quoted(filter(None, texts), 20)
        raise InputError(
            tr(
                "The argument {argument} names {key!r}, but there is no such header. The headers "
                "are {known}.",
                argument=argument,
                key=key,
                known=known,
            )
        )


def beside(source: Any, kind: words.Kind, request: Request) -> tuple[list[Block], list[Series]]:
    """Read a file of indices or of CVs. Its notes and refusals start with its name."""
    name = cells.name_of(source)
    where = {key: x for key, x in request.where.items() if not isinstance(key, int)}
    own = replace(request, kind=kind, sheet=None, where=where, notes=[])
    with own.refusing(name):
        found = blocks(source, own)
        read = [one for block in found for one in series.wide(block, own)]
    request.notes.extend(about(name, note) for note in own.notes)
    return [replace(block, reading=about(name, block.reading)) for block in found], read


def frame(source: Any, kind: words.Kind) -> tuple[pd.DataFrame, list[str]]:
    """Return a table's rows under the library's names for the columns, and the notes.

    A DataFrame's cells are already values, and may be millions, so only its headers are read.
    """
    request = Request(kind)
    if isinstance(source, pd.DataFrame):
        texts = [written(text) for text in source.columns]
        names = [_own_name(text, texts, kind) for text in texts]
        unique = [x if names.count(x) == 1 else text for x, text in zip(names, texts, strict=True)]
        return source.set_axis(unique, axis=1), []
    with request.refusing(cells.name_of(source)):
        block, *others = blocks(source, request)
        if others:
            raise InputError(tr("It holds several tables side by side. Join them into one."))
    columns = [(kind.keys[0], [key for (key,) in block.keys]), *block.tags.items()]
    columns += [(one.column, x.tolist()) for one, x in block.values]
    return pd.concat([pd.Series(x, name=name) for name, x in columns], axis=1), request.notes


def _own_name(text: str, texts: list[str], kind: words.Kind) -> str:
    """Return the library's name for a DataFrame's column, if its header leaves no doubt."""
    one = headers.exact(text, kind) or headers.label(text, kind)
    plain = (one.role in kind.named or not one.name) and not one.qualifies
    new = one.role not in ("", "value") and one.column not in texts
    return one.column if plain and new else text
