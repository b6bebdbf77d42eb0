"""Open JupyterLab on a working folder, with settings of its own.

The user's other Jupyter settings are left alone and are not used: they may name another Python,
turn off the token or listen to the network.
"""

import json
import os
import sys
import tempfile
from importlib.metadata import entry_points
from pathlib import Path

from fishschool.language import ENGLISH, VARIABLE, current, marked, tr

FIRST_LESSON = "course/00_start_here.ipynb"
OPTIONS = [
    "--ServerApp.ip=127.0.0.1",
    "--ServerApp.allow_remote_access=False",
    "--ServerApp.allow_root=True",  # containers often have no other user
    "--ServerApp.log_level=ERROR",
    "--LabApp.log_level=ERROR",
    f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}",
    "--ServerApp.kernel_websocket_connection_class=fishschool.cli.connection.PromptConnection",
    # These would use the network, or search the disk at every start.
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--LanguageServerManager.autodetect=False",
]
# So that errors are explained even before a lesson's first cell, and in a new notebook.
PLAIN_ERRORS = "--ext=fishschool.teaching.slips"
PAGE = {
    "buildCheck": False,
    "disabledExtensions": {
        "@jupyterlab/application-extension:faviconbusy": True,  # fetches an icon at each redraw
        "@jupyterlab/apputils-extension:announcements": True,
        "@jupyterlab/extensionmanager-extension": True,
    },
}
# JupyterLab 4.4 to 4.6 would run every widget's code beside the cells: see teaching/turns.py.
DEFAULTS = {"@jupyterlab/apputils-extension:kernels-settings": {"commsOverSubshells": "disabled"}}
MENUS = "@jupyterlab/translation-extension:plugin"
WELCOME = marked("""
JupyterLab is starting. If no browser opens, copy the address below into one.
Keep this window open while you work. To stop, save your work, then press Ctrl+C here twice.""")


def launch(folder: Path, *, browser: bool, port: int) -> None:
    """Run JupyterLab in `folder` until the user stops it."""
    folder = folder.resolve()
    os.chdir(folder)
    print(tr(WELCOME))
    os.environ[VARIABLE] = current()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as spare:
        try:
            os.environ.update(settings(folder / ".jupyter"))
        except OSError:  # another program holds one of them
            os.environ.update(settings(Path(spare)))
        if os.pathsep in str(folder):  # a list of paths cannot hold such a name
            os.environ.update(own_kernel(Path(spare)))
        from jupyterlab.labapp import LabApp  # it reads the settings as it loads

        opening = [] if browser else ["--no-browser"]
        LabApp.launch_instance([*OPTIONS, f"--port={port}", *opening])


def settings(home: Path) -> dict[str, str]:
    """Write JupyterLab's settings under `home`; return the variables that point to them."""
    _write(home / "labconfig" / "page_config.json", PAGE)
    menus = {MENUS: {"locale": language_pack(current())}}
    _write(home / "labconfig" / "default_setting_overrides.json", DEFAULTS | menus)
    return own_kernel(home) | {
        "JUPYTER_CONFIG_DIR": str(home),
        "JUPYTERLAB_SETTINGS_DIR": str(home / "lab" / "user-settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(home / "lab" / "workspaces"),
    }


def language_pack(language: str) -> str:
    """Return the name of JupyterLab's pack for a language, such as "es_ES", if it is installed."""
    packs = sorted(point.name for point in entry_points(group="jupyterlab.languagepack"))
    return next((x for x in packs if language in (x, x.partition("_")[0])), ENGLISH)


def own_kernel(home: Path) -> dict[str, str]:
    """Make the kernel `python3` mean this Python; return the variables that say so."""
    kernel = {
        "argv": [
            sys.executable,
            "-m",
            "ipykernel_launcher",
            "-f",
            "{connection_file}",
            PLAIN_ERRORS,
        ],
        "display_name": "Python 3 (fishschool)",
        "language": "python",
    }
    _write(home / "kernels" / "python3" / "kernel.json", kernel)
    return {"JUPYTER_PATH": str(home), "JUPYTER_PREFER_ENV_PATH": "1"}


def _write(path: Path, content: object) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content, indent=1), encoding="utf-8")
