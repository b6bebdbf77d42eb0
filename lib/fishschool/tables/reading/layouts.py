"""Finding the table in a grid: how its text is split, which way it runs, and its header.

Another program's layout is a function in `PROGRAMS`, which turns its grid into a plain table.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise

from ...language import joined, tr
from . import vocabulary as words
from .cells import (
    MOST_COLUMNS,
    Cell,
    Grid,
    Span,
    cell_at,
    first_word,
    folded,
    quoted,
    within_limit,
    words_in,
    written,
)
from .headers import Label, is_unit, label, labelled, stacked, unit_in
from .request import Request
from .values import is_key, is_missing, is_number, is_recent, when
from .vocabulary import ANNUAL, CATCH_AT_AGE, Kind

TITLE_ROWS = 200  # the most rows with text above the header
TIME = "time"  # the role of a column that dates one other column, as SPiCT's timeI does


@dataclass(frozen=True)
class Header:
    grid: Grid
    first: int  # the rows that it takes
    last: int
    labels: list[Label]
    kind: Kind

    def places(self, roles: Iterable[str]) -> list[int]:
        return [place for place, one in enumerate(self.labels) if one.role in roles]

    @cached_property
    def keys(self) -> list[int]:
        """The places of the columns that date the rows."""
        return self.places(self.kind.keys)

    @cached_property
    def amounts(self) -> list[int]:
        return self.places(self.kind.amounts)

    @cached_property
    def first_rows(self) -> list[list[Cell]]:
        """Enough rows below the header to judge it by."""
        return [self.grid.rows[i] for i in _top(self.grid, self.last + 1)]

    @property
    def usable(self) -> bool:
        return bool(self.keys and self.amounts)

    @property
    def score(self) -> tuple[bool, int]:
        return self.usable, len({x.column or x.position for x in self.labels if x.role or x.chosen})

    @property
    def has_data(self) -> bool:
        return any(map(self.is_data, self.first_rows))

    def is_data(self, row: list[Cell]) -> bool:
        dated = any(is_key(row[i], self.labels[i].role) for i in self.keys if i < len(row))
        return dated and not (len(row) - row.count("") == 1 and is_unsplit(row))

    def cells(self, place: int) -> list[Cell]:
        return [cell_at(row, place) for row in self.grid.rows[self.last + 1 :]]


def best(grids: Iterable[Grid], request: Request) -> Header:
    """Return the most convincing header in any of the grids. It may still be of no use."""
    found: list[tuple[tuple[int, ...], Header]] = []
    for grid in grids:
        if grid.separator == " " and any(all(m[:3]) and not h.grid.spans for m, h in found):
            break
        if plain := next(filter(None, (read(grid, request.kind) for read in PROGRAMS)), None):
            return _at(plain, 0, 0, [written(cell) for cell in plain.rows[0]], request)
        header = _lined_up(_with_row_names(_search(grid, request), request))
        found.append((_merit(header), header))
    if not any(all(merit[:2]) for merit, _ in found):
        for grid in [header.grid for _, header in found if _runs_across(header.grid)]:
            header = _search(grid.transposed(), request)
            dated = "age" in request.kind.keys or any(map(is_recent, header.cells(0)))
            likely = dated and not any(h.score[1] > 1 for _, h in found)
            if header.has_data and (header.usable or likely):
                found.append((_merit(header), header))
    header = max(found, key=lambda item: item[0])[1]
    if header.usable or header.has_data:
        return header
    return max((_above_numbers(h, request) for _, h in found), key=lambda item: item[0])[1]


def _top(grid: Grid, start: int = 0) -> list[int]:
    filled = (i for i in range(start, len(grid.rows)) if any(c != "" for c in grid.rows[i]))
    return list(islice(filled, TITLE_ROWS))


def _runs_across(grid: Grid) -> bool:
    rows = [grid.rows[i] for i in _top(grid)]
    ragged = grid.spans and len({len(row) for row in rows if len(row) > 2}) > 1
    return not ragged and any(len(row) > 2 for row in rows)


def _at(grid: Grid, first: int, last: int, texts: list[str], request: Request) -> Header:
    labels = labelled(texts, request.kind, request.columns)
    return _with_years(_with_times(Header(grid, first, last, labels, request.kind)))


def _search(grid: Grid, request: Request) -> Header:
    """Return the best header above the first row of data."""
    found, rank = Header(grid, 0, 0, [], request.kind), (False, 0, 0)
    by_position = any(isinstance(key, int) for key in request.columns)
    for row in _top(grid):
        cells = grid.rows[row][:MOST_COLUMNS]
        if found.usable and found.is_data(cells):
            break
        if by_position and not found.usable and any(map(is_number, cells)):
            bare = _at(grid, row, row - 1, [""] * _width(grid, row), request)
            if any(re.search(r"\d", written(cell_at(cells, i))) for i in bare.keys):
                return bare
        for header in _candidates(grid, row, request):
            texts = sum(bool(one.text) and not is_number(one.text) for one in header.labels)
            new = (*header.score, 0 if header.usable else texts)
            later = header.usable and header.first == header.last >= found.last
            if new > rank or (new == rank and later and not header.labels[0].text.startswith("#")):
                found, rank = header, new
    return found


def _width(grid: Grid, start: int) -> int:
    return min(max(len(grid.rows[i]) for i in _top(grid, start)), MOST_COLUMNS)


def _above_numbers(header: Header, request: Request) -> tuple[tuple[int, ...], Header]:
    """Where no header is known, take the row above the numbers, if any, and count the numbers."""
    grid, top = header.grid, _top(header.grid)
    counts = {i: sum(is_number(c) or is_recent(c) for c in grid.rows[i][:50]) for i in top}
    start = next((i for i in top if counts[i] > 1), None)
    named = header.score[1] and not (header.kind.default or is_number(header.labels[0].text))
    if start is None or (named and header.last <= start):
        return (sum(counts.values()), header.score[1], 1), header
    above = next((i for i in reversed(top) if i < start), start)
    texts = [written(cell) for cell in grid.rows[above][:MOST_COLUMNS]]
    if above < start and sum(map(bool, texts)) >= max(counts[start] - 1, 2):
        found = _with_row_names(_at(grid, above, above, texts, request), request)
    else:
        found = _at(grid, start, start - 1, [""] * _width(grid, start), request)
    return (sum(counts.values()), found.score[1], found.first == found.last), found


def _candidates(grid: Grid, row: int, request: Request) -> Iterator[Header]:
    """Yield a row as a header: alone, and then joined to the row below."""
    upper = [written(cell) for cell in grid.rows[row][:MOST_COLUMNS]]
    below = grid.rows[row + 1][:MOST_COLUMNS] if row + 1 < len(grid.rows) else []
    lower = [written(cell) for cell in below]
    if grid.spans or any(map(is_number, below)) or not any(lower):
        yield _at(grid, row, row, upper, request)
        return
    width = max(len(upper), len(lower))
    lower += [""] * (width - len(lower))
    alone = _at(grid, row, row, upper, request)
    labels = [
        replace(one, unit=one.unit or unit_in(f"({text.strip('()[]')})")) if is_unit(text) else one
        for one, text in zip(alone.labels, lower, strict=False)
    ]
    yield replace(alone, labels=labels)
    if not alone.is_data(below):
        upper += [""] * (width - len(upper))
        texts = stacked(upper, lower, request.kind, spread=not grid.merged)
        yield _at(grid, row, row + 1, texts, request)


def _with_times(header: Header) -> Header:
    """Find the columns, such as "year.index1", that hold the dates of another."""
    labels = list(header.labels)
    for place, one in enumerate(labels if "index" in header.kind.values else ()):
        timed = one.words & words.TIMES or folded(one.text).startswith("time")
        if timed and one.role in (("year",) if one.chosen else ("catch", "index", "effort")):
            cells = [cell for cell in header.cells(place) if not is_missing(cell)][:50]
            owned = label(one.text, header.kind).role in header.kind.values
            if owned and sum(map(is_recent, cells)) >= 0.8 * len(cells) > 0:
                labels[place] = one.becomes(TIME)
    times = [place for place, one in enumerate(labels) if one.role == TIME]
    if times and not any(one.role in header.kind.keys for one in labels):
        first = max(times, key=lambda i: label(labels[i].text, header.kind).role == "catch")
        labels[first] = labels[first].becomes("year")
    return replace(header, labels=labels)


def _with_years(header: Header) -> Header:
    """Take a column with no header, or the top row of a turned table, as years if it holds them."""
    grid, kind = header.grid, header.kind
    values = header.places(kind.values) or ([1] if grid.turned else [])
    if "year" not in kind.keys or header.keys or not values:
        return header
    rows = header.first_rows[:3]
    for place in range(values[0]):
        one = header.labels[place]
        dated = all(is_recent(cell_at(row, place)) for row in rows)
        if rows and dated and (grid.turned or not one.text):
            role = "date" if "month" in kind.keys else "year"
            labels = [*header.labels[:place], one.becomes(role), *header.labels[place + 1 :]]
            return replace(header, labels=labels)
    return header


def _with_row_names(header: Header, request: Request) -> Header:
    """Allow for R's write.table, which numbers the rows but gives that column no header."""
    grid, rows = header.grid, header.first_rows if header.grid.separator else []
    longer = all(len(row) == len(header.labels) + 1 and row[0].isdecimal() for row in rows)
    if not (longer and any(row[-1] for row in rows)):
        return header
    numbers, texts = [int(row[0][:9]) for row in rows], ["", *(x.text for x in header.labels)]
    shifted = _at(grid, header.first, header.last, texts, request)
    dated = all(map(shifted.is_data, rows)) or all(any(map(is_recent, row)) for row in rows)
    counted = numbers == sorted(set(numbers)) and 0 < numbers[0] < 1000
    return shifted if dated and counted else header


def _lined_up(header: Header) -> Header:
    """Give each row of aligned text a cell for each header. Around blanks, columns must line up."""
    grid, width, rows = header.grid, len(header.labels), list(header.grid.rows)
    if not (grid.spans and header.usable):
        return header
    below = [i for i in range(header.last + 1, len(rows)) if rows[i]]
    full = {i for i in below if len(rows[i]) == width and header.is_data(rows[i])}
    full -= {i for i in full if _is_remark(rows[i])}
    guides = [grid.spans[i] for i in (header.last, *full) if len(grid.spans[i]) == width]
    extents = [
        (min(start for start, _ in spans), max(end for _, end in spans))
        for spans in zip(*guides, strict=True)
    ]
    for i in (i for i in below if i not in full):
        row, places = rows[i], _places(grid.spans[i], extents)
        if _is_remark(row) or (places is None and _is_prose(row) and not header.is_data(row)):
            rows[i] = [" ".join(row)]
        elif len(row) != width and places is not None:
            cells = dict(zip(places, row, strict=True))
            rows[i] = [cells.get(place, "") for place in range(width)]
        elif len(row) != width:
            place, text = grid.place(i), quoted(" ".join(row))
            fault = tr(
                "The values in {place} ({text}) do not line up with the {width} headers. Write NA "
                "for each missing value, and no spaces within a value or a header.",
                place=place,
                text=text,
                width=width,
            )
            return replace(header, grid=replace(grid, fault=fault))
    return replace(header, grid=replace(grid, rows=rows))


def _places(spans: list[Span], extents: list[Span]) -> list[int] | None:
    """Return the column under each value, if each has one of its own."""
    under = [
        [j for j, (a, b) in enumerate(extents) if start < b and end > a] for start, end in spans
    ]
    places = [found[0] for found in under if len(found) == 1]
    return places if len(set(places)) == len(spans) else None


def _is_remark(row: list[Cell]) -> bool:
    opening = first_word(row[0]) in words.REMARKS | words.SUMMARIES
    return opening or bool(re.match("#(?!N/)|//", row[0]))


def _is_prose(row: list[Cell]) -> bool:
    wordy = len(re.findall(r"[^\W\d_]{3,}", " ".join(row)))
    return not any(map(is_number, row)) or wordy > sum(map(is_number, row))


def is_unsplit(row: list[Cell]) -> bool:
    """Tell whether a row holds a year and its numbers in one cell, as its separator differs."""
    parts = re.split(r"[\s;|]+|,(?=.*,)", written(next((c for c in row if c != ""), "")))
    if len(parts) == 1 and not any(row[1:]):
        parts = parts[0].split(",")
    plain = all(is_number(part) or is_missing(part) for part in parts[:3])
    return len(parts) > 1 and plain and any(map(is_recent, parts)) and is_number(parts[0])


def _merit(header: Header) -> tuple[int, ...]:
    """Rank a header: it is usable, it has data below, and every number has a header above it."""
    data = list(filter(header.is_data, header.first_rows))
    headed = [i for i, one in enumerate(header.labels) if one.text or header.last < header.first]
    start = min(headed, default=0)
    stray = (c for row in data for i, c in enumerate(row) if i > start and i not in headed)
    short = (written(row[-1]) for row in data if len(row) < len(header.labels))
    fits = not (
        (header.grid.spans and header.grid.fault)
        or any(map(is_number, stray))
        or any(is_unsplit(row) for row in header.first_rows if not header.is_data(row))
        or any(re.fullmatch(r"[\d.]+( [\d.]+)+", x) and not is_number(x) for x in short)
    )
    return header.usable, bool(data), fits and header.usable, header.score[1], len(data)


def parts(header: Header) -> list[Header]:
    """Split off each series that has years of its own, so that none is joined by position."""
    labels, keys, values = header.labels, header.keys, header.places(header.kind.values)
    yearly, role = "month" not in header.kind.keys, labels[keys[0]].role
    again = [i for i in keys if labels[i].role == role or (yearly and _differs(header, i, keys[0]))]
    cuts = [b for a, b in pairwise(again) if any(a < i < b for i in values) and b < values[-1]]
    if cuts:
        ends = pairwise([0, *cuts, MOST_COLUMNS + 1])
        return [one for a, b in ends for one in parts(_only(header, set(range(a, b))))]
    after = [i for i in keys[1:] if labels[i].words == {"time"} and labels[i - 1].role == "index"]
    for time in (i for i in header.places([TIME]) + after if _differs(header, i, keys[0])):
        if own := _dated_by(header, time, labels[time - (time in after)].text):
            names = {i for i, one in enumerate(labels) if one.words & words.STOCKS}
            moved = [x.becomes("year") if i == time else x for i, x in enumerate(labels)]
            rest = _only(header, set(range(MOST_COLUMNS + 1)) - own)
            return [*parts(rest), _only(replace(header, labels=moved), own | names)]
    return [header]


def _dated_by(header: Header, time: int, text: str) -> set[int]:
    """Return a column of times, the series that `text` names, and its CV; or else nothing."""
    labels, dated = header.labels, label(text, header.kind)
    if not (owners := header.places({dated.role} & set(header.kind.values))):
        return set()
    name = dated.name if dated.qualifies is None else dated.qualifies
    same = [i for i in owners if label(labels[i].text, header.kind).name == name]
    owner = min(same or owners, key=lambda i: (abs(i - time), i < time))
    cvs = header.places(["cv"])
    beside = {i for i in cvs if not labels[i].name and i - 1 in (time, owner)}
    return {time, owner, *beside, *(i for i in cvs if labels[i].name == labels[owner].name)}


def _differs(header: Header, place: int, key: int) -> bool:
    """Tell whether a column holds years, and other years than the key's."""
    pairs = zip(header.cells(place), header.cells(key), strict=True)
    found = [(when(a, "year"), when(b, "year")) for a, b in pairs if is_recent(a)]
    return any(a and a.year != (b and b.year) for a, b in found)


def _only(header: Header, places: set[int]) -> Header:
    rows = [[c for i, c in enumerate(row) if i in places] for row in header.grid.rows]
    labels = [one for i, one in enumerate(header.labels) if i in places]
    return replace(header, grid=replace(header.grid, rows=rows), labels=labels)


def _plain(grid: Grid, rows: list[list[Cell]], lines: list[int], program: str) -> Grid:
    reading = joined([grid.reading, tr("It has the layout of {program}.", program=program)])
    return Grid(rows, reading, grid.separator.strip(), grid.sheet, lines)


def _lowestoft(grid: Grid, kind: Kind) -> Grid | None:
    """A title; sex and type of file; the years; the ages; a code for the shape; the numbers."""
    top = _top(grid)[1:]
    rows = [
        re.split(r"[\s,;]+", " ".join(map(written, grid.rows[i])).strip(" ,;")) for i in top[:4]
    ]
    sizes = [sum(x.isdecimal() for x in row[:3]) for row in rows]
    if sizes != [2, 2, 2, 1] or not all(x.isdecimal() for row in rows[:3] for x in row[:2]):
        return None
    (_, content), (first, last), (young, old) = ([int(x) for x in row[:2]] for row in rows[:3])
    if not (1800 < first <= last < 2200 and young <= old < 200 and content < 20):
        return None
    names = list(map(str, range(young, old + 1))) if content == 2 else ["catch"]
    text = " ".join(written(cell) for row in grid.rows[top[3] + 1 :] for cell in row)
    cells, width, years = re.findall(r"[^\s,;]+", text), len(names), range(first, last + 1)
    body = [[str(year), *cells[i * width : (i + 1) * width]] for i, year in enumerate(years)]
    lines = [top[3] + 1 + i for i in range(len(body) + 1)]
    found = _plain(grid, [["year", *names], *body], lines, "Lowestoft")
    if (kind, content, rows[3][0]) not in ((CATCH_AT_AGE, 2, "1"), (ANNUAL, 1, "5")):
        fault = tr("This Lowestoft file holds another kind of table. Give the file of catches.")
        return replace(found, fault=fault)
    given, wanted = len(cells), width * len(years)
    fault = tr(
        "Its years and ages call for {wanted} values, but it has {given}. Correct the file.",
        wanted=wanted,
        given=given,
    )
    return found if given == wanted else replace(found, fault=fault)


def _dlmtool(grid: Grid, kind: Kind) -> Grid | None:
    """A row for each item. Most are single values, and a few are series by year."""
    rows = {folded(written(row[0])): row for row in reversed(grid.rows[:500]) if row}
    items = {"duration t", "average catch over time t", "cv catch", "lhyear", "cv m", "units"}
    named = "name" in rows and rows.keys() & {*items, "m"}
    likely = {"year", "catch"} <= rows.keys() and (named or len(items & rows.keys()) > 1)
    if kind is not ANNUAL or not likely:
        return None
    used = ("year", "catch", "abundance index", "index", "effort", "cv abundance index")
    series = [list(rows[name]) for name in used if name in rows]
    if used[-1] in rows and all(map(is_missing, series[-1][2:])):
        series[-1][1:] = series[-1][1:2] * sum(not is_missing(c) for c in rows["year"][1:])
    remark = tr("Of this DLMtool sheet, only the years, catch, effort, index and its CV were read.")
    return replace(_plain(grid, series, [], "DLMtool").transposed(), remark=remark)


def _fishstat(grid: Grid, kind: Kind) -> Grid | None:
    """A row for each country, species and area; a column for each year, and one for its flag."""
    top = [i for i in _top(grid) if len(grid.rows[i]) - grid.rows[i].count("") > 2]
    head = [written(cell) for cell in grid.rows[top[0]]] if top else []
    years = [i for i, text in enumerate(head) if re.fullmatch(r"\[?(19|20)\d\d\]?", text)]
    if kind is not ANNUAL or not years or not re.search(r"\[\d{4}\]|ASFIS|FAO", " ".join(head)):
        return None
    within_limit(len(grid.rows) * len(years))
    rows, lines = [[*head[: years[0]], "year", "catch"]], [top[0] + 1]
    for line, row in enumerate(grid.rows[top[0] + 1 :], top[0] + 2):
        cells = [*map(written, row), *[""] * (len(head) + 1)]
        if any(cells[years[0] :]) and not words.TOTALS.intersection(words_in(cells[0])[:1]):
            for i in years:
                catch = _unflagged(cells[i], "" if i + 1 in years else cells[i + 1])
                rows.append([*cells[: years[0]], head[i].strip("[]"), catch])
                lines.append(line)
    remark = tr("FishStatJ's totals were not read. A value that it flags as not known is a blank.")
    return replace(_plain(grid, rows, lines, "FishStatJ"), remark=remark)


def _unflagged(value: str, flag: str) -> str:
    """Return a FishStatJ value, whose flag stands in the same cell or in the next."""
    if re.search(r" \D+$| 0$", value):
        value, _, flag = value.partition(" ")
    unknown = flag in ("...", "…", ".", "M", "O", "Q", "L") and not re.search("[1-9]", value)
    return "..." if unknown else "0" if value == "-" else value


def _frequencies(grid: Grid, kind: Kind) -> Grid | None:
    """Counts of fish, with a column for each year, or for each class of length."""
    for top, second in pairwise(_top(grid)[:20] if kind is words.LENGTH else ()):
        head = [written(cell) for cell in grid.rows[top][:MOST_COLUMNS]]
        names = [re.sub(r"(?i)^(x|y|l|n|year|len)[ _.]?(?=\d)", "", text) for text in head]
        across = [i for i, name in enumerate(names) if is_key(name, "length")]
        below = [written(cell) for cell in grid.rows[second][:MOST_COLUMNS]]
        titled = any(label(x, kind).role == "length" and not is_key(x, "length") for x in below)
        units = all(is_missing(x) or is_unit(x) or x in ("cm", "mm", "n") for x in below)
        if titled or not (units or any(is_key(text, "length") for text in below)):
            continue
        if not across:  # a plain header, or a title
            if any(label(text, kind).column == "length" for text in head):
                break
            continue
        lead = [i for i in range(len(head)) if i not in across]
        yearly = all(is_recent(names[i]) for i in across)
        down, given = ("length", "year") if yearly else ("year", "length")
        texts = [head[i] or (down if i == across[0] - 1 else "") for i in lead]
        found = [label(text, kind).role.replace("date", "year") for text in texts]
        if down not in found or given in found or not (yearly or across[2:]):
            continue
        rows: list[list[Cell]] = [[*texts, given, "count"]]
        lines, body = [top + 1], grid.rows[second:]
        used = [i for i in across if not (yearly and all(is_missing(cell_at(x, i)) for x in body))]
        for line, row in enumerate(body, second + 1):
            within_limit(len(rows) * len(rows[0]))
            if any(map(is_number, row[len(head) :])):
                fault = tr(
                    "There is a value too many in row {line}. Give each column a header.", line=line
                )
                return replace(grid, fault=fault)
            counts, start = [cell_at(row, i) for i in across], [cell_at(row, i) for i in lead]
            keyed = is_key(start[found.index(down)], down)
            summary = not keyed and words.SUMMARIES.intersection(map(first_word, start))
            if not (summary or (units and line == second + 1) or all(map(is_missing, counts))):
                rows += [
                    [*start, names[i], 0 if is_missing(x := cell_at(row, i)) else x] for i in used
                ]
                lines += [line] * len(used)
        remark = tr(
            "The counts stand in several columns. A blank is 0. Totals, and years with no counts, "
            "were not read."
        )
        return Grid(rows, grid.reading, grid.separator, grid.sheet, lines, remark=remark)
    return None


PROGRAMS: tuple[Callable[[Grid, Kind], Grid | None], ...]
PROGRAMS = (_lowestoft, _dlmtool, _fishstat, _frequencies)
