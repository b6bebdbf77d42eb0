"""Figures of any result with reference points: stock status, and the curves that give MSY."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ..abundance import quadrants
from ..display import per_cent
from ..dynamics import dynamics_of
from ..errors import InputError
from ..fitting import Result
from ..language import ENGLISH, current, tr
from ..projection.targets import POINTS, ReferencePoints, checked_points
from ..surplus import equations
from .canvas import (
    ACCENT,
    DASHED,
    GUIDE,
    MODEL,
    OBSERVED,
    RATIOS,
    axis_label,
    draw_series,
    finish,
    legend_below,
    offering,
    panels,
    plain,
    styled,
    warn_if_failed,
)

MOST_DOTS = 1500  #: drawn in a cloud; the chances count every draw
#: The customary colours, in tints that differ in lightness too, with (right, top) for the corner.
CORNERS = {
    "green": ("#BFE5D3", 1, 0, tr("Not overfished,\nno overfishing")),
    "yellow": ("#FBF6BD", 0, 0, tr("Overfished,\nno overfishing")),
    "orange": ("#FBD9A0", 1, 1, tr("Not overfished,\noverfishing")),
    "red": ("#EFA898", 0, 1, tr("Overfished,\noverfishing")),
}


def has_status(fit: Result) -> bool:
    return set(RATIOS) <= set(fit.series)


def with_status(fit: Any) -> Result:
    if not isinstance(fit, Result) or not has_status(fit):
        given = type(fit).__name__
        raise InputError(
            tr(
                "This figure needs a model with MSY reference points, from fs.surplus or fs.aspm, "
                "but was given a {given}.",
                given=given,
            )
        )
    return fit


@styled
def status(fit: Result) -> Figure:
    """Draw biomass and fishing over their levels at MSY, year by year, with 95% intervals.

    Parameters
    ----------
    fit
        Any result with reference points, such as from `fs.surplus` or `fs.aspm`.

    Returns
    -------
    Figure
        Two panels: B/B_MSY and F/F_MSY.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> figure = fs.plots.status(fit)
    """
    figure, axes = panels(2, height=3.6)
    draw_status(axes, with_status(fit))
    return warn_if_failed(figure, fit)


def draw_status(axes: list[Axes], fit: Result) -> None:
    titles = (tr("Overfished below the dashed line"), tr("Overfishing above the dashed line"))
    for ax, column, title in zip(axes, RATIOS, titles, strict=True):
        ax.axhline(1, **DASHED)
        draw_series(ax, fit, column, title)


@styled
def trajectories(fit: Result) -> Figure:
    """Draw biomass, fishing and catch in their own units, each against its level at MSY.

    Parameters
    ----------
    fit
        Any result with reference points, such as from `fs.surplus` or `fs.aspm`.

    Returns
    -------
    Figure
        Three panels, with 95% intervals.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> figure = fs.plots.trajectories(fit)
    """
    figure, axes = panels(3, columns=3, height=3.5)
    pairs = {"biomass": "bmsy", "f": "fmsy", "catch": "msy"}
    for ax, (column, point) in zip(axes, pairs.items(), strict=True):
        level = with_status(fit).estimates[point]
        ax.axhline(level, color=ACCENT, linestyle="--", linewidth=1.8, label=tr("Level at MSY"))
        draw_series(ax, fit, column)
        ax.locator_params(axis="x", nbins=4)
    legend_below(figure, ax, 1)
    return warn_if_failed(figure, fit)


@styled
def kobe(fit: Result, *, reference_points: ReferencePoints | None = None) -> Figure:
    """Draw the stock's track through the years, and the uncertainty in where it ends.

    A fit gets 95% intervals. A bootstrap or a posterior gets its draws, and each corner's chance.

    Parameters
    ----------
    fit
        Any result with reference points, such as from `fs.surplus` or `fs.aspm`.
    reference_points
        The targets and limits. By default, `fs.projection.ReferencePoints()`.

    Returns
    -------
    Figure
        One panel: F against biomass, each over its target, on four coloured corners. The limits
        are dashed lines: at their median, if they differ between draws.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> figure = fs.plots.kobe(fit)
    """
    points = checked_points(reference_points)
    levels, draws = points._over_msy(with_status(fit)), fit.draws
    targets = dict(zip(RATIOS, ("b_target", "f_target"), strict=True))
    tracks = {
        k: fit.intervals(k).div(_typical(fit, x, levels[x]), axis=0) for k, x in targets.items()
    }
    if draws is not None:
        draws = pd.DataFrame({k: draws[k] / levels[x] for k, x in targets.items()})
    figure, (ax,) = panels(1, height=4.7)
    b, f = (track["estimate"] for track in tracks.values())
    reach = _draw_uncertainty(ax, tracks, draws)
    ax.plot(b, f, ".-", color=OBSERVED, linewidth=1.1, markersize=5, label=tr("Year by year"))
    ax.plot(b.iloc[-1], f.iloc[-1], "o", ms=11, color="white", mec="k", mew=2, label=b.index[-1])
    ax.plot(b.iloc[0], f.iloc[0], "s", ms=7, color=OBSERVED)
    ax.annotate(b.index[0], (b.iloc[0], f.iloc[0]), (0, 9), textcoords="offset points", ha="center")
    least, most = (np.median(levels[f"{x}_limit"] / levels[f"{x}_target"]) for x in "bf")
    words = {name: symbols(label) for name, label in points.labels.items()}
    line: dict[str, Any] = {"color": "#7A1F1F", "ls": "--", "linewidth": 1.4, "zorder": 1}
    ax.axvline(least, label=tr("Limits: {b_limit} and {f_limit}", **words), **line)
    ax.axhline(most, **line)
    right = np.nanmax([2.0, 1.12 * b.max(), 1.05 * reach[0], 1.1 * least])
    top = np.nanmax([2.0, 1.25 * f.max(), 1.2 * reach[1], 1.3 * most])
    draw_corners(ax, right, top, None if draws is None else quadrants(draws))
    for (ratio, name), axis in zip(targets.items(), (ax.xaxis, ax.yaxis), strict=True):
        label = str(fit.quantities[ratio].label)
        if points._parts(name) != (1, POINTS[name][1]):
            quantity, target = fit.quantities[POINTS[name][0]].label, words[name]
            label = tr("{quantity} ÷ its target, {target}", quantity=quantity, target=target)
        is_long = axis is ax.yaxis and current() != ENGLISH
        axis.set_label_text(label.replace(" ÷", "\n÷") if is_long else label)
    figure.legend(loc="outside lower center", ncols=2)
    return warn_if_failed(figure, fit)


def symbols(text: str) -> str:
    """Return the name of a reference point with its subscript lowered."""
    msy = tr("MSY")
    return str(text).replace(f"_{msy}", rf"$_\mathrm{{{msy}}}$")


def _typical(fit: Result, point: str, over_msy: Any) -> Any:
    """Return what turns each year's median ratio to the MSY level into that to the `point`."""
    if not np.ndim(over_msy):
        return over_msy
    dynamics, (series, level) = dynamics_of(fit), POINTS[point]
    ratios = dynamics.past[series] / dynamics.reference[level][:, None] + 1e-100  # F can be zero
    return np.median(ratios, axis=0) / np.median(ratios / over_msy[:, None], axis=0)


def draw_corners(ax: Axes, right: float, top: float, chances: pd.Series | None = None) -> None:
    """Colour and name the four corners."""
    for name, (colour, x, y, words) in CORNERS.items():
        size = (right - 1 if x else 1, top - 1 if y else 1)
        ax.add_patch(Rectangle((x, y), *size, color=colour, linewidth=0, zorder=0))
        text = words if chances is None else f"{words}: {per_cent(chances[name])}"
        far = bool(x and y)  # the track starts at the bottom right, so no name goes there
        ax.annotate(
            *(text, (right if far else x, top * y), (-5 if far else 5, -5 if y else 5)),
            textcoords="offset points",
            ha="right" if far else "left",
            va="top" if y else "bottom",
            fontsize=10.5,
            zorder=1.5,
            bbox={"color": colour, "pad": 1, "alpha": 0.85},  # a limit may pass behind the words
        )
    ax.set(xlim=(0, right), ylim=(0, top))


def _draw_uncertainty(
    ax: Axes, tracks: Mapping[str, pd.DataFrame], draws: pd.DataFrame | None
) -> tuple[float, float]:
    """Return how far it reaches, to the right and upwards."""
    b, f = (tracks[name].iloc[-1] for name in RATIOS)
    if draws is not None:
        dots = draws.sample(min(len(draws), MOST_DOTS), random_state=0)
        label = tr("Draws for {year}", year=b.name)
        few = len(dots.drop_duplicates()) < 50  # such as the fits of an ensemble
        look: dict[str, Any] = {"ms": 11 if few else 4, "alpha": 0.8 if few else 0.3}
        ax.plot(*(dots[name] for name in RATIOS), ".", color=MODEL, label=label, **look)
        return draws[RATIOS[0]].quantile(0.99), draws[RATIOS[1]].quantile(0.99)
    if np.isfinite(b["low"]):
        ax.plot([b["low"], b["high"]], [f["estimate"]] * 2, color=MODEL, label=tr("95% intervals"))
        ax.plot([b["estimate"]] * 2, [f["low"], f["high"]], color=MODEL)
    return b["high"], f["high"]


@styled
def ratios(results: Result | Mapping[str, Result]) -> Figure:
    """Draw histograms of the last year's biomass, fishing and catch over their levels at MSY.

    Parameters
    ----------
    results
        One result with draws, such as from `fs.aspm.risk`, or a dictionary of several by name.

    Returns
    -------
    Figure
        Three panels, each with a dashed line at the level at MSY.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> figure = fs.plots.ratios(fit.bootstrap(50, seed=1))
    """
    named = results if isinstance(results, Mapping) else {"": results}
    tables = {}
    for name, result in named.items():
        if (draws := with_status(result).draws) is None:
            raise InputError(
                tr("ratios needs draws: from fs.aspm.risk, a bootstrap or a posterior.")
            )
        tables[name] = draws.assign(catch=result.data.total_catch.iloc[-1] / draws["msy"])
    labels = {k: axis_label(result.quantities[k]) for k in RATIOS}
    figure, axes = panels(3, columns=3, height=3.5)
    for ax, (column, label) in zip(
        axes, (labels | {"catch": tr("Catch ÷ MSY")}).items(), strict=True
    ):
        bins = np.histogram_bin_edges(np.concatenate([t[column] for t in tables.values()]), 35)
        for name, table in tables.items():
            shares = np.full(len(table), 100 / len(table))
            ax.hist(table[column], list(bins), weights=shares, alpha=0.65, label=plain(name))
        ax.axvline(1, color=OBSERVED, linestyle="--", linewidth=1.5)
        ax.set_xlabel(label)
    axes[0].set_ylabel(tr("Share of draws (%)"))
    if len(named) > 1:
        legend_below(figure, ax, 3)
    for result in named.values():
        warn_if_failed(figure, result)
    return figure


@styled
def production(fit: Result) -> Figure:
    """Draw a surplus model's growth against biomass, with each year's catch.

    Parameters
    ----------
    fit
        From `fs.surplus.fit` or `fs.surplus.sample`, or a bootstrap.

    Returns
    -------
    Figure
        One panel. A result with draws also gets a faint curve for each of 40 of them.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> figure = fs.plots.production(fit)
    """
    if not {"r", "k"} <= set(with_status(fit).estimates):
        raise InputError(tr("production needs a fit from fs.surplus. For ages, use yield_curve."))
    figure, (ax,) = panels(1)
    found, series, share = fit.estimates, fit.series, np.linspace(0, 1, 101)
    if (draws := fit.draws) is not None:
        for _, draw in draws.sample(min(len(draws), 40), random_state=0).iterrows():
            growth = equations.production(
                share, draw["r"], draw.get("shape", fit.settings["shape"])
            )
            ax.plot(share * draw["k"], growth * draw["k"], color=MODEL, alpha=0.15, linewidth=1)
    growth = equations.production(share, found["r"], found.get("shape", fit.settings["shape"]))
    # Medians of r and K need not give the median MSY, so the curve is scaled to peak there.
    curve = share * found["k"], growth / growth.max() * found["msy"]
    ax.plot(*curve, color=MODEL, label=tr("Surplus production"))
    ax.plot(
        series["biomass"], series["catch"], ".-", color=OBSERVED, lw=0.8, label=tr("Yearly catch")
    )
    last = series.iloc[-1]
    ax.plot(last["biomass"], last["catch"], "o", ms=10, color=ACCENT, label=series.index[-1])
    x, unit = axis_label(fit.quantities["biomass"]), plain(fit.quantities["msy"].unit)
    finish(
        ax,
        x,
        tr("Production and catch ({unit})", unit=unit),
        tr("With catch above the curve, biomass falls"),
    )
    ax.set_xlim(0, 1.3 * max(found["k"], series["biomass"].max()) if draws is not None else None)
    ax.set_ylim(0, 1.25 * max(curve[1].max(), series["catch"].max()))
    figure.legend(loc="outside lower center", ncols=3)
    return warn_if_failed(figure, fit)


@styled
def yield_curve(fit: Any) -> Figure:
    """Draw the catch that could be kept up for ever, against F and against spawning biomass.

    Parameters
    ----------
    fit
        From `fs.aspm.fit`.

    Returns
    -------
    Figure
        Two panels, each with MSY and the yearly catches.

    Examples
    --------
    >>> import fishschool as fs
    >>> stock = fs.datasets.albacore().select(years=(1970, 2007), index="taiwan_north")
    >>> fit = fs.aspm.fit(stock, fs.datasets.albacore_ages(), steepness=0.75)
    >>> figure = fs.plots.yield_curve(fit)
    """
    curve = offering("fit", fit, "yield_curve", "fs.aspm.fit").yield_curve.reset_index()
    found, series = fit.estimates, fit.series
    figure, axes = panels(2, height=3.8, sharey=True)
    for ax, column, point in zip(axes, ("f", "biomass"), ("fmsy", "bmsy"), strict=True):
        ax.plot(curve[column], curve["catch"], color=MODEL, label=tr("Equilibrium yield"))
        ax.plot(
            series[column], series["catch"], ".-", color=GUIDE, lw=0.8, label=tr("Yearly catch")
        )
        last = series.iloc[-1]
        ax.plot(last[column], last["catch"], "o", color=OBSERVED, label=series.index[-1])
        ax.plot(found[point], found["msy"], "D", color=ACCENT, markersize=9, label=tr("MSY"))
        ax.set_xlabel(axis_label(fit.quantities[column]).replace("\n", " "))
    finish(axes[1], axes[1].get_xlabel(), "")
    axes[0].set_ylabel(tr("Catch ({unit})", unit=plain(fit.quantities["msy"].unit)))
    legend_below(figure, ax, 4)
    return warn_if_failed(figure, fit)
