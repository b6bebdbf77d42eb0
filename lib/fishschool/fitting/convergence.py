"""Whether chains have converged: R-hat and effective sizes.

R-hat is the rank-normalised, nested form for many short chains (Margossian et al. 2024). Effective
sizes are those of Vehtari et al. (2021), for the bulk and for the 5% and 95% quantiles. ArviZ gives
the same numbers, but takes too long over every year of every series.

The draws of one quantity are an array, chain by record. The chains of one group are neighbours.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import fft, special

from ..language import tr
from .model import Array
from .sampler import GROUPS

LARGEST_R_HAT = 1.01
EFFECTIVE_DRAWS = 1000


def diagnose(quantities: Iterable[tuple[Any, Array]]) -> pd.DataFrame:
    """Return r_hat, ess_bulk and ess_tail for each pair of a name and its draws."""
    rows = {name: measures(values) for name, values in quantities}
    columns = ["r_hat", "ess_bulk", "ess_tail"]
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows)), columns, dtype=float)


@np.errstate(all="ignore")
def measures(values: Array) -> tuple[float, float, float]:
    """Return the R-hat of one quantity, and its effective draws in the bulk and in the tails."""
    if not values.any():  # it is known, like F in a year with no catch
        return 1.0, values.size, values.size
    order = np.argsort(values, axis=None)
    ordered = values.ravel()[order]
    if np.isnan(ordered[-1]):
        return np.nan, np.nan, np.nan
    last = len(order) - 1
    median = (ordered[last // 2] + ordered[(last + 1) // 2]) / 2
    distances = np.abs(ordered - median)
    outwards = np.argsort(distances, kind="stable")
    bulk = _normal_scores(ordered, order)
    folded = _normal_scores(distances[outwards], order[outwards])
    tails = (values.ravel() <= ordered[int(share * last)] for share in (0.05, 0.95))
    r_hats = _nested_r_hats(np.array([bulk, folded]).reshape(2, *values.shape))
    sizes = _effective_sizes(np.array([bulk, *tails]))
    return float(r_hats.max()), float(sizes[0]), float(sizes[1:].min())


def shortfalls(
    table: pd.DataFrame, effective_draws: int, limit: float = LARGEST_R_HAT
) -> list[str]:
    """Return the ways, if any, in which the result of `diagnose` falls short."""
    r_hats = table["r_hat"].fillna(np.inf)
    sizes = table[["ess_bulk", "ess_tail"]].fillna(0).min(axis=1)
    found = []
    if (worst := r_hats.max()) > limit:
        name = _in_words(r_hats.idxmax())
        found.append(
            tr(
                "R-hat is {worst:.3f} for {name} (limit {limit}).",
                worst=worst,
                name=name,
                limit=limit,
            )
        )
    if (fewest := sizes.min()) < effective_draws:
        name, fewest = _in_words(sizes.idxmin()), int(fewest)
        found.append(
            tr(
                "{name} has {fewest:,} effective draws ({effective_draws:,} are needed).",
                name=name,
                fewest=fewest,
                effective_draws=effective_draws,
            )
        )
    return found


def _in_words(name: Any) -> str:
    if isinstance(name, str):
        return name
    series, time = name
    return tr("{series} in {time}", series=series, time=time)


def _normal_scores(ordered: Array, order: Array) -> Array:
    """Return the normal quantile of each value's rank. Equal values share their mean rank."""
    edges = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1], [True]]))
    scores = np.empty(len(order), np.float32)
    shared = _quantiles(len(order))[edges[:-1] + edges[1:] - 1]
    scores[order] = np.repeat(shared, np.diff(edges))
    return scores


@cache
def _quantiles(count: int) -> Array:
    """Return the scores of Blom (1958) for the ranks 1, 1.5, 2 and so on."""
    ranks = np.arange(2, 2 * count + 1) / 2
    return special.ndtri((ranks - 3 / 8) / (count + 1 / 4)).astype(np.float32)


def _nested_r_hats(scores: Array) -> Array:
    """Compare the variance between the groups with that within them. Each chain is cut in two.

    The first axis counts the kinds of score.
    """
    kinds, half = len(scores), scores.shape[-1] // 2
    if scores.shape[-1] % 2:
        scores = np.delete(scores, half, axis=-1)
    means = scores.reshape(-1, half) @ np.full(half, 1 / half, np.float32)
    means = means.astype(float).reshape(kinds, GROUPS, -1)
    groups = means.mean(axis=-1)
    in_chains = (_mean_square(scores) - _mean_square(means)) * half / (half - 1)
    in_groups = _mean_square(means - groups[..., None]) / (1 - 1 / means.shape[-1])
    return np.sqrt(1 + groups.var(axis=-1, ddof=1) / (in_chains + in_groups))


def _effective_sizes(scores: Array) -> Array:
    """For each row, add up the autocorrelations while they are positive and falling (Geyer 1992).

    Each group's chains are laid end to end, because the estimator flatters very short chains.
    """
    kinds, count = scores.shape
    rows = scores.reshape(kinds, 2 * GROUPS, -1)
    means, length = rows.mean(axis=-1, keepdims=True), rows.shape[-1]
    power = np.abs(fft.rfft(rows - means, 2 * length)) ** 2
    covariance = fft.irfft(power.sum(axis=1))[:, :length].astype(float) / count
    within = covariance[:, :1] * length / (length - 1)
    whole = covariance[:, :1] + means.var(axis=1, ddof=1)
    correlation = 1 - (within - covariance) / whole
    correlation[:, 0] = 1
    pairs = correlation[:, : length - 4 : 2] + correlation[:, 1 : length - 3 : 2]
    pairs = np.minimum.accumulate(pairs, axis=1).clip(min=0)
    after = correlation[np.arange(kinds), 2 * np.count_nonzero(pairs, axis=1)]
    time = np.maximum(2 * pairs.sum(axis=1) - 1 + after.clip(min=0), 1 / np.log10(count))
    return np.where(whole[:, 0] == 0, count, count / time)


def _mean_square(values: Array) -> Array:
    rows = values.reshape(len(values), -1)
    return np.vecdot(rows, rows) / rows.shape[1]
