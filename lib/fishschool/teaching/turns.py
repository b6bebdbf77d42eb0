"""Make widgets wait their turn between cells.

JupyterLab 4.4 to 4.6 sends a widget's messages to a second thread of the kernel, a subshell. There
a redraw would swap Matplotlib's settings under a running cell. Even a message that draws nothing
makes IPython show and close the cell's half-made figure. So such messages are passed to the main
thread, which reads them when it is free. No thread waits for another, so none can be stuck.
"""

from __future__ import annotations

import contextlib
import contextvars
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from IPython import get_ipython
from ipywidgets import Widget


def take_turns(
    widgets: Iterable[Widget],
    together: Callable[[], contextlib.AbstractContextManager[Any]] = contextlib.nullcontext,
) -> None:
    """Have the main thread read these widgets' messages; those that waited, `with together()`."""
    loop = getattr(getattr(get_ipython(), "kernel", None), "io_loop", None)
    if loop is None:
        return
    waiting: deque[Callable[[], object]] = deque()

    def receive(read: Callable[[Any], object], message: Any) -> None:
        if threading.current_thread() is threading.main_thread() and not waiting:
            read(message)
        else:  # the context tells the kernel which message it is answering
            waiting.append(partial(contextvars.copy_context().run, read, message))
            loop.add_callback(catch_up)

    def catch_up() -> None:
        with _interruptible(), together():
            while waiting:
                waiting.popleft()()

    for widget in widgets:
        widget.comm.handle_msg = partial(receive, widget.comm.handle_msg)


@contextlib.contextmanager
def _interruptible() -> Iterator[None]:
    """Let the stop button work. Between messages, the kernel ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with contextlib.suppress(KeyboardInterrupt):
            yield
    finally:
        signal.signal(signal.SIGINT, before)
