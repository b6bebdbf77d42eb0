"""Targets and limits: the reference points by which a stock, and its futures, are judged."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..aspm.curves import f_at_spr, f_max, f_tenth
from ..dynamics import Dynamics, dynamics_of
from ..errors import InputError, choice, instance, number
from ..fitting import Array
from ..fitting.result import checked_level
from ..language import heading, joined, marked, tr
from ..worded import Worded, words_for

Point = float | str | tuple[float, str]
#: For each point: the series that it judges, and what a plain number is a multiple of.
POINTS = {
    "b_target": ("biomass", "bmsy"),
    "b_limit": ("biomass", "bmsy"),
    "f_target": ("f", "fmsy"),
    "f_limit": ("f", "fmsy"),
}
SYMBOLS = {"bmsy": tr("B_MSY"), "b0": "B₀", "fmsy": tr("F_MSY"), "f0.1": "F0.1", "fmax": "Fmax"}
SPR = re.compile(r"f([1-9]\d?(?:\.\d+)?)%")
ROUNDING = 1e-9  #: a stock that is held exactly at a reference point has not passed it
EVENTS = {
    "green": marked("B ≥ {b_target} and F ≤ {f_target}"),
    "biomass": "B ≥ {b_target}",
    "f": "F ≤ {f_target}",
    "below_limit": "B < {b_limit}",
    "above_f_limit": "F > {f_limit}",
}


@dataclass(frozen=True)
class ReferencePoints:
    """A target to be near and a limit to stay clear of, for biomass and for F.

    Each is a multiple of the level at MSY, such as `0.4`; the name of a level, such as `"f0.1"`;
    or a multiple of a named level, such as `(0.2, "b0")`. Every replicate has its own levels.
    The defaults are the interim values of the Indian Ocean Tuna Commission (IOTC) for albacore.
    Other stocks and other commissions have others: give those that were adopted for yours.

    Parameters
    ----------
    b_target, b_limit
        The levels are "bmsy" and "b0", the unfished biomass.
    f_target, f_limit
        The levels are "fmsy" and, for a model with ages, the proxies "f0.1", "fmax", and the F
        that leaves a share of the spawners per recruit, such as "f40%". Like F_MSY, they are for
        the fleets' mix in the last year fished.

    References
    ----------
    IOTC (2015). Resolution 15/10, on target and limit reference points.

    Examples
    --------
    >>> ReferencePoints().labels["b_limit"]
    '0.4 B_MSY'
    >>> ReferencePoints(b_target=(0.4, "b0"), b_limit=(0.2, "b0"), f_target="f40%").events["green"]
    'B ≥ 0.4 B₀ and F ≤ F40%'
    """

    b_target: Point = 1.0
    b_limit: Point = 0.4
    f_target: Point = 1.0
    f_limit: Point = 1.4

    def __post_init__(self) -> None:
        for name in POINTS:
            if isinstance(given := getattr(self, name), list):
                object.__setattr__(self, name, tuple(given))
        parts = {name: self._parts(name) for name in POINTS}
        for lower, upper in (("b_limit", "b_target"), ("f_target", "f_limit")):
            if parts[lower][1] == parts[upper][1] and parts[lower][0] > parts[upper][0]:
                low, high = self.labels[lower], self.labels[upper]
                raise InputError(
                    tr(
                        "{lower} ({low}) must not be above {upper} ({high}). Change one of them.",
                        lower=lower,
                        low=low,
                        upper=upper,
                        high=high,
                    )
                )

    @property
    def labels(self) -> dict[str, str]:
        """Each point as it is written, such as "0.4 B_MSY"."""
        labels = {}
        for name in POINTS:
            times, level = self._parts(name)
            symbol = SYMBOLS.get(level, level.upper())
            labels[name] = joined(["" if times == 1 else f"{times:g}", symbol])
        return labels

    @property
    def events(self) -> dict[str, str]:
        """What each event of a strategy matrix means, with these points."""
        return {event: tr(words, **self.labels) for event, words in EVENTS.items()}

    def status(self, fit: Any, level: float = 0.95) -> pd.DataFrame:
        """Return where the stock stands against each point, in the last year of data.

        Parameters
        ----------
        fit
            Anything that can be projected. A plain fit gives no interval and no chance.
        level
            The share of the replicates that lie between `low` and `high`.

        Returns
        -------
        DataFrame
            A row for each point: its `meaning` and `value`; the `ratio` of biomass or F to it,
            with `low` and `high`; and the `chance` that biomass is below it, or F above it.
            `value` and `ratio` are medians of the replicates.
        """
        dynamics, tail = dynamics_of(fit), (1 - checked_level(level)) / 2
        rows = {}
        for name, values in self._levels(dynamics).items():
            ratio = dynamics.past[POINTS[name][0]][:, -1] / values
            spread = [*np.quantile(ratio, [tail, 1 - tail]), passed(name, ratio).mean()]
            known = spread if len(ratio) > 1 else [np.nan] * 3
            rows[name] = [self.labels[name], np.median(values), np.median(ratio), *known]
        columns = [heading("meaning"), heading("value"), heading("ratio")]
        columns += [heading("low"), heading("high"), heading("chance")]
        table = pd.DataFrame.from_dict(rows, orient="index", columns=columns)
        return Worded.of(table, words_for(columns))

    def _parts(self, name: str) -> tuple[float, str]:
        """Return one point as a multiple, and the name of its level."""
        given, usual = getattr(self, name), POINTS[name][1]
        if isinstance(given, tuple) and len(given) == 2:
            times, level = given
        else:
            times, level = (1.0, given) if isinstance(given, str) else (given, usual)
        level = level.lower() if isinstance(level, str) else level
        if usual == "bmsy":
            choice(tr("The level of {name}", name=name), level, ("bmsy", "b0"))
        elif not SPR.fullmatch(str(level)):
            choice(tr("The level of {name}", name=name), level, ("fmsy", "f0.1", "fmax", "f40%"))
        advice = tr("It is a multiple of a level, and no amount or percentage: for 40%, use 0.4.")
        most = 1 if level == "b0" else 10
        return number(name, times, above=0, at_most=most, advice=advice), level

    def _levels(self, dynamics: Dynamics) -> dict[str, Array]:
        """Return each point in the model's own units (replicates,)."""
        parts = {name: self._parts(name) for name in POINTS}
        found = {x: _level(dynamics, x) for x in dict.fromkeys(x for _, x in parts.values())}
        return {name: times * found[level] for name, (times, level) in parts.items()}

    def _over_msy(self, fit: Any) -> dict[str, Any]:
        """Return each point ÷ the level at MSY: one number, or else one for each replicate."""
        parts = {name: self._parts(name) for name in POINTS}
        found: dict[str, Any] = {k: x for k, (x, level) in parts.items() if level == POINTS[k][1]}
        if len(found) == len(POINTS):  # so that a fit which cannot be projected can still be drawn
            return found
        dynamics = dynamics_of(fit)
        levels = self._levels(dynamics)
        return {k: levels[k] / dynamics.reference[POINTS[k][1]] for k in POINTS} | found

    def _notes(self, levels: Mapping[str, Array]) -> list[str]:
        """Points on different levels can only be put in order once there is a stock."""
        notes, total = [], len(levels["b_limit"])
        for lower, upper in (("b_limit", "b_target"), ("f_target", "f_limit")):
            if count := np.sum(levels[lower] > levels[upper] * (1 + ROUNDING)):
                low, high = self.labels[lower], self.labels[upper]
                notes.append(
                    tr(
                        "{lower} ({low}) is above {upper} ({high}) in {count:,} of {total:,} "
                        "replicates, so a stock can meet its target and still pass its limit.",
                        lower=lower,
                        low=low,
                        upper=upper,
                        high=high,
                        count=count,
                        total=total,
                    )
                )
        return notes


def checked_points(given: Any) -> ReferencePoints:
    """Return a user's `reference_points`, or the default ones for None."""
    points = ReferencePoints() if given is None else given
    return instance("reference_points", points, ReferencePoints, "fs.projection.ReferencePoints")


def passed(point: str, ratio: Any) -> Any:
    """Return whether a `ratio` to this point is on the wrong side: biomass below, or F above."""
    return ratio < 1 - ROUNDING if POINTS[point][0] == "biomass" else ratio > 1 + ROUNDING


def _level(dynamics: Any, name: str) -> Array:
    if name in dynamics.reference:
        return np.asarray(dynamics.reference[name])
    if gather := getattr(dynamics, "gather", None):  # an ensemble asks each of its members
        return np.asarray(gather(lambda member: _level(member, name)))
    if not hasattr(dynamics, "pattern"):
        raise InputError(
            tr(
                "{name} comes from a calculation by age, but this model has no ages "
                "({title}). Use a multiple of F_MSY.",
                name=name,
                title=dynamics.title,
            )
        )
    proxies: dict[str, Callable[..., Array]] = {"f0.1": f_tenth, "fmax": f_max}
    fish, selectivity = dynamics.fish, dynamics.pattern.sum(axis=1)
    if spr := SPR.fullmatch(name):
        f = f_at_spr(fish, selectivity, float(spr[1]) / 100, fish.highest_f)
    else:
        f = proxies[name](fish, selectivity)
    if count := np.isinf(f).sum():
        raise InputError(
            tr(
                "There is no {name} in {count:,} of {replicates:,} replicates: no possible F "
                "reaches it, with this selectivity. Choose another level.",
                name=name,
                count=count,
                replicates=dynamics.replicates,
            )
        )
    return f
