"""One model refitted many times over, each time with something changed, as in the bootstrap."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..doubts import Doubt
from ..errors import InputError, generator, own_copy, whole
from ..language import tr
from ..progress import each
from .intervals import Uncertainty
from .model import Array, Model, Part, Values
from .objective import Evaluation, Problem
from .result import Estimates, Result, Sample
from .search import Search, minimise, succeeded

MOST_REPLICATES = 20_000
MOST_FAILED = 0.1  #: if a larger share fails, the rest are no fair picture of the uncertainty
BATCH = 2_000  #: rows × parameters in one job: enough to fill NumPy's loops, with little memory


class NoReplicatesError(InputError):
    """Not one refit succeeded."""


def refit_rows(
    problem: Problem, starts: Array, description: str, executor: Executor | None
) -> Search:
    """Minimise every row. The jobs do not depend on the executor, so nor does the result."""
    size = int(np.clip(BATCH // starts[0].size, 5, 250))
    batches = [slice(first, first + size) for first in range(0, len(starts), size)]
    jobs = [(problem.take(rows), starts[rows]) for rows in batches]
    found = each(_job, jobs, description, executor)
    return Search(*(np.concatenate(column) for column in zip(*found, strict=True)))


def _job(job: tuple[Problem, Array]) -> tuple[Array, Array, Array]:
    search = minimise(*job)
    return search.points, search.objective, succeeded(job[0], search)


class Replicates(Sample):
    """Refits around one `fit`. `draws` holds those that succeeded; `failed` counts the others."""

    fit: Result
    _problem: Problem
    _points: Array
    _rows: Array
    failed: int

    def __init__(self, fit: Result, problem: Problem, search: Search) -> None:
        rows = np.flatnonzero(search.converged)
        if not rows.size:
            count = len(search.points)
            raise NoReplicatesError(
                tr(
                    "None of the {count} refits reached a valid optimum. "
                    "The data say too little for this model: fix more of its parameters.",
                    count=count,
                )
            )
        failed = len(search.points) - len(rows)
        self._keep(_problem=problem.take(rows), _points=search.points[rows])
        self._keep(fit=fit, _rows=rows, failed=failed)

    @property
    def _model(self) -> Model:
        return self._problem.model

    @property
    def _central(self) -> Result:
        return self.fit

    @property
    def _values(self) -> Values:
        return self._problem.values(self._points)

    @property
    def fitted(self) -> pd.DataFrame:
        return self.fit.fitted

    @property
    def objective(self) -> float:
        return self.fit.objective

    @property
    def converged(self) -> bool:
        return self.failed <= MOST_FAILED * (self.failed + len(self._rows))

    def _notes(self) -> Iterator[str]:
        failed, total = self.failed, self.failed + len(self._rows)
        if not self.converged:
            yield Doubt(
                "convergence",
                tr(
                    "{failed:,} of {total:,} refits reached no valid optimum. They are not among "
                    "the draws, so the intervals are too narrow, and must not be used.",
                    failed=failed,
                    total=total,
                ),
            )
        elif failed:
            yield (
                tr(
                    "{failed:,} of {total:,} refits reached no valid optimum. They are not among "
                    "the draws, so the intervals are a little too narrow.",
                    failed=failed,
                    total=total,
                )
            )

    def _ends(self, level: float) -> dict[str, Array]:
        """A scale that is a parameter was held in every refit, so they give it no interval."""
        held = self._evaluation.scales.keys() & self._problem.layout.places.keys()
        return super()._ends(level) | {name: np.full(2, np.nan) for name in held}

    @cached_property
    def _dynamics(self) -> Any:
        return self._model.dynamics({name: value[:, 0] for name, value in self._values.items()})

    @cached_property
    def _evaluation(self) -> Evaluation:
        return self._problem.evaluate(self._points)

    @cached_property
    def _draws(self) -> pd.DataFrame:
        with np.errstate(all="ignore"):
            found = {k: v[:, 0] for k, v in self._model.estimates(self._values).items()}
        found |= self._evaluation.scales
        return pd.DataFrame(found, index=pd.Index(self._rows, name="draw"))

    @cached_property
    def _paths(self) -> dict[str, Array]:
        with np.errstate(all="ignore"):
            found: dict[str, Any] = self._model.series(self._values)
        return {name: value.reshape(len(self._rows), -1) for name, value in found.items()}


# The bootstrap: refit to data made of a fit's predictions and fresh errors.
#
# New data change each residual by a known amount: the fit's own error goes, and a fresh one comes.
# So replicates are made by shifting residuals, which suits any model, and penalties too.


class Bootstrap(Replicates):
    """The estimates of the original `fit`, with intervals and draws from its replicates."""

    seed: Any

    def __init__(self, fit: Result, problem: Problem, search: Search, seed: Any) -> None:
        super().__init__(fit, problem, search)
        self._keep(seed=seed)

    @property
    def title(self) -> str:
        return tr("{title}, with a bootstrap", title=self.fit.title)

    @property
    def estimates(self) -> Estimates:
        return self.fit.estimates

    @property
    def series(self) -> pd.DataFrame:
        return self.fit.series

    def _notes(self) -> Iterator[str]:
        yield from super()._notes()
        yield from self.fit.notes

    def _how(self, level: float) -> str:
        percent, count = 100 * level, len(self._rows)
        return tr(
            "Low and high hold the middle {percent:g}% of {count:,} bootstrap "
            "replicates. They assume that the model and its fixed inputs are right, and that "
            "errors in different years are independent.",
            percent=percent,
            count=count,
        )


def bootstrap(
    fit: Result, uncertainty: Uncertainty, replicates: int, seed: Any, executor: Executor | None
) -> Bootstrap:
    count = whole("replicates", replicates, at_least=2, at_most=MOST_REPLICATES)
    solution, random, seed = uncertainty.solution, generator(seed), own_copy(seed)
    # Beside random effects, residuals are shrunk. A scale that is a parameter counts as given.
    parts = {
        name: replace(part, scale=None) if part.scale in solution.values else part
        for name, part in solution.evaluation.parts.items()
        if part.kind != "barrier"
    }
    shifts = {
        name: _fresh_errors(part, count, uncertainty.inflation, random) - part.residuals
        for name, part in parts.items()
    }
    problem = replace(solution.problem, model=solution.problem.model.for_bootstrap(), shifts=shifts)
    starts = np.repeat(solution.point[None], count, axis=0)
    return Bootstrap(fit, problem, refit_rows(problem, starts, tr("Bootstrap"), executor), seed)


def _fresh_errors(part: Part, count: int, inflation: float, random: np.random.Generator) -> Array:
    """Residuals are smaller than the errors behind them, and `inflation` makes up for that."""
    shape = (count, *part.residuals.shape)
    if part.family:
        predicted = np.broadcast_to(part.predicted, shape)
        return (part.family.draw(predicted, random) - predicted) / np.sqrt(part.weight)
    sd = part.sd / np.sqrt(part.weight)  # as the Hessian and the profile take it
    if part.scale is None:
        return random.standard_normal(shape) * sd
    own = (part.residuals / part.sd)[np.asarray(part.used)]
    return random.choice(own - own.mean(), shape) * inflation * sd
