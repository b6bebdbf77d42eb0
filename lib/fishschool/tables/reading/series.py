"""From rows to series: one for each column, fleet and index. Rows are added only on request."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ...errors import InputError
from ...language import joined, tr
from ..base import Array
from ..checks import few, listed
from . import vocabulary as words
from .cells import all_quoted, folded, quoted, words_in
from .headers import Label, label, slug, unit_of
from .request import Request
from .roles import UNIT
from .rows import Key, words_for
from .values import Column
from .vocabulary import AGES, ANNUAL, Kind

ADDED = ("catch", "effort")  # the roles whose rows may be added up


@dataclass(frozen=True)
class Block:
    """Rows of data: a key for each, the columns of numbers, and any columns of names, by role."""

    keys: list[Key]
    values: list[tuple[Label, Array]]
    tags: dict[str, list[str]]
    columns: list[Column]  # all of them, as cells
    reading: str


@dataclass(frozen=True)
class Series:
    label: Label
    values: dict[Key, float]


def groups(columns: list[Column]) -> list[tuple[Label, list[str]]]:
    """Return the columns that sort the rows into several groups, with each row's group."""
    found = []
    for column in (x for x in columns if x.label.role in ("", UNIT, *words.TAGS)):
        one, names = column.label, column.texts
        coded = one.words & (words.STOCKS | words.SEASONS | words.FLEETS | {"area", "id"})
        named = one.role or not column.numeric or (coded and not np.any(column.rough % 1 > 0))
        if named and len(set(names)) > 1 and not one.words & words.NOTES:
            found.append((one, names))
    return found


def check_groups(block: Block, request: Request) -> None:
    """Refuse amounts given as names, rows for several stocks, and totals among rows to be added."""
    for column in block.columns:
        one, count = column.label, len(set(column.texts))
        varied = len(set(block.keys)) == len(column.texts) > 5 and 2 * count > len(column.texts)
        if one.chosen and one.role in ("fleet", "survey") and column.numeric and varied:
            raise InputError(
                tr(
                    "The column {header} is given as names, but it holds {count} different "
                    "numbers. If they are one fleet's catch, or an index, give it that role.",
                    header=quoted(one.text),
                    count=count,
                )
            )
    for one, names in groups(block.columns):
        header, every = quoted(one.text), list(dict.fromkeys(names))
        found = list(filter(None, every))
        values, asked = all_quoted(found), any(map(one.is_called, request.where))
        totals = [name for name in found if words.TOTALS.intersection(words_in(name)[:1])]
        if request.add_up and totals and not one.role:
            fix = request.propose(where={one.key: [x for x in every if x not in totals]})
            raise InputError(
                tr(
                    "Some rows under {header} are totals. To leave them out, give {fix}.",
                    header=header,
                    fix=fix,
                )
            )
        stocks = one.words & words.STOCKS and 1 < len(found) < len(names) and not one.role
        if stocks and request.add_up:
            request.note(
                tr(
                    "The rows for {values} under {header} were read as one stock.",
                    values=values,
                    header=header,
                )
            )
        plain = one.words <= words.STOCKS | {"name", "id"} or len(set(block.keys)) < len(names)
        if stocks and plain and not (one.chosen or asked or request.add_up):
            fix = request.propose(where={one.key: found[0]})
            raise InputError(
                tr(
                    "The column {header} names several stocks: {values}. Choose one, as in {fix}.",
                    header=header,
                    values=values,
                    fix=fix,
                )
            )


def wide(block: Block, request: Request) -> list[Series]:
    """Return one series for each column, fleet and index of a block."""
    found, notes = [], request.notes
    if not (block.tags or request.add_up):
        refuse_repeats(block, list(range(len(block.keys))), "", request)
    for one, values in block.values:
        targets: dict[Label, list[int]] = defaultdict(list)
        for row, target in enumerate(_targets(block, one, values, request)):
            targets[target].append(row)
        few(one.role, len(targets) // (3 if one.role == "value" else 1))
        for target, rows in targets.items():
            given = [row for row in rows if not np.isnan(values[row])]
            if not (target.role and (given or len(targets) == 1)):
                if target.role == "catch" and target.name:
                    name = quoted(target.name)
                    notes.append(
                        tr("{name} has no catch in any year, so it is no fleet.", name=name)
                    )
                continue
            target = with_unit(block, target, given, request)
            parts = target.role in ADDED and (len(targets) > 1 or "survey" not in block.tags)
            if parts and request.add_up:
                found.append(_added(block, target, rows, values, request))
                continue
            if parts and target.role == "catch":
                refuse_repeats(block, given, target.column, request)
            found.append(_series(block, target, rows, values, request))
    if block.tags and len(set(block.keys)) < len(block.keys):
        notes.append(tr("The table is in a long layout: its rows were sorted into columns."))
    years = sorted({key for one in found if one.label.role == "catch" for key in one.values})
    if request.kind is not ANNUAL:
        return found
    return [_completed(x, years, request) if x.label.role == "catch" else x for x in found]


def _targets(block: Block, one: Label, values: Array, request: Request) -> list[Label]:
    """Return the column to which each row's value belongs."""
    kind, notes = request.kind, request.notes
    order = ("survey", "fleet") if one.role in ("index", "cv", "value") else ("fleet",)
    tags = [block.tags[role] for role in order if role in block.tags] or [[""] * len(values)]
    names = [next(filter(None, row), "") for row in zip(*tags, strict=True)]
    if one.role == "value":
        return _from_variables(block, names, kind, notes)
    if one.name or one.role not in kind.named or len(set(names)) == 1:
        return [one] * len(values)
    if _is_shared(block, one) and not (request.add_up and one.role == "effort"):
        return [one] * len(values)
    key = one.key if one.role in kind.gaps else ""  # no one column holds a fleet's catch
    named = {name: replace(one, name=slug(name), key=key) for name in set(names)}
    return [named[name] for name in names]


def _is_shared(block: Block, one: Label) -> bool:
    """Tell whether a column is for the whole stock, though its rows name fleets."""
    if one.role in ("catch", "selectivity"):
        return len(set(block.keys)) == len(block.keys)
    role = "effort" if one.role == "effort" else "index"
    values = next((x for other, x in block.values if other.column == role), None)
    if values is None or (role == "index" and "survey" in block.tags):
        return False
    keys = list(compress(block.keys, ~np.isnan(values)))
    return len(set(keys)) < len(keys) and not _varies(block, values)


def _from_variables(block: Block, names: list[str], kind: Kind, notes: list[str]) -> list[Label]:
    """Label each row of a table whose numbers all stand in one column."""
    default = kind.required[0] if kind.default else "index" if "survey" in block.tags else ""
    pairs = list(zip(block.tags.get("variable", [default] * len(names)), names, strict=True))
    found = {}
    for variable, name in dict.fromkeys(pairs):
        one, own = label(variable, kind), label(name, kind)
        if own.role in kind.values and one.role in ("", own.role) and not (variable and own.name):
            one = own
        elif one.role in kind.named and name:
            one = replace(one, name=slug(name))
        text = f"{variable} {name}".strip()
        kept = one.name if one.role in kind.named else ""
        known = one.role in kind.values and one.qualifies is None
        found[variable, name] = Label(text, one.role, kept, unit=one.unit) if known else Label(text)
    if shown := all_quoted(one.text for one in found.values() if not one.role):
        notes.append(tr("Ignored, as not known: the rows for {shown}.", shown=shown))
    first = {one.column: one for one in reversed(found.values())}
    return [first[found[pair].column] for pair in pairs]


def with_unit(block: Block, one: Label, rows: list[int], request: Request) -> Label:
    """Give a series the unit that its rows state. All rows of catch must state the same."""
    for column in (x for x in block.columns if x.label.role == UNIT):
        texts, name = [column.texts[row] for row in rows], one.column
        if one.role != "catch":
            if len(rates := dict.fromkeys(x for x in texts if "/" in x)) > 1:
                found = all_quoted(rates)
                request.note(
                    tr(
                        "The rows of {name} state {found}. Check that it has one unit.",
                        name=name,
                        found=found,
                    )
                )
            continue
        if not any(x.role == "value" for x, _ in block.values):
            texts = column.texts
        units = {unit_of(x) or folded(x): x for x in reversed(texts) if x and "/" not in x}
        if len(units) > 1:
            header, found = quoted(column.label.text), all_quoted(units.values())
            fix = request.propose(where={column.label.key: next(x for x in texts if x)})
            raise InputError(
                tr(
                    "The column {header} gives different units for the catch: {found}. Convert the "
                    "catch to one unit. Or read only the rows in one of them, as in {fix}.",
                    header=header,
                    found=found,
                    fix=fix,
                )
            )
        one = replace(one, unit=one.unit or next(iter(units), ""))
    return one


def refuse_repeats(block: Block, rows: list[int], column: str, request: Request) -> None:
    """Refuse rows with the same key, and propose what the columns that tell them apart allow."""
    counts = Counter(block.keys[row] for row in rows)
    if not (twice := [key for key, count in counts.items() if count > 1]):
        return
    when = listed(twice, worded=lambda key: words_for(key, request.kind is AGES))
    said = [tr("There is more than one row {when}. Keep one row for each.", when=when)]
    if column:
        said = [
            tr(
                "There is more than one row for {column} {when}. Keep one row for each.",
                column=column,
                when=when,
            )
        ]
    where, left, periods = {}, rows, False
    for one, names in groups(block.columns):
        if len({(block.keys[i], names[i]) for i in left}) == len({block.keys[i] for i in left}):
            continue
        if one.words & (words.SEASONS | words.TIMES):
            periods = True
            continue
        where[one.key], left = names[left[0]], [i for i in left if names[i] == names[left[0]]]
        apart = len({(block.keys[i], names[i]) for i in rows}) == len(rows)
        if apart and one.words & words.FLEETS and "fleet" in request.kind.tags:
            header, fix = quoted(one.text), request.propose(columns={one.key: "fleet"})
            said.append(
                tr("If {header} names the fleets of one stock, give {fix}.", header=header, fix=fix)
            )
    others = [(x, values) for x, values in block.values if x.role not in (*ADDED, "value")]
    rates = [x.key for x, values in others if _varies(block, values)]
    adding = {"add_up": True, **({"columns": dict.fromkeys(rates)} if rates else {})}
    adding |= {"step": request.step} if request.step else {}
    addable = request.kind in (ANNUAL, words.CATCH_AT_AGE)
    addable = addable or ("catch" in request.kind.values and not rates)
    unique = len({block.keys[i] for i in left}) == len(left)
    if where and (unique or addable):
        fix = request.propose(where=where, **({} if unique else adding))
        said.append(tr("To read one group of rows, choose it, as in {fix}.", fix=fix))
    if addable and (periods or (not (where and rates) and 2 * len(twice) > len(counts))):
        fix = request.propose(**adding)
        said.append(tr("If the rows are parts of one stock's catch, add them with {fix}.", fix=fix))
    if request.kind is ANNUAL and (periods or len(twice) > 2) and not where:
        said.append(tr("For months, use fs.read_monthly."))
    raise InputError(joined(said))


def _varies(block: Block, values: Array) -> bool:
    """Tell whether rows with the same key have different values."""
    given = {(key, x) for key, x in zip(block.keys, values, strict=True) if not np.isnan(x)}
    return len(dict(given)) < len(given)


def _added(block: Block, one: Label, rows: list[int], values: Array, request: Request) -> Series:
    """Add the rows of each key. A part that is not known makes the sum unknown."""
    parts: dict[Key, list[float]] = defaultdict(list)
    for row in rows:
        parts[block.keys[row]].append(values[row])
    name, most = one.column, max(map(len, parts.values()))
    if when := listed(words_for(key) for key, x in parts.items() if np.any(np.less(x, 0))):
        raise InputError(
            tr(
                "A row of {name} is negative {when}, so it cannot be added. Correct it.",
                name=name,
                when=when,
            )
        )
    when = listed(words_for(key) for key, x in parts.items() if 0 < np.isnan(x).sum() < len(x))
    zero = one.role == "catch" and request.absent_catch == 0
    if when and one.role == "catch" and request.kind is ANNUAL and not zero:
        fix = request.propose(absent_catch=0)
        raise InputError(
            tr(
                "A row of {name} is blank {when}. Write the catch. Or, if a blank row caught "
                "nothing, give {fix}.",
                name=name,
                when=when,
                fix=fix,
            )
        )
    if most > 1:
        request.note(
            tr("Up to {most} rows were added for each value of {name}.", most=most, name=name)
        )
    if when and zero:
        request.note(tr("A blank row of {name} was read as 0 {when}.", name=name, when=when))
    if when := listed(words_for(key) for key, x in parts.items() if len(x) < most):
        request.note(
            tr(
                "There are fewer rows of {name} {when}. Check that none is absent.",
                name=name,
                when=when,
            )
        )
    add = np.nansum if zero else np.sum
    return Series(one, {k: np.nan if np.isnan(x).all() else add(x) for k, x in parts.items()})


def _series(block: Block, one: Label, rows: list[int], values: Array, request: Request) -> Series:
    """Return values by key. A value may be repeated, but not contradicted."""
    found: dict[Key, float] = {}
    for row, value in zip(rows, values[rows].tolist(), strict=True):
        before = found.get(key := block.keys[row], math.nan)
        if math.isnan(before):
            found[key] = value
        elif value != before and not math.isnan(value):
            name, when, advice = (
                one.column,
                words_for(key, request.kind is AGES),
                tr("Keep one value."),
            )
            if request.add_up and one.role in request.kind.gaps and one.key:
                fix = request.propose(columns={one.key: None})
                advice = tr(
                    "Only catch and effort add up, never an index. To ignore it, give {fix}.",
                    fix=fix,
                )
            raise InputError(
                tr(
                    "{name} is both {before:g} and {value:g} {when}. {advice}",
                    name=name,
                    before=before,
                    value=value,
                    when=when,
                    advice=advice,
                )
            )
    return Series(one, found)


def _completed(fleet: Series, years: list[Key], request: Request) -> Series:
    """Give a fleet no catch before its first row. A later absence may be an oversight."""
    absent, start = [year for year in years if year not in fleet.values], min(fleet.values)
    name, later = fleet.label.column, listed(year for (year,) in absent if (year,) > start)
    if later and request.absent_catch is None:
        fix = request.propose(absent_catch=0)
        raise InputError(
            tr(
                "There is no row for {name} in {later}. Add the catch. Or, if a fleet with no row "
                "caught nothing, give {fix}.",
                name=name,
                later=later,
                fix=fix,
            )
        )
    if when := listed(year for (year,) in absent):
        request.note(tr("There is no row for {name} in {when}: read as 0.", name=name, when=when))
    return Series(fleet.label, dict.fromkeys(absent, 0.0) | fleet.values)
