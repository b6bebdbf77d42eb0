"""The learner's working folder: copies of the lessons and data. Their work is never lost."""

import contextlib
import functools
import hashlib
import itertools
import json
import os
import sqlite3
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from fishschool import resources
from fishschool.cli import languages
from fishschool.language import ENGLISH, tr
from fishschool.translation import pages

PATTERNS = {"course": "*.ipynb", "solutions": "*.ipynb", "data": "**/*"}
RECORD = ".originals.json"  # marks a working folder, and says which originals it was copied from
#: What an original notebook says of its kernel. JupyterLab rewrites this when it opens one.
KERNEL = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


class CommandError(Exception):
    """A command cannot go on. The message names the cause and says what to do."""


def checkout() -> Path | None:
    """Return the folder of start.py, if that is what started the command."""
    root = os.environ.get("FISHSCHOOL_CHECKOUT")
    return Path(root) if root else None


def program() -> str:
    """Return what the user types before a command's name."""
    return "python start.py" if checkout() else "fishschool"


def default_folder() -> Path:
    """Return the working folder: the one that we are in, or else `my-course`."""
    here = Path.cwd()
    for folder in (here, *here.parents):
        if (folder / RECORD).is_file():
            return folder
    return (checkout() or here) / "my-course"


def originals() -> dict[str, Path]:
    """Return every file that a learner gets, by its name in the working folder."""
    files = {}
    for name, pattern in PATTERNS.items():
        folder = resources.folder(name)
        for path in sorted(folder.glob(pattern)):
            parts = path.relative_to(folder).parts
            if path.is_file() and not any(part.startswith((".", "__")) for part in parts):
                files["/".join((name, *parts))] = path
    if not any(name.startswith("course/") for name in files):
        folder = resources.folder("course")
        raise CommandError(
            tr("There are no lessons in {folder}. Download the course again.", folder=folder)
        )
    return files


def contents(language: str) -> dict[str, Callable[[], bytes]]:
    """Return what makes each file that a learner gets in a language, by its name."""
    files: dict[str, Callable[[], bytes]] = {k: x.read_bytes for k, x in originals().items()}
    if language == ENGLISH:
        return files
    templates = functools.cache(
        lambda: pages.templates(pages.translator(pages.TEMPLATES, language))
    )

    def translated(name: str, source: Path) -> bytes:
        if name.endswith(".ipynb"):
            return pages.notebook(source, language).encode()
        if name.startswith("data/templates/") and source.name in templates():
            return templates()[source.name]
        own = [key for key, path in pages.pages().items() if path == source]
        return pages.page(own[0], language).encode() if own else source.read_bytes()

    sources = originals() | {"glossary.md": pages.pages()["glossary"]}
    return {name: functools.partial(translated, name, path) for name, path in sources.items()}


@dataclass
class Changes:
    """What was done to a working folder, and what was not. Files go by their names there."""

    updated: list[str] = field(default_factory=list)
    newer: list[str] = field(default_factory=list)  #: left alone, though the original has changed
    backups: list[Path] = field(default_factory=list)
    failed: dict[str, OSError] = field(default_factory=dict)

    def lines(self) -> list[str]:
        """Return the news, for the learner."""
        lines = [tr("Your version is kept as {backup}", backup=backup) for backup in self.backups]
        if names := _listed(self.updated):
            lines.append(tr("These are brought up to date: {names}.", names=names))
        if names := _listed(self.newer):
            command = program()
            lines += [
                tr(
                    "These have a newer original, but you have worked in them: {names}.",
                    names=names,
                ),
                tr(
                    "To renew them all, and keep your versions beside them, run: {command} renew",
                    command=command,
                ),
            ]
        for name, error in self.failed.items():
            reason = error.strerror or error
            lines.append(
                tr(
                    "{name} was skipped: {reason}. If it is open elsewhere, close it.",
                    name=name,
                    reason=reason,
                )
            )
        return lines


def fill(folder: Path, renew: bool = False) -> Changes:
    """Copy in the files that `folder` lacks, and update those that the learner never changed.

    With `renew`, update the changed ones too, and keep them as backups. A file that cannot be
    read or written, as when Excel or OneDrive holds it, is skipped and tried again next time.
    """
    files, changes = contents(languages.of_copy(folder) or ENGLISH), Changes()
    folder.mkdir(parents=True, exist_ok=True)
    with _record(folder, changes) as record:
        for name, make in files.items():
            target = folder / name
            try:
                content = make()
                latest = _digest(content)
                if not target.exists():
                    _write(target, content)
                elif record.get(name) == latest or latest in (own := _digests(target)):
                    pass
                elif record.get(name) in own:
                    _write(target, content)
                    changes.updated.append(name)
                elif renew:
                    changes.backups.append(_replace(target, content))
                    changes.updated.append(name)
                elif name in record:
                    changes.newer.append(name)
                    continue
                record[name] = latest
            except OSError as error:
                changes.failed[name] = error
    return changes


def restore(folder: Path, lesson: str) -> Changes:
    """Put back both notebooks of a lesson, and keep those that differed as backups."""
    changes = Changes()
    with _record(folder, changes) as record:
        require(folder, f"restore {lesson}")
        files = contents(languages.of_copy(folder) or ENGLISH)
        for name in _notebooks_of(lesson):
            content, target = files[name](), folder / name
            if target.exists() and _digest(content) not in _digests(target):
                changes.backups.append(_replace(target, content))
            else:
                _write(target, content)
            record[name] = _digest(content)
    return changes


def require(folder: Path, words: str) -> None:
    """Refuse a folder that holds no copy of the course. `words` are those of the command."""
    if not (folder / "course").is_dir():
        command = program()
        raise CommandError(
            tr(
                "There is no copy of the course in {folder}. "
                "Name your folder: {command} {words} FOLDER",
                folder=folder,
                command=command,
                words=words,
            )
        )


def refuse_originals(folder: Path) -> None:
    if (folder / "course").resolve() == resources.folder("course").resolve():
        path = folder.resolve()
        raise CommandError(
            tr("{path} holds the originals. Choose another folder, such as my-course.", path=path)
        )


def trust(language: str = ENGLISH) -> None:
    """Tell Jupyter that it may show the saved outputs of notebooks that are exactly ours."""
    from nbformat import reader, sign

    with contextlib.suppress(OSError, sqlite3.Error):  # the lessons open without it
        notary = sign.NotebookNotary()
        for name, make in contents(language).items():
            if name.endswith(".ipynb"):
                notary.sign(reader.reads(make().decode()))
        notary.store.close()


def _listed(names: list[str]) -> str:
    """Return the lessons among `names` by their numbers, then the other files.

    >>> _listed(["data/README.md", "course/05_f_deviates.ipynb", "solutions/05_f_deviates.ipynb"])
    'course (05), solutions (05), data/README.md'
    """
    notebooks = [name for name in names if name.endswith(".ipynb")]
    listed = []
    for folder, own in itertools.groupby(notebooks, lambda name: name.partition("/")[0]):
        listed.append(folder + " (" + ", ".join(map(_lesson, own)) + ")")
    return ", ".join(listed + [name for name in names if name not in notebooks])


def _notebooks_of(lesson: str) -> dict[str, Path]:
    notebooks = {name: path for name, path in originals().items() if name.endswith(".ipynb")}
    wanted = _lesson(lesson).zfill(2)
    if chosen := {name: path for name, path in notebooks.items() if _lesson(name) == wanted}:
        return chosen
    known = ", ".join(sorted({_lesson(name) for name in notebooks}))
    raise CommandError(
        tr("There is no lesson {lesson!r}. Choose one of {known}.", lesson=lesson, known=known)
    )


def _lesson(name: str) -> str:
    """Return a notebook's number, or its name if it has none.

    >>> _lesson("course/05_f_deviates.ipynb"), _lesson("solutions/demonstrations.ipynb")
    ('05', 'demonstrations')
    """
    return Path(name).stem.partition("_")[0]


def _replace(path: Path, content: bytes) -> Path:
    """Write `content` to `path`. Return the backup of what was there."""
    names = (path.with_stem(f"{path.stem}-backup-{n}") for n in itertools.count(1))
    backup = path.rename(next(name for name in names if not name.exists()))
    _write(path, content)
    return backup


def _write(path: Path, content: bytes) -> None:
    """Write all or nothing: half a file would pass for the learner's own, and stay for good."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _digests(path: Path) -> set[str]:
    """Return a file's digest, and for a notebook, the one that it had before it was opened.

    Opening one changes what it says of its kernel. Running it leaves outputs, which are work.
    """
    forms = [path.read_bytes()]
    if path.suffix == ".ipynb":
        with contextlib.suppress(KeyError, TypeError, ValueError):  # a damaged one has no other
            notebook = json.loads(forms[0])
            notebook["metadata"] |= KERNEL
            text = json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False)
            forms.append(f"{text}\n".encode())
    return set(map(_digest, forms))


@contextlib.contextmanager
def _record(folder: Path, changes: Changes) -> Iterator[dict[str, str]]:
    """Give the digest that each original had when it was copied to `folder`, and save changes."""
    refuse_originals(folder)
    before: dict[str, str] = {}
    try:
        before = dict(json.loads((folder / RECORD).read_bytes()))
    except (FileNotFoundError, TypeError, ValueError):
        pass
    except OSError as error:
        changes.failed[RECORD] = error
    yield (record := dict(before))
    if record != before and RECORD not in changes.failed:
        try:
            _write(folder / RECORD, json.dumps(record, indent=1).encode())
        except OSError as error:
            changes.failed[RECORD] = error
