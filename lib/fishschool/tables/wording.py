"""The pieces of the tables' messages: lists, places, months, columns and units.

Each can be said again in another language. None may be compared, or used as a key.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from ..language import Text, joined, marked, tr, tr_as

_MONTHS = (
    marked("January"),
    marked("February"),
    marked("March"),
    marked("April"),
    marked("May"),
    marked("June"),
    marked("July"),
    marked("August"),
    marked("September"),
    marked("October"),
    marked("November"),
    marked("December"),
)


def listed(items: Iterable[Any], most: int = 8, worded: Callable[[Any], str] | None = None) -> str:
    """Return items as words, cut short if there are many. Only those shown are `worded`.

    >>> listed([1980, 1981, 1985]), listed(range(9), most=2)
    ('1980, 1981 and 1985', '0, 1 and 7 more')
    """
    every = list(items)
    shown = map(worded, every[:most]) if worded else every[:most]
    words = [item if isinstance(item, Text) else str(item) for item in shown]
    if len(every) > most:
        words.append(tr_as("end of a list", "{count:,} more", count=len(every) - most))
    if not (any(words[:-1]) and words[-1]):
        return joined(words) or ""
    return tr("{others} and {last}", others=joined(words[:-1], ", "), last=words[-1])


def about(name: str, message: str) -> str:
    """Start a message with the name of its file."""
    return joined([name, ": ", message], "")


def line_words(number: int, turned: bool = False) -> str:
    """Name a row of a file, for the middle of a sentence. In a turned table it is a column."""
    if turned:
        return tr_as("in a sentence", "column {number}", number=number)
    return tr_as("in a sentence", "row {number}", number=number)


def within(place: Any) -> str:
    """Return "in 1978", "in July 1978" or "in row 5"."""
    return tr_as("year, month, week or row", "in {place}", place=place)


def at_age(age: int) -> str:
    return tr("at age {age}", age=age)


def in_data_row(number: int) -> str:
    return tr("in row {number} of the data", number=number)


def month_name(month: int) -> str:
    """Return the name of a calendar month, as it is written in the middle of a sentence."""
    return tr(_MONTHS[month - 1])


def step_name(step: str) -> str:
    """Return the noun for "month", "week" or "day"."""
    if step == "month":
        return tr_as("step", "month")
    return tr_as("step", "week") if step == "week" else tr_as("step", "day")


def step_words(step: str, year: int, number: int) -> str:
    if step == "day":
        return tr("day {number} of season {year}", number=number, year=year)
    if step == "week":
        return tr("week {number} of season {year}", number=number, year=year)
    return tr("{name} {year} (month {number})", name=month_name(number), year=year, number=number)


def in_step(step: str, year: int, number: int) -> str:
    words = step_words(step, year, number)
    return tr("on {day}", day=words) if step == "day" else within(words)


def role_words(role: str) -> str:
    """Name a column that a table needs. Another language gives its meaning beside its name."""
    return {
        "year": tr_as("role of a column", "year"),
        "season": tr_as("role of a column", "season"),
        "date": tr_as("role of a column", "date"),
        "month": tr_as("role of a column", "month"),
        "week": tr_as("role of a column", "week"),
        "day": tr_as("role of a column", "day"),
        "age": tr_as("role of a column", "age"),
        "catch": tr_as("role of a column", "catch"),
        "effort": tr_as("role of a column", "effort"),
        "index": tr_as("role of a column", "index"),
        "weight": tr_as("role of a column", "weight"),
        "length": tr_as("role of a column", "length"),
        "mature": tr_as("role of a column", "mature"),
        "maturity": tr_as("role of a column", "maturity"),
        "natural_mortality": tr_as("role of a column", "natural_mortality"),
        "recruits": tr_as("role of a column", "recruits"),
        "numbers": tr_as("role of a column", "numbers"),
    }.get(role, role)


def unit_words(unit: str) -> str:
    """Return a unit for showing. The readers spell these in English, whatever the header said."""
    return {
        "thousands": tr_as("unit of catch", "thousands"),
        "numbers": tr_as("unit of catch", "numbers"),
        "1000 numbers": tr_as("unit of catch", "1000 numbers"),
        "million numbers": tr_as("unit of catch", "million numbers"),
        "million t": tr_as("unit of catch", "million t"),
        "boxes": tr_as("unit of catch", "boxes"),
        "1000 boxes": tr_as("unit of catch", "1000 boxes"),
    }.get(unit, unit)
