"""The `fishschool` command. It loads packages late, so that `doctor` runs on a broken install.

This file has the commands and their arguments.

workspace   the learner's working folder: `copy`, `restore` and `renew`
languages   the language of a folder, and the offer of one; `binder` is a link that chooses it
lab         JupyterLab on that folder: `start`; `connection` speeds its messages
doctor      checks of the install
export      the lessons as web pages
usb         a copy that installs with no internet: `python start.py wheels`
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from fishschool import __version__, language
from fishschool.cli import doctor, lab, languages, workspace
from fishschool.language import VARIABLE, LanguageError, checked, current, marked, speaking, tr

RELOAD = marked("If a lesson is open in JupyterLab, choose File > Reload Notebook from Disk.")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a folder's name may not fit the console's code
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    early = argparse.ArgumentParser(prog=workspace.program(), add_help=False)
    early.add_argument("--language")  # the help itself is in that language
    try:
        asked = early.parse_known_args(arguments)[0].language
        asked = None if asked is None else checked(asked, "--language")
        with speaking(asked or languages.remembered(workspace.default_folder())):
            options = _parser().parse_args(arguments)
            if "folder" not in options:
                return options.run(options) or 0
        options.place = _place(options, asked)
    except LanguageError as error:
        print(error, file=sys.stderr)
        return 1
    with speaking(options.place.language):
        return _run(options)


def _place(options: argparse.Namespace, asked: str | None) -> languages.Edition:
    if not asked and not languages.remembered(options.folder):
        if options.run is _start:
            asked = languages.offer(
                workspace.program() + ("" if workspace.checkout() else " start")
            )
        elif options.run is _export and not os.environ.get(VARIABLE):
            asked = languages.remembered(workspace.default_folder())
    return languages.place(options.folder, asked)


def _run(options: argparse.Namespace) -> int:
    try:
        return options.run(options) or 0
    except workspace.CommandError as error:
        message = str(error)
    except OSError as error:
        message = _cannot_write(error)
    except ImportError as error:
        message = tr(
            "A package does not load: {error}\nRun `{command} doctor`.",
            error=error,
            command=workspace.program(),
        )
    print(message, file=sys.stderr)
    return 1


def _start(options: argparse.Namespace) -> int:
    folder = options.place.folder
    if _copy(options) and not any(folder.glob("course/*.ipynb")):
        return 1
    lab.launch(folder, browser=not options.no_browser, port=options.port)
    return 0


def _copy(options: argparse.Namespace) -> int:
    """Return 1 if a file is missing because it could not be written."""
    changes = workspace.fill(_settle(options.place))
    workspace.trust(current())
    folder = options.place.folder.resolve()
    print(tr("Your copy of the course is in {folder}", folder=folder), *changes.lines(), sep="\n")
    for name, error in changes.failed.items():
        if not os.path.exists(folder / name):
            print(_cannot_write(error), file=sys.stderr)
            return 1
    return 0


def _settle(place: languages.Edition) -> Path:
    """Remember the choice of language, and return the folder that holds it."""
    workspace.refuse_originals(place.home)
    if place.folder != place.home and not languages.of_copy(place.folder):
        home = place.home.resolve()
        print(tr("The copy in {home} is in another language. It stays as it is.", home=home))
    place.remember()
    return place.folder


def _existing(place: languages.Edition, words: str) -> Path:
    """Like `_settle`, for a home that must hold the course already, in one language or another."""
    workspace.refuse_originals(place.home)
    workspace.require(place.home, words)
    if not (_settle(place) / "course").is_dir():
        workspace.fill(place.folder)
    return place.folder


def _renew(options: argparse.Namespace) -> int:
    changes = workspace.fill(_existing(options.place, "renew"), renew=True)
    workspace.trust(current())
    print(*changes.lines() or [tr("Nothing has a newer original.")], sep="\n")
    if changes.updated:
        print(tr(RELOAD))
    return int(bool(changes.failed))


def _restore(options: argparse.Namespace) -> None:
    folder = _existing(options.place, f"restore {options.lesson}")
    changes = workspace.restore(folder, options.lesson)
    workspace.trust(current())
    done = tr("Lesson {lesson} is now the original.", lesson=options.lesson)
    print(*changes.lines(), done, tr(RELOAD), sep="\n")


def _cannot_write(error: OSError) -> str:
    advice = tr("Check the folder's name, that you may write there, and the free space.")
    return f"{error}\n{advice}"


def _export(options: argparse.Namespace) -> None:
    from fishschool.cli import export

    index = export.write(options.place.folder).resolve()
    options.place.remember()
    print(tr("The lessons are saved as web pages. Open {index}", index=index))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=workspace.program(), description=tr("A hands-on course in fish stock assessment.")
    )
    parser.add_argument("--version", action="version", version=f"fishschool {__version__}")
    commands = parser.add_subparsers(title=tr("commands"), metavar="COMMAND")
    parser.set_defaults(run=lambda _: parser.print_help())
    start, copy, check, restore, renew, export = (
        commands.add_parser(name, help=text, description=text)
        for name, text in {
            "start": tr("open the course in your browser"),
            "copy": tr("copy the lessons and data to a folder; no work there is overwritten"),
            "doctor": tr("check the install, and say how to mend it"),
            "restore": tr("get the original of a lesson back; your version is kept beside it"),
            "renew": tr("get every original that is newer; your versions are kept beside them"),
            "export": tr("save the lessons as web pages, to read offline"),
        }.items()
    )
    restore.add_argument("lesson", help=tr("the lesson's number, such as 05"))
    for command in (start, check, restore, renew):
        text = tr("your copy of the course (default: my-course)")
        default = workspace.default_folder()
        command.add_argument("folder", nargs="?", type=_path, default=default, help=text)
    for command in (copy, export):
        command.add_argument("folder", type=_path, help=tr("where to put them"))
    for command in (start, copy, check, restore, renew, export):
        text = tr("one of {known}; the folder remembers it", known=", ".join(language.languages()))
        command.add_argument("--language", metavar="CODE", help=text)
    start.add_argument("--no-browser", action="store_true", help=tr("only print the address"))
    start.add_argument("--port", type=int, default=8888, help=tr("the first port to try"))
    start.set_defaults(run=_start)
    copy.set_defaults(run=_copy)
    check.set_defaults(run=lambda options: doctor.examine(options.place.folder))
    restore.set_defaults(run=_restore)
    renew.set_defaults(run=_renew)
    export.set_defaults(run=_export)
    return parser


def _path(text: str) -> Path:
    return Path(text).expanduser()
