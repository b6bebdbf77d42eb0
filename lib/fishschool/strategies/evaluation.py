"""Testing procedures on an operating model: once, under harder conditions, or to tune one."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..doubts import split
from ..dynamics import Dynamics, dynamics_of
from ..errors import InputError, choice, number, whole
from ..fitting import Array
from ..language import heading, joined, tr, tr_as
from ..progress import bar, each
from ..projection import ReferencePoints, running
from ..projection.noise import Noise
from ..projection.result import GREEN
from ..projection.targets import checked_points
from ..worded import with_key
from .feedback import Conditions, Management, monitoring_notes
from .procedures import Procedure, Record, Rule
from .result import Failure, Managed, Performance, Tuned, failure_notes

BATCH = 250  #: runs in one job, whatever the executor, so that it cannot change the result
MOST_YEARS = 500
CLOSE_ENOUGH = 0.005  #: a tuned chance of green may be this far above the one asked for
TRIALS: Mapping[str, Mapping[str, Any]] = {
    heading("base case"): {},
    heading("creep"): {"creep": 0.02},
    heading("poor recruitment"): {"productivity": 0.75},
    heading("unreported catch"): {"unreported": 0.2},
}


def evaluate(
    fit: Any,
    procedures: Mapping[Any, Callable[..., Any]],
    years: int = 30,
    *,
    runs: int = 500,
    interval: int = 3,
    lag: int = 2,
    recruitment: str | Noise | None = None,
    sigma_index: float | None = None,
    sigma_catch: float = 0.0,
    creep: float = 0.0,
    productivity: float = 1.0,
    unreported: float = 0.0,
    reference_points: ReferencePoints | None = None,
    seed: int | None = None,
    executor: Executor | None = None,
) -> Performance:
    """Let each procedure manage a simulated stock, of which it sees only late and noisy data.

    Parameters
    ----------
    fit
        The operating model: anything that `fs.projection.run` takes.
    procedures
        By name, functions from a table like that of `read_annual` to a catch limit. One that fails
        in a run, or returns no possible catch, leaves the last limit in place, and is counted.
    years, runs
        How many years of catch, and how many futures.
    interval, lag
        A limit holds for `interval` years. It is set from a table that ends `lag` years before the
        first of them.
    recruitment, reference_points
        As in `fs.projection.run`.
    sigma_index
        The standard deviation of the future indices' log errors. By default, each replicate's own.
    sigma_catch
        Implementation error: each year's catch is the limit times a lognormal factor, with a mean
        of 1 and this standard deviation on the log scale. It is reported as it was taken.
    creep
        0.02 makes catchability grow by 2% a year from now on, unknown to the procedures.
    productivity
        0.75 gives 75% of the model's future recruits, or of r in a model without ages. The targets
        and limits stay those of the assessment.
    unreported
        0.2 takes 20% more in every future year than is reported.
    seed
        All procedures have the same replicates and luck, which are also those of a projection
        with the same `seed` and `runs`.
    executor
        Shares out the runs, and does not change the result.

    Returns
    -------
    Performance
        `summary()` has a row for each procedure. Under each name is a projection, which also has
        its `limit` by year and run, its `failures`, and each run's `data(run)`.

    References
    ----------
    Punt, Butterworth, de Moor, De Oliveira and Haddon (2016). Management strategy evaluation: best
    practices. Fish and Fisheries 17: 303–334.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> def mine(table):
    ...     return 0.3 * table.index["index"].iloc[-3:].mean()
    >>> tested = evaluate(fit, {"mine": mine}, years=9, runs=20, seed=1)
    >>> tested["mine"].biomass.shape
    (10, 20)
    """
    dynamics, named = dynamics_of(fit), _checked_procedures(procedures)
    share = tr("For 20%, use 0.2.")
    conditions = Conditions(
        whole("years", years, at_least=1, at_most=MOST_YEARS),
        whole("interval", interval, at_least=1),
        whole("lag", lag, at_least=1, at_most=len(dynamics.years)),
        None if sigma_index is None else number("sigma_index", sigma_index, at_least=0, at_most=3),
        number("sigma_catch", sigma_catch, at_least=0, at_most=3),
        number("creep", creep, above=-0.5, below=0.5, advice=tr("For 2% a year, use 0.02.")),
        number("productivity", productivity, above=0, at_most=2, advice=tr("For 75%, use 0.75.")),
        number("unreported", unreported, at_least=0, at_most=5, advice=share),
    )
    points, errors = checked_points(reference_points), running.chosen_noise(recruitment, dynamics)
    points._levels(dynamics)  # refuse impossible ones before the work, and not after it
    runs = running.checked_runs(runs, dynamics, conditions.years, True)
    seed = running.recorded(seed)
    rows, deviations = running.luck(dynamics, errors, conditions.years, runs, seed)

    batches = list(_batches(dynamics, rows))
    jobs = [
        Job(member, own, deviations[:, some], procedure, conditions, [seed, int(some[0])])
        for procedure in named.values()
        for member, some, own in batches
    ]
    done = iter(each(_run, jobs, tr("Strategies"), executor))

    settings = asdict(conditions) | {"recruitment": recruitment, "reference_points": points}
    settings |= {"runs": runs, "seed": seed}
    words = errors._words(dynamics) if errors else tr("no noise in the stock")
    about = joined(
        [
            tr(
                "{title}. Runs: {runs:,}, with {noise_words}. Seed: {seed}.",
                title=dynamics.title,
                runs=runs,
                noise_words=words,
                seed=seed,
            ),
            *conditions.sentences,
        ]
    )
    notes = [*split(getattr(fit, "notes", ()))[0], *dynamics.notes]
    notes += monitoring_notes([member for member, _, _ in dynamics.members_of(rows)], conditions)
    notes += running.uncertainty_notes(dynamics, runs, True)
    if not errors:
        notes.append(
            tr(
                "The stock follows its model exactly, with no good or bad years, which flatters "
                "every procedure. Add some with recruitment=fs.projection.Lognormal(sigma=...)."
            )
        )
    decisions, found = runs * len(range(0, conditions.years, conditions.interval)), {}
    for name in named:
        paths, failures, records = _joined(dynamics, [(x[1], next(done)) for x in batches])
        title, own = (
            tr("Projection with the procedure {name!r}", name=name),
            failure_notes(failures, decisions),
        )
        found[name] = Managed(dynamics, rows, paths, settings, title, about, [*own, *notes])
        vars(found[name]).update(_failures=failures, _records=records)
    return Performance(found)


class Job(NamedTuple):
    """One procedure, in some runs of one stock."""

    dynamics: Dynamics
    rows: Array
    deviations: Array
    procedure: Procedure
    conditions: Conditions
    seed: list[int]  #: for the errors of the indices and the catch


Done = tuple[dict[str, Array], list[Failure], Record]


def _run(job: Job) -> Done:
    dynamics, share = job.dynamics, job.conditions.productivity
    dynamics = dynamics if share == 1 else dynamics.with_productivity(share)
    luck = np.random.default_rng(job.seed).spawn(3)[2]  # the first two may be the projection's
    plan = Management(dynamics, job.rows, job.procedure, job.conditions, luck)
    paths = running.blank_paths(dynamics, job.conditions.years, len(job.rows))
    running.year_loop(plan, job.rows, job.deviations, paths)
    return paths | {"limit": plan.limits}, plan.failures, plan.record


def _batches(dynamics: Dynamics, rows: Array) -> Iterator[tuple[Dynamics, Array, Array]]:
    """Yield a stock, some of the runs, and their replicates of that stock."""
    for member, runs, own in dynamics.members_of(rows):
        size = BATCH if member.catch_by_run else 1
        for first in range(0, len(runs), size):
            yield member, runs[first : first + size], own[first : first + size]


def _joined(
    dynamics: Dynamics, batches: list[tuple[Array, Done]]
) -> tuple[dict[str, Array], list[Failure], dict[int, tuple[Record, int]]]:
    years, count = len(batches[0][1][0]["f"]), sum(len(runs) for runs, _ in batches)
    paths = running.blank_paths(dynamics, years, count) | {"limit": np.empty((years, count))}
    failures: list[Failure] = []
    records: dict[int, tuple[Record, int]] = {}
    for runs, (own, failed, record) in batches:
        if len(dynamics.fleets) == 1:  # an ensemble whose members' fleets differ has their total
            own["catch"] = own["catch"].sum(axis=-1, keepdims=True)
        for name, path in own.items():
            paths[name][:, runs] = path
        failures += [(int(runs[place]), year, reason) for place, year, reason in failed]
        records |= {int(run): (record, place) for place, run in enumerate(runs)}
    return paths, failures, records


def _checked_procedures(procedures: Any) -> dict[Any, Procedure]:
    if not isinstance(procedures, Mapping) or not 0 < len(procedures) <= running.MOST_OPTIONS:
        raise InputError(
            tr(
                "procedures must be a dictionary of 1 to {most_options} functions by name, "
                'such as {"mine": my_rule, "constant": fs.strategies.Constant(100)}.',
                most_options=running.MOST_OPTIONS,
            )
        )
    return {name: x if isinstance(x, Procedure) else Rule(x) for name, x in procedures.items()}


# `evaluate` again and again, on the same random numbers.

SETTINGS = list(inspect.signature(evaluate).parameters)[2:]
SHARED = (*running.SHARED, "executor")


def _same_luck(settings: Mapping[str, Any]) -> dict[str, Any]:
    for name in settings:
        choice(tr("A setting"), name, SETTINGS)
    return {**settings, "seed": running.recorded(settings.get("seed"))}


def robustness(
    fit: Any,
    procedures: Mapping[Any, Callable[..., Any]],
    trials: Mapping[Any, Mapping[str, Any]] | None = None,
    **settings: Any,
) -> Performance:
    """Test the procedures again in each trial: a world that is worse than the operating model.

    Parameters
    ----------
    fit, procedures, settings
        As for `evaluate`.
    trials
        For each trial's name, its own arguments of `evaluate`. By default, the base case,
        `creep=0.02`, `productivity=0.75` (poor recruitment) and `unreported=0.2`.

    Returns
    -------
    Performance
        As from `evaluate`, with names such as "mine, creep". All have the same luck.

    References
    ----------
    Punt, Butterworth, de Moor, De Oliveira and Haddon (2016). Management strategy evaluation: best
    practices. Fish and Fisheries 17: 303–334.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> trials = {"as fitted": {}, "poaching": {"unreported": 0.5}}
    >>> tested = robustness(fit, {"8": fs.strategies.Constant(8)}, trials, runs=5, seed=1)
    >>> tested.summary()["Mean catch"].to_dict()
    {'8, as fitted': 8.0, '8, poaching': 12.0}
    """
    trials, settings = TRIALS if trials is None else trials, _same_luck(settings)
    named = isinstance(trials, Mapping) and all(isinstance(x, Mapping) for x in trials.values())
    if not named or not 0 < len(trials) <= running.MOST_OPTIONS:
        raise InputError(
            tr(
                "trials must be a dictionary of 1 to {most_options} names, each with its "
                'settings, such as {"base case": {}, "creep": {"creep": 0.02}}.',
                most_options=running.MOST_OPTIONS,
            )
        )
    allowed = [name for name in SETTINGS if name not in SHARED]
    for trial, own in trials.items():
        for name in own:
            choice(tr("A setting of the trial {trial!r}", trial=trial), name, allowed)
    found, sentences = {}, []
    with bar(tr("Trials"), len(trials), tr_as("progress bar", "trial")) as progress:
        for trial, own in trials.items():
            found[trial] = evaluate(fit, procedures, **settings | dict(own))
            if changes := ", ".join(f"{name}={value!r}" for name, value in own.items()):
                sentences.append(
                    tr("The trial {trial!r} has {changes}.", trial=trial, changes=changes)
                )
            progress.update()
    runs = {f"{name}, {trial}": found[trial][name] for name in procedures for trial in trials}
    usual = trials if trials is TRIALS else ()
    words = {f"{x}, {trial}": f"{x}, " + with_key(trial) for x in procedures for trial in usual}
    return Performance(runs, sentences, words)


def tune(
    fit: Any,
    make: Callable[[float], Callable[..., Any]],
    low: float,
    high: float,
    green: float = 0.6,
    *,
    period: tuple[int, int] | None = None,
    **settings: Any,
) -> Tuned:
    """Find the value of a procedure's setting that just gives a chosen chance of green.

    Parameters
    ----------
    fit, settings
        As for `evaluate`. Every value is tried with the same luck.
    make
        A function from a value to a procedure. The library's procedures, such as `Constant`, are
        such functions of their first argument.
    low, high
        Two values, one too careful and one too bold.
    green, period
        The share of runs and years that must be green, from the first to the last year of
        `period`. By default, in all years.

    Returns
    -------
    Tuned
        Its `value`, its `procedure`, the chance of `green` that it reached, and how it `tested`.

    References
    ----------
    Punt, Butterworth, de Moor, De Oliveira and Haddon (2016). Management strategy evaluation: best
    practices. Fish and Fisheries 17: 303–334.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore()).bootstrap(50, seed=1)
    >>> tuned = tune(fit, fs.strategies.Constant, 0, 25, green=0.6, runs=50, seed=1)
    >>> round(tuned.green, 1)
    0.6
    """
    green = number("green", green, above=0, below=1, advice=tr("For 60%, use 0.6."))
    low, settings = number("low", low), _same_luck(settings)
    high = number("high", high, above=low, advice=tr("It must be above low."))
    if isinstance(make, Procedure) or not callable(make):
        raise InputError(
            tr(
                "make must be a function from a number to a procedure, such as "
                "fs.strategies.Constant without brackets."
            )
        )
    tried: dict[float, tuple[float, Any, Performance]] = {}

    def miss(value: float) -> float:
        if value not in tried:
            tested = evaluate(fit, {"tuned": (procedure := make(value))}, **settings)
            tried[value] = float(tested.summary(period)[GREEN].iloc[0]), procedure, tested
        over = tried[value][0] - green
        return 0.0 if 0 <= over <= CLOSE_ENOUGH else over - CLOSE_ENOUGH / 2

    if miss(low) * miss(high) > 0:
        (one, _, tested), other = tried[low], tried[high][0]
        found = tr(
            "The chance of green is {one:.1%} at {low:g} and {other:.1%} at {high:g}, so these "
            "two do not enclose {green:.1%}. Move low or high, or choose a later period.",
            one=one,
            low=low,
            other=other,
            high=high,
            green=green,
        )
        failed = [x[2].doubts["procedure"] for x in tried.values() if "procedure" in x[2].doubts]
        raise InputError(joined([found, *failed[:1]]))
    root = brentq(miss, low, high, xtol=1e-4 * (high - low))
    value = min((x for x in tried if tried[x][0] >= green), key=lambda x: abs(x - root))
    reached, procedure, tested = tried[value]
    notes = tested.notes
    if reached > green + CLOSE_ENOUGH:
        notes += (
            tr(
                "No value gives {green:.1%}: the chance jumps past it. More runs, or more "
                "uncertainty in the operating model, would make it smoother.",
                green=green,
            ),
        )
    first, last = period or tested["tuned"].catch.index[[0, -1]]
    return Tuned(float(value), procedure, reached, tested, (int(first), int(last)), notes)
