"""A posterior: chains that run until they have converged, and the result that holds their draws."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from ..display import headed, number_text
from ..doubts import Doubt
from ..errors import choice
from ..language import heading, joined, marked, tr, tr_as
from ..progress import bar
from .convergence import LARGEST_R_HAT, diagnose, measures, shortfalls
from .model import Array
from .priors import Prior
from .result import UNKNOWN, Sample
from .sampler import (
    BURN_IN,
    CHAINS,
    COMPONENTS,
    GROUPS,
    MOST_STEPS,
    RECORDS,
    Chains,
    Proposals,
    Target,
    approach,
    first_state,
    learn,
    run,
    scattered,
)


def r_hat_by_iteration(chains: Chains) -> pd.DataFrame:
    """Return the R-hat that each quantity would have had, had the run stopped earlier."""
    rows = {
        end * chains.spacing: {
            name: measures(values[:, end * BURN_IN // RECORDS : end])[0]
            for name, values in chains.records.items()
        }
        for end in (5, 6, 8, 12, 16, 20, 24, 28, RECORDS)
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("iteration")


# Warm up, run, and run for longer until the chains have converged.

#: With 200 effective draws, the error of a median is under a tenth of the posterior's own spread.
ROUGH_CHAINS, ROUGH_R_HAT, ROUGH_DRAWS = 256, 1.05, 200
HIGH_ACCEPTANCE = 0.75


@dataclass(frozen=True)
class SamplerRun:
    """The last and longest run of the chains, and how good it is."""

    chains: Chains
    convergence: pd.DataFrame
    shortfalls: tuple[str, ...]  #: empty if the chains have converged


def converge(
    target: Target,
    rng: np.random.Generator,
    effective_draws: int,
    max_iterations: int,
    rough: bool = False,
) -> SamplerRun:
    """Draw from `target`.

    The first run is shorter if the proposals are very good. A run that falls short becomes warm-up:
    the proposals are fitted to it, and a run of twice the length begins from new starts. No run is
    longer than `max_iterations`. A `rough` run is good for medians, and not for intervals.
    """
    count, r_hat = (ROUGH_CHAINS, ROUGH_R_HAT) if rough else (CHAINS, LARGEST_R_HAT)
    longest = max_iterations // RECORDS
    rng = np.random.Generator(np.random.SFC64(rng.integers(2**63)))  # NumPy's quickest
    if rough:
        effective_draws = min(effective_draws, ROUGH_DRAWS)
        longest = max(longest // 4, min(longest, 4))
    with bar(tr("Warming up"), MOST_STEPS, minor=True) as progress:
        tick = progress.update
        state = approach(target, first_state(target, count, rng), rng, tick)
        state, proposals = learn(target, state, rng, tick)
        spacings = [min(2 if proposals.acceptance > HIGH_ACCEPTANCE else 4, longest)]
        while spacings[-1] < longest:
            spacings.append(min(2 * spacings[-1], longest))
        most = len(spacings)
        for number, spacing in enumerate(spacings, 1):
            progress.begin(
                tr("Sampling, run {number} of at most {most}", number=number, most=most),
                RECORDS * spacing,
            )
            starts = scattered(target, state, proposals, rng)
            state, chains = run(target, starts, proposals, spacing, rng, tick)
            table = diagnose(chains.draws.items())
            faults = shortfalls(table, effective_draws, r_hat)
            faults = faults or _series_shortfalls(target, chains, effective_draws, r_hat)
            if not faults or number == most:
                break
            points, hidden, density = (
                array[..., 1::2].reshape(*array.shape[:-2], count * (RECORDS - BURN_IN) // 2)
                for array in (chains.points, chains.hidden, chains.density)
            )
            proposals = Proposals.fit(points, hidden, density, 2 * COMPONENTS, rng)
            state = proposals.adopt(target, state)
    return SamplerRun(chains, table, tuple(faults))


def _series_shortfalls(target: Target, chains: Chains, draws: int, r_hat: float) -> list[str]:
    """Check every value of the series. There are hundreds, so first try a quarter of the records.

    Fewer records make both measures worse. A value that passes with room to spare needs no more.
    """
    quarter = (array[..., 3::4] for array in (chains.points, chains.hidden))
    first = diagnose(target.report_series(*quarter))
    sizes = first[["ess_bulk", "ess_tail"]].min(axis=1)
    clear = (first["r_hat"] - 1 <= 0.7 * (r_hat - 1)) & (sizes >= 2 * draws)
    if not (doubtful := set(first.index[~clear])):
        return []
    values = target.report_series(chains.points, chains.hidden)
    return shortfalls(diagnose(pair for pair in values if pair[0] in doubtful), draws, r_hat)


class Draws(Sample):
    """A posterior. Its model has `priors`, the names of the `defaults`, and `prior_only`."""

    _source: Any
    _run: SamplerRun

    def __init__(self, model: Any, run: SamplerRun) -> None:
        self._keep(_source=model, _run=run)

    @property
    def converged(self) -> bool:
        return not self._run.shortfalls

    @property
    def convergence(self) -> pd.DataFrame:
        """For each estimate: R-hat, and the effective draws in its bulk and in its tails."""
        return self._run.convergence.copy()

    @property
    def series_convergence(self) -> pd.DataFrame:
        """The same as `convergence`, for each series at each time."""
        return self._series_convergence.copy()

    @cached_property
    def _series_convergence(self) -> pd.DataFrame:
        chains = self._run.chains
        table = diagnose(self._source.report_series(chains.points, chains.hidden))
        return table.rename_axis(["series", self._model.times.name])

    @property
    def priors(self) -> Mapping[str, Prior]:
        """The prior of each parameter, with the defaults."""
        return MappingProxyType(dict(self._model.priors))

    def traces(self, name: str) -> pd.DataFrame:
        """Return one estimate at every iteration of four chains, from their scattered starts.

        `attrs["burn_in"]` is the number of first iterations that give no draws.
        """
        chains = self._run.chains
        values = chains.traces[choice("name", name, chains.traces)]
        table = pd.DataFrame(values.T, copy=True).rename_axis(index="iteration", columns="chain")
        table.attrs["burn_in"] = chains.burn_in
        return table

    def r_hat_by_iteration(self) -> pd.DataFrame:
        """Return the R-hat that each estimate would have had, had the run stopped earlier."""
        return r_hat_by_iteration(self._run.chains)

    def to_arviz(self) -> Any:
        """Return the draws and series as the `xarray.DataTree` that ArviZ works with.

        Each of its 32 chains is a group of short chains that share a start, laid end to end.
        """
        import xarray

        times, shape = self._model.times, (GROUPS, len(self._draws) // GROUPS)
        found: dict[str, Any] = {
            k: (("chain", "draw"), v.to_numpy(copy=True)) for k, v in self._draws.items()
        }
        found |= {
            f"{name}_by_{times.name}": (("chain", "draw", times.name), np.array(paths))
            for name, paths in self._paths.items()
            if np.ptp(paths, axis=0).any()
        }
        shaped = {k: (axes, v.reshape(shape + v.shape[1:])) for k, (axes, v) in found.items()}
        labels = {"chain": range(shape[0]), "draw": range(shape[1]), times.name: times.to_numpy()}
        return xarray.DataTree.from_dict({"posterior": xarray.Dataset(shaped, labels)})

    @cached_property
    def _draws(self) -> pd.DataFrame:
        columns = {name: values.ravel() for name, values in self._run.chains.draws.items()}
        return pd.DataFrame(columns).rename_axis("draw")

    @property
    def _hidden(self) -> Array:
        """The hidden values, with a column for each row of the draws."""
        return self._run.chains.hidden.reshape(-1, len(self._draws)).astype(float)

    def _how(self, level: float) -> str:
        table, percent, count = self._run.convergence, 100 * level, len(self._draws)
        worst, fewest = table["r_hat"].max(), table[["ess_bulk", "ess_tail"]].min(axis=None)
        return tr(
            "Estimates are medians. Low and high are the ends of a {percent:g}% credible "
            "interval, from {count:,} draws of {chains:,} chains. The largest R-hat is "
            "{worst:.3f}, and the fewest effective draws are {fewest:,.0f}. "
            "The intervals assume that the model and the priors are right.",
            percent=percent,
            count=count,
            chains=CHAINS,
            worst=worst,
            fewest=fewest,
        )

    def _body(self) -> list[pd.DataFrame | str]:
        rows = {
            name: (
                str(prior),
                *(np.full(3, np.nan) if prior.is_flat else prior.quantile([0.5, 0.025, 0.975])),
                tr_as("chosen by", "default")
                if name in self._model.defaults
                else tr_as("chosen by", "you"),
            )
            for name, prior in self.priors.items()
        }
        columns = [heading("prior"), heading("median"), "2.5%", "97.5%", heading("chosen by")]
        table = pd.DataFrame.from_dict(rows, orient="index", columns=columns)
        return [*super()._body(), headed(table, with_keys=False)]

    def _notes(self) -> Iterator[str]:
        if not self.converged:
            iterations, faults = self._run.chains.iterations, joined(self._run.shortfalls)
            yield Doubt(
                "convergence",
                tr(
                    "The chains have not converged after {iterations:,} iterations. {faults} Do "
                    "not use these estimates. Raise max_iterations, give narrower priors where "
                    "you have reason to, or estimate fewer parameters. fs.plots.traces shows how "
                    "the chains move.",
                    iterations=iterations,
                    faults=faults,
                ),
            )
        if self._model.prior_only:
            return
        yield from self._model.doubts(self)
        if self.converged and (name := self._model.measure or self._model.size):
            low, high = self._ends(0.95)[name] / self.estimates[name]
            yield from self._unlimited(low < 1 / UNKNOWN, high > UNKNOWN)
        for name, prior in self.priors.items():
            yield from _against_prior(name, prior, self._draws[name].to_numpy())


#: By the side of the bound, and whether the draws are about as dense there as anywhere.
CROWDED = {
    ("lower", True): marked(
        "The posterior of {name} piles up on the lower bound of its prior, {bound}."
    ),
    ("upper", True): marked(
        "The posterior of {name} piles up on the upper bound of its prior, {bound}."
    ),
    ("lower", False): marked(
        "The posterior of {name} is cut off by its prior's lower bound, {bound}."
    ),
    ("upper", False): marked(
        "The posterior of {name} is cut off by its prior's upper bound, {bound}."
    ),
}


def _against_prior(name: str, prior: Prior, draws: Array) -> Iterator[str]:
    for side, (bound, density) in prior.crowding(draws).items():
        if density > 0.5:
            words = CROWDED[side, density > 0.9]
            yield Doubt("prior", tr(words, name=name, bound=number_text(bound)))
            yield Doubt(
                "prior",
                tr(
                    "The data would allow values beyond it. Move the bound, and see whether your "
                    "conclusions change."
                ),
            )
    if prior.is_in_tail(median := float(np.median(draws))):
        value = number_text(median)
        yield Doubt(
            "prior",
            tr(
                "The data pull {name} to {value}, far into the tail of its prior, "
                "{prior}. Check the prior and its units, and see whether a wider one changes your "
                "conclusions.",
                name=name,
                value=value,
                prior=prior,
            ),
        )
