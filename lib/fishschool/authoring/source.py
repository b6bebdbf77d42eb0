"""A lesson as it is written: a jupytext py:percent file in its folder of solutions/source."""

from __future__ import annotations

import ast
import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import jupytext

from .. import resources
from ..errors import InputError
from ..language import ENGLISH
from ..teaching import exercises
from ..translation import pages, texts

TAGS = {"code": {"test", "folded"}, "markdown": {"answer"}}
GAP = re.compile(r"\s+# gap(?:: *(?P<note>.*))?$")
BLOCK = re.compile(
    r"^(?P<indent> *)# begin solution\n(?P<solution>.*?)"
    r"^ *# learner sees\n(?P<gap>.*?)^ *# end solution$\n?",
    re.MULTILINE | re.DOTALL,
)
MARKER = re.compile(r"#\s*(gap\s*(:|$)|begin solution|learner sees|end solution)", re.M | re.I)


@dataclass(frozen=True)
class Cell:
    """One cell in both forms. `unsolved` is what the learner gets."""

    kind: str
    solved: str
    unsolved: str
    tags: frozenset[str]

    @property
    def is_exercise(self) -> bool:
        return self.solved != self.unsolved and not self.solved.startswith(f"{self.unsolved}.at(")

    def translated(self, translate: texts.Translate) -> Cell:
        walk = texts.code if self.kind == "code" else texts.markdown
        solved, unsolved = (walk(text, translate) for text in (self.solved, self.unsolved))
        return replace(self, solved=solved, unsolved=unsolved)

    def about(self, problem: str) -> str:
        opening = self.solved.splitlines()[0][:60]
        return f"In the cell `{opening}`: {problem}"


@dataclass(frozen=True)
class Lesson:
    path: Path  #: NN_topic/lesson.py, or a file that needs no folder, such as demonstrations.py
    language: str = ENGLISH

    @property
    def home(self) -> Path:
        return self.path.parent if self.path.name == "lesson.py" else self.path

    @property
    def name(self) -> str:
        return self.home.stem

    @property
    def number(self) -> str | None:
        """Two digits, or None for a notebook that is not a lesson."""
        return self.name[:2] if self.name[:2].isdigit() else None

    @property
    def learner_path(self) -> Path:
        return self.home.parents[2] / "course" / f"{self.name}.ipynb"

    @property
    def solved_path(self) -> Path:
        return self.home.parents[1] / f"{self.name}.ipynb"

    @cached_property
    def cells(self) -> list[Cell]:
        """In a translation there are no test-only cells: they read the English."""
        if self.language == ENGLISH:
            return list(_read(self))
        translate = pages.translator(self.name, self.language)
        return [cell.translated(translate) for cell in _read(self) if "test" not in cell.tags]

    @property
    def fingerprint(self) -> str:
        """Changes when the code or the exercises do, but not with the prose."""
        code = [(c.solved, c.unsolved, "test" in c.tags) for c in self.cells if c.kind == "code"]
        module = exercises.files().get(self.number or "")
        checks = module.read_text(encoding="utf-8") if module else ""
        return hashlib.sha256(ascii((code, checks)).encode()).hexdigest()[:16]


def lessons(names: Sequence[str] = (), folder: Path | None = None) -> list[Lesson]:
    """Return the lessons with these numbers or names; by default, all."""
    folder = folder or resources.folder("solutions") / "source"
    found = [Lesson(path) for path in sorted([*folder.glob("*/lesson.py"), *folder.glob("*.py")])]
    for name in names:
        if not any(name in (lesson.number, lesson.name) for lesson in found):
            known = ", ".join(lesson.name for lesson in found) or "none"
            raise InputError(f"There is no lesson {name!r} in {folder}. It has: {known}.")
    return [x for x in found if not names or x.number in names or x.name in names]


def _read(lesson: Lesson, includes: bool = True) -> Iterator[Cell]:
    for cell in jupytext.reads(lesson.path.read_text(encoding="utf-8"), fmt="py:percent").cells:
        tags = frozenset(cell.metadata.get("tags", ()))
        allowed = TAGS.get(cell.cell_type, set())
        if unknown := [tag for tag in tags - allowed if not tag.startswith("demo")]:
            tag, listed = unknown[0], ", ".join(sorted(allowed | {"demo"}))
            raise InputError(
                f"{lesson.name}: a {cell.cell_type} cell cannot have the tag {tag!r}. "
                f"It can have: {listed}."
            )
        if "include" in cell.metadata:
            if includes:
                yield from _included(str(cell.metadata["include"]), lesson.home.parent)
        elif "plain" in cell.metadata:
            code = _plain_fit(str(cell.metadata["plain"]))
            yield Cell("code", code, code, tags)
        elif "answer" in cell.metadata:  # where the solved notebook sets an explorer's controls
            code = solved(cell.source)
            yield Cell("code", f"{code}.at({cell.metadata['answer']})", code, tags)
        elif cell.cell_type == "code" and cell.source.strip():
            yield Cell("code", solved(cell.source), unsolved(cell.source), tags)
        elif cell.source.strip():
            yield Cell("markdown", cell.source, cell.source, tags)


def _included(request: str, folder: Path) -> list[Cell]:
    """Return the cells of lesson "NN" that are tagged demo; "NN:demo-name" picks another tag."""
    name, _, tag = request.partition(":")
    cells, tag = _read(lessons([name], folder)[0], includes=False), tag or "demo"
    if not (tagged := [cell for cell in cells if tag in cell.tags]):
        raise InputError(f"Lesson {name} has no cell with the tag {tag!r}.")
    return tagged


def _plain_fit(family: str) -> str:
    """Return the code of a family's plain.py, such as that of "aspm", without its docstring."""
    path = resources.PACKAGE.joinpath(*family.split("."), "plain.py")
    if not path.is_file():
        raise InputError(f"fishschool.{family} has no plain.py to show.")
    text = path.read_text(encoding="utf-8")
    return "\n".join(text.splitlines()[ast.parse(text).body[0].end_lineno :]).strip()


def solved(source: str) -> str:
    """Return a cell with its answers and without the markers.

    >>> solved("total = 1 + 2  # gap: add them")
    'total = 1 + 2  # add them'
    """
    lines = BLOCK.sub(r"\g<solution>", source).splitlines()
    return _finished([GAP.sub(_note, line) for line in lines])


def unsolved(source: str) -> str:
    """Return a cell with `...` in the place of its answers.

    >>> unsolved("total = 1 + 2  # gap: add them")
    'total = ...  # add them'
    """
    source = BLOCK.sub(lambda block: re.sub(r"(?m)^( *)# ?", r"\1", block["gap"]), source)
    lines = source.splitlines()
    marks = [(row, mark) for row, line in enumerate(lines, 1) if (mark := GAP.search(line))]
    for row, mark in reversed(marks):
        statement = _statement(source, row)
        start = " " * statement.col_offset + _left_side(statement)
        lines[statement.lineno - 1 : statement.end_lineno] = [f"{start} ...{_note(mark)}"]
    return _finished(lines)


def _note(mark: re.Match[str]) -> str:
    return f"  # {mark['note']}" if mark["note"] else ""


def _statement(source: str, row: int) -> ast.Assign | ast.Return:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Assign | ast.Return) and node.lineno <= row <= (
            node.end_lineno or 0
        ):
            return node
    line = source.splitlines()[row - 1].strip()
    raise InputError(f"'# gap' must follow an assignment or a return: {line}")


def _left_side(statement: ast.Assign | ast.Return) -> str:
    if isinstance(statement, ast.Return):
        return "return"
    if isinstance(statement.targets[0], ast.Tuple):
        line = ast.unparse(statement)
        raise InputError(f"'# gap' takes one name at a time: {line}")
    return ast.unparse(statement.targets[0]).replace("'", '"') + " ="


def _finished(lines: list[str]) -> str:
    for line in map(str.strip, lines):
        if MARKER.search(line):
            raise InputError(
                f"This marker is misspelt or out of place: {line}. A block needs "
                "'# begin solution', '# learner sees' and '# end solution', in that order."
            )
    return "\n".join(lines)
