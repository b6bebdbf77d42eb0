"""From series to the columns of one table: other files' indices, units, totals, effort and CVs."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from ... import language
from ...errors import InputError, pair
from ...language import tr
from .. import checks
from ..base import Columns, members
from ..checks import listed
from ..data import annual_columns
from . import vocabulary as words
from .cells import all_quoted, folded, name_of, quoted
from .headers import Label, slug, stated_unit
from .request import Request
from .roles import ROUNDING, summands
from .rows import Key
from .series import Series
from .vocabulary import AGES, ANNUAL

Labels = dict[str, Label]  # by the name of the column in the table


def _ignoring(labels: list[Label], request: Request) -> str:
    """Return advice on how to leave out some columns, if they are columns of the file."""
    if not all(one.key for one in labels):
        return ""
    headers = all_quoted(one.text for one in labels)
    fix = request.propose(columns={one.key: None for one in labels})
    return tr("To leave out {headers}, give {fix}.", headers=headers, fix=fix)


def _as_fleet(label: Label, request: Request) -> str:
    """Return advice for a column that the user called the catch, and that may be one fleet's."""
    name = slug(label.text) if label.chosen and label.key else ""
    if not name or _is_total(name):
        return ""
    header, fix = quoted(label.text), request.propose(columns={label.key: f"catch_{name}"})
    return tr("If {header} is one more fleet, give {fix}.", header=header, fix=fix)


def check_units(labels: list[Label], request: Request) -> None:
    """Refuse columns that would be added or compared, if they are in different units."""
    for roles in (["catch"], ["weight", "weight_mid"], ["ssb", "ssb_sd"]):
        units = [(x, stated_unit(x)) for x in labels if x.role in roles and stated_unit(x)]
        if others := [one for one, unit in units if unit != units[0][1]]:
            names = all_quoted(one.text for one in (units[0][0], *others))
            advice = _ignoring(others, request)
            raise InputError(
                tr(
                    "{names} are in different units. Convert them to one unit. {advice}",
                    names=names,
                    advice=advice,
                )
            )
    for one in labels:
        header, usual = quoted(one.text), {"catch": "t", "weight": "kg"}.get(one.role, one.unit)
        if one.role == "catch" and one.unit.endswith("/"):
            request.note(
                tr("{header} was read as the catch, but its unit is a rate.", header=header)
            )
        elif one.role == "cpue" and {"t", "kg", "g", "lb"} & set(one.unit.rstrip("/").split()):
            request.note(
                tr("{header} is in weight, but the models need CPUE in numbers.", header=header)
            )
        elif not (request.kind is ANNUAL or one.unit in ("", usual) or "numbers" in one.unit):
            request.note(
                tr(
                    "{header} was not converted. Numbers of fish are in thousands only if catch is "
                    "in tonnes and weight in kg.",
                    header=header,
                )
            )


def joined(series: list[Series], request: Request) -> tuple[Columns, Labels]:
    """Join the series by key. Refuse two for one column, unless they agree."""
    keys = sorted({key for one in series for key in one.values})
    names = ["age"] if request.kind is AGES else ["year", "month"]
    names = ["season", request.step] if request.step else names
    columns = dict(zip(names, np.array(keys).T, strict=False))
    checks.span(names[0], columns[names[0]])
    first: Labels = {}
    seen: dict[str, set[Key]] = defaultdict(set)
    for one in series:
        name, values = one.label.column, np.array([one.values.get(key, np.nan) for key in keys])
        header, other = quoted(one.label.text), quoted(first.setdefault(name, one.label).text)
        if name not in columns:
            columns[name] = values
        elif first[name] == one.label and not any(key in seen[name] for key in one.values):
            columns[name] = np.fmax(columns[name], values)  # a table that continues alongside
        elif first[name].longer == one.label.longer and np.array_equal(columns[name], values, True):
            request.note(
                tr("{header} repeats {other}, and was ignored.", header=header, other=other)
            )
        else:
            both, role = [first[name], one.label], one.label.role
            said = [
                tr(
                    "Two columns, {other} and {header}, both give {name}. Rename one.",
                    other=other,
                    header=header,
                    name=name,
                )
            ]
            if both[0].key != both[1].key and all(x.key for x in both):
                said += [_ignoring([x], request) for x in both]
                if role == "index":
                    fix = request.propose(columns={x.key: role for x in both})
                    said.append(tr("To keep both, give {fix}.", fix=fix))
            raise InputError(language.joined(said))
        seen[name].update(one.values)
    return columns, first


def told_apart(new: list[Series], found: list[Series], file: Any, several: bool) -> list[Series]:
    """Name an index after its file, if its header does not tell it from the others."""
    taken = {one.label.column for one in found} | ({"index"} if several else set())
    stem = slug(name_of(file).rpartition(".")[0]) or str(len(found))
    names = {
        x.label.name: f"{x.label.name}_{stem}".lstrip("_") for x in new if x.label.column in taken
    }
    return [_renamed(one, names.get(one.label.name, one.label.name)) for one in new]


def matched(cvs: list[Series], found: list[Series], notes: list[str]) -> list[Series]:
    """Give each CV to the index with its header or name. If none has, go by their order."""
    indices = [one.label for one in found if one.label.role == "index"]
    distinct = len(cvs) == len({one.label.text for one in cvs})
    names = {one.text: one.name for one in indices if one.key and distinct}
    cvs = [_renamed(one, names.get(one.label.text, one.label.name)) for one in cvs]
    if len(cvs) != len(indices) or {x.label.name for x in cvs} & {x.name for x in indices}:
        return cvs
    if len(cvs) > 1:
        notes.append(
            tr("The CVs do not have the names of the indices, so they were matched in order.")
        )
    return [_renamed(one, index.name) for one, index in zip(cvs, indices, strict=True)]


def _renamed(one: Series, name: str) -> Series:
    return replace(one, label=replace(one.label, name=name))


def annual(columns: Columns, labels: Labels, span: Any, request: Request) -> Columns:
    """Return the columns that `Annual` takes, for the years in `span`, if one is given."""
    columns = _without_blank_ends(_within(columns, span, request.notes), request.notes)
    years, index = columns["year"], members(columns, "index")
    catch = _fleets(columns, labels, request)
    for name in [name for name, values in index.items() if np.isnan(values).all()]:
        request.note(tr("The index '{name}' has no values, and was ignored.", name=name))
        del index[name]
    index |= _from_effort(columns, catch, index, labels, request)
    known = years[~np.all([np.isnan(x) for x in catch.values()], axis=0)]
    if len(known) and (outside := listed(years[(years < known[0]) | (years > known[-1])])):
        fix = request.propose(years=(int(known[0]), int(known[-1])))
        raise InputError(
            tr(
                "catch is blank in {outside}. Write the catch (0 if there was none), or leave "
                "those years out with {fix}.",
                outside=outside,
                fix=fix,
            )
        )
    return annual_columns(years, catch, index, _cvs(columns, list(index), labels, request))


def _within(columns: Columns, years: Any, notes: list[str]) -> Columns:
    if years is None:
        return columns
    found = columns["year"]
    low, high = found[[0, -1]]
    first, last = pair("years", years, f"({low}, {high})")
    keep = (found >= first) & (found <= last)
    if not (keep.any() and low <= first and last <= high):
        raise InputError(
            tr(
                "years is ({first}, {last}), but the table has {low} to {high}.",
                first=first,
                last=last,
                low=low,
                high=high,
            )
        )
    if not keep.all():
        notes.append(tr("Only the years {first} to {last} were read.", first=first, last=last))
    return {name: values[keep] for name, values in columns.items()}


def _without_blank_ends(columns: Columns, notes: list[str]) -> Columns:
    blank = np.all([np.isnan(x) for name, x in columns.items() if name != "year"], axis=0)
    ends = np.minimum.accumulate(blank) | np.minimum.accumulate(blank[::-1])[::-1]
    if ends.all() or not (when := listed(columns["year"][ends])):
        return columns
    notes.append(tr("Ignored, as they have no values: the years {when}.", when=when))
    return {name: values[~ends] for name, values in columns.items()}


def _is_total(name: str) -> bool:
    parts = set(folded(name).split("_"))
    return name == "catch" or bool(parts & words.TOTALS and not parts & words.OTHERS)


def _fleets(columns: Columns, labels: Labels, request: Request) -> Columns:
    """Return the catch by fleet, without a total that would count it twice."""
    catch, own = members(columns, "catch"), members(labels, "catch")
    totals = [name for name in catch if _is_total(name) and "catch_catch" not in columns]
    if len(catch) == 1:
        return {"catch": catch[totals[0]]} if totals and "_" not in totals[0] else catch
    if len(totals) == len(catch):  # as in "Total trawl catch" and "Total line catch"
        totals = [name for name in totals if "_" not in name]
    fleets = {name: x for name, x in catch.items() if name not in totals}
    if not fleets:
        fleets, totals = {"catch": catch[totals[0]]}, totals[1:]
    _check_subtotals(fleets, own, request)
    added = np.sum(list(fleets.values()), axis=0)
    whole = all(np.array_equal(x, np.round(x), equal_nan=True) for x in catch.values())
    for name in totals:
        total, column = catch[name], own[name].column
        off = np.abs(total - added) > ROUNDING * total + whole * len(fleets) / 2
        if off.any() and not (name != "catch" and "_" in name and summands(total, fleets)):
            year, given, summed = (x[off.argmax()] for x in (columns["year"], total, added))
            names, advice = listed(fleets), _ignoring([own[name]], request)
            others = _ignoring([own[x] for x in fleets if x in own], request)
            choices = [_as_fleet(own[name], request), advice, others]
            fault = tr(
                "{column} looks like a total, but in {year} it is {given:g}, and the fleets "
                "({names}) add up to {summed:g}. Correct the values.",
                column=column,
                year=year,
                given=given,
                names=names,
                summed=summed,
            )
            raise InputError(language.joined([fault, *choices]))
        request.note(tr("{column} is the total of the fleets, and was ignored.", column=column))
    return fleets


def _check_subtotals(fleets: Columns, labels: Labels, request: Request) -> None:
    """Name a fleet that is the sum of others. Fixed shares of one catch can be so by chance."""
    for name, total in fleets.items():
        if not (parts := summands(total, {k: x for k, x in fleets.items() if k != name})):
            continue
        one, others, caught = labels[name], listed(parts), total > 0
        shares = np.nan_to_num(fleets[parts[0]][caught]) / total[caught]
        found = tr(
            "The catch of '{name}' is the sum of {others} in every year, so it may count twice.",
            name=name,
            others=others,
        )
        advice = _ignoring([one], request)
        if one.chosen or caught.sum() < 3 or np.ptp(shares) < 2 * ROUNDING or not one.key:
            request.note(language.joined([found, advice]))
        else:
            fix = request.propose(columns={one.key: one.column})
            raise InputError(
                tr(
                    "{found} {advice} If it is a fleet of its own, give {fix}.",
                    found=found,
                    advice=advice,
                    fix=fix,
                )
            )


def _from_effort(
    columns: Columns, catch: Columns, index: Columns, labels: Labels, request: Request
) -> Columns:
    """Return catch ÷ effort, if the table has no index."""
    efforts, found, notes = members(columns, "effort"), {}, request.notes
    rows = checks.Rows(columns, columns["year"])
    for name, effort in efforts.items():
        column = name if name in columns else f"effort_{name}"
        whole = len(efforts) == 1 and (name == "effort" or len(catch) == 1 or _is_total(name))
        if index or np.isnan(effort).all():
            blank = tr("{column} was ignored, as it is blank.", column=column)
            notes.append(
                tr("{column} was ignored, as there is an index.", column=column) if index else blank
            )
            continue
        if name not in catch and len(efforts) > 1 and (name == "effort" or _is_total(name)):
            notes.append(
                tr("{column} was ignored, as the fleets have efforts of their own.", column=column)
            )
            continue
        if name not in catch and not whole:
            fleets, advice = listed(catch), _ignoring([labels[column]], request)
            raise InputError(
                tr(
                    "{column} matches no fleet's catch. The fleets are {fleets}. "
                    "Put the name of its fleet in its header. {advice}",
                    column=column,
                    fleets=fleets,
                    advice=advice,
                )
            )
        caught = catch[name] if name in catch else np.sum(list(catch.values()), axis=0)
        rows.not_negative(column, checks.LEAVE_BLANK)
        rows.refuse(column, (effort == 0) & (caught > 0), checks.NO_EFFORT)
        rate = np.divide(caught, effort, out=np.full(len(effort), np.nan), where=caught > 0)
        found[name if name in catch and len(catch) > 1 else "index"] = rate
        own = tr("The index is catch_{name} ÷ {column}.", name=name, column=column)
        notes.append(
            own if name in catch else tr("The index is the total catch ÷ {column}.", column=column)
        )
        if when := rows.where((caught == 0) & (effort > 0)):
            notes.append(tr("Nothing was caught {when}, so the index has a gap.", when=when))
    return found


def _cvs(columns: Columns, indices: list[str], labels: Labels, request: Request) -> Columns:
    notes = request.notes
    given = {name: x for name, x in members(columns, "cv").items() if not np.isnan(x).all()}
    if given and not indices:
        notes.append(tr("The CVs were ignored, as there is no index."))
        return {}
    spelled = {name.lower(): name for name in indices}
    found, plain = {}, ("cv", "index", "cpue")
    for name, values in given.items():
        if name.lower() in spelled or name in indices:
            found[name if name in indices else spelled[name.lower()]] = values
        elif name not in plain:
            names, advice = listed(indices), _ignoring([labels[f"cv_{name}"]], request)
            raise InputError(
                tr(
                    "cv_{name} matches no index. The indices are {names}. "
                    "Put the name of its index in its header. {advice}",
                    name=name,
                    names=names,
                    advice=advice,
                )
            )
    if shared := [given[x] for x in plain if x in given and x not in found]:
        lacking = [name for name in indices if name not in found]
        lacking = ["index"] if "index" in lacking else lacking
        if len(indices) > 1:
            shown = listed(lacking)
            notes.append(
                tr("cv was used for {shown}.", shown=shown)
                if shown
                else tr("cv was used for no index.")
            )
        found |= dict.fromkeys(lacking, shared[0])
    return found
