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
