"""Checks that fit again.

Two go back in time: would the model have said the same, and seen what was coming? The third
simulates: could data like these find the truth, even if the model were right?
"""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..abundance import index_rows
from ..errors import InputError, TooFewPointsError, choice, generator, own_copy, whole
from ..fitting import Fit, Result
from ..fitting.replicates import MOST_REPLICATES, NoReplicatesError
from ..fitting.sources import named_source
from ..language import joined, tr
from ..progress import each
from ..tables import Annual
from .outcome import (
    FAILED,
    NOT_APPLICABLE,
    NOT_RUN,
    TOGETHER,
    Check,
    Topic,
    all_of,
    all_sources,
    beside,
    central,
    in_sentence,
    outcome,
)

RHO_LIMITS = {False: (-0.15, 0.20), True: (-0.22, 0.30)}  #: by whether the fish is short-lived
SMALLEST_NAIVE_ERROR = 0.1  #: an index that hardly moves is too hard a guess to beat
FEWEST = 3  #: peels, or predictions, for a mean that is worth judging
ADVICE = ("msy", "b_over_bmsy")  #: followed as well as the size, where a model has them
MOST_BIAS, FACTOR, CLOSE = 0.1, 2.0, 0.9

RETROSPECTIVE = Topic(
    "retrospective",
    tr("Retrospective"),
    tr("Does the answer hold still as years of data are added?"),
    tr(
        "If each new year revises the estimate the same way, expect today's to be revised too. A "
        "positive rho means that the stock looked larger at the time than it does now."
    ),
    tr(
        "Look for something that changed in recent years: catchability, the reporting of catch, or "
        "natural mortality. Until you find it, show the peels beside your advice."
    ),
)


def retrospective(
    fit: Result,
    peels: int = 5,
    *,
    short_lived: bool | None = None,
    executor: Executor | None = None,
) -> Check:
    """Remove the last year of all data, then the last two, and so on, and refit each time.

    Mohn's (1999) rho is the mean of (peel − full) ÷ full, each in its peel's last year. `value`
    is rho for biomass, or for recruits in a monthly model, whose peels are seasons.

    Parameters
    ----------
    fit
        Any fit or posterior. A bootstrap or a risk run is checked through the fit behind it.
    peels
        They count back from the last year with an observation. Later years hold only catch, and
        removing those would change nothing. A peel leaves out an index that has too few points in
        it. A peel with no index left is not used, and three peels are enough.
    short_lived
        Rho passes from −0.15 to 0.20, or from −0.22 to 0.30 for a short-lived fish (Hurtado-Ferro
        et al. 2015). By default, only a monthly model counts as short-lived.
    executor
        Shares out the refits, and does not change the result.

    Returns
    -------
    Check
        Its `table` has the `meaning` and `rho` of each series that is followed. Its `points` hold
        those series for the full fit and for each peel, by `data up to`.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> round(fs.diagnostics.retrospective(fit).value, 2)
    -0.31

    References
    ----------
    Mohn (1999). The retrospective problem in sequential population analysis. ICES Journal of
        Marine Science 56, 473–488.
    Hurtado-Ferro et al. (2015). Looking in the rear-view mirror: bias and retrospective patterns
        in integrated, age-structured stock assessment models. ICES Journal of Marine Science 72,
        99–110.
    """
    model, peels = (fit := central(fit))._model, whole("peels", peels, at_least=FEWEST)
    short_lived = choice("short_lived", short_lived, (None, False, True))
    if not (model.tracked and len(times := _observed_times(fit, fit.fitted))):
        return RETROSPECTIVE.found(
            NOT_APPLICABLE, tr("This kind of model has no retrospective here.")
        )
    if not fit.converged:
        return RETROSPECTIVE.unconverged()
    ends = [int(end) for end in fit.series.index if end < times[-1]][::-1][:peels]
    if len(ends) < peels:
        return RETROSPECTIVE.found(
            NOT_RUN, tr("The data are too short for {peels} peels.", peels=peels)
        )
    tables = {end: model.up_to(end) for end in ends}
    done, failed, remarks = _refits(fit, tables, tr("Peels"), executor)
    if (count := len(done)) < FEWEST:
        return RETROSPECTIVE.found(
            NOT_RUN, tr("Fewer than {fewest} peels could be fitted.", fewest=FEWEST), *remarks
        )

    names, full = list(model.tracked), fit.series
    at_the_time = pd.DataFrame({end: peel.series.loc[end, names] for end, peel in done.items()}).T
    rho = (at_the_time / full.loc[list(done), names] - 1).mean()
    low, high = RHO_LIMITS[model.short_lived if short_lived is None else bool(short_lived)]
    value, quantities = float(rho.iloc[0]), {name: fit.quantities[name] for name in names}
    label, shown = in_sentence(quantities[names[0]]), beside(value, low, high)
    lines = {int(full.index[-1]): full} | {end: peel.series for end, peel in done.items()}
    return RETROSPECTIVE.found(
        outcome(not low <= value <= high, failed),
        tr(
            "Over {count} peels, Mohn's rho for {label} is {shown} "
            "(the limits are {low:.2f} and {high:.2f}).",
            count=count,
            label=label,
            shown=shown,
            low=low,
            high=high,
        ),
        *remarks,
        value=value,
        quantities=quantities,
        _table=pd.DataFrame({"meaning": {k: q.label for k, q in quantities.items()}, "rho": rho}),
        _points=pd.concat(lines, names=["data up to"])[names].reset_index(),
    )


def _observed_times(fit: Result, fitted: pd.DataFrame) -> Any:
    """Return the rows of `series` in which something was observed."""
    fitted = fitted.dropna(subset="residual")
    return np.unique(fitted.get(fit.series.index.name, fitted["time"]))


HINDCAST = Topic(
    "hindcast",
    tr("Hindcast"),
    tr("Does the model predict next year's index better than 'the same as last time'?"),
    tr(
        "Advice is a prediction. A model that cannot predict one year ahead gives little reason to "
        "trust its projections."
    ),
    tr(
        "See whether the predictions miss on one side. If so, the model does not follow recent "
        "years: check the index and the catch, and allow process error or recruitment deviations "
        "if it has none. If it has, report the failure, and base advice on short projections and "
        "a cautious catch."
    ),
)


def hindcast(fit: Result, years: int | None = None, *, executor: Executor | None = None) -> Check:
    """Predict each recent year's indices from the indices before it, and the known catch.

    The mean absolute scaled error (MASE) is the model's error over the error of repeating the last
    observation, both on the log scale. It passes below 1 (Kell et al. 2021). This is the adjusted
    MASE of ss3diags, whose divisor is at least 0.1. `value` is that of all indices together.

    Parameters
    ----------
    fit
        Any fit or posterior. A bootstrap or a risk run is checked through the fit behind it.
    years
        How many years to predict. By default a quarter of those observed, but from 5 to 10, or as
        many as a short index allows. An index is predicted once it has enough earlier points.
    executor
        Shares out the refits, and does not change the result.

    Returns
    -------
    Check
        Its `table` has a row for each index: `predictions`, `model error`, `naive error` and
        `mase`, which is adjusted; the first error over the second is the plain MASE. Its `points`
        hold each `observed` value, with its `naive` guess and `forecast`.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> int(fs.diagnostics.hindcast(fit, years=3).points["forecast"].count())
    3

    References
    ----------
    Kell et al. (2021). Validation of stock assessment methods: is it me or my model talking? ICES
        Journal of Marine Science 78, 2244–2255.
    """
    fit = central(fit)
    times = _observed_times(fit, index_rows(fit.fitted)) if fit._model.forecasts else []
    usual = max(min(int(np.clip(len(times) // 4, 5, 10)), len(times) - 1), FEWEST)
    years = whole("years", usual if years is None else years, at_least=FEWEST)
    if not len(times):
        return HINDCAST.found(
            NOT_APPLICABLE, tr("This model does not predict an index a year ahead.")
        )
    if not fit.converged:
        return HINDCAST.unconverged()
    if len(times) <= years:
        return HINDCAST.found(
            NOT_RUN, tr("The data are too short to predict {years} years.", years=years)
        )
    tables = {int(year) - 1: _hidden(fit, int(year)) for year in times[-years:]}
    done, failed, remarks = _refits(fit, tables, tr("Hindcast"), executor)
    points = _forecasts(fit, done)
    if (count := len(scored := points.dropna())) < FEWEST:
        return HINDCAST.found(NOT_RUN, tr("Too few years were predicted."), *remarks)

    rows = {source: _skill(own) for source, own in scored.groupby("source", sort=False)}
    mase = (together := _skill(scored))["mase"]
    table = pd.DataFrame.from_dict(rows | {TOGETHER: together} if len(rows) > 1 else rows, "index")
    shown = beside(mase, 1)
    words = [
        tr(
            "Over {count} predictions, the adjusted MASE is {shown} (the limit is 1).",
            count=count,
            shown=shown,
        )
    ]
    if len(rows) > 1 and (poor := all_sources([k for k, row in rows.items() if row["mase"] >= 1])):
        words.append(tr("It is 1 or more for {poor}.", poor=poor))
    if unused := all_sources(
        [source for source in points["source"].unique() if source not in rows]
    ):
        words.append(tr("There was nothing to predict in those years for {unused}.", unused=unused))
    found = outcome(mase >= 1, failed)
    return HINDCAST.found(found, *words, *remarks, value=mase, _table=table, _points=points)


def _hidden(fit: Result, year: int) -> Any:
    """Return the data without the observations of `year` and after."""
    if isinstance(fit.data, Annual):  # cut it too: later catches would tell of the stock
        data = fit._model.up_to(year)
        return data.replace(index=data.index.drop(year))
    table = fit.fitted
    known = table["observed"].where(table["time"] < year).groupby(table["source"], sort=False)
    return fit._model.with_observations({source: own.to_numpy() for source, own in known})


def _forecasts(fit: Result, done: dict[int, Refit]) -> pd.DataFrame:
    """Return every observation, beside the naive guess and the forecast, where there is one."""
    points = index_rows(fit.fitted).dropna(subset="residual")[["source", "time", "observed"]]
    points = points.assign(naive=points.groupby("source")["observed"].shift())
    ahead = {
        (row.source, row.time): row.predicted
        for end, refit in done.items()
        for row in refit.fitted[refit.fitted["time"] == end + 1].itertuples()
    }
    keys = zip(points["source"], points["time"], strict=True)
    return points.assign(forecast=[ahead.get(key, np.nan) for key in keys]).reset_index(drop=True)


def _skill(points: pd.DataFrame) -> dict[str, Any]:
    model, naive = (
        np.log(points["observed"] / points[k]).abs().mean() for k in ("forecast", "naive")
    )
    mase = float(model / max(naive, SMALLEST_NAIVE_ERROR))
    return {"predictions": len(points), "model error": model, "naive error": naive, "mase": mase}


SELF_TEST = Topic(
    "self_test",
    tr("Simulate and refit"),
    tr("If this fit were the truth, would new data of the same kind find it again?"),
    tr(
        "This is the easiest test that a model can have, because the simulated data obey it "
        "exactly. If it fails here, the data hold too little information for this model."
    ),
    tr(
        "Estimate fewer parameters, or add outside knowledge such as a prior. Give a range in your "
        "advice, and not one number."
    ),
)


def self_test(
    fit: Result,
    replicates: int | None = None,
    *,
    seed: int | None = 1,
    executor: Executor | None = None,
) -> Check:
    """Take the fit as the truth, simulate new observations, and refit (Deroba et al. 2015).

    It follows the size of the stock, MSY and B/B_MSY. For each, 90% of the refits must be valid
    and within a factor of 2 of the truth; `value` is the smallest such share. It also fails on a
    bias: a median over 10% from the truth, with three quarters of the refits on that side.

    Parameters
    ----------
    fit
        Any fit or posterior. A bootstrap or a risk run is checked through the fit behind it.
    replicates
        By default 100 for a fit, which refits them all at once, and 20 for a posterior.
    seed
        For the simulated observations.
    executor
        Shares out the refits, and does not change the result.

    Returns
    -------
    Check
        Its `table` has a row for each estimate: its `truth`, its `median bias`, and the share
        `within a factor of 2`. Its `points` are the valid refits' estimates.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> fs.diagnostics.self_test(fit, replicates=20).table.index.tolist()
    ['k', 'msy', 'b_over_bmsy']

    References
    ----------
    Deroba et al. (2015). Simulation testing the robustness of stock assessment models to error.
        ICES Journal of Marine Science 72, 19–30.
    """
    fit, random = central(fit), generator(seed)
    usual = 100 if isinstance(fit, Fit) else 20
    count = usual if replicates is None else replicates
    count = whole("replicates", count, at_least=10, at_most=MOST_REPLICATES)
    if not fit._model.size or fit.fitted["residual"].isna().all():
        return SELF_TEST.found(
            NOT_APPLICABLE, tr("No size of a stock is estimated from data here.")
        )
    if not fit.converged:
        return SELF_TEST.unconverged()
    names = [name for name in (fit._model.size, *ADVICE) if name in fit.estimates]
    draws = _estimates(fit, count, random, executor)
    if draws.empty:
        return SELF_TEST.found(
            FAILED, tr("None of the {count} refits was valid.", count=count), value=0.0
        )

    truth = pd.Series(fit.estimates)[names]
    ratios = draws[names] / truth
    bias, close = ratios.median() - 1, (np.abs(np.log(ratios)) < np.log(FACTOR)).sum() / count
    biased = (bias.abs() > MOST_BIAS) & (((ratios > 1).mean() - 0.5).abs() > 0.25)
    labels = {name: in_sentence(fit.quantities[name]) for name in names}
    valid, share, worst = len(draws), close.min(), labels[close.idxmin()]
    words = [tr("{valid} of {count} refits were valid.", valid=valid, count=count)]
    for name, miss in bias[biased].items():
        words.append(
            tr("Refits miss {label} by {miss:+.0%} in the median.", label=labels[name], miss=miss)
        )
    words.append(
        tr(
            "{share:.0%} came within a factor of 2 of the truth ({close:.0%} should).",
            share=share,
            close=CLOSE,
        )
        if share >= CLOSE
        else tr(
            "Only {share:.0%} found {worst} to within a factor of 2 ({close:.0%} should).",
            share=share,
            worst=worst,
            close=CLOSE,
        )
    )
    return SELF_TEST.found(
        outcome(biased.any() or share < CLOSE),
        *words,
        value=share,
        quantities={name: fit.quantities[name] for name in names},
        _table=pd.DataFrame({"truth": truth, "median bias": bias, "within a factor of 2": close}),
        _points=draws[names],
    )


def _estimates(
    fit: Result, count: int, random: np.random.Generator, executor: Executor | None
) -> pd.DataFrame:
    """Return a row for each valid refit."""
    seeds = random.integers(2**32, size=count).tolist()
    if not isinstance(fit, Fit):
        tables = {draw: fit.simulate(seed) for draw, seed in enumerate(seeds)}
        done, _, _ = _refits(fit, tables, SELF_TEST.title, executor, peeled=False)
        return pd.DataFrame.from_dict({k: v.estimates for k, v in done.items()}, orient="index")
    try:
        return fit.bootstrap(count, seed=seeds[0], executor=executor).draws
    except NoReplicatesError:
        return pd.DataFrame()


@dataclass(frozen=True)
class Refit:
    """The little that a check keeps of a refit: a posterior's draws would fill the memory."""

    estimates: dict[str, float]
    series: pd.DataFrame
    fitted: pd.DataFrame
    left_out: list[str]  #: the sources that had too few points in this table


def _refits(
    fit: Result,
    tables: Mapping[int, Any],
    description: str,
    executor: Executor | None,
    peeled: bool = True,
) -> tuple[dict[int, Refit], bool, list[str]]:
    """Fit to each table. One that is `peeled` is named by its last year of observations.

    Return the valid refits, whether any failed, and sentences on whatever was left out.
    """
    model, settings = fit._model, dict(fit.settings)
    jobs = [
        (table, model.settings_up_to(end, settings) if peeled else settings)
        for end, table in tables.items()
    ]
    results = each(partial(_attempt, model), jobs, description, executor)
    found = dict(zip(tables, results, strict=True))
    done = {end: item for end, item in found.items() if isinstance(item, Refit)}
    words = []
    for source in dict.fromkeys(x for refit in done.values() for x in refit.left_out):
        last = max(end for end, refit in done.items() if source in refit.left_out)
        words.append(
            tr(
                "Up to {last}, {source} has too few points, so those fits leave it out.",
                last=last,
                source=named_source(source),
            )
        )
    if too_short := [end for end, item in found.items() if item is None]:
        last = max(too_short)
        words.append(
            tr(
                "The data up to {last} or earlier are too short to fit, and are not used.",
                last=last,
            )
        )
    if failed := sorted(end for end, item in found.items() if isinstance(item, str)):
        years, first, reason = all_of(failed), failed[0], found[failed[0]]
        words.append(
            tr(
                "The data up to {years} gave no valid fit, so the check is not complete. "
                "For {first}: {reason}",
                years=years,
                first=first,
                reason=reason,
            )
        )
    return done, bool(failed), words


def _attempt(model: Any, job: tuple[Any, dict[str, Any]]) -> Refit | str | None:
    """Return a refit, or why it failed. None means too few data, which is no fault of the model."""
    data, settings, left_out = model.fittable(job[0], own_copy(job[1]))
    try:
        result = model.rough_refit(data, settings)
    except TooFewPointsError:
        return None
    except InputError as error:
        return joined(error.args)
    if not result.converged:
        return result.notes[0]
    return Refit(dict(result.estimates), result.series, result.fitted, left_out)
