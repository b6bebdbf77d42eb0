"""A figure that is kept and redrawn quickly.

Most of Matplotlib's time goes on layout and on the axes' ticks and labels. So the layout is done
again only when the labels need other room, and the axes are painted again only when they change.
Otherwise the data, titles and legends are painted over a stored picture of the empty axes.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from ..plots.canvas import STYLE
from . import shortcuts

SIZES = {1: (8.0, 4.0), 2: (10.0, 3.9), 3: (11.0, 3.7)}
SMALLEST_TITLE = 9.0
_STYLE: Any = dict(mpl.rc_params_from_file(STYLE, use_default_template=False))
_STYLE["figure.constrained_layout.use"] = False  # it is run only when it is needed
_ONE_AT_A_TIME = threading.RLock()  # Jupyter may call from several threads; Matplotlib forbids it


class Easel:
    """Turns a function that draws on `panels` axes into a PNG picture, again and again."""

    def __init__(self, panels: int) -> None:
        self.panels = panels
        self.reusable = False
        self.titles_fit = True

    def paint(self, draw: Callable[[Any], object]) -> bytes:
        with _ONE_AT_A_TIME, mpl.rc_context(_STYLE):
            self._wipe() if self.reusable else self._new_figure()
            self.reusable = False  # stays so if the drawing fails half-way
            draw(self.axes[0] if self.panels == 1 else tuple(self.axes))
            self._render()
            # A colour bar or a second y axis rearranges the figure, which cannot be undone.
            self.reusable = self.figure.axes == self.axes and not self.figure.texts
            return self._png()

    def _new_figure(self) -> None:
        self.figure = Figure(figsize=SIZES[self.panels], layout="constrained")
        self.canvas = FigureCanvasAgg(self.figure)
        shortcuts.remember_text(self.canvas.get_renderer())
        self.axes = list(self.figure.subplots(1, self.panels, squeeze=False)[0])
        for ax in self.axes:
            shortcuts.put_off_ticks(ax)
        self.layouts: dict[str, list[tuple[Any, list[float]]]] = {}
        self.look: Any = None
        self.tick_styles = [x.get_tick_params() for x in (self.axes[0].xaxis, self.axes[0].yaxis)]

    def _wipe(self) -> None:
        self.figure.legends.clear()
        for ax in self.axes:
            ax.clear()
            for axis, keywords in zip((ax.xaxis, ax.yaxis), self.tick_styles, strict=True):
                if axis.get_tick_params() != keywords:  # clear() keeps a rotation, for example
                    axis.set_tick_params(reset=True, **keywords)
            ax.set(aspect="auto", facecolor=mpl.rcParams["axes.facecolor"])
            for side, spine in ax.spines.items():
                spine.set_visible(mpl.rcParams[f"axes.spines.{side}"])  # type: ignore[index]

    def _render(self) -> None:
        axes = self.figure.axes
        room = repr([len(self.figure.legends), len(self.figure.texts), *map(_room, axes)])
        if room in self.layouts:
            for ax, (position, _) in zip(axes, self.layouts[room], strict=True):
                ax.set_position(position)
                ax.set_in_layout(True)
        if room not in self.layouts or any(map(_legend_is_cut, axes)):
            self.layouts[room] = self._lay_out()
        look = [room, self.layouts[room], *map(_look, axes)]
        if look != self.look:
            self._paint_background()
            self.look = look
        self.canvas.restore_region(self.background)
        self.titles_fit = True
        for ax, (_, heights) in zip(axes, self.layouts[room], strict=True):
            ax.apply_aspect()
            for title, height in zip(_titles(ax), heights, strict=True):
                title.set_y(height)
                self.titles_fit &= self._shrink_to_fit(title, ax)
        for artist in self._foreground():
            self.figure.draw_artist(artist)

    def _lay_out(self) -> list[tuple[Any, list[float]]]:
        """Make room for the labels. Return each panel's position, and the heights of its titles."""
        self.figure.set_layout_engine("constrained")
        self.figure.get_layout_engine().execute(self.figure)  # type: ignore[union-attr]
        self.figure.set_layout_engine("none")
        return [
            (ax.get_position(True).bounds, [x.get_position()[1] for x in _titles(ax)])
            for ax in self.figure.axes
        ]

    def _paint_background(self) -> None:
        hidden = self._foreground()
        for artist in hidden:
            artist.set_visible(False)
        for ax in self.axes:
            shortcuts.clip_grid(ax)
        self.canvas.draw()
        self.background = self.canvas.copy_from_bbox(self.figure.bbox)
        for artist in hidden:
            artist.set_visible(True)

    def _foreground(self) -> list[Artist]:
        artists: list[Artist] = []
        for ax in self.figure.axes:
            fixed = [ax.patch, ax.xaxis, ax.yaxis, *ax.spines.values()]
            drawn = [child for child in ax.get_children() if child not in fixed]
            frame = list(ax.spines.values()) if ax.axison and ax.get_frame_on() else []
            artists += sorted(drawn + frame, key=Artist.get_zorder)
        return [artist for artist in artists + self.figure.legends if artist.get_visible()]

    def _shrink_to_fit(self, title: Text, ax: Axes) -> bool:
        """Keep a long title off the next panel's title, and inside the figure, if possible."""
        edges = [other.bbox.x0 for other in self.axes if other.bbox.x0 > ax.bbox.x1]
        width = min(edges, default=self.figure.bbox.x1) - ax.bbox.x0 - 8
        while title.get_text() and title.get_window_extent().width > width:
            if (size := float(title.get_fontsize()) - 1) < SMALLEST_TITLE:
                return False
            title.set_fontsize(size)
        return True

    def _png(self) -> bytes:
        return shortcuts.png(self.canvas.buffer_rgba())


def _titles(ax: Axes) -> list[Text]:
    """Return the left, centre and right titles, which Matplotlib does not list."""
    texts = list(ax.texts)
    return [x for x in ax.get_children() if isinstance(x, Text) and x not in texts]


def _room(ax: Axes) -> list[Any]:
    """Return whatever decides how much room the labels need."""
    facts = [[len(x.get_text().splitlines()) for x in _titles(ax)], ax.axison, ax.get_aspect()]
    for axis in (ax.xaxis, ax.yaxis):
        labels = _tick_labels(axis)
        widths = [len(x) - (x.count(".") + x.count(",")) / 2 for x in labels.values()]
        facts += [axis.get_label_text(), axis.get_tick_params(), max(widths, default=0)]
        facts += [any(place > 0.95 for place in labels)]  # a label that overhangs the far end
        facts += [max((x.count("\n") for x in labels.values()), default=0)]
    return facts


def _look(ax: Axes) -> list[Any]:
    """Return whatever else decides the picture of the empty axes."""
    facts: list[Any] = [ax.get_facecolor()]
    for axis in (ax.xaxis, ax.yaxis):
        facts += [axis.get_scale(), list(axis.get_view_interval()), axis.label.get_color()]
        facts += [_tick_labels(axis), list(axis.get_minorticklocs())]
    return facts


def _legend_is_cut(ax: Axes) -> bool:
    """Only a legend that is anchored outside its axes can run off the figure."""
    legend = ax.get_legend()
    if legend is None or legend.get_bbox_to_anchor().bounds == ax.bbox.bounds:
        return False
    return not all(ax.figure.bbox.contains(x, y) for x, y in legend.get_window_extent().corners())


def _tick_labels(axis: Axis) -> dict[float, str]:
    """Return the labels in view, by their place along the axis from 0 to 1."""
    ticks = list(axis.get_majorticklocs())
    labels = axis.get_major_formatter().format_ticks(ticks)
    start, end, *places = axis.get_transform().transform([*axis.get_view_interval(), *ticks])
    shares = ((place - start) / (end - start) for place in places)
    return {x: label for x, label in zip(shares, labels, strict=True) if -1e-9 < x < 1 + 1e-9}
