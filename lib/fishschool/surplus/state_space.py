"""The state-space surplus production model (Meyer and Millar 1999), as the sampler sees it.

    D(1) = initial depletion · e^u,    D(t+1) = advance(D(t), u),    I(t) = q · K · D(t) · e^v

The process deviations u and the observation errors v are normal. First comes the density, and
then its priors. `paths.py` has the way in which a path is drawn.

A point holds the logarithm of each parameter, where the ridge between r and K is nearly straight.
Arrays have a row for each year and a column for each chain. x is log D.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..abundance import AbundanceIndex, Yearly, in_units, status
from ..abundance.indices import catchability_label
from ..errors import InputError
from ..fitting import Array, Quantity
from ..fitting.priors import Prior
from ..language import tr
from ..tables import Annual
from .equations import advance as advance
from .equations import reference_points
from .model import QUANTITIES, family
from .paths import Process, Steering, likeliest_path

#: Where the search for the posterior begins, if a prior is too vague to say. K is in catches.
USUAL = {"r": (0.03, 1.5), "k": (2, 100), "shape": (0.1, 3), "initial_depletion": (0.1, 1.2)}
USUAL_SD = (0.02, 0.5)


class StateSpaceModel(Yearly):
    """A `fitting.sampler.Target`. `settings` are the arguments of `sample`."""

    size, fewest_points = "k", 1

    def __init__(
        self,
        data: Annual,
        settings: dict[str, Any],
        sample: Callable[..., Any],
        rough_sample: Callable[..., Any],
    ) -> None:
        self.data, self._sample, self._rough_sample = data, sample, rough_sample
        self.times, self.catch = pd.Index(data.years, name="year"), data.total_catch.to_numpy()
        self.noise_size = len(self.catch)

        self.indices = AbundanceIndex.all_in(data)
        for index in self.indices:
            if index.has_cv and (year := index.year_without_cv) is not None:
                raise InputError(
                    tr(
                        "In {source}, the index {name!r} has no cv in {year}. "
                        "Give every point a cv, or none of them.",
                        source=data.source,
                        name=index.name,
                        year=year,
                    )
                )
        trend, years = np.log1p(settings["catchability_trend"]), np.arange(len(self.catch))
        #: By index, the log of each year's catchability over that of its first year.
        self.creep = {i.name: trend * np.maximum(years - i.used.argmax(), 0) for i in self.indices}
        self.prior_only = settings["prior_only"] or not self.indices
        self.in_likelihood = [] if self.prior_only else self.indices
        self._seen = np.flatnonzero(sum(index.used for index in self.in_likelihood))
        self._steered = self._seen.max(initial=0) + 1  #: the years up to the last index
        self._join = _interpolation(np.union1d([0], self._seen), self._steered)

        self._suffixes = [index.suffix for index in self.indices] or [""]
        priors, self.defaults = choose_priors(settings["priors"], self._suffixes, self.catch.max())
        # With no index, a flat prior leaves nothing to draw.
        self.priors = {k: p for k, p in priors.items() if not (self.prior_only and p.is_flat)}
        self.fixed = {k: settings[k] for k in ("shape", "initial_depletion") if k not in priors}
        self._settings = settings | {"priors": dict(settings["priors"])}

    def evaluate(self, points: Array, noise: Array, guess: Array | None) -> tuple[Array, Array]:
        """Return the log density of the parameters and of the path x that `noise` gives, and x."""
        values = self.values(points)
        observations = self._observations(values)
        x, density = self._steering(values, observations, guess).draw(noise)
        density -= sum(observation_loss(x[years], *rest) for years, *rest in observations)
        density += sum(
            p.log_density(at) for p, at in zip(self.priors.values(), points, strict=True)
        )
        return density, x

    def noise_for(self, points: Array, hidden: Array, guess: Array) -> Array:
        values = self.values(points)
        return self._steering(values, self._observations(values), guess).noise_for(hidden)

    def _observations(self, values: Mapping[str, Any]) -> list[tuple[Array, Array, Array]]:
        return [(index.used, *self.implied(index, values)) for index in self.in_likelihood]

    def _steering(
        self, values: Mapping[str, Any], observations: list[Any], guess: Array | None
    ) -> Steering:
        process = self.process(values)
        precision, information = np.zeros((2, *process.catch_over_k.shape))
        for years, implied, variance in observations:
            precision[years] += 1 / variance
            information[years] += implied / variance
        data = precision[: self._steered], information[: self._steered]
        if guess is None:
            guess = likeliest_path(process, *data, self._rough_path(process, *data))
        return Steering.towards(process, *data, guess[: self._steered])

    def values(self, points: Array) -> dict[str, Any]:
        """Return every parameter by name, with those that are fixed."""
        return self.fixed | dict(zip(self.priors, np.exp(points), strict=True))

    def process(self, values: Mapping[str, Any]) -> Process:
        rest = (values[name] for name in ("r", "shape", "initial_depletion", "process_sd"))
        return Process(self.catch[:, None] / values["k"], *rest)

    def implied(self, index: AbundanceIndex, values: Mapping[str, Array]) -> tuple[Array, Array]:
        """Return the x that each observation of an index implies, and its variance."""
        level = (np.log(index.observed) - self.creep[index.name])[index.used, None]
        known = index.log_variance[index.used, None] if index.log_variance.any() else 0.0
        implied = level - np.log(values[f"q{index.suffix}"] * values["k"])
        return implied, np.atleast_2d(values[f"observation_sd{index.suffix}"] ** 2 + known)

    def _rough_path(self, process: Process, precision: Array, information: Array) -> Array:
        """Return straight lines from the initial depletion through the indices."""
        known = information[self._seen] / precision[self._seen]
        if 0 not in self._seen:
            known = np.vstack([np.log(process.initial_depletion) + 0 * process.r, known])
        return self._join @ known

    def start(self, count: int, rng: np.random.Generator) -> Array:
        usual = USUAL | {"k": tuple(np.multiply(USUAL["k"], self.catch.max()))}
        logs = {
            name: prior.start(usual.get(name, USUAL_SD), count, rng)
            for name, prior in self.priors.items()
            if not prior.is_flat
        }
        depletion = rng.uniform(np.log(0.1), np.log(1.2), count)
        for index in self.in_likelihood:
            name, level = (
                f"q{index.suffix}",
                np.nanmean(np.log(index.observed) - self.creep[index.name]),
            )
            q = level - logs["k"] - depletion + rng.normal(0, 0.3, count)
            allowed = np.isfinite(self.priors[name].log_density(q))
            logs[name] = np.where(allowed, q, logs.get(name, q))
        return np.array([logs[name] for name in self.priors])

    @np.errstate(over="ignore")
    def report(self, points: Array, hidden: Array) -> dict[str, Array]:
        values = self.values(points)
        found = {name: values[name] for name in self.priors}
        found |= reference_points(values["r"], values["k"], values["shape"])
        biomass = values["k"] * np.exp(hidden[-1])
        found["b_over_bmsy"] = biomass / found["bmsy"]
        found["f_over_fmsy"] = self.catch[-1] / biomass / found["fmsy"]
        return found

    def report_series(self, points: Array, hidden: Array) -> Iterator[tuple[Any, Array]]:
        """F only mirrors biomass, and with a fixed shape B / B_MSY is a multiple of depletion."""
        values = self.values(points.reshape(len(points), -1))
        values |= reference_points(values["r"], values["k"], values["shape"])
        x = hidden.reshape(len(hidden), -1).astype(float)
        names = ["biomass", "b_over_bmsy", "f_over_fmsy", "deviation"]
        for name in names + ["depletion"] * ("shape" in self.priors):
            for year, draws in zip(self.times, self.path(name, values, x).T, strict=True):
                yield (name, year), draws.reshape(points.shape[1:])

    def path(self, column: str, values: Mapping[str, Any], x: Array) -> Array:
        """Return one series, draw by year. `values` has the reference points too."""
        if column == "deviation":
            return (x - self.process(values).expected(x)).T
        if column == "catch":
            return np.broadcast_to(self.catch, x.T.shape)
        depletion = np.exp(x.T)
        if column == "depletion":
            return depletion
        biomass = depletion * values["k"][:, None]
        if column == "biomass":
            return biomass
        f = self.catch / biomass
        return f if column == "f" else status(biomass, f, values)[column]

    @property
    def title(self) -> str:
        name = family(self.fixed.get("shape"))
        if self.prior_only:
            return tr("Bayesian state-space {name} model, priors only", name=name)
        return tr("Bayesian state-space {name} model", name=name)

    @property
    def settings(self) -> Mapping[str, Any]:
        return self._settings | {"priors": dict(self._settings["priors"])}

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        found = QUANTITIES | {
            "process_sd": Quantity(tr("Process error"), tr("sd of the log")),
            "deviation": Quantity(tr("Process deviation"), tr("log scale"), low=-np.inf),
        }
        for suffix in self._suffixes:
            name = suffix.removeprefix("_")
            label = (
                tr("Observation error of {name}", name=name) if name else tr("Observation error")
            )
            found[f"q{suffix}"] = catchability_label(suffix)
            found[f"observation_sd{suffix}"] = Quantity(label, tr("sd of the log"))
        return in_units(found, self.data.catch_unit)

    @property
    def starts_unfished(self) -> bool:
        return self.fixed.get("initial_depletion", 0.0) >= 1

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        return self._sample(data, **settings)

    def rough_refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        return self._rough_sample(data, settings)

    def settings_for(self, kept: list[str], settings: Mapping[str, Any]) -> dict[str, Any]:
        return {**settings, "priors": _priors_for(kept, settings["priors"])}


def observation_loss(x: Array, implied: Array, variance: Array) -> Array:
    """Return the negative log-likelihood of one index's logarithms, given log depletion."""
    spread = len(x) * np.log(2 * np.pi * variance).mean(axis=0)
    return 0.5 * (((implied - x) ** 2 / variance).sum(axis=0) + spread)


def _interpolation(known: Array, size: int) -> Array:
    """Return the matrix that joins values in the `known` years by straight lines."""
    return np.array([np.interp(np.arange(size), known, unit) for unit in np.eye(len(known))]).T


# The priors: the user's, checked, and weak defaults for the rest.

KEYS: tuple[str, ...] = ("r", "k", "q", "shape", "initial_depletion")
KEYS += ("process_sd", "process_variance", "observation_sd", "observation_variance")
BY_INDEX = ("q", "observation_sd", "observation_variance")  #: may be followed by _<index name>


def default_priors(largest_catch: float) -> dict[str, Prior]:
    """Return priors that suit most stocks, in any units."""
    return {
        "r": Prior(stats.lognorm(s=0.75, scale=0.3)),
        "k": Prior(stats.lognorm(s=1.0, scale=8 * largest_catch)),
        "q": Prior(),
        "process_sd": Prior(stats.gamma(a=2, scale=0.05)),
        "observation_sd": Prior(stats.gamma(a=2, scale=0.1)),
    }


def choose_priors(
    given: Any, suffixes: Sequence[str], largest_catch: float
) -> tuple[dict[str, Prior], tuple[str, ...]]:
    """Return every parameter's prior, and the names of those that the user did not choose."""
    chosen, defaults = _checked(given, suffixes), default_priors(largest_catch)
    names = [(name, name) for name in ("r", "k", "shape", "initial_depletion", "process_sd")]
    names += [(kind + suffix, kind) for kind in ("q", "observation_sd") for suffix in suffixes]
    found = {name: chosen.get(name, chosen.get(kind, defaults.get(kind))) for name, kind in names}
    return (
        {name: prior for name, prior in found.items() if prior is not None},
        tuple(name for name, kind in names if kind in defaults and not {name, kind} & set(chosen)),
    )


def _priors_for(kept: Sequence[str], given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the user's priors for a table that has only the `kept` ones of its indices."""
    found = {key: prior for key, prior in given.items() if key in KEYS}
    own = {
        (k, name): given[f"{k}_{name}"] for k in BY_INDEX for name in kept if f"{k}_{name}" in given
    }
    if len(kept) > 1:
        return found | {f"{kind}_{name}": prior for (kind, name), prior in own.items()}
    if any(kind != "q" for kind, _ in own):  # a lone index's priors stand under the plain keys
        found = {key: prior for key, prior in found.items() if not key.startswith("observation")}
    return found | {kind: prior for (kind, _), prior in own.items()}


def _checked(given: Any, suffixes: Sequence[str]) -> dict[str, Prior]:
    """Return the user's priors by parameter: a variance stands under its standard deviation."""
    if not isinstance(given, Mapping):
        kind = type(given).__name__
        raise InputError(
            tr(
                'priors must be a dictionary, such as {"r": scipy.stats.lognorm(s=0.5, '
                "scale=0.3)}, but it is of type {kind}.",
                kind=kind,
            )
        )
    known = [*KEYS, *(kind + suffix for kind in BY_INDEX for suffix in suffixes if suffix)]
    chosen = {}
    for key, distribution in given.items():
        if key not in known:
            keys = ", ".join(known)
            for close in get_close_matches(str(key).lower(), known, 1):
                raise InputError(
                    tr(
                        "Unknown prior {key!r}. Did you mean {close!r}? The keys are: {keys}.",
                        key=key,
                        close=close,
                        keys=keys,
                    )
                )
            raise InputError(tr("Unknown prior {key!r}. The keys are: {keys}.", key=key, keys=keys))
        squared = key.startswith(("process_variance", "observation_variance"))
        name = key.replace("variance", "sd", 1) if squared else key
        if squared and name in given:
            raise InputError(
                tr(
                    "priors has both {name} and {key}. The variance is the square of the standard "
                    "deviation, so give only one of them.",
                    name=name,
                    key=key,
                )
            )
        chosen[name] = Prior.checked(key, distribution, 2 if squared else 1)
    return chosen
