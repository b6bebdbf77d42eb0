"""The language in which the library speaks. `docs/translating.md` explains the catalogues.

Every message goes through `tr`. What comes back is a `str` that can say itself again in another
language, so a fit that was made in English can be reported in Spanish.
"""

from __future__ import annotations

import contextlib
import functools
import json
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from . import resources

ENGLISH = "en"
VARIABLE = "FISHSCHOOL_LANGUAGE"
RECORD = ".language.json"  #: in a working folder: {"copy": its language, "chosen": the last choice}
CATALOGUES = resources.PACKAGE / "locale"
PLACEHOLDER = re.compile(r"\{(?P<name>[A-Za-z_]\w*)(?P<quoted>!r)?(?::(?P<format>[^{}]*))?\}")
HEADING = "heading"
MOST_PARTS = 40

_asked: ContextVar[str | None] = ContextVar("language", default=None)


class LanguageError(ValueError):
    """There is no catalogue for a language. The message lists those that there are."""


class Text(str):
    """The result of `make(*arguments)`. `str(text)` makes it again, in the present language.

    So does a placeholder. `+` and `joined` keep this ability; the methods of `str` lose it.
    """

    _recipe: tuple[Any, ...]

    def __new__(cls, make: Callable[..., str], *arguments: Any) -> Text:
        text = super().__new__(cls, make(*arguments))
        text._recipe = (make, *arguments)
        return text

    def __str__(self) -> str:
        make, *arguments = self._recipe
        return str(make(*arguments))

    def __format__(self, specification: str) -> str:
        return format(str(self), specification)

    def __add__(self, other: str) -> str:
        return _added(self, other) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> str:
        return _added(other, self) if isinstance(other, str) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return Text, self._recipe


def tr(message: str, /, **values: Any) -> str:
    """Return a message in the present language, with its placeholders filled.

    Only the names in `values` are placeholders. Any other braces stay, as mathematics needs.

    >>> with speaking("es"):
    ...     print(tr("There is no lesson {lesson!r}. Choose one of {known}.", lesson="9", known=0))
    No existe la lección '9'. Elija una de estas: 0.
    """
    return tr_as("", message, **values)


def tr_as(context: str, message: str, /, **values: Any) -> str:
    """Like `tr`, for a word with two senses: `context` tells the translator which is meant."""
    fields: dict[str, str] = {}
    for found in PLACEHOLDER.finditer(message) if values else ():
        if found["name"] in values:
            value = repr(values[found["name"]]) if found["quoted"] else values[found["name"]]
            is_whole = isinstance(value, Text) and not found["format"]
            fields[found[0]] = value if is_whole else format(value, found["format"] or "")
    return Text(_filled, context, message, fields)


def marked(message: str) -> str:
    """Put a message in the catalogue, and leave it in English. `tr` translates it later."""
    return message


def heading(key: str) -> str:
    """Put a table's key in the catalogue. It stays English, and is translated where it is shown."""
    return key


def joined(parts: Iterable[str], separator: str = " ") -> str:
    """Join messages, and leave out the empty ones. The whole can still change its language."""
    return Text(_join, separator, *(part for part in parts if part))


def _added(first: str, second: str) -> str:
    """A loop of `+=` must stay quick, so a long sum becomes a plain `str`."""
    parts: list[str] = []
    for text in (first, second):
        recipe = getattr(text, "_recipe", ())
        parts += recipe[2:] if recipe[:2] == (_join, "") else [text]
    return joined(parts, "") if len(parts) <= MOST_PARTS else _join("", *parts)


def _join(separator: str, *parts: str) -> str:
    return str(separator).join(map(str, parts))


def _filled(context: str, message: str, fields: dict[str, str]) -> str:
    language = current()
    if language != ENGLISH:
        own = catalogue(CATALOGUES / language / "library.po").get((context, message), message)
        message = own if all(field in own for field in fields) else message
    return PLACEHOLDER.sub(lambda x: str(fields.get(x[0], x[0])), message) if fields else message


@functools.cache
def catalogue(path: Path) -> dict[tuple[str, str], str]:
    """Return the translations in a PO file, by context and English. Doubtful ones are left out."""
    try:
        from babel.messages.pofile import read_po

        with path.open("rb") as file:
            messages = read_po(file)
    except (FileNotFoundError, ImportError):  # `doctor` must run on a broken install
        return {}
    done = (x for x in messages if x.id and x.string and not x.fuzzy)
    return {(x.context or "", str(x.id)): str(x.string) for x in done}


def languages() -> list[str]:
    """Return the codes of the languages that the course has, such as "es"."""
    return [ENGLISH, *sorted(path.parent.name for path in CATALOGUES.glob("*/library.po"))]


@functools.cache
def checked(language: str, source: str = "language") -> str:
    """Return a language's code. `source` is where it was given.

    >>> checked("es_PE.UTF-8"), checked("EN")
    ('es', 'en')
    """
    if (code := nearest(language)) is None:
        known = ", ".join(languages())
        raise LanguageError(f"{source} must be one of {known}, but it is {language!r}.")
    return code


def nearest(name: str) -> str | None:
    """Return the course's language for a name such as "es-MX", or None if it has none."""
    known = {code.lower(): code for code in languages()}
    whole = re.split("[.@]", name.strip().lower().replace("-", "_"))[0]
    return known.get(whole) or known.get(whole.partition("_")[0])


def current() -> str:
    """Return the language: that of `speaking`, of the variable, or of the folder that we are in."""
    if asked := _asked.get():
        return asked
    return checked(name, VARIABLE) if (name := os.environ.get(VARIABLE)) else _of_folder()


@contextlib.contextmanager
def speaking(language: str | None) -> Iterator[None]:
    """Use a language for a while. None keeps the present one."""
    token = _asked.set(current() if language is None else checked(str(language)))
    try:
        yield
    finally:
        _asked.reset(token)


def record(folder: Path) -> dict[str, str]:
    """Return what a folder's `RECORD` says; nothing, if it has none that can be read."""
    try:
        return {key: str(x) for key, x in json.loads((folder / RECORD).read_bytes()).items()}
    except (OSError, ValueError, AttributeError):
        return {}


@functools.cache
def _of_folder() -> str:
    with contextlib.suppress(OSError):  # the folder that we are in may have been deleted
        for folder in (Path.cwd(), *Path.cwd().parents):
            if name := record(folder).get("copy"):
                return nearest(name) or ENGLISH
    return ENGLISH
