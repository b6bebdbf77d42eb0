"""What a lesson's checks are written with, and how they are found.

`solutions/source/NN_topic/checks.py` has `EXERCISES`, a list of functions that each return an
`Exercise` or a `Turn`, and `QUIZ`, a list of `Question`. `RETIRED` lists the exercises that only
learners' older copies of the lesson call. A `lesson_NN.py` in this folder serves as well.
"""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from ... import resources
from ...errors import InputError
from ...language import ENGLISH, current, tr
from ...translation import pages, texts


@dataclass(frozen=True)
class Mistake:
    """A likely wrong answer (a value or a function), and what to say to a learner who gives it."""

    answer: Any
    message: str


@dataclass(frozen=True)
class Exercise:
    """What `check` knows about one exercise.

    Attributes
    ----------
    answer
        A number, a word, True or False, a list or array of these, or a function.
    hint
        A nudge that does not give the answer away.
    mistakes
        The wrong answers that get a message of their own.
    cases
        For a function: tuples of arguments to try it on.
    praise
        What a right answer means, said after "Right".
    tolerance, absolute
        How far a number may be from the answer: as a share of it, plus a fixed amount.
    synonyms
        Other words that a learner may use, each with the word that it stands for.
    """

    answer: Any
    hint: str
    mistakes: Sequence[Mistake] = ()
    cases: Sequence[tuple[Any, ...]] = ()
    praise: str = ""
    tolerance: float = 0.005
    absolute: float = 1e-12
    synonyms: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if callable(self.answer) != bool(self.cases):
            raise InputError(
                tr("An exercise has cases if its answer is a function, and only then.")
            )


@dataclass(frozen=True)
class Need:
    """Something that must be true of a learner's result, and what to say if it is not."""

    holds: Callable[[Any], Any]
    message: str

    def is_met(self, result: Any) -> bool:
        """A result of the wrong kind, on which `holds` fails, does not meet it."""
        try:
            return bool(self.holds(result))
        except Exception:
            return False

    @classmethod
    def data(cls, table: Any, message: str) -> Need:
        """The result must come from a table with the same numbers as this one."""

        def holds(result: Any) -> bool:
            own, wanted = (x.to_frame().to_numpy(float) for x in (result.data, table))
            return own.shape == wanted.shape and np.allclose(own, wanted, equal_nan=True)

        return cls(holds, message)

    @classmethod
    def setting(cls, name: str, value: Any, message: str) -> Need:
        """The result must have been made with this argument."""

        def holds(result: Any) -> bool:
            own = result.settings[name]
            return (
                np.isclose(own, value) if isinstance(value, float) else np.array_equal(own, value)
            )

        return cls(holds, message)


@dataclass(frozen=True)
class Turn:
    """A "Your turn": the learner writes a call, reads its result, and gives a verdict.

    Attributes
    ----------
    needs
        What the result must be. The first that is not met is named.
    verdict
        The exercise that judges the verdict, or a function that makes it from the result.
    hint
        A nudge towards the call. The verdict has its own.
    """

    needs: Sequence[Need]
    verdict: Exercise | Callable[[Any], Exercise]
    hint: str


@dataclass(frozen=True)
class Option:
    """One answer to a quiz question, and why it is right or wrong."""

    text: str
    reason: str
    right: bool = False


@dataclass(frozen=True)
class Question:
    """A quiz question. Its options are shown in the order given."""

    text: str
    options: Sequence[Option]

    def __post_init__(self) -> None:
        if len(self.options) < 2 or sum(option.right for option in self.options) != 1:
            raise InputError(
                tr("{text!r} needs two or more options, with exactly one right.", text=self.text)
            )


def files() -> dict[str, Path]:
    """Return the file of checks of each lesson, by its number, such as "02"."""
    own = {path.stem[-2:]: path for path in Path(__file__).parent.glob("lesson_[0-9][0-9].py")}
    source = resources.folder("solutions") / "source"
    return {x.parent.name[:2]: x for x in sorted(source.glob("[0-9][0-9]_*/checks.py"))} | own


def lessons() -> list[str]:
    return sorted(files())


def module(lesson: str) -> ModuleType:
    if lesson not in lessons():
        raise InputError(
            tr(
                'There is no lesson {lesson!r}. Give two digits in quotes, such as "02".',
                lesson=lesson,
            )
        )
    return _loaded(f"{__name__}.lesson_{lesson}", files()[lesson], current())


@functools.cache
def _loaded(name: str, path: Path, language: str) -> ModuleType:
    """Load a lesson's checks. Their strings are translated as those in its notebook are."""
    source = path.read_text(encoding="utf-8")
    if language != ENGLISH:
        source = texts.code(source, pages.translator(path.parent.name, language), comments=False)
    sys.modules[name] = loaded = module_from_spec(ModuleSpec(name, None, origin=str(path)))
    exec(compile(source, str(path), "exec", dont_inherit=True), vars(loaded))
    return loaded


def of_lesson(lesson: str, retired: bool = False) -> dict[str, Callable[[], Exercise | Turn]]:
    """Return a lesson's exercises by their full names, such as "02.slope"."""
    older = getattr(module(lesson), "RETIRED", []) if retired else []
    return {f"{lesson}.{make.__name__}": make for make in [*module(lesson).EXERCISES, *older]}


def find(name: str) -> Exercise | Turn:
    lesson = str(name).partition(".")[0]
    if name not in (known := of_lesson(lesson, retired=True)):
        listed = ", ".join(of_lesson(lesson))
        raise InputError(
            tr("There is no exercise {name!r}. This lesson has {listed}.", name=name, listed=listed)
        )
    return known[name]()
