"""Figures of the data, before any model."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..display import number_text
from ..errors import InputError, instance
from ..language import tr, tr_as
from ..tables import Ages, Annual, LengthData, Logbook, Monthly, Recruitment
from ..tables.wording import unit_words
from .canvas import (
    MODEL,
    finish,
    marker,
    offering,
    panels,
    plain,
    styled,
    time_label,
)
from .cpue import logbook
from .lengths import sample
from .words import short_month


@styled
def data(table: Annual | LengthData | Logbook | Monthly | Ages | Recruitment) -> Figure:
    """Draw a table from any of the readers.

    Parameters
    ----------
    table
        From a reader, such as `fs.read_annual`.

    Returns
    -------
    Figure
        What the table holds, such as catch and indices, nominal CPUE, or biology by age.

    Examples
    --------
    >>> import fishschool as fs
    >>> figure = fs.plots.data(fs.datasets.atlantic_albacore())
    """
    if type(table) not in DRAWINGS:
        given = type(table).__name__
        raise InputError(
            tr(
                "data needs a table from a reader, such as fs.read_annual, not a {given}.",
                given=given,
            )
        )
    return DRAWINGS[type(table)](table)


def _annual(table: Annual) -> Figure:
    figure, axes = panels(1 + bool(table.index.columns.size), height=3.8, sharex=True)
    _draw_catch(axes[0], table.catch, catch_label(table))
    several = len(table.index.columns) > 1
    for place, (name, index) in enumerate(table.index.items()):
        style: dict[str, Any] = {"marker": marker(place), "markersize": 4, "linewidth": 1.5}
        axes[1].plot(index / (index.mean() if several else 1), label=plain(name), **style)
    if len(axes) > 1:
        label = tr("Index ÷ its own mean") if several else tr("Index (relative units)")
        finish(axes[1], tr("Year"), label, tr("Index of abundance"))
    if several:
        axes[1].legend(fontsize=10)
    return figure


def _draw_catch(ax: Axes, catch: pd.DataFrame, label: str) -> None:
    """Stack the fleets' catches."""
    below = catch.cumsum(axis=1) - catch
    for fleet in catch:
        ax.bar(catch.index, catch[fleet], 1.0, bottom=below[fleet], label=plain(fleet))
    finish(ax, tr("Year"), label, tr("Catch"))
    if len(catch.columns) > 1:
        ax.legend(fontsize=9, reverse=True, loc="upper left", labelspacing=0.2, handlelength=1)


def _monthly(table: Monthly) -> Figure:
    figure, axes = panels(2, height=3.8)
    shades = ListedColormap(colormaps["viridis"](np.linspace(0, 0.85, len(table.seasons))))
    colours = ScalarMappable(Normalize(table.seasons[0] - 0.5, table.seasons[-1] + 0.5), shades)
    labels = {
        "catch": (catch_label(table), tr("Catch")),
        "cpue": (tr("CPUE (numbers per unit of effort)"), tr("Catch rate")),
    }
    for ax, (column, (label, title)) in zip(axes, labels.items(), strict=True):
        for season, row in zip(table.seasons, table.grid(column), strict=True):
            steps = step_places(table, season, np.arange(len(row)) + 1)
            ax.plot(steps, row, ".-", color=colours.to_rgba(season), linewidth=1.5)
        finish(ax, time_label(table.step), label, title)
        step_axis(ax, table, every=2)
    if len(table.seasons) == 1 and table.step != "month":
        return figure
    figure.colorbar(colours, ax=axes[1], label=tr("Season"), ticks=MaxNLocator(8, integer=True))
    return figure


def _ages(table: Ages) -> Figure:
    curves: dict[str, Any] = {
        tr("Natural mortality (per year)"): table.natural_mortality,
        tr("Weight (kg)"): table.weight,
        tr("Share mature"): table.maturity,
    }
    figure, axes = panels(3, columns=3)
    for ax, (label, values) in zip(axes, curves.items(), strict=True):
        ax.plot(table.age, values, "o-", color=MODEL)
        finish(ax, tr("Age (years)"), label)
    return figure


def _recruitment(table: Recruitment) -> Figure:
    curves = {
        tr("Recruits (number, as in the table)"): (table.recruits, table.recruits_sd),
        tr("Spawning biomass\n(weight, as in the table)"): (table.ssb, table.ssb_sd),
    }
    curves = {label: pair for label, pair in curves.items() if pair[0].notna().any()}
    figure, axes = panels(len(curves))
    for ax, (label, (value, sd)) in zip(axes, curves.items(), strict=True):
        ax.fill_between(value.index, value - sd, value + sd, color=MODEL, alpha=0.2, linewidth=0)
        ax.plot(value, color=MODEL)
        finish(
            ax, tr("Year"), label, tr("Band: one standard deviation") if sd.notna().any() else ""
        )
    return figure


DRAWINGS: dict[type, Callable[[Any], Figure]] = {
    Annual: _annual,
    Logbook: logbook,
    LengthData: sample,
    Monthly: _monthly,
    Ages: _ages,
    Recruitment: _recruitment,
}


@styled
def selectivity(ages: Ages, *names: str) -> Figure:
    """Draw the selectivity columns of a table of ages: those named, or all of them.

    Parameters
    ----------
    ages
        From `fs.read_ages`.
    names
        The columns to draw.

    Returns
    -------
    Figure
        One panel, with a line for each column.

    Examples
    --------
    >>> import fishschool as fs
    >>> figure = fs.plots.selectivity(fs.datasets.yellowfin_ages(), "longline")
    """
    table = instance("ages", ages, Ages, "fs.read_ages").selectivity
    if table.columns.empty or set(names) - set(table):
        known = ", ".join(table) or tr_as("columns", "none")
        raise InputError(
            tr("Selectivity columns in {source}: {known}.", source=ages.source, known=known)
        )
    figure, (ax,) = panels(1)
    for place, (name, curve) in enumerate(table[list(names) or table.columns].items()):
        ax.plot(curve, marker=marker(place), label=plain(name))
    finish(ax, tr("Age (years)"), tr("Selectivity"), tr("Selectivity"))
    if len(ax.lines) > 1:
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


@styled
def catch_at_age(table: Any) -> Figure:
    """Draw each fleet's catch by year and age, as circles whose area is the number of fish.

    Parameters
    ----------
    table
        From `fs.aspm.vpa.read_catch_at_age`.

    Returns
    -------
    Figure
        A panel for each fleet.

    Examples
    --------
    >>> import fishschool as fs
    >>> truth = fs.aspm.vpa.simulate({"longline": [0.1, 0.2]}, fs.datasets.yellowfin_ages(), seed=1)
    >>> figure = fs.plots.catch_at_age(truth.data)
    """
    offering("table", table, "of_fleet", "fs.aspm.vpa.read_catch_at_age")
    catches = {fleet: table.of_fleet(fleet) for fleet in table.fleets}
    figure, axes = panels(len(catches), height=3.6)
    for ax, (fleet, catch) in zip(axes, catches.items(), strict=True):
        largest = catch.max(axis=None)
        draw_circles(ax, catch / (largest or 1.0), MODEL)
        name, size = plain(fleet), number_text(largest).removesuffix(".0")
        by_year_and_age(ax, table, tr("{name}\nLargest circle: {size}", name=name, size=size))
    return figure


def draw_circles(ax: Axes, sizes: pd.DataFrame, fill: str, edge: str = MODEL) -> None:
    """Sizes run up to 1. Those below zero, or unknown, are not drawn."""
    rows, columns = np.nonzero(sizes.to_numpy() > 0)
    widest = min(22, 380 / len(sizes), 170 / len(sizes.columns))
    areas = widest**2 * sizes.to_numpy()[rows, columns]
    ax.scatter(sizes.index[rows], sizes.columns[columns], areas, fill, edgecolors=edge, alpha=0.8)


def by_year_and_age(ax: Axes, table: Any, title: str) -> None:
    finish(ax, tr("Year"), tr("Age (years)"), title, zero=False)
    step = 1 + len(table.ages) // 13
    ax.set_yticks(table.ages[::-step], table.age_names[::-step])
    ax.set_ylim(table.ages[0] - 0.7, table.ages[-1] + 0.7)
    ax.set_xlim(table.years[0] - 1, table.years[-1] + 1)


def catch_label(table: Annual | Monthly) -> str:
    unit = plain(unit_words(table.catch_unit))
    return tr("Catch ({unit})", unit=unit) if unit else tr("Catch (units of the table)")


def step_places(table: Monthly, season: Any, steps: Any) -> Any:
    """Return where steps lie on an axis: months in the season's order, others by their numbers."""
    if table.step == "month":
        return steps
    return np.asarray(table.table.groupby("season")[table.step].min()[season]) + steps - 1


def step_axis(ax: Axes, table: Monthly, every: int = 1) -> None:
    """Name the months 1 to 12 of the season by the calendar. Weeks and days keep their numbers."""
    if table.step == "month":
        steps = range(1, 13, every)
        names = [short_month((table.season_start + step - 2) % 12 + 1) for step in steps]
        ax.set_xticks(steps, names)
