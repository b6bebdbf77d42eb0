"""Runs inside a lesson's kernel, between its cells: tests, blanks, explorers and costs."""

from __future__ import annotations

import ast
import base64
import functools
import statistics
import sys
import time
import traceback
import warnings
from collections.abc import Iterator
from typing import Any

from IPython import get_ipython
from IPython.display import display
from ipywidgets.widgets import widget
from matplotlib.text import Text

from ..teaching import exercises
from ..teaching.exercises import Turn
from ..teaching.explorer import Explorer, Slider
from ..teaching.judging import judge

TEST_FILE = "<test cell>"


class Probe:
    """Works on copies of the notebook's names, so the lesson cannot come to depend on it."""

    def __init__(self, names: dict[str, Any]) -> None:
        self.names = names
        self.test_names: dict[str, Any] = {}
        self.own_seconds = 0.0
        self.drawn = _watch_figures()

    def test(self, source: str) -> None:
        """Run a test-only cell, and report every statement of it that fails."""
        start = time.process_time()
        names = {**self.test_names, **self.names}
        for statement in ast.parse(source).body:
            try:
                exec(compile(ast.Module([statement], []), TEST_FILE, "exec"), names)
            except Exception as error:
                _report(problem=_failure(error, statement, names))
        self.test_names = {key: value for key, value in names.items() if key not in self.names}
        self.own_seconds += time.process_time() - start

    def blank(self, source: str) -> None:
        """Run an exercise as the learner first sees it."""
        start = time.process_time()
        exec(get_ipython().transform_cell(source), dict(self.names))
        self.own_seconds += time.process_time() - start

    def turn(self, source: str) -> None:
        """Try a solved "Your turn" with each mistaken verdict, and with a result that is none."""
        start = time.process_time()
        for call in ast.walk(ast.parse(source)):
            if isinstance(call, ast.Call) and ast.unparse(call.func) == "fs.check":
                name, result = (eval(ast.unparse(x), dict(self.names)) for x in call.args[:2])
                if isinstance(turn := exercises.find(name), Turn):
                    for problem in _faults_of(turn, result):
                        _report(problem=f"{name}: {problem}")
        self.own_seconds += time.process_time() - start

    def finish(self, explore: bool) -> None:
        """Report the lesson's cost, then try the explorers as they are after Run All."""
        _report(seconds=time.process_time() - self.own_seconds, megabytes=_peak_megabytes())
        for explorer in self.names["Out"].values() if explore else ():
            if isinstance(explorer, Explorer):
                problems, pictures = sweep(explorer)
                for problem in problems:
                    _report(problem=problem)
                ends = [base64.b64encode(picture).decode() for picture in pictures]
                _report(redraw=redraw_seconds(explorer), ends=ends)
        _report(words=sorted({*self.drawn, *_words_of_widgets()}))


def _watch_figures() -> set[str]:
    """Return a set that gains each text as it is drawn."""
    drawn, draw = set(), Text.draw

    def noting(text: Text, renderer: Any) -> None:
        if text.get_visible():
            drawn.add(text.get_text())
        draw(text, renderer)

    Text.draw = functools.wraps(draw)(noting)  # type: ignore[method-assign, assignment]
    return drawn


def _words_of_widgets() -> Iterator[str]:
    for state in (x.get_state() for x in widget._instances.values()):
        texts = [state.get(key) for key in ("description", "value", "placeholder", "tooltip")]
        texts += [*state.get("_options_labels", ()), *state.get("titles", ())]
        yield from (text for text in texts if isinstance(text, str))


def _faults_of(turn: Turn, result: Any) -> Iterator[str]:
    verdict = turn.verdict(result) if callable(turn.verdict) else turn.verdict
    if not (verdict.mistakes and verdict.hint and turn.hint):
        yield "A turn needs two hints, and a mistaken verdict."
    for mistake in verdict.mistakes:
        if judge(verdict, mistake.answer).message != mistake.message:
            yield f"The mistake {mistake.answer!r} does not get its message."
    if all(need.is_met(object()) for need in turn.needs):
        yield "Its needs accept anything."


def sweep(explorer: Explorer) -> tuple[list[str], list[bytes]]:
    """Move each slider to both ends and by one step, and each choice to every option.

    Returns the problems found, and the pictures at the two ends of each control.
    """
    explorer.reset()
    problems, ends, first = [], [], explorer.picture
    for name, control in explorer.controls.items():
        last, pictures = len(control.values) - 1, {control.start: first}
        for position in (0, last) if isinstance(control, Slider) else range(last + 1):
            with warnings.catch_warnings(action="error", category=RuntimeWarning):
                explorer.inputs[name].index = position
            pictures[position] = explorer.picture
            if explorer.error:
                problems.append(repr(explorer))
            elif not explorer.easel.titles_fit:
                problems.append(f"A title is too long for its panel. Use two lines. {explorer!r}")
        if len(set(pictures.values())) < len(pictures):
            problems.append(f"Moving {control.label!r} leaves the picture unchanged.")
        ends += [pictures[0], pictures[last]]
        explorer.inputs[name].index = control.start + (1 if control.start < last else -1)
        if explorer.error and repr(explorer) not in problems:  # such as 1.05 for a whole number
            problems.append(repr(explorer))
        explorer.reset()
    return problems, ends


def redraw_seconds(explorer: Explorer, moves: int = 5) -> float:
    """Return the median CPU time of a small move, for the slowest control."""
    medians = []
    for name, control in explorer.controls.items():
        times = []
        for move in range(1, moves + 1):
            start = time.process_time()
            explorer.inputs[name].index = (control.start + move) % len(control.values)
            times.append(time.process_time() - start)
        medians.append(statistics.median(times))
        explorer.reset()
    return max(medians)


def _report(**facts: Any) -> None:
    display({"text/plain": ""}, raw=True, metadata={"fishschool": facts})


def _failure(error: Exception, statement: ast.stmt, names: dict[str, Any]) -> str:
    """Describe a failed statement, with the values that an assertion compared."""
    frames = traceback.extract_tb(error.__traceback__)
    row = [frame.lineno for frame in frames if frame.filename == TEST_FILE][-1]
    asserts = [x for x in ast.walk(statement) if isinstance(x, ast.Assert) and x.lineno == row]
    failed = asserts[0] if asserts else statement
    code = ast.unparse(failed)
    lines = [f"Test failed: {code}", f"{type(error).__name__} {error}"]
    for node in ast.walk(failed) if isinstance(error, AssertionError) else ():
        compared = [node.left, *node.comparators] if isinstance(node, ast.Compare) else []
        for part in node.args if isinstance(node, ast.Call) else compared:
            if not isinstance(part, ast.Constant):
                try:
                    lines.append(f"{ast.unparse(part)} = {eval(ast.unparse(part), names)}"[:300])
                except Exception:
                    continue  # such as a name that lives only inside a comprehension
    return "\n    ".join(lines)


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    if sys.platform == "linux":  # getrusage would count the process that started the kernel
        with open("/proc/self/status") as status:
            return next(int(x.split()[1]) for x in status if x.startswith("VmHWM")) * 1024 / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
