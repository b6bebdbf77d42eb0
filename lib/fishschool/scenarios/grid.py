"""Fitting every combination of some settings, each with a label that a reader can follow."""

from __future__ import annotations

import copy
import inspect
import itertools
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Set
from concurrent.futures import Executor
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, choice
from ..fitting import Result
from ..language import joined, tr
from ..progress import each
from .results import Outcome, Scenarios

MOST_RUNS = 10_000
OWN_COLUMNS = ("run", "status", "reason", "objective", "doubts", "notes")
EXAMPLE = '{"steepness": [0.7, 0.8, 0.9]}'


def run(
    model: Result | Callable[..., Result],
    grid: Mapping[str, Any],
    /,
    *,
    executor: Executor | None = None,
    **fixed: Any,
) -> Scenarios:
    """Fit a model once for every combination of the settings in `grid`. See `.table`.

    A run that fails stops nothing: it becomes a row with its reason.

    Parameters
    ----------
    model
        A fit, whose data and settings every run starts from. Or a function that returns a fit,
        such as `fs.surplus.fit` or one of your own.
    grid
        For each argument to vary, a list of values, or a dictionary of values by label. Tables
        need labels: `{"data": {"all years": stock, "from 1980": recent}}`. See also `together`.
    executor
        Shares out the runs, and does not change the result.
    fixed
        Arguments that are the same in every run.

    Returns
    -------
    Scenarios
        Its `table` has a row for each run: the labels, `status`, `reason`, the estimates, the last
        row of the series, `objective`, `doubts` and `notes`. See also `kept`, `screen`, `summary`,
        `series` and `fit`.

    Examples
    --------
    >>> import fishschool as fs
    >>> runs = run(fs.surplus.fit, {"shape": [1, 0, -5]}, data=fs.datasets.atlantic_albacore())
    >>> runs.table["status"].tolist()
    ['kept', 'kept', 'error']
    """
    labels, settings = zip(*_combinations(grid, fixed), strict=True)
    function = _function(model, settings)
    jobs = [(function, _own_generators(one)) for one in settings]
    return Scenarios(labels, tuple(each(_job, jobs, tr("Scenarios"), executor)))


@dataclass(frozen=True)
class Together:
    settings: dict[str, Any]


def together(**settings: Any) -> Together:
    """Make one option of a grid out of several settings that must change together.

    Parameters
    ----------
    settings
        Arguments of the model. With none, the option leaves the model as it is.

    Returns
    -------
    Together
        A value for a dictionary of options in the `grid` of `run`.

    Examples
    --------
    >>> import fishschool as fs
    >>> forms = {"usual": together(), "Fox, fished": together(shape=0, initial_depletion=0.9)}
    >>> runs = run(fs.surplus.fit, {"form": forms}, data=fs.datasets.atlantic_albacore())
    >>> runs.table["form"].tolist()
    ['usual', 'Fox, fished']
    """
    return Together(settings)


def _combinations(grid: Any, fixed: Mapping[str, Any]) -> Iterator[tuple[dict[str, Any], ...]]:
    """Yield each run's labels and its settings. The last setting changes fastest."""
    if not isinstance(grid, Mapping) or not grid:
        raise InputError(
            tr("grid must be a dictionary of settings to vary, such as {example}.", example=EXAMPLE)
        )
    options = {name: _options(name, values) for name, values in grid.items()}
    if (count := math.prod(map(len, options.values()))) > MOST_RUNS:
        raise InputError(
            tr(
                "This grid has {count:,} runs, and the limit is {most_runs:,}. Try fewer values.",
                count=count,
                most_runs=MOST_RUNS,
            )
        )
    _each_set_once(options, fixed)
    for labels in itertools.product(*options.values()):
        chosen = dict(zip(options, labels, strict=True))
        settings = {k: x for name in chosen for k, x in options[name][chosen[name]].items()}
        yield chosen, {**fixed, **settings}


def _options(name: Any, values: Any) -> dict[Any, dict[str, Any]]:
    """Return, for each label, the settings that it stands for."""
    if not isinstance(name, str) or name in OWN_COLUMNS:
        taken = ", ".join(OWN_COLUMNS)
        raise InputError(
            tr(
                "A name in grid must be text, and none of {taken}. It is {name!r}.",
                taken=taken,
                name=name,
            )
        )
    if isinstance(values, Mapping):
        pairs = [(_label(name, label), value) for label, value in values.items()]
    elif isinstance(values, Iterable) and not isinstance(values, str | Set | pd.DataFrame):
        pairs = [(_label(name, value), value) for value in itertools.islice(values, MOST_RUNS + 1)]
    else:
        pairs = []
    if not pairs:
        raise InputError(
            tr(
                "grid[{name!r}] must be a list of values, or a dictionary of them by label. "
                "To hold it fixed, give it outside the grid, as {name}=...",
                name=name,
            )
        )
    options = {k: x.settings if isinstance(x, Together) else {name: x} for k, x in pairs}
    if len(options) < len(pairs):
        raise InputError(tr("grid[{name!r}] has the same value twice. Give each once.", name=name))
    return options


def _label(name: str, value: Any) -> Any:
    """Numbers stay numbers, so that the table can be sorted and filtered by them."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return float(f"{value:.12g}") if math.isfinite(value) else str(value)
    if isinstance(value, str | Real):
        return value
    if value is None:
        return "none"
    if isinstance(value, tuple | list) and all(isinstance(x, str | Real) for x in value):
        return f"({', '.join(str(_label(name, x)) for x in value)})"
    given = type(value).__name__
    raise InputError(
        tr(
            "grid[{name!r}] holds a value of type {given}, which needs a label for the "
            'table. Use a dictionary, such as {"{name}": {"first": ..., "second": ...}}.',
            name=name,
            given=given,
        )
    )


def _each_set_once(options: Mapping[str, Mapping[Any, Any]], fixed: Mapping[str, Any]) -> None:
    owners: dict[str, str] = {}
    for name, choices in options.items():
        for setting in dict.fromkeys(itertools.chain(*choices.values())):
            if setting in fixed:
                raise InputError(
                    tr(
                        "{setting} is set twice: outside the grid, and in grid[{name!r}]. Keep "
                        "one.",
                        setting=setting,
                        name=name,
                    )
                )
            if (first := owners.setdefault(setting, name)) != name:
                raise InputError(
                    tr(
                        "{setting} is set twice: in grid[{first!r}], and in grid[{name!r}]. Keep "
                        "one.",
                        setting=setting,
                        first=first,
                        name=name,
                    )
                )


def _function(model: Any, runs: Collection[dict[str, Any]]) -> Callable[..., Any]:
    """Return what to call. A mistyped argument is refused now, and not once in every row."""
    if isinstance(model, Result):
        for name in dict.fromkeys(itertools.chain(*runs)):
            choice(tr("The name of a setting"), name, ["data", *model.settings])
        return model.refit
    if not callable(model):
        given = type(model).__name__
        raise InputError(
            tr(
                "model must be a fit, or a function that makes one, such as fs.aspm.fit, but it "
                "is of type {given}.",
                given=given,
            )
        )
    signature = inspect.signature(model)
    for settings in runs:
        try:
            signature.bind_partial(**settings)
            signature.bind(**settings)
        except TypeError as error:
            known = ", ".join(signature.parameters)
            raise InputError(
                tr(
                    "The settings do not suit the model: {error}. Its arguments are {known}.",
                    error=error,
                    known=known,
                )
            ) from None
    return model


def _job(job: tuple[Callable[..., Any], dict[str, Any]]) -> Outcome:
    function, settings = job
    try:
        fit = function(**settings)
        if not isinstance(fit, Result):
            given = type(fit).__name__
            raise InputError(tr("The model must return a fit, not a {given}.", given=given))
        return Outcome.of(fit)
    except InputError as error:
        return Outcome(failure=joined(error.args))
    except Exception as error:  # a user's function may fail in any way
        return Outcome(failure=f"{type(error).__name__}: {error}")


def _own_generators(settings: dict[str, Any]) -> dict[str, Any]:
    """A generator that runs shared would make their results depend on their order."""
    return {
        name: copy.deepcopy(value) if isinstance(value, np.random.Generator) else value
        for name, value in settings.items()
    }
