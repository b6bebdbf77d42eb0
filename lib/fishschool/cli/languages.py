"""Which language a folder's course is in, and where a second language goes.

A folder keeps the language of its first copy. A copy in another goes in a folder inside it, such
as `my-course/es`, which is a whole working folder too. So a choice never overwrites a lesson.
"""

import contextlib
import json
import locale
import os
import sys
from pathlib import Path
from typing import NamedTuple

from fishschool import language
from fishschool.language import ENGLISH, RECORD, tr


class Edition(NamedTuple):
    """The `folder` that holds the course in a `language`, and the `home` that the user named."""

    home: Path
    folder: Path
    language: str
    first: str  #: the language of the copy in `home` itself

    def remember(self) -> None:
        """Record the choice. A folder that has only ever held English needs no record."""
        if self.folder != self.home:
            _note(self.folder, self.language, self.language)
        if {self.language, self.first} != {ENGLISH} or language.record(self.home):
            _note(self.home, self.first, self.language)


def of_copy(folder: Path) -> str | None:
    """Return the language of the lessons in a folder; None if it has none yet."""
    has_lessons = (folder / "course").is_dir() or (folder / "solutions").is_dir()
    return language.record(folder).get("copy") or (ENGLISH if has_lessons else None)


def remembered(folder: Path) -> str | None:
    """Return the language that was last chosen for a folder; None if it has no lessons yet."""
    name = language.record(folder).get("chosen") or of_copy(folder)
    return name and (language.nearest(name) or ENGLISH)


def place(folder: Path, asked: str | None) -> Edition:
    """Return where the course is in the language `asked`; by default, in the remembered one."""
    chosen = asked or remembered(folder) or language.current()
    own = of_copy(folder) or chosen
    if own != chosen and (inner := folder.resolve()).name == own and language.record(inner.parent):
        return place(inner.parent, chosen)
    return Edition(folder, folder if own == chosen else folder / chosen, chosen, own)


def of_computer() -> str:
    """Return the computer's language, if the course has it; or else English."""
    names = [os.environ.get(x, "") for x in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    if sys.platform == "win32":
        import ctypes

        names.append(
            locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
        )
    return language.nearest(next(filter(None, names), "").partition(":")[0]) or ENGLISH


def offer(command: str) -> str | None:
    """Offer the course in the computer's language. Return that language, if it is accepted."""
    if (own := of_computer()) == ENGLISH or os.environ.get(language.VARIABLE):
        return None
    with language.speaking(own):
        how = tr(
            "The course is also in your language. To get it, run: {command} --language {code}",
            command=command,
            code=own,
        )
        if sys.stdin and sys.stdin.isatty():
            with contextlib.suppress(EOFError):
                answer = input(str(tr("Would you like the course in your language? [Y/n] ")))
                if not answer.strip().lower().startswith(("n", str(tr("no"))[0])):
                    return own
        print(how)
    return None


def _note(folder: Path, copy: str, chosen: str) -> None:
    if language.record(folder) != (facts := {"copy": copy, "chosen": chosen}):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / RECORD).write_text(json.dumps(facts), encoding="utf-8")
