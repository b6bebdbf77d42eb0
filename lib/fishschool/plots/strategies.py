"""Figures of tested procedures: what each one trades away, and what single runs look like."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ..errors import instance, whole
from ..language import tr
from ..strategies.result import CATCH, CHANGE, GREEN, RISK, Performance
from .canvas import (
    amounts,
    colour,
    dashes,
    legend_below,
    marker,
    offering,
    panels,
    plain,
    styled,
)
from .projection import fan

MOST_WORMS = 10
MEASURES = {
    GREEN: tr("Chance of green\n(higher is better)"),
    RISK: tr("Risk to the limit\n(lower is better)"),
    CHANGE: tr("Yearly change in catch\n(lower is better)"),
}


@styled
def trade_off(tested: Any, period: tuple[int, int] | None = None) -> Figure:
    """Draw each procedure's chance of green, risk and change in catch against its mean catch.

    Parameters
    ----------
    tested
        From `fs.strategies.evaluate` or `fs.strategies.robustness`.
    period
        The first and last year of catch to judge. By default, all.

    Returns
    -------
    Figure
        Three panels, with a point for each row of `tested.summary()`.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> rules = {"fixed": fs.strategies.Constant(10), "trend": fs.strategies.IndexTrend()}
    >>> figure = fs.plots.trade_off(fs.strategies.evaluate(fit, rules, runs=20, seed=1))
    """
    table = instance("tested", tested, Performance, "fs.strategies.evaluate").summary(period)
    quantity = next(iter(tested.values())).quantities["catch"]
    figure, axes = panels(3, columns=3, height=3.5 + 0.3 * -(-len(table) // 4))
    for ax, (measure, title) in zip(axes, MEASURES.items(), strict=True):
        for place, (name, row) in enumerate(table.iterrows()):
            look: dict[str, Any] = {"color": colour(place), "markersize": 11, "clip_on": False}
            ax.plot(row[CATCH], row[measure], marker(place), alpha=0.85, label=plain(name), **look)
        top = 1.0 if measure == GREEN else np.nanmax([0.1, *(1.15 * table[measure])])
        ax.set_ylim(0, min(top, 1.0) if measure == RISK else top)
        ax.set_title(title, pad=12)
        ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        ax.locator_params(axis="y", steps=[1, 2, 5, 10], nbins=6)
        ax.margins(x=0.15)
        amounts(ax)
        ax.locator_params(axis="x", nbins=3 if ax.get_xlim()[1] > 9999 else 5)
    axes[1].set_xlabel(tr("Mean catch ({unit})", unit=plain(quantity.unit)))
    longest = max(len(str(name)) for name in table.index)
    legend_below(figure, axes[0], columns=int(np.clip(85 // (longest + 6), 1, 5)))
    return figure


@styled
def worms(future: Any, *columns: str, runs: int = 3, since: int | None = None) -> Figure:
    """Draw single runs over the fan. The median is smooth, but no real future would be.

    Parameters
    ----------
    future
        One procedure of `fs.strategies.evaluate`, as in `tested["mine"]`, or a projection.
    columns, since
        As in `fan`.
    runs
        How many runs. They are evenly spaced by number, so every procedure shows the same ones.

    Returns
    -------
    Figure
        A panel for each column.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> tested = fs.strategies.evaluate(fit, {"trend": fs.strategies.IndexTrend()}, runs=20, seed=1)
    >>> figure = fs.plots.worms(tested["trend"], since=1980)
    """
    offering("future", future, "quantiles", tr('fs.strategies.evaluate, as in tested["name"]'))
    count, columns = future.settings["runs"], columns or ("biomass", "catch")
    runs = min(whole("runs", runs, at_least=1, at_most=MOST_WORMS), count)
    chosen = (count * (np.arange(runs) + 0.5) / runs).astype(int)
    figure, last = fan(future, *columns, since=since), future.catch.index[0] - 1
    for ax, column in zip(figure.axes, columns, strict=True):
        table = future.table(column, history=True).loc[max(last, since or last) :, chosen]
        for place, run in enumerate(chosen):
            line: dict[str, Any] = {"color": colour(1 + place % 5), "linestyle": dashes(place // 5)}
            (worm,) = ax.plot(table[run], linewidth=1.4, **line)
        ax.set_ylim(top=max(ax.get_ylim()[1], 1.04 * np.nanmax(table)))
    legend = figure.legends.pop()
    labels = [*(text.get_text() for text in legend.get_texts()), tr("Single runs")]
    handles: list[Any] = [*legend.legend_handles, worm]
    figure.legend(handles, labels, loc="outside lower center", ncols=4)
    return figure
