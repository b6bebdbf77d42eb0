"""What a learner chose in an upload box, and the call of a reader that it stands for."""

from __future__ import annotations

import io
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ... import tables
from ...aspm import vpa
from ...errors import InputError
from ...language import tr
from ...tables.reading.cells import name_of

YEARS, MONTHS, AGES = "Years", "Months", "Ages"
KINDS = {YEARS: "annual", MONTHS: "monthly", AGES: "ages"}
MAIN, INDEX, CV = "source", "index", "cv"  # the reader's argument that takes a file
SHARED_ROLES = ("catch", "index", "cv", "effort", "selectivity", "fleet", "survey")
SAME_FILE = ("sheet", "where", "separator", "decimal", "encoding", "dayfirst")
LINE_WIDTH = 88
AT_AGE = "catch_at_age"
VARIABLES = {"ages": "ages", "logbook": "book", "lengths": "fish", AT_AGE: "table"}  # in code
MANY_RECORDS = 24  #: in a year: more than a table by month or by port is likely to have


class File(io.BytesIO):
    """An uploaded file. `holds` is MAIN, INDEX or CV, or None until the learner says."""

    def __init__(self, name: str, content: bytes, holds: str | None = None) -> None:
        super().__init__(content)
        self.name, self.holds = name, holds


class View(NamedTuple):
    """What the reader makes of one file. `kind` is as for `tables.preview`."""

    name: str
    kind: str
    found: tables.Preview


@dataclass
class Picks:
    """The menus that were set, and the `settings` that were ticked, such as `add_up`."""

    sheet: str | None = None
    columns: dict[Any, str | None] = field(default_factory=dict)
    where: dict[Any, str] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)

    def under(self, typed: Mapping[str, Any]) -> dict[str, Any]:
        """Return these as arguments. What was `typed` in the cell comes first."""
        menus = {"sheet": self.sheet, "where": self.where, "columns": self.columns}
        how: dict[str, Any] = {name: x for name, x in menus.items() if x} | self.settings
        for name, value in typed.items():
            if name in ("columns", "where") and isinstance(value, Mapping):
                how[name] = {**how.get(name, {}), **value}
            elif value is not None:
                how[name] = value
        return how

    def give(self, view: View, key: Any, role: str | None) -> None:
        """Give a column a role. It joins the others with that role, or else takes it over."""
        for other in view.found.columns if role else ():
            # Beside fleets that have names, a plain "catch" alone would be taken for their total.
            is_fleet = role == "catch" and str(other.role).startswith("catch_")
            if (other.role == role or is_fleet) and role in SHARED_ROLES:
                self.columns[other.key] = role
            elif self.columns.get(other.key) == role and role not in SHARED_ROLES:
                del self.columns[other.key]
        self.columns[key] = role

    def prune(self, views: list[View]) -> bool:
        """Forget the choices for columns that the files do not have. Tell if there were any."""
        keys = {column.key for view in views for column in view.found.columns}
        stale = bool(views and {*self.columns, *self.where} - keys)
        if stale:
            self.columns = {key: x for key, x in self.columns.items() if key in keys}
            self.where = {key: x for key, x in self.where.items() if key in keys}
        return stale


@dataclass
class Chosen:
    """All that a box remembers. `picks` is by path, with "" for the uploaded files."""

    rows: str
    files: list[File] = field(default_factory=list)
    season_start: int = 7
    picks: dict[str, Picks] = field(default_factory=dict)

    def take(self, new: list[File], afresh: bool) -> None:
        """Put each file in the place of its namesake, or after the others.

        With `afresh`, files that have no namesake start again, with no other files or picks.
        """
        held = {file.name: file for file in self.files}
        if afresh and not any(file.name in held for file in new):
            held = {}
            self.picks.pop("", None)
        for file in new:
            file.holds = held[file.name].holds if file.name in held else None
            held[file.name] = file
        self.keep(list(held.values()))

    def keep(self, files: list[File]) -> None:
        self.files = files
        if len(files) == 1:
            files[0].holds = MAIN

    def sources(self) -> dict[str, Any]:
        """Return the uploaded files as arguments, once each has its place."""
        held = {x: [file for file in self.files if file.holds == x] for x in (MAIN, INDEX, CV)}
        for file in self.files:
            if file.holds is None:
                name = file.name
                raise InputError(
                    tr("Say what {name} holds, in the menu beside its name.", name=name)
                )
        if len(held[MAIN]) != 1:
            raise InputError(tr("One file, and only one, must hold the catch."))
        if len(held[CV]) > 1:
            raise InputError(tr("Only one file can hold the CVs."))
        if len(self.files) > 1 and self.rows != YEARS:
            raise InputError(tr("Files can be joined only when the rows are years."))
        return {x: files[0] if len(files) == 1 else files for x, files in held.items() if files}


@dataclass(frozen=True)
class Call:
    """One call of a reader. The box's table, its menus and its line of code all come from it."""

    kind: str
    source: Any
    how: Mapping[str, Any]

    def read(self) -> Any:
        home = vpa if self.kind == AT_AGE else tables
        return getattr(home, f"read_{self.kind}")(self.source, **self.how)

    def for_records(self) -> Call | None:
        """Return the call that suits the file, if it is a logbook, lengths or catch at age."""
        how = {name: x for name, x in self.how.items() if name in SAME_FILE}
        book, fish, aged = (Call(kind, self.source, how) for kind in ("logbook", "lengths", AT_AGE))
        own = self._roles()
        with suppress(InputError):
            if own and self.kind != "ages" and aged.read():
                return aged
        if any(role.startswith(("catch", "index", "natural_mortality")) for role in own):
            with suppress(InputError):
                if len((table := book.read()).to_frame()) > MANY_RECORDS * len(table.years):
                    return book
            return None
        if not own and book._roles() >= {"catch", "effort"}:  # it is too large for other readers
            return book
        return fish if "length" in fish._roles() else None

    def _roles(self) -> set[str]:
        return {str(x.role) for x in view.found.columns} if (view := self._view()) else set()

    def views(self) -> list[View]:
        """Return a view of each file that can be opened, with the main one first."""
        beside = {name: x for name, x in self.how.items() if name not in ("sheet", INDEX, CV)}
        calls = [self]
        for kind in (INDEX, CV):
            given = self.how.get(kind)
            files = given if isinstance(given, list | tuple) else [given]
            calls += [Call(kind, file, beside) for file in files if file is not None]
        return [view for call in calls if (view := call._view())]

    def _view(self) -> View | None:
        for how in (self.how, {**self.how, "sheet": None}):  # a sheet may have been renamed
            with suppress(InputError):
                return View(name_of(self.source), self.kind, self._preview(how))
        return None

    def _preview(self, how: Mapping[str, Any]) -> tables.Preview:
        """Keep each given role in sight, so that it can be undone, even if it is of no use."""
        found, given = tables.preview(self.source, self.kind, **how), how.get("columns") or {}
        if self.kind == "monthly" and not any(x.role == "month" for x in found.columns):
            finer = tables.preview(self.source, "steps", **how)
            found = finer if any(x.role in ("day", "week") for x in finer.columns) else found
        if lost := given.keys() - {column.key for column in found.columns}:
            # With no column of years, the reader may split the lines in another way.
            plain = tables.preview(self.source, self.kind, **{**how, "columns": None})
            if lost & {column.key for column in plain.columns}:
                shown = [
                    replace(x, role=given[x.key], explained=True) if x.key in given else x
                    for x in plain.columns
                ]
                return replace(plain, columns=tuple(shown))
        shown = [
            replace(x, role=given[x.key], explained=not x.numeric)
            if given.get(x.key) and not x.role and self.kind not in (INDEX, CV)
            else x
            for x in found.columns
        ]
        return replace(found, columns=tuple(shown))

    def without(self, key: Any) -> Call:
        """Return the call with no role given for one column."""
        columns = {k: role for k, role in self.how.get("columns", {}).items() if k != key}
        return replace(self, how={**self.how, "columns": columns})

    def code(self) -> str:
        """Return the Python that makes this call.

        >>> Call("annual", "hake.csv", {"columns": {"Tonnage": "catch", 4: None}}).code()
        'stock = fs.read_annual("hake.csv", columns={"Tonnage": "catch", 4: None})'
        """
        home = "fs.aspm.vpa" if self.kind == AT_AGE else "fs"
        start = f"{VARIABLES.get(self.kind, 'stock')} = {home}.read_{self.kind}("
        parts = [literal(self.source), *(f"{k}={literal(v)}" for k, v in self.how.items())]
        line = f"{start}{', '.join(parts)})"
        if len(line) <= LINE_WIDTH:
            return line
        return "\n".join([start, *(f"    {part}," for part in parts), ")"])


def literal(value: Any) -> str:
    """Write a value as Python. A file is its name; a DataFrame, which has none, is `...`."""
    if hasattr(value, "read"):
        value = getattr(value, "name", ...)
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False) if value.isprintable() else repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{literal(k)}: {literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | set):
        return "[" + ", ".join(map(literal, value)) + "]"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(literal, value)) + "," * (len(value) == 1) + ")"
    return repr(value) if isinstance(value, int | float | range | None) else "..."
