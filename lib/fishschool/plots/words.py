"""Names from the code, as the words in which a figure or a paper shows them."""

from __future__ import annotations

import calendar
import contextlib
from typing import Any

from ..language import ENGLISH, current, tr_as

#: What the rows of a series or of a table may count.
TIMES = {
    "year": tr_as("rows", "year"),
    "season": tr_as("rows", "season"),
    "month": tr_as("rows", "month"),
    "week": tr_as("rows", "week"),
    "day": tr_as("rows", "day"),
    "period": tr_as("rows", "period"),
    "time": tr_as("rows", "time"),
    "age": tr_as("rows", "age"),
    "length": tr_as("rows", "length"),
    "sample": tr_as("rows", "sample"),
}
#: The sources of data, and the other parts of an objective.
SOURCES = {
    "index": tr_as("source", "index"),
    "cpue": tr_as("source", "cpue"),
    "catch": tr_as("source", "catch"),
    "catch or none": tr_as("source", "catch or none"),
    "ages": tr_as("source", "ages"),
    "age": tr_as("source", "age"),
    "fish": tr_as("source", "fish"),
    "length": tr_as("source", "length"),
    "lengths": tr_as("source", "lengths"),
    "weight": tr_as("source", "weight"),
    "mature": tr_as("source", "mature"),
    "recruits": tr_as("source", "recruits"),
    "recruitment": tr_as("source", "recruitment"),
    "initial state": tr_as("source", "initial state"),
    "f deviates": tr_as("source", "f deviates"),
    "no pulse": tr_as("source", "no pulse"),
    "catch limit": tr_as("source", "catch limit"),
}


def capitalised(text: Any) -> str:
    words = str(text)
    return words[:1].upper() + words[1:]


def time_word(name: Any) -> str:
    """Return what an index of this name counts, such as "year"."""
    return str(TIMES.get(name or "time", name))


def short_month(month: int) -> str:
    """Return the short name of a month, from 1 to 12."""
    if current() != ENGLISH:
        from babel import UnknownLocaleError, dates

        with contextlib.suppress(UnknownLocaleError):
            return str(dates.get_month_names("abbreviated", "stand-alone", current())[month])
    return calendar.month_abbr[month]


def source_words(source: Any) -> str:
    """Return a source of data in words. A user's own name, after its first word, is kept.

    >>> from fishschool.language import speaking
    >>> with speaking("es"):
    ...     source_words("index north")
    'índice north'
    """
    kind, space, own = str(source).partition(" ")
    return str(SOURCES.get(source) or f"{SOURCES.get(kind, kind)}{space}{own}")
