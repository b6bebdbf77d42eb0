"""Markov chain Monte Carlo for any model, with a thousand chains as one array.

A mixture is fitted to the chains during warm-up, and then proposes their Metropolis–Hastings moves:
mostly independent draws, and some preconditioned Crank–Nicolson steps.

A model has a few *parameters*, and may have many *hidden* values, such as a state in each year. It
builds the hidden values from standard normal *noise*, with the help of a *guess* at them, which the
sampler learns. The sampler is exact however they are built, and quick if the posterior of the noise
is nearly standard normal too.

The last axis of every array counts the chains.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import cycle, islice
from typing import Any, Protocol

import numpy as np

from .mixture import Guide, Mixture, Place, crank_nicolson
from .model import Array


class Target(Protocol):
    """A distribution to draw from."""

    @property
    def noise_size(self) -> int:
        """The number of noise values in one draw. It may be 0."""

    def start(self, count: int, rng: np.random.Generator) -> Array:
        """Return points that are spread more widely than the posterior."""

    def evaluate(self, points: Array, noise: Array, guess: Array | None) -> tuple[Array, Array]:
        """Return the log density, less the noise's standard normal one, and the hidden values.

        The density need not be normalised. It is -inf or NaN where a point is impossible.
        There is no `guess` until the chains have come near the posterior.
        """

    def noise_for(self, points: Array, hidden: Array, guess: Array) -> Array:
        """Return the noise from which `evaluate` would build these hidden values."""

    def report(self, points: Array, hidden: Array) -> dict[str, Array]:
        """Return, by name, the quantities that must converge."""

    def report_series(self, points: Array, hidden: Array) -> Iterator[tuple[Any, Array]]:
        """Yield more that must converge: (series, time), and its value in each draw."""


@dataclass(frozen=True)
class State:
    """Where every chain is."""

    points: Array
    noise: Array
    density: Array
    hidden: Array

    @classmethod
    def at(cls, target: Target, points: Array, noise: Array, guess: Array | None = None) -> State:
        with np.errstate(all="ignore"):
            density, hidden = target.evaluate(points, noise, guess)
        return cls(points, noise, np.where(np.isfinite(density), density, -np.inf), hidden)

    def pick(self, chains: Array) -> State:
        """Return a copy of some chains, which may be repeated."""
        chains = chains.astype(np.intp)  # 32-bit Python refuses the int64 of a generator
        return State(*(np.take(array, chains, axis=-1) for array in vars(self).values()))

    def where(self, chosen: Array, other: State) -> State:
        """Return these chains, with some replaced by those of `other`."""
        pairs = zip(vars(other).values(), vars(self).values(), strict=True)
        return State(*(np.where(chosen, new, old) for new, old in pairs))


# The Metropolis–Hastings step, for all chains at once.

#: A move is a step for the parameters and a step for the noise. A step of 1 forgets the old value.
#: A wholly new draw mixes quickest, and the other moves free a chain that is stuck.
NEW = (1.0, 1.0)
CAUTIOUS = (NEW, (1.0, 0.3), NEW, (0.6, 0.4), (1.0, 0.3), NEW, (0.2, 0.2), (0.0, 0.7))
EARLY = (NEW, (0.6, 0.4), (1.0, 0.3))  #: for each stage of the approach


@dataclass(frozen=True)
class Proposals:
    """How the chains move. They make the `moves` in turn."""

    mixture: Mixture
    guide: Guide | None = None
    moves: tuple[tuple[float, float], ...] = CAUTIOUS
    acceptance: float = 0.0  #: the share of wholly new draws that were accepted in a trial

    @classmethod
    def fit(
        cls, points: Array, hidden: Array, density: Array, components: int, rng: np.random.Generator
    ) -> Proposals:
        """Fit to some draws from the target, and their log `density`."""
        mixture = Mixture.fit(points, components, rng).refined(points, 6, density).with_tails()
        return cls(mixture, Guide.fit(points, mixture.place(points).shares, hidden))

    def guess(self, points: Array, place: Place | None = None) -> Any:
        """Return the hidden values that are likely at these points, or None with no guide."""
        return self.guide and self.guide.guess(points, (place or self.mixture.place(points)).shares)

    @np.errstate(all="ignore")
    def adopt(self, target: Target, state: State) -> State:
        """Return the same chains, with the noise that builds them under this guide.

        Rounding may spoil that. Wild noise is then cut back, and an impossible chain is replaced.
        """
        guess = self.guess(state.points)
        noise = target.noise_for(state.points, state.hidden, guess).clip(-10, 10)
        new = State.at(target, state.points, noise, guess)
        return new.pick(np.resize(np.flatnonzero(np.isfinite(new.density)), len(new.density)))


def walk(
    target: Target, state: State, proposals: Proposals, rng: np.random.Generator, beta: float = 1.0
) -> Iterator[State]:
    """Yield the chains after each step. They draw from target^beta · mixture^(1 − beta).

    `beta` is the inverse temperature.

    Every proposal is reversible for the mixture and for standard normal noise. So it is accepted
    by the ratio of target to mixture, at the new point against the old.
    """
    count, mixture = len(state.density), proposals.mixture
    place = mixture.place(state.points)
    for step, noise_step in cycle(proposals.moves):
        points = mixture.propose(state.points, place, step, rng)
        noise = crank_nicolson(state.noise, rng.standard_normal(state.noise.shape), noise_step)
        new_place = mixture.place(points)
        new = State.at(target, points, noise, proposals.guess(points, new_place))
        with np.errstate(invalid="ignore"):
            gain = (new.density - new_place.density) - (state.density - place.density)
        accept = beta * gain > -rng.standard_exponential(count)
        state = state.where(accept, new)
        place = Place(*(np.where(accept, *pair) for pair in zip(new_place, place, strict=True)))
        yield state


# Find the posterior and learn its shape. No draw made here is kept.

COMPONENTS = 12
MOST_STAGES, STAGE_STEPS = 40, 3
LEARNING_STEPS = (8, 16, 16)
MOST_STEPS = MOST_STAGES * STAGE_STEPS + sum(LEARNING_STEPS)
GOOD_ACCEPTANCE = 0.67  #: the share of wholly new draws that must be accepted, to rely on them
Tick = Callable[[], object]


class NoStartError(ValueError):
    """Next to none of a target's starting points are possible."""


def first_state(target: Target, count: int, rng: np.random.Generator) -> State:
    """Return `count` possible starting points."""
    state = _trial(target, count, rng)
    for _ in range(30):
        failed = np.isinf(state.density)
        if failed.mean() < 0.5:
            break
        state = state.where(failed, _trial(target, count, rng))
    possible = np.flatnonzero(np.isfinite(state.density))
    if len(possible) < 4 * len(state.points):
        raise NoStartError
    return state.pick(np.resize(possible, count))


def approach(target: Target, state: State, rng: np.random.Generator, tick: Tick) -> State:
    """Bring the chains to the posterior in stages, as in sequential Monte Carlo.

    Each stage treats the chains as draws from a normal fitted to them, and goes as far from that
    normal towards the target as it can while half of the chains still count.
    """
    for _ in range(MOST_STAGES):
        mixture = Mixture.fit(state.points, 1, rng).with_tails()
        excess = state.density - mixture.place(state.points).density
        beta = _inverse_temperature(excess)
        state = state.pick(rng.choice(len(excess), len(excess), p=_weights(beta * excess)))
        steps = walk(target, state, Proposals(mixture, moves=EARLY), rng, beta)
        for state in islice(steps, STAGE_STEPS):  # noqa: B007
            tick()
        if beta > 0.5:
            break
    return state


def learn(
    target: Target, state: State, rng: np.random.Generator, tick: Tick
) -> tuple[State, Proposals]:
    """Fit proposals to the chains, move them, and fit again, until the proposals are close."""
    proposals = Proposals(Mixture.fit(state.points, COMPONENTS // 3, rng).with_tails())
    for steps in LEARNING_STEPS:
        visited = []
        for state in islice(walk(target, state, proposals, rng), steps):  # noqa: B020
            visited.append((state.points, state.hidden, state.density))
            tick()
        points, hidden, density = map(np.hstack, zip(*visited[3 :: steps // 8], strict=True))
        proposals = Proposals.fit(points, hidden, density, COMPONENTS, rng)
        before = proposals.adopt(target, state)
        state = next(walk(target, before, proposals, rng))
        acceptance = float(np.mean(state.density != before.density))
        if acceptance > GOOD_ACCEPTANCE:
            return state, replace(proposals, moves=(NEW,), acceptance=acceptance)
    return state, proposals


def _trial(target: Target, count: int, rng: np.random.Generator) -> State:
    noise = rng.standard_normal((target.noise_size, count))
    return State.at(target, target.start(count, rng), noise)


def _weights(logs: Array) -> Array:
    weights = np.exp(logs - logs.max())
    return weights / weights.sum()


def _inverse_temperature(excess: Array) -> float:
    """Return the largest power, up to 1, at which the weights are worth half of the chains."""
    beta = 1.0
    while beta > 1e-12 and np.sum(_weights(beta * excess) ** 2) > 2 / len(excess):
        beta *= 0.8
    return beta


# Run the chains with fixed proposals, and record them.

GROUPS = 32  #: the chains of a group start at one point, as nested R-hat requires
CHAINS = 32 * GROUPS
RECORDS = 32  #: how many times each chain is recorded, evenly spaced
BURN_IN = 8  #: how many of the first records are not used
TRACED = 4  #: how many chains, from different groups, are recorded at every iteration


@dataclass(frozen=True)
class Chains:
    """The record of a run. The chains of one group are neighbours."""

    iterations: int
    records: dict[str, Array]  #: each quantity, chain by record, with the burn-in
    traces: dict[str, Array]  #: each quantity, traced chain by iteration, from the start
    points: Array  #: parameter by chain by record, without the burn-in
    hidden: Array  #: hidden value by chain by record, likewise; in single precision, for memory
    density: Array  #: chain by record, likewise

    @property
    def draws(self) -> dict[str, Array]:
        """Each quantity, chain by record, without the burn-in."""
        return {name: values[:, BURN_IN:] for name, values in self.records.items()}

    @property
    def burn_in(self) -> int:
        """The number of first iterations that give no draws."""
        return BURN_IN * self.spacing

    @property
    def spacing(self) -> int:
        """The number of iterations from one record to the next."""
        return self.iterations // RECORDS


def scattered(
    target: Target, state: State, proposals: Proposals, rng: np.random.Generator
) -> State:
    """Return a start for each group, up to twice as far from the centre as the chains are."""
    count, centre = len(state.density), state.points.mean(axis=1, keepdims=True)
    near = state.pick(rng.choice(count, GROUPS, replace=False))
    points = 2 * near.points - centre
    far = State.at(target, points, near.noise, proposals.guess(points))
    starts = near.where(np.isfinite(far.density), far)
    return starts.pick(np.repeat(np.arange(GROUPS), count // GROUPS))


def run(
    target: Target,
    state: State,
    proposals: Proposals,
    spacing: int,
    rng: np.random.Generator,
    tick: Tick,
) -> tuple[State, Chains]:
    """Run every chain for `RECORDS` times `spacing` iterations."""
    traced = np.arange(TRACED) * (len(state.density) // GROUPS)
    trace, records, kept = [state.pick(traced)], [], []
    steps = walk(target, state, proposals, rng)
    for _ in range(RECORDS):
        for state in islice(steps, spacing):
            trace.append(state.pick(traced))
            tick()
        records.append(target.report(state.points, state.hidden))
        if len(records) > BURN_IN:
            kept.append((state.points, state.hidden.astype(np.float32), state.density))
    traces = target.report(
        np.stack([s.points for s in trace], axis=-1), np.stack([s.hidden for s in trace], axis=-1)
    )
    by_name = {name: np.stack([r[name] for r in records], axis=-1) for name in traces}
    stacked = (np.stack(arrays, axis=-1) for arrays in zip(*kept, strict=True))
    return state, Chains(RECORDS * spacing, by_name, traces, *stacked)
