"""One run of a lesson in a fresh kernel. It gives the outputs, and tries everything else too."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from nbformat import NotebookNode, v4

from . import kernel, outputs
from .source import Cell, Lesson

START = "from fishschool.authoring.probe import Probe as _Probe; _probe = _Probe(globals())"


@dataclass
class LessonRun:
    """`outputs` has a list for each code cell of the solved notebook; the rest are findings."""

    outputs: list[list[NotebookNode]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    checks: list[str] = field(default_factory=list)
    redraws: list[float] = field(default_factory=list)
    ends: list[list[str]] = field(default_factory=list)
    words: list[str] = field(default_factory=list)  #: the text of its figures and widgets
    seconds: float = 0.0
    megabytes: float = 0.0


def run(lesson: Lesson, explore: bool = True) -> LessonRun:
    """Run the solved lesson, with its blanks, its test-only cells and, if asked, every control."""
    steps = [*_steps(lesson), ("probe", None, f"_probe.finish({explore})")]
    notebook = v4.new_notebook(cells=[v4.new_code_cell(code) for _, _, code in steps])
    result = LessonRun()
    folder = kernel.execute(notebook, lesson.language)
    for (role, cell, _), done in zip(steps, notebook.cells, strict=True):
        found = list(_findings(result, role, done))
        if cell and role == "solved":
            result.outputs.append(outputs.tidy(done.outputs))
            found += outputs.faults(result.outputs[-1], cell.solved, folder)
        result.problems += [cell.about(problem) if cell else problem for problem in found]
    return result


def _steps(lesson: Lesson) -> Iterator[tuple[str, Cell | None, str]]:
    yield "probe", None, START
    for cell in lesson.cells:
        if "test" in cell.tags:
            yield "probe", None, f"_probe.test({cell.solved!r})"
        elif cell.kind == "code":
            if cell.is_exercise:
                yield "blank", cell, f"_probe.blank({cell.unsolved!r})"
            yield "solved", cell, cell.solved
            if "fs.check(" in cell.solved:
                yield "probe", None, f"_probe.turn({cell.solved!r})"


def _findings(result: LessonRun, role: str, done: NotebookNode) -> Iterator[str]:
    """Note in `result` what a cell reported, and yield its problems."""
    prefix = "Left blank, " if role == "blank" else ""
    for output in done.outputs:
        facts: dict[str, Any] = output.get("metadata", {}).get("fishschool", {})
        if output.output_type == "error":
            report = "\n".join([*output.traceback, *outputs.texts(done.outputs)])
            trace = re.sub(r"\x1b\[[0-9;]*m", "", report)[-2500:]
            yield f"{prefix}it fails with {output.ename}: {output.evalue}\n{trace}"
        elif output.get("name") == "stderr" and role != "probe":
            yield f"{prefix}it prints a warning: {output.text}"
        elif "slip" in facts and not any(x.output_type == "error" for x in done.outputs):
            yield output.data["text/plain"]
        elif "problem" in facts:
            yield facts["problem"]
        elif "check" in facts and role != "probe":
            if facts["status"] not in (("blank", "half") if role == "blank" else ("right",)):
                name, said = facts["check"], output.data["text/plain"]
                yield f"{prefix}the check {name} says: {said}"
            if role == "solved":
                result.checks.append(facts["check"])
        elif "redraw" in facts:
            result.redraws.append(facts["redraw"])
            result.ends.append(facts["ends"])
        elif "words" in facts:
            result.words = facts["words"]
        elif "seconds" in facts:
            result.seconds, result.megabytes = facts["seconds"], facts["megabytes"]
