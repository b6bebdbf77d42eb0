"""The evidence on whether to trust a result: each check, a profile, and a posterior's chains."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from ..diagnostics import Check
from ..diagnostics.outcome import WORDS, beside
from ..diagnostics.refits import FACTOR, TOGETHER
from ..errors import InputError, choice, instance
from ..fitting import Array, Profile, Quantity
from ..fitting.posterior import LARGEST_R_HAT, Draws
from ..fitting.priors import Prior
from ..fitting.sources import source_words
from ..language import tr, tr_as
from .canvas import (
    ACCENT,
    COMMAS,
    DASHED,
    GUIDE,
    MODEL,
    OBSERVED,
    amounts,
    axis_label,
    colour,
    dashes,
    finish,
    legend_below,
    log_axis,
    panels,
    plain,
    source_title,
    styled,
    time_label,
    warn_if_failed,
)


@styled
def diagnostic(check: Check) -> Figure:
    """Draw the evidence behind one check, such as `review["runs"]` or `diagnostics.runs(fit)`.

    Parameters
    ----------
    check
        A check that ran. Convergence and scatter have nothing to draw.

    Returns
    -------
    Figure
        Its `points`: the residuals, peels, predictions, starts, profile or refits.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> figure = fs.plots.diagnostic(fs.diagnostics.runs(fit))
    """
    instance("check", check, Check, tr('one check, such as review["retrospective"]'))
    if check.points.empty:
        raise InputError(
            tr(
                "{title}: there is nothing to draw. {finding}",
                title=check.topic.title,
                finding=check.finding,
            )
        )
    return DRAWINGS[check.topic.name](check)


def _runs(check: Check) -> Figure:
    figure, axes = panels(len(table := check.table), height=3.2)
    for ax, (source, own) in zip(axes, check.points.groupby("source", sort=False), strict=True):
        time, residual, row = own["time"], own["residual"], table.loc[source]
        ax.axhline(0, color=GUIDE, linewidth=1)
        for chosen, shade in ((residual > 0, MODEL), (residual <= 0, ACCENT)):
            ax.vlines(time[chosen], 0, residual[chosen], color=shade, linewidth=1.2)
            ax.plot(time[chosen], residual[chosen], "o", color=shade, ms=5 if len(own) < 80 else 3)
        name, count, expected = source_title(source), row["runs"], row["expected"]
        outcome = WORDS[row["outcome"]]
        label = tr("Year") if time.min() > 1000 else tr("Time")
        finish(ax, label, tr("Residual (above 0: more\nthan the model expects)"), zero=False)
        ax.set_title(
            tr(
                "{name}\n{count} runs, {expected:.0f} expected: {outcome}",
                name=name,
                count=count,
                expected=expected,
                outcome=outcome,
            )
        )
    return figure


def _retrospective(check: Check) -> Figure:
    points, names = check.points, list(check.quantities)
    time, ends = points.columns[1], points["data up to"].unique()
    figure, axes = panels(len(names), height=3.0 if len(names) > 2 else 3.5)
    shades = [OBSERVED, *colormaps["viridis"](np.linspace(0.2, 0.85, len(ends) - 1))]
    for ax, name in zip(axes, names, strict=True):
        for end, shade in zip(ends, shades, strict=True):
            own, full = points[points["data up to"] == end], end == ends[0]
            line: dict[str, Any] = {"color": shade, "marker": "o", "markevery": [-1]}
            label = tr("All data") if full else tr("To {end}", end=end)
            ax.plot(own[time], own[name], lw=2.2 if full else 1.4, label=label, **line)
        rho = beside(check.table.loc[name, "rho"])
        lines = axis_label(check.quantities[name]).splitlines()
        y = "\n".join(textwrap.fill(x, 30) for x in lines)
        finish(ax, time_label(time), y, tr("Mohn's rho: {rho}", rho=rho))
    legend_below(figure, axes[0], columns=6)
    return figure


def _hindcast(check: Check) -> Figure:
    points, table = check.points, check.table.drop(TOGETHER, errors="ignore")
    figure, axes = panels(len(table))
    for ax, source in zip(axes, table.index, strict=True):
        own = points[points["source"] == source]
        scored = own.dropna()
        own = own.tail(max(2 * len(scored), 12))
        ax.plot(own["time"], own["observed"], "o-", color=OBSERVED, lw=0.8, label=tr("Observed"))
        ax.vlines(scored["time"], scored["observed"], scored["forecast"], color=MODEL, lw=1)
        ax.plot(
            scored["time"], scored["forecast"], "D", color=MODEL, label=tr("Model's prediction")
        )
        ax.plot(
            scored["time"], scored["naive"], "x", color=ACCENT, mew=2, label=tr("Same as last time")
        )
        name, mase = source_title(source), beside(table.loc[source, "mase"], 1)
        finish(
            ax,
            tr("Year"),
            tr("Index (relative units)"),
            tr("{name}: adjusted MASE {mase}", name=name, mase=mase),
        )
    legend_below(figure, axes[0])
    return figure


def _restarts(check: Check) -> Figure:
    points = check.points
    figure, axes = panels(1 + len(check.quantities), height=3.2)
    for ax, name in zip(axes, ["rise", *check.quantities], strict=True):
        good, bad = (points.loc[points["converged"] == x, name] for x in (True, False))
        ax.plot(good, "o", color=MODEL, label=tr("Valid optimum"))
        ax.plot(bad, "x", color=ACCENT, mew=2, label=tr("No valid optimum"))
        rise = name == "rise"
        label = tr("Objective above the fit's") if rise else axis_label(check.quantities[name])
        finish(ax, tr_as("of a search", "Start"), label, zero=not rise)
    axes[0].set_yscale("symlog", linthresh=1)
    axes[0].yaxis.set_major_formatter(COMMAS)
    axes[0].set_ylim(min(-0.2, 1.5 * points["rise"].min()), _finite_top(points["rise"]))
    legend_below(figure, axes[0])
    return figure


def _profile(check: Check) -> Figure:
    points, (quantity,) = check.points, check.quantities.values()
    figure, (ax,) = panels(1, height=3.5)
    valid = points[points["converged"]]
    ax.plot(valid["rise"], color=OBSERVED, linewidth=3.5, label=tr("Whole fit"))
    parts = [name for name in valid.columns[2:] if np.ptp(valid[name]) > 1e-6]
    for place, name in enumerate(parts if len(parts) > 1 else []):
        line: dict[str, Any] = {"color": colour(place), "linestyle": dashes(place)}
        ax.plot(valid[name] - valid[name].min(), label=source_title(name), **line)
    if len(failed := points[~points["converged"]]):
        ax.plot(failed["rise"], "x", color=ACCENT, mew=2, label=tr("No valid fit"))
    cutoff = check.cutoff
    ax.axhline(cutoff, **DASHED, label=tr("Limit, {cutoff:.2f}", cutoff=cutoff))
    ax.axvline(points["rise"].abs().idxmin(), color=GUIDE, linestyle=":", label=tr("Estimate"))
    amounts(ax)
    if points.index.min() > 0 and points.index.max() > 20 * points.index.min():
        log_axis(ax, "x", LogLocator(numticks=5))
    ax.set(xlabel=axis_label(quantity).replace("\n", " "), ylabel=tr("Rise in the objective"))
    ax.set_ylim(min(points["rise"].min(), 0) - 0.3, min(ax.get_ylim()[1], 25))
    legend_below(figure, ax, columns=4)
    return figure


def _self_test(check: Check) -> Figure:
    table = check.table
    figure, axes = panels(len(table), columns=3, height=3.2)
    for ax, (name, row) in zip(axes, table.iterrows(), strict=True):
        ratios = (check.points[name] / row["truth"]).clip(1 / 8, 8)
        ax.hist(ratios, list(np.geomspace(1 / 8.4, 8.4, 46)), color=MODEL, label=tr("Refits"))
        ax.axvline(1, color=OBSERVED, linewidth=1.5, label=tr("Truth"))
        ax.axvline(FACTOR, **DASHED, label=tr("A factor of 2"))
        ax.axvline(1 / FACTOR, **DASHED)
        log_axis(ax, "x", LogLocator())
        ax.set_xticks([1 / 8, 1 / 2, 1, 2, 8], ["≤ ⅛", "½", "1", "2", "≥ 8"])
        ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        ax.set(xlabel=tr("Refit ÷ truth"), ylabel=tr("Refits"))
        ax.set_title(axis_label(Quantity(check.quantities[str(name)].label)), fontsize=12)
    legend_below(figure, axes[0])
    return figure


def _finite_top(values: Any) -> float:
    return float(max(1.0, 2 * values[np.isfinite(values)].max()))


DRAWINGS = {
    "runs": _runs,
    "retrospective": _retrospective,
    "hindcast": _hindcast,
    "restarts": _restarts,
    "profile": _profile,
    "self_test": _self_test,
}


@styled
def profile(curve: Profile, parts: bool = False) -> Figure:
    """Draw a likelihood profile.

    Parameters
    ----------
    curve
        From `fit.profile`.
    parts
        Whether to add what each source of data prefers.

    Returns
    -------
    Figure
        The rise in the objective. The interval is where it lies under the dashed line.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> figure = fs.plots.profile(fit.profile("msy"))
    """
    table = instance("curve", curve, Profile, "fit.profile").table
    figure, (ax,) = panels(1)
    ax.plot(table["rise"], "o-", color=OBSERVED if parts else MODEL, label=tr("Whole fit"))
    for name in table.columns.drop(["rise", "converged"]) if parts else ():
        if np.ptp(table[name].dropna()) > 1e-6:
            ax.plot(table[name] - table[name].min(), label=plain(source_words(name)))
    if (failed := table[~table["converged"]]).size:
        ax.plot(failed["rise"], "x", color=ACCENT, markersize=12, label=tr("No valid fit"))
    percent = 100 * curve.level
    ax.axhline(
        curve.cutoff, **DASHED, label=tr("Limit of the {percent:g}% interval", percent=percent)
    )
    if table.index.min() > 0 and table.index.max() > 20 * table.index.min():
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter(COMMAS)
    else:
        amounts(ax)
    ax.set_ylim(top=min(ax.get_ylim()[1], 10 * curve.cutoff))
    ax.set_ylim(bottom=min(table["rise"].min(), 0) - 0.04 * ax.get_ylim()[1])
    ax.set(xlabel=axis_label(curve.quantity).replace("\n", " "), ylabel=tr("Rise in the objective"))
    figure.legend(loc="outside lower center", ncols=3)
    return figure


@styled
def traces(posterior: Draws, *names: str) -> Figure:
    """Draw four chains from their scattered starts. By default, for every parameter.

    Parameters
    ----------
    posterior
        From `fs.surplus.sample`.
    names
        Estimates, such as "r" or "msy".

    Returns
    -------
    Figure
        A panel for each name, with the burn-in shaded.

    Examples
    --------
    >>> import fishschool as fs
    >>> posterior = fs.surplus.sample(fs.datasets.atlantic_albacore(), seed=1)
    >>> figure = fs.plots.traces(posterior, "r")
    """
    chosen = _chosen(posterior, names)
    figure, axes = panels(len(chosen), height=2.9)
    for ax, name in zip(axes, chosen, strict=True):
        table = posterior.traces(name)
        ax.axvspan(0, table.attrs["burn_in"], color="0.88", label=tr("Burn-in (not used)"))
        for chain in table:
            ax.plot(
                table[chain],
                color=colour(chain),
                linewidth=1,
                label=tr("Chain {number}", number=chain + 1),
            )
        quantity = posterior.quantities[name]
        unit = textwrap.fill(plain(quantity.unit), 26)
        ax.set(title=plain(quantity.label), xlabel=tr("Iteration"), ylabel=unit)
        ax.set(xmargin=0, yscale="log")
        _plain_ticks(ax)
    legend_below(figure, axes[0])
    return warn_if_failed(figure, posterior)


@styled
def priors(posterior: Draws, *names: str) -> Figure:
    """Draw each parameter's prior against its posterior. Other estimates can be named too.

    Parameters
    ----------
    posterior
        From `fs.surplus.sample`.
    names
        Estimates, such as "r" or "msy".

    Returns
    -------
    Figure
        A panel for each name. A flat prior is dashed, and its height means nothing.

    Examples
    --------
    >>> import fishschool as fs
    >>> posterior = fs.surplus.sample(fs.datasets.atlantic_albacore(), seed=1)
    >>> figure = fs.plots.priors(posterior, "r")
    """
    chosen, draws = _chosen(posterior, names), posterior.draws
    figure, axes = panels(len(chosen), columns=3 if len(chosen) > 4 else 2, height=2.7)
    for ax, name in zip(axes, chosen, strict=True):
        _draw_densities(ax, draws[name].to_numpy(), posterior.priors.get(name))
        ax.set(xlabel=axis_label(posterior.quantities[name]), yticks=[], ylabel=tr("Density"))
        ax.xaxis.set_major_locator(MaxNLocator(3))
        ax.xaxis.set_major_formatter(COMMAS)
    legend_below(figure, max(axes, key=lambda ax: len(ax.lines)))
    return warn_if_failed(figure, posterior)


@styled
def r_hat(posterior: Draws, *names: str) -> Figure:
    """Draw R-hat against the length of the run. By default, for every parameter.

    Parameters
    ----------
    posterior
        From `fs.surplus.sample`.
    names
        Estimates, such as "r" or "msy".

    Returns
    -------
    Figure
        One panel, with a line for each name and a dashed limit.

    Examples
    --------
    >>> import fishschool as fs
    >>> posterior = fs.surplus.sample(fs.datasets.atlantic_albacore(), seed=1)
    >>> figure = fs.plots.r_hat(posterior, "r")
    """
    chosen, table = _chosen(posterior, names), posterior.r_hat_by_iteration()
    figure, (ax,) = panels(1)
    for place, name in enumerate(chosen):
        style = "-" if place < 8 else ":"
        ax.plot(table[name], style, marker="o", color=colour(place % 8), label=plain(name))
    ax.axhline(
        LARGEST_R_HAT,
        color=GUIDE,
        linestyle="--",
        label=tr("Limit, {cutoff:.2f}", cutoff=LARGEST_R_HAT),
    )
    finish(ax, tr("Iterations of each chain"), "R-hat", tr("At 1, the chains agree"), zero=False)
    ax.set(xlim=(0, None), ylim=(1, 1 + 1.1 * (ax.get_ylim()[1] - 1)))
    figure.legend(loc="outside right upper")
    return warn_if_failed(figure, posterior)


def _chosen(posterior: Draws, names: tuple[str, ...]) -> list[str]:
    known = instance("posterior", posterior, Draws, "fs.surplus.sample").estimates
    return [choice("name", name, known) for name in names or posterior.priors]


def _draw_densities(ax: Axes, draws: Array, prior: Prior | None) -> None:
    """The height suits the posterior. A flat prior has no height, so only its shape is drawn."""
    low, high = np.quantile(draws, [0.001, 0.995])
    right = high + 0.2 * (high - low)
    counts, edges = np.histogram(
        draws, 45, (max(draws.min(), 2 * low - high), min(draws.max(), right))
    )
    heights = counts / len(draws) / np.diff(edges)
    ax.stairs(
        heights, edges, fill=True, color=MODEL, alpha=0.55, label=tr_as("legend", "Posterior")
    )
    top = heights.max()
    if prior is not None:
        x = np.linspace(0, right, 600)[1:]
        with np.errstate(all="ignore"):
            density = np.exp(prior.log_density(np.log(x))) / x
        if prior.is_flat:
            density *= 0.2 * top * np.median(draws)
        top = min(max(top, density[x > low].max()), 2 * top)
        ax.plot(
            x, density, "--" if prior.is_flat else "-", color=ACCENT, label=tr_as("legend", "Prior")
        )
    ax.set(xlim=(0, right), ylim=(0, 1.08 * top))


def _plain_ticks(ax: Axes) -> None:
    """Label a logarithmic y axis with a few ordinary numbers."""
    low, high = ax.get_ylim()
    steps = (1, 3) if high < 300 * low else (1,)
    log_axis(ax, "y", MaxNLocator(4) if high < 10 * low else LogLocator(subs=steps))
