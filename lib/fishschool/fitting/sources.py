"""The keys of the sources of data, such as "index north", as the words that a reader sees."""

from __future__ import annotations

from typing import Any

from ..language import Text, tr_as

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


def source_words(source: Any) -> str:
    """Return a source of data in words. A user's own name, after its first word, is kept.

    >>> from fishschool.language import speaking
    >>> with speaking("es"):
    ...     source_words("index north"), named_source("index north")
    ('índice north', '“índice north”')
    """
    kind, space, own = str(source).partition(" ")
    return str(SOURCES.get(source) or f"{SOURCES.get(kind, kind)}{space}{own}")


def named_source(source: Any) -> str:
    """Name a source in a sentence. Translated words are quoted, so that they need no article."""
    return Text(_quoted, source)


def _quoted(source: Any) -> str:
    return said if (said := source_words(source)) == source else f"“{said}”"
