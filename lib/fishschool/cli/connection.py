"""The connection from the Jupyter server to the browser, with no wait between messages.

TCP holds back a short message until the one before it is acknowledged (Nagle's algorithm), and the
browser's side may put that off for 40 ms or more. A slider's picture comes just after two other
messages, so it would often wait for longer than it takes to draw.
"""

from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection


class PromptConnection(ZMQChannelsWebsocketConnection):
    """For Jupyter's setting `ServerApp.kernel_websocket_connection_class`."""

    def connect(self) -> Any:
        if self.websocket_handler.ws_connection is not None:  # the page may have closed already
            self.websocket_handler.set_nodelay(True)
        return super().connect()
