"""Every lesson runs in Spanish: its blanks, its solutions and its checks. None shows English."""

import functools
from dataclasses import replace

import pytest

from fishschool import language
from fishschool.authoring import notebooks, running
from fishschool.authoring.source import lessons
from fishschool.teaching import exercises
from fishschool.translation import catalogues, pages

from . import made_up


@functools.cache
def spanish():
    known = (language.catalogue(pages.catalogue_of(name, "es")) for name in catalogues.names())
    return made_up.phrases(text for own in known for text in own.values())


@pytest.mark.slow
@pytest.mark.parametrize("lesson", lessons(), ids=lambda lesson: lesson.name)
def test_the_lesson_runs_in_spanish(lesson):
    run = running.run(replace(lesson, language="es"), explore=False)
    assert not run.problems, "\n".join(run.problems)
    if lesson.number:
        assert sorted(run.checks) == sorted(exercises.of_lesson(lesson.number))
    saved = notebooks.saved(lesson).outputs
    assert [len(own) for own in run.outputs] == [len(own) for own in saved]
    english = made_up.phrases([*made_up.shown(saved, []), lesson.path.read_text("utf-8")])
    shown = made_up.phrases(made_up.shown(run.outputs, run.words))
    assert shown & english - spanish() - made_up.kept_in_english() == set()
