"""Several assessments of one stock as one result, in which each counts by its weight."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from types import MappingProxyType, SimpleNamespace
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from ..abundance import status
from ..doubts import Doubt, split
from ..dynamics import Dynamics, dynamics_of
from ..errors import InputError, choice, instance, number
from ..fitting import Array, Result
from ..fitting.result import Sample
from ..language import heading, tr, tr_as
from ..tables.checks import listed
from ..worded import Worded, words_for
from .pooled import PooledDynamics
from .running import USUAL_RUNS

MOST_DRAWS = USUAL_RUNS[1]  #: so that, by default, a projection uses every draw
HEADLINE = ["msy", "b_over_bmsy", "f_over_fmsy"]


def ensemble(fits_or_scenarios: Any, weights: Any = None) -> Ensemble:
    """Pool several assessments of one stock into one result, for status and for projections.

    Each member gives a share of the draws, in proportion to its weight. A plain fit gives its
    estimates again and again. A bootstrap or a posterior gives its own draws, and so brings the
    uncertainty within its model as well.

    Parameters
    ----------
    fits_or_scenarios
        The result of `fs.scenarios.run`, whose kept runs are used; or a list, or a dictionary by
        name, of fits, bootstraps or posteriors from `fs.surplus` and `fs.aspm`. They must have
        converged, and have the same last year and the same unit of catch.
    weights
        How much you believe each member: a list in their order, or a dictionary or Series by name
        or by the number of the run. They need not add up to 1. By default, all are equal.

    Returns
    -------
    Ensemble
        `draws`, and their medians in `estimates`, have b0, msy, bmsy and fmsy, and the last year's
        b_over_bmsy and f_over_fmsy. `table` has a row for each of the `members`. Give it to
        `fs.plots.kobe`, `fs.projection.run` or `fs.report`, like any other result.

    References
    ----------
    Schnute and Hilborn (1993). Analysis of contradictory data sources in fish stock assessment.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> both = ensemble({"Schaefer": fit, "Fox": fit.refit(shape=0)}, weights=[3, 1])
    >>> both.table["weight"].tolist()
    [0.75, 0.25]
    >>> fs.projection.strategy_matrix(both, [10, 15], years=5).shape
    (2, 5)
    """
    members, labels, left_out = _members(fits_or_scenarios)
    dynamics = {name: _projectable(name, member) for name, member in members.items()}
    _require_alike(dynamics)
    sizes = np.array([one.replicates for one in dynamics.values()])
    counts = _counts(_shares(weights, list(members), left_out), sizes)
    picked = [
        (2 * np.arange(n) + 1) * size // (2 * n) for n, size in zip(counts, sizes, strict=True)
    ]
    count, remarks = len(members), list(_remarks(dynamics, left_out))
    title = tr("Ensemble of {count:,} assessments", count=count)
    return Ensemble(
        members, labels, PooledDynamics.of(title, [*dynamics.values()], picked, remarks)
    )


class Ensemble(Sample):
    """Draws from several `members`. `data` and `fitted` are those of the one with most weight."""

    _members: Mapping[Any, Result]
    _labels: pd.DataFrame  #: what each member is
    _dynamics: PooledDynamics

    def __init__(
        self, members: Mapping[Any, Result], labels: pd.DataFrame, dynamics: PooledDynamics
    ) -> None:
        self._keep(_members=members, _labels=labels, _dynamics=dynamics)

    @property
    def members(self) -> Mapping[Any, Result]:
        """Each result that was pooled, by its name or number."""
        return MappingProxyType(self._members)

    @property
    def table(self) -> Worded:
        """A row for each member: what it is, its `weight`, its own estimates, and its `doubts`."""
        own = [[one.estimates[name] for name in HEADLINE] for one in self._members.values()]
        table = self._labels.assign(weight=self._weights)
        table[HEADLINE] = own
        table["doubts"] = [" ".join(one.doubts) for one in self._members.values()]
        if "model" in table and table.index.name == "member":  # in the present language
            table["model"] = [str(one.title) for one in self._members.values()]
        keys = [heading("member"), heading("model"), heading("doubts")]
        return Worded.of(table, words_for(keys) | {"weight": tr_as("of a member", "weight")})

    @property
    def fitted(self) -> pd.DataFrame:
        return self._central.fitted

    @property
    def objective(self) -> float:
        """An ensemble minimises nothing, so this is NaN."""
        return np.nan

    @property
    def converged(self) -> bool:
        return True  # or a member would have been refused

    def refit(self, data: Any = None, **changes: Any) -> NoReturn:
        """An ensemble is no one model, so this is refused."""
        raise InputError(
            tr("An ensemble cannot be refitted. Refit its members, and pool them again.")
        )

    def simulate(self, seed: int | None = None) -> NoReturn:
        """An ensemble is no one model, so this is refused."""
        raise InputError(tr("An ensemble cannot simulate data. Choose one of its members."))

    @property
    def _weights(self) -> Array:
        return np.array([len(rows) for rows in self._dynamics.picked]) / self._dynamics.replicates

    @property
    def _leader(self) -> Any:
        return list(self._members)[self._weights.argmax()]

    @property
    def _central(self) -> Result:
        return self._members[self._leader]._central

    @cached_property
    def _model(self) -> Any:
        source, weights = self._dynamics, zip(self._members, self._weights.tolist(), strict=True)
        return SimpleNamespace(
            title=source.title,
            data=self._central.data,
            settings={"weights": dict(weights)},
            quantities=source.quantities,
            times=pd.Index(source.years, name="year"),
        )

    @cached_property
    def _paths(self) -> dict[str, Array]:
        past, points = self._dynamics.past, self._dynamics.reference
        depletion = past["biomass"] / points["b0"][:, None]
        return {**past, "depletion": depletion, **status(past["biomass"], past["f"], points)}

    @cached_property
    def _draws(self) -> pd.DataFrame:
        last = {name: self._paths[name][:, -1] for name in ("b_over_bmsy", "f_over_fmsy")}
        return pd.DataFrame({**self._dynamics.reference, **last}).rename_axis("draw")

    def _how(self, level: float) -> str:
        percent, count = 100 * level, self._dynamics.replicates
        return tr(
            "Estimates are medians. Low and high hold the middle {percent:g}% of {count:,} draws, "
            "which the members give in proportion to their weights. They assume that the members "
            "cover what could be true, and that the weights are fair.",
            percent=percent,
            count=count,
        )

    def _notes(self) -> Iterator[str]:
        found: dict[str, dict[Any, str]] = {}
        for name, member in self._members.items():
            for doubt in split(member.notes)[0]:
                found.setdefault(doubt.code, {})[name] = doubt
        for code, texts in found.items():
            (first, text), names = next(iter(texts.items())), listed(texts)
            yield Doubt(
                code,
                tr(
                    "Members with this doubt: {names}. In member {first}: {text}",
                    names=names,
                    first=first,
                    text=text,
                ),
            )
        yield from self._dynamics.remarks
        if noted := listed(name for name, one in self._members.items() if split(one.notes)[1]):
            yield tr(
                "Members with notes of their own: {noted}. Read them in .members.", noted=noted
            )
        yield (
            tr(
                "The data, the fit to the indices and any diagnostics are those of member "
                "{leader} alone, the first with the highest weight. Check the others too.",
                leader=self._leader,
            )
        )

    def _body(self) -> list[pd.DataFrame | str]:
        return [*super()._body(), self.table.shown()]


def _members(given: Any) -> tuple[dict[Any, Any], pd.DataFrame, list[int]]:
    """Return the members by name, a table that describes them, and a grid's other runs."""
    left_out, labels = [], None
    if hasattr(given, "kept"):
        kept = given.kept
        left_out = given.table.index.difference(kept.index).tolist()
        given, labels = {run: given.fit(run) for run in kept.index}, kept[list(given.varied)]
    if isinstance(given, list | tuple):
        given = dict(enumerate(given, start=1))
    if not isinstance(given, Mapping):
        kind = type(given).__name__
        raise InputError(
            tr(
                "An ensemble needs a list or a dictionary of fits, or the result of "
                "fs.scenarios.run, but was given a {kind}.",
                kind=kind,
            )
        )
    if not 2 <= (count := len(given)) <= MOST_DRAWS:
        raise InputError(
            tr(
                "An ensemble needs 2 to {most_draws:,} members, but there are {count:,}. Of a "
                "grid, only the kept runs count.",
                most_draws=MOST_DRAWS,
                count=count,
            )
        )
    for name, member in given.items():
        instance(tr("Member {name}", name=name), member, Result, tr("fs.surplus or fs.aspm"))
    if labels is None:
        names = pd.Index(list(given), name="member", tupleize_cols=False)
        labels = pd.DataFrame({"model": [member.title for member in given.values()]}, names)
    return dict(given), labels, left_out


def _projectable(name: Any, member: Result) -> Dynamics:
    try:
        return dynamics_of(member)
    except InputError as error:
        raise InputError(
            tr("Member {name} cannot join the ensemble. {error}", name=name, error=error)
        ) from None


def _require_alike(members: Mapping[Any, Dynamics]) -> None:
    first, model = next(iter(members.items()))
    for name, member in members.items():
        if (own := member.years[-1]) != (last := model.years[-1]):
            raise InputError(
                tr(
                    "Member {first} ends in {last}, but member {name} ends in {own}. An ensemble "
                    "has one last year: fit every member to data that end in it.",
                    first=first,
                    last=last,
                    name=name,
                    own=own,
                )
            )
        given, unit = (str(one.quantities["catch"].unit) for one in (member, model))
        if given != unit:
            raise InputError(
                tr(
                    "The catch of member {first} is in {unit}, but that of member {name} is in "
                    "{given}. Give every table the same unit.",
                    first=first,
                    unit=unit,
                    name=name,
                    given=given,
                )
            )


def _shares(weights: Any, names: list[Any], left_out: list[int]) -> Array:
    """Return the user's `weights` in the members' order, adding up to 1."""
    if weights is None:
        weights = np.ones(len(names))
    if isinstance(weights, Mapping | pd.Series):
        for name, _ in weights.items():
            if name not in names:
                choice(tr("A name in weights"), name, [*names, *left_out])
        if missing := listed(name for name in names if name not in weights):
            raise InputError(
                tr(
                    "weights leaves out these members: {missing}. Give each a weight.",
                    missing=missing,
                )
            )
        weights = [weights[name] for name in names]
    weights = list(weights) if isinstance(weights, Iterable) else [weights]
    if (given := len(weights)) != (count := len(names)):
        raise InputError(
            tr(
                "Give a weight for each of the {count:,} members, and not {given:,}.",
                count=count,
                given=given,
            )
        )
    advice = tr("To give a member no weight, leave it out of the ensemble.")
    pairs = zip(names, weights, strict=True)
    shares = np.array(
        [number(tr("The weight of {k}", k=k), x, above=0, advice=advice) for k, x in pairs]
    )
    shares /= shares.sum()
    if (share := shares.min()) * MOST_DRAWS < 1 - 1e-9:
        name = names[shares.argmin()]
        raise InputError(
            tr(
                "Member {name} has {share:.2g} of the weight, which is less than one draw in "
                "{most_draws:,}. Leave it out, or give it more.",
                name=name,
                share=share,
                most_draws=MOST_DRAWS,
            )
        )
    return shares


def _counts(shares: Array, sizes: Array) -> Array:
    """Return how many draws each member gives.

    They are the fewest that keep the shares exactly, and use all of a member's own draws equally
    often. If that takes more than `MOST_DRAWS`, that many are shared out as evenly as possible.
    """
    for total in range(len(shares), MOST_DRAWS):
        rounds = shares * total / sizes
        if rounds.min() > 0.5 and np.abs(rounds - rounds.round()).max() < 1e-9:
            return rounds.round().astype(int) * sizes
    most = MOST_DRAWS - MOST_DRAWS % len(shares) * (np.ptp(shares) == 0)  # equal stays equal
    return np.diff(np.floor(np.cumsum(shares) * most + 0.5), prepend=0).astype(int)


def _remarks(members: Mapping[Any, Dynamics], left_out: list[int]) -> Iterator[str]:
    """Say what the pooling leaves out or mixes. Projections repeat these notes."""
    every = list(members.values())
    if runs := listed(left_out):
        yield tr(
            "The runs with these numbers were not kept, and so have no weight: {runs}.", runs=runs
        )
    if plain := listed(name for name, one in members.items() if one.replicates == 1):
        yield (
            tr(
                "These members are plain fits, whose estimates are taken as exact: {plain}. So "
                "intervals are too narrow, and chances too sure. To include the error within each "
                "fit, pool their bootstraps.",
                plain=plain,
            )
        )
    if len({(one.quantities["biomass"], one.quantities["f"]) for one in every}) > 1:
        yield (
            tr(
                "The members measure biomass or F in different ways. Quote MSY, catches and "
                "ratios only: the amounts of biomass and F mix unlike things. Likewise, project a "
                "catch or a relative F."
            )
        )
    if len(firsts := {one.years[0] for one in every}) > 1:
        year = max(firsts)
        yield tr(
            "The members begin in different years, so the ensemble's series begin in {year}.",
            year=year,
        )
    if len({one.fleets for one in every}) > 1:
        yield tr("The members have different fleets, so the ensemble has only their total catch.")
    shared = min(len(one.years) for one in every)
    catches = np.array([np.median(one.past["catch"][:, -shared:], axis=0) for one in every])
    if not np.allclose(catches, catches[0], rtol=0.01):
        yield (
            tr(
                "The members have different past catches, but a projected catch is the same for "
                "all. Check that they are assessments of the same stock."
            )
        )
