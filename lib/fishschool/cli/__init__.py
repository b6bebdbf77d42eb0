"""The `fishschool` command. It loads packages late, so that `doctor` runs on a broken install.

This file has the commands and their arguments.

workspace   the learner's working folder: `copy`, `restore` and `renew`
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

from fishschool import __version__
from fishschool.cli import doctor, lab, workspace
from fishschool.language import tr

RELOAD = tr("If a lesson is open in JupyterLab, choose File > Reload Notebook from Disk.")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a folder's name may not fit the console's code
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    options = _parser().parse_args(arguments)
    try:
        return options.run(options) or 0
    except workspace.CommandError as error:
        message = str(error)
    except OSError as error:
        message = _cannot_write(error)
    except ImportError as error:
        command = workspace.program()
        message = tr(
            "A package does not load: {error}\nRun `{command} doctor`.",
            error=error,
            command=command,
        )
    print(message, file=sys.stderr)
    return 1


def _start(options: argparse.Namespace) -> int:
    if _copy(options) and not any(options.folder.glob("course/*.ipynb")):
        return 1
    lab.launch(options.folder, browser=not options.no_browser, port=options.port)
    return 0


def _copy(options: argparse.Namespace) -> int:
    """Return 1 if a file is missing because it could not be written."""
    changes = workspace.fill(options.folder)
    workspace.trust()
    folder = options.folder.resolve()
    print(tr("Your copy of the course is in {folder}", folder=folder), *changes.lines(), sep="\n")
    for name, error in changes.failed.items():
        if not os.path.exists(folder / name):
            print(_cannot_write(error), file=sys.stderr)
            return 1
    return 0


def _renew(options: argparse.Namespace) -> int:
    workspace.require(options.folder, "renew")
    changes = workspace.fill(options.folder, renew=True)
    workspace.trust()
    print(*changes.lines() or [tr("Nothing has a newer original.")], sep="\n")
    if changes.updated:
        print(RELOAD)
    return int(bool(changes.failed))


def _restore(options: argparse.Namespace) -> None:
    changes = workspace.restore(options.folder, options.lesson)
    workspace.trust()
    print(
        *changes.lines(),
        tr("Lesson {lesson} is now the original.", lesson=options.lesson),
        RELOAD,
        sep="\n",
    )


def _cannot_write(error: OSError) -> str:
    return tr(
        "{error}\nCheck the folder's name, that you may write there, and the free space.",
        error=error,
    )


def _export(options: argparse.Namespace) -> None:
    from fishschool.cli import export

    index = export.write(options.folder).resolve()
    print(tr("The lessons are saved as web pages. Open {index}", index=index))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=workspace.program(), description=tr("A hands-on course in fish stock assessment.")
    )
    parser.add_argument(
        "--version", action="version", version=tr("fishschool {version__}", version__=__version__)
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    parser.set_defaults(run=lambda _: parser.print_help())
    start, copy, check, restore, renew, export = (
        commands.add_parser(name, help=text, description=text)
        for name, text in {
            "start": "open the course in your browser",
            "copy": "copy the lessons and data to a folder; no work there is overwritten",
            "doctor": "check the install, and say how to mend it",
            "restore": "get the original of a lesson back; your version is kept beside it",
            "renew": "get every original that is newer; your versions are kept beside them",
            "export": "save the lessons as web pages, to read offline",
        }.items()
    )
    restore.add_argument("lesson", help="the lesson's number, such as 05")
    for command in (start, check, restore, renew):
        text = "your copy of the course (default: my-course)"
        default = workspace.default_folder()
        command.add_argument("folder", nargs="?", type=_path, default=default, help=text)
    for command in (copy, export):
        command.add_argument("folder", type=_path, help="where to put them")
    start.add_argument("--no-browser", action="store_true", help="only print the address")
    start.add_argument("--port", type=int, default=8888, help="the first port to try")
    start.set_defaults(run=_start)
    copy.set_defaults(run=_copy)
    check.set_defaults(run=lambda options: doctor.examine(options.folder))
    restore.set_defaults(run=_restore)
    renew.set_defaults(run=_renew)
    export.set_defaults(run=_export)
    return parser


def _path(text: str) -> Path:
    return Path(text).expanduser()
