"""Carrying an assessed stock into the future, many runs at once."""

from __future__ import annotations

import copy
import inspect
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..doubts import split
from ..dynamics import Dynamics, dynamics_of
from ..errors import InputError, choice, generator, number, whole
from ..fitting import Array
from ..language import tr, tr_as
from ..progress import bar
from . import noise
from .harvest import Harvest, HockeyStick, Limit, Plan, _known_catches
from .result import Comparison, Projection
from .targets import EVENTS, ReferencePoints, checked_points

MOST_OPTIONS = 50
MOST_YEARS = 2_000
MOST_RUNS = 200_000
MOST_NUMBERS = 40_000_000  #: in one result: 320 MB
USUAL_RUNS = 1_000, 4_000  #: by default, noise has at least the first, and nothing has more
BATCH = 1_000  #: runs: enough to fill NumPy's loops, and few enough for the processor's cache
SHARED = ("fit", "years", "runs", "seed", "reference_points")  #: the same for every option
NO_NOISE = tr("no noise")


def run(
    fit: Any,
    years: int = 20,
    *,
    catch: Any = None,
    f: float | None = None,
    relative_to: str | None = None,
    rule: HockeyStick | None = None,
    limits: Mapping[str, float] | Sequence[Limit] | None = None,
    known_catch: Any = None,
    recruitment: str | noise.Noise | None = None,
    steepness: float | None = None,
    runs: int | None = None,
    seed: int | None = None,
    reference_points: ReferencePoints | None = None,
) -> Projection:
    """Project a stock from the year after its last data. Give one of `catch`, `f` and `rule`.

    Parameters
    ----------
    fit
        A result of `fs.surplus` or `fs.aspm`, its bootstrap, or an `Assessment`.
    years
        How many years of catch. Biomass is at the start of a year, and has one year more.
    catch
        A total, a dictionary by fleet, a list or dictionary by year, or a table of years by fleets.
    f, relative_to
        A constant F, as the fit measures it. With `relative_to`, a multiple of each replicate's
        own F in the last year of data ("current"), or of its own F_MSY ("fmsy").
    rule
        A `HockeyStick`, which sets F from the biomass.
    limits
        With `f` or `rule`, the highest catches: a dictionary by fleet, or a list of `Limit`.
    known_catch
        The catch of the first year or years, before the new measure starts. Written like `catch`.
    recruitment
        "none", "lognormal", "resample", a `Lognormal` or a `Resample`. By default, the fit's own
        noise: none for a deterministic fit, and the process error of a posterior.
    steepness
        Another steepness for the future. R₀ is refitted to each replicate's past recruits.
    runs
        How many futures, shared evenly among the replicates. By default, one for each replicate,
        at least 1,000 if there is noise, and at most 4,000.
    seed
        Projections of one fit with the same `seed` and `runs` have the same luck.
    reference_points
        The targets and limits that the chances refer to. By default, `ReferencePoints()`.

    Returns
    -------
    Projection
        `biomass`, `catch`, `f` and `recruits` have a row for each year and a column for each run.
        `summary()` has the medians and chances by year. See also `risk` and `rebuilding_year`.

    References
    ----------
    Nishida (2008). Preliminary stock assessment of yellowfin tuna in the Indian Ocean by the ADMB
    based ASPM. IOTC-2008-WPTT-28, section 5.3.

    Akita, Tsuruoka and Fukuda (2016). Update of a projection software to represent a stock-
    recruitment relationship using flexible assumptions. ISC Pacific Bluefin Tuna Working Group.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> future = run(fit, years=3, catch=10)
    >>> future.catch.index.tolist(), future.biomass.index.tolist()
    ([1990, 1991, 1992], [1990, 1991, 1992, 1993])
    """
    dynamics = dynamics_of(fit)
    dynamics = dynamics if steepness is None else dynamics.with_steepness(steepness)
    years = whole("years", years, at_least=1, at_most=MOST_YEARS)
    harvest: dict[str, Any] = {"catch": catch, "f": f, "relative_to": relative_to, "rule": rule}
    harvest |= {"limits": limits, "known_catch": known_catch}
    ahead, points = dynamics.years[-1] + 1 + np.arange(years), checked_points(reference_points)
    plan = Plan(dynamics, ahead, **harvest)
    errors = chosen_noise(recruitment, dynamics)
    noise_words = errors._words(dynamics) if errors else NO_NOISE
    runs, seed = checked_runs(runs, dynamics, years, errors is not None), recorded(seed)
    rows, paths = _simulate(plan, errors, years, runs, seed)

    settings = {"years": years, **copy.deepcopy(harvest | {"recruitment": recruitment})}
    settings |= {"steepness": steepness, "runs": runs, "seed": seed, "reference_points": points}
    about = tr(
        "{title}. Runs: {runs:,}, with {noise_words}. Seed: {seed}.",
        title=dynamics.title,
        runs=runs,
        noise_words=noise_words,
        seed=seed,
    )
    notes = [*split(getattr(fit, "notes", ()))[0], *dynamics.notes, *plan.notes]
    notes += uncertainty_notes(dynamics, runs, errors is not None)
    known = len(_known_catches(known_catch, ahead, dynamics.fleets))
    return Projection(dynamics, rows, paths, settings, plan.title, about, notes, known)


def chosen_noise(recruitment: Any, dynamics: Dynamics) -> noise.Noise | None:
    """Return the noise that the user asked for. An ensemble lets each member make its own."""
    own = getattr(dynamics, "noise", None)
    return own(recruitment) if own else noise.chosen(recruitment, dynamics)


def year_loop(plan: Harvest, rows: Array, deviations: Array, paths: Mapping[str, Array]) -> None:
    """Carry a run of each replicate in `rows` through the years, and write into `paths`.

    `deviations` and `paths` are (years, runs). The last year only begins, and is not fished.
    """
    stock = plan.dynamics.start(rows)
    for year, deviation in enumerate(deviations):
        paths["biomass"][year], paths["recruits"][year] = stock.begin(deviation)
        if year < len(deviations) - 1:
            taken, paths["short"][year] = plan.fish(stock, year, rows, paths["biomass"][year])
            paths["f"][year], paths["catch"][year] = taken


def _simulate(
    plan: Plan, errors: noise.Noise | None, years: int, runs: int, seed: int
) -> tuple[Array, dict[str, Array]]:
    """Return each run's replicate, and its paths (years, runs)."""
    rows, deviations = luck(plan.dynamics, errors, years, runs, seed)
    paths = blank_paths(plan.dynamics, years, runs)
    with bar(tr("Projection"), runs, tr_as("progress bar", "run")) as progress:
        for first in range(0, runs, BATCH):
            some = slice(first, first + BATCH)
            batch = {name: path[:, some] for name, path in paths.items()}
            year_loop(plan, rows[some], deviations[:, some], batch)
            progress.update(len(rows[some]))
    return rows, paths


def luck(
    dynamics: Dynamics, errors: noise.Noise | None, years: int, runs: int, seed: int
) -> tuple[Array, Array]:
    """Return each run's replicate, and its deviations (years + 1, runs)."""
    for_rows, for_noise = generator(seed).spawn(2)
    rounds, spare = divmod(runs, dynamics.replicates)
    extra = for_rows.choice(dynamics.replicates, spare, replace=False)
    rows = np.sort(np.concatenate([np.tile(np.arange(dynamics.replicates), rounds), extra]))
    draws = for_noise.standard_normal((years + 1, runs)).T  # a longer projection begins alike
    for first in range(0, runs, BATCH):
        some = slice(first, first + BATCH)
        draws[some] = errors._deviations(dynamics, rows[some], draws[some]) if errors else 0.0
    return rows, draws.T


def blank_paths(dynamics: Dynamics, years: int, runs: int) -> dict[str, Array]:
    """Return the arrays that `year_loop` fills."""
    paths = {name: np.empty((years + 1, runs)) for name in ("biomass", "recruits")}
    paths |= {"f": np.empty((years, runs)), "short": np.empty((years, runs), dtype=bool)}
    return paths | {"catch": np.empty((years, runs, len(dynamics.fleets)))}


def recorded(seed: Any) -> int:
    """Return a seed that can be written down: the user's own, or else a fresh one."""
    random = generator(seed)
    fresh = seed is None or isinstance(seed, np.random.Generator)
    return int(random.integers(1_000_000) if fresh else seed)


def _usual_runs(replicates: int, noisy: bool) -> int:
    fewest, most = USUAL_RUNS
    return min(replicates * (-(-fewest // replicates) if noisy else 1), most)


def checked_runs(runs: Any, dynamics: Dynamics, years: int, noisy: bool) -> int:
    runs = _usual_runs(dynamics.replicates, noisy) if runs is None else runs
    runs = whole("runs", runs, at_least=1, at_most=MOST_RUNS)
    if (size := runs * (years + 1) * (len(dynamics.fleets) + 4)) > MOST_NUMBERS:
        raise InputError(
            tr(
                "{runs:,} runs of {years:,} years would hold {size:,} numbers, and the limit is "
                "{most_numbers:,}. Use fewer runs or fewer years.",
                runs=runs,
                years=years,
                size=size,
                most_numbers=MOST_NUMBERS,
            )
        )
    return runs


def uncertainty_notes(dynamics: Dynamics, runs: int, noisy: bool) -> list[str]:
    if runs < (replicates := dynamics.replicates):
        return [
            tr(
                "The runs use {runs:,} of the {replicates:,} replicates, drawn at random.",
                runs=runs,
                replicates=replicates,
            )
        ]
    if replicates > 1:
        return []
    effect = (
        tr(
            "This projection takes the assessment's estimates as exact, so the spread is too "
            "narrow."
        )
        if noisy
        else tr(
            "This projection takes the assessment's estimates as exact, so every chance is 0 or 1."
        )
    )
    return [
        tr(
            "{effect} To include their uncertainty, project replicates: fit.bootstrap(), or a "
            "posterior.",
            effect=effect,
        )
    ]


# Several options, on the same random numbers.


def compare(fit: Any, options: Mapping[Any, Mapping[str, Any]], **shared: Any) -> Comparison:
    """Project several options with the same replicates and the same random numbers.

    Parameters
    ----------
    fit
        As for `run`.
    options
        For each option's name, its own arguments of `run`.
    shared
        Arguments of `run` for all of them. `years`, `runs`, `seed` and `reference_points` can only
        be given here.

    Returns
    -------
    Comparison
        A `Projection` for each option, by its name. `summary()` has a row for each option, and
        `matrix()` the chance of a healthy stock by option and year.

    References
    ----------
    Nishida (2008). Preliminary stock assessment of yellowfin tuna in the Indian Ocean by the ADMB
    based ASPM. IOTC-2008-WPTT-28, section 5.3.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> both = compare(fit, {"closed": {"catch": 0}, "open": {"catch": 25}}, years=10)
    >>> both.matrix()[1999].tolist()
    [1.0, 0.0]
    """
    dynamics, names = dynamics_of(fit), list(inspect.signature(run).parameters)
    _check_options(options, [name for name in names if name not in SHARED])
    for name in shared:
        choice(tr("A setting"), name, names[1:])
    settings = {name: shared | dict(own) for name, own in options.items()}
    noisy = any(chosen_noise(one.get("recruitment"), dynamics) for one in settings.values())
    same: dict[str, Any] = {"seed": recorded(shared.get("seed")), "runs": shared.get("runs")}
    if same["runs"] is None:
        same["runs"] = _usual_runs(dynamics.replicates, noisy)
    found = {}
    with bar(tr("Options"), len(settings), tr_as("progress bar", "option")) as progress:
        for name, one in settings.items():
            found[name] = run(fit, **one | same)
            progress.update()
    return Comparison(found)


def strategy_matrix(
    fit: Any, catches: Iterable[float], event: str = "green", **shared: Any
) -> pd.DataFrame:
    """Return the Kobe II strategy matrix: the chance of `event`, by constant catch and year.

    Parameters
    ----------
    fit, shared
        As for `run`, without `catch`.
    catches
        The constant yearly catches to compare.
    event
        "biomass" (B at or above its target), "f" (F at or below its target), "green" (both),
        "below_limit" (B below its limit) or "above_f_limit". See `ReferencePoints`.

    Returns
    -------
    DataFrame
        A row for each catch and a column for each year, with chances from 0 to 1.

    References
    ----------
    Nishida (2008), IOTC-2008-WPTT-28, section 5.3, projects constant catches. The layout of the
    table is that of the tuna commissions.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> strategy_matrix(fit, [0, 10, 25], years=10).shape
    (3, 10)
    """
    choice("event", event, EVENTS)
    levels = np.ravel(list(catches) if isinstance(catches, Iterable) else catches)
    options = {number(tr("Each of catches"), x, at_least=0): {"catch": x} for x in levels}
    if not 0 < len(options) <= MOST_OPTIONS or "catch" in shared:
        raise InputError(
            tr(
                "Give 1 to {most_options} catches, as a list in catches and not in catch.",
                most_options=MOST_OPTIONS,
            )
        )
    compared = compare(fit, options, **shared)
    table = compared.matrix(event).rename_axis(index="catch")
    table.attrs["rows"] = tr("Catch ({unit})", unit=compared._first.quantities["catch"].unit)
    return table


def _check_options(options: Any, allowed: list[str]) -> None:
    named = isinstance(options, Mapping) and all(isinstance(x, Mapping) for x in options.values())
    if not named or not 0 < len(options) <= MOST_OPTIONS:
        raise InputError(
            tr(
                "options must be a dictionary of 1 to {most_options} names, each with its "
                'settings, such as {"low": {"catch": 100}, "high": {"catch": 200}}.',
                most_options=MOST_OPTIONS,
            )
        )
    for option, own in options.items():
        for name in own:
            choice(tr("A setting of the option {option!r}", option=option), name, allowed)
