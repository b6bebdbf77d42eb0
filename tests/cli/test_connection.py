"""The settings of `fishschool start` that keep sliders quick and safe, as Jupyter reads them."""

import os
from types import SimpleNamespace

from jupyter_server.serverapp import ServerApp
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from jupyterlab_server.settings_utils import _get_overrides

from fishschool.cli import lab


def test_the_server_sends_messages_without_delay(monkeypatch):
    server, calls = ServerApp(), []
    server.parse_command_line([x for x in lab.OPTIONS if "websocket" in x])
    monkeypatch.setattr(ZMQChannelsWebsocketConnection, "connect", lambda _: "connected")
    kind = server.kernel_websocket_connection_class
    monkeypatch.setattr(kind, "websocket_handler", None)
    for socket in ("open", None):
        kind.websocket_handler = SimpleNamespace(ws_connection=socket, set_nodelay=calls.append)
        assert kind().connect() == "connected"
    assert calls == [True]


def test_widgets_stay_in_the_main_shell(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", os.environ | lab.settings(tmp_path))
    overrides, _ = _get_overrides(str(tmp_path))
    kernels = overrides["@jupyterlab/apputils-extension:kernels-settings"]
    assert kernels == {"commsOverSubshells": "disabled"}
