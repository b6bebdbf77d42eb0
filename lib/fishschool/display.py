"""Results as text and as HTML. Whatever a user has named is escaped."""

from __future__ import annotations

import codecs
import functools
import io
import re
import sys
from abc import abstractmethod
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from .doubts import Doubt, split
from .language import HEADING, tr, tr_as

Block = tuple[str, Sequence[pd.DataFrame | str], Sequence[str]]
#: Control characters, those that reverse the text after them, and those that XML cannot hold.
UNPRINTABLE = re.compile(
    "[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
#: Our symbols that a Windows file or pipe cannot hold (its code is cp1252), and their spellings.
SPELT = {"−": "-", "₀": "0", "≤": "<=", "≥": ">=", "≠": "!=", "∞": "inf", "✓": "+", "✗": "x"}
SPELT |= {"σ": "sigma", "ρ": "rho", "\ufffd": "?"}
_SYMBOL = re.compile("(?<![ά-ώΑ-Ω])[" + "".join(SPELT) + "](?![ά-ώ])")  # not in a Greek word


class Printable:
    """Shows itself, in a terminal and in a notebook, from one `_block`."""

    @abstractmethod
    def _block(self) -> Block:
        """Return a heading, a body of tables and remarks, and the notes."""

    def __repr__(self) -> str:
        return text_block(*self._block())

    def __str__(self) -> str:
        """What `print` writes, which may go to a file that cannot hold our symbols."""
        heading, body, notes = self._block()
        tables = [x if isinstance(x, str) else _spelt_table(x) for x in body]
        return spell_symbols(text_block(heading, tables, notes))

    def _repr_html_(self) -> str:
        return html_block(*self._block())


def shown(key: Any, with_key: bool = False) -> Any:
    """Return the translation of a key that `heading` has marked, and anything else as it is.

    `with_key` adds a one-word key in brackets, for a learner who will have to type it.

    >>> from fishschool.language import speaking
    >>> with speaking("es"):
    ...     shown("low"), shown("low", with_key=True), shown(1990)
    ('inferior', 'inferior (low)', 1990)
    """
    if not isinstance(key, str) or (text := str(tr_as(HEADING, key))) == key:
        return key
    return f"{text} ({key})" if with_key and key.isidentifier() else text


def headed(table: pd.DataFrame, rows: bool = False, with_keys: bool = True) -> pd.DataFrame:
    """Return a table with its headings translated. Never give it labels that a user has chosen."""
    words = functools.partial(shown, with_key=with_keys)
    return pd.DataFrame(table).rename(columns=words, index=words if rows else None)


def number_text(value: Any) -> str:
    """Return a number to about three significant figures, as a reader would write it.

    >>> [number_text(x) for x in (2224490.3, 120.49, 0.40288, 8.216e-05, float("nan"))]
    ['2,224,490', '120.5', '0.403', '8.22e-05', '–']
    """
    if not isinstance(value, float | np.floating):
        return str(value)
    if np.isnan(value):
        return "–"
    if np.isinf(value):
        return f"{'' if value > 0 else '-'}{tr('infinity')}"
    size = abs(float(value))
    if 999.95 <= size < 1e12:
        return f"{value:,.0f}"
    return f"{value:.1f}" if 99.95 <= size < 1e12 else f"{value:#.3g}" if size else "0"


def legible(text: Any) -> str:
    """Return text with a space for each tab, and a visible mark for each unprintable character.

    >>> legible("north\\tsouth\\a")
    'north south�'
    """
    return UNPRINTABLE.sub("\ufffd", re.sub(r"\r\n?", "\n", str(text)).replace("\t", " "))


def per_cent(chance: float) -> str:
    """Rounding must not turn a small risk into none.

    >>> [per_cent(x) for x in (0, 0.004, 0.5, 0.996)]
    ['0%', '<1%', '50%', '>99%']
    """
    return "<1%" if 0 < chance < 0.01 else ">99%" if 0.99 < chance < 1 else f"{chance:.0%}"


def html_table(table: pd.DataFrame) -> str:
    return table.map(number_text).to_html(border=0, index_names=False)


def html_doubts(doubts: Sequence[Doubt]) -> str:
    items = "".join(f"<li><b>{doubt.code}</b>: {escape(str(doubt))}</li>" for doubt in doubts)
    title = escape(tr("Doubts: read these before the numbers"))
    return (
        '<div style="border-left: 5px solid #D55E00; padding-left: 0.8em; max-width: 56em">'
        f"<p><b>{title}</b></p><ul>{items}</ul></div>"
    )


def html_block(heading: str, body: Sequence[pd.DataFrame | str], notes: Sequence[str]) -> str:
    """Return a heading, the doubts among the notes, tables and remarks, and the other notes."""
    doubts, notes = split(notes)
    pieces = [
        f"<p>{escape(str(item))}</p>" if isinstance(item, str) else html_table(item)
        for item in body
    ]
    if doubts:
        pieces.insert(0, html_doubts(doubts))
    if notes:
        items = "".join(f"<li>{escape(str(note))}</li>" for note in notes)
        pieces.append(f"<p><b>{escape(tr('Notes'))}</b></p><ul>{items}</ul>")
    # The classes stop Jupyter from reading dollar signs in a name as mathematics.
    opening = '<div class="tex2jax_ignore mathjax_ignore">'
    return f"{opening}<p><b>{escape(str(heading))}</b></p>{''.join(pieces)}</div>"


def text_block(heading: str, body: Sequence[pd.DataFrame | str], notes: Sequence[str]) -> str:
    """Return the same as `html_block`, for a terminal."""
    pieces = [
        item if isinstance(item, str) else item.map(number_text).to_string(index_names=False)
        for item in body
    ]
    doubts, notes = split(notes)
    first = (tr("Doubt ({code}): {doubt}", code=doubt.code, doubt=doubt) for doubt in doubts)
    last = (tr("Note: {note}", note=note) for note in notes)
    return "\n".join(map(str, [heading, *first, *pieces, *last]))


def _spelt_table(table: pd.DataFrame) -> pd.DataFrame:
    """Spell a table before its columns are lined up."""

    def spelt(cell: Any) -> Any:
        return spell_symbols(cell) if isinstance(cell, str) else cell

    return table.map(number_text).map(spelt).rename(index=spelt, columns=spelt)


def spell_symbols(text: str) -> str:
    """Return text with the library's symbols spelt out, so that any stream can take them.

    >>> spell_symbols("σ = −0.2 for B₀ ≥ 1, in Θεσσαλία")
    'sigma = -0.2 for B0 >= 1, in Θεσσαλία'
    """
    return _SYMBOL.sub(lambda found: SPELT[found[0]], text)


def _spell_for_stream(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text = spell_symbols(error.object[error.start : error.end])
    return text.encode("ascii", "backslashreplace").decode(), error.end


# A note, a table or a user's name may be printed too. Where that would raise an error, spell it.
codecs.register_error("fishschool", _spell_for_stream)
if (
    isinstance(sys.stdout, io.TextIOWrapper)
    and sys.stdout.errors in ("strict", "surrogateescape")
    and not codecs.lookup(sys.stdout.encoding).name.startswith("utf")
):
    sys.stdout.reconfigure(errors="fishschool")
