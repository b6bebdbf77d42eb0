"""A made-up language, added to a copy of the project with PO files alone, as French would be.

Its words are the English ones in Cyrillic letters. So any Latin words that a learner meets have
escaped the catalogues.
"""

import calendar
import functools
import html
import json
import os
import re
import shutil
import string
import subprocess
import sys
from pathlib import Path

from babel.messages.pofile import read_po, write_po

from fishschool import language
from fishschool.translation import agreement, catalogues, pages

ROOT = Path(__file__).parents[2]
CODE = "qq"
SMALL = "абсдефгһијклмпорԛяѕтцвшхуз"
LETTERS = str.maketrans(string.ascii_letters, SMALL + SMALL.upper())
KEPT = re.compile(
    "("
    + "|".join(x.pattern for x in agreement.KEPT.values())
    + r"""|"[\w -]+"|\\[a-z]+|\w+\(|&\w+;|\.\w+)""",
    re.DOTALL,
)
#: Headers that a reader must recognise. It knows the Spanish ones, but no made-up ones.
HEADERS = ["Length (mm)", "Year", "Trawl catch (t)"]
#: Runs a lesson in the copy, and prints its problems and all that it shows.
RUN = """
import dataclasses, json, sys
from fishschool.authoring import running, source
lesson = dataclasses.replace(source.lessons(sys.argv[1:2])[0], language=sys.argv[2])
run = running.run(lesson, explore=False)
print(json.dumps([run.problems, run.outputs, run.words]))
"""


def disguised(text):
    pieces, end = [], 0
    for kept in KEPT.finditer(text):
        pieces += [text[end : kept.start()].translate(LETTERS), kept[0]]
        end = kept.end()
    return "".join(pieces) + text[end:].translate(LETTERS)


def make(folder):
    """Copy the project to `folder`, and add the language."""
    for name in ("lib", "course", "solutions", "data", "docs", "binder"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy(ROOT / "start.py", folder)
    python(folder, "-m", "fishschool.translation", CODE, "--update", check=False)
    for name in catalogues.names():
        path = folder / pages.catalogue_of(name, CODE).relative_to(ROOT)
        with path.open("rb") as file:
            entries = read_po(file)
        # Which strings of a lesson are code is the translator's judgement: take the Spanish one.
        spanish = language.catalogue(pages.catalogue_of(name, "es"))
        for entry in (entry for entry in entries if entry.id):
            is_code = name != "library" and spanish.get(("", entry.id), entry.id) == entry.id
            is_code |= entry.id == HEADERS[0]
            entry.string = entry.id if is_code else disguised(entry.id)
        with path.open("wb") as file:
            write_po(file, entries)
    return folder


def python(folder, *arguments, check=True, **variables):
    """Run Python on the copy, and return what it prints."""
    variables |= {"PYTHONPATH": str(folder / "lib"), "JUPYTER_DATA_DIR": str(folder / "jupyter")}
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        env=os.environ | variables | {"PYTHONUTF8": "1"},
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
    )
    assert not (check and done.returncode), done.stderr
    return done.stdout + ("" if check else done.stderr)


def shown(outputs, words):
    """Return each text that a run of a lesson shows, as a browser would choose it."""
    texts = list(words)
    for output in (output for own in outputs for output in own):
        data = output.get("data", {})
        if "image/png" not in data:
            texts.append(data.get("text/html") or data.get("text/plain") or output.get("text", ""))
    return texts


def phrases(texts):
    """Return the Latin pairs of words and lone labels, outside markup, code and mathematics."""
    hidden = r"(?s)<(style|script|code|pre|svg|math)\b.*?</\1>|<[^>]*>|`[^`]*`|\$[^$\n]*\$"
    found = set()
    for text in texts:
        text = html.unescape(re.sub(hidden, "|", text))
        pairs = re.findall(r"(?<![\w.])(?=([A-Za-z]{2,} [a-z]+)(?![\w=(]|\.\w))", text)
        pairs += re.findall(r"(?m)(?:^|\|) *([A-Z][a-z]{2,})(?= *(?:$|[|(:]))", text)
        found |= {pair.lower() for pair in pairs}
    return found


@functools.cache
def kept_in_english():
    """Return the phrases that a translation may keep: titles of papers, code and stale entries."""
    # Names of programs, their own words, and Babel's months: it has none for a made-up language.
    kept = ["true", "false", "name", "python", "matplotlib", *phrases(calendar.month_abbr)]
    for name in catalogues.names():
        spanish = language.catalogue(pages.catalogue_of(name, "es"))
        for entry in catalogues.template(name):
            own = spanish.get((entry.context or "", entry.id), entry.id)
            kept += phrases([own if own == entry.id else ""]) | phrases([disguised(entry.id)])
            if entry.context == language.HEADING and entry.id.islower():  # shown with its key
                kept += phrases([entry.id])
    return set(kept)


def escapes(folder, lesson):
    """Run a lesson in the made-up language; return the phrases that were not translated."""
    problems, outputs, words = json.loads(python(folder, "-c", RUN, lesson, CODE))
    assert not problems, problems
    headers = phrases(HEADERS) if lesson.startswith(("17", "20")) else set()
    return phrases(shown(outputs, words)) - kept_in_english() - headers
