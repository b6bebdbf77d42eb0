"""A slider that is moved while a cell runs, with its messages sent as JupyterLab 4.5 sends them."""

import os
import subprocess
import sys
import time

import pytest
from jupyter_client import BlockingKernelClient
from jupyter_client.connect import write_connection_file

EXPLORER = """
import pathlib, time
import matplotlib.pyplot as plt
import fishschool as fs

drawn = []
record = drawn.append

def wait_for(name):
    pathlib.Path(f"before {name}").touch()
    while not pathlib.Path(name).exists():
        time.sleep(0.01)

def draw(ax, x):
    record(x)
    if x == 9:
        wait_for("never")

explorer = fs.explore(draw, x=fs.Slider("x", 0, 9, 0, step=1))
"""
CELL = """
figure = plt.figure()
wait_for("moved")
during = list(drawn), plt.fignum_exists(figure.number)
plt.close(figure)
"""


class Kernel:
    def __init__(self, client, folder):
        self.client, self.folder = client, folder
        info = client.kernel_info(reply=True, timeout=60)["content"]
        if "kernel subshells" not in info.get("supported_features", ()):
            pytest.skip("This ipykernel has no subshells.")
        client.control_channel.send(client.session.msg("create_subshell_request", {}))
        self.subshell = client.get_control_msg(timeout=60)["content"]["subshell_id"]
        client.execute(EXPLORER)
        self.slider, self.button = self.value(
            "explorer.inputs['x'].model_id, explorer.button.model_id"
        )

    def value(self, code):
        reply = self.client.execute("", user_expressions={"x": code}, reply=True, timeout=60)
        return eval(reply["content"]["user_expressions"]["x"]["data"]["text/plain"])

    def send(self, widget, **data):
        """Send a widget's message to the subshell, and wait until that is idle again."""
        message = self.client.session.msg("comm_msg", {"comm_id": widget, "data": data})
        message["header"]["subshell_id"] = self.subshell
        self.client.shell_channel.send(message)
        while True:
            reply = self.client.get_iopub_msg(timeout=60)
            ours = reply["parent_header"].get("msg_id") == message["header"]["msg_id"]
            if ours and reply["content"].get("execution_state") == "idle":
                return

    def move(self, index):
        self.send(self.slider, method="update", state={"index": index}, buffer_paths=[])

    def reach(self, name):
        deadline = time.monotonic() + 60
        while not (self.folder / f"before {name}").exists():
            assert time.monotonic() < deadline
            time.sleep(0.01)


# From 7.4, ipykernel sends a message to the shell that last wrote to that widget, which may be the
# main one. Without this, it goes where the browser says, as in 7.0.
AS_ADDRESSED = "explorer.inputs['x'].comm._reply_subshell_for = None\n"
AS_ADDRESSED += "explorer.button.comm._reply_subshell_for = None"


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("turns")
    file, _ = write_connection_file(str(folder / "kernel.json"), ip="127.0.0.1", key=b"test")
    environment = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", file]
    with subprocess.Popen(command, cwd=folder, env=environment) as process:
        client = BlockingKernelClient(connection_file=file)
        try:
            client.load_connection_file()
            client.start_channels(hb=False)
            running = Kernel(client, folder)
            client.execute(AS_ADDRESSED, reply=True, timeout=60)
            yield running
        finally:
            client.stop_channels()
            process.kill()


def test_moves_wait_for_the_cell_and_leave_its_figure_alone(kernel):
    kernel.client.execute("drawn.clear()\n" + CELL)
    kernel.reach("moved")
    kernel.move(1)
    kernel.send(kernel.button, method="custom", content={"event": "click"})
    kernel.move(2)
    kernel.move(3)
    (kernel.folder / "moved").touch()
    assert kernel.value("during") == ([], True)
    assert kernel.value("drawn") == [3]


@pytest.mark.skipif(sys.platform == "win32", reason="Its kernels are interrupted in another way.")
def test_the_stop_button_ends_a_drawing_that_would_hold_up_the_cells(kernel):
    kernel.move(9)
    kernel.reach("never")
    kernel.client.control_channel.send(kernel.client.session.msg("interrupt_request", {}))
    assert kernel.value("drawn[-1]") == 9
    kernel.move(4)
    assert kernel.value("drawn[-1]") == 4
