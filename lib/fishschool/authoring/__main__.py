"""The command that builds lessons."""

from __future__ import annotations

import argparse
import functools
import hashlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .. import resources
from ..errors import InputError
from ..language import ENGLISH, languages, speaking
from . import notebooks, outputs, running
from .source import Lesson, lessons


def build(lesson: Lesson, force: bool = False, figures: Path | None = None) -> str:
    """Bring a lesson's notebooks up to date, and say what was done.

    The lesson runs if its code, its checks or the library have changed since it last ran here.
    A lesson with problems raises InputError, and its notebooks are left as they were.
    """
    saved = None if force else notebooks.saved(lesson)
    stamp = lesson.home.parent / ".built" / lesson.name
    is_current = stamp.exists() and stamp.read_text() == library_digest()
    run = running.LessonRun(saved.outputs) if saved and is_current else running.run(lesson)
    if saved and not run.problems and not saved.stale(lesson, run.outputs):
        solved = notebooks.solved(lesson, *saved)
    else:
        solved = notebooks.solved(lesson, run.outputs)
    if figures:
        outputs.write_proofs(solved, run.ends, figures / lesson.name)
    if run.problems:
        raise InputError("\n".join(f"- {problem}" for problem in run.problems))
    changed = notebooks.save(solved, lesson.solved_path)
    changed |= notebooks.save(notebooks.learner(lesson), lesson.learner_path)
    stamp.parent.mkdir(exist_ok=True)
    stamp.write_text(library_digest())
    if saved and is_current:
        return "text updated, with no need to run" if changed else "up to date"
    redraws = ", ".join(f"{1000 * seconds:.0f} ms" for seconds in run.redraws) or "none"
    size = lesson.solved_path.stat().st_size / 1000
    return f"{run.seconds:.1f} s of CPU, {run.megabytes:.0f} MB; redraws {redraws}; {size:.0f} kB"


def prove(lesson: Lesson, figures: Path | None) -> str:
    """Run a translated lesson, and save no notebook."""
    run = running.run(lesson)
    if figures:
        outputs.write_proofs(notebooks.solved(lesson, run.outputs), run.ends, figures / lesson.name)
        (figures / f"{lesson.name}-words.txt").write_text("\n".join(run.words), encoding="utf-8")
    if run.problems:
        raise InputError("\n".join(f"- {problem}" for problem in run.problems))
    return "it runs"


@functools.cache
def library_digest() -> str:
    """Return a digest that changes with any file of the library, or of its data."""
    paths = sorted([*resources.PACKAGE.rglob("*.*"), *resources.folder("data").glob("*.csv")])
    contents = (
        path.read_bytes() for path in paths if path.is_file() and path.suffix not in (".pyc", ".po")
    )
    return hashlib.sha256(b"".join(contents)).hexdigest()


def main(arguments: Sequence[str] | None = None, folder: Path | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m fishschool.authoring",
        description="Build the notebooks in course/ and solutions/ from solutions/source/.",
    )
    parser.add_argument("lessons", nargs="*", metavar="NN", help="numbers or names (default: all)")
    parser.add_argument("--force", action="store_true", help="run and save, in any case")
    parser.add_argument("--figures", type=Path, metavar="DIR", help="also write figures and text")
    parser.add_argument("--language", choices=languages()[1:], help="run a translation instead")
    options = parser.parse_args(arguments)
    try:
        chosen = lessons(options.lessons, folder)
    except InputError as error:
        parser.error(str(error))
    failed = False
    for lesson in chosen:
        print(f"{lesson.name}: ", end="", flush=True)
        try:
            if options.language:
                print(prove(replace(lesson, language=options.language), options.figures))
            else:
                with speaking(ENGLISH):
                    print(build(lesson, options.force, options.figures))
        except (InputError, SyntaxError) as error:
            print(f"FAILED\n{error}")
            failed = True
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
