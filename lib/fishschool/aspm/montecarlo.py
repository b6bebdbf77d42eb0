"""Hillary's (2008) risk assessment: draw the uncertain biology, and refit for every draw."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..display import headed, shown
from ..doubts import Doubt, reworded
from ..errors import InputError, generator, number, own_copy, whole
from ..fitting import Array
from ..fitting.objective import Problem
from ..fitting.replicates import MOST_FAILED, MOST_REPLICATES, Replicates, refit_rows
from ..fitting.search import Search
from ..language import heading, tr
from ..recruitment.curve import checked_steepness
from ..tables import Ages, Annual
from .model import AgeFit, fit


class RiskTable(pd.Series):
    """Its keys are English words. They are translated only where it is shown."""

    def __repr__(self) -> str:
        return repr(pd.Series(self).rename(index=shown))


class Risk(Replicates):
    """A refit for each draw of M and steepness. `fit` is the fit at their means."""

    fit: AgeFit
    _arguments: dict[str, Any]

    def __init__(
        self, central: AgeFit, problem: Problem, search: Search, arguments: dict[str, Any]
    ) -> None:
        super().__init__(central, problem, search)
        self._keep(_arguments=arguments)

    @property
    def title(self) -> str:
        return tr("Risk assessment with uncertain biology")

    @property
    def table(self) -> pd.Series:
        """The rows of Hillary's Table 1, for the last year. Chances are among the valid draws."""
        draws, catch = self._draws, self.data.total_catch.iloc[-1]
        by_rate = self.settings["fishing"] == "harvest-rate"
        below = heading("P(H < H_MSY)") if by_rate else heading("P(F < F_MSY)")
        rows = {
            heading("Mean B0"): draws["b0"].mean(),
            heading("CV of B0"): draws["b0"].std() / draws["b0"].mean(),
            heading("P(S < B_MSY)"): (draws["b_over_bmsy"] < 1).mean(),
            below: (draws["f_over_fmsy"] < 1).mean(),
            heading("P(C < MSY)"): (catch < draws["msy"]).mean(),
            heading("Valid draws"): len(draws),
            heading("Failed draws"): self.failed,
            heading("Draws on the edge"): self._on_edge,
        }
        return RiskTable(rows, name=int(self.data.years[-1]), dtype=object)

    @property
    def settings(self) -> dict[str, Any]:
        return {**self.fit.settings, **own_copy(self._arguments)}

    def _notes(self) -> Iterator[str]:
        yield from super()._notes()
        if count := self._on_edge:
            edge = tr(
                "In {count:,} draws the optimum is the smallest stock that can yield the catch. "
                "There the catch, and not the index, sets B₀: try another selectivity or index.",
                count=count,
            )
            yield Doubt("edge", edge) if count > MOST_FAILED * len(self._rows) else edge
        for note in self.fit.notes:
            yield reworded(note, tr("At the mean M and steepness: {note}", note=note))

    def refit(self, data: Any = None, **changes: Any) -> Risk:
        """Return the assessment again, with other `data` or with `changes` to its arguments."""
        return risk(self.data if data is None else data, **{**self.settings, **changes})

    @property
    def _on_edge(self) -> int:
        return int(np.sum(self._evaluation.on_edge))

    def _body(self) -> list[pd.DataFrame | str]:
        return [headed(self.table.to_frame(), rows=True), *super()._body()]

    def _how(self, level: float) -> str:
        percent, count = 100 * level, len(self._rows)
        return tr(
            "Estimates are medians; low and high hold the middle {percent:g}% of "
            "{count:,} draws. They show uncertainty in M and steepness only, and leave "
            "out the error in the index.",
            percent=percent,
            count=count,
        )


def risk(
    data: Annual,
    ages: Ages,
    steepness: float = 0.75,
    *,
    steepness_cv: float = 0.1,
    mortality_cv: float = 0.09,
    draws: int = 1000,
    fishing: str = "harvest-rate",
    plus_group: bool = False,
    seed: int | None = None,
    executor: Executor | None = None,
    **settings: Any,
) -> Risk:
    """Draw natural mortality and steepness, and refit B₀ for every draw. See `.table`.

    The defaults are those of Hillary (2008), including harvest rates and no plus group.

    Parameters
    ----------
    data, ages
        From `read_annual` and `read_ages`.
    steepness, steepness_cv
        The mean and coefficient of variation of a beta distribution between 0.2 and 1.
    mortality_cv
        M at every age is multiplied by one lognormal factor, with a mean of 1 and this CV.
    draws, seed
        How many draws, and the seed that makes them.
    executor
        Shares out the work, and does not change the result.
    fishing, plus_group, settings
        As for `fit`.

    Returns
    -------
    Risk
        `table` has the rows of Hillary's Table 1. `draws` has a row for each valid draw, with its
        `natural_mortality`, its `steepness` and the estimates of `fit`. `summary()` has their
        medians and intervals, and `fit` is the fit at the mean M and steepness.

    References
    ----------
    Hillary (2008). Risk assessment of Indian Ocean albacore stock status using an age-structured
    production model. Indian Ocean Tuna Commission.

    Examples
    --------
    >>> import fishschool as fs
    >>> stock = fs.datasets.albacore().select(years=(1950, 2007), index=["taiwan_north"])
    >>> risk(stock, fs.datasets.albacore_ages(), draws=50, seed=1).table["Failed draws"]
    0
    """
    count, random = whole("draws", draws, at_least=2, at_most=MOST_REPLICATES), generator(seed)
    seed = own_copy(seed)
    spread = np.sqrt(np.log1p(number("mortality_cv", mortality_cv, at_least=0, at_most=1) ** 2))
    given = {
        "mortality_factor": random.lognormal(-(spread**2) / 2, spread, count),
        "steepness": _steepness(checked_steepness(steepness), steepness_cv, count, random),
    }
    central = fit(data, ages, steepness, fishing=fishing, plus_group=plus_group, **settings)
    if not central.converged:
        reason = central.notes[0]
        raise InputError(tr("The fit at the mean M and steepness failed. {reason}", reason=reason))
    problem = replace(central._solution.problem, given=given)
    starts = np.repeat(central._solution.point[None], count, axis=0)
    arguments = {"steepness_cv": steepness_cv, "mortality_cv": mortality_cv, "draws": count}
    search = refit_rows(problem, starts, tr("Risk draws"), executor)
    return Risk(central, problem, search, arguments | {"seed": seed})


def _steepness(mean: float, cv: Any, count: int, random: np.random.Generator) -> Array:
    if number("steepness_cv", cv, at_least=0) == 0:
        return np.full(count, mean)
    centre, sd = (mean - 0.2) / 0.8, cv * mean / 0.8
    if sd**2 >= centre * (1 - centre):
        raise InputError(
            tr(
                "No steepness between 0.2 and 1 has a mean of {mean:g} and a CV of {cv:g}. "
                "Lower steepness_cv.",
                mean=mean,
                cv=cv,
            )
        )
    size = centre * (1 - centre) / sd**2 - 1
    return 0.2 + 0.8 * random.beta(centre * size, (1 - centre) * size, count)
