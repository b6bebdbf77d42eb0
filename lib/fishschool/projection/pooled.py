"""The dynamics of an ensemble: each run is handed to its own member's model, with its own noise."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..abundance import status_quantities
from ..dynamics import Caps, Dynamics, Start, Stock, Taken, Variation
from ..fitting import Array, Quantity
from ..language import joined, tr
from .running import NO_NOISE, chosen_noise

#: For what the members measure in different ways, and so give different names.
GENERAL = status_quantities(tr("Biomass"), tr("Fishing pressure")) | {
    "b0": Quantity(tr("Unfished biomass"))
}


@dataclass(frozen=True, kw_only=True)
class PooledDynamics(Dynamics):
    """Its replicates are those `picked` from the first member, then from the second, and so on."""

    members: tuple[Dynamics, ...]
    picked: tuple[Array, ...]
    remarks: tuple[str, ...]  #: the notes that are the ensemble's own, and no member's

    @classmethod
    def of(
        cls,
        title: str,
        members: Sequence[Dynamics],
        picked: Sequence[Array],
        remarks: Sequence[str],
    ) -> PooledDynamics:
        """Keep what the members share: years, series, and fleets and sizes if they all agree."""
        first, years = members[0], min((one.years for one in members), key=len)
        pairs = list(zip(members, picked, strict=True))
        quantities = {
            name: replace(general, unit=first.quantities.get(name, first.quantities["bmsy"]).unit)
            for name, general in GENERAL.items()
        }
        quantities |= {
            name: own
            for name, own in first.quantities.items()
            if name in (*GENERAL, *first.past)
            and all(one.quantities.get(name) == own for one in members)
        }
        same_sizes = all(np.array_equal(one.weights, first.weights) for one in members)  # type: ignore[arg-type]
        return cls(
            title=title,
            quantities=quantities,
            fleets=first.fleets if len({one.fleets for one in members}) == 1 else ("catch",),
            years=years,
            past={
                name: np.concatenate([one.past[name][rows, -len(years) :] for one, rows in pairs])
                for name in first.past
                if name in quantities
            },
            reference={
                name: np.concatenate([one.reference[name][rows] for one, rows in pairs])
                for name in ("b0", "msy", "bmsy", "fmsy")
            },
            variation=Variation(),  # never used: see `noise`
            highest_f=max(one.highest_f for one in members),
            weights=first.weights if same_sizes else None,
            notes=tuple(dict.fromkeys([*remarks, *(x for one in members for x in one.notes)])),
            members=tuple(members),
            picked=tuple(picked),
            remarks=tuple(remarks),
        )

    def start(self, rows: Array) -> Stock:
        return PooledStock(self, rows)

    def members_of(self, rows: Array) -> list[tuple[Dynamics, Array, Array]]:
        return [
            (member, runs[places], inner)  # a member may be an ensemble itself
            for place, runs, own in self.split(rows)
            for member, places, inner in self.members[place].members_of(own)
        ]

    def with_steepness(self, steepness: Any) -> PooledDynamics:
        return self._changed(lambda member: member.with_steepness(steepness))

    def gather(self, value: Callable[[Dynamics], Array]) -> Array:
        """Return, for each replicate, a `value` that every member gives for its own."""
        pairs = zip(self.members, self.picked, strict=True)
        return np.concatenate([value(member)[rows] for member, rows in pairs])

    def noise(self, recruitment: Any) -> PooledNoise | None:
        """Return the noise that `recruitment` means for each member, if any has some."""
        kinds = tuple(chosen_noise(recruitment, member) for member in self.members)
        return PooledNoise(kinds) if any(kinds) else None

    def split(self, rows: Array) -> Iterator[tuple[int, Array, Array]]:
        """Yield each member that has runs: its place, which runs, and its own rows for them."""
        first = 0
        for place, picked in enumerate(self.picked):
            if (runs := np.flatnonzero((rows >= first) & (rows < first + len(picked)))).size:
                yield place, runs, picked[rows[runs] - first]
            first += len(picked)

    def _changed(self, change: Callable[[Dynamics], Dynamics]) -> PooledDynamics:
        return self.of(self.title, list(map(change, self.members)), self.picked, self.remarks)


@dataclass(frozen=True)
class PooledNoise:
    """Stands where a `Lognormal` or a `Resample` does."""

    kinds: tuple[Any, ...]  #: one for each member, or None

    def _deviations(self, dynamics: PooledDynamics, rows: Array, normal: Array) -> Array:
        deviations = np.zeros_like(normal)
        for place, runs, own in dynamics.split(rows):
            if kind := self.kinds[place]:
                deviations[runs] = kind._deviations(dynamics.members[place], own, normal[runs])
        return deviations

    def _words(self, dynamics: PooledDynamics) -> str:
        pairs = zip(self.kinds, dynamics.members, strict=True)
        words = joined(dict.fromkeys(x._words(one) if x else NO_NOISE for x, one in pairs), "; ")
        return tr("each member's own noise ({words})", words=words)


class PooledStock(Stock):
    """A stock for each member. Every step is theirs, and its answers go back in the runs' order."""

    def __init__(self, source: PooledDynamics, rows: Array) -> None:
        shares = [(source.members[place], runs, own) for place, runs, own in source.split(rows)]
        self.parts = [(member, member.start(own), runs) for member, runs, own in shares]
        self.order = np.argsort(np.concatenate([runs for _, runs, _ in shares]))
        self.by_fleet = len(source.fleets) > 1

    def begin(self, deviation: Array) -> Start:
        starts = [stock.begin(deviation[runs]) for _, stock, runs in self.parts]
        return Start(*map(self._joined, zip(*starts, strict=True)))

    def take_total(self, catch: Any) -> Taken:
        return self._taken(
            lambda _, stock, runs: stock.take_total(catch[runs] if np.ndim(catch) else catch)
        )

    def take_by_fleet(self, catch: Array) -> Taken:
        if not self.by_fleet:
            return self.take_total(float(catch.sum()))
        return self._taken(lambda _, stock, runs: stock.take_by_fleet(catch))

    def fish(self, f: Array, caps: Caps | None) -> Taken:
        def fished(member: Dynamics, stock: Stock, runs: Array) -> Taken:
            shape = (len(member.fleets), 1 if member.weights is None else len(member.weights))
            own = caps and Caps(caps.catch, caps.covers * np.ones(shape))
            return stock.fish(np.minimum(f[runs], member.highest_f), own)

        return self._taken(fished)

    def _taken(self, step: Callable[[Dynamics, Stock, Array], Taken]) -> Taken:
        f, catches = zip(*(step(*part) for part in self.parts), strict=True)
        catch = [x if self.by_fleet else x.sum(axis=1, keepdims=True) for x in catches]
        return Taken(self._joined(f), self._joined(catch))

    def _joined(self, values: Sequence[Array]) -> Array:
        return np.concatenate(values)[self.order]
