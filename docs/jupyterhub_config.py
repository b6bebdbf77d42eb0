"""JupyterHub for a class: see classroom.md. Each learner gets a copy of the course at login."""

import os
import sys

c = get_config()  # noqa: F821

c.JupyterHub.bind_url = "http://127.0.0.1:8000"  # put HTTPS in front, to let others in
c.Authenticator.allowed_groups = {"learners"}  # a group of this server's own accounts

c.Spawner.cmd = [
    *("sh", "-c"),
    'fishschool copy ~/my-course; exec jupyterhub-singleuser "$@"',
    "sh",
]
c.Spawner.notebook_dir = "~"
c.Spawner.default_url = "/lab/tree/my-course/course/00_start_here.ipynb"
c.Spawner.http_timeout = c.Spawner.start_timeout = 180  # a whole class logs in at once
c.Spawner.args = [
    # Each open lesson holds memory, so stop those that have been left for an hour.
    "--MappingKernelManager.cull_idle_timeout=3600",
    "--MappingKernelManager.cull_connected=True",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    # Send a slider's picture without delay.
    "--ServerApp.kernel_websocket_connection_class=fishschool.cli.connection.PromptConnection",
]
c.Spawner.environment = {
    "PATH": os.path.dirname(sys.executable) + os.pathsep + os.defpath,
    "OPENBLAS_NUM_THREADS": "1",  # one learner must not take every core
}
