"""When not to believe a model of yearly catch and indices, whether it was fitted or sampled.

Each rule reads only what every such result reports. `docs/doubts.md` gives the reasons for the
limits, and how often they raise a false alarm.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import special

from ..display import number_text
from ..doubts import Doubt
from ..fitting.residuals import chance_of_runs, count_runs
from ..fitting.sources import source_words
from ..language import Text, joined, tr

FIRST_OF_PEAK, FIRST_OF_MSY = 0.25, 0.5  #: a larger first catch is no new fishery
EARLY_YEARS, EARLY_OF_PEAK = 3, 0.5  #: likewise for a mean, since a first year may be incomplete
LARGEST_SHARE = 0.8  #: of the fish, caught in one year
LARGEST_MSY = 5.0  #: times the largest catch
HIGHEST_DEPLETION = 1.2
RARE = 0.01  #: a pattern must be this unlikely to come by chance
LARGEST_DRIFT = 2.0  #: a factor, from the first year to the last
FEWEST_YEARS = 5  #: in which to see a drift


def fished_before(catch: pd.Series, msy: float = np.inf) -> Iterator[Doubt]:
    """For a stock that is taken to start unfished: are the first catches already large?"""
    year, first, early = catch.index[0], catch.iloc[0], catch.iloc[:EARLY_YEARS].mean()
    if (share := first / catch.max()) > FIRST_OF_PEAK:
        found = tr(
            "The stock is taken to be unfished in {year}, when the catch was already "
            "{share:.0%} of its peak.",
            year=year,
            share=share,
        )
    elif (share := early / catch.max()) > EARLY_OF_PEAK:
        found = tr(
            "The stock is taken to be unfished in {year}, but the first {early_years} catches "
            "already average {share:.0%} of the peak.",
            year=year,
            early_years=EARLY_YEARS,
            share=share,
        )
    elif (share := first / msy) > FIRST_OF_MSY:
        found = tr(
            "The stock is taken to be unfished in {year}, when the catch was already "
            "{share:.0%} of MSY.",
            year=year,
            share=share,
        )
    else:
        return
    yield Doubt("start", found)
    yield Doubt(
        "start",
        tr(
            "If it was fished before then, it may be in a far worse state than this result says. "
            "Add the earlier catches, or try lower values of initial_depletion."
        ),
    )


def heavy_harvest(caught: pd.Series) -> Iterator[Doubt]:
    """`caught` is the share of the stock, or of its most fished age, that each year takes."""
    if (share := caught.max()) > LARGEST_SHARE:
        year = caught.idxmax()
        yield Doubt(
            "harvest",
            tr(
                "In {year} the model has the fishery take {share:.0%} of the fish that it can "
                "reach. Few fisheries do, so the stock is probably larger than estimated. Check "
                "that year's catch, and compare with a fit that allows more process error.",
                year=year,
                share=share,
            ),
        )


def untested_size(catch: pd.Series, msy: float) -> Iterator[Doubt]:
    if (times := msy / catch.max()) > LARGEST_MSY:
        yield Doubt(
            "scale",
            tr(
                "MSY is {times:,.0f} times the largest catch. Fishing has left no mark on the "
                "index, so the data cannot say how large the stock is. Do not set a catch from "
                "this MSY.",
                times=times,
            ),
        )


def above_unfished(depletion: pd.Series) -> Iterator[Doubt]:
    if (times := depletion.iloc[-1]) > HIGHEST_DEPLETION:
        yield Doubt(
            "above_k",
            tr(
                "The stock ends at {times:.2f} times its unfished size. It may have been low at "
                "the start, or its productivity or the catchability may have risen. Try a lower "
                "value of initial_depletion, and ask what changed in the fishery.",
                times=times,
            ),
        )


def log_residuals(fitted: pd.DataFrame) -> pd.DataFrame:
    """Return log(observed ÷ predicted), with a row for each year and a column for each index."""
    logs = fitted.assign(log=np.log(fitted["observed"] / fitted["predicted"]))
    return logs.pivot(index="time", columns="source", values="log")


def missed_indices(residuals: pd.DataFrame) -> Iterator[Doubt]:
    """Name each index whose residuals drift, or stay on one side for too long."""
    missed = []
    for source, column in residuals.items():
        own = column.dropna()
        if factor := drift(own):
            first, last, times = own.index[0], own.index[-1], number_text(factor)
            missed.append(
                tr(
                    "The model does not follow the trend of the {source}: between {first} and "
                    "{last} the two drift apart by a factor of {times}.",
                    source=Text(source_words, source),
                    first=first,
                    last=last,
                    times=times,
                )
            )
        elif np.abs(own).max() > 1e-3 and chance_of_runs(*count_runs(own.to_numpy())) < RARE:
            missed.append(
                tr(
                    "The model stays above or below the {source} for many years in a row.",
                    source=Text(source_words, source),
                )
            )
    if missed:
        advice = tr(
            "So the intervals are too narrow, and the status may be wrong. Plot the fit, ask what "
            "changed in the fishery, and try a fit that allows more process error, or more "
            "variation in recruitment."
        )
        yield Doubt("misfit", joined([*missed, advice]))


def conflicting_indices(logs: pd.DataFrame) -> Iterator[Doubt]:
    """Name each pair of columns that drift apart. They are logs of indices, or their residuals."""
    pairs = []
    for one, other in combinations(logs, 2):
        if factor := drift((logs[one] - logs[other]).dropna()):
            times = number_text(factor)
            pairs.append(
                tr(
                    "The {one} and the {other} disagree: over the years that they share, they "
                    "drift apart by a factor of {times}.",
                    one=Text(source_words, one),
                    other=Text(source_words, other),
                    times=times,
                )
            )
    if pairs:
        advice = tr(
            "They cannot all follow the stock. Fit each index alone, and report every answer."
        )
        yield Doubt("conflict", joined([*pairs, advice]))


def drift(logs: pd.Series) -> float:
    """Return the factor by which a line through `logs` changes, if large and significant; or 0.

    >>> round(drift(pd.Series(np.log([1, 2, 4, 8, 16]))), 6), drift(pd.Series([0, 2, 0, 2, 1]))
    (16.0, 0.0)
    """
    if len(logs) < FEWEST_YEARS or not np.all(np.isfinite(logs)):
        return 0.0
    years, values = logs.index.to_numpy(float), logs.to_numpy()
    slope, intercept = np.polyfit(years, values, 1)
    freedom, squares = len(years) - 2, np.sum((values - intercept - slope * years) ** 2)
    error = np.sqrt(squares / freedom / np.sum((years - years.mean()) ** 2))
    significant = abs(slope) > error * special.stdtrit(freedom, 1 - RARE / 2)
    factor = float(np.exp(abs(slope) * np.ptp(years)))
    return factor if significant and factor > LARGEST_DRIFT else 0.0
