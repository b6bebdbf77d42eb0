"""A picture with sliders."""

from __future__ import annotations

import base64
import contextlib
import inspect
import math
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from html import escape
from numbers import Integral
from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython import get_ipython

from ..errors import InputError, choice, number
from ..language import tr
from . import messages
from .easel import SIZES, Easel
from .snapshot import snapshot
from .turns import take_turns


def explore(draw: Callable[..., object], panels: int = 1, **controls: Slider | Choice) -> Explorer:
    """Show a picture that is redrawn as its controls move. Make this the last line of a cell.

    Parameters
    ----------
    draw
        A function `draw(ax, **values)` that draws on empty Matplotlib axes. It keeps the values
        that the notebook's names have now.
    panels
        1, 2 or 3. With more than one, `ax` is a tuple of axes, from left to right.
    **controls
        A `Slider` or a `Choice` for each of the other arguments of `draw`.

    Returns
    -------
    Explorer
        Which a notebook shows as controls above a picture.

    Examples
    --------
    >>> def draw(ax, slope):
    ...     ax.plot([0, 1], [0, slope])
    ...     ax.set(ylim=(0, 2))
    >>> explore(draw, slope=Slider("Slope", 0, 2, 1))
    Explorer (Slope = 1.00). Run this cell to move the controls.
    """
    choice("panels", panels, SIZES)
    if not callable(draw):
        raise InputError(
            tr("Give explore the drawing function itself: its name, with no brackets.")
        )
    if not controls:
        raise InputError(tr('explore needs a control, such as rate=fs.Slider("Rate", 0, 1, 0.5).'))
    for name, control in controls.items():
        if not isinstance(control, Slider | Choice):
            raise InputError(
                tr(
                    "{name} must be an fs.Slider or an fs.Choice, but it is {control!r}.",
                    name=name,
                    control=control,
                )
            )
    try:
        inspect.signature(draw).bind(None, **controls)
    except TypeError as error:
        names = ", ".join(controls)
        raise InputError(
            tr(
                "The drawing function must take the axes, then {names}: {error}.",
                names=names,
                error=error,
            )
        ) from None
    explorer = Explorer(snapshot(draw), int(panels), controls)
    if get_ipython() is not None and not explorer.error:
        messages.show(explorer.stand_in(), repr(explorer), stand_in=True)
    return explorer


class Explorer:
    """The widgets of one explorer. `picture` is the PNG on show; `error` is the last failure."""

    def __init__(
        self, draw: Callable[..., object], panels: int, controls: dict[str, Slider | Choice]
    ) -> None:
        self.controls = controls
        self.inputs = {name: control.widget() for name, control in controls.items()}
        self.picture = b""
        self.error: Exception | None = None
        self._draw, self.easel = draw, Easel(panels)
        self._drawn: dict[str, int] | None = None
        self._busy, self._holds = threading.Lock(), 0
        self.widget = self._lay_out(SIZES[panels])
        for widget in self.inputs.values():
            widget.observe(self._refresh, "index")
        take_turns([*self.inputs.values(), self.button], self._one_redraw)
        self._refresh()

    def reset(self, _: object = None) -> None:
        """Put every control back to its start, then redraw once."""
        with self._one_redraw():
            for name, widget in self.inputs.items():
                widget.index = self.controls[name].start

    def at(self, **values: Any) -> Explorer:
        """Move controls to these values, and return the explorer. Reset still undoes it."""
        with self._one_redraw():
            for name, value in values.items():
                control = self.controls[choice(tr("The control"), name, self.controls)]
                self.inputs[name].index = control.position(value)
        return self

    def stand_in(self) -> str:
        """Return a still picture as HTML, which stays hidden for as long as the widgets live.

        A notebook that is opened again shows this, in the place of Jupyter's error message.
        """
        png = base64.b64encode(self.picture).decode()
        words = escape(
            tr("A still picture. Run this cell, and those above it, to get the controls.")
        )
        alt = tr("The explorer's first picture").replace('"', "&quot;")
        return _STAND_IN.format(key=self.image.model_id, png=png, words=words, alt=alt)

    def _positions(self) -> dict[str, int]:
        return {name: widget.index for name, widget in self.inputs.items()}

    @contextlib.contextmanager
    def _one_redraw(self) -> Iterator[None]:
        """Let several controls move, and draw only where they end."""
        self._holds += 1
        try:
            yield
        finally:
            self._holds -= 1
            self._refresh()

    def _refresh(self, _: object = None) -> None:
        """Draw the newest positions. Those that come and go during a redraw are skipped."""
        if self._holds:
            return
        while self._drawn != self._positions() and self._busy.acquire(blocking=False):
            try:
                self._drawn = self._positions()
                self._paint(
                    {name: self.controls[name].values[i] for name, i in self._drawn.items()}
                )
            finally:
                self._busy.release()

    def _paint(self, values: dict[str, Any]) -> None:
        try:
            self.picture = self.easel.paint(lambda ax: self._draw(ax, **values))
        except Exception as error:
            self.error = error
            advice = tr("Move a control back, or press Reset.")
            text = messages.html(f"{messages.describe(error)} {advice}")
            heading = f"<b>{tr('This picture could not be drawn.')}</b>"
            self.message.value = messages.box(f"{heading} {text}", messages.ORANGE)
        else:
            # A browser shows this at once. Plain bytes would go through another of its processes.
            self.image.value = b"data:image/png;base64," + base64.b64encode(self.picture)
            self.error, self.message.value = None, ""
        self.image.layout.visibility = "hidden" if self.error else "visible"

    def _lay_out(self, inches: tuple[float, float]) -> widgets.VBox:
        self.image = widgets.Image(format="url", layout={"width": f"{inches[0] * 90:.0f}px"})
        self.image.add_class(f"picture-{self.image.model_id}")
        style = widgets.HTML(_CSS.format(key=self.image.model_id, shape=inches[0] / inches[1]))
        style.layout.display = "none"
        self.message = widgets.HTML()
        size = {"width": "auto", "min_width": "7em", "flex": "none"}
        self.button = widgets.Button(description=tr("Reset"), icon="undo", layout=size)
        self.button.on_click(self.reset)
        cells = []
        for name, widget in self.inputs.items():
            widget.layout.width = "auto"
            cells += [widgets.HTML(escape(self.controls[name].label)), widget]
        columns = {"grid_template_columns": "auto minmax(16em, 1fr)", "grid_gap": "0 1em"}
        grid = widgets.GridBox(cells, layout={**columns, "flex": "1"})
        top = widgets.HBox([grid, self.button], layout={"max_width": "900px"})
        box = widgets.VBox([style, top, self.message, self.image])
        return box.add_class("fishschool-explorer")

    def __repr__(self) -> str:
        settings = "; ".join(
            f"{self.controls[k].label} = {w.label}" for k, w in self.inputs.items()
        )
        if self.error:
            reason = messages.describe(self.error)
            return tr(
                "Explorer ({settings}) could not be drawn. {reason}",
                settings=settings,
                reason=reason,
            )
        return tr("Explorer ({settings}). Run this cell to move the controls.", settings=settings)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """The live widgets, and a still picture for readers who have no kernel."""
        bundle = {**self.widget._repr_mimebundle_(), "text/plain": repr(self)}
        if not self.error:
            bundle["image/png"] = base64.b64encode(self.picture).decode()
        return bundle


# A fixed shape keeps the page still while the browser swaps one picture for the next.
_CSS = """<style>
.fishschool-explorer {{ --jp-widgets-font-size: 15px }}
.fishschool-explorer .widget-readout {{ min-width: 6em; text-align: left; font-weight: bold }}
.fishschool-explorer .widget-toggle-button {{ font-size: 15px }}
.picture-{key} {{ aspect-ratio: {shape} }}
.still-{key} {{ display: none }}
</style>"""
_STAND_IN = """<div class="fishschool-still still-{key}"><style>
.jp-OutputArea-child:has(.fishschool-still)
  + .jp-OutputArea-child:has(> .jupyter-widgets):not(:has(.fishschool-explorer))
  {{ display: none }}
</style><p><i>{words}</i></p>
<img alt="{alt}" src="data:image/png;base64,{png}"></div>"""


MOST_STEPS = 2000
LOG_STEPS = 100


class Slider:
    """A number that the learner sets by dragging.

    Parameters
    ----------
    label
        Words and units, such as "Natural mortality M (per month)".
    low, high, start
        The two ends, and the first position. All three can always be reached.
    step
        The distance between positions; by default a round number near a hundredth of the range.
        If it and the three numbers above are integers, the drawing function gets integers.
    log
        Space the positions evenly on a logarithmic scale. `step` is then in powers of ten.

    Examples
    --------
    >>> Slider("Age (years)", 1, 5, 2, step=1).values
    (1, 2, 3, 4, 5)
    """

    def __init__(
        self,
        label: str,
        low: float,
        high: float,
        start: float,
        step: float | None = None,
        log: bool = False,
    ) -> None:
        self.label = _label(label)
        number(tr("The low end of {label!r}", label=label), low, above=0 if log else None)
        number(tr("The high end of {label!r}", label=label), high, above=low)
        number(tr("The start of {label!r}", label=label), start, at_least=low, at_most=high)
        span = math.log10(high / low) if log else high - low
        if step is not None:
            number(
                tr("The step of {label!r}", label=label),
                step,
                at_least=span / MOST_STEPS,
                at_most=span,
            )
        whole = not log and all(isinstance(x, Integral) for x in (low, high, start, step))
        kind = int if whole else float
        between = _log_steps(low, span, step) if log else _even_steps(low, span, step)
        fixed = {kind(x) for x in (low, high, start)}
        others = {kind(x) for x in between if not any(math.isclose(x, y) for y in fixed)}
        self.values = tuple(sorted(x for x in fixed | others if low <= x <= high))
        self.start = self.values.index(kind(start))
        self.texts = _texts(self.values, log)

    def position(self, value: float) -> int:
        """Return the position that is nearest to a value."""
        number(self.label, value, at_least=self.values[0], at_most=self.values[-1])
        return int(np.argmin(np.abs(np.array(self.values) - value)))

    def widget(self) -> widgets.SelectionSlider:
        style = {"handle_color": "#0072B2"}
        return widgets.SelectionSlider(options=self.texts, index=self.start, style=style)


class Choice:
    """One of a few options, picked with buttons (or from a menu, if there are many).

    `options` is a list of values, or a dictionary from the words on each button to its value.
    `start` is one of the values, or the words on its button; by default the first.

    >>> Choice("Scale", {"Ordinary": "linear", "Logarithmic": "log"}, start="log").start
    1
    """

    def __init__(
        self, label: str, options: Iterable[Any] | Mapping[str, Any], start: Any = None
    ) -> None:
        self.label = _label(label)
        listed = isinstance(options, Iterable) and not isinstance(options, str)
        names = list(options) if listed else []
        self.values = tuple(options.values() if isinstance(options, Mapping) else names)
        self.texts = tuple(map(str, names))
        if len(names) < 2 or len(set(self.texts)) < len(names):
            raise InputError(
                tr("{label!r} needs a list of two or more different options.", label=label)
            )
        self.start = 0 if start is None else self.position(start)

    def widget(self) -> widgets.ToggleButtons | widgets.Dropdown:
        if sum(len(text) + 4 for text in self.texts) > 70:
            return widgets.Dropdown(options=self.texts, index=self.start)
        style = {"button_width": "auto"}
        return widgets.ToggleButtons(options=self.texts, index=self.start, style=style)

    def position(self, start: Any) -> int:
        for candidates in (self.values, self.texts):
            for position, value in enumerate(candidates):
                if value is start or (np.isscalar(value) and value == start):
                    return position
        listed = ", ".join(self.texts)
        raise InputError(
            tr(
                "The start of {label!r} must be one of {listed}, but it is {start!r}.",
                label=self.label,
                listed=listed,
                start=start,
            )
        )


def _label(label: Any) -> str:
    if not isinstance(label, str) or not label.strip():
        raise InputError(
            tr("A control begins with its label, in words, but it has {label!r}.", label=label)
        )
    return label


def _even_steps(low: float, span: float, step: float | None) -> list[float]:
    if step is None:
        power = 10.0 ** math.floor(math.log10(span / 100))
        step = next(k * power for k in (1, 2, 5, 10) if span / (k * power) <= 150)
        low = math.ceil(low / step) * step
    digits = 9 - math.floor(math.log10(step))
    return [round(low + k * step, digits) + 0 for k in range(int(span / step) + 1)]


def _log_steps(low: float, span: float, step: float | None) -> list[float]:
    step = step or span / LOG_STEPS
    return [float(f"{low * 10 ** (k * step):.3g}") for k in range(int(span / step) + 1)]


def _texts(values: tuple[float, ...], log: bool) -> tuple[str, ...]:
    """Write the values with as few decimals as keep them apart. Years get no comma."""
    comma = "," if max(map(abs, values)) >= 10_000 else ""
    for digits in range(16):
        form = f"{comma}.{digits + 9}g" if log else f"{comma}.{digits}f"
        texts = tuple(format(x, form) for x in values)
        read = [float(text.replace(",", "")) for text in texts]
        if len(set(texts)) == len(texts) and np.allclose(read, values, rtol=1e-3, atol=0):
            return tuple(text.replace("-", "−") for text in texts)
    return tuple(map(repr, values))
