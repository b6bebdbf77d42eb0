"""Figures of a standardised index: what each factor does to it, and its residuals."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from ..cpue.result import Standardisation
from ..errors import instance
from ..language import tr
from ..tables import Logbook
from ..tables.wording import unit_words
from .canvas import (
    ACCENT,
    DASHED,
    GUIDE,
    MODEL,
    OBSERVED,
    colour,
    dashes,
    draw_series,
    finish,
    legend_below,
    marker,
    panels,
    plain,
    styled,
)

SOURCE, RELATIVE = "fs.cpue.standardise", tr("Index (mean of 1)")
MOST_NAMES, MOST_LINES, MOST_POINTS = 20, 6, 400  #: levels named on an axis; levels drawn; in a Q–Q


def logbook(table: Logbook) -> Figure:
    """Nominal CPUE by year, and the records behind it."""
    records = table.to_frame()
    usable = records[(records["effort"] > 0) & records["catch"].notna()]
    totals = usable.groupby("year")[["catch", "effort"]].sum()
    figure, (rate, counts) = panels(2, height=3.8, sharex=True)
    rate.plot(totals["catch"] / totals["effort"], "o-", color=OBSERVED, markersize=4.5, lw=1)
    unit = plain(unit_words(table.catch_unit))
    finish(
        rate,
        tr("Year"),
        tr("Catch ({unit}) ÷ effort", unit=unit) if unit else tr("Catch ÷ effort"),
        tr("Nominal CPUE"),
    )
    _draw_records(counts, usable["year"], usable["catch"] > 0)
    return figure


def index_overview(fit: Any) -> Figure:
    """The index against nominal CPUE, the records behind it, and the residuals of the rate."""
    figure, (index, records, spread, shape) = panels(4, height=3.1)
    draw_series(index, fit, "index", tr("With its 95% interval"))
    index.lines[0].set_label(tr("Standardised"))
    index.plot(fit.series["nominal"], "o", color=OBSERVED, markersize=4.5, label=tr("Nominal"))
    index.set(
        ylabel=RELATIVE, ylim=(0, max(index.get_ylim()[1], 1.1 * fit.series["nominal"].max()))
    )
    index.legend(fontsize=10)

    rate, year = _rate(fit), fit._records.year
    _draw_records(records, year.levels[year.codes], fit._records.caught)

    ends = rate.groupby("time")["residual"].quantile(np.array([0.025, 0.25, 0.75, 0.975])).unstack()
    spread.axhline(0, color=GUIDE, linewidth=1)
    spread.vlines(ends.index, ends[0.025], ends[0.975], color=OBSERVED, linewidth=1)
    spread.vlines(ends.index, ends[0.25], ends[0.75], color=MODEL, linewidth=5)
    finish(
        spread,
        tr("Year"),
        tr("Residual of log CPUE"),
        tr("Middle 50% and 95% of records"),
        zero=False,
    )

    ordered = np.sort(rate["residual"] / rate["sd"])
    normal = stats.norm.ppf((np.arange(len(ordered)) + 0.5) / len(ordered))
    shown = np.unique(np.searchsorted(normal, np.linspace(normal[0], normal[-1], MOST_POINTS)))
    shape.axline((0, 0), slope=1, **DASHED)
    shape.plot(normal[shown], ordered[shown], "o", color=OBSERVED, markersize=3)
    shape.set(xlabel=tr("Expected if lognormal"), ylabel=tr("Residual ÷ σ"), title=tr("Q–Q plot"))
    return figure


@styled
def steps(fit: Standardisation) -> Figure:
    """Draw how a standardised index changes as each factor is added.

    Parameters
    ----------
    fit
        From `fs.cpue.standardise`.

    Returns
    -------
    Figure
        A row for each factor. On the left is the index before and after it is added. On the right
        is its influence in the final model: above 1, that year's mix of levels raised the CPUE.

    References
    ----------
    Bentley, Kendrick, Starr and Breen (2012). Influence plots and metrics: tools for better
        understanding fisheries catch-per-unit-effort standardizations. ICES Journal of Marine
        Science 69, 84–88.

    Examples
    --------
    >>> import fishschool as fs
    >>> book = fs.cpue.simulate([100, 80, 60, 50], seed=1).data
    >>> figure = fs.plots.steps(fs.cpue.standardise(book, ["area", "vessel"]))
    """
    instance("fit", fit, Standardisation, SOURCE)._require_factors()
    indices, influences = fit.steps, fit.influence
    figure, axes = panels(2 * influences.shape[1], height=2.5, sharex=True, sharey="col")
    for row, name in enumerate(map(plain, influences)):
        left, right = axes[2 * row : 2 * row + 2]
        left.plot(indices.iloc[:, row], label=tr("Before"), **DASHED)
        left.plot(indices.iloc[:, row + 1], color=MODEL, label=tr("After"))
        finish(left, "", RELATIVE, tr("Adding {name}", name=name), zero=False)
        _draw_influence(right, influences.iloc[:, row])
    axes[0].set_ylim(0, 1.1 * indices.max(axis=None))
    axes[0].legend(fontsize=10, ncols=2, loc="lower left")
    axes[-2].set_xlabel(tr("Year"))
    axes[-1].set_xlabel(tr("Year"))
    return figure


@styled
def influence(fit: Standardisation, factor: str) -> Figure:
    """Draw why one factor moves an index: its effects, where the records lay, and the result.

    Parameters
    ----------
    fit
        From `fs.cpue.standardise`.
    factor
        One of its factors.

    Returns
    -------
    Figure
        The coefficient–distribution–influence plot. Levels run from the lowest catch rate to the
        highest. A circle's area is that level's share of the year's records.

    References
    ----------
    Bentley et al. (2012), as for `steps`.

    Examples
    --------
    >>> import fishschool as fs
    >>> book = fs.cpue.simulate([100, 80, 60, 50], seed=1).data
    >>> figure = fs.plots.influence(fs.cpue.standardise(book, ["area", "vessel"]), "vessel")
    """
    place = instance("fit", fit, Standardisation, SOURCE)._place(factor)
    own, year, effects = fit._records.factors[place], fit._records.year, fit.effects(factor)
    order, name = np.argsort(effects["rate"].fillna(0).to_numpy()), plain(factor)
    figure, (top, spare, middle, side) = panels(4, height=3.2, width_ratios=[2.5, 1])
    spare.remove()
    top.axhline(1, **DASHED)
    top.plot(effects["rate"].to_numpy()[order], "o", color=MODEL, ms=6 if len(order) < 60 else 3)
    finish(
        top, "", tr("Catch rate ÷ that of\nthe average level"), tr("Effects of {name}", name=name)
    )

    shares = pd.crosstab(year.codes, own.codes, normalize="index").to_numpy()[:, order]
    rows, columns = np.nonzero(shares)
    widest = np.clip(min(400 / len(order), 160 / len(shares)), 4, 22)  # in points
    areas = widest**2 * shares[rows, columns] / shares.max()
    middle.scatter(columns, year.levels[rows], areas, color=OBSERVED, alpha=0.6, linewidths=0)
    middle.set(
        xlabel=tr("Levels of {name}, by catch rate", name=name),
        title=tr("Share of each year's records"),
    )
    middle.set(ylabel=tr("Year"), xlim=(-0.7, len(order) - 0.3))
    middle.locator_params("y", integer=True, steps=[1, 2, 5, 10])
    labels = list(map(plain, own.levels[order])) if len(order) <= MOST_NAMES else []
    middle.set_xticks(range(len(labels)), labels, rotation=90 if len("".join(labels)) > 40 else 0)
    top.set(xlim=middle.get_xlim(), xticks=[])

    side.sharey(middle)
    side.axvline(1, **DASHED)
    side.plot(fit.influence[factor], year.levels, "o-", color=ACCENT, markersize=4)
    side.set(xlabel=tr("Multiplier of CPUE"), title=tr("Influence"))
    return figure


@styled
def level_trends(fit: Standardisation, factor: str) -> Figure:
    """Draw the residuals by one factor, to see whether all its levels follow the index.

    Parameters
    ----------
    fit
        From `fs.cpue.standardise`.
    factor
        One of its factors. Of more than six levels, the six with most records are drawn.

    Returns
    -------
    Figure
        Each level's mean residual of log CPUE by year, and the trend that it implies: the index
        times exp(that mean). Only records with a catch have such a residual.

    Examples
    --------
    >>> import fishschool as fs
    >>> book = fs.cpue.simulate([100, 80, 60, 50], seed=1).data
    >>> figure = fs.plots.level_trends(fs.cpue.standardise(book, ["area", "vessel"]), "area")
    """
    place = instance("fit", fit, Standardisation, SOURCE)._place(factor)
    own, rate, index = fit._records.factors[place], _rate(fit), fit.series["index"]
    rate["level"] = own.codes[fit._records.caught]
    means = rate.pivot_table("residual", "time", "level")
    shown, name = sorted(rate["level"].value_counts().index[:MOST_LINES]), plain(factor)
    figure, (left, right) = panels(2, height=4.2)
    left.axhline(0, color=GUIDE, linewidth=1)
    right.plot(index, color=OBSERVED, linewidth=3, label=tr("Index"))
    for n, level in enumerate(shown):
        style: dict[str, Any] = {"color": colour(n), "marker": marker(n), "linestyle": dashes(n)}
        style |= {"linewidth": 1.5, "markersize": 4}
        left.plot(means[level], **style)
        right.plot(index * np.exp(means[level]), label=plain(own.levels[level]), **style)
    finish(
        left,
        tr("Year"),
        tr("Mean residual of log CPUE"),
        tr("Residuals by {name}", name=name),
        zero=False,
    )
    some = tr("The {count} levels with most records", count=MOST_LINES)
    finish(
        right,
        tr("Year"),
        RELATIVE,
        some if means.shape[1] > MOST_LINES else tr("Each level's trend"),
    )
    legend_below(figure, right, 4)
    return figure


def _rate(fit: Standardisation) -> pd.DataFrame:
    fitted = fit.fitted
    return fitted[fitted["source"] == "cpue"].copy()


def _draw_records(ax: Axes, years: Any, caught: Any) -> None:
    by_year = pd.Series(np.asarray(caught)).groupby(np.asarray(years))
    some, every = by_year.sum(), by_year.size()
    ax.bar(some.index, some, color=MODEL, label=tr("With a catch"))
    if (every > some).any():
        ax.bar(some.index, every - some, bottom=some, color="0.75", label=tr("With none"))
        ax.set_ylim(top=1.25 * every.max())
        ax.legend(fontsize=10, ncols=2, loc="upper center")
    finish(ax, tr("Year"), tr("Records"), tr("Records with catch and effort"))


def _draw_influence(ax: Axes, values: pd.Series) -> None:
    name = plain(values.name)
    ax.axhline(1, **DASHED)
    ax.plot(values, "o-", color=ACCENT, markersize=4)
    finish(ax, "", tr("Multiplier of CPUE"), tr("Influence of {name}", name=name), zero=False)
