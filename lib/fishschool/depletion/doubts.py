"""Reasons not to believe a depletion fit. `docs/doubts.md` lists their codes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy import special

from ..doubts import Doubt
from ..fitting import Array, Part
from ..fitting.residuals import chance_of_runs, count_runs
from ..language import joined, marked, tr
from ..tables import Monthly
from .observations import MonthlyObservations, line, listed
from .settings import IN_A_YEAR, STEP, STEPS, MonthlySettings, converted, numbered

WIDE = 1.3  #: residuals this many times their assumed size make the intervals too narrow
RARE = 1e-3  #: provided that chance alone would do so less often than this
FAR = 5.0  #: standard deviations from the model, for a single step to be named
RUNS = 0.01  #: the chance, below which runs of one sign are named
HIGH_M = 10.0  #: per year: about twice that of a squid
JUMP, JUMPS = 1.25, 0.02  #: the least rise that is named, and the chance of naming one falsely
TOO_WIDE = {
    "cpue": marked(
        "The CPUE residuals have a typical size of {size:.2f}, but sigma_cpue is {sigma:g}, so "
        "the intervals are too narrow. Look for a pattern by {step}. If there is none, raise "
        "sigma_cpue."
    ),
    "catch": marked(
        "The catch residuals have a typical size of {size:.2f}, but sigma_catch is {sigma:g}, "
        "so the intervals are too narrow. Look for a pattern by {step}. If there is none, raise "
        "sigma_catch."
    ),
    "f deviates": marked(
        "The F deviates have a typical size of {size:.2f}, but sigma_f is {sigma:g}, so the "
        "intervals are too narrow. Look for a pattern by {step}. If there is none, raise sigma_f."
    ),
}


def high_mortality(step: str, m: float) -> Iterator[Doubt]:
    """Query an M for a day or a week that looks like the rate for a longer time."""
    if step != "month" and (yearly := m * IN_A_YEAR[step]) > HIGH_M:
        advice = converted(m, step)
        yield Doubt(
            "mortality",
            tr(
                "Natural mortality is per {step} for this table, so {m:g} is {yearly:.0f} a year. "
                "That is very high, even for a squid. {advice}",
                step=STEP[step],
                m=m,
                yearly=yearly,
                advice=advice,
            ),
        )


def no_signal(data: Monthly, z: Array, natural_mortality: float) -> Iterator[Doubt]:
    """Name the seasons in which the slope of log CPUE leaves no room for fishing."""
    if years := ", ".join(map(str, data.seasons[z <= natural_mortality + 1e-12])):
        where = years if len(data.seasons) > 1 or data.step == "month" else tr("this season")
        yield Doubt(
            "scale",
            tr(
                "There is no depletion signal in {where}: CPUE does not fall faster than natural "
                "mortality ({natural_mortality:g} a {step}) alone would make it. Check that M is "
                "per {step}, and that no fish arrive during the window.",
                where=where,
                natural_mortality=natural_mortality,
                step=STEP[data.step],
            ),
        )


def timing(step: str, alive: float) -> Doubt:
    """Name the bias, given the mean stock as a share of that at the start of a step."""
    gap = 1 - alive
    return Doubt(
        "timing",
        tr(
            "CPUE is catch ÷ effort, which follows the {step}'s mean stock, but this fit compares "
            "it with the stock at the {step}'s start. Here the mean is about {gap:.0%} lower. "
            "That biases catchability and the share left downwards, and the intervals do not "
            'allow for it. Fit again with timing="mean".',
            step=STEP[step],
            gap=gap,
        ),
    )


def what_to_try(
    data: Monthly, seen: MonthlyObservations, options: MonthlySettings
) -> Iterator[Doubt]:
    """Say what may help a fit that did not converge."""
    step, tries = data.step, []
    if len(seen.seasons) == 1:
        steps = np.flatnonzero(seen.fit_cpue[0])
        cpue, width = seen.cpue[0, steps], 1 + len(steps) // 12
        peak = int(np.convolve(np.log(cpue), np.ones(width), "valid").argmax()) + width // 2
        first, last = seen.labels[0, steps[[peak, -1]]]
        if width <= peak < len(steps) - 2:
            tries.append(
                tr(
                    "Try fitting CPUE only from its peak on, with {argument}=({first}, {last}).",
                    argument=f"{step}s",
                    first=first,
                    last=last,
                )
            )
    tries.append(
        tr("Check that natural mortality is per {step}, and not too high.", step=STEP[step])
    )
    if options.model != "known-catch":
        tries.append(tr('Try model="known-catch", which has fewer parameters.'))
    if options.model != "catch-rate" and options.recruitment != "gradual":
        tries.append(tr('If CPUE rises as fish arrive, try recruitment="gradual", or pulses=.'))
    if len(seen.seasons) == 1:
        tries.append(
            tr(
                "One season gives a stock size only if fishing clearly lowered its CPUE. If it did "
                "not, add other seasons, which share their catchability."
            )
        )
    return (Doubt("convergence", text) for text in tries)


def late_recruits(
    data: Monthly, cpue: Part, f: Array, pulses: Sequence[Sequence[int]], seen: MonthlyObservations
) -> Iterator[Doubt]:
    """Name the step in each season from which CPUE jumps, and stays, above the model."""
    used, sigma = np.asarray(cpue.used), float(np.asarray(cpue.sd))
    limit = -special.ndtri(JUMPS / used.sum())  # every step is a trial
    wanted, jumped, rises = {}, np.zeros_like(used), []
    fishing = np.cumsum(f, axis=-1) - f / 2
    for row, (season, own) in enumerate(zip(data.seasons.tolist(), pulses, strict=True)):
        steps, fitted = np.flatnonzero(used[row]) + 1, (row, used[row])
        score, rise, at = _best_jump(steps, fishing[fitted], cpue.residuals[fitted], own, sigma)
        if score > limit and rise > JUMP:
            jumped[row, at - 1], own = True, sorted([*own, at])
            rises.append(rise - 1)
        if own:
            wanted[season] = seen.labels[row, np.array(own) - 1].tolist()
    if not rises:
        return
    argument = wanted if len(pulses) > 1 else next(iter(wanted.values()))
    when, rise = listed(data, jumped), rises[0]
    found = (
        tr(
            "CPUE jumps by about {rise:.0%} at {when}, and stays higher.",
            rise=rise,
            when=numbered(data.step, when),
        )
        if len(rises) == 1
        else tr(
            "CPUE jumps, and stays higher, in these {steps}: {when}.",
            steps=STEPS[data.step],
            when=when,
        )
    )
    advice = tr(
        "More fish may have arrived, or become easier to catch. Look for smaller fish in "
        "the catch. If they arrived, fit again with pulses={argument}.",
        argument=argument,
    )
    if (np.cumsum(used, axis=-1) <= used.sum(axis=-1, keepdims=True) / 4)[jumped].all():
        advice += " " + tr('So early in the season, recruitment="gradual" may suit them better.')
    yield Doubt("pulse", joined([found, advice]))


def _best_jump(
    steps: Array, fishing: Array, residuals: Array, known: Sequence[int], sigma: float
) -> tuple[float, float, int]:
    """Return the z-score, the factor and the step of the jump that best explains the residuals.

    A fit that misses a pulse has the wrong stock size, and so every F is wrong by about one factor.
    The residuals may therefore also follow `fishing`, the sum of F so far.
    """
    best = (0.0, 1.0, 0)
    if not (np.isfinite([residuals, fishing]).all() and fishing.max() > 0):
        return best
    # One odd step would hide a jump, so those far from their neighbours are left out.
    near = np.lib.stride_tricks.sliding_window_view(np.pad(residuals, 2, mode="reflect"), 5)
    scatter = 1.48 * float(np.median(np.abs(np.diff(residuals)))) / np.sqrt(2)
    kept = np.abs(residuals - np.median(near, axis=-1)) < FAR * max(sigma, scatter)
    steps, fishing, residuals = steps[kept], fishing[kept] / fishing.max(), residuals[kept]
    for at in steps[2:-1].tolist():  # with two steps or more on each side
        columns = line(fishing, steps, [*known, at])
        sizes, squares, rank, _ = np.linalg.lstsq(columns, residuals)
        if squares.size:  # otherwise this jump is a known one, or there are too few steps
            sd = max(sigma, np.sqrt(squares[0] / (len(steps) - rank)))
            error = sd * np.sqrt(np.linalg.inv(columns.T @ columns)[-1, -1])
            best = max(best, (float(sizes[-1] / error), float(np.exp(sizes[-1])), at))
    return best


def misfit(data: Monthly, parts: Mapping[str, Part], within: Array) -> Iterator[Doubt]:
    """Compare residuals with the sigmas, which are given and so do not grow with a poor fit."""
    far, step = np.zeros_like(within), data.step
    for name in (name for name in parts if name in TOO_WIDE):
        part = parts[name]
        used, sigma = within if part.used is None else part.used, float(np.asarray(part.sd))
        scaled = np.where(used, np.reshape(part.residuals, far.shape), 0.0) / sigma
        squares, count = np.sum(scaled**2), used.sum()
        ratio = np.sqrt(squares / count)
        usual = 1.48 * np.median(np.abs(scaled[used]))  # a standard deviation that ignores outliers
        far |= np.abs(scaled) > FAR * max(1.0, usual)
        if ratio > WIDE and special.chdtrc(count, squares) < RARE:
            yield Doubt(
                "misfit", tr(TOO_WIDE[name], size=ratio * sigma, sigma=sigma, step=STEP[step])
            )
        in_runs = name == "cpue" and step != "month" and ratio > 0.25  # not those of an exact fit
        if in_runs and chance_of_runs(*count_runs(scaled[used])) < RUNS:
            yield Doubt(
                "misfit",
                tr(
                    "CPUE stays above or below the model for many {steps} in a row. The fit takes "
                    "each {step}'s error as independent, so its intervals may be much too narrow.",
                    steps=STEPS[step],
                    step=STEP[step],
                ),
            )
    if when := listed(data, far):
        yield Doubt(
            "outlier",
            tr(
                "These {steps} lie far from the model. Check their data: {when}.",
                steps=STEPS[step],
                when=when,
            ),
        )
