"""The role of each column. Its header must leave no doubt, and its values must fit."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from typing import TypeVar

import numpy as np

from ...errors import InputError
from ...language import joined, tr
from ..base import Array
from ..wording import role_words
from . import vocabulary as words
from .cells import all_quoted, quoted, written
from .headers import Label, exact, label, parts_of, slug, unit_of, without_units
from .layouts import TIME
from .request import Request
from .values import Column, is_key, is_number, is_recent, when
from .vocabulary import Kind

T = TypeVar("T")
DOUBTFUL = "doubtful"  # the role of a column that may or may not be a fleet or an index
UNIT = "unit"  # the role of a column that gives each row's unit
UPPER_END = "upper end"  # the role of a column that ends each class of length
NO_HEADER = tr("No header was found above the numbers.")
ROUNDING = 0.005  # between a total and its rounded parts


def settled(columns: list[Column], request: Request) -> list[Column]:
    """Return the columns with their final labels."""
    kind = request.kind
    row = _one_key(columns, kind)
    key = next((c for c, one in zip(columns, row, strict=True) if one.role in kind.keys), None)
    found = [when(cell, "year") for cell in key.cells] if key and not kind.records else []
    years = np.array([one.year if one else np.nan for one in found], float)
    row = [_by_values(c, one, row, years, kind) for c, one in zip(columns, row, strict=True)]
    if not any(one.role in kind.tags for one in row):
        row = [one.becomes(harmless=False) if one.role == "value" else one for one in row]
    if not any(one.role == "value" for one in row):
        row = [one.becomes() if one.role == "variable" else one for one in row]
    row = [_beside(c, one, row, kind) for c, one in zip(columns, row, strict=True)]
    row = _attached(_told_apart(_after_headers(row, kind), kind))
    if "catch" in kind.named:
        row = _with_sums(columns, row, request)
    if kind is words.CVS:
        row = [replace(one, role="cv") if one.role == "index" else one for one in row]
    return [replace(c, label=one) for c, one in zip(columns, row, strict=True)]


def _one_key(columns: list[Column], kind: Kind) -> list[Label]:
    """Keep the most direct of the columns that date the rows."""
    found: dict[str, Column] = {}
    for role in kind.keys:
        if rivals := [c for c in columns if c.label.role == role]:
            found[role] = max(rivals, key=lambda c: (c.label.chosen, c.label.text.lower() == role))
    if "month" in kind.keys:
        if kind is not words.STEPS and "month" in found and found.keys() & {"year", "season"}:
            found.pop("date", None)
        if "year" in found and kind is not words.STEPS:
            found.pop("season", None)
    elif kind is words.LENGTH:
        return [column.label for column in columns]
    elif found:
        rank = {r: (c.label.chosen, any(is_key(x, r) for x in c.cells)) for r, c in found.items()}
        if kind.records and "season" in found and not any(map(is_recent, found["season"].cells)):
            rank["season"] = found["season"].label.chosen, False  # it is a part of the year
        found = {role: found[role] for role in [max(rank, key=rank.__getitem__)]}
    dating, kept = (*kind.keys, TIME), [c.label.position for c in found.values()]
    row = [column.label for column in columns]
    return [x.becomes() if x.role in dating and x.position not in kept else x for x in row]


def _by_values(column: Column, one: Label, row: list[Label], years: Array, kind: Kind) -> Label:
    """Take the role from a column whose cells show it to be something else."""
    if one.chosen or not column.filled:
        return one
    wordy = all(isinstance(c, str) and c[0].isalpha() and not is_number(c) for c in column.filled)
    if one.role in ("", "variable") or (kind.default and wordy):
        names = set(map(written, column.filled)) if wordy else set()
        units = names and all((len(x) > 1 or x == "t") and unit_of(x) for x in names)
        if wordy and (one.words & words.UNIT_HEADERS or (units and "flag" not in one.words)):
            return one.becomes(UNIT)
    if one.role not in (*kind.values, "value"):
        numbered = not (one.role or one.text) and one.position == 1 and any(x.text for x in row)
        return one.becomes() if numbered and _are_row_names(column) else one
    stated = label(one.text, words.ANNUAL).role
    if wordy and kind is not words.CATCH_AT_AGE:
        long = any(x.role == "value" for x in row) or sum(x.role == "index" for x in row) > 1
        if one.column == "index" and (long or one.text.lower() == "survey"):
            return one.becomes("survey")
        if one.role == "value" or (one.name and not exact(one.text, kind)):
            return one.becomes()
    stock = one.words & words.STOCKS and not stated and one.name in ("", "id")
    if kind.default and (stated in ("catch", "effort") or stock):
        return one.becomes(harmless=False)
    first = next((x.position for x in row if x.role in kind.keys), 0)
    if one.position < first and (one.text == "index" or kind.default) and _counts_rows(column):
        return one.becomes()
    if one.role == "index" and len(years):
        ahead = (column.rough - years)[~np.isnan(column.rough - years)]
        dated = not column.numeric and all(map(is_recent, column.filled))
        if dated or (len(ahead) > 1 and years[0] > 1800 and np.all(np.abs(ahead - 0.5) <= 1.5)):
            return one.becomes()
    return one


def _are_row_names(column: Column) -> bool:
    rising = np.all(np.diff(column.rough) > 0) and not np.any(column.rough % 1)
    return bool(rising) and not any(map(is_recent, column.cells[:1]))


def _counts_rows(column: Column) -> bool:
    if len(texts := column.texts) < 3 or not all(text.isdecimal() for text in texts):
        return False
    return max(map(int, texts)) - min(map(int, texts)) + 1 == len(set(texts)) == len(texts)


def _beside(column: Column, one: Label, row: list[Label], kind: Kind) -> Label:
    """Leave out a column that only describes another, as "index_upper" does beside "index"."""
    if one.role == "index" and one.name in words.DAYS and np.isin(column.rough, range(367)).all():
        return one.becomes(DOUBTFUL)
    if one.qualifies is None or one.role == "cv":
        return one
    names = [x.name.lower() for x in row if x.role == one.role and x.qualifies is None]
    standardised = one.role == "index" and one.longer == "std"  # or is it a standard deviation?
    values = column.known
    counts = one.words & (words.COMPANIONS | words.PERHAPS) <= words.COUNTS - {"size"}
    if counts and one.role == "index" and np.any(values % 1):
        return one  # fractions are no counts: "cpue_N" is the north
    if one.words & words.SEASONS and len(values) > 1 and np.isin(values, range(1, 13)).all():
        return one.becomes()
    if not names and one.role in ("index", "cpue") and not one.words & words.PERHAPS:
        counted = one.words & (words.COUNTS - {"n", "num"}) and np.all(values % 1 == 0)
        return one.becomes(DOUBTFUL) if counted and one.role == "index" else one
    if one.role not in kind.named or (one.qualifies in names and not standardised):
        return one.becomes()
    if one.name.lower() in ("se", "n") and words.COMPASS.intersection(names):
        return one
    if one.qualifies == "survey" and one.words & (words.SEASONS | words.TIMES):
        return one.becomes(DOUBTFUL) if names and not np.any(values % 1) else one
    if kind.default and (one.qualifies or (not np.all(values < 1) and len(names) != 1)):
        return one
    if one.qualifies:
        last = one.name.lower().rpartition("_")[2]
        unsure = last in {"se", "lower", "upper", "var", "n", "time", "month"} or (
            one.words & words.COUNTS and np.all(values % 1 == 0)
        )
        return one.becomes(DOUBTFUL) if unsure and names and one.role == "index" else one
    if not names and one.role == "index" and one.longer in ("std", "value", "valor", "valeur"):
        return replace(one, name="")
    describes = len(names) == 1 and one.role != "catch" and not standardised
    return one.becomes("" if describes else DOUBTFUL)


def _after_headers(row: list[Label], kind: Kind) -> list[Label]:
    """Name by their headers the columns to which the user gave the same plain role."""
    counts, found = Counter(one.role for one in row if one.chosen), list(row)
    for place, one in enumerate(row):
        own = label(one.text, kind)
        alone = own.column == one.role and sum(x.column == one.role for x in row) == 1
        if one.chosen and one.column in kind.named and counts[one.role] > 1 and not alone:
            bare = slug(" ".join(without_units(one.text)[0]))
            name = (own.name or own.longer if own.role == one.role else "") or bare
            longer = f"{bare}_{place + 1}"
            found[place] = replace(one, name=name or str(one.position), longer=longer)
    indices = [(place, one.name) for place, one in enumerate(found) if one.role == "index"]
    several = indices and (counts["cv"] > 1 or counts["index"] > 1)
    for place, one in enumerate(row):
        if several and one.chosen and one.column == "cv":
            said = f"_{slug(' '.join(parts_of(one.text)))}_"
            same = sorted((x for _, x in indices if f"_{x.lower()}_" in said), key=len)
            left = [name for i, name in indices if i < place]
            found[place] = replace(one, name=(same or left or [indices[0][1]])[-1] or "index")
    return found


def _told_apart(row: list[Label], kind: Kind) -> list[Label]:
    """Use fuller names where short ones clash. Of two columns for one role, keep the plain one."""
    counts = Counter(one.column for one in row)
    plain = {one.role for one in row if not one.name}
    found = []
    for one in row:
        if one.role in kind.named:
            clash = counts[one.column] > 1 and one.longer
            found.append(replace(one, name=one.longer) if clash else one)
        elif one.name.isdigit():
            found.append(replace(one, name="", longer=""))
        elif one.name:
            spare = one.becomes(harmless=False)
            found.append(spare if one.role in plain else replace(one, name="", longer=one.name))
        else:
            found.append(one)
    return found


def _attached(row: list[Label]) -> list[Label]:
    """Give a bare "SD", and each of several bare "CV" columns, to the column on its left."""
    several = sum(one.column == "cv" for one in row) > 1
    found: list[Label] = []
    for one in row:
        left = found[-1] if found else Label("")
        if one.role == "sd":
            one = replace(one, role=f"{left.role}_sd" if left.role in ("ssb", "recruits") else "")
        elif one.column == "cv" and not one.chosen:
            attached = several or any(x.role == "index" for x in row[len(found) :])
            if attached and left.role == "catch":
                one = one.becomes()
            elif attached and left.role == "index":
                one = replace(one, name=left.name)
        found.append(one)
    return found


def summands(total: Array, others: Mapping[T, Array]) -> list[T]:
    """Return the names of two or more `others` that add up to `total`, if there are any."""
    known = np.isfinite(total)
    total, others = total[known], {k: np.nan_to_num(x[known]) for k, x in others.items()}
    whole = np.all(total % 1 == 0) and total.sum() > 50 * len(total)
    slack = ROUNDING * np.abs(total) + whole
    names = [k for k, x in others.items() if x.any() and np.all((x >= 0) & (x <= total + slack))]
    if len(total) < 2 or len(names) < 2:
        return []
    picks = [range(a, b + 1) for a, b in combinations(range(len(names)), 2)]  # runs of neighbours
    if len(names) <= 12:
        picks = [x for n in range(2, 13) for x in combinations(range(len(names)), n)]  # type: ignore[misc]
    sums = [float(others[name].sum()) for name in names]
    target, room, best = total.sum(), slack.sum(), (np.inf, list[T]())
    for pick in (x for x in picks[:5000] if abs(sum(sums[i] for i in x) - target) <= room):
        chosen = [others[names[i]] for i in pick]
        off = np.abs(np.sum(chosen, axis=0) - total)
        each_smaller = max(sums[i] for i in pick) < target - room
        if each_smaller and np.all(off <= slack) and off.sum() < best[0]:
            best = off.sum(), [names[i] for i in pick]
    return best[1]


def _with_sums(columns: list[Column], row: list[Label], request: Request) -> list[Label]:
    """Name each sum that involves both a catch and a column with no role."""
    unknown = (i for i, one in enumerate(row) if not (one.role or one.harmless or one.chosen))
    spare = [i for i in unknown if columns[i].numeric]
    catches, row = [i for i, one in enumerate(row) if one.role == "catch"], list(row)
    amounts = {i: columns[i].rough for i in sorted([*spare[:30], *catches])} if spare else {}
    for place, total in amounts.items():
        parts = summands(total, {i: x for i, x in amounts.items() if i != place})
        used, unused = [i for i in parts if i in catches], [i for i in parts if i in spare]
        header, others = quoted(row[place].text), all_quoted(row[i].text for i in parts)
        if place in spare and used and unused:
            mapping = {row[place].key: "catch"} | {row[i].key: None for i in parts}
            fix = request.propose(columns=mapping)
            request.note(
                tr(
                    "{header} is the sum of {others}, but was not read. If it is the whole catch, "
                    "give {fix}.",
                    header=header,
                    others=others,
                    fix=fix,
                )
            )
        elif place in spare and used:
            request.note(
                tr("{header} is the total of the catches, and was ignored.", header=header)
            )
            row[place] = row[place].becomes()
        elif place in catches and unused and not any(row[i].chosen for i in used):
            request.note(
                tr(
                    "{header} is the sum of {others}, so it alone was read as catch.",
                    header=header,
                    others=others,
                )
            )
            row = [one.becomes() if i in parts else one for i, one in enumerate(row)]
    return row


def could_be(column: Column, role: str, kind: Kind) -> bool:
    """Tell whether a column with no role could have this one, so that a message may propose it."""
    one, values = column.label, column.known
    if one.role or one.chosen or not column.filled:
        return False
    if kind.records and role not in ("year", "season", "date"):
        factor = one.words & (words.NEVER | words.SEASONS | words.STOCKS | words.PLACES)
        return column.numeric and not (one.harmless or factor) and values.min() >= 0
    if role in kind.keys:
        test = is_recent if role != "age" else lambda x: is_key(x, "age") and len(written(x)) < 4
        apart = role != "age" or set(np.abs(np.diff(values))) == {1}
        return bool(apart) and sum(map(test, column.filled)) > 0.8 * len(column.filled)
    known = (words.ANNUAL, words.AGES, words.RECRUITMENT)
    other = any(label(one.text, x).role not in ("", role, "value") for x in known)
    never = words.NEVER | words.PERHAPS | words.COMPANIONS | words.STOCKS | words.LENGTHS
    never -= {"value", "stock", "weight", "wt"}
    if one.harmless or other or one.words & never or not column.numeric:
        return False
    if role == "weight" and one.words & words.TOTALS:
        return False
    if values.min() < 0 or (len(values) < len(column.cells) and role not in kind.gaps):
        return False
    if role == "catch":  # small fractions are more like a rate, or an index scaled to its mean
        large_or_whole = values.max() > 20 or not np.any(values % 1)
        return large_or_whole and not all(map(is_recent, column.filled))
    most = {"natural_mortality": 3, "maturity": 1}.get(role, np.inf)
    return values.max() <= most and (role == "maturity" or values.min() > 0)


def lone_catch(columns: list[Column]) -> Column | None:
    """Return the only amounts in a table, whatever their header, if nothing else is its catch."""
    found = [x for x in columns if x.numeric and not (x.label.role or x.label.harmless)]
    if len(found) != 1 or any(x.label.role in ("catch", "value") for x in columns):
        return None
    return None if found[0].label.chosen or found[0].label.words & words.NEVER else found[0]


def no_column(columns: list[Column], role: str, request: Request, advice: str = "") -> InputError:
    """Return the refusal of a table that lacks a role, with the columns that could have it."""
    keys = [one.label.key for one in columns if could_be(one, role, request.kind)]
    totals = [key for key in keys if Label(str(key)).words & words.TOTALS]
    headers = all_quoted((one.label.text for one in columns if one.label.text), 20)
    seen = tr("The headers found are {headers}.", headers=headers)
    said = [
        tr("There is no column for {role}.", role=role_words(role)),
        seen if headers else NO_HEADER,
    ]
    if request.kind is words.CATCH_AT_AGE and role == "catch":
        ages = {key: re.match(r"\D*(\d+)", str(key)) for key in keys if isinstance(key, str)}
        found = {key: f"catch_{age[1]}" for key, age in ages.items() if age}
        said.append(tr("The table needs a column for each age, named like 3 or 7+."))
        if len(set(found.values())) == len(found) > 1:
            fix = request.propose(columns=found)
            said.append(tr("If each header starts with its age, give {fix}.", fix=fix))
        return InputError(joined(said))
    if not keys:
        said.append(tr('Add the column, with the header "{role}".', role=role))
    if request.kind is words.MONTHLY and role in ("weight", "year"):
        fix = request.propose(step="day")
        said.append(tr("If the rows are days or weeks, say so, as in {fix}.", fix=fix))
        if role == "weight":
            said.append(tr("If they are months, and the catch is in numbers, every weight is 1."))
    for key in totals[:1] or keys[:3]:
        fix = request.propose(columns={key: role})
        said.append(tr("If the column {key!r} holds it, give {fix}.", key=key, fix=fix))
    if len(keys) > 1 and role in request.kind.named and headers and not totals:
        fix = request.propose(columns=dict.fromkeys(keys, role))
        said.append(tr("If each of these columns holds a series of its own, give {fix}.", fix=fix))
    return InputError(joined([*said, advice]))


def refuse_doubtful(columns: list[Column], request: Request) -> None:
    for one in (column.label for column in columns if column.label.role == DOUBTFUL):
        own, header = label(one.text, request.kind), quoted(one.text)
        ignore = request.propose(columns={one.key: None})
        keep = request.propose(columns={one.key: f"{own.role}_{own.name or 'other'}"})
        raise InputError(
            tr(
                "It is not clear whether {header} is a series of its own, or describes another "
                "column. To ignore it, give {ignore}. To read it as a series, give {keep}.",
                header=header,
                ignore=ignore,
                keep=keep,
            )
        )
