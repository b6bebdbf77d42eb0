"""Figures of projections: fans of futures, options side by side, and the strategy matrix."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..display import per_cent
from ..errors import InputError, whole
from ..language import tr
from .canvas import (
    COMMAS,
    GUIDE,
    MODEL,
    OBSERVED,
    axis_label,
    colour,
    dashes,
    finish,
    offering,
    panels,
    plain,
    styled,
)
from .msy import symbols

MOST_COLUMNS = 11


@styled
def fan(future: Any, *columns: str, since: int | None = None) -> Figure:
    """Draw a projection after its history: the median, and the middle 50% and 90% of the runs.

    Parameters
    ----------
    future
        From `fs.projection.run`.
    columns
        Names in a projection's `quantities`. By default, biomass and catch.
    since
        The first year to show.

    Returns
    -------
    Figure
        A panel for each column.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> figure = fs.plots.fan(fs.projection.run(fit, years=10, catch=12), since=1980)
    """
    offering("future", future, "quantiles", "fs.projection.run")
    columns = columns or ("biomass", "catch")
    figure, axes = panels(len(columns), height=3.9 if len(columns) == 2 else 3.3)
    for ax, column in zip(axes, columns, strict=True):
        table = _since(future.quantiles(column, history=True), since)
        for low, high, alpha in ((0.05, 0.95, 0.18), (0.25, 0.75, 0.35)):
            band: dict[str, Any] = {"color": MODEL, "alpha": alpha, "lw": 0}
            share = high - low
            label = tr("{share:.0%} of runs", share=share) if future.settings["runs"] > 1 else None
            ax.fill_between(table.index, table[low], table[high], label=label, **band)
        ax.plot(table[0.5], color=MODEL, label=tr("Median"))
        _guides(ax, [future], column)
    return _with_legend(figure, axes)


@styled
def options(compared: Any, *columns: str, since: int | None = None) -> Figure:
    """Draw each option's median and, for up to three options, the middle 90% of its runs.

    Parameters
    ----------
    compared
        From `fs.projection.compare`.
    columns
        Names in a projection's `quantities`. By default, biomass and catch.
    since
        The first year to show.

    Returns
    -------
    Figure
        A panel for each column.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> both = fs.projection.compare(fit, {"low": {"catch": 5}, "high": {"catch": 15}}, years=10)
    >>> figure = fs.plots.options(both, "biomass")
    """
    offering("compared", compared, "matrix", "fs.projection.compare")
    columns = columns or ("biomass", "catch")
    figure, axes = panels(len(columns), height=3.9 if len(columns) == 2 else 3.3)
    for ax, column in zip(axes, columns, strict=True):
        for place, (name, future) in enumerate(compared.items()):
            table = _since(future.quantiles(column, history=True), since)
            last = future.catch.index[0] - 1
            if place == 0:
                _draw_median(ax, table.loc[:last], True, color=OBSERVED)
            line = {"color": colour(place), "linestyle": dashes(place)}
            _draw_median(ax, table.loc[last:], len(compared) <= 3, label=plain(name), **line)
        _guides(ax, list(compared.values()), column)
    return _with_legend(figure, axes)


@styled
def strategy_matrix(matrix: pd.DataFrame) -> Figure:
    """Draw a Kobe II strategy matrix, in per cent. Of many years, it shows evenly spaced ones.

    Parameters
    ----------
    matrix
        From `fs.projection.strategy_matrix`, or a comparison's `matrix()`.

    Returns
    -------
    Figure
        A row for each option and a column for each year, darker where the chance is higher:
        blue for meeting a target, and orange for passing a limit.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> figure = fs.plots.strategy_matrix(fs.projection.strategy_matrix(fit, [5, 15], years=5))
    """
    if "event" not in getattr(matrix, "attrs", {}):
        raise InputError(
            tr(
                "matrix must come from fs.projection.strategy_matrix, or from a comparison's "
                "matrix()."
            )
        )
    step = -(-matrix.shape[1] // MOST_COLUMNS)
    shown = matrix.iloc[:, (matrix.shape[1] - 1) % step :: step]
    figure, (ax,) = panels(1, height=0.4 * len(shown) + 0.6)
    ax.imshow(
        shown,
        cmap="Oranges" if matrix.attrs.get("risk") else "Blues",
        vmin=0,
        vmax=1.1,
        aspect="auto",
    )
    for (row, column), chance in np.ndenumerate(shown.to_numpy()):
        ink = "white" if chance > 0.65 else "black"
        ax.text(column, row, per_cent(chance).rstrip("%"), ha="center", va="center", color=ink)
    names = [COMMAS(x) if isinstance(x, float) else plain(x) for x in shown.index]
    ax.set_xticks(range(shown.shape[1]), [str(year) for year in shown.columns])
    ax.set_yticks(range(len(shown)), names)
    ax.set(xlabel=tr("Year"), ylabel=matrix.attrs["rows"])
    event = symbols(matrix.attrs["event"])
    ax.set_title(tr("Chance (%) that {event}", event=event))
    ax.grid(False)
    return figure


def _draw_median(ax: Axes, table: pd.DataFrame, band: bool, **line: Any) -> None:
    if band:
        ax.fill_between(
            table.index, table[0.05], table[0.95], color=line["color"], alpha=0.15, lw=0
        )
    ax.plot(table[0.5], **line)


def _since(table: pd.DataFrame, since: Any) -> pd.DataFrame:
    return table if since is None else table.loc[whole("since", since, at_most=table.index[-2]) :]


def _guides(ax: Axes, futures: list[Any], column: str) -> None:
    """Mark the last year of data, and the level at MSY if all the options share it."""
    point = {"biomass": "bmsy", "catch": "msy", "f": "fmsy"}.get(column)
    levels = {one.reference_points[point].median() for one in futures} if point else set()
    levels = {1.0} if column.endswith("msy") else levels
    if len(levels) == 1:
        ax.axhline(
            levels.pop(), color=GUIDE, linestyle="--", linewidth=1.3, label=tr("Level at MSY")
        )
    last = futures[0].catch.index[0] - 1
    ax.axvline(last, color="black", linestyle=":", linewidth=1.3, label=tr("Last year of data"))
    lines = axis_label(futures[0].quantities[column]).splitlines()
    finish(ax, tr("Year"), "\n".join(textwrap.fill(line, 28) for line in lines))


def _with_legend(figure: Figure, axes: list[Axes]) -> Figure:
    entries: dict[str, Any] = {}
    for ax in axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    columns = 5 if len(axes) > 1 and len("".join(entries)) < 65 else 3
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)
    return figure
