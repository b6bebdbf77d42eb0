"""Short cuts for the easel, which leave every pixel as it is: for ticks, text and the PNG."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Sequence
from functools import lru_cache, partial
from types import SimpleNamespace
from typing import Any

import matplotlib as mpl
import numpy as np


def put_off_ticks(ax: Any) -> None:
    """Have rectangular axes build their ticks only when these are painted, or asked for.

    Ticks are slow to build, and a redraw over a stored background needs none.
    """
    ax.clear = partial(_without, ax, "grid", ax.clear)  # each axis resets its own grid anyway
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_clip_path = _nothing  # until `clip_grid`
        axis.set_ticks = partial(_set_ticks, axis, axis.set_ticks)


def clip_grid(ax: Any) -> None:
    """Cut the grid lines at the frame, before they are painted."""
    for axis in (ax.xaxis, ax.yaxis):
        type(axis).set_clip_path(axis, ax.patch)


def _nothing(*_: Any, **__: Any) -> None:
    pass


def _without(owner: Any, method: str, function: Any, *arguments: Any) -> None:
    """Call a function while one method of `owner` does nothing."""
    setattr(owner, method, _nothing)
    try:
        function(*arguments)
    finally:
        delattr(owner, method)


def _set_ticks(axis: Any, set_ticks: Any, ticks: Any, labels: Any = None, **style: Any) -> Any:
    if labels is not None or style:
        return set_ticks(ticks, labels, **style)
    _without(axis, "get_major_ticks", set_ticks, ticks)
    return _TicksOnDemand(axis)


class _TicksOnDemand(Sequence[Any]):
    def __init__(self, axis: Any) -> None:
        self.axis = axis

    def __len__(self) -> int:
        return len(self.axis.get_majorticklocs())

    def __getitem__(self, place: Any) -> Any:
        return self.axis.get_major_ticks()[place]


def remember_text(renderer: Any) -> None:
    """Have an Agg renderer keep the letters that it has set, for the same words in the same place.

    Matplotlib 3.11 shapes and rasterises each letter anew, which is half the cost of a legend.
    """
    draw_text = renderer.draw_text

    @lru_cache(maxsize=256)
    def stamps_of(*_: Any) -> list[Any]:
        return []

    def draw(
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if ismath:  # a formula has rules as well as letters
            return draw_text(gc, x, y, s, prop, angle, ismath, mtext)
        shaping = mtext and (mtext.get_fontfeatures(), mtext.get_language())
        stamps = stamps_of(x, y, s, prop.copy(), angle, gc.get_antialiased(), repr(shaping))
        agg = renderer._renderer
        if not stamps:
            made: list[Any] = []
            renderer._renderer = SimpleNamespace(
                draw_text_image=lambda image, *place: made.append((np.array(image), *place[:-1]))
            )
            try:
                draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            finally:
                renderer._renderer = agg
            stamps += made
        for stamp in stamps:
            agg.draw_text_image(*stamp, gc)  # which gives the colour and the clipping

    if mpl.__version_info__[:2] == (3, 11):  # it rests on how this version sets letters
        renderer.draw_text = draw


def png(pixels: Any) -> bytes:
    """Return rows of RGBA pixels as a PNG file.

    Pillow tries several filters on each row. With none, a graph packs in a third of the time.

    >>> png(np.zeros((2, 3, 4), np.uint8))[1:4]
    b'PNG'
    """
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), np.uint8)  # each begins with 0, for no filter
    rows[:, 1:] = np.asarray(pixels).reshape(height, -1)
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)  # 8 bits each of R, G, B and A
    chunks = [b"IHDR" + header, b"IDAT" + zlib.compress(rows.data, 1), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(x) - 4) + x + struct.pack(">I", zlib.crc32(x)) for x in chunks
    )
