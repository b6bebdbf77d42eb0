"""What `python start.py test`, `bench` and `trial` do, once the environment is ready."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from fishschool import language
from fishschool.cli import lab

TESTS = Path(__file__).parent
PYTEST_OPTIONS = [
    *("--nbval-lax", "--nbval-current-env"),
    # A notebook's cells share a kernel, so they must stay on one worker.
    *("--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"),
    "--no-loadscope-reorder",  # the long files under tests/ start first; notebooks fill the gaps
]


QUICK = ["-m", "not slow", "--ignore=tests/browser", "-o", "testpaths=tests lib"]
SHORTHANDS = {"--quick": QUICK, "--exhaustive": ["-m", ""]}


def run_pytest(arguments):
    """Run everything, or the files and folders that `arguments` name. --quick runs no notebook."""
    from browser.driver import find_browser

    # Each lesson runs solved, in English and in Spanish. A sample runs untouched in the browser.
    # nbval runs all the untouched ones where there is no browser, and two where there is.
    notebooks = "course/0[01]_*.ipynb" if find_browser() else "course"
    options = [*PYTEST_OPTIONS, "-o", f"testpaths=tests lib {notebooks}"]
    options += ["-m", "not exhaustive"]
    arguments = [x for given in arguments for x in SHORTHANDS.get(given, [given])]
    os.environ.pop(language.VARIABLE, None)  # the tests read English, unless they ask
    os.environ["LANGUAGE"] = language.ENGLISH
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(lab.own_kernel(Path(folder)))  # whatever other `python3` the user has
        return pytest.main([*options, *arguments])


def run_scripts(kind, folder, arguments):
    """Run each KIND_NAME.py of `folder` in turn. One that fails does not stop the others."""
    scripts = {p.stem.removeprefix(f"{kind}_"): p for p in sorted(folder.glob(f"{kind}_*.py"))}
    parser = argparse.ArgumentParser(prog=f"python start.py {kind}")
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(scripts)} (default: all)")
    names = parser.parse_args(arguments).names or list(scripts)
    if unknown := [name for name in names if name not in scripts]:
        parser.error(f"there is no {unknown[0]!r}. Choose from {', '.join(scripts)}.")
    failed = []
    for name in names:
        print(f"\n== {name} ==", flush=True)
        if subprocess.call([sys.executable, "-u", scripts[name]]):
            failed.append(name)
    return f"\nFailed: {', '.join(failed)}" if failed else 0


def main(command, *arguments):
    if command == "test":
        return run_pytest(arguments)
    if command == "trial":
        return run_scripts("trial", TESTS / "trials", arguments)
    if hasattr(os, "sched_setaffinity"):  # elsewhere, start.py's limit on threads has to do
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    return run_scripts("bench", TESTS / "benchmarks", arguments)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
