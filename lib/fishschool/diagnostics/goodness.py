"""Checks of a fit as it stands: the order and size of its residuals, and its optimum."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..display import number_text
from ..errors import generator, whole
from ..fitting import Fit, Result
from ..fitting.residuals import chance_of_runs, count_runs
from ..fitting.search import best_of
from ..fitting.sources import named_source
from ..language import joined, marked, tr
from .outcome import (
    FAILED,
    NOT_APPLICABLE,
    NOT_RUN,
    PASSED,
    Check,
    Topic,
    all_sources,
    central,
    in_sentence,
    outcome,
)

ALPHA = 0.05  #: the significance level of both tests of residuals
FEWEST_POINTS = 8  #: no order of fewer residuals is significant, unless all have one sign
EXACT = 0.25  #: residuals under this share of their sd are the work of a penalty, not of the data
LEVEL = 0.95  #: a rise in the objective counts if it would end the fit's own interval at this level
SAME = 0.01  #: objectives closer than this are one optimum
DIFFERENT = 0.1  #: on the log scale: sizes further apart than this are another answer
WIDE = 0.9999  #: the level of a profile that goes far enough to show each source's own optimum
STATUS = "b_over_bmsy"
NO_SEARCH = tr("This result does not come from a search for one best fit.")
NO_SIZE = tr("This model does not estimate the size of the stock.")

RUNS = Topic(
    "runs",
    tr("Runs test"),
    tr("Do the residuals change sign at random?"),
    tr(
        "Long runs above or below the model mean that it misses something that lasts, such as a "
        "change in catchability or in productivity. Its intervals are then too narrow."
    ),
    tr(
        "Plot the residuals, and ask what changed in the fishery when their sign changed. Split "
        "the index there, or use a model with process error or recruitment deviations."
    ),
)


def runs(fit: Result) -> Check:
    """Test each source's residuals for too few runs of one sign (Wald and Wolfowitz 1940).

    A source fails if p < 0.05, as in Carvalho et al. (2021). `value` is the smallest p. A source
    that the model all but passes through, such as catch under "f-deviates", is not tested.
    Nor is one of under 8 points, which leaves the verdict to the other sources.

    Parameters
    ----------
    fit
        Any fit or posterior. A bootstrap or a risk run is checked through the fit behind it.

    Returns
    -------
    Check
        Its `table` has a row for each source: `points`, `runs`, the runs `expected` by chance, `p`
        and `outcome`. Its `points` are the residuals.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> fs.diagnostics.runs(fit).outcome
    'passed'

    References
    ----------
    Wald and Wolfowitz (1940). On a test whether two samples are from the same population. Annals
        of Mathematical Statistics 11, 147–162.
    Carvalho et al. (2021). A cookbook for using model diagnostics in integrated stock assessments.
        Fisheries Research 240, 105959.
    """
    if not (fit := central(fit)).converged:
        return RUNS.unconverged()
    points = fit.fitted.dropna(subset="residual")
    if points.empty:
        return RUNS.found(NOT_APPLICABLE, tr("No observations were fitted."))
    table = _by_source(points, _runs_row)
    passed, failed, short, exact = (
        table[table["outcome"] == word] for word in (PASSED, FAILED, NOT_RUN, NOT_APPLICABLE)
    )
    words = [_runs_words(*row) for row in (failed if len(failed) else passed).iterrows()]
    if len(short):
        sources = all_sources(short.index)
        words.append(
            tr("There are too few residuals of each sign to test {sources}.", sources=sources)
        )
    if len(exact):
        sources = all_sources(exact.index)
        words.append(
            tr("The model all but passes through {sources}: that is not tested.", sources=sources)
        )
    lopsided = (short["points"] >= FEWEST_POINTS).any()  # long enough, but nearly all of one sign
    found = outcome(len(failed), lopsided or passed.empty)
    return RUNS.found(found, *words, value=table["p"].min(), _table=table, _points=points)


def _runs_row(points: pd.DataFrame) -> dict[str, Any]:
    count, above, below = count_runs(points["residual"].to_numpy())
    can_fail = chance_of_runs(2, above, below) < ALPHA
    p = chance_of_runs(count, above, below) if can_fail else np.nan
    row = {"points": len(points), "runs": count, "expected": 1 + 2 * above * below / len(points)}
    if _ratio(points) < EXACT:
        return row | {"p": np.nan, "outcome": NOT_APPLICABLE}
    return row | {"p": p, "outcome": outcome(p < ALPHA, not can_fail)}


def _runs_words(source: str, row: pd.Series) -> str:
    points, count, expected = row["points"], row["runs"], row["expected"]
    p = "p < 0.001" if row["p"] < 0.001 else f"p = {row['p']:.2g}"
    return tr(
        "The {points} residuals of {source} form {count} runs, where chance would give about "
        "{expected:.0f} ({p}).",
        points=points,
        source=named_source(source),
        count=count,
        expected=expected,
        p=p,
    )


SCATTER = Topic(
    "scatter",
    tr("Size of the residuals"),
    tr("Are the residuals as small as the fit was told to expect?"),
    tr(
        "If the real errors are larger than the stated ones, every interval is too narrow, and "
        "that source has too much weight."
    ),
    tr(
        "Raise the stated standard deviation (a sigma setting, or the cv column), or let the model "
        "estimate it. Look for single wrong values too."
    ),
)


def scatter(fit: Result) -> Check:
    """Compare residuals with their standard deviation, where that was stated and not estimated.

    `value` is the largest root mean square of residual ÷ sd, which should be near 1. Its limit is
    the 95% point of a chi-squared distribution, after Francis (2011).

    Parameters
    ----------
    fit
        Any fit by likelihood. A bootstrap or a risk run is checked through the fit behind it.

    Returns
    -------
    Check
        Its `table` has a row for each source: `points`, that root mean square as `ratio`, its
        `limit`, and `outcome`.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore(), sigma_index=0.05)
    >>> fs.diagnostics.scatter(fit).outcome
    'failed'

    References
    ----------
    Francis (2011). Data weighting in statistical fisheries stock assessment models. Canadian
        Journal of Fisheries and Aquatic Sciences 68, 1124–1138.
    """
    if not (fit := central(fit)).converged:
        return SCATTER.unconverged()
    parts = fit._solution.evaluation.parts if isinstance(fit, Fit) else {}
    points = fit.fitted.dropna(subset="residual")
    points = points[points["source"].isin([k for k, part in parts.items() if part.scale is None])]
    if points.empty:
        return SCATTER.found(
            NOT_APPLICABLE, tr("The size of the errors was estimated, not stated.")
        )
    table = _by_source(points, _scatter_row)
    failed = table[table["outcome"] == FAILED]
    words = [
        tr(
            "The residuals of {index} are {ratio:.2f} times the stated size "
            "(the limit is {limit:.2f}).",
            index=row.Index,
            ratio=row.ratio,
            limit=row.limit,
        )
        for row in (failed if len(failed) else table).itertuples()
    ]
    return SCATTER.found(outcome(len(failed)), *words, value=table["ratio"].max(), _table=table)


def _scatter_row(points: pd.DataFrame) -> dict[str, Any]:
    ratio = _ratio(points)
    limit = np.sqrt(stats.chi2.isf(ALPHA, len(points)) / len(points))
    row = {"points": len(points), "ratio": ratio, "limit": limit}
    return row | {"outcome": FAILED if ratio > limit else PASSED}


def _by_source(points: pd.DataFrame, describe: Any) -> pd.DataFrame:
    rows = {source: describe(own) for source, own in points.groupby("source", sort=False)}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("source")


def _ratio(points: pd.DataFrame) -> float:
    return float(np.sqrt(np.mean((points["residual"] / points["sd"]) ** 2)))


RESTARTS = Topic(
    "restarts",
    tr("Restarts"),
    tr("Do searches from different starting points reach the same answer?"),
    tr(
        "A search can stop in a dip that is not the lowest. And if two different answers fit about "
        "equally well, the intervals show only one of them."
    ),
    tr(
        "Fit again with restarts=50. If two answers remain, report both, or fix a parameter that "
        "the data cannot estimate."
    ),
)


def restarts(fit: Result, starts: int = 20, *, seed: int | None = 1) -> Check:
    """Search again from many random starts.

    It fails if a start finds a better fit, if fewer than two find this one, or if another optimum
    fits about as well (within the cutoff of the fit's 95% profile interval) with a stock that
    differs by over 10%. `value` is the share of the starts that found this fit.

    Parameters
    ----------
    fit
        Any fit by likelihood. A bootstrap or a risk run is checked through the fit behind it.
    starts, seed
        How many starts, from 5 to 1,000, and the seed that draws them.

    Returns
    -------
    Check
        Its `points` have a row for each start: the `rise` in the objective above this fit's,
        whether it `converged`, and the estimates.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> fs.diagnostics.restarts(fit, starts=5).outcome
    'passed'

    References
    ----------
    Carvalho et al. (2021). A cookbook for using model diagnostics in integrated stock assessments.
        Fisheries Research 240, 105959.
    """
    fit, starts = central(fit), whole("starts", starts, at_least=5, at_most=1000)
    if not isinstance(fit, Fit):
        sampled = joined([NO_SEARCH, tr("R-hat compares its chains instead.")])
        direct = tr("This model has only one best fit, so the starting point does not matter.")
        return RESTARTS.found(NOT_APPLICABLE, sampled if hasattr(fit, "priors") else direct)
    if not fit.converged:
        return RESTARTS.unconverged()
    points = Fit(best_of(fit._solution.problem, starts, generator(seed))).restarts.iloc[1:]
    points.insert(0, "rise", points.pop("objective") - fit.objective)
    rise, size = points["rise"], fit._model.size
    apart = np.abs(np.log(points[size] / fit.estimates[size])) > DIFFERENT if size else False
    cutoff = fit._uncertainty.cutoff(LEVEL)
    rivals = points[(rise < cutoff) & apart & (points["converged"] | (rise < SAME))]
    agreed = int(((rise.abs() <= SAME) & ~points.index.isin(rivals.index)).sum())
    words, gain = (
        [tr("{agreed} of {starts} starts reached this fit.", agreed=agreed, starts=starts)],
        -rise.min(),
    )
    if better := gain > SAME:
        words.append(
            tr("Another found a better one, with an objective lower by {gain:.2f}.", gain=gain)
        )
    elif len(rivals):
        label = in_sentence(fit.quantities[size])
        other, own = number_text(rivals[size].iloc[0]), number_text(fit.estimates[size])
        words.append(
            tr(
                "Another answer fits about as well: {label} is then {other}, not {own}.",
                label=label,
                other=other,
                own=own,
            )
        )
    elif agreed < starts:
        words.append(
            tr("The others found nothing better, and no different answer that is as good.")
        )
    return RESTARTS.found(
        outcome(better or len(rivals) or agreed < 2),
        *words,
        value=agreed / starts,
        quantities={size: fit.quantities[size]} if size else {},
        _points=points,
    )


PROFILE = Topic(
    "profile",
    tr("Profile by source"),
    tr("Do the data limit the size of the stock, and do the sources agree?"),
    tr(
        "If the data set no limit, the estimate is little more than a guess. If two sources "
        "disagree, one of them is wrong, and the fit is a compromise that may suit neither."
    ),
    tr(
        "If sources disagree, fit each one alone and report every answer. If there is no limit, "
        "you need more contrast in the data, or outside knowledge such as a prior."
    ),
)


def profile(fit: Result, name: str | None = None) -> Check:
    """Profile the size of the stock, and see what each source of data prefers (Wang et al. 2014).

    It fails if the 95% interval is open on one side, or if a source would fit better at another
    value by more than that interval's cutoff: 1.92, or more where a variance is estimated from few
    points. `value` is the largest such gain. With one source, only the first is tested.

    Parameters
    ----------
    fit
        Any fit by likelihood. A bootstrap or a risk run is checked through the fit behind it.
    name
        The estimate to profile. By default the one that sets the scale: K, B₀ or q. If several
        sources agree on that, B/B_MSY is profiled too, and is returned if it does not pass.

    Returns
    -------
    Check
        Its `table` has a row for each source: the value that it `prefers`, and its `gain` in the
        objective there. Its `points` are the table of `fit.profile`.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> fs.diagnostics.profile(fit).table.columns.tolist()
    ['prefers', 'gain']

    References
    ----------
    Carvalho et al. (2021). A cookbook for using model diagnostics in integrated stock assessments.
        Fisheries Research 240, 105959.
    """
    if not isinstance(fit := central(fit), Fit):
        sampled = joined([NO_SEARCH, tr("Compare its priors and posteriors.")])
        return PROFILE.found(NOT_APPLICABLE, sampled if hasattr(fit, "priors") else NO_SIZE)
    if not (first := fit._model.size if name is None else name):
        return PROFILE.found(NOT_APPLICABLE, NO_SIZE)
    if not fit.converged:
        return PROFILE.unconverged()
    check = _profile(fit, first)
    if name is None and check.passed and len(check.table) > 1 and STATUS in fit.estimates:
        status = _profile(fit, STATUS)  # sources can agree on the size, but not on what is left
        return check if status.passed else status
    return check


#: By whether the profile is open below the estimate, and above it.
LIMITS: dict[tuple[bool, ...], str] = {
    (False, False): marked("The data limit {label} on both sides."),
    (True, False): marked("The data set no lower limit on {label}."),
    (False, True): marked("The data set no upper limit on {label}."),
    (True, True): marked("The data set no lower or upper limit on {label}."),
}


def _profile(fit: Fit, name: str) -> Check:
    curve, sources = fit.profile(name, level=WIDE), list(fit.fitted["source"].unique())
    points, label = curve.table, in_sentence(curve.quantity)
    valid, cutoff = points[points["converged"]], fit._uncertainty.cutoff(LEVEL)
    table = pd.DataFrame({"prefers": valid[sources].idxmin(), "gain": 0 - valid[sources].min()})
    sides = points.loc[: curve.estimate], points.loc[curve.estimate :]
    unlimited = tuple(not rows["rise"].max() > cutoff for rows in sides)
    conflict = table[table["gain"] > cutoff] if len(sources) > 1 else table[:0]
    broken = int((~points["converged"] & (points["rise"] < cutoff)).sum())

    words = [tr(LIMITS[unlimited], label=label)]
    for source, prefers, gain in conflict.itertuples():
        own, other = number_text(curve.estimate), number_text(prefers)
        words.append(
            tr(
                "The fit has {own}, but {source} prefers {other}, where it fits better by "
                "{gain:.1f} (the limit is {cutoff:.2f}).",
                own=own,
                source=named_source(source),
                other=other,
                gain=gain,
                cutoff=cutoff,
            )
        )
    if len(sources) == 1:
        words.append(tr("There is one source of data, so nothing could disagree with it."))
    elif conflict.empty:
        names = all_sources(sources)
        words.append(tr("There is no clear conflict between {names}.", names=names))
    if broken:
        words.append(
            tr(
                "Inside the interval, {broken} of the values tried gave no valid fit.",
                broken=broken,
            )
        )
    return PROFILE.found(
        outcome(any(unlimited) or len(conflict), broken),
        *words,
        value=float(table["gain"].max()),
        quantities={name: curve.quantity},
        cutoff=cutoff,
        _table=table.rename_axis("source"),
        _points=points,
    )
