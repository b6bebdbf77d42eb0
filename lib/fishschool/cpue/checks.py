"""Checks of the residuals, and the doubts of an index.

In a large logbook every pattern is beyond chance, so a check fails only if it is large as well.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from ..doubts import Doubt
from ..fitting import Array
from ..language import joined, tr
from ..tables.checks import listed
from . import equations
from .model import PRIOR_SD, DeltaModel, fitted
from .records import Records
from .regression import Factor, Regression

FEWEST_RECORDS = 10  #: with a catch, in a year
MOST_INFLATION = 4.0  #: of a year's standard error, by the other factors
ALPHA = 0.001  #: low, because each model and each factor has its own test
MATTERS = 0.1  #: on the log scale: about 10% of the index
SUBJECTS = {"cpue": tr("the catch rate"), "catch or none": tr("the chance of a catch")}
BLIND_SPOTS = tr(
    "Passing does not prove that an index follows the stock. No check can see a change that was "
    "not recorded, such as better gear on the same vessels, or a fleet that keeps its catch rate "
    "by following a shrinking stock. A survey is the best test of that."
)


class ResidualCheck(NamedTuple):
    """What one check found. If it `failed`, the index has a doubt."""

    name: str
    title: str
    question: str
    why: str
    advice: str
    failed: bool
    value: float  #: the size of the pattern, on the log scale
    finding: str


def doubts(records: Records, model: DeltaModel) -> Iterator[Doubt]:
    """Yield the doubts that come from how the records are spread over the years."""
    years, counts = records.year.levels, records.year.total(records.caught)
    if thin := listed(years[counts < FEWEST_RECORDS]):
        yield Doubt(
            "few_records",
            tr(
                "There are under {fewest_records} records with a catch in {thin}. One trip can "
                "decide the index there, and it moves the mean by which all years are scaled. Find "
                "more records, or leave those years out.",
                fewest_records=FEWEST_RECORDS,
                thin=thin,
            ),
        )
    level = np.ones(len(years))
    alone = equations.relative_sd(level, np.diag(model.rate.variance[0] / counts))
    inflation = equations.relative_sd(level, model.rate.covariance) / alone
    if inflation.max() > MOST_INFLATION:
        weak, most = listed(years[inflation > MOST_INFLATION]), inflation.max()
        yield Doubt(
            "overlap",
            tr(
                "The factors are nearly confounded with year: few records link {weak} to the other "
                "years, and the error is up to {most:.0f} times as large for that. The trend rests "
                "on those few records. Look at which vessels or areas span the change, or make a "
                "separate index for each period.",
                weak=weak,
                most=most,
            ),
        )
    if model.penalised:
        tight, wide = (fitted(records, records.factors, x * PRIOR_SD).index for x in (0.5, 2))
        if (change := np.expm1(np.ptp(np.log(wide / tight)))) > MATTERS / 2:
            yield Doubt(
                "separation",
                tr(
                    "Some levels always or never catch, so the chance of a catch rests partly on a "
                    "prior. From half its width to double, a year moves by {change:.0%} against "
                    "another. Join those levels to others, or make a separate index for them.",
                    change=change,
                ),
            )


def residual_checks(records: Records, model: DeltaModel) -> Iterator[ResidualCheck]:
    if len(records.factors) > 1:
        yield _interaction(records, model)
    if np.ptp(records.effort) > 0:
        yield _effort(records, model)
    yield _spread(records, model.rate)
    yield _outliers(records, model.rate)


def _shares(model: DeltaModel) -> Iterator[tuple[str, Regression, Array]]:
    """Yield each part's residuals as shares of the index. Log residuals are that already."""
    for source, part in model.parts.items():
        scale = 1.0 if part is model.rate else part.mean.mean()
        yield SUBJECTS[source], part, part.residuals / scale


def shared_error(year: Factor, factor: Factor, used: Array, errors: Array) -> tuple[float, float]:
    """Return the standard deviation of what records of one year and level share, and its p-value.

    Its square is the mean product of the residuals of two such records. The fit absorbs a part of
    what they share, so both numbers err on the side of passing.
    """
    cells = pd.factorize((year.codes * len(factor.levels) + factor.codes)[used])[0]
    count, total, squares, fourths = (np.bincount(cells, errors**n) for n in (0, 1, 2, 4))
    products, variance = np.sum(total**2 - squares), 2 * np.sum(squares**2 - fourths)
    if products <= 0 or variance <= 0:
        return 0.0, 1.0
    sd = np.sqrt(products / np.sum(count * (count - 1)))
    return float(sd), float(stats.norm.sf(products / np.sqrt(variance)))


def _interaction(records: Records, model: DeltaModel) -> ResidualCheck:
    said, largest = [], 0.0
    for subject, part, errors in _shares(model):
        found = {
            x.name: shared_error(records.year, x, part.used, errors) for x in records.factors[1:]
        }
        largest = max(largest, *(size for size, _ in found.values()))
        clear = {name: size for name, (size, p) in found.items() if p < ALPHA and size > MATTERS}
        if sizes := listed(f"{name!r} ({size:.0%})" for name, size in clear.items()):
            said.append(
                tr(
                    "The levels of a factor do not rise and fall together. In a typical year, "
                    "{subject} of a level is this far off the common trend: {sizes}.",
                    subject=subject,
                    sizes=sizes,
                )
            )
    return ResidualCheck(
        "interaction",
        tr("One trend for all"),
        tr("Does every level of each factor follow the same trend?"),
        tr(
            "The model has one trend. If levels differ, the index follows those with most "
            "records, and its CVs are too small."
        ),
        tr(
            "Plot the residuals by that factor. If its levels drift apart, make an index for "
            "each. If they only scatter, let the assessment estimate the error of the index."
        ),
        bool(said),
        largest,
        joined(said) or tr("No factor's levels depart clearly from the common trend."),
    )


def _effort(records: Records, model: DeltaModel) -> ResidualCheck:
    """The residuals' slope on log effort within years, times its change between years."""
    shift, clear, year = np.zeros(len(records.year.levels)), False, records.year
    for _, part, errors in _shares(model):
        logs, counts = np.log(records.effort[part.used]), year.total(part.used)
        means = year.total(part.used, logs) / counts
        within = logs - means[year.codes[part.used]]
        if (squares := within @ within) > 1e-12:
            error = np.sqrt(np.sum((within * errors) ** 2))
            clear |= bool(abs(within @ errors) > stats.norm.isf(ALPHA / 2) * error)
            shift += within @ errors / squares * (means - logs.mean())
    size = float(np.ptp(shift))
    change, high, low = np.expm1(size), year.levels[shift.argmax()], year.levels[shift.argmin()]
    return ResidualCheck(
        "effort",
        tr("Catch and effort"),
        tr("Is the index free of changes in the effort of a record?"),
        tr(
            "The model takes twice the effort to give twice the catch, and the same chance of a "
            "catch. If that is wrong, longer trips look like a change in the stock."
        ),
        tr("Add effort as a factor, in bins, and see how far the index moves."),
        failed := clear and size > MATTERS,
        size,
        tr(
            "The catch rate depends on the effort of a record, and that effort has changed. This "
            "lifts the index of {high} by about {change:.0%} against that of {low}.",
            high=high,
            change=change,
            low=low,
        )
        if failed
        else tr("Changes in the effort of a record do not clearly move the index."),
    )


def _spread(records: Records, rate: Regression) -> ResidualCheck:
    """Levene's test of the years. A lognormal mean is the median times exp(variance ÷ 2)."""
    year, sizes = records.year, np.abs(rate.residuals)
    counts = year.total(rate.used)
    variances = year.total(rate.used, sizes**2) / counts
    means, freedom = year.total(rate.used, sizes) / counts, len(sizes) - len(counts)
    between = counts @ (means - sizes.mean()) ** 2 / (len(counts) - 1)
    within = np.sum((sizes - means[year.codes[rate.used]]) ** 2) / freedom
    clear = between > stats.f.isf(ALPHA, len(counts) - 1, freedom) * within
    size, (least, most) = float(np.ptp(variances) / 2), np.sqrt(np.sort(variances)[[0, -1]])
    low, high = year.levels[variances.argmin()], year.levels[variances.argmax()]
    return ResidualCheck(
        "spread",
        tr("Even scatter"),
        tr("Do the catch rates scatter as widely in every year?"),
        tr(
            "The index follows the median catch rate. If the scatter changes, the mean has another "
            "trend, and some years' CVs are too small."
        ),
        tr(
            "Ask what changed: the rounding of small catches, the fleet, or the target species. "
            "Add that as a factor, or split the index there."
        ),
        failed := bool(clear and size > MATTERS),
        size,
        tr(
            "The scatter of the log catch rate changes, from {least:.2f} in {low} to {most:.2f} in "
            "{high}. So the mean catch rate does not follow the index.",
            least=least,
            low=low,
            most=most,
            high=high,
        )
        if failed
        else tr("The scatter does not change by enough to move the index clearly."),
    )


def _outliers(records: Records, rate: Regression) -> ResidualCheck:
    """Records further out than 1 logbook in 100 would have, and their pull on their year."""
    limit = stats.norm.isf(0.005 / len(rate.residuals))
    far = np.abs(rate.residuals) > limit * np.sqrt(rate.variance)
    year = records.year
    pull = np.abs(year.total(rate.used, far * rate.residuals)) / year.total(rate.used)
    size, worst, count = float(pull.max()), year.levels[pull.argmax()], int(far.sum())
    order = np.argsort(-np.abs(rate.residuals[far]))
    rows, change = listed(records.rows[rate.used][far][order], 5), np.expm1(size)
    return ResidualCheck(
        "outlier",
        tr("Extreme records"),
        tr("Is the index free of the pull of a few extreme records?"),
        tr("A catch in the wrong unit, or a slip in the effort, can move a whole year."),
        tr("Check those records against the original sheets."),
        size > MATTERS / 2,
        size,
        tr(
            "Records over {limit:.1f} standard deviations from the model: {count:,} (row {rows} of "
            "the data). They move the index most in {worst}, by {change:.1%}.",
            limit=limit,
            count=count,
            rows=rows,
            worst=worst,
            change=change,
        )
        if count
        else tr("No record is over {limit:.1f} standard deviations from the model.", limit=limit),
    )
