"""The course's look, and the small jobs that every figure needs."""

from __future__ import annotations

import base64
import functools
import io
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import rc_params_from_file
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from ..display import legible
from ..errors import InputError
from ..fitting import Quantity, Result
from ..fitting.sources import source_words
from ..language import ENGLISH, current, tr
from .words import capitalised, time_word

P = ParamSpec("P")
T = TypeVar("T")
STYLE = Path(__file__).with_name("course.mplstyle")
PALETTE = rc_params_from_file(STYLE)["axes.prop_cycle"].by_key()["color"]
MODEL, ACCENT, OBSERVED, GUIDE = PALETTE[0], PALETTE[1], "black", "0.45"
MARKERS, STYLES = "os^Dv<>PX", ("-", "--", "-.", ":")
DASHED: dict[str, Any] = {"color": GUIDE, "linestyle": "--", "linewidth": 1.5}
RATIOS = ("b_over_bmsy", "f_over_fmsy")
COMMAS = FuncFormatter(lambda value, _: f"{value:,.10g}".replace("-", "−"))


def use_style() -> None:
    """Give your own figures the course's look: large type and colour-blind-safe colours.

    Returns
    -------
    None
        It changes Matplotlib's settings for every later figure.

    Examples
    --------
    >>> import fishschool as fs
    >>> import matplotlib.pyplot as plt
    >>> with plt.rc_context():  # leave this out to keep the look
    ...     fs.plots.use_style()
    """
    plt.switch_backend(plt.get_backend())  # Jupyter sets its own defaults first, not afterwards
    plt.style.use(STYLE)


def styled(draw: Callable[P, T]) -> Callable[P, T]:
    """Draw in the course's look, whatever the user's settings are."""

    @functools.wraps(draw)
    def wrapper(*arguments: P.args, **options: P.kwargs) -> T:
        plt.gcf() if plt.get_fignums() else plt.close(plt.figure())  # starts the backend
        with plt.style.context(STYLE):
            return draw(*arguments, **options)

    return wrapper


def offering(name: str, value: Any, member: str, source: str) -> Any:
    """Return `value`, if it has the `member` that a figure draws; `source` makes one that has."""
    if member not in dir(value):
        given = type(value).__name__
        raise InputError(
            tr(
                "{name} must come from {source}, but it is of type {given}.",
                name=name,
                source=source,
                given=given,
            )
        )
    return value


class Picture(Figure):
    """A figure that a notebook shows once, even when it is also the value of the cell."""

    def _ipython_display_(self) -> None:
        from IPython.display import display

        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=self.dpi)
        plt.close(self)
        png = base64.b64encode(picture.getvalue()).decode()
        display({"image/png": png, "text/plain": "<Figure>"}, raw=True)


def panels(
    count: int, columns: int = 2, height: float = 3.3, **sharing: Any
) -> tuple[Figure, list[Axes]]:
    """Return a figure with `count` panels, filled row by row."""
    columns = min(columns, count)
    rows = -(-count // columns)
    size = (8.0, height + 0.9) if count == 1 else (10.0, height * rows + 0.3)
    figure = plt.figure(figsize=size, FigureClass=Picture)
    axes = list(np.ravel(figure.subplots(rows, columns, squeeze=False, **sharing)))
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def colour(place: int) -> str:
    """Return one of the course's colours. "C0" would follow whatever style is on when shown."""
    return str(PALETTE[place % len(PALETTE)])


def marker(place: int) -> str:
    return MARKERS[place % len(MARKERS)]


def dashes(place: int) -> str:
    return STYLES[place % len(STYLES)]


def plain(name: Any) -> str:
    """Return a user's name so that Matplotlib shows it as written."""
    text = legible(name).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text  # legends hide a leading underscore


def source_title(source: str) -> str:
    """Return the name of a source of data, as the title of a panel."""
    return plain(tr("CPUE") if source == "cpue" else capitalised(source_words(source)))


def time_label(name: Any) -> str:
    """Return the label for the rows of a series, from the name of its index."""
    return plain(capitalised(time_word(name)))


def axis_label(quantity: Quantity) -> str:
    """Return a label of one or two lines, short enough to stand beside a panel."""
    unit = f"({quantity.unit})" if quantity.unit else ""
    longest = 28 if current() == ENGLISH else 26  # 28 letters were tried only in English
    if len(text := f"{quantity.label} {unit}".strip()) <= longest:
        return plain(text)
    if unit and max(len(str(quantity.label)), len(unit)) <= 28:
        return plain(f"{quantity.label}\n{unit}")
    return plain(text.replace(" ÷", "\n÷") if " ÷" in text else textwrap.fill(text, 28))


def finish(ax: Axes, x: str, y: str, title: str = "", *, zero: bool = True) -> None:
    """Label a panel whose x axis counts years, months or ages."""
    ax.set(xlabel=x, ylabel=y, title=title)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    if ax.get_xlim()[1] > 9999:  # not years
        amounts(ax)
    if ax.get_yscale() == "linear":
        ax.yaxis.set_major_formatter(COMMAS)
        if zero:
            ax.set_ylim(0, 1.04 * ax.get_ylim()[1])


def amounts(ax: Axes) -> None:
    """Give the x axis few ticks, with commas, so that long numbers do not run together."""
    ax.xaxis.set_major_locator(
        MaxNLocator(4 if ax.get_xlim()[1] > 9999 else 8, steps=[1, 2, 5, 10])
    )
    ax.xaxis.set_major_formatter(COMMAS)


def log_axis(ax: Axes, which: str, ticks: Any) -> None:
    """Make the "x" or the "y" axis logarithmic, with ordinary numbers at `ticks`."""
    ax.set(**{f"{which}scale": "log"})
    axis = ax.xaxis if which == "x" else ax.yaxis
    axis.set(major_locator=ticks, major_formatter=COMMAS, minor_formatter=NullFormatter())


def draw_series(ax: Axes, fit: Result, column: str, title: str = "") -> None:
    """Seasons are separate cohorts, so they get points with bars; years get a line with a band."""
    table = fit.intervals(column)
    if table.index.name == "season":
        ax.vlines(table.index, table["low"], table["high"], color=MODEL, linewidth=1.5)
        ax.plot(table["estimate"], "o", color=MODEL)
    else:
        ax.fill_between(table.index, table["low"], table["high"], color=MODEL, alpha=0.2, lw=0)
        ax.plot(table["estimate"], color=MODEL)
    quantity = fit.quantities[column]
    if quantity.low >= 0 and table["high"].max() > 5 * table["estimate"].max():
        ax.set_ylim(top=5 * table["estimate"].max())  # or the estimates would be a flat line
    finish(ax, time_label(table.index.name), axis_label(quantity), title, zero=quantity.low >= 0)


def legend_below(figure: Figure, ax: Axes, columns: int = 5) -> None:
    """Put one panel's legend under the whole figure, where it hides nothing."""
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=columns)


def warn_if_failed(figure: Figure, result: Result) -> Figure:
    """Mark the figure of a failed fit, so that it cannot travel without the warning."""
    if not result.converged:
        figure.suptitle(
            tr("NOT CONVERGED: do not use these estimates"), color="#B00020", weight="bold"
        )
    return figure
