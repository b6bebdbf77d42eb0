"""The result of fitting by likelihood."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..display import number_text
from ..doubts import Doubt
from ..errors import InputError, choice, number
from ..language import joined, tr
from .intervals import Profile, Profiled, Uncertainty, profile, reaches
from .marginal import Marginal, MarginalUncertainty
from .model import Array, Model, Values
from .replicates import Bootstrap, bootstrap
from .result import UNKNOWN, Estimates, Result, Summary, checked_level
from .search import Solution, succeeded

NO_INTERVAL = np.full(2, np.nan)
#: The Hessian's interval is too narrow if the profile's reaches `NARROW` times as far from the
#: estimate, and at least `MARGIN` further, on the log scale.
NARROW, MARGIN = 2.0, 0.1
WELL_KNOWN = 0.25  #: how far the 95% interval of the log of the size reaches, each way
OTHER_STATUS = 1.2  #: optima whose status differs by a larger factor are different answers


class Fit(Result):
    """A fitted model. Show it in a notebook, or see `estimates`, `series` and `summary()`."""

    _solution: Solution
    _uncertainty: Uncertainty

    def __init__(self, solution: Solution) -> None:
        kind: Any = MarginalUncertainty if isinstance(solution, Marginal) else Uncertainty
        self._keep(_solution=solution, _uncertainty=kind(solution))

    @property
    def _model(self) -> Model:
        return self._solution.problem.model

    @cached_property
    def estimates(self) -> Estimates:
        with np.errstate(all="ignore"):
            found = self._model.estimates(self._solution.values) | self._solution.evaluation.scales
        return Estimates({name: float(np.ravel(value)[0]) for name, value in found.items()})

    @property
    def series(self) -> pd.DataFrame:
        return self._series.copy()

    @property
    def fitted(self) -> pd.DataFrame:
        table = self._model.predictions(self._solution.values).assign(residual=np.nan, sd=np.nan)
        for source, part in self._solution.evaluation.parts.items():
            if part.kind == "data":
                rows, used = table["source"] == source, np.asarray(part.used)
                table.loc[rows, "residual"] = np.where(used, part.residuals, np.nan).ravel()
                table.loc[rows, "sd"] = np.where(used, part.sd, np.nan).ravel()
        return table

    @property
    def objective(self) -> float:
        return float(self._solution.evaluation.objective)

    @property
    def parts(self) -> Estimates:
        """Each term of the objective, by name. They add up to `objective`."""
        terms = self._solution.evaluation.terms
        return Estimates({name: float(term) for name, term in terms.items()})

    @property
    def converged(self) -> bool:
        return not self._solution.failures

    @property
    def restarts(self) -> pd.DataFrame:
        """Where the search ended from each start: objective, converged, and the estimates."""
        problem, search = self._solution.problem, self._solution.search
        converged = succeeded(problem, search)
        with np.errstate(all="ignore"):
            found = self._model.estimates(problem.values(search.points))
        table = pd.DataFrame({"objective": search.objective, "converged": converged})
        return table.assign(**{k: v[:, 0] for k, v in found.items()}).rename_axis("start")

    def summary(self, level: float = 0.95, method: str = "hessian") -> Summary:
        """Return the estimates with intervals, units and labels.

        Parameters
        ----------
        level
            The share of repeated studies whose interval should hold the truth.
        method
            "hessian" is quick. "profile" is slower, and better when the uncertainty is lopsided.
            With the doubt "interval", the Hessian's intervals are widened by the status's profile.

        Returns
        -------
        DataFrame
            A row for each estimate: `meaning`, `estimate`, `low`, `high` and `unit`.
        """
        level, method = checked_level(level), choice("method", method, ("hessian", "profile"))
        how = self._why_no_intervals(method) or self._how(level, method)
        return self._summary(self._ends(level, method), how)

    def intervals(self, column: str, level: float = 0.95) -> pd.DataFrame:
        column, level = choice("column", column, self._series.columns), checked_level(level)
        table = pd.DataFrame({"estimate": self._series[column], "low": np.nan, "high": np.nan})
        table.attrs["intervals"] = self._why_no_intervals("hessian")
        if not table.attrs["intervals"]:
            quantity, errors = self._model.quantities[column], self._series_errors[column]
            value = table["estimate"].to_numpy()
            ends = {column: self._uncertainty.interval(quantity, value, errors, level)}
            table["low"], table["high"] = self._widened(ends, self._model.series, level)[column]
            table.attrs["intervals"] = self._how(level, "hessian")
        return table

    def profile(
        self,
        name: str,
        values: Iterable[float] | None = None,
        *,
        at: int | None = None,
        level: float = 0.95,
    ) -> Profile:
        """Hold one quantity at a range of values, and refit everything else at each.

        Parameters
        ----------
        name
            An estimate, or with `at` a column of `series`.
        values
            The values to try. By default, as many as are needed to find the interval.
        at
            The year or season, for a column of `series`.
        level
            That of the interval: 0.95 for 95%.

        Returns
        -------
        Profile
            With the `interval`, and a `table` of the `rise` in the objective at each value.
        """
        if at is None:
            if name in self._series.columns and name not in self.estimates:
                last = self._model.times[-1]
                raise InputError(
                    tr("{name} differs over time: add at={last}.", name=name, last=last)
                )
            names = [key for key in self.estimates if self._uncertainty.can_profile(key)]
            target = Profiled(self._model, choice("name", name, names))
        else:
            row = list(self._model.times).index(choice("at", at, self._model.times))
            target = Profiled(self._model, choice("name", name, self._series.columns), row)
        if target.is_fixed(self._solution):
            raise InputError(
                tr("{name} follows from the fixed inputs alone, so it has no profile.", name=name)
            )
        if values is not None:
            low, high = target.quantity.low, target.quantity.high
            values = [number(name, v, above=low, at_most=high) for v in np.ravel(list(values))]
            if not values:
                raise InputError(tr("values is empty. Give some, or leave it out."))
        return profile(self._uncertainty, target, values, checked_level(level))

    def bootstrap(
        self, replicates: int = 500, *, seed: int | None = None, executor: Executor | None = None
    ) -> Bootstrap:
        """Refit to many new data sets, each made of this fit's predictions and fresh errors.

        Where the size of the errors was estimated, they are drawn from the fit's own residuals.
        Where it was given, as for recruitment deviations, they are normal.

        Parameters
        ----------
        replicates, seed
            How many data sets, and the seed that draws them.
        executor
            Shares out the work, and does not change the result.

        Returns
        -------
        Bootstrap
            This fit's `estimates` and `series`, with intervals and `draws` from the replicates,
            and the number that `failed`. It can be projected.
        """
        if not self.converged:
            reason = self.notes[0]
            raise InputError(
                tr("This fit did not converge, so has no bootstrap. {reason}", reason=reason)
            )
        return bootstrap(self, self._uncertainty, replicates, seed, executor)

    @cached_property
    def _series(self) -> pd.DataFrame:
        with np.errstate(all="ignore"):
            found = self._model.series(self._solution.values)
        return pd.DataFrame({k: v.ravel() for k, v in found.items()}, index=self._model.times)

    @cached_property
    def _dynamics(self) -> Any:
        return self._model.dynamics(self._solution.values)

    @cached_property
    def _errors(self) -> dict[str, Array]:
        return self._uncertainty.errors(self._model.estimates)

    @cached_property
    def _series_errors(self) -> dict[str, Array]:
        return self._uncertainty.errors(self._model.series)

    def _fresh_residuals(self, fitted: pd.DataFrame, random: np.random.Generator) -> Array:
        residuals = super()._fresh_residuals(fitted, random)
        for source, part in self._solution.evaluation.parts.items():
            if part.family:
                fresh = part.family.draw(np.asarray(part.predicted), random) - part.predicted
                residuals[fitted["source"] == source] = fresh.ravel()
        return residuals

    def _notes(self) -> Iterator[str]:
        yield from self._solution.notes
        yield from self._model.doubts(self)
        if not self.converged:
            return
        yield from self._uncertainty.doubts()
        yield from self._unlimited(*self._open_sides())
        yield from self._second_optimum()
        if self._is_too_narrow:
            name, label = self._model.status, self.quantities[self._model.status].label
            low, high = map(number_text, self._ends(0.95, "hessian")[name])
            yield Doubt(
                "interval",
                tr(
                    "{label} may lie anywhere from {low} to {high}, a far wider range than the "
                    "curvature of the fit suggests. Quote that range, and not the estimate. A "
                    "bootstrap of this fit can be too narrow as well.",
                    label=label,
                    low=low,
                    high=high,
                ),
            )

    def _second_optimum(self) -> Iterator[Doubt]:
        if not (name := self._model.status):
            return
        found, status = self.restarts, self.estimates[name]
        close = found["objective"] < self.objective + self._uncertainty.cutoff(0.95)
        rivals = found.loc[close & found["converged"], name]
        if (apart := np.abs(np.log(rivals / status))).max() > np.log(OTHER_STATUS):
            label = self.quantities[name].label
            other, own = number_text(rivals[apart.idxmax()]), number_text(status)
            yield Doubt(
                "optima",
                tr(
                    "{label} is {other}, and not {own}, at a second optimum that fits about as "
                    "well. Report both: see .restarts. Outside knowledge, such as a prior, may "
                    "choose one.",
                    label=label,
                    other=other,
                    own=own,
                ),
            )

    @cached_property
    def _is_too_narrow(self) -> bool:
        """Whether the Hessian's interval for the status is much narrower than the profile's."""
        name = self._model.status
        if not name or self._why_no_intervals("hessian") or self._is_well_known:
            return False
        reach = float(self._uncertainty.reach(self._errors[name][0], 0.95))
        if not reach < np.log(UNKNOWN):  # it is wide enough to be a warning
            return False
        far = max(NARROW * reach, reach + MARGIN)
        return bool(reaches(self._uncertainty, Profiled(self._model, name), far).any())

    def _open_sides(self) -> Array:
        """Return whether the profile leaves the size unknown below the estimate, and above it."""
        name = self._model.measure or self._model.size
        if not name or self._is_well_known:
            return np.zeros(2, dtype=bool)
        return reaches(self._uncertainty, Profiled(self._model, name), np.log(UNKNOWN))

    @cached_property
    def _is_well_known(self) -> bool:
        """Whether the size is known so closely that the objective is near enough a parabola."""
        size = Profiled(self._model, self._model.size)
        error = self._uncertainty.errors(size.report, rough=True)[size.name][0]
        return bool(self._uncertainty.reach(error, 0.95) < WELL_KNOWN)

    @cached_property
    def _status_profiles(self) -> dict[float, Profile]:
        return {}

    @np.errstate(all="ignore")
    def _widened(
        self, ends: dict[str, Array], report: Callable[[Values], dict[str, Array]], level: float
    ) -> dict[str, Array]:
        """If the Hessian's `ends` are too narrow, let them hold the status's profile too."""
        if not self._is_too_narrow:
            return ends
        if level not in self._status_profiles:
            self._status_profiles[level] = self.profile(self._model.status, level=level)
        values = self._solution.problem.values
        wider = self._status_profiles[level]._extremes(lambda points: report(values(points)))
        for name in ends.keys() & wider.keys():
            (low, high), (least, most) = ends[name], wider[name].reshape(ends[name].shape)
            ends[name] = np.array([np.minimum(low, least), np.maximum(high, most)])
        return ends

    def _ends(self, level: float, method: str) -> dict[str, Array]:
        if self._why_no_intervals(method):
            return dict.fromkeys(self.estimates, NO_INTERVAL)
        ends = {name: self._interval(name, level, method) for name in self.estimates}
        return self._widened(ends, self._model.estimates, level) if method == "hessian" else ends

    def _interval(self, name: str, level: float, method: str) -> Array:
        if method == "profile" and self._uncertainty.can_profile(name):
            if Profiled(self._model, name).is_fixed(self._solution):
                return NO_INTERVAL
            return np.array(self.profile(name, level=level).interval)
        if name in self._solution.evaluation.scales:
            return self._uncertainty.scale_interval(name, level)
        quantity, value = self._model.quantities[name], np.array(self.estimates[name])
        return self._uncertainty.interval(quantity, value, self._errors[name][0], level)

    def _why_no_intervals(self, method: str) -> str:
        if not self.converged:
            return tr("There are no intervals, because the fit did not converge.")
        if method == "hessian" and self._solution.on_edge:
            return tr(
                "The Hessian gives no intervals on the edge of what is possible. "
                'Use summary(method="profile").'
            )
        return ""

    def _how(self, level: float, method: str) -> str:
        percent = 100 * level
        found = [
            tr("Low and high are the ends of a {percent:g}% confidence interval.", percent=percent)
        ]
        if method == "profile":
            found.append(tr("It comes from the profile likelihood."))
        elif self._is_too_narrow:
            status = self._model.status
            found.append(
                tr("It comes from the Hessian, widened by the profile of {status}.", status=status)
            )
        elif self._uncertainty.is_exact:
            found.append(tr("It comes from the Hessian (the curvature of the fit)."))
        else:
            found.append(tr("It comes from the Gauss–Newton form of the Hessian."))
        return joined([*found, tr("It assumes that the model and its fixed inputs are right.")])
