"""Doubts: the notes that say when not to believe a result. `docs/doubts.md` lists their codes.

A doubt is a note with a code. So whatever hands on a result's notes hands on its doubts too.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, cast

from .language import Text, joined


class Doubt(Text):
    """Sentences that say what is wrong and what to do, with a `code` that never changes."""

    code: str

    def __new__(cls, code: str, text: str) -> Doubt:
        doubt = cast(Doubt, super().__new__(cls, str, text))
        doubt.code = code
        return doubt

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return Doubt, (self.code, self._recipe[1])


class Doubting:
    """Gives `doubts` to anything that has `notes`."""

    notes: Any

    @property
    def doubts(self) -> dict[str, str]:
        """Reasons not to believe this result, by code. Each says what to do."""
        return {doubt.code: str(doubt) for doubt in split(self.notes)[0]}


def split(notes: Iterable[str]) -> tuple[tuple[Doubt, ...], tuple[str, ...]]:
    """Return the doubts, joined into one for each code, and the other notes.

    >>> split(["A note.", Doubt("scale", "One."), Doubt("scale", "Two.")])
    (('One. Two.',), ('A note.',))
    """
    by_code: dict[str, list[str]] = {}
    others: list[str] = []
    for note in notes:
        (by_code.setdefault(note.code, []) if isinstance(note, Doubt) else others).append(note)
    return tuple(Doubt(code, joined(texts)) for code, texts in by_code.items()), tuple(others)


def doubts_first(notes: Iterable[str]) -> tuple[str, ...]:
    doubts, others = split(notes)
    return (*doubts, *others)


def reworded(note: str, text: str) -> str:
    """Return `text` in place of `note`. A doubt keeps its code."""
    return Doubt(note.code, text) if isinstance(note, Doubt) else text
