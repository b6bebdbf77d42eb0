"""From a path, an open file, text or a DataFrame to grids of cells, before any meaning is given."""

from __future__ import annotations

import codecs
import csv
import difflib
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import zip_longest
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...language import joined, marked, tr
from ..checks import listed
from ..wording import line_words

Cell = Any  # stripped text ("" for a blank), a number or a date
Span = tuple[int, int]

# The largest files. Each limit is far above real use.
FILE_BYTES, UNPACKED_BYTES = 20_000_000, 100_000_000
MOST_CELLS, MOST_COLUMNS = 1_000_000, 2000
MOST_ROWS = 100_000  # of a text file
RECORDS = 4  # a table of records may have this many times the bytes, cells and rows
SCALE = ContextVar("SCALE", default=1)  # of those limits, for the file that is being read
CACHED = 2**15  # different cells whose meaning is remembered: ninety years of dates

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how workbooks start
NOT_CALCULATED = marked("a formula with no saved result")
SEPARATORS = {
    ";": tr("Cells are separated by semicolons."),
    "\t": tr("Cells are separated by tabs."),
    ",": tr("Cells are separated by commas."),
    "|": tr("Cells are separated by bars."),
}
SMALLER = {
    1: tr("Copy the table alone, with totals by year or month, to a new file."),
    RECORDS: tr("Copy only the rows and the columns that you need to a new file."),
}

_INVISIBLE = dict.fromkeys(map(ord, "\0\x1a\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_EMPTY = ",;\t "
_WORD = re.compile(r'"[^"]*"|(?:# *)?[^ ]+(?: [(\[][^)\]]{0,40}[)\]])?')
_PHRASE = re.compile(r'"[^"]*"|[^ ]+(?: [^ "]+)*')
_NUMBERS = re.compile(r"(?:[-+.,\d]+|NA)(?: (?:[-+.,\d]+|NA))+")
_GROUPED = re.compile(r"\d{1,3}(?: \d{3})+(?:[.,]\d+)?")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = ("cp1252", "mac_roman", "cp850")
# Accents and signs, each where it usually stands in Spanish, French or Portuguese.
_USUAL = re.compile(
    r"(?<=\d)’(?=\d)|(?<![A-Z]{2}|.\d)[áàâãçéèêíîïñóôõúûü]|(?<![a-z\d])[ÁÀÂÃÇÉÈÊÍÑÓÔÕÚ]"
    r"|(?<![a-zA-Z])[–—\u00a0]|[–—\u00a0°º](?![a-zA-Z])|(?<=\b[dlDL])’"
)


@dataclass(frozen=True)
class Grid:
    rows: list[list[Cell]]
    reading: str  # sentences on how it was made
    separator: str = ""  # of a text file
    sheet: str = ""
    lines: list[int] = field(default_factory=list)  # each row's number, if not 1, 2, 3…
    spans: list[list[Span]] = field(default_factory=list)  # each cell's place in aligned text
    merged: bool = False  # merged headings are known, and have been written out
    merged_numbers: tuple[Span, ...] = ()  # (row, column) of each number that covers several cells
    turned: bool = False
    fault: str = ""  # why this grid must be refused, if it is the one chosen
    remark: str = ""  # a note on what another program's layout left out

    def line(self, row: int) -> int:
        """Number a row as the user sees it."""
        return self.lines[row] if self.lines else row + 1

    def place(self, row: int) -> str:
        return line_words(self.line(row), self.turned)

    @property
    def usual_mark(self) -> str | None:
        """The decimal mark of a value such as 1.234, if nothing else settles it."""
        return "." if self.separator == "," or not (self.separator or self.sheet) else None

    def transposed(self) -> Grid:
        within_limit(len(self.rows) * max(map(len, self.rows), default=0))
        rows = [list(column) for column in zip_longest(*self.rows, fillvalue="")]
        return replace(self, rows=rows, lines=[], spans=[], merged_numbers=(), turned=True)


def within_limit(cells: int) -> None:
    most, advice = MOST_CELLS * SCALE.get(), SMALLER[SCALE.get()]
    if cells > most:
        raise InputError(
            tr(
                "It is too large: it spans {cells:,} cells, and the limit is {most:,}. {advice}",
                cells=cells,
                most=most,
                advice=advice,
            )
        )


def tidy(text: str) -> str:
    return (text if text.isprintable() else text.translate(_INVISIBLE)).strip()


def written(cell: Cell) -> str:
    """Return a cell as text on one line, as a spreadsheet shows it."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return " ".join(unicodedata.normalize("NFC", str(cell)).split())


def shown(cell: Cell) -> str:
    """Like `written`, for a message: our own stand-in for a formula is translated."""
    text = written(cell)
    return text.replace(NOT_CALCULATED, tr(NOT_CALCULATED)) if NOT_CALCULATED in text else text


def quoted(cell: Cell, most: int = 60) -> str:
    text = shown(cell)
    return f"'{text[:most]}…'" if len(text) > most else f"'{text}'"


def all_quoted(cells: Iterable[Cell], most: int = 8) -> str:
    return listed(cells, most, quoted)


def cell_at(row: list[Cell], place: int) -> Cell:
    """Return a cell of a row. Past the row's end, it is blank."""
    return row[place] if place < len(row) else ""


@lru_cache(maxsize=CACHED)
def folded(text: str) -> str:
    """Return text in lower case and without accents, for comparing.

    >>> folded("AÑO"), folded("Esforço")
    ('ano', 'esforco')
    """
    if text.isascii():
        return text.lower()
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).casefold()


def words_in(cell: Cell) -> list[str]:
    return re.findall(r"[^\W\d_]+", folded(cell)) if isinstance(cell, str) else []


@lru_cache(maxsize=CACHED)
def first_word(cell: Cell) -> str:
    match = re.match(r"[^\W\d_]+", folded(cell)) if isinstance(cell, str) else None
    return match[0] if match else ""


def name_of(source: Any) -> str:
    """Return the file's name, without its folder."""
    if isinstance(source, pd.DataFrame):
        return tr("the DataFrame")
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        kind = type(source).__name__
        raise InputError(
            tr(
                'The source must be the name of a file, such as "stock.csv", an open file or a '
                "DataFrame, but it is of type {kind}.",
                kind=kind,
            )
        )
    name = getattr(source, "name", None) if hasattr(source, "read") else source
    if not isinstance(name, str | os.PathLike):
        return tr("the file")
    return written(re.split(r"[/\\]", os.fsdecode(name).rstrip("/\\"))[-1])[:255] or tr("the file")


def content_of(source: Any) -> bytes | str:
    most, advice = FILE_BYTES * SCALE.get(), SMALLER[SCALE.get()]
    try:
        if hasattr(source, "read"):
            if getattr(source, "seekable", bool)():
                source.seek(0)  # a notebook's cell is often run twice
            content = source.read(most + 1)
        else:
            with _existing(source).open("rb") as file:
                content = file.read(most + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        cause = tr("Permission denied") if cause == "Permission denied" else cause
        raise InputError(
            tr(
                "It cannot be read ({cause}). If another program has it open, close it there.",
                cause=cause,
            )
        ) from None
    if len(content) > most:
        limit = most / 1e6
        raise InputError(
            tr("It is too large: the limit is {limit:.0f} MB. {advice}", limit=limit, advice=advice)
        )
    return content


def _existing(source: Any) -> Path:
    path = Path(os.path.expanduser(source))
    if path.is_dir():
        raise InputError(tr("It is a folder. Give the name of a file in it."))
    if path.exists():
        return path
    if re.search("[\a\b\f\n\r\t\v]", str(source)):
        raise InputError(
            tr("There is no such file. In a path, write / in place of each backslash.")
        )
    if "://" in str(source):
        raise InputError(tr("It is a web address. Download the file first, and give its name."))
    if not path.parent.is_dir():
        raise InputError(
            tr("There is no such file: the folder '{parent}' was not found.", parent=path.parent)
        )
    for near in difflib.get_close_matches(path.name, os.listdir(path.parent), 1):
        raise InputError(tr("There is no such file. Did you mean '{near}'?", near=near))
    raise InputError(tr("There is no such file. Check its name and its folder."))


def frame_grid(frame: pd.DataFrame) -> Grid:
    within_limit(frame.size)
    levels = frame.columns.nlevels
    heads = [list(head) if levels > 1 else [head] for head in frame.columns]
    heads = [["" if str(x).startswith("Unnamed: ") else x for x in head] for head in heads]
    body = frame.to_numpy(dtype=object).tolist()
    for level in reversed(range(frame.index.nlevels)):
        labels = frame.index.get_level_values(level)
        if _says_something(labels) and labels.name not in frame.columns.tolist():
            corner = frame.columns.names[-1] if labels.name is None else labels.name
            heads.insert(0, [""] * (levels - 1) + [corner])
            body = [[label, *row] for label, row in zip(labels, body, strict=True)]
    rows = [[_cell(x) for x in row] for row in [*zip(*heads, strict=True), *body]]
    return Grid(rows, tr("Read from a DataFrame."), lines=list(range(1 - levels, len(body) + 1)))


def _says_something(labels: pd.Index) -> bool:
    """Tell labels, such as years, from pandas' own row numbers."""
    numbered = labels.name is None and labels.dtype.kind == "i"
    return len(labels) > 0 and not (numbered and labels.min() < 1000)


def _cell(value: Any) -> Cell:
    if type(value) is float:
        return value if value == value else ""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, pd.Period):
        return value.start_time
    if isinstance(value, Real) and not isinstance(value, bool):
        return _cell(float(value))
    if value is None or (np.ndim(value) == 0 and pd.isna(value)):
        return ""
    return value if hasattr(value, "year") else str(value)


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """Return the text, and a sentence on its encoding."""
    stated = encoding or _declared(data)
    name = stated or "utf-8"
    try:
        return data.decode(name), tr("Read from text in {name}.", name=name)
    except (LookupError, TypeError):
        raise InputError(
            tr("The encoding {name!r} is not known. Leave that argument out.", name=name)
        ) from None
    except UnicodeError:
        if stated:
            raise InputError(
                tr(
                    "It is not valid {name} text. Give another encoding, or save it again as "
                    "UTF-8.",
                    name=name,
                )
            ) from None
    return _guessed(data)


def _declared(data: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    for start, name in enumerate(("utf-16-be", "utf-16-le")):
        half = data[start:400:2]
        if half.count(0) > 0.7 * len(half):
            return name
    return None


def _guessed(data: bytes) -> tuple[str, str]:
    """Choose among the western code pages by their letters, which works on a few bytes.

    A statistical guess needs whole words of another script, so it is kept for those.
    """
    if re.search(rb"[\x80-\xff]{4}", re.sub(rb"([\x80-\xff])\1+|\xa0", b" ", data)) is None:
        mixed = data.decode("utf-8", "surrogateescape")
        if re.search("[\u00a0-\u00ff\u2013-\u202f\ufeff]", mixed):
            mended = re.sub("[\udc80-\udcff]", _stray_byte, mixed)
            return mended, tr("Read from text in utf-8 mixed with cp1252.")
        name = max(_WESTERN, key=lambda n: len(_USUAL.findall(data[:20_000].decode(n, "replace"))))
    else:
        from charset_normalizer import from_bytes  # slow to import, and seldom needed

        best = from_bytes(data[:100_000]).best()
        name = best.encoding if best else "cp1252"
    said = tr("Read from text in {name} (a guess: check that names look right).", name=name)
    return data.decode(name, "replace"), said


def _stray_byte(match: re.Match[str]) -> str:
    return match[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def text_grids(text: str, reading: str, separator: str | None) -> Iterator[Grid]:
    """Yield the grids for the separator given or declared, or else for each likely one."""
    text = text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    _refuse_other_files(text)
    if declared := re.match(r'"?sep=(.)"?[;,\t ]*\n', text, re.IGNORECASE):
        text, separator = text[declared.end() - 1 :], separator or declared[1]
    lines = _lines(text)
    for mark in [separator] if separator else [mark for mark in SEPARATORS if mark in text]:
        if mark != " ":
            said = SEPARATORS.get(mark, tr("Cells are separated by {mark!r}.", mark=mark))
            yield (grid := _delimited(lines, mark, joined([reading, said])))
            if max(map(len, grid.rows)) == 1 and any(mark in "".join(row) for row in grid.rows):
                unquoted = ["".join(row) for row in grid.rows]  # each whole line was in quotes
                yield _delimited(unquoted, mark, grid.reading)
    if separator in (None, " "):
        within_limit(sum(len(line.split()) for line in lines))
        for pattern in (_PHRASE, _WORD):
            yield _aligned(lines, pattern, joined([reading, tr("Cells are separated by spaces.")]))


def _lines(text: str) -> list[str]:
    """Split text, without the thousands of empty rows and columns that a spreadsheet can save."""
    end = text.find("\n", len(text.rstrip(_EMPTY + "\n")))
    text = text.replace("\0", "") if end < 0 else text[:end].replace("\0", "")
    most, advice = MOST_ROWS * SCALE.get(), SMALLER[SCALE.get()]
    if (count := text.count("\n") + 1) > most:
        raise InputError(
            tr(
                "It is too large: it has {count:,} rows, and the limit is {most:,}. {advice}",
                count=count,
                most=most,
                advice=advice,
            )
        )
    lines = [
        line if line[-200:].strip(_EMPTY) else line.rstrip(_EMPTY) for line in text.split("\n")
    ]
    within_limit(max(map("".join(lines).count, SEPARATORS)) + count)
    return lines


def _refuse_other_files(text: str) -> None:
    start = text[:2000].lstrip()
    if not start and not text.strip():
        raise InputError(tr("The file is empty. Save or export it again."))
    binary = len(re.findall("[\x01-\x08\x0e-\x19]", start)) > 3
    if binary or re.match(r"%PDF|\{\\rtf|<(\?xml|!doctype|html|table|meta)", start, re.IGNORECASE):
        raise InputError(
            tr(
                "It is not a text table or a workbook. Open the table in a spreadsheet program, "
                "and save it as .csv or .xlsx."
            )
        )


def _delimited(lines: list[str], separator: str, reading: str) -> Grid:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    swallowed = re.compile(rf"\n.*\d.*{re.escape(separator)} *\d")
    rows, starts, unclosed = [], [1], 0
    try:
        for row in reader:
            if reader.line_num > starts[-1] and any(swallowed.search(c[:2000]) for c in row):
                unclosed = unclosed or starts[-1]
            rows.append([sys.intern(tidy(cell)) for cell in row])
            starts.append(reader.line_num + 1)
    except csv.Error:
        unclosed = starts[-1]
    fault = tr(
        'A quotation mark (") in row {unclosed} is not closed, and hides the rows below. '
        "Remove it.",
        unclosed=unclosed,
    )
    return Grid(rows, reading, separator, lines=starts, fault=fault if unclosed else "")


def _aligned(lines: list[str], pattern: re.Pattern[str], reading: str) -> Grid:
    lines = [line.expandtabs() for line in lines]
    spans = [list(_spans(line, pattern)) for line in lines]
    rows = [
        [tidy(line[start:end].strip('"')) for start, end in places]
        for line, places in zip(lines, spans, strict=True)
    ]
    return Grid(rows, reading, " ", spans=spans)


def _spans(line: str, pattern: re.Pattern[str]) -> Iterator[Span]:
    for match in pattern.finditer(line):
        if _NUMBERS.fullmatch(match[0]) and not _GROUPED.fullmatch(match[0]):
            yield from (word.span() for word in _WORD.finditer(line, *match.span()))
        else:
            yield match.span()
