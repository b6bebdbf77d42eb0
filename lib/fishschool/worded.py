"""A table that code reads by its English keys, and that a reader sees in their own language."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

import pandas as pd

from .display import shown
from .language import Text


class Worded(pd.DataFrame):
    """It is told the `words` for each key, whether in a heading, a row or a cell.

    So it suits a key that holds a year, and a table that has a user's own names as well.

    >>> table = Worded.of(pd.DataFrame({"status": ["kept"]}), {"kept": "conservada"})
    >>> table.at[0, "status"], table.shown().at[0, "status"]
    ('kept', 'conservada')
    """

    _metadata: ClassVar[list[str]] = ["words"]  # so pandas hands them on to a part of the table
    words: Mapping[str, str] = {}

    @classmethod
    def of(cls, table: pd.DataFrame, words: Mapping[str, str]) -> Worded:
        worded = cls(table)
        worded.words = words
        return worded

    @property
    def _constructor(self) -> type[Worded]:
        return Worded

    def shown(self) -> pd.DataFrame:
        """Return a plain table in the present language."""
        own = {key: text for key, x in self.words.items() if (text := str(x)) != key}
        table = pd.DataFrame(self)
        if not own:
            return table

        def said(item: Any) -> Any:
            return own.get(item, item) if isinstance(item, str) else item

        table = table.apply(lambda x: x.map(said) if x.dtype.kind == "O" else x)
        return table.rename(columns=said, index=said).rename_axis(index=said, columns=said)

    def __repr__(self) -> str:
        return repr(self.shown())

    def _repr_html_(self) -> str | None:
        return self.shown()._repr_html_()


def words_for(keys: Iterable[str], with_keys: bool = True) -> dict[str, str]:
    """Return the words for keys that `heading` has marked. `with_keys` is as for `shown`."""
    return {key: Text(shown, key, with_keys) for key in keys}


def with_key(key: str) -> str:
    """Return the words for a key of several words, with the key in sight: a learner may type it."""
    return Text(_with_key, key)


def _with_key(key: str) -> str:
    if (text := shown(key)) == key:
        return key
    return f"{text} [{key}]" if "(" in key else f"{text} ({key})"
