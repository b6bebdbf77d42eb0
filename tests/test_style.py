"""The library stays readable, and ready to be translated. docs/library.md gives the rules."""

import ast
import inspect
import re
from collections import Counter
from functools import reduce
from pathlib import Path

import pytest

import fishschool as fs
from fishschool.language import PLACEHOLDER

ROOT = Path(__file__).parents[1]
PACKAGE = Path(fs.__file__).parent
MODULES = {
    path.relative_to(PACKAGE).as_posix(): path.read_text(encoding="utf-8")
    for path in sorted(PACKAGE.rglob("*.py"))
}
LISTED = sorted(set(re.findall(r"`fs\.([\w.]+)`", (ROOT / "docs/reference.md").read_text("utf-8"))))
PUBLIC = {name: reduce(getattr, name.split("."), fs) for name in LISTED}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]
METHODS = ("depletion", "surplus", "aspm", "recruitment", "diagnostics", "projection")
SENTENCE = re.compile(r"(?:^|[.:] )[A-Z§][\w']*,? [a-z]{2,}\b.*[a-z§][.?](?: |$)")
#: Tools for authors and instructors, the plain fits (translated with their lessons), titles of
#: papers, and the two errors that say that a language is unknown.
IN_ENGLISH = re.compile(r"authoring/|translation/|(usb|binder|plain|references|language)\.py")


def unready(node):
    """Yield each sentence that misses the catalogue, and each message with a wrong placeholder."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    parts = list(ast.iter_child_nodes(node))
    if getattr(getattr(node, "func", None), "id", "") in ("tr", "tr_as", "marked", "heading"):
        message, given = node.args[-1], {keyword.arg for keyword in node.keywords}
        if isinstance(message, ast.JoinedStr):
            yield node
        elif isinstance(message, ast.Constant) and node.func.id != "marked" and None not in given:
            text = re.sub(r"\\\w+\{\w+\}", "", message.value)  # LaTeX
            if {found["name"] for found in PLACEHOLDER.finditer(text)} != given:
                yield node
        parts = [part for part in parts if not isinstance(part, ast.Constant)]
    elif isinstance(node, ast.JoinedStr):
        if SENTENCE.search("".join(x.value if type(x) is ast.Constant else "§" for x in parts)):
            yield node
    elif isinstance(node, ast.Constant) and SENTENCE.search(str(node.value)):
        yield node
    for part in parts:
        yield from unready(part)


def test_the_search_for_unready_messages_finds_them():
    bad = ['f"It took {n} steps."', '"It is low."', 'tr(f"{n} t")', 'tr("{n} t")', 'tr("t", n=1)']
    assert all(list(unready(ast.parse(f"x = {code}"))) for code in bad)
    assert not list(unready(ast.parse('tr("It took {count:,} steps.", count=len(x))')))


@pytest.mark.parametrize("module", [name for name in MODULES if not IN_ENGLISH.search(name)])
def test_every_sentence_goes_through_the_catalogue(module):
    assert [f"{x.lineno}: {ast.unparse(x)}" for x in unready(ast.parse(MODULES[module]))] == []


def test_no_class_name_is_used_twice():
    names = Counter(re.findall(r"(?m)^class (\w+)", "\n".join(MODULES.values())))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_answers_the_question(name):
    text, arguments = inspect.getdoc(PUBLIC[name]), inspect.signature(PUBLIC[name]).parameters
    sections = dict(re.findall(r"(?ms)^(\w+)\n-{4,}\n(.*?)(?=^\w+\n-{4,}\n|\Z)", text))
    assert {"Returns", "Examples"} <= set(sections) and ">>>" in sections["Examples"]
    described = re.findall(
        r"\w+", " ".join(re.findall(r"(?m)^\S.*", sections.get("Parameters", "")))
    )
    assert set(arguments) <= set(described)
    assert "References" in sections or not name.startswith((*METHODS, "datasets"))
