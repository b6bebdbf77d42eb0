"""What a translation must leave as it is: placeholders, numbers, mathematics, code and links."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from .texts import CODE, MATHS

_WORDS_IN_MATHS = re.compile(r"(\\(?:text|mathrm|textrm))\{+[^{}]*\}+")
#: Each is looked for in what those before it have left.
KEPT = {
    "code": CODE,
    "mathematics": MATHS,
    "links": re.compile(r"(?<=\])\([^)\s]+\)|https?://[^\s)>]*[^\s)>.,]"),
    "placeholders": re.compile(r"\{[^{}]*\}|%\(\w+\)[sr]|%[sr]\b"),
    "tags": re.compile(r"</?[a-z]+(?: \w+=[^<>]*)?>"),
    "names": re.compile(r"\b[a-z][a-z0-9]+(?:[_./][a-z0-9]+)*[_.][a-z]\w*|\b[a-z_]+=|--[a-z-]+"),
    "numbers": re.compile(r"\d+(?:[.,]\d+)*"),
    "marks": re.compile(r"\A(?:#+|[-*>]) |(?<!\\)\||\*\*"),
}
#: A sentence may name these more or less often than the English does.
_REPEATABLE = ("code", "mathematics", "names")


def faults(english: str, translation: str) -> Iterator[str]:
    """Yield how a translation differs from its English, in what must not differ.

    >>> list(faults("Set `q` to 0.5 in {year}.", "Ponga `q` en 0,5 en {year}."))
    ['numbers: lacks 0.5; adds 0,5']
    """
    for (kind, wanted), found in zip(
        _kept(english).items(), _kept(translation).values(), strict=True
    ):
        differences = {"lacks": wanted - found, "adds": found - wanted}
        listed = [f"{word} {' '.join(own.elements())}" for word, own in differences.items() if own]
        if listed:
            yield f"{kind}: {'; '.join(listed)}"


def _kept(text: str) -> dict[str, Counter[str]]:
    found = {}
    for kind, pattern in KEPT.items():
        items = [_bare(item) for item in pattern.findall(text)]
        found[kind] = Counter(set(items) if kind in _REPEATABLE else items)
        text = pattern.sub("·", text)
    return found


def _bare(item: str) -> str:
    """Words inside an equation are translated, and so are the comments in a block of code."""
    if item.startswith("```"):
        return re.sub("# .*", "#", item)
    return _WORDS_IN_MATHS.sub(r"\1{}", item) if item.startswith("$") else item
