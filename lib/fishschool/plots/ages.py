"""Figures of what models with ages add: recruits against spawners, selectivity and catch at age."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..abundance import AGES
from ..errors import InputError
from ..language import tr
from ..recruitment.equations import beverton_holt
from .canvas import (
    ACCENT,
    GUIDE,
    MODEL,
    OBSERVED,
    amounts,
    axis_label,
    colour,
    dashes,
    draw_series,
    finish,
    legend_below,
    marker,
    offering,
    panels,
    plain,
    styled,
    warn_if_failed,
)
from .tables import by_year_and_age, draw_circles

RECRUITS = tr("Recruits (units of the table)")
USUAL_RESIDUAL = 4.0  #: smaller ones never fill a cell, so that a good fit looks quiet


@styled
def stock_recruit(fit: Any) -> Figure:
    """Draw each year's recruits against the spawners that made them, and against time.

    Parameters
    ----------
    fit
        From `fs.aspm.fit`.

    Returns
    -------
    Figure
        Two panels: the Beverton–Holt curve among the years, and recruits with 95% intervals.

    Examples
    --------
    >>> import fishschool as fs
    >>> stock = fs.datasets.albacore().select(years=(1970, 2007), index="taiwan_north")
    >>> fit = fs.aspm.fit(stock, fs.datasets.albacore_ages(), steepness=0.75)
    >>> figure = fs.plots.stock_recruit(fit)
    """
    found, series = offering("fit", fit, "yield_curve", "fs.aspm.fit").estimates, fit.series
    steepness = found.get("steepness", fit.settings["steepness"])
    figure, (ax, years) = panels(2, height=3.8)
    parents = series["biomass"].shift(int(fit.settings["ages"].age[0]))
    spawners = np.linspace(0, max(found["b0"], parents.max()), 200)
    curve = beverton_holt(spawners, found["r0"], found["b0"], steepness)
    ax.plot(
        spawners,
        curve,
        color=MODEL,
        label=tr("Curve, steepness {steepness:.2f}", steepness=steepness),
    )
    ax.plot(parents, series["recruits"], "o", color=OBSERVED, markersize=4.5, label=tr("Each year"))
    finish(ax, *(axis_label(fit.quantities[name]) for name in ("biomass", "recruits")))
    ax.legend(loc="lower right")
    draw_series(years, fit, "recruits", tr("With 95% intervals"))
    return warn_if_failed(figure, fit)


@styled
def recruitment_curves(*fits: Any) -> Figure:
    """Draw the fits' curves: among the data, and on to the unfished stock, which a dot marks.

    The curves are medians, as in Akita et al. (2016): the mean times exp(−sigma_r² / 2).

    Parameters
    ----------
    fits
        One or more from `fs.recruitment.fit`, such as with different steepnesses.

    Returns
    -------
    Figure
        Two panels, each with every curve.

    Examples
    --------
    >>> import fishschool as fs
    >>> fits = [fs.recruitment.fit(fs.datasets.bluefin(), h, 42.13) for h in (0.9, 0.999)]
    >>> figure = fs.plots.recruitment_curves(*fits)
    """
    if _checked(fits)[0].pairs["ssb"].isna().all():
        raise InputError(
            tr("These recruits have no ssb to draw them against. Use fs.plots.overview.")
        )
    figure, (near, far) = panels(2, height=3.9)
    _draw_curves(near, fits, 1.05 * fits[0].pairs["ssb"].max(), tr("Among the data"))
    _draw_curves(far, fits, 1.05 * max(fit.estimates["b0"] for fit in fits), tr("On to B₀ (dots)"))
    legend_below(figure, near, 4)
    return _warned(figure, fits)


@styled
def recruitment_deviations(*fits: Any) -> Figure:
    """Draw each fit's deviations against the median recruits on its curve, with their mean.

    Parameters
    ----------
    fits
        One or more from `fs.recruitment.fit`, such as with different steepnesses.

    Returns
    -------
    Figure
        A panel for each fit.

    Examples
    --------
    >>> import fishschool as fs
    >>> fits = [fs.recruitment.fit(fs.datasets.bluefin(), h, 42.13) for h in (0.9, 0.999)]
    >>> figure = fs.plots.recruitment_deviations(*fits)
    """
    figure, axes = panels(len(_checked(fits)), height=2.9, sharey=True)
    for ax, fit in zip(axes, fits, strict=True):
        _draw_deviations(ax, fit, fit.series["curve"].to_numpy() * _median_share(fit))
        ax.set_xlabel(tr("Median recruits on the curve"))
        amounts(ax)
    return _warned(figure, fits)


def recruitment_overview(fit: Any) -> Figure:
    """The recruits with their curve, and the deviations from it."""
    figure, (left, right) = panels(2, height=3.6)
    if fit.pairs["ssb"].notna().any():
        _draw_curves(left, (fit,), 1.05 * fit.pairs["ssb"].max(), tr("Data and median curve"))
    else:
        left.plot(fit.pairs["recruits"], "o", color=OBSERVED, markersize=4)
        left.plot(fit.series["curve"] * _median_share(fit), color=colour(0))
        finish(left, tr("Year"), RECRUITS, tr("Data and median"))
    _draw_deviations(right, fit, fit.series.index.to_numpy())
    finish(right, tr("Year"), right.get_ylabel(), tr("Deviations and their mean"), zero=False)
    return figure


def _draw_curves(ax: Axes, fits: tuple[Any, ...], widest: float, title: str) -> None:
    pairs, spawners = fits[0].pairs, widest * np.linspace(0, 1, 200) ** 2
    ax.plot(pairs["ssb"], pairs["recruits"], "o", color=OBSERVED, markersize=3.5)
    for place, fit in enumerate(fits):
        steepness, b0 = fit.settings["steepness"], fit.estimates["b0"]
        median = fit.estimates["r0"] * _median_share(fit)
        curve, style = beverton_holt(spawners, median, b0, steepness), dashes(place)
        ax.plot(
            spawners,
            curve,
            style,
            color=colour(place),
            label=tr("Steepness {steepness:g}", steepness=steepness),
        )
        if b0 <= widest:
            ax.plot(b0, median, "o", color=colour(place), markersize=9)
    finish(ax, tr("Spawning biomass of the parents"), RECRUITS, title)
    amounts(ax)


def _draw_deviations(ax: Axes, fit: Any, x: np.ndarray) -> None:
    mean = round(fit.estimates["mean_deviation"], 2) + 0.0  # never "-0.00"
    ax.axhline(0, color=GUIDE, linewidth=1)
    ax.plot(x, fit.series["deviation"], "o", color=OBSERVED, markersize=4)
    ax.axhline(fit.estimates["mean_deviation"], color=ACCENT, linewidth=2.5)
    steepness = fit.settings["steepness"]
    ax.set(
        ylabel=tr("Deviation (log scale)"),
        title=tr("Steepness {steepness:g}: mean {mean:.2f}", steepness=steepness, mean=mean),
    )


def _median_share(fit: Any) -> float:
    return float(np.exp(-(fit.settings["sigma_r"] ** 2) / 2))


def _checked(fits: tuple[Any, ...]) -> tuple[Any, ...]:
    for fit in fits or (None,):
        offering(tr("Each fit"), fit, "pairs", "fs.recruitment.fit")
    return fits


def _warned(figure: Figure, fits: tuple[Any, ...]) -> Figure:
    return warn_if_failed(figure, min(fits, key=lambda fit: fit.converged))


@styled
def age_residuals(fit: Any) -> Figure:
    """Draw how the model misses each fleet's catch at age: as bubbles, and as the mean age.

    Bubbles of one kind along a diagonal are a missed year class. Along a row, they are a wrong
    shape of selectivity. In a block of years, they are a change in selectivity.

    Parameters
    ----------
    fit
        From `fs.aspm.fit` with `catch_at_age`, or its bootstrap; or from `fs.aspm.vpa.fit`.

    Returns
    -------
    Figure
        A row for each fleet. A bubble's area is its Pearson residual. The bars on the mean ages
        are the 95% intervals that the sample sizes imply. For a VPA, one panel of log residuals.

    Examples
    --------
    >>> import fishschool as fs
    >>> ages = fs.datasets.albacore_ages()
    >>> truth = fs.aspm.simulate([15_000] * 12, ages, 1e5, 0.8, sample_size=100, seed=1)
    >>> fit = fs.aspm.fit(truth.data, ages, 0.8, catch_at_age=truth.catch_at_age, sample_size=100)
    >>> figure = fs.plots.age_residuals(fit)
    """
    if hasattr(one := getattr(fit, "_central", fit), "fleet_selectivity"):
        figure, (ax,) = panels(1, height=4.2)
        _draw_residuals(ax, one)
        return warn_if_failed(figure, fit)
    if (table := offering("fit", one, "proportions", "fs.aspm.fit").proportions).empty:
        raise InputError(
            tr("This fit has no catch at age to draw. Give catch_at_age to fs.aspm.fit.")
        )
    fleets, fitted = table.groupby("fleet", sort=False), one.fitted
    figure, axes = panels(2 * len(fleets), height=3.5, width_ratios=[3, 2])
    for bubbles, means, (fleet, own) in zip(axes[::2], axes[1::2], fleets, strict=True):
        years, name = range(own["year"].min(), own["year"].max() + 1), plain(fleet)
        residuals = own.pivot(index="year", columns="age", values="residual").reindex(years)
        largest = residuals.abs().max(axis=None)
        _draw_bubbles(bubbles, residuals / max(largest, USUAL_RESIDUAL))
        ages, names = list(residuals.columns), one._samples.age_names
        title = tr(
            "{name}: residuals, up to {largest:.1f}\nFilled: more than the model. Open: fewer",
            name=name,
            largest=largest,
        )
        by_year_and_age(bubbles, SimpleNamespace(years=years, ages=ages, age_names=names), title)
        _draw_mean_ages(means, fitted[fitted["source"] == AGES + fleet], name)
    return warn_if_failed(figure, fit)


def _draw_bubbles(ax: Axes, sizes: Any) -> None:
    sizes = sizes.round(3)  # an exact fit gets no circle
    draw_circles(ax, sizes, MODEL)
    draw_circles(ax, -sizes, "white", ACCENT)


def _draw_mean_ages(ax: Axes, table: Any, name: str) -> None:
    time, observed, reach = table["time"], table["observed"], 1.96 * table["sd"]
    ax.vlines(time, observed - reach, observed + reach, color=GUIDE, linewidth=1)
    ax.plot(time, observed, "o", color=OBSERVED, markersize=4)
    ax.plot(time, table["predicted"], ".-", color=MODEL)
    title = tr("{name}: mean age\nData (points) and model (line)", name=name)
    finish(ax, tr("Year"), tr("Mean age (years)"), title, zero=False)


def draw_catch_at_age(curves: Axes, shares: Axes, fit: Any) -> None:
    """Each fleet's selectivity, and its proportions at age as a mean over the years."""
    table = fit.proportions
    for place, fleet in enumerate(fit.data.catch):
        style: dict[str, Any] = {"color": colour(place), "marker": marker(place), "markersize": 5}
        periods = fit.selectivity_of(fleet).drop_duplicates()
        for period, (year, curve) in enumerate(periods.iterrows()):
            label = plain(f"{fleet}, {year}–" if len(periods) > 1 else fleet)
            curves.plot(curve, linestyle=dashes(period), label=label, **style)
        own = table[table["fleet"] == fleet].groupby("age")[["observed", "predicted"]].mean()
        shares.plot(own["observed"], linestyle="", **style)
        shares.plot(own["predicted"], color=colour(place))
    finish(curves, tr("Age (years)"), tr("Selectivity"), tr("Each fleet's selectivity"))
    finish(
        shares,
        tr("Age (years)"),
        tr("Mean share of the catch"),
        tr("Ages (points) and model (line)"),
    )
    curves.legend(fontsize=10, ncols=1 + len(curves.lines) // 6)


def selectivity_overview(fit: Any) -> Figure:
    """Selectivity above; F and the residuals below."""
    figure, (total, fleets, f, residuals) = panels(4, height=3.3)
    _draw_total(total, fit)
    for place, (name, curve) in enumerate(fit.fleet_selectivity.items()):
        fleets.plot(curve, marker=marker(place), color=colour(place), label=plain(name))
    finish(fleets, tr("Age (years)"), tr("Selectivity"), tr("Each fleet"))
    if len(fit.data.fleets) > 1:
        fleets.legend(fontsize=10)
    draw_series(f, fit, "f", tr("The last year's F is assumed"))
    _draw_residuals(residuals, fit)
    return figure


def _draw_total(ax: Axes, fit: Any) -> None:
    selectivity = fit.selectivity
    ends = fit.summary().reindex([f"selectivity_{age}" for age in selectivity.index])
    ax.vlines(selectivity.index, ends["low"], ends["high"], color=MODEL, linewidth=1.5)
    ax.plot(selectivity, "o-", color=MODEL, label=tr("Estimate, 95% interval"))
    given = selectivity[ends["estimate"].isna().to_numpy() & (selectivity > 0)]
    ax.plot(given, "s", color=ACCENT, markersize=9, label=tr("Assumed"))
    finish(ax, tr("Age (years)"), tr("Selectivity"), tr("All fleets together"))
    ax.set_ylim(top=1.15 * ax.get_ylim()[1])
    ax.legend(fontsize=10, loc="upper left", ncols=2, columnspacing=1)


def _draw_residuals(ax: Axes, fit: Any) -> None:
    """Blocks of one colour mean that selectivity has changed."""
    largest = fit.residuals.abs().max(axis=None)
    _draw_bubbles(ax, fit.residuals / max(largest, 0.01))
    title = tr(
        "Residuals, up to {largest:.2f} (log scale)\nFilled: catch above the model. Open: below",
        largest=largest,
    )
    by_year_and_age(ax, fit.data, title)
