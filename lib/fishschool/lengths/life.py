"""Natural mortality from life history: the published estimators, and their spread."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd

from ..display import Block, Printable, headed, number_text, shown
from ..doubts import Doubt, Doubting, doubts_first, split
from ..errors import InputError, number
from ..fitting import Result
from ..language import heading, tr
from .fish import OLDEST, CurveFit

#: Each estimator of M, by its source: what it rests on, its formula in words, and the formula.
ESTIMATORS: dict[str, tuple[str, str, Callable[..., float]]] = {
    heading("Hamel and Cope (2022)"): (
        heading("longevity"),
        heading("5.40 ÷ max age"),
        lambda max_age: 5.40 / max_age,
    ),
    heading("Then et al. (2015), age"): (
        heading("longevity"),
        heading("4.899 × max age^−0.916"),
        lambda max_age: 4.899 * max_age**-0.916,
    ),
    heading("Then et al. (2015), growth"): (
        heading("growth"),
        "4.118 × k^0.73 × L∞^−0.33",
        lambda k, linf: 4.118 * k**0.73 * linf**-0.33,
    ),
    "Pauly (1980)": (
        heading("growth"),
        "0.985 × L∞^−0.279 × k^0.6543 × T^0.4634",
        lambda k, linf, temperature: 10**-0.0066 * linf**-0.279 * k**0.6543 * temperature**0.4634,
    ),
    heading("Jensen (1996), growth"): (heading("growth"), "1.5 × k", lambda k: 1.5 * k),
    heading("Jensen (1996), maturity"): (
        heading("maturity"),
        heading("1.65 ÷ age at maturity"),
        lambda age_at_maturity: 1.65 / age_at_maturity,
    ),
}
OWN_ERROR = 0.31  #: of log M about an estimator: Hamel and Cope's, for theirs
DISAGREE = 3.0  #: the largest estimate over the smallest


@dataclass(frozen=True, repr=False, eq=False)
class NaturalMortality(Doubting, Printable):
    """Estimates of M, and a lognormal distribution made of them. See `natural_mortality`."""

    _table: pd.DataFrame
    median: float
    spread: float  #: the standard deviation of the estimates' logarithms
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each estimator: `m`, what it `rests on`, its `formula` and its `weight`."""
        return self._table.copy()

    @property
    def cv(self) -> float:
        """The distribution's coefficient of variation: `mortality_cv` for `fs.aspm.risk`."""
        return float(np.sqrt(np.expm1(self.spread**2 + OWN_ERROR**2)))

    @property
    def mean(self) -> float:
        """The distribution's mean, which `age_table` takes."""
        return float(self.median * np.sqrt(1 + self.cv**2))

    @property
    def distribution(self) -> Any:
        """The lognormal distribution, from `scipy.stats`."""
        from scipy import stats  # it is slow to load

        return stats.lognorm(np.hypot(self.spread, OWN_ERROR), scale=self.median)

    def _block(self) -> Block:
        median, mean, low, high = map(
            number_text, (self.median, self.mean, *self.distribution.interval(0.95))
        )
        pooled = tr(
            "Together: a lognormal with a median of {median}, a mean of {mean} and a CV of "
            "{cv:.2f}. Its middle 95% is from {low} to {high}. On the log scale, it joins "
            "the spread of these estimates ({spread:.2f}) to the error that even a good "
            "estimator has ({own_error}).",
            median=median,
            mean=mean,
            cv=self.cv,
            low=low,
            high=high,
            spread=self.spread,
            own_error=OWN_ERROR,
        )
        return (
            tr("Natural mortality (per year), from life history"),
            [headed(self._table.map(shown), rows=True), pooled],
            self.notes,
        )


def natural_mortality(
    growth: CurveFit | None = None,
    *,
    max_age: float | None = None,
    k: float | None = None,
    linf: float | None = None,
    age_at_maturity: float | None = None,
    temperature: float | None = None,
) -> NaturalMortality:
    """Estimate natural mortality M by every published rule that the given values allow.

    Longevity, growth and maturity get equal weight, however many estimators rest on each.

    Parameters
    ----------
    growth
        A fit from `growth`, which gives `k` and `linf`.
    max_age
        The greatest age known for the stock, in years, best from before it was heavily fished.
    k, linf
        The growth coefficient per year, and L∞ **in cm**.
    age_at_maturity
        The age at which half of the fish are mature.
    temperature
        The mean temperature of the water where the stock lives, in °C.

    Returns
    -------
    NaturalMortality
        `table` has each estimate, and `spread` their scatter. `median`, `mean` and `cv` describe a
        lognormal `distribution`, which also allows for an estimator's own error. For a Monte Carlo,
        give this result to `age_table`, and its `cv` to `fs.aspm.risk` as `mortality_cv`.

    References
    ----------
    Hamel and Cope (2022). Fisheries Research 256: 106477.
    Jensen (1996). Canadian Journal of Fisheries and Aquatic Sciences 53: 820–822.
    Pauly (1980). Journal du Conseil 39: 175–192.
    Then, Hoenig, Hall and Hewitt (2015). ICES Journal of Marine Science 72: 82–92.

    Examples
    --------
    >>> natural_mortality(max_age=20, k=0.2).table["m"].round(3).tolist()
    [0.27, 0.315, 0.3]
    """
    notes = []
    if growth is not None:
        if k is not None or linf is not None:
            raise InputError(tr("Give either growth, or k and linf, but not both."))
        linf, k = taken("growth", growth, "linf", "k")
        linf /= 10 if unit_of(growth) == "mm" else 1
        notes += carried("growth", growth)
        if unit_of(growth) not in ("cm", "mm"):
            notes.append(
                tr(
                    "L∞ is taken to be {linf:.4g} cm. If it is not, give k, and linf in cm.",
                    linf=linf,
                )
            )
    limits = {
        "max_age": (max_age, OLDEST, tr("It is in years.")),
        "k": (k, 20, tr("It is per year.")),
        "linf": (linf, 2000, tr("It is in cm.")),
        "age_at_maturity": (
            age_at_maturity,
            max_age or OLDEST,
            tr("It is in years, below max_age."),
        ),
        "temperature": (temperature, 40, tr("It is in °C.")),
    }
    given = {
        name: number(name, value, above=0, at_most=most, advice=advice)
        for name, (value, most, advice) in limits.items()
        if value is not None
    }
    rows, unused = {}, set(given)
    for source, (basis, words, formula) in ESTIMATORS.items():
        if (needs := set(signature(formula).parameters)) <= set(given):
            rows[source] = formula(**{name: given[name] for name in needs}), basis, words
            unused -= needs
    if not rows:
        raise InputError(tr("M needs at least one of max_age, k, age_at_maturity or a growth fit."))
    notes += [
        tr("{name} was not used: its estimators need both k and linf.", name=name)
        for name in sorted(unused)
    ]
    columns = ["m", heading("rests on"), heading("formula")]
    table = pd.DataFrame.from_dict(rows, orient="index", columns=columns)
    kinds = table["rests on"]
    table[heading("weight")] = 1 / kinds.map(kinds.value_counts()) / kinds.nunique()
    centre = np.log(table["m"]) @ table["weight"]
    spread = np.sqrt((np.log(table["m"]) - centre) ** 2 @ table["weight"])
    notes += _mortality_notes(table["m"], given)
    return NaturalMortality(table, float(np.exp(centre)), float(spread), doubts_first(notes))


def _mortality_notes(m: pd.Series, given: Mapping[str, float]) -> Iterator[str]:
    if (factor := m.max() / m.min()) > DISAGREE:
        yield Doubt(
            "conflict",
            tr(
                "The estimates differ by a factor of {factor:.1f}. Check each value and its unit. "
                "Heavy fishing hides the oldest fish, and a sample without young fish makes k too "
                "low.",
                factor=factor,
            ),
        )
    if (linf := given.get("linf", 0)) > 400:
        yield Doubt(
            "linf",
            tr("L∞ is taken to be {linf:g} cm, which few fish reach. Is it in mm?", linf=linf),
        )
    if "max_age" not in given:
        yield tr("The best estimators need max_age. Without it, even this range may be too narrow.")


def taken(name: str, given: Any, *keys: str) -> list[float]:
    """Return some numbers from a fit, or from a dictionary."""
    if isinstance(given, Result):
        if not given.converged:
            reason = given.notes[0]
            raise InputError(
                tr("The fit given as {name} did not converge. {reason}", name=name, reason=reason)
            )
        given = {"t0": given.settings.get("t0")} | given.estimates
    if not isinstance(given, Mapping) or not set(keys) <= set(given):
        wanted = ", ".join(keys)
        raise InputError(
            tr("{name} must be a fit or a dictionary that has: {wanted}.", name=name, wanted=wanted)
        )
    return [number(key, given[key], above=None if key == "t0" else 0) for key in keys]


def unit_of(given: Any) -> str:
    return getattr(given.data, "length_unit", "") if isinstance(given, Result) else ""


def carried(name: str, given: Any) -> list[str]:
    doubts = split(getattr(given, "notes", ()))[0]
    return [Doubt(x.code, tr("Of {name}: {text}", name=name, text=x)) for x in doubts]
