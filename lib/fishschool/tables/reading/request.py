"""One call of a reader: its checked arguments, its notes, and the arguments that it proposes.

No message spells an argument by hand. `Request.propose` words it, and keeps it as data, so that
an error's or a note's `fixes` can be applied, and tested.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, TypedDict, cast

from ...errors import InputError, choice
from ...language import Text, tr
from ..checks import listed
from ..wording import about
from .vocabulary import Kind

Fix = dict[str, Any]


class Arguments(TypedDict, total=False):
    sheet: str | int | Sequence[str | int] | None
    columns: Mapping[Any, str | None] | None
    separator: str | None
    decimal: str | None
    encoding: str | None
    dayfirst: bool | None
    missing: Any
    where: Mapping[Any, Any] | None
    add_up: bool | None


class Note(Text):
    """A sentence, whose `fixes` are the arguments that it proposes."""

    fixes: Sequence[Fix] = ()

    def __new__(cls, text: str) -> Note:
        return cast(Note, super().__new__(cls, str, text))

    def __reduce__(self) -> tuple[Any, ...]:
        return Note, self._recipe[1:], {"fixes": self.fixes}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A note that an earlier release pickled is plain text, and may skip `__new__`."""
        vars(self).setdefault("_recipe", (str, self[:]))
        vars(self).update(state)


@dataclass(frozen=True)
class Request:
    kind: Kind
    sheet: Any = None
    columns: Mapping[Any, str | None] = field(default_factory=dict)
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    dayfirst: bool | None = None
    missing: Any = ()  # codes, or codes by column
    where: Mapping[Any, Any] = field(default_factory=dict)
    add_up: bool = False
    season_start: int | None = 7
    step: str | None = None  # of a table by day or by week
    absent_catch: int | None = None
    notes: list[str] = field(default_factory=list)
    proposed: dict[str, Fix] = field(default_factory=dict)  # by their wording

    def note(self, text: str) -> None:
        self.notes.append(text)

    def with_columns(self, columns: Mapping[Any, str]) -> Request:
        return replace(self, columns={**self.columns, **columns})

    def propose(self, **fix: Any) -> str:
        """Return arguments as the user must type them, with what they already hold.

        >>> from .vocabulary import ANNUAL
        >>> Request(ANNUAL, columns={"Jahr": "year"}).propose(columns={3: None})
        'columns={"Jahr": "year", 3: None}'
        """
        for name in {"columns", "where"} & fix.keys():
            fix[name] = {**getattr(self, name), **fix[name]}
        if "missing" in fix and self.missing:
            fix["missing"] = self._with_codes(fix["missing"])
        text = ", ".join(f"{name}={_typed(value)}" for name, value in fix.items())
        self.proposed[text] = fix
        return text

    def _with_codes(self, new: Any) -> Any:
        if not isinstance(new, Mapping) and not isinstance(self.missing, Mapping):
            return [*self.missing, *new]
        old, new = (
            x if isinstance(x, Mapping) else dict.fromkeys(self.kind.values, x)
            for x in (self.missing, new)
        )
        return {key: [*old.get(key, ()), *new.get(key, ())] for key in {**old, **new}}

    def fixes(self, message: str) -> list[Fix]:
        return [fix for text, fix in self.proposed.items() if text in message]

    def finished_notes(self) -> list[str]:
        notes = [Note(text) for text in self.notes]
        for note in notes:
            note.fixes = self.fixes(note)
        return list(notes)

    @contextmanager
    def refusing(self, name: str) -> Iterator[None]:
        """Start each refusal with the name of the file, and give it its `fixes`."""
        try:
            yield
        except InputError as error:
            named = InputError(about(name, error.args[0]))
            named.fixes = self.fixes(str(error))
            raise named from None


def checked(kind: Kind, arguments: Mapping[str, Any], **own: Any) -> Request:
    """Return the request for the shared `arguments`, and for those that are one reader's `own`."""
    for name in arguments.keys() - Arguments.__annotations__:
        known = listed(Arguments.__annotations__, 20)
        raise InputError(
            tr("There is no argument {name}=. The readers take {known}.", name=name, known=known)
        )
    given = {name: value for name, value in arguments.items() if value is not None}
    choice("decimal", given.get("decimal", "."), (".", ","))
    for name in ("dayfirst", "add_up"):
        choice(name, given.get(name, True), (True, False))
    separator = given.get("separator", ",")
    if not isinstance(separator, str) or len(separator) != 1 or separator in '"\r\n':
        raise InputError(
            tr(
                'separator must be one character, such as ";", but it is {separator!r}.',
                separator=separator,
            )
        )
    if not isinstance(given.get("columns", {}), Mapping):
        raise InputError(tr('columns must be a dict, such as {"Tonnage": "catch"}.'))
    if not isinstance(given.get("where", {}), Mapping):
        raise InputError(tr('where must be a dict, such as {"Stock": "cod"}.'))
    missing = given.get("missing", ())
    by_column = isinstance(missing, Mapping)
    given["missing"] = {k: _codes(x) for k, x in missing.items()} if by_column else _codes(missing)
    return Request(kind, **given, **own)


def several(value: Any) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def _codes(missing: Any) -> tuple[Any, ...]:
    if not all(isinstance(code, str | Real) for code in several(missing)):
        raise InputError(tr('missing must be a list of numbers or words, such as [-9, "none"].'))
    return several(missing)


def _typed(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_typed(k)}: {_typed(x)}" for k, x in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_typed, value)) + "]"
    if isinstance(value, float):
        return f"{value:.15g}"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else str(value)
