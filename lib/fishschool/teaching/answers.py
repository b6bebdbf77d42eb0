"""The words that a learner types as answers. They are English, but their translations count too."""

from __future__ import annotations

import functools
import re
import unicodedata

from ..language import ENGLISH, current, speaking, tr_as
from ..tables.wording import month_name

#: A translation lists the forms that a learner may type, with semicolons between them.
WORDS = (
    tr_as("typed answer", "yes"),
    tr_as("typed answer", "no"),
    tr_as("typed answer", "cannot tell"),
    tr_as("typed answer", "don't know"),
    tr_as("typed answer", "overfished"),
    tr_as("typed answer", "not overfished"),
    tr_as("typed answer", "above"),
    tr_as("typed answer", "below"),
    tr_as("typed answer", "high"),
    tr_as("typed answer", "low"),
    tr_as("typed answer", "higher"),
    tr_as("typed answer", "lower"),
    tr_as("typed answer", "more"),
    tr_as("typed answer", "less"),
    tr_as("typed answer", "too high"),
    tr_as("typed answer", "too low"),
    tr_as("typed answer", "too narrow"),
    tr_as("typed answer", "too wide"),
    tr_as("typed answer", "none"),
    tr_as("typed answer", "neither"),
    tr_as("typed answer", "depends on M"),
    tr_as("typed answer", "collapse"),
    tr_as("typed answer", "reached"),
    tr_as("typed answer", "not reached"),
    tr_as("typed answer", "risen"),
    tr_as("typed answer", "fallen"),
    tr_as("typed answer", "no clear change"),
    tr_as("typed answer", "catch"),
    tr_as("typed answer", "index"),
    tr_as("typed answer", "steepness"),
    tr_as("typed answer", "blank"),
    tr_as("typed answer", "estimate"),
    tr_as("typed answer", "zero"),
    tr_as("typed answer", "surplus"),
    tr_as("typed answer", "state-space"),
    tr_as("typed answer", "age-structured"),
    tr_as("typed answer", "depletion"),
    tr_as("typed answer", "early fishing"),
    tr_as("typed answer", "creep"),
    tr_as("typed answer", "gear change"),
    tr_as("typed answer", "missing fleet"),
    tr_as("typed answer", "typing error"),
    tr_as("typed answer", "lightly"),
    tr_as("typed answer", "heavily"),
    tr_as("typed answer", "very slow"),
    tr_as("typed answer", "slow"),
    tr_as("typed answer", "medium"),
    tr_as("typed answer", "fast"),
    *(month_name(month) for month in range(1, 13)),
)


def in_english(word: str) -> str:
    """Return the answer that a word of the present language stands for, or else the word itself.

    >>> with speaking("es"):
    ...     in_english("Sí"), in_english("no se puede saber"), in_english("above")
    ('yes', 'cannot tell', 'above')
    """
    return _meanings(current()).get(_folded(word), word)


@functools.cache
def _meanings(language: str) -> dict[str, str]:
    if language == ENGLISH:
        return {}
    with speaking(ENGLISH):
        english = [str(word) for word in WORDS]
    with speaking(language):
        forms = [str(word).split(";") for word in WORDS]
    found = {_folded(x): meant for meant, own in zip(english, forms, strict=True) for x in own}
    return found | {_folded(meant): meant for meant in english}  # English always means itself


def _folded(word: str) -> str:
    """Capitals, accents, hyphens and a last full stop do not matter."""
    letters = unicodedata.normalize("NFKD", word.casefold())
    bare = "".join(x for x in letters if not unicodedata.combining(x))
    return re.sub(r"[\s_–-]+", " ", bare).strip(" .")
