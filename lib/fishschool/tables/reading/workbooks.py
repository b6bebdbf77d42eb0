"""From a workbook to grids: one for each sheet.

The loader holds a sheet as one block of memory, so its size is checked first. It also gives a
blank for an error such as #REF!, and for a formula with no saved result, so `Archive` finds those.
"""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from numbers import Integral
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...errors import InputError
from ...language import tr
from . import cells
from .cells import Cell, Grid, all_quoted, cell_at, quoted, tidy, within_limit

_UNPACKING = (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError)
_BROKEN = (CalamineError, KeyError, OSError, RuntimeError, *_UNPACKING)
_CELL = re.compile(
    rb'<(?:\w+:)?c ([^<>]*?\br="([A-Z]+)(\d+)"[^<>]*?)(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL
)
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^<>]*)?>([^<]*)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def grids(data: bytes, sheet: Any, notes: list[str]) -> list[Grid]:
    """Return the sheets asked for, or else every visible one."""
    try:
        archive = Archive(data) if data.startswith(cells.ZIP) else None
        book = CalamineWorkbook.from_filelike(io.BytesIO(archive.data if archive else data))
        return [_grid(book, name, archive) for name in _chosen(book, sheet, notes)]
    except _BROKEN:
        raise InputError(
            tr(
                "It cannot be opened as a workbook: it is damaged, has a password, or is another "
                "kind of file. Open it in a spreadsheet program, and save it as .xlsx or .csv."
            )
        ) from None
    except BaseException as error:  # the loader's own crash is no Exception, and has no import
        if type(error).__name__ != "PanicException":
            raise
        raise InputError(
            tr(
                "A cell cannot be read. It may hold a large number that is formatted as a date, "
                "which shows as ####. Format it as a number, or save the sheet as .csv."
            )
        ) from None


def _chosen(book: CalamineWorkbook, sheet: Any, notes: list[str]) -> list[str]:
    sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    names = [s.name for s in sheets]
    if sheet is not None:
        asked = sheet if isinstance(sheet, list | tuple) and sheet else [sheet]
        return list(dict.fromkeys(_named(names, one) for one in asked))
    hidden = [s.name for s in sheets if s.visible != SheetVisibleEnum.Visible]
    if shown := all_quoted(hidden):
        notes.append(tr("Hidden sheets were not read: {shown}.", shown=shown))
    return [name for name in names if name not in hidden]


def _named(names: list[str], sheet: Any) -> str:
    for name in names:
        if name.strip().casefold() == str(sheet).strip().casefold():
            return name
    if isinstance(sheet, Integral) and 0 <= int(sheet) < len(names):
        return names[int(sheet)]
    known = all_quoted(names, 30)
    raise InputError(
        tr("There is no sheet {sheet!r}. The sheets are {known}.", sheet=sheet, known=known)
    )


def _grid(book: CalamineWorkbook, name: str, archive: Archive | None) -> Grid:
    title = quoted(name)
    reading = tr("Read from the sheet {title}.", title=title)
    try:
        unreadable = archive.unreadable_cells(name) if archive else {}
        sheet = book.get_sheet_by_name(name)
        height, width = sheet.end or (0, 0)
        within_limit((height + 1) * (width + 1))
    except InputError as error:
        return Grid([], reading, sheet=name, fault=error.args[0])
    read = sheet.to_python(skip_empty_area=False)
    rows: list[list[Cell]] = [[tidy(c) if isinstance(c, str) else c for c in row] for row in read]
    for (row, column), text in unreadable.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    merged = sheet.merged_cell_ranges or []
    spread = [_spread(rows, top, left, right) for (top, left), (_, right) in merged]
    corners = [corner for corner, _ in merged if corner[0] < len(read)]
    numbers = [(r, c) for r, c in corners if isinstance(cell_at(read[r], c), int | float)]
    return Grid(rows, reading, sheet=name, merged=any(spread), merged_numbers=tuple(numbers))


def _spread(rows: list[list[Cell]], top: int, left: int, right: int) -> bool:
    """Write a merged heading over each of its columns, unless it is a title or a remark."""
    row = rows[top] if top < len(rows) else []
    if left >= min(right, len(row)) or not isinstance(row[left], str):
        return False
    below = rows[top + 1] if top + 1 < len(rows) else []
    if not any(below[:left]) and not any(row[:left]):
        return False
    row[left : right + 1] = [row[left]] * len(row[left : right + 1])
    return True


class Archive:
    def __init__(self, data: bytes) -> None:
        self.data = data  # for the loader
        self.files = zipfile.ZipFile(io.BytesIO(data))
        size = sum(item.file_size for item in self.files.infolist())
        if size > (most := cells.UNPACKED_BYTES * min(cells.SCALE.get(), 2)):
            megabytes, limit = size / 1e6, most / 1e6
            raise InputError(
                tr(
                    "It is too large: unpacked, it takes {megabytes:,.0f} MB, and the limit is "
                    "{limit:.0f} MB. Copy the table alone to a new file, or save it as .csv.",
                    megabytes=megabytes,
                    limit=limit,
                )
            )
        self.is_ods = "content.xml" in self.files.namelist()
        if self.is_ods:
            _check_ods(content := self.files.read("content.xml"))
            self.data = self._with_errors_as_text(content)
        else:
            self.book = self.files.read("xl/workbook.xml")

    def unreadable_cells(self, sheet: str) -> dict[tuple[int, int], str]:
        """Return the errors and the formulas with no result, by (row, column)."""
        if self.is_ods:
            return {}
        xml = self._sheet(sheet)
        found, formulas, height, width = {}, {}, 0, 0
        for attributes, letters, digits, content in (m.groups() for m in _CELL.finditer(xml)):
            row, column = int(digits) - 1, _column(letters)
            if row >= height or column >= width:
                height, width = max(height, row + 1), max(width, column + 1)
                within_limit(height * width)
            if b't="e"' in attributes:
                found[row, column] = _value(content) or "#VALUE!"
            elif _FORMULA.search(content) and (_value(content) or b't="str"' not in attributes):
                formulas[row, column] = _value(content)
        # Programs that write formulas without working them out save 0, and ask for a calculation.
        stale = b"fullCalcOnLoad" in self.book and set(formulas.values()) <= {"", "0"}
        unsaved = [cell for cell, value in formulas.items() if stale or not value]
        return found | dict.fromkeys(unsaved, cells.NOT_CALCULATED)

    def _with_errors_as_text(self, content: bytes) -> bytes:
        """Turn each error in an .ods file into the text that it shows."""
        marks = rb'(?: office:string-value="")? calcext:value-type="error"'
        shown, count = re.subn(marks, b"", content)
        if not count:
            return self.data
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as copy:
            for name in self.files.namelist():
                copy.writestr(name, shown if name == "content.xml" else self.files.read(name))
        return packed.getvalue()

    def _sheet(self, name: str) -> bytes:
        links = ElementTree.fromstring(self.files.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.attrib["Target"] for link in links}
        sheets = ElementTree.fromstring(self.book).findall(".//{*}sheet")
        attributes = {sheet.get("name"): sheet.attrib for sheet in sheets}[name]
        target = targets[next((x for key, x in attributes.items() if key.endswith("}id")), None)]
        return self.files.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _value(content: bytes) -> str:
    match = _VALUE.search(content)
    return match[1].decode(errors="replace") if match else ""


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def _check_ods(xml: bytes) -> None:
    """Check each sheet's size. One tag can stand for a million rows."""
    tags = rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[ />])([^<>]*)>"
    row = column = width = 0
    for tag, attributes in (match.groups() for match in re.finditer(tags, xml)):
        repeated = re.search(rb'number-(?:rows|columns)-repeated="(\d{1,18})', attributes)
        count = int(repeated[1]) if repeated else 1
        if tag == b"table":
            row = width = 0
        elif tag == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in attributes:
                width = max(width, column)
                within_limit(row * width)
