"""What a header says: its role, the name of its fleet or index, and its unit."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from itertools import dropwhile, takewhile
from typing import Any

from ...errors import InputError
from ...language import tr
from ..checks import listed
from . import vocabulary as words
from .cells import folded, written
from .vocabulary import AGES, RECRUITMENT, Kind

BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
PER = {"per", "por", "par", "/"}

_OWN = re.compile(r"(catch|index|cpue|cv|effort|selectivity)_(?!per_|rate)(.+?)( \(.*\))?")
_SCALE = re.compile(r"x?10*(e?\d)?|\d|mil[lh]\w+|short")
_LEVELS = {"95", "90", "80", "025", "975"}  # of an interval
_UNIT_OF = {word: unit for unit, spellings in words.UNITS.items() for word in spellings}
_TRAILING_UNITS = set(_UNIT_OF) - {"n", "no", "g", "gr", "fish"}  # these are also names
_TIMES = {"h", "hr", "hour", "day", "d", "dia", "jour", "trip", "tow", "haul"}


@dataclass(frozen=True)
class Label:
    text: str
    role: str = ""  # none: the column is not read
    name: str = ""
    longer: str = ""  # a fuller name, for when `name` does not tell two columns apart
    unit: str = ""
    qualifies: str | None = None  # the name of the column that this may only describe
    chosen: bool = False  # by the user
    harmless: bool = False  # it has no role, and is known for what it is
    position: int = field(default=0, compare=False)  # from 1
    key: str | int = field(default="", compare=False)  # its text if unique, or else its position

    @property
    def column(self) -> str:
        return f"{self.role}_{self.name}" if self.name else self.role

    @property
    def words(self) -> set[str]:
        return {folded(part) for part in parts_of(self.text)}

    def becomes(self, role: str = "", harmless: bool = True) -> Label:
        """Return the label with another role, or with none."""
        return replace(self, role=role, name="", qualifies=None, harmless=harmless)

    def is_called(self, key: Any) -> bool:
        return folded(written(key)) == folded(self.text) or (type(key), key) == (int, self.position)

    def answers_to(self, key: Any) -> bool:
        role = "index" if key == "cpue" and self.role == "index" else key
        return role in (self.role, self.column) or self.is_called(key)


@lru_cache(maxsize=4096)
def label(text: str, kind: Kind) -> Label:
    """Interpret a header.

    >>> [label(x, words.ANNUAL).column for x in ("AÑO", "Captura (t)", "Japan CPUE", "obsI")]
    ['year', 'catch', 'index_japan', 'index']
    """
    if not 0 < len(text) <= 200:
        return Label(text)
    meant = text
    for pattern, meaning in kind.aliases:
        meant = re.sub(pattern, meaning, meant, flags=re.IGNORECASE).strip()
    if kind is words.CATCH_AT_AGE:
        aged = re.sub(*kind.aliases[0], folded(text))
        if aged != folded(text):
            return Label(text, "catch", aged.removeprefix("catch_"))
    found = _label(meant, kind)
    if kind.default and not found.role:
        found = _label(f"{kind.default} {meant}", kind)
    if "f" in kind.named and text[:2] in ("f_", "F_"):
        found = Label(text, "f", text[2:])
    return replace(found, text=text)


def _label(text: str, kind: Kind) -> Label:
    halves = [_label(half, kind) for half in text.split("/")] if text.count("/") == 1 else []
    if halves and halves[0].role == halves[1].role != "":  # two languages: "Captura / Catch"
        return replace(halves[0], text=text, unit=halves[0].unit or halves[1].unit)
    plain = unicodedata.normalize("NFKC", re.sub("[¹²³*†]", "", _mended(text)))
    inside, unit = " ".join(BRACKETS.findall(plain)), unit_in(text)
    parts, _ = without_units(plain)
    whole = " ".join(token for token in map(folded, parts) if token not in words.LINKS)
    for role in kind.roles:
        if re.sub(r" \d$", "", whole) in words.WHOLE.get(role, ()):
            return Label(text, role, unit=unit)
    role, rest = _role([part for part in parts if part != "/" or not _OWN.fullmatch(text)], kind)
    others = {*map(folded, rest), *(set(map(folded, other_words(inside))) - words.ASIDES)}
    role = _refined(Label(text, role, unit=unit), others, kind)
    if role not in (*kind.values, "sd"):
        return Label(text)
    return _named(Label(text, role, unit=unit), rest, other_words(inside))


def exact(text: str, kind: Kind) -> Label | None:
    """Return the label for one of the library's own column names, such as "catch_longline"."""
    text = "index" + text[4:] if "index" in kind.values and re.match("cpue(_|$)", text) else text
    role, _, name = text.partition("_")
    if text in kind.roles:
        return Label(text, text, chosen=True)
    return Label(text, role, name, chosen=True) if name and role in kind.named else None


def slug(text: str) -> str:
    """Return the name of a fleet or an index: "Purse seine" gives "purse_seine"."""
    return "_".join(unicodedata.normalize("NFKC", text).lower().rstrip(".").split())


@cache
def _phrases(kind: Kind) -> dict[tuple[str, ...], str]:
    roles = (*kind.values, "sd") if kind is RECRUITMENT else kind.values
    return {tuple(p.split()): role for role in roles for p in words.WITHIN.get(role, ())}


def _role(parts: list[str], kind: Kind) -> tuple[str, list[str]]:
    """Return the role of the first phrase that has one, and the words in no phrase of a role."""
    tokens, phrases = [folded(part) for part in parts], _phrases(kind)
    roles: list[str] = []
    rest, start = [], 0
    while start < len(tokens):
        ends = range(min(start + 6, len(tokens)), start, -1)
        end = next((end for end in ends if tuple(tokens[start:end]) in phrases), None)
        if end is None or (roles and tokens[start] == "survey"):
            rest.append(parts[start])
        else:
            roles.append(phrases[tuple(tokens[start:end])])
        start = end or start + 1
    if tokens[:1] == ["survey"] and len(tokens) > 1:
        rest.insert(0, parts[0])
    return _combined(list(dict.fromkeys(roles)), tokens, kind), rest


def _combined(roles: list[str], tokens: list[str], kind: Kind) -> str:
    if "cv" in roles:
        return "cv" if set(roles) <= {"cv", "index"} else ""
    if "sd" in roles and len(roles) == 2:
        return "_".join(sorted(roles, key="sd".__eq__))
    if {"recruits", "ssb"} <= set(roles):
        return ""
    per = next((tokens[i + 1] for i, token in enumerate(tokens[:-1]) if token in PER), "year")
    rate = "index" if "index" in kind.values else "cpue"
    if "catch" in roles and (rate in roles or per not in words.NOT_EFFORT):
        return rate if roles[0] != "weight" else "weight"
    return roles[0] if roles else ""


def _refined(found: Label, others: set[str], kind: Kind) -> str:
    """Return the role, or none if the other words show the column to be something else."""
    share = found.unit == "%" and found.role not in words.SHARES
    if share and (found.role != "index" or re.search(r"\d ?%", found.text)):
        return ""
    if others & words.NEVER or re.match(r"(log|ln)(10)?(\b|_)", found.text.lower()):
        return ""
    if found.role == "weight" and others & words.TOTALS:
        return ""
    mid_year = found.role == "weight" and kind is AGES and others & words.MID_YEAR
    return "weight_mid" if mid_year else found.role


def _named(found: Label, rest: list[str], inside: list[str]) -> Label:
    """Name a column by the words that are left beside its role, and by those in brackets."""
    own = _OWN.fullmatch(found.text)
    if not own and found.role in ("index", "cpue"):
        rest = _before_per(rest)
    if len(rest) > 1 or re.search(r"\b[dl]['’]", found.text):
        rest = list(dropwhile(lambda part: folded(part) in words.LINKS, rest))
    kept = [part for part in rest if folded(part) not in words.DESCRIPTIONS and part != "/"]
    if all(folded(part) in words.LINKS and len(part) > 1 for part in kept):
        kept = []
    name, longer = slug(" ".join(kept)), slug(" ".join([*rest, *inside]))
    if own and (not found.unit or own[3] or "_".join(rest) == own[2]):
        verbatim = re.sub("^(index|cpue)_|_cv$", "", own[2]) if found.role == "cv" else own[2]
        name = longer = verbatim
    qualifies = _qualified(found, name, kept, inside)
    return replace(found, name=name, longer=longer, qualifies=qualifies)


def _qualified(found: Label, name: str, kept: list[str], inside: list[str]) -> str | None:
    """Return the name of the column that this may only describe: "japan" for "japan upper 95"."""
    doubtful = words.PERHAPS - ({"log"} if found.role in ("catch", "selectivity") else set())
    if found.role in ("index", "cpue"):
        doubtful |= words.COMPANIONS
        inside = [x for x in inside if folded(x) not in words.COUNTS | words.BOUNDS | words.TIMES]
    qualified = doubtful.intersection(map(folded, [*kept, *inside]))
    if found.role == "index" and (level := re.search(r"[ _.](2[._]5|97[._]5)$", found.text)):
        qualified = doubtful = doubtful | {level[1][:-2], "5"}
    if found.role == "index" and name.lower() in words.WITHIN["effort"]:
        qualified = frozenset([name])
    fillers = {"ic", "type", "padrao", "estandar", "tipica", "standard", "number", "numero"}
    plain = doubtful | _LEVELS | fillers | (words.LINKS - {"a", "d", "l"})
    return slug(" ".join(part for part in kept if folded(part) not in plain)) if qualified else None


def _mended(text: str) -> str:
    """Undo the damage of a wrong encoding at an earlier save, which turns "Año" into "AÃ±o"."""
    try:
        return text.encode("cp1252").decode("utf-8")
    except UnicodeError:
        return text


def labelled(texts: list[str], kind: Kind, columns: Mapping[Any, Any]) -> list[Label]:
    """Return a label for each header: the user's, or else what its text says."""
    found, counts = [label(text, kind) for text in texts], Counter(map(folded, texts))
    if kind is words.LENGTH and any(folded(text).startswith("lat") for text in texts):
        found = [Label(x.text) if x.words == {"longitud"} else x for x in found]  # also longitude
    for source, target in columns.items():
        places, chosen = mapped(texts, kind, source, target)
        if not (kind.default and (isinstance(source, int) or chosen.role == "catch")):
            for place in places:
                found[place] = replace(chosen, text=texts[place], unit=unit_in(texts[place]))
    taken = {one.column for one in found if one.chosen and one.role}
    found = [Label(x.text) if x.column in taken and not x.chosen else x for x in found]
    return [
        replace(x, position=i, key=x.text if x.text and counts[folded(x.text)] == 1 else i)
        for i, x in enumerate(found, 1)
    ]


def mapped(texts: list[str], kind: Kind, source: Any, target: Any) -> tuple[list[int], Label]:
    """Return the places and the label for one item of `columns=`, written either way round."""
    options = [(source, Label("", chosen=True) if target is None else exact(str(target), kind))]
    options.append((target, exact(str(source), kind)))
    valid = [(_places(texts, header), one) for header, one in options if one]
    if not valid:
        names = [f"{role}[_<name>]" if role in kind.named else role for role in kind.roles]
        known = listed(names, 20)
        raise InputError(
            tr(
                "The argument columns maps {source!r} to {target!r}, which this reader does not "
                "know. Use None to ignore a column, or one of {known}.",
                source=source,
                target=target,
                known=known,
            )
        )
    return next((item for item in valid if item[0]), valid[0])


def _places(texts: list[str], header: Any) -> list[int]:
    if header is None:
        return []
    wanted = written(header)
    places = [i for i, text in enumerate(texts) if text == wanted]
    places = places or [i for i, text in enumerate(texts) if folded(text) == folded(wanted)]
    if not places and isinstance(header, int) and 1 <= header <= len(texts):
        return [header - 1]
    return places


def stacked(upper: list[str], lower: list[str], kind: Kind, spread: bool) -> list[str]:
    """Join two rows of headers. With `spread`, a heading also covers the blanks to its right."""
    own = [label(text, kind) for text in lower]
    counts = Counter(one.column for one in own if one.role)
    texts, heading = [], ""
    for top, one in zip(upper, own, strict=True):
        heading = top or (heading if spread and one.text else "")
        above = label(heading, kind)
        if one.role in kind.keys or above.role in kind.keys:
            texts.append(one.text if one.role else top)
            heading = ""
        elif one.role:
            texts.append(f"{one.text} {heading}".strip() if counts[one.column] > 1 else one.text)
        elif one.text and above.role and not counts[above.column]:
            unit = is_unit(one.text) and not one.text.startswith("(")
            texts.append(f"{heading} ({one.text})" if unit else f"{heading} {one.text}")
        else:
            texts.append(one.text or top)
    return texts


def unit_in(text: str) -> str:
    """Return the unit that a header gives."""
    plain = unicodedata.normalize("NFKC", text.replace("10³", "1000"))
    _, units = without_units(plain)
    percent = re.search("%|percent|pct|porcent|pourcent", plain.lower())
    return "%" if percent else unit_of(" ".join([*BRACKETS.findall(plain), *units]))


def unit_of(text: str) -> str:
    """Return the unit of amount in some text, such as "1000 t" or "kg/", or else nothing."""
    tokens = [folded(part) for part in parts_of(text)]
    amount = _before_per(tokens)
    units = {_UNIT_OF[token] for token in amount if token in _UNIT_OF}
    if len(units - {"1000"}) > 1 and "numbers" in units:
        units.remove("numbers")
    if units and any(_SCALE.fullmatch(x) and x not in _UNIT_OF for x in amount):
        return " ".join(text.split())  # an unusual scale, such as 10^3 t, is kept as it is written
    unit, per = " ".join(sorted(units)), tokens[len(amount) + 1 :]
    rate = unit and per and per[0] not in words.NOT_EFFORT
    return {"kt": "1000 t"}.get(unit, unit) + ("/" if rate else "")


def parts_of(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=CPUE)(?=[A-Z][a-z])", " ", text)
    text = re.sub(r"(?i)\b(catch|index|cpue|cv|sel|captura|indice)(?=\d)", r"\1 ", text)
    return re.findall(r"[^\W_]+|/", text)


def without_units(text: str) -> tuple[list[str], list[str]]:
    """Split the words outside brackets from a unit after them, as in "catch_t" or "CPUE kg/day"."""
    parts = parts_of(BRACKETS.sub(" ", text))
    tokens = [folded(part) for part in parts]
    for start in range(1, len(tokens)):
        tail = tokens[start:]
        amount = _before_per(tail)
        grams = tail == ["g"] and tokens[0] not in ("catch", "index", "cv", "selectivity")
        known = all(x in _TRAILING_UNITS or x in words.LINKS or x in _TIMES for x in amount)
        if grams or (known and _TRAILING_UNITS.intersection(amount) and tail[0] not in _TIMES):
            return parts[:start], parts[start:]
    return parts, []


def is_unit(text: str) -> bool:
    return text[:1] in ("(", "[", "%") or bool(unit_of(text) and len(text) > 1) or text == "t"


def other_words(text: str) -> list[str]:
    """Return the words that are not part of a unit: ["trawl"] for "trawl, kg/day"."""
    return [part for part in _before_per(parts_of(text)) if folded(part) not in _TRAILING_UNITS]


def _before_per(parts: list[str]) -> list[str]:
    return list(takewhile(lambda part: folded(part) not in PER, parts))


def stated_unit(one: Label) -> str:
    """Return the unit of a column, even if it stands among other words, as in "catch_kg_line"."""
    units = sorted(one.words & (_TRAILING_UNITS | {"n"}))
    return one.unit or unit_of(" ".join(units))
