"""Figures of measured fish: the sample, the curves through it, natural mortality and the SPR."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from ..display import shown
from ..errors import instance
from ..language import tr
from ..lengths.life import NaturalMortality
from ..lengths.model import SprFit
from ..mortality import logistic
from ..tables import LengthData
from .canvas import (
    ACCENT,
    DASHED,
    GUIDE,
    MODEL,
    OBSERVED,
    amounts,
    axis_label,
    finish,
    legend_below,
    log_axis,
    panels,
    plain,
    styled,
    time_label,
    warn_if_failed,
)

MOST_YEARS = 12  #: that get a panel each
BARS = 40  #: about so many in a histogram
GUIDES = (0.2, 0.4)  #: a common limit and target for the SPR


def _length_label(data: Any) -> str:
    unit = data.length_unit
    return tr("Length ({unit})", unit=plain(unit)) if unit else tr("Length")


def _dots(count: int) -> dict[str, Any]:
    many = count > 100
    return {"color": OBSERVED, "markersize": 3 if many else 6, "alpha": 0.25 if many else 1.0}


def _edges(lengths: Any, bars: int) -> Any:
    """Every bar holds the same number of recorded values, or the bars would form a comb."""
    values = np.unique(lengths)
    step = np.diff(values).min() if len(values) > 1 else 1.0
    width = step * np.ceil(max(np.ptp(values) / bars / step, 1))
    return np.arange(values[0] - step / 2, values[-1] + width, width)


def sample(table: LengthData) -> Figure:
    """The length frequency, and length against whatever else was measured."""
    fish, label = table.to_frame().query("count > 0"), _length_label(table)
    others = [name for name in ("age", "weight", "mature") if name in fish]
    figure, (first, *rest) = panels(1 + len(others), height=3.1 if others[1:] else 3.6)
    first.hist(fish["length"], _edges(fish["length"], BARS), weights=fish["count"], color=GUIDE)
    pooled = "year" in fish and fish["year"].nunique() > 1
    finish(first, label, tr("Fish"), tr("Lengths, all years together") if pooled else tr("Lengths"))
    for ax, name in zip(rest, others, strict=True):
        if name == "age":
            ax.plot(fish["age"], fish["length"], "o", **_dots(len(fish)))
            finish(ax, tr("Age (years)"), label, tr("Length at age"))
        elif name == "weight":
            ax.plot(fish["length"], fish["weight"], "o", **_dots(len(fish)))
            unit = plain(table.weight_unit)
            finish(
                ax,
                label,
                tr("Weight ({unit})", unit=unit) if unit else tr("Weight"),
                tr("Weight at length"),
            )
        else:
            classes = _by_class(fish.dropna(subset="mature"), "length", ["mature"])
            ax.plot(classes["length"], classes["mature"], "o", color=OBSERVED)
            finish(ax, label, tr("Share mature"), tr("Maturity, by class of length"))
    return figure


def _by_class(rows: pd.DataFrame, length: str, columns: list[str]) -> pd.DataFrame:
    """Return the mean of some columns, and the count, in about 20 classes of length."""
    place = np.digitize(rows[length], _edges(rows[length], BARS // 2))
    count = rows["count"].groupby(place).sum()
    sums = rows[[length, *columns]].mul(rows["count"], axis=0).groupby(place).sum()
    return sums.div(count, axis=0).assign(count=count)


def curve_overview(fit: Any) -> Figure:
    """A curve through the sample, and the residuals."""
    figure, (ax, residuals) = panels(2, height=3.8)
    points, (name,) = fit.fitted, fit.series
    by_age, y = fit.series.index.name == "age", axis_label(fit.quantities[name])
    x = tr("Age (years)") if by_age else _length_label(fit.data)
    along = np.linspace(points["time"].min(), points["time"].max(), 200)
    miss = tr("Log (observed ÷ curve)") if name == "weight" else tr("Observed − curve")
    if name == "mature":
        points = _by_class(points, "time", ["observed", "residual"])
    if name == "fish":
        numbers, used = fit.numbers, fit.series.index
        points = points[points["time"].isin(used)].eval("residual = residual / sd")
        miss, along = tr("Residual ÷ its expected size"), used.to_numpy()
        if len(unused := numbers.drop(used, errors="ignore").loc[lambda fish: fish > 0]):
            ax.plot(unused, "o", color=OBSERVED, fillstyle="none", label=tr("Not used"))
        ax.plot(
            numbers.reindex(used).loc[lambda fish: fish > 0], "o", color=OBSERVED, label=tr("Used")
        )
        log_axis(ax, "y", LogLocator(subs=(1, 3)))
        ax.legend()
    else:
        ax.plot(points["time"], points["observed"], "o", **_dots(len(points)))
    ax.plot(along, fit.predict(along), color=MODEL)
    if name == "length":
        ax.axhline(fit.estimates["linf"], label="L∞", **DASHED)
        ax.legend(loc="lower right")
    finish(ax, x, y, fit.title)
    residuals.axhline(0, color=MODEL, linewidth=1.5)
    residuals.plot(points["time"], points["residual"], "o", **_dots(len(points)))
    finish(residuals, x, miss, tr("Residuals"), zero=False)
    return figure


def _draw_classes(ax: Axes, fit: SprFit, year: int) -> None:
    classes = fit.classes.xs(year)
    width = np.diff(classes.index)[-1]
    ax.bar(classes.index, classes["observed"], width, color="0.75", label=tr("Sample"))
    ax.plot(classes["predicted"], color=MODEL, label=tr("Model"))
    ax.plot(classes["unfished"], "--", color=ACCENT, linewidth=1.5, label=tr("With no fishing"))
    spr = fit.series.at[year, "spr"]
    title = (
        tr("{year}: SPR {spr:.2f}", year=year, spr=spr)
        if fit.series.index.name == "year"
        else tr("SPR {spr:.2f}", spr=spr)
    )
    finish(ax, _length_label(fit.data), tr("Fish"), title)


def spr_overview(fit: Any) -> Figure:
    """The last year's lengths and curves; and, of several years, the SPR and F ÷ M."""
    years, given, found = fit.series.index, fit.settings, fit.estimates
    figure, (lengths, curves, *rest) = panels(4 if len(years) > 1 else 2, height=3.6)
    _draw_classes(lengths, fit, years[-1])
    lengths.legend(fontsize=10)
    along = np.linspace(0, 1.2 * given["linf"], 200)
    with np.errstate(over="ignore"):
        curves.plot(along, logistic(along, found["sl50"], found["sl95"]), label=tr("Selected"))
        curves.plot(along, logistic(along, given["l50"], given["l95"]), "--", label=tr("Mature"))
    finish(curves, _length_label(fit.data), tr("Share of fish"), tr("The gear, and maturity"))
    curves.legend(fontsize=10)
    for ax, name in zip(rest, ("spr", "f_over_m"), strict=False):
        table = fit.intervals(name)  # each year was fitted alone, so no line joins them
        ax.vlines(years, table["low"], table["high"], color=MODEL, linewidth=1.5)
        ax.plot(table["estimate"], "o", color=MODEL)
        for level in GUIDES if name == "spr" else ():
            ax.axhline(level, **DASHED)
        ax.set_ylim(top=1 if name == "spr" else min(ax.get_ylim()[1], 3 * table["estimate"].max()))
        title = (
            tr("Dashed: a common limit and target") if name == "spr" else tr("With 95% intervals")
        )
        finish(ax, time_label(years.name), axis_label(fit.quantities[name]), title)
    return figure


@styled
def length_fit(fit: SprFit) -> Figure:
    """Draw each year's lengths against the model, and against a stock with no fishing.

    Parameters
    ----------
    fit
        From `fs.lengths.spr`.

    Returns
    -------
    Figure
        A panel for each year, or for the last 12.

    Examples
    --------
    >>> import fishschool as fs
    >>> fish = fs.lengths.simulate(1000, {2020: 0.2, 2021: 0.4}, seed=1).data
    >>> figure = fs.plots.length_fit(fs.lengths.spr(fish, 80, 1.5, 45, 52))
    """
    years = instance("fit", fit, SprFit, "fs.lengths.spr").series.index[-MOST_YEARS:]
    figure, axes = panels(len(years), 3 if len(years) > 4 else 2, 2.8 if len(years) > 2 else 3.6)
    for ax, year in zip(axes, years, strict=True):
        _draw_classes(ax, fit, year)
    legend_below(figure, axes[0])
    return warn_if_failed(figure, fit)


@styled
def natural_mortality(result: NaturalMortality) -> Figure:
    """Draw each estimate of natural mortality, above the distribution that is made of them.

    Parameters
    ----------
    result
        From `fs.lengths.natural_mortality`.

    Returns
    -------
    Figure
        The estimates, and the lognormal density with its middle 95%.

    Examples
    --------
    >>> import fishschool as fs
    >>> figure = fs.plots.natural_mortality(fs.lengths.natural_mortality(max_age=15, k=0.3))
    """
    m = instance("result", result, NaturalMortality, "fs.lengths.natural_mortality").table["m"]
    figure, (each, pooled) = panels(2, columns=1, height=2.4, sharex=True)
    each.plot(m.to_numpy(), list(map(shown, m.index)), "o", color=OBSERVED)
    each.set(title=tr("Each estimator"), ylim=(len(m) - 0.5, -0.5))
    law = result.distribution
    along = np.linspace(0, max(law.ppf(0.997), 1.05 * m.max()), 300)
    (low, high), density = law.interval(0.95), law.pdf(along)
    pooled.plot(along, density, color=MODEL)
    pooled.fill_between(along, density, where=(along > low) & (along < high), alpha=0.2, lw=0)
    finish(
        pooled, tr("Natural mortality M (per year)"), "", tr("Together, with the middle 95% shaded")
    )
    pooled.set(yticks=[], ylabel=tr("Density"), xlim=(0, along[-1]))
    amounts(pooled)
    return figure
