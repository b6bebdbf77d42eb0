"""Runs a notebook in a fresh kernel, in a folder like a learner's."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from .. import resources
from ..language import VARIABLE

CELL_SECONDS = 900


def execute(notebook: NotebookNode, language: str) -> str:
    """Fill in the outputs, as far as the first error. Return the name that the folder had."""
    # With no kernel folders to search, the kernel is this Python, whatever the user has installed.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, manager, timeout=CELL_SECONDS, startup_timeout=300)
    client.store_widget_state = False
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", VARIABLE: language}
    environment.pop("MPLBACKEND", None)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        shutil.copytree(resources.folder("data"), Path(folder, "data"))
        (course := Path(folder, "course")).mkdir()
        try:
            client.execute(cwd=course, env=environment, stderr=subprocess.DEVNULL, cleanup_kc=True)
        except CellExecutionError:
            return folder  # the error is among the cell's outputs
    return folder
