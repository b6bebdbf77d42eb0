"""The PO files: what each should hold, what it lacks, and bringing it up to date."""

from __future__ import annotations

import ast
import io
import json
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import read_po, write_po

from .. import resources
from ..language import HEADING
from . import agreement, pages, texts

LIBRARY = "library"
#: Babel would add these flags by guessing, and editors would then refuse a plain "5% of".
GUESSED = {"python-format", "python-brace-format"}


def names() -> list[str]:
    """Return the name of every catalogue that a language needs."""
    notebooks = sorted(path.stem for path in resources.folder("course").glob("*.ipynb"))
    return [LIBRARY, *notebooks, *pages.pages(), pages.TEMPLATES]


def template(name: str) -> Catalog:
    """Return the entries that a catalogue should have today, with no translations."""
    entries = Catalog(project="fishschool", fuzzy=False)
    if name == LIBRARY:
        root = resources.PACKAGE.parents[1]
        for path in [*root.glob("start.py"), *sorted(resources.PACKAGE.rglob("*.py"))]:
            for context, text in messages(path.read_text("utf-8")):
                place = (path.relative_to(root).as_posix(), 0)
                entries.add(text, locations=[place], context=context or None)
        return entries
    elsewhere: set[str] = set()
    if name == pages.DEMONSTRATIONS:
        elsewhere = {text for own in names() if own[0].isdigit() for text, _ in _texts(own)}
    for text, kind in _texts(name):
        if text not in elsewhere:
            entries.add(text, auto_comments=[kind])
    return entries


def messages(source: str) -> Iterator[tuple[str, str]]:
    """Yield the context and the English of each message in the library's code.

    >>> list(messages('tr("No {x}.", x=1), tr_as("side", "left"), heading("low"), tr(other)'))
    [('', 'No {x}.'), ('side', 'left'), ('heading', 'low')]
    """
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        given = [x.value if isinstance(x, ast.Constant) else None for x in call.args]
        match getattr(call.func, "id", None), given:
            case "tr" | "marked", [str(text)]:
                yield "", text
            case "tr_as", [str(context), str(text)]:
                yield context, text
            case "heading", [str(text)]:
                yield HEADING, text


def _texts(name: str) -> list[tuple[str, str]]:
    found = []

    def note(text: str, kind: str) -> str:
        found.append((text, kind))
        return text

    if name in pages.pages():
        texts.markdown(pages.pages()[name].read_text("utf-8"), note)
    if name == pages.TEMPLATES:
        pages.templates(note)
    for folder in ("solutions", "course"):
        for path in resources.folder(folder).glob(f"{name}.ipynb"):
            texts.notebook(json.loads(path.read_bytes()), note)
    for path in (resources.folder("solutions") / "source" / name).glob("checks.py"):
        texts.code(path.read_text("utf-8"), lambda x, kind: note(x, f"check: {kind}"), False)
    return found


def read(name: str, language: str) -> Catalog:
    path = pages.catalogue_of(name, language)
    if not path.exists():
        return Catalog(project="fishschool", fuzzy=False)
    return read_po(io.BytesIO(path.read_bytes()))


def untranslated(name: str, language: str) -> list[Message]:
    """Return the entries that show in English: they are new, or their English has changed."""
    done = {(x.context, x.id) for x in read(name, language) if x.string and not x.fuzzy}
    return [x for x in template(name) if x.id and (x.context, x.id) not in done]


def faults(name: str, language: str) -> Iterator[tuple[Message, str]]:
    """Yield each translation that changes what it must not, with the reason."""
    for entry in read(name, language):
        if entry.id and entry.string and not entry.fuzzy:
            for fault in agreement.faults(str(entry.id), str(entry.string)):
                yield entry, fault


def update(name: str, language: str) -> Path:
    """Add the new entries. One whose English has changed keeps its translation, marked fuzzy."""
    entries = read(name, language)
    entries.update(template(name))
    return save(entries, name, language)


def save(entries: Catalog, name: str, language: str) -> Path:
    """Write a catalogue with no dates or line numbers, so that it changes only with its text."""
    for entry in entries:
        entry.flags -= GUESSED
    file = io.BytesIO()
    write_po(file, entries, width=100, omit_header=True, include_lineno=False)
    header = (
        f'msgid ""\nmsgstr ""\n"Project-Id-Version: fishschool\\n"\n"Language: {language}\\n"\n'
        '"MIME-Version: 1.0\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n'
        '"Content-Transfer-Encoding: 8bit\\n"\n\n'
    )
    path = pages.catalogue_of(name, language)
    path.parent.mkdir(exist_ok=True)
    draft = path.with_name(f".{path.name}.draft")
    draft.write_bytes(header.encode() + file.getvalue().rstrip() + b"\n")
    return draft.replace(path)
