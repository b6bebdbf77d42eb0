"""When a season's recruits come: at its start or along a curve, and then in any later pulses.

Maunder et al. (2015, section 4) propose recruitment over several months. Pulses at steps that the
analyst names are as in Roa-Ureta (2012).
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from ..abundance import NUMBERS
from ..errors import InputError
from ..fitting import Array, Parameter, Part, Quantity, Values
from ..language import tr
from ..tables import Monthly
from ..tables.wording import month_name
from . import equations
from .observations import MonthlyObservations
from .settings import STEP, MonthlySettings, numbered

START = 0.5  #: of a pulse's size, against that of the first recruits


def rising(
    name: str, label: str, start: float, lower: float | None, upper: float, length: int
) -> Parameter:
    """Return a time on a curve. `start` and `upper` are in twelfths of the season's `length`."""
    twelfth = length / 12
    lower = 0.1 * twelfth if lower is None else lower  # a gap, which must stay above zero
    ends = start * twelfth, lower, upper * twelfth
    return Parameter(name, label, *ends, log=False, spread=1.5 * twelfth, may_rest_on_bound=True)


class Arrivals:
    """The parameters of late recruits, and the share of all recruits that comes in each step."""

    def __init__(self, data: Monthly, seen: MonthlyObservations, options: MonthlySettings) -> None:
        self.step, self.seen, given = data.step, seen, options.pulses or []
        self.gradual = options.recruitment == "gradual"
        #: the steps of each season's pulses, in order
        self.pulses = [
            self._steps(row, given.get(season, []) if isinstance(given, Mapping) else given)
            for row, season in enumerate(seen.seasons.tolist())
        ]
        self.names = [f"pulse_{k + 1}" for k in range(max(map(len, self.pulses)))]
        #: 1 where a pulse comes, by season, pulse and step
        self.places = np.zeros((len(seen.seasons), len(self.names), seen.within.shape[1]))
        for row, steps in enumerate(self.pulses):
            self.places[row, np.arange(len(steps)), np.array(steps, dtype=int) - 1] = 1.0
        self.present = self.places.sum(axis=-1) > 0  #: which seasons have which pulses

    @property
    def quantities(self) -> dict[str, Quantity]:
        found = {}
        for number, name in enumerate(self.names, start=1):
            when, *others = set(self.seen.labels[self.places[:, number - 1] > 0].tolist())
            when = month_name(when) if self.step == "month" else numbered(self.step, when)
            label = (
                tr("Recruits in pulse {number}", number=number)
                if others
                else tr("Recruits of {when}", when=when)
            )
            found[name] = Quantity(label, NUMBERS)
        return found

    def parameters(self) -> list[Parameter]:
        found = [
            Parameter(
                name,
                tr("the size of pulse {number}", number=number),
                START,
                0.0,
                log=False,
                local=True,
                spread=0.2,
                may_rest_on_bound=True,
            )
            for number, name in enumerate(self.names, start=1)
        ]
        if self.gradual:
            length = self.seen.within.shape[1]
            label = tr("the {step} of 50% arrival (r50)", step=STEP[self.step])
            found.append(rising("r50", label, 2.0, 0.0, 12.0, length))
            found.append(rising("arrival", tr("the gap from r50 to r95"), 2.0, None, 12.0, length))
        return found

    def parts(self, values: Values) -> dict[str, Part]:
        """Pin the size of a pulse that a season lacks. It has no effect, so nothing else would."""
        if self.present.all():
            return {}
        sizes = np.stack([values[name] for name in self.names], axis=-1)
        return {"no pulse": Part(sizes - START, 0.1, ~self.present, kind="penalty")}

    def estimates(self, values: Values) -> dict[str, Array]:
        if not self.gradual:
            return {}
        return {"r50": values["r50"], "r95": values["r50"] + values["arrival"]}

    def shares(self, values: Values) -> Array | None:
        """Return the share of the recruits that arrives in each step, or None if all at once."""
        if not (self.gradual or self.names):
            return None
        length = self.seen.within.shape[1]
        arrived = np.ones(length)
        if self.gradual:
            curve = self.estimates(values)
            arrived = equations.logistic(curve["r50"], curve["r95"], length)
        coming = np.diff(arrived, prepend=0.0) * self.seen.within
        coming = coming / coming.sum(axis=-1, keepdims=True)
        for k, name in enumerate(self.names):
            coming = coming + values[name][..., None] * self.places[:, k]
        return coming / coming.sum(axis=-1, keepdims=True)

    def pulse_shares(self, values: Values) -> dict[str, Array]:
        """Return the share of the season's recruits that each pulse brings."""
        sizes = {name: values[name] * self.present[:, k] for k, name in enumerate(self.names)}
        return {name: size / (1 + sum(sizes.values())) for name, size in sizes.items()}

    def _steps(self, row: int, given: list[int]) -> list[int]:
        """Find a season's pulses. Each shows only as a jump in CPUE, so needs some on each side."""
        step, season = self.step, self.seen.seasons[row]
        labels = self.seen.labels[row, self.seen.within[row]].tolist()
        fitted = np.flatnonzero(self.seen.fit_cpue[row]) + 1
        first, last = labels[fitted[0] - 1], labels[fitted[-1] - 1]
        steps = sorted(labels.index(at) + 1 for at in given if at in labels)
        unseen = [at for at in given if at not in labels]
        for place, (since, until) in enumerate(pairwise([1, *steps, np.inf])):
            if not ((since <= fitted) & (fitted < until)).any():
                unseen.append(labels[steps[min(place, len(steps) - 1)] - 1])
        if unseen:
            raise InputError(
                tr(
                    "A pulse at {when} of season {season} cannot be measured: it needs CPUE "
                    "before it and from it on, with no other pulse between. That season's CPUE is "
                    "fitted from {first} to {last}, as the table numbers them.",
                    when=numbered(step, unseen[0]),
                    season=season,
                    first=numbered(step, first),
                    last=numbered(step, last),
                )
            )
        return steps
