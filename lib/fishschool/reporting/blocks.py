"""The description of a paper: a list of blocks, which `report.html` and `word` both lay out.

A block holds plain text and never markup, so nothing that a user has named can act as any.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from string import Formatter
from typing import Any, ClassVar, Literal, NamedTuple

from ..display import legible
from ..language import current, speaking, tr, tr_as

ACROSS = 95  #: characters of a table that fit across the page
#: What is set as a subscript, as in B_MSY.
MSY, LIMIT, TARGET = tr("MSY"), tr_as("subscript", "lim"), tr_as("subscript", "target")
AND = tr_as("before the last of a list", "and")


@dataclass(frozen=True)
class Heading:
    kind: ClassVar[str] = "heading"
    text: str
    level: int = 1  #: 0 is the paper's title
    anchor: str = ""
    new_page: bool = False


@dataclass(eq=False, kw_only=True)
class Numbered:
    """A table or a figure. It gets its `number` when the paper is put together."""

    kind: ClassVar[str]
    word: ClassVar[str]
    caption: str
    number: int = 0

    @property
    def label(self) -> str:
        return f"{self.word} {self.number}"

    @property
    def anchor(self) -> str:
        return f"{self.kind}_{self.number}"


@dataclass(eq=False)
class Tabular(Numbered):
    """A table, whose first row is its header."""

    kind, word = "table", tr("Table")
    rows: Sequence[Sequence[str]]
    align: str  #: for each column: "l" for words, "r" for numbers, "c" for centred
    colours: Sequence[str] = ()  #: behind each cell of the header
    dense: bool = False  #: small type, and it may run over a page
    note: str = ""

    @property
    def shares(self) -> list[float]:
        """Each column's share of the width: what its longest word needs, and more for prose."""
        least, wanted = [], []
        for header, *cells in zip(*(map(str, row) for row in self.rows), strict=True):
            word = max(map(len, " ".join([header, *cells]).split(" ")))
            least.append(3 + min(word, 20))
            wanted.append(max(1, len(header) // 2 - word, *(len(x) - word for x in cells)))
        spare = max(ACROSS - sum(least), 0) / sum(wanted)
        widths = [x + spare * more for x, more in zip(least, wanted, strict=True)]
        if spare > 1:  # every line fits, so the columns can be more alike
            widths = [x + more + 8 for x, more in zip(least, wanted, strict=True)]
        return [width / sum(widths) for width in widths]


@dataclass(eq=False)
class Illustration(Numbered):
    kind, word = "figure", tr("Figure")
    png: bytes
    share: float  #: of the page's width


@dataclass(frozen=True)
class Paragraph:
    """A "prompt" is a place for the author's own text."""

    kind: ClassVar[str] = "paragraph"
    pieces: Sequence[str | Numbered]
    style: Literal["body", "status", "warning", "bullet", "small", "prompt", "byline"] = "body"
    lead: str = ""  #: bold words that open it


@dataclass(frozen=True)
class Listing:
    kind: ClassVar[str] = "listing"
    code: str


Piece = Heading | Paragraph | Numbered | Listing


class Paper(NamedTuple):
    title: str
    blocks: list[Piece]
    language: str

    @classmethod
    def of(cls, title: str, blocks: Iterable[Piece]) -> Paper:
        """Number the tables and the figures, each in the order in which they stand."""
        paper = cls(title, list(blocks), current())
        for kind in (Tabular, Illustration):
            for number, block in enumerate((x for x in paper.blocks if isinstance(x, kind)), 1):
                block.number = number
        return paper


def prose(*sentences: str, style: Any = "body", lead: str = "") -> Paragraph:
    """Return a paragraph of finished sentences."""
    return Paragraph([" ".join(map(str, filter(None, sentences)))], style, lead)


def citing(template: str, **values: Any) -> Paragraph:
    """Return a paragraph whose placeholders may be tables and figures, or lists of them.

    The `template` is a `marked` message, and is translated here.

    >>> table = Tabular([["Year"]], "l", caption="Catch.", number=3)
    >>> [run.text for run in runs(*citing("{table} is of {name}.", table=table, name="{x}").pieces)]
    ['Table 3', ' is of ', '{x}', '.']
    """
    pieces: list[str | Numbered] = []
    for words, name, _, _ in Formatter().parse(tr(template)):
        pieces.append(words)
        value = values[name] if name else []
        for place, item in enumerate(items := value if isinstance(value, list) else [value]):
            pieces.append("" if place == 0 else f" {AND} " if place == len(items) - 1 else ", ")
            pieces.append(item if isinstance(item, Numbered) else str(item))
    return Paragraph(pieces)


class Run(NamedTuple):
    """Text that is all set alike."""

    text: str
    subscript: bool = False
    target: str = ""  #: the anchor of the table or figure that it names


def runs(*pieces: str | Numbered) -> Iterator[Run]:
    """Cut text where its setting changes. All that either format shows passes through here.

    >>> [(run.text, run.subscript) for run in runs("B_MSY")]
    [('B', False), ('MSY', True)]
    """
    symbol = _symbol(current())
    for piece in pieces:
        if isinstance(piece, Numbered):
            yield Run(piece.label, target=piece.anchor)
            continue
        parts = symbol.split(legible(piece).replace("\n", " "))
        yield from (Run(text, bool(place % 2)) for place, text in enumerate(parts) if text)


@cache
def _symbol(language: str) -> re.Pattern[str]:
    """Return what finds a subscript. An author may write the English ones in any language."""
    with speaking(language):
        words = "|".join(re.escape(str(word)) for word in (MSY, LIMIT, TARGET))
    return re.compile(rf"(?<=\b[BFH])_(MSY|lim|target|{words})\b")
