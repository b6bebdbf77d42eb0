"""A working folder that a release made, brought up to date. It needs git's history."""

import json
import os
import sys
import tempfile
from pathlib import Path

import machine
import nbformat

from fishschool.cli import workspace

EDITED, OPENED, TABLE = (
    *("course/05_f_deviates.ipynb", "course/00_start_here.ipynb"),
    "data/templates/annual.csv",
)


def command(library, *arguments):
    variables = os.environ | {"PYTHONPATH": str(library)}
    return machine.run(sys.executable, "-m", "fishschool", *arguments, env=variables)


def work_in(folder):
    for name in (EDITED, OPENED):
        notebook = nbformat.read(folder / name, as_version=4)
        notebook.metadata.kernelspec.display_name = "Python 3 (fishschool)"
        if name == EDITED:
            notebook.cells[0].source += "\n\nMy notes."
        nbformat.write(notebook, folder / name)
    (folder / TABLE).write_text("year,catch\n2001,5\n")
    return {name: (folder / name).read_bytes() for name in (EDITED, TABLE)}


def differing(folder):
    originals = workspace.originals().items()
    return {name for name, path in originals if (folder / name).read_bytes() != path.read_bytes()}


def main():
    for record in sorted(machine.ROOT.glob("tests/released/*.json")):
        commit = json.loads(record.read_bytes())["commit"]
        with tempfile.TemporaryDirectory() as home:
            os.environ["JUPYTER_DATA_DIR"] = f"{home}/jupyter"
            machine.run("git", "-C", machine.ROOT, "archive", "-o", f"{home}/release.tar", commit)
            machine.run("tar", "-xf", "release.tar", cwd=home)
            command(Path(home, "lib"), "copy", folder := Path(home, "my-course"))
            work = work_in(folder)
            print(command(machine.ROOT / "lib", "copy", folder))
            assert differing(folder) == set(work)
            print(command(machine.ROOT / "lib", "renew", folder))
            kept = {path.read_bytes() for path in folder.rglob("*") if path.is_file()}
            assert differing(folder) <= {TABLE} and set(work.values()) <= kept
            print(f"{record.stem}: every lesson is today's, and no work is lost.")


if __name__ == "__main__":
    main()
