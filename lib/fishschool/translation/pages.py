"""The translated lessons, checks and pages, each made from the English and a catalogue."""

from __future__ import annotations

import itertools
import json
import re
import runpy
import tempfile
import unicodedata
from pathlib import Path

from .. import resources
from ..language import CATALOGUES, catalogue, joined, speaking, tr, tr_as
from . import texts

DEMONSTRATIONS = "demonstrations"
TEMPLATES = "templates"
RUN_FIRST = "translation-run"  #: the id of the cell that says that the outputs are left out


def pages() -> dict[str, Path]:
    """Return the Markdown pages that a learner reads, by the name of their catalogue."""
    return {
        "glossary": resources.folder("docs") / "glossary.md",
        "data": resources.folder("data") / "README.md",
    }


def catalogue_of(name: str, language: str) -> Path:
    """Return the PO file of a lesson (such as "05_f_deviates"), of a page, or of the "library"."""
    home = resources.folder("solutions") / "source" / name
    return home / f"{language}.po" if name[:2].isdigit() else CATALOGUES / language / f"{name}.po"


def translator(name: str, language: str) -> texts.Translate:
    """Return what translates a lesson or a page. Text that it does not know stays in English."""
    known = catalogue(catalogue_of(name, language))
    if name == DEMONSTRATIONS:  # most of its cells are the lessons'
        lessons = (path.stem for path in resources.folder("course").glob("[0-9]*.ipynb"))
        entries = [x for own in lessons for x in catalogue(catalogue_of(own, language)).items()]
        entries.sort(key=lambda x: (-len(x[1]), x[1]))  # the shortest of a label fits any figure
        known = dict(entries) | known
    return lambda text, kind: known.get(("", text), text)


def notebook(path: Path, language: str) -> str:
    """Return the file of a notebook in another language, as Jupyter would save it."""
    result = texts.notebook(json.loads(path.read_bytes()), translator(path.stem, language))
    notes = {}
    if path.stem.startswith("00"):
        glossary = tr("The [glossary](../glossary.md) explains the course's terms and symbols.")
        notes["translation-about"] = joined([about(), glossary], "\n>\n> ")
    if "fishschool" in result["metadata"]:
        notes[RUN_FIRST] = tr(
            "This notebook has the answers. To see its figures and results, choose "
            "**Run → Run All Cells**."
        )
    with speaking(language):
        result["cells"][1:1] = [
            {"cell_type": "markdown", "id": key, "metadata": {}, "source": [f"> {note}"]}
            for key, note in notes.items()
        ]
    return json.dumps(result, indent=1, sort_keys=True, ensure_ascii=False) + "\n"


def page(name: str, language: str) -> str:
    """Return one of `pages` in another language."""
    text = texts.markdown(pages()[name].read_text("utf-8"), translator(name, language))
    return _sorted_terms(text) if name == "glossary" else text


def templates(translate: texts.Translate) -> dict[str, bytes]:
    """Return the templates for users' tables, by file name, with their remarks translated."""
    write = runpy.run_path(str(resources.folder("data") / "make_templates.py"))["main"]
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder), lambda remark: translate(remark, texts.COMMENT))
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def about() -> str:
    """Return what the translation says of itself."""
    return tr_as(
        "Do not translate: say who made this translation, who checked it, and how to correct it.",
        "This is a translation from English.",
    )


def _sorted_terms(glossary: str) -> str:
    """Put each table of terms, whose rows begin "| term (05) |", in alphabetical order again."""

    def is_term(line: str) -> bool:
        return bool(re.match(r"\| [^|]*\(\d\d", line))

    def order(line: str) -> bytes:
        return unicodedata.normalize("NFKD", line.casefold()).encode("ascii", "ignore")

    runs = itertools.groupby(glossary.split("\n"), is_term)
    return "\n".join(x for terms, own in runs for x in (sorted(own, key=order) if terms else own))
