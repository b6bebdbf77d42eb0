"""The one or two models behind an index, and the designs that cannot be fitted as they are."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, TooFewPointsError
from ..fitting import Array
from ..language import joined, tr
from ..tables.checks import listed
from . import equations
from .records import Records
from .regression import Design, Factor, Regression

PRIOR_SD = 2.5  #: of a logit effect, where one would be infinite; the scale of Gelman et al. (2008)


@dataclass(frozen=True)
class DeltaModel:
    """A model of the `rate` in the records with a catch and, if any have none, of the `chance`."""

    rate: Regression
    chance: Regression | None
    notes: list[str]
    penalised: bool = False  #: whether the chance needed a prior

    @property
    def parts(self) -> dict[str, Regression]:
        """By the names of the sources in a result's `fitted`."""
        return {"cpue": self.rate} | ({"catch or none": self.chance} if self.chance else {})

    @property
    def logit(self) -> Array:
        """By year. With no model of the chance, a catch is certain."""
        return self.chance.effects[0] if self.chance else np.full_like(self.rate.effects[0], np.inf)

    @property
    def index(self) -> Array:
        return equations.relative(equations.catch_rate(self.rate.effects[0], self.logit))

    @property
    def covariance(self) -> Array:
        """That of the logarithm of the index, before it is scaled."""
        of_logit = self.chance.covariance if self.chance else 0 * self.rate.covariance
        return equations.log_covariance(self.rate.covariance, of_logit, self.logit)

    @property
    def objective(self) -> float:
        return float(sum(part.objective for part in self.parts.values()))

    @property
    def parameters(self) -> int:
        """With sigma, and one for each level that never catches."""
        never = sum(int(np.isnan(effects).sum()) for effects in self.rate.effects)
        return 1 + never + sum(part.rank for part in self.parts.values())


def fitted(records: Records, factors: Sequence[Factor], prior_sd: float = PRIOR_SD) -> DeltaModel:
    """Fit the records with these factors, of which the first is the year."""
    caught = records.caught
    design = _linked(factors, caught)
    if (count := int(caught.sum())) <= design.rank:
        raise TooFewPointsError(
            tr(
                "There are {count:,} records with a catch, and {rank:,} effects to estimate "
                "from them. Give a row for each trip or set, and not yearly totals. Or use fewer "
                "factors, or fewer levels.",
                count=count,
                rank=design.rank,
            )
        )
    rate = design.normal(np.log(records.catch[caught]) - np.log(records.effort[caught]))
    notes = []
    if names := listed(repr(factors[place].name) for place in design.aliased):
        notes.append(
            tr(
                "Some effects of {names} cannot be told apart, as when each vessel keeps to one "
                "port. The years can still be compared, but do not read those effects one by one.",
                names=names,
            )
        )
    # A level that never catches is fitted exactly by a chance of 0, whatever the other effects.
    never = [factor.total(caught) == 0 for factor in factors]
    used = ~np.any([own[x.codes] for x, own in zip(factors, never, strict=True)], axis=0)
    notes += [
        tr(
            "These levels of {name!r} never catch: {levels}. They say nothing of a change in the "
            "stock, so their records are set aside.",
            name=name,
            levels=levels,
        )
        for name, levels in _levels(factors, never)
    ]
    if caught[used].all():
        return DeltaModel(rate, None, notes)

    design, response = Design(factors, used), 1.0 * caught[used]
    sure = [(x.total(caught) > 0) & (x.total(used & ~caught) == 0) for x in factors]
    always = [
        tr("These levels of {name!r} always catch: {levels}.", name=name, levels=levels)
        for name, levels in _levels(factors, sure)
    ]
    if not always and (chance := design.binomial(response)):
        return DeltaModel(rate, chance, notes)
    if not (chance := design.binomial(response, prior_sd)):
        raise InputError(tr("The chance of a catch cannot be fitted. Use fewer factors or levels."))
    cause = joined(always) or tr("Some combination of levels always or never catches.")
    remedy = tr(
        "The data alone would make their effects on the chance of a catch infinite. So each effect "
        "in that model has a weak prior: normal, with a standard deviation of {prior_sd:g} logits.",
        prior_sd=prior_sd,
    )
    return DeltaModel(rate, chance, [*notes, joined([cause, remedy])], penalised=True)


def _levels(factors: Sequence[Factor], chosen: Iterable[Array]) -> Iterator[tuple[str, str]]:
    """Yield each factor that has `chosen` levels, and those levels in words."""
    for factor, own in zip(factors, chosen, strict=True):
        if own.any():
            yield factor.name, listed(map(repr, factor.levels[own].tolist()))


def _linked(factors: Sequence[Factor], used: Array) -> Design:
    """Return the design, or name the first factor with which the years cannot be compared."""
    if not (design := Design(factors, used)).cut_off.size:
        return design
    designs = (Design(factors[:count], used) for count in range(2, len(factors) + 1))
    place, cut = next((n, own.cut_off) for n, own in enumerate(designs, 1) if own.cut_off.size)
    name, years = factors[place].name, listed(factors[0].levels[cut])
    said = [
        tr(
            "The factor {name!r} is confounded with year: nothing links {years} to the others.",
            name=name,
            years=years,
        )
    ]
    if not Design([factors[0], factors[place]], used).cut_off.size:
        earlier = listed(repr(factor.name) for factor in factors[1:place])
        said.append(tr("That is so when it is fitted together with {earlier}.", earlier=earlier))
    if not Design(factors[: place + 1], np.ones_like(used)).cut_off.size:
        said.append(tr("The only links are zero catches."))
    said.append(
        tr(
            "So a change in the stock cannot be told from a change in that factor. Join some of "
            "its levels, or make a separate index for each period. If you leave the factor out, "
            "its effect stays in the index."
        )
    )
    raise InputError(joined(said))
