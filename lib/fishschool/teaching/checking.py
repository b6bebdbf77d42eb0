"""What a lesson calls, from its first cell to its last: `lesson`, `check`, `quiz` and `tally`."""

from __future__ import annotations

import json
from html import escape
from string import ascii_lowercase
from typing import Any

from IPython import get_ipython

from .. import resources
from ..language import ENGLISH, current, tr
from ..plots import use_style
from ..translation import pages, texts
from . import exercises, messages, slips
from .exercises import Option, Question, Turn
from .judging import Verdict, first_wrong_step, judge, judge_turn

HEADINGS = {
    "blank": (tr("Not tried yet."), messages.GREY),
    "half": (tr("Half done."), messages.GREY),
    "right": (tr("✓ Right."), messages.GREEN),
    "wrong": (tr("✗ Not yet."), messages.ORANGE),
    "broken": (tr("This answer could not be checked."), messages.ORANGE),
}
_STATUS: dict[str, str] = {}  # of each exercise, when it was last checked


def lesson(number: str) -> None:
    """Begin a lesson: set the look of its figures, and explain errors in plain words.

    Parameters
    ----------
    number
        Two digits, in quotes.

    Returns
    -------
    None
        Outside a notebook, only the figures change.

    Examples
    --------
    >>> lesson("07")
    """
    exercises.module(number)
    use_style()
    if (shell := get_ipython()) is not None:
        slips.load_ipython_extension(shell).cells = _translated(_code("course", number), number)


def check(name: str, answer: Any, verdict: Any = None) -> None:
    """Say whether `answer` is right for the exercise `name`; if not, name the likely mistake.

    Parameters
    ----------
    name
        The lesson's number and the exercise's name, such as "02.slope".
    answer
        A value, a function that you have completed, or in "Your turn" the result of your call.
    verdict
        In "Your turn": what you make of that result.

    Returns
    -------
    None
        The feedback is shown below the cell. A hint, and then the worked solution, open on a click.

    Examples
    --------
    >>> check("00.catch_rate", ...)  # doctest: +ELLIPSIS
    Not tried yet. Replace each `...` with your answer, then run the cell again.
    Hint: ...
    """
    try:
        exercise = exercises.find(name)
        if isinstance(exercise, Turn):
            said, hint = judge_turn(exercise, answer, verdict)
        else:
            said, hint = judge(exercise, answer), exercise.hint
            if not said.named and (shell := get_ipython()) is not None:
                step = first_wrong_step(exercise, _solution(name), shell.user_ns)
                said = said._replace(message=f"{said.message} {step}".strip())
        _STATUS[name] = said.status
    except Exception as error:
        said, hint = Verdict("broken", messages.describe(error)), ""
    heading, colour = HEADINGS[said.status]
    markup = f"<b>{heading}</b> {messages.html(said.message)}"
    text = f"{str(heading).lstrip('✓✗ ')} {said.message}".strip()
    if hint and said.status != "right":
        markup += _on_request(tr("Show a hint"), messages.html(hint) + _worked_solution(name))
        text += "\n" + str(tr("Hint: {hint}", hint=hint))
    messages.show(messages.box(markup, colour), text, check=name, status=said.status)


def tally(lesson: str) -> None:
    """Show which of a lesson's exercises you have got right, since the kernel last started.

    Parameters
    ----------
    lesson
        Two digits, in quotes.

    Returns
    -------
    None
        The tally is shown below the cell.

    Examples
    --------
    >>> tally("07")  # doctest: +ELLIPSIS
    Exercises right: ...
    """
    states = {name: _STATUS.get(name, "blank") for name in exercises.of_lesson(lesson)}
    right, count = list(states.values()).count("right"), len(states)
    heading = tr("Exercises right: {right} of {count}.", right=right, count=count)
    lines = [f"`{name}`: {HEADINGS[state][0]}" for name, state in states.items()]
    if right < count:
        lines.append(tr("When you have answered more, run this cell again."))
    markup = "<br>".join([f"<b>{heading}</b>", *map(messages.html, lines)])
    colour = messages.GREEN if right == count else messages.GREY
    text = "\n".join(map(str, [heading, *lines])).replace("✓ ", "").replace("✗ ", "")
    messages.show(messages.box(markup, colour), text, tally=lesson)


def _on_request(summary: str, content: str) -> str:
    return f'<details><summary style="cursor: pointer">{summary}</summary>{content}</details>'


def _code(folder: str, number: str) -> list[str]:
    """Return the code cells of a lesson's original notebook in `course` or `solutions`."""
    paths = resources.folder(folder).glob(f"{number}_*.ipynb")
    cells = [cell for path in paths for cell in json.loads(path.read_bytes())["cells"]]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def _translated(cells: list[str], number: str) -> list[str]:
    """Return cells as they are in the learner's copy of the lesson."""
    if current() == ENGLISH:
        return cells
    translate = pages.translator(exercises.files()[number].parent.name, current())
    return [texts.code(cell, translate) for cell in cells]


def _worked_solution(name: str) -> str:
    code = escape(_solution(name))
    return code and _on_request(tr("Still stuck? Show the worked solution"), f"<pre>{code}</pre>")


def _solution(name: str) -> str:
    """The solved notebook has it: each cell that differs from the learner's, up to this check."""
    given, steps = _code("course", name[:2]), []
    for cell in _code("solutions", name[:2]):
        if cell not in given and "fs.explore(" not in cell:
            steps.append(cell)
        if f'fs.check("{name}"' in cell:
            return "\n\n".join(_translated(steps, name[:2]))
        if "fs.check(" in cell:
            steps = []
    return ""


def quiz(lesson: str) -> None:
    """Show the quiz of a lesson, such as "02". Click an answer to see if it is right, and why.

    Parameters
    ----------
    lesson
        Two digits, in quotes.

    Returns
    -------
    None
        The quiz is shown below the cell.

    Examples
    --------
    >>> quiz("07")  # doctest: +ELLIPSIS
    1. ...
    """
    questions = list(enumerate(exercises.module(lesson).QUIZ, start=1))
    opening = f"<p><i>{tr('Choose an answer in your head, then click it.')}</i></p>"
    markup = opening + "".join(_html(number, question) for number, question in questions)
    text = "\n".join(_text(number, question) for number, question in questions)
    messages.show(f'<div class="tex2jax_ignore mathjax_ignore">{markup}</div>', text, quiz=lesson)


def _html(number: int, question: Question) -> str:
    options = "".join(map(_option, ascii_lowercase, question.options))
    heading = f"<b>{number}. {messages.html(question.text)}</b>"
    return f'<p style="margin: 1em 0 0.4em">{heading}</p>{options}'


def _option(letter: str, option: Option) -> str:
    heading, colour = HEADINGS["right"] if option.right else (tr("✗ No."), messages.ORANGE)
    reason = messages.box(f"<b>{heading}</b> {messages.html(option.reason)}", colour)
    summary = f'<summary style="cursor: pointer">({letter}) {messages.html(option.text)}</summary>'
    return f'<details style="margin: 0.3em 1em">{summary}{reason}</details>'


def _text(number: int, question: Question) -> str:
    options = zip(ascii_lowercase, question.options, strict=False)
    return "\n".join([f"{number}. {question.text}", *(f"   ({x}) {o.text}" for x, o in options)])
