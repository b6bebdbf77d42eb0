"""Growth and weight, and the length-based SPR of Hordyk et al. (2016).

Maturity and selectivity are `mortality.logistic`, with length in place of age.
Parameters may have leading axes, and may be complex.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..fitting import Array
from ..mortality import logistic, survival

GROUPS, REACH = 13, 2.0  #: the growth groups span L∞ ± `REACH` standard deviations


def length_at_age(age: Any, linf: Any, k: Any, t0: Any = 0.0) -> Array:
    """Von Bertalanffy's curve: L = L∞ · (1 − exp(−k · (age − t₀))).

    >>> float(length_at_age(5, linf=80, k=0.2).round(1))
    50.6
    """
    return linf * (1 - np.exp(-k * (age - t0)))


def weight_at_length(length: Any, a: Any, b: Any) -> Array:
    """W = a · L^b."""
    return a * np.asarray(length, dtype=float) ** b


def share_at_age(years: Any, z: Any) -> Array:
    """The catch curve: of the fish at or above some age, the share that is `years` older."""
    return (1 - survival(z)) * survival(z * years)


def growth_groups(cv: float) -> tuple[Array, Array]:
    """Return each group's own L∞ as a multiple of the mean, and its share of the recruits."""
    deviates = np.linspace(-REACH, REACH, GROUPS)
    density = np.exp(-(deviates**2) / 2)
    return 1 + cv * deviates, density / density.sum()


def midpoints(edges: Array) -> Array:
    return (edges[:-1] + edges[1:]) / 2


def numbers_at_length(edges: Array, linf: float, z_over_k: Array, cv: float = 0.1) -> Array:
    """Return the fish per recruit (..., groups, classes), up to a factor of k.

    `edges` start at 0, and `z_over_k` has a value for each class. While a fish grows from L₁ to L₂,
    its chance to survive is ((L∞ − L₂) ÷ (L∞ − L₁))^(Z/k). Those that die in a class are Z times
    the number that live in it.
    """
    sizes, recruits = growth_groups(cv)
    to_grow = np.maximum(linf * sizes[:, None] - edges, 1e-300)  # no fish passes its own L∞
    z_over_k = z_over_k[..., None, :]
    crossing = np.diff(np.log(to_grow)) * z_over_k
    leaving = np.cumsum(crossing, axis=-1)
    return recruits[:, None] * (np.exp(leaving - crossing) - np.exp(leaving)) / z_over_k


def catch_at_length(
    edges: Array, linf: float, m_over_k: float, f_over_m: Any, selected: Array, cv: float = 0.1
) -> Array:
    """Return each class's share of the catch. `selected` is the selectivity at its midpoint."""
    alive = numbers_at_length(edges, linf, m_over_k * (1 + f_over_m * selected), cv)
    caught = alive.sum(axis=-2) * selected
    return caught / caught.sum(axis=-1, keepdims=True)


def spawning_potential(
    edges: Array,
    linf: float,
    m_over_k: float,
    f_over_m: Any,
    selected: Array,
    l50: float,
    l95: float,
    cv: float = 0.1,
) -> Array:
    """Return the SPR: the eggs of one recruit, as a share of those with no fishing.

    Eggs go as length cubed. Every group matures at the same share of its own L∞.
    """
    lengths, sizes = midpoints(edges), growth_groups(cv)[0][:, None]
    with np.errstate(over="ignore"):
        eggs = logistic(lengths, l50 * sizes, l95 * sizes) * lengths**3

    def per_recruit(f_over_m: Any) -> Array:
        alive = numbers_at_length(edges, linf, m_over_k * (1 + f_over_m * selected), cv)
        return np.sum(alive * eggs, axis=(-2, -1))

    return per_recruit(f_over_m) / per_recruit(0.0)
