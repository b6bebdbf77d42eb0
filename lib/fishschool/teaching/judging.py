"""Is a learner's answer right, and if not, what went wrong? Nothing here gives the answer away."""

from __future__ import annotations

import ast
import contextlib
import copy
import inspect
import io
import re
import textwrap
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..language import joined, marked, tr
from . import answers, slips
from .exercises import Exercise, Turn

NEAR = 0.03  #: a miss this small may come from rounding on the way
YES_OR_NO = {"yes": True, "true": True, "no": False, "false": False}
UNSURE = ("can't tell", "can not tell", "not sure", "unsure", "unknown", "don't know", "uncertain")
KINDS = {
    "number": marked("one number"),
    "truth": marked("True or False"),
    "text": marked("text"),
    "list": marked("a list of length {count}"),
    "other": marked("of type `{type}`"),
}


class Verdict(NamedTuple):
    status: str
    message: str
    named: bool = True  #: False if the answer is none of the known mistakes


BLANK = Verdict("blank", tr("Replace each `...` with your answer, then run the cell again."))


def judge(exercise: Exercise, answer: Any) -> Verdict:
    """Compare an answer with the right one, and then with each known mistake."""
    if _is_blank(answer):
        return BLANK
    if exercise.cases and not callable(answer):
        return Verdict("wrong", tr("Give `check` the function itself: its name, with no brackets."))
    if callable(answer) and not exercise.cases:
        return Verdict(
            "wrong", tr("This is a function, not a value. Call it, with brackets: `()`.")
        )
    unfinished = ... in getattr(getattr(answer, "__code__", None), "co_consts", ())
    try:
        given = _results(exercise, answer)
    except Exception as error:
        return BLANK if unfinished else Verdict("wrong", _failure(error, answer))
    expected = _results(exercise, exercise.answer)
    if _same(given, expected, exercise):
        return Verdict("right", exercise.praise)
    if unfinished:
        return BLANK
    if _is_blank(given):
        return Verdict(
            "blank", tr("Your function gives nothing back. End it with a `return` line.")
        )
    mistakes = [(_results(exercise, x.answer), x.message) for x in exercise.mistakes]
    for wrong, message in mistakes:
        if _same(given, wrong, exercise):
            return Verdict("wrong", message)
    if said := _if_rounded(given, expected, mistakes, exercise):
        return said
    return Verdict("wrong", _difference(given, expected, exercise, answer), named=False)


def first_wrong_step(exercise: Exercise, solution: str, names: Mapping[str, Any]) -> str:
    """Say where a learner's sum leaves the worked `solution`, if that is a row of assignments.

    It is run on a copy of the learner's `names`, and is trusted only if it gives the right answer.
    """
    ours = dict(names)
    with contextlib.suppress(Exception), warnings.catch_warnings(action="ignore"):
        *steps, check = ast.parse(solution).body
        assigned = [step.targets[0].id for step in steps]  # type: ignore[attr-defined]
        exec(compile(ast.Module(steps, []), "<solution>", "exec"), ours)
        result = eval(ast.unparse(check.value.args[1]), ours)  # type: ignore[attr-defined]
        numbers = [x for x in assigned if x in names and np.asarray(ours[x]).dtype.kind in "iuf"]
        if judge(exercise, result).status == "right" and len(numbers) > 1:
            roughly = Exercise(0, "", tolerance=NEAR)
            name = next(x for x in numbers if not _same(names[x], ours[x], roughly))
            return tr("The first step that differs from ours is `{name}`.", name=name)
    return ""


def judge_turn(turn: Turn, result: Any, verdict: Any) -> tuple[Verdict, str]:
    """Look at the learner's result, and then at what they make of it. Also return a hint."""
    if result is None or result is ...:
        return BLANK, turn.hint
    if inspect.isroutine(result):
        advice = tr("This is the function itself. Call it, with its arguments in brackets.")
        return Verdict("wrong", advice), turn.hint
    for need in turn.needs:
        if not need.is_met(result):
            return Verdict("wrong", need.message), turn.hint
    exercise = turn.verdict(result) if callable(turn.verdict) else turn.verdict
    if _is_blank(verdict):
        advice = tr(
            "Your call is right. Now read its result, and put your verdict in place of `...`."
        )
        return Verdict("half", advice), exercise.hint
    return judge(exercise, verdict), exercise.hint


def _failure(error: Exception, function: Any) -> str:
    try:
        code = textwrap.dedent(inspect.getsource(function))
    except (OSError, TypeError):
        code = ""
    reason = slips.explain(error, code) or slips.describe(error)
    return tr("Your function stopped with an error. {reason}", reason=reason)


def _results(exercise: Exercise, answer: Any) -> list[Any]:
    """Return what a function gives for each case; a value stands as the only result."""
    if not exercise.cases:
        return [answer]
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        return [answer(*copy.deepcopy(case)) for case in exercise.cases]


def _items(value: Any) -> list[Any] | None:
    """Return the items of a list, array, table or dictionary, or None for a single value."""
    if isinstance(value, Mapping):
        return [[key, value[key]] for key in sorted(value, key=str)]
    if isinstance(value, np.ndarray | pd.Series | pd.DataFrame | pd.Index):
        return list(np.asarray(value)) if np.ndim(value) else None
    return list(value) if isinstance(value, list | tuple | range) else None


def _is_blank(value: Any) -> bool:
    return value is None or value is ... or any(map(_is_blank, _items(value) or ()))


def _kind(value: Any) -> str:
    if _items(value) is not None:
        return "list"
    kinds = {"b": "truth", "U": "text", **dict.fromkeys("iuf", "number")}
    return kinds.get(np.asarray(value).dtype.kind, "other")


def _plain(word: Any, exercise: Exercise) -> Any:
    """Return a word without what does not matter: capitals, hyphens, its language, its synonym."""

    def bare(text: Any) -> str:
        return re.sub(r"[\s_–-]+", " ", str(text).casefold()).strip(" .").removesuffix(" model")

    synonyms = dict.fromkeys(UNSURE, "cannot tell")
    synonyms |= {bare(other): bare(meant) for other, meant in exercise.synonyms.items()}
    word = bare(answers.in_english(str(word)))
    found = synonyms.get(word, word)
    return YES_OR_NO.get(found, found)


def _same(
    given: Any, expected: Any, exercise: Exercise, also: Callable[[Any, Any], bool] | None = None
) -> bool:
    """`also` says which numbers agree, beyond those within the exercise's tolerance."""
    if (items := _items(expected)) is not None:
        own = _items(given)
        if own is None or len(own) != len(items):
            return False
        return all(_same(*pair, exercise, also) for pair in zip(own, items, strict=True))
    if _kind(expected) == "text" or {_kind(given), _kind(expected)} <= {"text", "truth"}:
        return _plain(given, exercise) == _plain(expected, exercise)
    if _kind(given) != _kind(expected):
        return False
    if _kind(expected) != "number":
        return bool(given == expected)
    # A whole number, such as a year or a count, has no rounding to forgive.
    share = 0 if isinstance(expected, int | np.integer) else exercise.tolerance
    close = np.isclose(given, expected, share, max(exercise.absolute, 1e-12), equal_nan=True)
    return bool(close or (also and also(given, expected)))


def _rounded_to(fewest: int) -> Callable[[Any, Any], bool]:
    """Return a test of whether one number is another, rounded to at least so many figures."""

    def agree(given: Any, expected: Any) -> bool:
        if isinstance(expected, int | np.integer) and (fewest > 1 or 1900 < expected < 2200):
            return False
        return any(float(given) == float(f"{expected:.{n}g}") for n in range(fewest, 7))

    return agree


def _if_rounded(
    given: list[Any], expected: list[Any], mistakes: list[tuple[list[Any], str]], exercise: Exercise
) -> Verdict | None:
    """Two figures will do, unless a known mistake rounds to the same two."""
    if exercise.cases:
        return None
    like = [message for wrong, message in mistakes if _same(given, wrong, exercise, _rounded_to(2))]
    if _same(given, expected, exercise, _rounded_to(2)) and not like:
        return Verdict("right", exercise.praise)
    if _same(given, expected, exercise, _rounded_to(1)):
        return Verdict("wrong", tr("Close: give more digits, or let Python do the whole sum."))
    return Verdict("wrong", like[0]) if like else None


def _difference(given: list[Any], expected: list[Any], exercise: Exercise, answer: Any) -> str:
    """Say what can be said of a wrong answer that is none of the known mistakes."""
    for case, one, other in zip(exercise.cases or [()], given, expected, strict=True):
        if _same(one, other, exercise):
            continue
        for remark in _remarks(one, other, exercise):
            return remark
        if all(_kind(x) == "number" for x in (one, other, *case)):
            with contextlib.suppress(OverflowError):
                return _how_far(float(one), float(other), case, answer)
    return tr("This is not the result expected. Read the question again, or open the hint.")


def _how_far(given: float, expected: float, case: tuple[Any, ...], function: Any) -> str:
    own, right = (f"{float(f'{x:.4g}'):,.10g}" for x in (given, expected))
    if case:  # one worked case helps to find the slip, and does not give the formula away
        name = getattr(function, "__name__", "f")
        arguments = ", ".join(f"{x:g}" for x in case)
        return tr(
            "Your `{name}({arguments})` gives {own}, but it should give {right}. Work that case "
            "on paper, and compare each sign and bracket with the equation.",
            name=name,
            arguments=arguments,
            own=own,
            right=right,
        )
    if given > expected:
        return tr(
            "Your result, {own}, is too large. Read the question again, or open the hint.", own=own
        )
    return tr(
        "Your result, {own}, is too small. Read the question again, or open the hint.", own=own
    )


def _about_items(items: list[Any], wanted: list[Any], exercise: Exercise) -> Iterator[str]:
    """Yield which items of a list are wrong, and why if a known mistake has the same ones."""

    def wrong_in(own: list[Any]) -> set[int]:
        return {i for i, x in enumerate(own) if not _same(x, wanted[i], exercise)}

    places = wrong_in(items)
    lists = [(_items(x.answer) or [], x.message) for x in exercise.mistakes]
    known = [(own, message) for own, message in lists if len(own) == len(wanted)]
    words = [x for own in (wanted, *(own for own, _ in known)) for x in own]
    listed = ", ".join(str(place + 1) for place in sorted(places)[:8])
    yield tr("Counting from 1, look again at: item {listed}.", listed=listed)
    for word in (items[i] for i in sorted(places) if _kind(items[i]) == "text"):
        if not any(_same(word, x, exercise) for x in words):
            yield tr(
                'Is `"{word}"` one of the words that the question offers? Use only those.',
                word=word,
            )
            return
    for own, message in known:
        if wrong_in(own) and all(_same(items[i], own[i], exercise) for i in wrong_in(own)):
            yield message
            return
    yield tr("Read what each gap asks, or open the hint.")


def _remarks(given: Any, expected: Any, exercise: Exercise) -> Iterator[str]:
    """Yield what is true of a wrong value, the most useful first."""
    kinds, items, wanted = (_kind(given), _kind(expected)), _items(given), _items(expected)
    if isinstance(expected, Mapping) and isinstance(given, Mapping):
        if set(given) != set(expected):
            keys = ", ".join(f'`"{key}"`' for key in expected)
            yield tr("Your dictionary should have these keys: {keys}.", keys=keys)
        wrong = [key for key in expected if not _same(given[key], expected[key], exercise)]
        keys, first = ", ".join(f'`"{key}"`' for key in wrong), wrong[0]
        remark = next(_remarks(given[first], expected[first], exercise), "")
        more = remark and tr('For `"{first}"`: {remark}', first=first, remark=remark)
        yield joined([tr("Look again at {keys}.", keys=keys), more])
    if len(items or ()) != len(wanted or ()) or (
        kinds[0] != kinds[1] and not set(kinds) <= {"text", "truth"}
    ):
        yield _wrong_kind(given, expected)
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        own, right = np.array(given, float), np.array(expected, float)
        if np.isfinite(right).all() > np.isfinite(own).all():
            yield (
                tr(
                    "Your result has a missing or infinite value (`nan` or `inf`). Look for a gap "
                    "in the data, a division by zero, or the log of zero or a negative number."
                )
            )
        for factor, remark in SCALES.items():
            if np.allclose(own, factor * right, rtol=NEAR, atol=0):
                yield remark
        is_exact = np.asarray(expected).dtype.kind != "f"
        if np.allclose(own, right, rtol=NEAR, atol=0) and not (is_exact or exercise.cases):
            yield tr(
                "Close. If you rounded on the way, keep more digits. If not, check your method."
            )
    if items and wanted and not exercise.cases:
        if _same(items[::-1], wanted, exercise):
            yield tr("Check the order of your items against the question.")
        yield joined(_about_items(items, wanted, exercise))
    if kinds == ("text", "text"):
        yield tr("This is not the word expected. Use one of those in the question, spelt as it is.")


SCALES = {
    100: tr("This is 100 times too large. Give a share, such as 0.25, and not a percentage."),
    0.01: tr("This is 100 times too small. Is a percentage wanted, and not a share?"),
    1000: tr("This is 1,000 times too large. Check the units."),
    0.001: tr("This is 1,000 times too small. Check the units. In Python, a point marks decimals."),
    -1: tr("The size is right, but the sign is not."),
}


def _wrong_kind(given: Any, expected: Any) -> str:
    own, wanted = (
        tr(KINDS[_kind(x)], count=len(_items(x) or ()), type=type(x).__name__)
        for x in (given, expected)
    )
    advice = ""
    if _kind(expected) == "number" and isinstance(given, tuple):
        advice = tr("Write decimals with a point, and large numbers with no commas.")
    elif _kind(expected) == "number" and isinstance(given, str):
        advice = tr("Write a number with no quotes, unit or % sign.")
    elif _kind(expected) == "list" and _kind(given) in ("text", "number"):
        advice = tr("Put the items in square brackets, with commas between them.")
    elif _kind(expected) == _kind(given) == "list" and len(_items(given) or ()) > len(expected):
        advice = tr("A comma starts a new item, so write decimals with a point.")
    said = tr("Your result is {own}, but it should be {wanted}.", own=own, wanted=wanted)
    return joined([said, advice])
