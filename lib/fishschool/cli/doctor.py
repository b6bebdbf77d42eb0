"""Check an install in a few seconds, and say how to mend what is wrong."""

import importlib
import io
import json
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from fishschool import __version__
from fishschool.cli import lab, workspace
from fishschool.cli.workspace import CommandError
from fishschool.language import joined, tr

PACKAGES = [
    *("numpy", "scipy.optimize", "pandas", "matplotlib", "PIL.Image", "tqdm", "jinja2"),
    *("ipywidgets", "jupyterlab", "nbformat", "nbconvert", "pygments", "latex2mathml"),
    *("arviz_stats", "xarray", "python_calamine", "charset_normalizer", "xlsxwriter", "packaging"),
    *("docx", "cloudpickle", "babel", "nbclient"),
]
START_KERNEL = """
from jupyter_client.manager import run_kernel
with run_kernel(kernel_name="python3", startup_timeout=60) as client:
    reply = client.execute_interactive("import fishschool", timeout=60)["content"]
raise SystemExit(reply.get("evalue"))
"""


def examine(folder: Path) -> int:
    """Print one line for each check. Return 1 if any fails."""
    print(f"fishschool {__version__}, Python {platform.python_version()}, {platform.platform()}")
    print(f"{sys.executable}\n")
    repair = _how_to_repair()
    firewall = tr("Let Python make connections to this computer (127.0.0.1) in your firewall.")
    otherwise = tr("If that does not help: {repair}", repair=repair)
    checks: list[tuple[str, Callable[[], object], str]] = [
        (tr("The packages load"), _packages, repair),
        (tr("The lessons and data are there"), _lessons, tr("Download the course again.")),
        (tr("A model fits and a figure draws"), _model, repair),
        (tr("JupyterLab has its pages and sliders"), _pages, repair),
        (tr("A notebook can run code"), _kernel, joined([firewall, otherwise])),
        (tr("Your work can be saved"), lambda: _writable(folder), tr("Use a folder of your own.")),
        (tr("Your notebooks open"), lambda: _notebooks(folder), tr("Your file will be kept.")),
    ]
    passed = [_report(*check) for check in checks]
    print()
    print(tr("All is well.") if all(passed) else tr("Mend the first problem, then check again."))
    return int(not all(passed))


def _report(title: str, check: Callable[[], object], advice: str) -> bool:
    try:
        check()
    except Exception as error:  # a broken install can fail in any way
        reason = error or type(error).__name__
        print(tr("PROBLEM  {title}: no. {reason}", title=title, reason=reason))
        print(" " * 9 + advice)
        return False
    print(tr("ok       {title}", title=title))
    return True


def _how_to_repair() -> str:
    if workspace.checkout():
        return tr("Run `python start.py repair`.")
    return tr("Run the `pip install` command that you used before, adding --force-reinstall.")


def _packages() -> None:
    broken = []
    for name in PACKAGES:
        try:
            importlib.import_module(name)
        except Exception as error:
            broken.append(f"{name} ({error})")
    if names := "; ".join(broken):
        raise CommandError(tr("These packages do not load: {names}", names=names))


def _lessons() -> None:
    files = workspace.originals()
    solved = [name.replace("course/", "solutions/") for name in files if name.startswith("course/")]
    needed = (lab.FIRST_LESSON, "data/README.md", *solved)
    if missing := ", ".join(name for name in needed if name not in files):
        raise CommandError(tr("Missing: {missing}", missing=missing))


def _model() -> None:
    from matplotlib.figure import Figure

    from fishschool import depletion

    truth = depletion.simulate(2, seed=1)
    fit = depletion.fit(truth.data, natural_mortality=0.1, months=(10, 4), restarts=0)
    if not fit.converged:
        raise CommandError(tr("A simple fit did not converge."))
    figure = Figure()
    figure.subplots().plot(fit.series.to_numpy())
    figure.savefig(io.BytesIO())


def _pages() -> None:
    from jupyter_core.paths import jupyter_path
    from jupyterlab.commands import get_app_dir

    folder = get_app_dir()
    if not Path(folder, "static", "index.html").is_file():
        raise CommandError(tr("JupyterLab's pages are not in {folder}.", folder=folder))
    folders = jupyter_path("labextensions", "@jupyter-widgets", "jupyterlab-manager")
    if not any(Path(one, "package.json").is_file() for one in folders):
        raise CommandError(tr("The extension that shows sliders (jupyterlab-widgets) is missing."))


def _kernel() -> None:
    with tempfile.TemporaryDirectory() as home:
        variables = os.environ | lab.own_kernel(Path(home))
        command = [sys.executable, "-c", START_KERNEL]
        done = subprocess.run(command, env=variables, capture_output=True, timeout=150)
    if done.returncode:
        raise CommandError(done.stderr.decode(errors="replace").strip().rpartition("\n")[2])


def _writable(folder: Path) -> None:
    """Not with `tempfile`, which on Windows takes a refusal for a name in use, and tries on."""
    folder = folder.resolve()
    probe = next(p for p in (folder, *folder.parents) if p.exists()) / f".doctor-{os.getpid()}"
    try:
        probe.write_bytes(bytes(1_000_000))
    finally:
        probe.unlink(missing_ok=True)


def _notebooks(folder: Path) -> None:
    for name in workspace.originals():
        if name.endswith(".ipynb") and (path := folder / name).exists():
            try:
                json.loads(path.read_bytes())["cells"]
            except OSError:
                raise CommandError(
                    tr("{path} cannot be read. Close what is using it.", path=path)
                ) from None
            except (KeyError, TypeError, ValueError):
                restore = f"{workspace.program()} restore {path.stem.partition('_')[0]}"
                raise CommandError(
                    tr("{path} is damaged. Run `{restore}`.", path=path, restore=restore)
                ) from None
