"""Figures of a grid of scenarios."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError, choice, instance
from ..language import tr
from ..scenarios.results import KEPT, SCREENED, Scenarios
from .canvas import (
    COMMAS,
    GUIDE,
    MODEL,
    OBSERVED,
    RATIOS,
    axis_label,
    colour,
    finish,
    legend_below,
    panels,
    plain,
    styled,
    time_label,
)

A_GRID = "fs.scenarios.run"
DOTS: dict[str, dict[str, Any]] = {
    KEPT: {"marker": "o", "color": MODEL, "alpha": 0.6, "markeredgewidth": 0},
    SCREENED: {"marker": "x", "color": GUIDE},
}
LABELS = {KEPT: tr("Kept"), SCREENED: tr("Screened out")}


@styled
def spread(runs: Scenarios, *names: str) -> Figure:
    """Draw every run's result against each varied setting, to show which settings matter.

    Parameters
    ----------
    runs
        From `fs.scenarios.run`.
    names
        Results in `runs.table`. By default: MSY and stock status, else the first result.

    Returns
    -------
    Figure
        A panel for each result, with a row for each option of each setting.

    Examples
    --------
    >>> import fishschool as fs
    >>> stock = fs.datasets.atlantic_albacore()
    >>> runs = fs.scenarios.run(fs.surplus.fit, {"shape": [0, 1]}, data=stock)
    >>> figure = fs.plots.spread(runs, "msy")
    """
    known, table = instance("runs", runs, Scenarios, A_GRID).quantities, runs.table
    if not known:
        raise InputError(tr('Every run failed, so there is nothing to draw. See .table["reason"].'))
    names = names or tuple(name for name in ("msy", *RATIOS) if name in known) or (*known,)[:1]
    rows = [(name, label) for name in runs.varied for label in dict.fromkeys(table[name])]
    height = 1.5 + 0.27 * (len(rows) + len(runs.varied))
    figure, axes = panels(len(names), columns=3, height=height, sharey=True)
    for ax, name in zip(axes, [choice(tr("A name"), name, known) for name in names], strict=True):
        _draw_rows(ax, table, rows, table[f"{name}_estimate" if name in runs.varied else name])
        if name in RATIOS:
            ax.axvline(1, color=OBSERVED, linestyle="--", linewidth=1.2)
        ax.set_xlabel(axis_label(known[name]))
    if failed := (~table["status"].isin(list(DOTS))).sum():
        total = len(table)
        figure.suptitle(
            tr("{failed} of {total} runs failed, and are not drawn", failed=failed, total=total),
            fontsize=12,
        )
    legend_below(figure, axes[0])
    return figure


def _draw_rows(ax: Axes, table: pd.DataFrame, rows: list[tuple[str, Any]], x: pd.Series) -> None:
    """A row for each option of each setting, so that every run appears once for each setting."""
    settings = list(dict.fromkeys(name for name, _ in rows))
    places = [-row - 0.8 * settings.index(name) for row, (name, _) in enumerate(rows)]
    for place, (name, label) in zip(places, rows, strict=True):
        mine, first = table[name] == label, place == places[0]
        ax.axhline(place, color="0.9", linewidth=0.8, zorder=0)
        for status, style in DOTS.items():
            if (having := table["status"] == status).any():
                values, words = x[mine & having], LABELS[status] if first else None
                y = place + 0.18 * np.sin(2.4 * np.arange(len(values)))  # apart, so that all show
                ax.plot(values, y, linestyle="", markersize=5.5, label=words, **style)
        middle, words = x[mine & (table["status"] == KEPT)].median(), tr("Median of those kept")
        ax.plot(middle, place, "|", color=OBSERVED, ms=15, mew=2.2, label=words if first else None)
    texts = (textwrap.fill(f"{name}: {label}", 32) for name, label in rows)
    ax.set_yticks(places, [plain(text) for text in texts])
    ax.locator_params(axis="x", nbins=3)
    ax.xaxis.set_major_formatter(COMMAS)


@styled
def tracks(runs: Scenarios, *columns: str, by: str | None = None) -> Figure:
    """Draw the series of every kept run.

    Parameters
    ----------
    runs
        From `fs.scenarios.run`.
    columns
        Columns of the series. By default: stock status, else the first column.
    by
        A varied setting, whose options each get a colour.

    Returns
    -------
    Figure
        A panel for each column, with a line for each run.

    Examples
    --------
    >>> import fishschool as fs
    >>> stock = fs.datasets.atlantic_albacore()
    >>> runs = fs.scenarios.run(fs.surplus.fit, {"shape": [0, 1]}, data=stock)
    >>> figure = fs.plots.tracks(runs, "biomass", by="shape")
    """
    known, kept = instance("runs", runs, Scenarios, A_GRID).quantities, runs.kept
    if kept.empty:
        raise InputError(tr('No run was kept, so there is nothing to draw. See .table["reason"].'))
    first = runs.fit(kept.index[0]).series
    columns = columns or tuple(name for name in RATIOS if name in first) or (*first,)[:1]
    groups = kept[choice("by", by, runs.varied)] if by else pd.Series(tr("Kept runs"), kept.index)
    paths = [runs.series(column) for column in columns]
    figure, axes = panels(len(columns), height=3.8)
    for ax, column, table in zip(axes, columns, paths, strict=True):
        for place, (label, members) in enumerate(groups.groupby(groups, sort=False)):
            lines = ax.plot(table[members.index], color=colour(place), lw=1.2, alpha=0.7)
            lines[0].set_label(plain(f"{by}: {label}" if by else label))
        if column in RATIOS:
            ax.axhline(1, color=OBSERVED, linestyle="--", linewidth=1.2)
        x, quantity = time_label(table.index.name), known[column]
        finish(ax, x, axis_label(quantity), zero=quantity.low >= 0)
    legend_below(figure, axes[0], 3)
    return figure
