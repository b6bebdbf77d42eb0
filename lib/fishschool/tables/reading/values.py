"""What a cell means: a number, a gap, an age or a date. And from a column of cells to numbers.

Evidence settles the decimal mark, or the user is asked. A cell keeps all its readings until its
column is known, which is why no parser that settles on one reading is used.
"""

from __future__ import annotations

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...language import joined, tr
from ..base import Array
from ..checks import LEAVE_BLANK, listed
from ..wording import line_words, within
from . import vocabulary as words
from .cells import CACHED, NOT_CALCULATED, Cell, all_quoted, folded, quoted, written
from .headers import Label
from .request import Request

MARKS = {".": tr("Numbers have decimal points."), ",": tr("Numbers have decimal commas.")}
_SERIAL_ORIGIN = datetime.date(1899, 12, 30)  # of spreadsheets' day numbers
_FLAG = r"(?:[pefr]|prov|provisional|provisoire|provisorio|prel|prelim|preliminary?|est|estimated?)"
FOOTNOTE = re.compile(
    rf"(?<=\d)\s*(?:[*†‡¹²³ᵃᵇᶜ]+|\((?:{_FLAG}\.?|[a-z*])\)|\[\w\]|(?:(?<=\s){_FLAG}\.?|p))$",
    re.IGNORECASE,
)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{group} '])(?:(?:\d{{3}}\1)*|(?:\d\d\1)+)\d{{3}}"
    return re.compile(
        rf"[-+]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII
    )


_USUAL = re.compile(r"-?\d{1,20}(\.(?:\d\d?|\d{4,20}))?", re.ASCII)
_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def unmarked(text: str) -> str:
    """Return text in plain characters, and without a footnote mark such as * or (p)."""
    text = re.sub(r"(?<=\d)\s*[⁰⁴-⁹]+$", "*", text[:100])
    text = unicodedata.normalize("NFKC", FOOTNOTE.sub("", text))
    return text.replace("−", "-").replace("’", "'").lstrip("'")


@lru_cache(maxsize=CACHED)
def readings(text: str) -> dict[str, float]:
    """Return the value of some text under each decimal mark that it could have.

    >>> readings("1,234"), readings("1 234,5*"), readings("237O0")
    ({'.': 1234.0, ',': 1.234}, {',': 1234.5}, {})
    """
    if usual := _USUAL.fullmatch(text):  # for speed
        return dict.fromkeys("." if usual[1] else ".,", float(text))
    plain = unmarked(text).removesuffix("%").rstrip() if len(text) < 100 else ""
    return {
        mark: float(re.sub(rf"[^\d{mark}eE+-]", "", plain).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(plain)
    }


def is_number(cell: Cell) -> bool:
    return bool(readings(cell)) if isinstance(cell, str) else type(cell) in (int, float)


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and (
        not cell or (not cell[-1].isdigit() and folded(cell) in words.MISSING)
    )


class When(NamedTuple):
    year: int | None = None
    month: int | None = None  # if the day comes first, where that matters
    swapped: int | None = None  # the month, if it comes first
    split: bool = False  # a fishing year, such as 1967/68
    short: bool = False  # the century was not given
    decimal: bool = False  # a time within the year, such as 1967.75
    day: int = 0  # of the month, if it is given; `swapped` and this may change places


def is_key(cell: Cell, role: str) -> bool:
    if role == "length":  # whatever is meant as one: it is read later, or refused
        return bool(re.match(r"[-+<>≤≥=~(\[.,' ]*\d", written(cell)))
    if role in ("day", "week"):
        return step_number(cell) is not None or is_key(cell, "date")
    return (age(cell) if role == "age" else when(cell, role)) is not None


def is_recent(cell: Cell) -> bool:
    found = when(cell, "year")
    return found is not None and 1800 <= (found.year or 0) <= 2200


def age(cell: Cell) -> int | None:
    """Read an age.

    >>> age("Age 3"), age("10+"), age("2.5")
    (3, 10, None)
    """
    before = r"(?:age|edad|idade|a|>=|≥)?[ _]?"
    after = r" ?(?:\+|plus)? ?(?:years?|yrs?|anos?|ans?)?"
    match = re.fullmatch(rf"{before}(\d{{1,6}})(?:[.,]0+)?{after}", _plain(cell))
    return int(match[1]) if match else None


def step_number(cell: Cell) -> int | None:
    """Read the number of a day or a week.

    >>> step_number("Week 3"), step_number("W07"), step_number("2008")
    (3, 7, None)
    """
    match = re.fullmatch(r"(?:[dwsj][a-z]*[ _.]*)?(\d{1,3})(?:[.,]0+)?", _plain(cell))
    return int(match[1]) if match else None


@lru_cache(maxsize=CACHED, typed=True)
def when(cell: Cell, role: str) -> When | None:
    """Read a cell from a column of years, seasons, months or dates.

    >>> when("1967/68", "year").year, when("juil.", "month").month, when("15 ene 2008", "date")[:2]
    (1967, 7, (2008, 1))
    """
    if isinstance(cell, datetime.date):
        return When(cell.year, cell.month, cell.month, day=cell.day)
    text = _plain(cell)
    if whole := re.fullmatch(r"(?:fy ?|x)?(\d{1,8}|[12][., ']\d{3})(?:[.,]0+)?", text):
        return _from_number(int(re.sub(r"\D", "", whole[1])), role)
    if role != "month" and re.fullmatch(r"(1[89]|2[01])\d\d[.,]\d+", text):
        return When(int(text[:4]), decimal=True)
    if split := re.fullmatch(r"(?:fy ?)?(\d{4}) ?[-/_] ?(\d{4}|\d\d?)", text):
        first, second = int(split[1]), split[2]
        if role in ("year", "season") and str(first + 1).endswith(second):
            return When(first, split=True)
    if role == "date" and re.fullmatch(r"\d{4}-?w\d\d", text):
        with suppress(ValueError):  # an ISO week is dated by its Thursday, which is in its year
            return when(datetime.date.fromisocalendar(int(text[:4]), int(text[-2:]), 4), role)
    return _from_text(text, role)


def _plain(cell: Cell) -> str:
    text = re.sub("[‐-―]", "-", folded(unmarked(written(cell)))).lstrip("*†[ ").rstrip("]")
    return written(float(text)) if re.fullmatch(r"\d(\.\d*)?e[-+]?\d+", text) else text


def _from_number(number: int, role: str) -> When | None:
    if role == "month" and 1 <= number <= 12:
        return When(None, number, number)
    if number <= 9999:
        return When(number) if role != "month" else None
    if number < 80_000 and role in ("date", "month"):
        return when(_SERIAL_ORIGIN + datetime.timedelta(number), role)
    year, month = divmod(number // 100 if number > 999_999 else number, 100)
    found = When(year, month, month, day=number % 100 if number > 999_999 else 0)
    return found if 1800 <= year <= 2200 and 1 <= month <= 12 else None


def _from_text(text: str, role: str) -> When | None:
    text = re.sub(r"[t ]\d\d?:\d\d[\d:.]* ?(?:[ap]m|z|utc|[-+][\d:]+)?$", "", text)
    fillers = ("de", "del", "of", "er", "st", "nd", "rd", "th", "m")
    parts = [part for part in re.findall(r"\d+|[^\W\d_]+", text) if part not in fillers]
    numbers = [part for part in parts if part.isdecimal()]
    names = [part for part in parts if not part.isdecimal()]
    if len(names) > 1 or len(numbers) > 3 or any(len(n) not in (1, 2, 4) for n in numbers):
        return None
    if names:
        return _with_name(names[0], numbers, parts[0] == names[0], role)
    if len(numbers) == 2 and re.search(r"\d[.,]\d", text) and len(numbers[0]) == 4:
        return None  # 1967.5 is no date, and 2008.1 may be January or October
    if role in ("year", "season") and re.search(r"[\s;,|]", text):
        return None  # "2003 12 3" is a row whose cells were not split
    return _all_numbers(numbers)


@cache
def _months() -> list[tuple[str, int]]:
    from babel.dates import get_month_names  # slow to load, and seldom needed

    names = [get_month_names("wide", locale=language) for language in words.LANGUAGES]
    return [(folded(name), month) for one in names for month, name in one.items()]


def _with_name(name: str, numbers: list[str], name_first: bool, role: str) -> When | None:
    months = {x for full, x in _months() if full.startswith(name)} if len(name) > 2 else set()
    if len(months) != 1 or len(numbers) > 2:
        return None
    month = months.pop()
    day = int(min(numbers, key=lambda x: len(x) == 4)) if len(numbers) == 2 else 0
    if years := [number for number in numbers if len(number) == 4]:
        return When(int(years[0]), month, month, day=day)
    if numbers and len(numbers[-1]) == 2 and (name_first or len(numbers) == 2):
        return When(_full_year(numbers[-1]), month, month, short=True, day=day)
    return When(None, month, month) if role in ("month", "date") else None


def _all_numbers(numbers: list[str]) -> When | None:
    if len(numbers) < 2:
        return None
    if len(numbers[0]) == 4:
        year, (month, swapped) = numbers[0], [numbers[1]] * 2
    elif len(numbers[-1]) == 4 or (len(numbers) == 3 and len(numbers[-1]) == 2):
        year, month, swapped = numbers[-1], numbers[-2], numbers[0]
    else:
        return None
    months = [int(text) if 1 <= int(text) <= 12 else None for text in (month, swapped)]
    if not any(months):
        return None
    day = 0 if len(numbers) < 3 else int(numbers[2] if len(numbers[0]) == 4 else numbers[0])
    if len(numbers) == 3 and not months[0]:  # the month must come first
        day = int(month)
    return When(_full_year(year), months[0], months[1], short=len(year) == 2, day=day)


def _full_year(text: str) -> int:
    year = int(text)
    return year if len(text) == 4 else year + (2000 if year < 50 else 1900)


@dataclass(frozen=True)
class Column:
    """The cells under one header."""

    label: Label
    cells: list[Cell]
    lines: Sequence[int]  # where each stands in the file
    turned: bool = False  # those lines are columns of the file
    time: Callable[[int], str] | None = None  # words a row as "in 1970", once the rows are dated

    def place(self, row: int) -> str:
        number = self.lines[row]
        if not self.time:
            return within(line_words(number, self.turned))
        if self.turned:
            return tr("{time} (column {number})", time=self.time(row), number=number)
        return tr("{time} (row {number})", time=self.time(row), number=number)

    def listed_lines(self, rows: Iterable[int]) -> str:
        """Return the first few of the lines that hold these rows, as in "row 5 and row 9"."""
        lines = dict.fromkeys(self.lines[row] for row in rows)
        return listed(lines, 5, lambda line: line_words(line, self.turned))

    def at(self, row: int) -> str:
        """Return a sentence that says what one cell holds, and where."""
        header, role = self.label.text, self.label.column
        name = header if header == role else f"{quoted(header)} ({role})"
        value, place = quoted(self.cells[row]), self.place(row)
        return tr("{name} is {value} {place}.", name=name, value=value, place=place)

    def refusal(self, row: int, reason: str) -> InputError:
        return InputError(joined([self.at(row), reason]))

    @cached_property
    def texts(self) -> list[str]:
        return list(map(written, self.cells))

    @cached_property
    def filled(self) -> list[Cell]:
        gaps = set(filter(is_missing, set(self.cells)))
        return [cell for cell in self.cells if cell not in gaps]

    @cached_property
    def numeric(self) -> bool:
        return 2 * sum(map(is_number, self.filled)) > len(self.filled)

    @cached_property
    def rough(self) -> Array:
        """The likeliest numbers, or NaN: enough to judge what the column could be."""
        found = [readings(c if isinstance(c, str) else written(c)) for c in self.cells]
        mark = "," if any(list(one) == [","] for one in found) else "."
        return np.array([one.get(mark, np.nan) for one in found])

    @cached_property
    def known(self) -> Array:
        """The `rough` numbers, without the gaps."""
        return self.rough[~np.isnan(self.rough)]


def parse(columns: list[Column], request: Request, default: str | None) -> tuple[list[Array], str]:
    """Return each column as numbers, and the decimal marks that the text had, if any.

    `default` is the mark to assume for a value such as 1.234, when nothing else settles it.
    """
    texts = [_texts(column, request) for column in columns]
    evidence = [_evidence(c, t, request.decimal) for c, t in zip(columns, texts, strict=True)]
    seen = {mark for mark in evidence if mark}
    shared = request.decimal or (next(iter(seen)) if len(seen) == 1 else None)
    arrays = []
    for column, found, own in zip(columns, texts, evidence, strict=True):
        values = np.array([c if type(c) in (int, float) else np.nan for c in column.cells], float)
        mark = _settled(column, found, own or shared, request, None if seen else default)
        for row, reading in found.items():
            values[row] = reading[mark]
        arrays.append(_finished(column, values, request))
    return arrays, "".join(sorted(seen)) or request.decimal or ""


def codes_for(label: Label, request: Request) -> list[Cell]:
    """Return the user's codes for a missing value in one column."""
    if not isinstance(request.missing, Mapping):
        return list(request.missing)
    return [x for key, codes in request.missing.items() if label.answers_to(key) for x in codes]


def _texts(column: Column, request: Request) -> dict[int, dict[str, float]]:
    """Return the readings of each cell that is text. Refuse what is neither number nor gap."""
    codes = {folded(x.strip()) for x in codes_for(column.label, request) if isinstance(x, str)}
    header, found, gaps, marked = quoted(column.label.text), {}, [], []
    for row, cell in enumerate(column.cells):
        if type(cell) in (int, float) or cell == "":
            continue
        if is_missing(cell) or folded(written(cell)) in codes:
            gaps.append(written(cell))
        elif is_number(cell) and ("%" not in cell or column.label.role in words.SHARES):
            found[row] = readings(cell)
            marked += [row] if FOOTNOTE.search(cell) else []
        else:
            advice = _advice(cell, column.label.role, request)
            raise column.refusal(row, joined([tr("That is not a number."), advice]))
    if spelled := all_quoted(dict.fromkeys(gaps)):
        request.note(
            tr(
                "In {header}, {spelled} was read as a missing value.",
                header=header,
                spelled=spelled,
            )
        )
    if marks := listed(marked, 4, lambda i: joined([quoted(column.cells[i]), column.place(i)])):
        request.note(
            tr("A footnote mark was ignored under {header}: {marks}.", header=header, marks=marks)
        )
    return found


def _advice(cell: Cell, role: str, request: Request) -> str:
    if cell == NOT_CALCULATED:
        return tr("Open the workbook in a spreadsheet program, and save it again.")
    if not isinstance(cell, str) and hasattr(cell, "year"):
        return tr(
            "The spreadsheet has turned it into a date. Format it as a number, and retype it."
        )
    if role not in (*request.kind.gaps, "value"):
        return tr("Write the number alone.")
    if re.match(r"(?!#).*\d", written(cell)):
        return joined([tr("Write the number alone."), LEAVE_BLANK])
    fix = request.propose(missing=[written(cell)])
    return tr(
        "Correct it. If the value is not known, leave the cell blank, or give {fix}.", fix=fix
    )


def _evidence(column: Column, found: dict[int, dict[str, float]], given: str | None) -> str | None:
    """Return the decimal mark that some value in a column must have."""
    proofs = {next(iter(one)): row for row, one in reversed(found.items()) if len(one) == 1}
    if given and (wrong := proofs.keys() - {given}):
        reason = tr("That is not a number with decimal mark '{given}'. Correct it.", given=given)
        raise column.refusal(proofs[wrong.pop()], reason)
    if len(proofs) > 1:
        advice = tr("Use one decimal mark, a point or a comma, in the whole column.")
        raise InputError(joined([column.at(proofs["."]), column.at(proofs[","]), advice]))
    return next(iter(proofs), None)


def _settled(
    column: Column,
    found: dict[int, dict[str, float]],
    mark: str | None,
    request: Request,
    default: str | None,
) -> str:
    """Return the mark to use, if it leaves no doubt about values such as 1,234."""
    doubtful = [row for row, one in found.items() if len(set(one.values())) > 1]
    if not doubtful:
        return mark or "."
    if not mark and default and all(default in column.cells[row] for row in doubtful):
        return default
    grouped = [row for row in doubtful if mark and mark not in column.cells[row]]
    if mark is None or (grouped and not request.decimal and _stand_out(column, grouped, mark)):
        row = (grouped or doubtful)[0]
        fixes = [(request.propose(decimal=one), found[row][one]) for one in mark or ".,"]
        advice = joined(
            tr("To read it as {value:g}, give {fix}.", value=value, fix=fix) for fix, value in fixes
        )
        reason = tr("That is ambiguous: its mark may separate thousands or decimals.")
        raise column.refusal(row, joined([reason, advice]))
    if grouped:
        fault, value = column.at(grouped[0]), found[grouped[0]][mark]
        request.note(tr("{fault} It was read as {value:g}, and so on.", fault=fault, value=value))
    return mark


def _stand_out(column: Column, grouped: list[int], mark: str) -> bool:
    """Tell whether a few values, read as thousands, would dwarf the rest: a slip of the finger."""
    sizes = [abs(readings(text).get(mark, 0.0)) for text in column.texts]
    rest = [size for size in np.delete(sizes, grouped) if size]
    return len(rest) > len(grouped) and min(sizes[row] for row in grouped) > 30 * max(rest)


def _finished(column: Column, values: Array, request: Request) -> Array:
    """Apply the user's codes for a missing value, and turn percentages into shares."""
    header, given = quoted(column.label.text), codes_for(column.label, request)
    codes = [x for code in given if isinstance(code, str) for x in readings(code).values()]
    codes += [code for code in given if not isinstance(code, str)]
    if codes and (coded := np.isin(values, codes)).any():
        code = values[coded][0]
        request.note(
            tr("In {header}, {code:g} was read as a missing value.", header=header, code=code)
        )
        values[coded] = np.nan
    _refuse_nines(column, values, request)
    if column.label.role in words.SHARES:
        percent = np.array([isinstance(cell, str) and "%" in cell for cell in column.cells])
        if column.label.unit == "%" and (values[~percent] > 1).any():
            percent[:] = True
        if percent.any():
            request.note(tr("The percentages in {header} were divided by 100.", header=header))
            values[percent] /= 100
        elif column.label.unit == "%":
            request.note(
                tr(
                    "No value in {header} is above 1, so they were read as shares, not %.",
                    header=header,
                )
            )
    return values


def _refuse_nines(column: Column, values: Array, request: Request) -> None:
    """Refuse a value such as 9999 that dwarfs the rest: it is a code for a missing value."""
    largest = np.fmax.reduce(values)
    rest = values[values < largest]
    if largest in (999, 9999, 99_999, 999_999) and len(rest) > 4 and largest > 20 * rest.max() > 0:
        row, advice = int(np.nanargmax(values)), tr("Write the true value.")
        if column.label.role in (*request.kind.gaps, "value"):
            fix = request.propose(missing=[int(largest)])
            advice = tr("Leave the cell blank, or give {fix}.", fix=fix)
        raise column.refusal(
            row, joined([tr("That looks like a code for a missing value."), advice])
        )
