"""Figures of the depletion estimators: the fall of a stock within a season."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from ..abundance import NUMBERS
from ..errors import choice
from ..fitting import Quantity, Result
from ..language import tr
from .canvas import (
    GUIDE,
    MODEL,
    OBSERVED,
    axis_label,
    colour,
    draw_series,
    finish,
    legend_below,
    log_axis,
    marker,
    offering,
    panels,
    source_title,
    styled,
    time_label,
    warn_if_failed,
)
from .tables import catch_label, step_axis, step_places
from .words import time_word

SHARE_LEFT = tr("Share left,\nagainst no fishing")


def line_overview(fit: Result) -> Figure:
    """CPUE against the catch so far (Leslie) or the effort so far (DeLury), and the residuals."""
    table, catch = fit.fitted, fit.data["catch"].to_numpy()
    leslie = np.array_equal(table["so_far"], catch.cumsum() - catch)
    figure, (line, errors) = panels(2, height=3.8)
    line.plot(table["so_far"], table["observed"], "o", color=OBSERVED, label=tr("Observed"))
    line.plot(table["so_far"], table["predicted"], color=MODEL, label=tr("Model"))
    if leslie and fit.converged:
        ends = [table["so_far"].iloc[-1], fit.estimates["n0"]], [table["predicted"].iloc[-1], 0]
        line.plot(*ends, "--", color=MODEL, label=tr("Model, carried on to zero"))
    x, y = tr("Effort spent so far (units of the table)"), tr("log (observed ÷ model)")
    if leslie:
        x, y = tr("Catch taken so far (units of the table)"), tr("Observed − model (CPUE)")
    finish(line, x, tr("CPUE (catch per unit of effort)"), tr("The fit"))
    line.legend()
    errors.axhline(0, color=GUIDE, linewidth=1)
    errors.plot(table["so_far"], table["residual"], "o", color=OBSERVED)
    finish(errors, x, y, tr("Residuals"), zero=False)
    return figure


def monthly_overview(fit: Any) -> Figure:
    """Each source with its residuals; then the stock's size, or fishing, and its depletion."""
    fitted, single = _placed(fit, fit.fitted), len(fit.series) == 1
    sources, step = list(fitted["source"].unique()), time_label(fit.data.step)
    figure, axes = panels(2 * len(sources) + 2, height=2.8)
    for row, source in enumerate(sources):
        ax, table, title = axes[2 * row], fitted.query("source == @source"), source_title(source)
        _draw_fit(ax, table, "place" if single else "time", source, size=3)
        x = step if single else tr("Year") if fit.data.step == "month" else tr("Season")
        finish(ax, x, _label(fit, source), tr("{title}: data and model", title=title))
        if single:
            step_axis(ax, fit.data, every=2)
        _draw_residuals(axes[2 * row + 1], table, fit.data, title)
    sized = "q" in fit.estimates
    if single and sized:
        _draw_season(axes[-2], axes[-1], fit)
    else:
        column, title = ("recruits", tr("Stock size")) if sized else ("f", tr("Fishing"))
        for ax, name, topic in (
            (axes[-2], column, title),
            (axes[-1], "depletion", tr("Depletion")),
        ):
            draw_series(
                ax,
                fit,
                name,
                tr("{topic}, with 95% intervals", topic=topic) if fit.converged else topic,
            )
        axes[-2].set_ylabel(_label(fit, column))
        axes[-1].set_ylabel(SHARE_LEFT)
    legend_below(figure, axes[0])
    return figure


def _draw_season(stock: Axes, fishing: Axes, fit: Any) -> None:
    """One season has no series to show, so follow its stock and its F step by step."""
    table, step, unit = _placed(fit, fit.by_step), fit.data.step, fit.quantities["recruits"].unit
    unit, size = tr("catch ÷ weight") if str(unit) == str(NUMBERS) else unit, 1.0
    if table["numbers"].max() > 1e7:
        unit, size = tr("{unit}, in millions", unit=unit), 1e6
    stock.plot(table["place"], table["numbers"] / size, color=MODEL)
    if "arrivals" in table:
        stock.bar(
            table["place"], table["arrivals"] / size, 1.0, color=colour(1), label=tr("Recruits")
        )
        stock.legend(loc="upper right")
    fishing.plot(table["place"], table["f"], ".-", color=MODEL, linewidth=1.2)
    alive = axis_label(Quantity(tr("Stock"), unit))
    finish(
        stock,
        time_label(step),
        alive,
        tr("Stock at the start of each {step}", step=time_word(step)),
    )
    finish(
        fishing,
        time_label(step),
        tr("F (per {step})", step=time_word(step)),
        tr("Fishing mortality"),
    )
    for ax in (stock, fishing):
        step_axis(ax, fit.data, every=2)


@styled
def seasons(fit: Any, source: str = "cpue") -> Figure:
    """Draw a depletion fit to "cpue" or to "catch", with a panel for each season.

    Parameters
    ----------
    fit
        From `fs.depletion.fit`.
    source
        "cpue", or "catch" for a model that fits the catch.

    Returns
    -------
    Figure
        The steps in the fit are filled points, and those left out are open.

    Examples
    --------
    >>> import fishschool as fs
    >>> data = fs.depletion.simulate(seasons=2, seed=1).data
    >>> figure = fs.plots.seasons(fs.depletion.fit(data, "selectivity", natural_mortality=0.1))
    """
    fitted = _placed(fit, offering("fit", fit, "monthly", "fs.depletion.fit").fitted)
    table = fitted[fitted["source"] == choice("source", source, fitted["source"].unique())]
    groups = table.groupby("season")
    height = 2.3 if len(groups) > 4 else 3.3
    figure, axes = panels(len(groups), columns=4, height=height, sharey=True)
    for ax, (season, rows) in zip(axes, groups, strict=True):
        _draw_fit(ax, rows, "place", source, size=5)
        ax.set_title(str(season))
        step_axis(ax, fit.data, every=3)
        if fit.data.step != "month":
            ax.set_xlabel(time_label(fit.data.step))
    figure.supylabel(_label(fit, source), fontsize=12)
    legend_below(figure, axes[0])
    return warn_if_failed(figure, fit)


@styled
def comparison(four: Any) -> Figure:
    """Draw the four estimators from `fs.depletion.compare`, and the truth where it is known.

    Parameters
    ----------
    four
        From `fs.depletion.compare`.

    Returns
    -------
    Figure
        Four panels: depletion and recruits by season, and mean F and misfit to catch by step.

    Examples
    --------
    >>> import fishschool as fs
    >>> data = fs.depletion.simulate(seasons=2, seed=1).data
    >>> figure = fs.plots.comparison(fs.depletion.compare(data, natural_mortality=0.1))
    """
    offering("four", four, "fits", "fs.depletion.compare")
    figure, (left, recruits, monthly_f, misfit) = panels(4)
    for place, (name, fit) in enumerate(four.fits.items()):
        style: dict[str, Any] = {"color": colour(place), "marker": marker(place), "linewidth": 1.5}
        label = name if fit.converged else tr("{name} (NOT CONVERGED)", name=name)
        left.plot(fit.series["depletion"], label=label, **style)
        f, fitted = _placed(fit, fit.by_step).groupby("place")["f"].mean(), _placed(fit, fit.fitted)
        if name == "catch-rate":
            steps = fitted.dropna(subset="residual")["place"]
            f = f.loc[steps.min() : steps.max()]
        else:
            recruits.plot(fit.series["recruits"], **style)
            catch = fitted.query("source == 'catch' and observed > 0")
            ratio = np.log(catch["predicted"] / catch["observed"]).groupby(catch["place"]).mean()
            misfit.plot(np.exp(ratio), **style)
        monthly_f.plot(f, **style)
    if four.truth is not None:
        left.plot(four.truth["depletion"], "--", color=OBSERVED, label=tr("truth"))
        recruits.plot(four.truth["recruits"], "--", color=OBSERVED)
    misfit.axhline(1, color=GUIDE, linewidth=1)
    _log_axis(misfit)
    finish(left, tr("Season"), SHARE_LEFT, tr("Depletion"))
    finish(recruits, tr("Season"), _label(fit, "recruits"), tr("Stock size"))
    step = fit.data.step
    finish(
        monthly_f,
        time_label(step),
        tr("F (per {step})", step=time_word(step)),
        tr("Mean fishing mortality"),
        zero=False,
    )
    finish(misfit, time_label(step), tr("Model ÷ observed (log scale)"), tr("Mean fit to catch"))
    for ax in (monthly_f, misfit):
        step_axis(ax, fit.data, every=2)
    legend_below(figure, left)
    return figure


def _placed(fit: Result, table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(place=step_places(fit.data, table["season"], table["step"]))


def _label(fit: Result, name: str) -> str:
    if name in ("catch", "cpue"):
        return catch_label(fit.data) if name == "catch" else tr("CPUE (log scale)")
    quantity = fit.quantities[name]
    return (
        tr("Recruits (catch ÷ weight)")
        if str(quantity.unit) == str(NUMBERS)
        else axis_label(quantity)
    )


def _draw_fit(ax: Axes, table: pd.DataFrame, x: str, source: str, size: float) -> None:
    used = table["residual"].notna()
    for place, (_, rows) in enumerate(table.groupby("season")):
        ax.plot(
            rows[x], rows["predicted"], color=MODEL, lw=1.8, label=None if place else tr("Model")
        )
    style: dict[str, Any] = {"marker": "o", "markersize": size, "linestyle": ""}
    ax.plot(
        table[x],
        table["observed"].where(used),
        color=OBSERVED,
        label=tr("Data in the fit"),
        **style,
    )
    unused = table["observed"].where(~used)
    ax.plot(table[x], unused, color=GUIDE, fillstyle="none", label=tr("Data left out"), **style)
    if source == "cpue":
        _log_axis(ax)


def _draw_residuals(ax: Axes, table: pd.DataFrame, data: Any, title: str) -> None:
    ax.axhline(0, color=GUIDE, linewidth=1)
    ax.plot(table["place"], table["residual"], "o", color=OBSERVED, markersize=4, alpha=0.5)
    heading = tr("{name}: residuals", name=title)
    if len(data.seasons) > 1:
        ax.plot(table.groupby("place")["residual"].mean(), color=MODEL)
        heading = tr("{title}: residuals and their mean", title=title)
    finish(ax, time_label(data.step), tr("log (data ÷ model)"), heading, zero=False)
    step_axis(ax, data, every=2)
    ax.set_xlim(table["place"].min() - 0.5, table["place"].max() + 0.5)


def _log_axis(ax: Axes) -> None:
    ax.set_yscale("log")
    low, high = ax.get_ylim()
    log_axis(ax, "y", LogLocator(subs=(1, 2, 5) if high < 50 * low else (1,)))
