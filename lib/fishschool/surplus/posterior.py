"""Sampling the state-space model, and the posterior that results."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..abundance import AbundanceIndex, usable
from ..doubts import Doubt
from ..dynamics import Monitoring, Survey
from ..errors import InputError, choice, generator, instance, number, own_copy, whole
from ..fitting import Array
from ..fitting.convergence import EFFECTIVE_DRAWS
from ..fitting.posterior import Draws, converge
from ..fitting.result import checked_level
from ..fitting.sampler import NoStartError
from ..language import joined, tr
from ..tables import Annual
from . import equations
from .dynamics import SurplusDynamics
from .model import SHAPES
from .state_space import StateSpaceModel, observation_loss

SERIES = ("biomass", "depletion", "catch", "f", "b_over_bmsy", "f_over_fmsy", "deviation")
MOST_COLLAPSED = 0.1  #: of the draws


def sample(
    data: Annual,
    shape: float = 1.0,
    *,
    priors: Mapping[str, Any] | None = None,
    initial_depletion: float = 1.0,
    catchability_trend: float = 0.0,
    prior_only: bool = False,
    effective_draws: int = EFFECTIVE_DRAWS,
    max_iterations: int = 2048,
    seed: int | None = 0,
) -> Posterior:
    """Draw from the posterior of a surplus production model with process and observation error.

    Parameters
    ----------
    data
        From `read_annual`. The fleets' catches are added, and each index has its own q and error.
        A `cv` is the known part of an index's error, to which the estimated part is added.
    shape
        z: 1 for Schaefer's model, 0 for Fox's, any other for Pella and Tomlinson's.
    priors
        `scipy.stats` distributions, under any of the keys r, k, q, shape, initial_depletion,
        process_sd or process_variance, and observation_sd or observation_variance. With several
        indices, a key such as q_japan sets the prior for one of them. The shape and the initial
        depletion are estimated if they have a prior. The rest have weak defaults.
    initial_depletion
        Biomass in the first year as a share of K, before that year's process error.
    catchability_trend
        0.01 makes each q grow by 1% a year, from the first year of its index.
    prior_only
        Leave out the indices, to see what the priors and the catch imply.
    effective_draws
        The run goes on until every estimate, and every year of the series, has this many (at most
        10,000), and R-hat ≤ 1.01.
    max_iterations
        The limit on the length of each of the 1,024 chains.
    seed
        The same seed gives the same draws. None gives new ones each time.

    Returns
    -------
    Posterior
        `draws`, and their medians in `estimates`, have r, k, process_sd, q, observation_sd, msy,
        bmsy and fmsy; b_over_bmsy and f_over_fmsy for the last year; and shape and
        initial_depletion, where they have a prior. With several indices, q and observation_sd end
        in _<name>. `series` has biomass, depletion, catch, f, b_over_bmsy, f_over_fmsy and the
        process deviation. Look at `converged` and `doubts` first.

    References
    ----------
    Meyer and Millar (1999); Lee, Kitakado and Kim (2019).

    Examples
    --------
    >>> import fishschool as fs
    >>> from scipy import stats
    >>> growth = stats.lognorm(s=0.5, scale=0.25)
    >>> result = fs.surplus.sample(fs.datasets.atlantic_albacore(), priors={"r": growth}, seed=1)
    >>> result.converged, round(result.estimates["msy"])
    (True, 19)
    """
    rng, by_prior = generator(seed), tr("To estimate it, give it a prior.")
    settings: dict[str, Any] = {
        "shape": number("shape", shape, at_least=0, at_most=10, advice=joined([SHAPES, by_prior])),
        "priors": {} if priors is None else priors,
        "initial_depletion": number(
            "initial_depletion", initial_depletion, above=0.01, at_most=2, advice=by_prior
        ),
        "catchability_trend": number(
            "catchability_trend",
            catchability_trend,
            above=-0.5,
            below=0.5,
            advice=tr("1% is 0.01."),
        ),
        "prior_only": bool(choice("prior_only", prior_only, (False, True))),
        "effective_draws": whole("effective_draws", effective_draws, at_least=1, at_most=10_000),
        "max_iterations": whole("max_iterations", max_iterations, at_least=32, at_most=100_000),
        "seed": own_copy(seed),
    }
    return _sample(data, settings, rng)


def _sample(
    data: Any, settings: dict[str, Any], rng: np.random.Generator, rough: bool = False
) -> Posterior:
    model = StateSpaceModel(_usable(data), settings, sample, _rough_sample)
    _require_supply(model)
    if model.prior_only:
        _require_drawable(model)
    try:
        run = converge(model, rng, settings["effective_draws"], settings["max_iterations"], rough)
    except NoStartError:
        raise InputError(_too_small(model, hopeless=False)) from None
    return Posterior(model, run)


def _rough_sample(data: Any, settings: Mapping[str, Any]) -> Posterior:
    return _sample(data, dict(settings), generator(settings["seed"]), rough=True)


def _usable(data: Any) -> Annual:
    data = instance("data", data, Annual, "fs.read_annual")
    if not data.total_catch.any():
        raise InputError(
            tr("{source} has no catch, so nothing gives the stock a size.", source=data.source)
        )
    return usable(data, fewest=1) if len(data.index.columns) else data


def _require_supply(model: StateSpaceModel) -> None:
    """Refuse priors under which the stock runs out, unless chance rescues it year after year."""
    shares = np.linspace(0.001, 0.999, 12)
    tried = [
        model.priors[name].quantile(shares) if name in model.priors else model.fixed[name]
        for name in ("r", "shape", "initial_depletion")
    ]
    r, shape, start = np.meshgrid(*tried)
    k = min(model.priors["k"].quantile(0.9999), 1e12 * model.catch.max())
    with np.errstate(all="ignore"):
        path = equations.biomass(model.catch, np.minimum(r, 2), k, shape, start) / k
    if (path[..., 1:] < 1.001 * equations.FLOOR).any(axis=-1).all():
        raise InputError(_too_small(model, hopeless=True))


def _require_drawable(model: StateSpaceModel) -> None:
    """With no index to hold them, the vaguest priors give numbers that a computer cannot hold."""
    for name, prior in model.priors.items():
        low, high = prior.quantile([0.01, 0.99])
        if not 1e-100 < low <= high < (100 if name == "process_sd" else 1e100):
            raise InputError(
                tr(
                    "The prior for {name}, {prior}, is too wide to draw from with no index. "
                    "Give a narrower one.",
                    name=name,
                    prior=prior,
                )
            )


def _too_small(model: StateSpaceModel, hopeless: bool) -> str:
    catch, k, r = model.data.total_catch, model.priors["k"], model.priors["r"]
    most, year = catch.max(), catch.idxmax()
    sentences = (
        tr(
            "The prior for k, {k}, cannot supply the catch, which reaches {most:,.7g} in {year}.",
            k=k,
            most=most,
            year=year,
        ),
        tr("With the prior for r, {r}, it allows no stock that survives.", r=r)
        if hopeless
        else tr("With the prior for r, {r}, it allows hardly any stock that survives.", r=r),
        tr("Check that k is in the units of the catch, and allow larger values."),
    )
    return joined(sentences)


class Posterior(Draws):
    """Draws of a stock's parameters and history. `estimates` and `series` are their medians."""

    @property
    def _model(self) -> StateSpaceModel:
        return self._source

    @property
    def fitted(self) -> pd.DataFrame:
        """Observed against predicted: source, time, observed, predicted, residual and sd.

        Predictions and standard deviations are posterior medians; residuals are on the log scale.
        """
        return self._fitted.copy()

    @cached_property
    def objective(self) -> float:
        """The negative log-likelihood of the log indices, given the path, averaged over the draws.

        It was not minimised, and more process error always lowers it: do not choose models by it.
        """
        x, model = self._hidden, self._model
        losses = (
            observation_loss(x[index.used], *model.implied(index, self._values))
            for index in model.in_likelihood
        )
        return float(sum(loss.mean() for loss in losses))

    def predictive(self, level: float = 0.95) -> pd.DataFrame:
        """Return `fitted`, with the interval in which a new observation would fall.

        Parameters
        ----------
        level
            The share of new observations that the interval should hold.

        Returns
        -------
        pandas.DataFrame
            source, time, observed, predicted, residual and sd; and the interval's low and high.
        """
        tails = 0.5 + np.array([-0.5, 0.5]) * checked_level(level)
        errors = generator(0).standard_normal(len(self._draws))
        ends = [np.empty((2, 0))]
        for index in self._indices:
            observations = self._predicted(index) * np.exp(self._sd(index) * errors)
            ends.append(np.quantile(observations, tails, axis=1))
        low, high = np.hstack(ends)
        return self.fitted.assign(low=low, high=high)

    @property
    def _paths(self) -> Mapping[str, Array]:
        return _Paths(self)

    @property
    def _values(self) -> dict[str, Any]:
        return self._model.fixed | {k: v.to_numpy() for k, v in self._draws.items()}

    @cached_property
    def _dynamics(self) -> SurplusDynamics:
        noise = {"sigma": self._values["process_sd"], "deviations": self._path("deviation")}
        surveys = {index.name: self._survey(index) for index in self._model.in_likelihood}
        watched = Monitoring(self.data, surveys) if surveys else None
        biomass = self._path("biomass")
        return SurplusDynamics.of(self._model, self._values, biomass, watched, **noise)

    def _survey(self, index: AbundanceIndex) -> Survey:
        q = self._values[f"q{index.suffix}"] * np.exp(self._model.creep[index.name][-1])
        sigma = np.sqrt(np.mean(self._sd(index)[index.used] ** 2, axis=0))
        trend = np.log1p(self._model.settings["catchability_trend"])
        return Survey.of(q, sigma, np.log(index.observed / self._predicted(index).T), trend)

    @property
    def _indices(self) -> list[AbundanceIndex]:
        return [index for index in self._model.indices if f"q{index.suffix}" in self._draws]

    def _path(self, column: str) -> Array:
        return self._model.path(column, self._values, self._hidden)

    def _predicted(self, index: AbundanceIndex) -> Array:
        values, creep = self._values, self._model.creep[index.name][:, None]
        return values[f"q{index.suffix}"] * values["k"] * np.exp(self._hidden + creep)

    def _sd(self, index: AbundanceIndex) -> Array:
        estimated = self._values[f"observation_sd{index.suffix}"]
        return np.sqrt(estimated**2 + index.log_variance[:, None])

    @cached_property
    def _fitted(self) -> pd.DataFrame:
        tables = [self._fit_to(index) for index in self._indices]
        columns = ["source", "time", "observed", "predicted", "residual", "sd"]
        return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=columns)

    def _fit_to(self, index: AbundanceIndex) -> pd.DataFrame:
        predicted = np.median(self._predicted(index), axis=1)
        residual = np.log(index.observed / predicted)
        table = pd.DataFrame({"source": index.source, "time": self.data.years})
        sd = np.where(np.isnan(residual), np.nan, np.median(self._sd(index), axis=1))
        return table.assign(observed=index.observed, predicted=predicted, residual=residual, sd=sd)

    def _notes(self) -> Iterator[str]:
        yield from super()._notes()
        yield from _notes_on_settings(self._model)
        process = self._model.process(self._values)
        depletion, taken = np.exp(self._hidden), process.catch_over_k
        left = equations.remaining(depletion, taken, process.r, process.shape)
        if (share := np.mean((left <= equations.FLOOR).any(axis=0))) >= 0.01:
            note = tr(
                "In {share:.0%} of the draws the stock cannot yield the catch of some year, and "
                "falls to {floor:.1%} of K. Those draws are kept.",
                share=share,
                floor=equations.FLOOR,
            )
            advice = tr("Check the last years' catch, and add an index for them if there is one.")
            yield Doubt("edge", joined([note, advice])) if share > MOST_COLLAPSED else note


def _notes_on_settings(model: StateSpaceModel) -> Iterator[str]:
    if model.prior_only:
        yield Doubt(
            "prior",
            tr(
                "No index was used, so these draws show only what the priors and the catch imply. "
                "They are not an assessment: for one, fit an index of abundance."
            ),
        )
    if names := ", ".join(index.name for index in model.in_likelihood if index.log_variance.any()):
        yield (
            tr(
                "The cv of {names} is taken as the known part of the error, and "
                "observation_sd is the part that is added to it. Their variances add.",
                names=names,
            )
        )
    if (trend := model.settings["catchability_trend"]) and not model.prior_only:
        percent = 100 * abs(trend)
        rises = tr("Catchability rises by {percent:g}% a year.", percent=percent)
        falls = tr("Catchability falls by {percent:g}% a year.", percent=percent)
        first = tr("q is its value in the first year of the index.")
        yield joined([rises if trend > 0 else falls, first])
    for name in ("shape", "initial_depletion"):
        if name in model.priors and (value := model.settings[name]) != 1:
            yield tr(
                "{name} has a prior, so it is estimated, and {name}={value:g} is not used.",
                name=name,
                value=value,
            )


class _Paths(Mapping[str, Array]):
    """Each series in every draw, worked out when it is asked for, to save memory."""

    def __init__(self, posterior: Posterior) -> None:
        self._posterior = posterior

    def __getitem__(self, column: str) -> Array:
        if column not in SERIES:
            raise KeyError(column)
        return self._posterior._path(column)

    def __iter__(self) -> Iterator[str]:
        return iter(SERIES)

    def __len__(self) -> int:
        return len(SERIES)
