"""Figures that suit any result. None asks what kind of model made it, only what it offers."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..abundance import index_rows
from ..errors import instance
from ..fitting import Result
from ..language import tr
from .ages import draw_catch_at_age, recruitment_overview, selectivity_overview
from .canvas import (
    DASHED,
    GUIDE,
    MODEL,
    OBSERVED,
    RATIOS,
    colour,
    draw_series,
    finish,
    marker,
    panels,
    plain,
    source_title,
    styled,
    time_label,
    warn_if_failed,
)
from .cpue import index_overview
from .depletion import line_overview, monthly_overview
from .lengths import curve_overview, spr_overview
from .msy import draw_status, has_status, with_status

A_FIT = tr("a fit, such as fs.depletion.fit")
MOST_SERIES = 4  #: in an overview; `series` draws them all


@styled
def overview(fit: Result) -> Figure:
    """Draw how well a model fits its data, and what it says of the stock.

    Parameters
    ----------
    fit
        Any fit, bootstrap, risk run or posterior, of any model.

    Returns
    -------
    Figure
        The data against the model, with residuals or a predictive band, and the main series. The
        panels follow what the result offers, such as stock status or selectivity.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> figure = fs.plots.overview(fit)
    """
    one = instance("fit", fit, Result, A_FIT)._central  # a bootstrap offers less than its fit
    offers, fitted = dir(one), fit.fitted
    if "influence" in offers:
        figure = index_overview(one)
    elif has_status(fit) and all(source.startswith("index") for source in fitted["source"]):
        bands = "predictive" in offers and {"biomass", "depletion", "deviation"} <= set(fit.series)
        figure = _predictive_overview(fit) if bands else _status_overview(fit)
    elif "predict" in offers:
        figure = curve_overview(one)
    elif "classes" in offers and "spr" in one.estimates:
        figure = spr_overview(one)
    elif "selectivity_of" in offers:
        figure = _ages_overview(fit)
    elif "so_far" in fitted:
        figure = line_overview(one)
    elif "monthly" in offers:
        figure = monthly_overview(one)
    elif "fleet_selectivity" in offers:
        figure = selectivity_overview(one)
    elif "pairs" in offers and "mean_deviation" in one.estimates:
        figure = recruitment_overview(one)
    else:
        figure = _general_overview(fit)
    return warn_if_failed(figure, fit)


def _general_overview(fit: Result) -> Figure:
    """What every result has: each source with its residuals, then the status or first series."""
    sources, x = fit.fitted.groupby("source", sort=False), time_label(fit.series.index.name)
    columns = RATIOS if has_status(fit) else tuple(fit.series)[:MOST_SERIES]
    figure, axes = panels(2 * len(sources) + len(columns), height=3.1)
    for row, (source, table) in enumerate(sources):
        ax, residuals, name = axes[2 * row], axes[2 * row + 1], source_title(source)
        time, repeated = table["time"], table["time"].duplicated().any()  # such as ages in a year
        ax.plot(time, table["observed"], "o", color=OBSERVED, markersize=4.5, label=tr("Observed"))
        ax.plot(time, table["predicted"], "_" if repeated else "-", color=MODEL, label=tr("Model"))
        positive = not (table[["observed", "predicted"]] < 0).any(axis=None)
        finish(ax, x, name, tr("Data (points) and model (line)"), zero=positive)
        residuals.axhline(0, color=GUIDE, linewidth=1)
        residuals.vlines(time, 0, table["residual"].fillna(0), color=OBSERVED, lw=0.8)
        residuals.plot(time, table["residual"], "o", color=OBSERVED, markersize=4.5)
        finish(residuals, x, tr("Residual"), tr("{name}: residuals", name=name), zero=False)
    for ax, column in zip(axes[2 * len(sources) :], columns, strict=True):
        if column in RATIOS:
            ax.axhline(1, **DASHED)
        draw_series(ax, fit, column, tr("With 95% intervals") if fit.converged else "")
    return figure


def _status_overview(fit: Result) -> Figure:
    """The fit to the indices above, and stock status below."""
    figure, (index, residuals, *status) = panels(4, height=3.1, sharex=True)
    _draw_indices(index, residuals, fit.fitted)
    draw_status(status, fit)
    for ax in (index, residuals):
        ax.tick_params(labelbottom=True)
    return figure


def _ages_overview(fit: Result) -> Figure:
    """The fit to the indices above, then that to catch at age, and stock status below."""
    figure, (index, residuals, curves, shares, *status) = panels(6, height=3.1)
    _draw_indices(index, residuals, index_rows(fit.fitted))
    draw_catch_at_age(curves, shares, fit._central)
    draw_status(status, fit)
    return figure


def _predictive_overview(fit: Any) -> Figure:
    """Each index with its predictive interval; then biomass, process deviations and status."""
    sources = fit.predictive().groupby("source", sort=False)
    count = len(sources)
    figure, axes = panels(count + count % 2 + 4, height=2.9)
    for ax, (source, table) in zip(axes, sources, strict=False):
        name = source_title(source)
        ax.fill_between(table["time"], table["low"], table["high"], color=MODEL, alpha=0.2, lw=0)
        ax.plot(table["time"], table["predicted"], color=MODEL)
        ax.plot(table["time"], table["observed"], "o", color=OBSERVED, markersize=4)
        finish(
            ax,
            tr("Year"),
            tr("Index (relative units)"),
            tr("{name}, with 95% predictive band", name=name),
        )
    if count % 2:
        draw_series(axes[count], fit, "depletion", tr("Share of the stock that is left"))
    biomass, deviations, *status = axes[-4:]
    draw_series(biomass, fit, "biomass", tr("Median, with 95% credible band"))
    deviations.axhline(0, color=GUIDE, linewidth=1)
    draw_series(deviations, fit, "deviation", tr("Good years are above zero"))
    draw_status(status, fit)
    return figure


@styled
def series(fit: Result, *columns: str) -> Figure:
    """Draw columns of `fit.series` with their 95% intervals. By default, all of them.

    Parameters
    ----------
    fit
        Any result.
    columns
        Such as "biomass".

    Returns
    -------
    Figure
        A panel for each column.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> figure = fs.plots.series(fit, "biomass")
    """
    names = columns or tuple(instance("fit", fit, Result, A_FIT).series)
    figure, axes = panels(len(names))
    for ax, name in zip(axes, names, strict=True):
        draw_series(ax, fit, name)
    return warn_if_failed(figure, fit)


@styled
def index_fit(fit: Result) -> Figure:
    """Draw each index against the model, with its residuals beside it.

    Parameters
    ----------
    fit
        Any result with reference points, such as from `fs.surplus` or `fs.aspm`.

    Returns
    -------
    Figure
        A row of two panels for each index.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> figure = fs.plots.index_fit(fit)
    """
    sources = index_rows(with_status(fit).fitted).groupby("source", sort=False)
    figure, axes = panels(2 * len(sources), height=3.6 if len(sources) == 1 else 2.8)
    for row, (source, table) in enumerate(sources):
        _draw_indices(axes[2 * row], axes[2 * row + 1], table)
        axes[2 * row].set_title(source_title(source))
    return warn_if_failed(figure, fit)


def _draw_indices(ax: Axes, below: Axes, fitted: pd.DataFrame) -> None:
    """Several indices share a panel, each divided by its own mean."""
    sources = fitted.groupby("source", sort=False)
    several = len(sources) > 1
    below.axhline(0, color=GUIDE, linewidth=1)
    for place, (source, table) in enumerate(sources):
        scale = table["observed"].mean() if several else 1.0
        dots: dict[str, Any] = {"marker": marker(place), "markersize": 4.5, "linestyle": ""}
        dots["color"] = colour(place) if several else OBSERVED
        label = plain(str(source).removeprefix("index ")) if several else tr("Observed")
        ax.plot(table["time"], table["observed"] / scale, label=label, **dots)
        line: dict[str, Any] = {"color": colour(place), "label": None if several else tr("Model")}
        ax.plot(table["time"], table["predicted"] / scale, **line)
        below.vlines(table["time"], 0, table["residual"].fillna(0), color=dots["color"], lw=0.8)
        below.plot(table["time"], table["residual"], **dots)
    unit = tr("Index ÷ its own mean") if several else tr("Index (relative units)")
    finish(ax, tr("Year"), unit, tr("Data (points) and model (line)"))
    ax.legend(fontsize=10)
    logged = np.allclose(
        fitted["residual"].dropna(), np.log(fitted["observed"] / fitted["predicted"]).dropna()
    )
    label = tr("Log (observed ÷ model)") if logged else tr("(Observed − model) ÷ mean")
    finish(below, tr("Year"), label, tr("Residuals"), zero=False)
