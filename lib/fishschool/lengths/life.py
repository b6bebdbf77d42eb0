"""Total and natural mortality, and the table of ages that joins them to growth and maturity."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd

from ..display import Block, Printable, number_text
from ..doubts import Doubt, Doubting, doubts_first
from ..errors import InputError, TooFewPointsError, number, pair, whole
from ..fitting import Array, Multinomial, Parameter, Part, Quantity, Result, Values, solve
from ..mortality import logistic, survival
from ..tables import Ages, LengthData
from . import equations
from .curves import FEW_FISH, CurveFit, FishModel, measured, too_few
from .model import MISFIT, RARE, dispersion

OLDEST = 500  #: years


def catch_curve(
    data: LengthData | Mapping[int, float] | pd.Series,
    *,
    first_age: int | None = None,
    last_age: int | None = None,
) -> CatchCurveFit:
    """Estimate total mortality Z from how quickly the number of fish falls with age.

    It assumes steady recruitment and mortality, and that all the ages used are equally easy to
    catch. The fit is by multinomial likelihood, so an age with no fish counts too. Where the ages
    scatter more than a random sample would, the interval is widened.

    Parameters
    ----------
    data
        A random sample of aged fish from `read_lengths`, or the number of fish by age, such as
        `{6: 118, 7: 73, 8: 36}`. Ages are rounded down to whole years, and all years are pooled.
    first_age
        The youngest age that is fully caught. By default, one more than the commonest age.
    last_age
        The oldest age to use. Give it if the last age holds all older fish too.

    Returns
    -------
    CatchCurveFit
        `estimates` has z and the yearly survival. `numbers` has the fish at every age.

    References
    ----------
    Chapman and Robson (1960). The analysis of a catch curve. Biometrics 16: 354–368.
    Smith et al. (2012). Recommendations for catch-curve analysis. North American Journal of
    Fisheries Management 32: 956–967.

    Examples
    --------
    >>> rock_bass = {6: 118, 7: 73, 8: 36, 9: 14, 10: 1, 11: 1}  # Robson and Chapman (1961)
    >>> round(catch_curve(rock_bass, first_age=6).estimates["survival"], 2)
    0.45
    """
    given = {"first_age": first_age, "last_age": last_age}
    settings = {k: v if v is None else whole(k, v, at_most=OLDEST) for k, v in given.items()}
    if isinstance(data, Mapping | pd.Series):
        ages = [number("An age", age, at_least=0) for age in data.keys()]  # noqa: SIM118
        counts = [number("A number of fish", count, at_least=0) for _, count in data.items()]
        data = pd.Series(counts, pd.Index(ages, name="age"), dtype=float, name="count")
    model = CatchCurveModel(data, settings)
    model.scatter(solve(model, restarts=0, seed=0).values)
    return CatchCurveFit(solve(model, restarts=0, seed=0))


class CatchCurveFit(CurveFit):
    """A catch curve. `predict(ages)` gives numbers of fish."""

    @property
    def numbers(self) -> pd.Series:
        """The fish at each age, including the ages that were not used."""
        return self._model.numbers.copy()  # type: ignore[attr-defined]


class CatchCurveModel(FishModel):
    title, axes = "Catch curve", ("age", "fish")
    ratio, chance = 1.0, 1.0  #: from `dispersion`

    def prepared(self) -> pd.DataFrame:
        if isinstance(self.data, pd.Series):
            rows, self._notes = self.data[self.data > 0].rename("count").reset_index(), []
        else:
            rows, self._notes = measured(self.data, "age")
        oldest = number("The oldest age", max(rows["age"], default=0), at_most=OLDEST)
        counts = np.bincount(rows["age"].astype(int), rows["count"], minlength=1)
        self.numbers = (
            pd.Series(counts, name="fish").rename_axis("age").loc[np.argmax(counts > 0) :]
        )
        first, last = self.settings["first_age"], self.settings["last_age"]
        first = int(np.argmax(counts)) + 1 if first is None else first
        # With no last age, one more class stands for all the older fish, of which none was seen.
        ages = np.arange(first, int(oldest) + 2 if last is None else last + 1)
        fish = self.numbers.reindex(ages, fill_value=0.0)
        if (count := (fish > 0).sum()) < 3:
            raise TooFewPointsError(
                f"There are too few ages for a catch curve. It needs fish of 3 ages from age "
                f"{first} on, but the sample has {count}. Age more fish, or lower first_age."
            )
        return fish.reset_index().assign(count=fish.to_numpy())

    def scatter(self, values: Values) -> None:
        """Lower the sample's size by how much its ages scatter about this first fit."""
        expected = self.shares(values)[0] * self.count.sum()
        self.ratio, self.chance = dispersion(self.observed, expected, parameters=1)

    @property
    def times(self) -> pd.Index:
        return pd.Index(self.x[self.x <= self.numbers.index[-1]].astype(int), name="age")

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        return {
            "z": Quantity("Total mortality, Z", "per year"),
            "survival": Quantity("Share that survives a year", high=1.0),
            "fish": Quantity("Fish in the sample"),
        }

    def parameters(self) -> list[Parameter]:
        return [Parameter("z", "Z", 0.3, 1e-3, 10.0, scan=True)]

    def estimates(self, values: Values) -> dict[str, Array]:
        return {"z": values["z"], "survival": survival(values["z"])}

    def curve(self, values: Values, x: Array) -> Array:
        z, is_open = values["z"][..., None], self.settings["last_age"] is None
        covered = 1.0 if is_open else 1 - survival(z * len(self.x))
        return self.count.sum() * equations.share_at_age(x - self.x[0], z) / covered

    def shares(self, values: Values) -> Array:
        shares = self.curve(values, self.x) / self.count.sum()
        if self.settings["last_age"] is None:
            shares[..., -1] /= 1 - survival(values["z"])
        return shares

    def parts(self, values: Values) -> dict[str, Part]:
        total = self.count.sum()
        family = Multinomial(total / max(self.ratio, 1.0), len(self.x))
        return {"fish": family.part(self.observed / total, self.shares(values))}

    def predictions(self, values: Values) -> pd.DataFrame:
        observed = self.observed / self.count.sum()
        table = pd.DataFrame({"source": "fish", "time": self.x.astype(int), "observed": observed})
        return table.assign(predicted=self.shares(values)[0])

    def observe(self, predicted: Array, residuals: Array) -> Array:
        return np.maximum(predicted + residuals, 0)

    def with_observations(self, observations: Mapping[str, Array]) -> pd.Series:
        fresh = pd.Series(observations["fish"] * self.count.sum(), self.x.astype(int))
        return fresh.round().combine_first(self.numbers).rename_axis("age")

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        return catch_curve(data, **settings)

    def notes(self, values: Values) -> list[str]:
        (first, last), count = self.times[[0, -1]], self.count.sum()
        notes = [*too_few(count, FEW_FISH), *self._notes]
        notes.append(f"The fit is to the {count:,.0f} fish of ages {first} to {last}.")
        factor = self.ratio**0.5
        wider = f"The ages scatter {factor:.2f} times as much as in a random sample, and the "
        wider += "interval is that much wider."
        if factor > MISFIT and self.chance < 10 * RARE:
            advice = "Year classes, mortality or selectivity differ by age. Pool several years."
            return [*notes, Doubt("misfit", f"{wider} It may still be too narrow. {advice}")]
        return [*notes, wider] if factor > 1.005 else notes


#: Each estimator of M, by its source: what it rests on, its formula in words, and the formula.
ESTIMATORS: dict[str, tuple[str, str, Callable[..., float]]] = {
    "Hamel and Cope (2022)": ("longevity", "5.40 ÷ max age", lambda max_age: 5.40 / max_age),
    "Then et al. (2015), age": (
        "longevity",
        "4.899 × max age^−0.916",
        lambda max_age: 4.899 * max_age**-0.916,
    ),
    "Then et al. (2015), growth": (
        "growth",
        "4.118 × k^0.73 × L∞^−0.33",
        lambda k, linf: 4.118 * k**0.73 * linf**-0.33,
    ),
    "Pauly (1980)": (
        "growth",
        "0.985 × L∞^−0.279 × k^0.6543 × T^0.4634",
        lambda k, linf, temperature: 10**-0.0066 * linf**-0.279 * k**0.6543 * temperature**0.4634,
    ),
    "Jensen (1996), growth": ("growth", "1.5 × k", lambda k: 1.5 * k),
    "Jensen (1996), maturity": (
        "maturity",
        "1.65 ÷ age at maturity",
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
        pooled = (
            f"Together: a lognormal with a median of {median}, a mean of {mean} and a CV of "
            f"{self.cv:.2f}. Its middle 95% is from {low} to {high}. On the log scale, it joins "
            f"the spread of these estimates ({self.spread:.2f}) to the error that even a good "
            f"estimator has ({OWN_ERROR})."
        )
        return "Natural mortality (per year), from life history", [self._table, pooled], self.notes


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
            raise InputError("Give either growth, or k and linf, but not both.")
        linf, k = _taken("growth", growth, "linf", "k")
        linf /= 10 if _unit(growth) == "mm" else 1
        notes += _carried("growth", growth)
        if _unit(growth) not in ("cm", "mm"):
            notes.append(f"L∞ is taken to be {linf:.4g} cm. If it is not, give k, and linf in cm.")
    limits = {
        "max_age": (max_age, OLDEST, "It is in years."),
        "k": (k, 20, "It is per year."),
        "linf": (linf, 2000, "It is in cm."),
        "age_at_maturity": (age_at_maturity, max_age or OLDEST, "It is in years, below max_age."),
        "temperature": (temperature, 40, "It is in °C."),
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
        raise InputError("M needs at least one of max_age, k, age_at_maturity or a growth fit.")
    notes += [
        f"{name} was not used: its estimators need both k and linf." for name in sorted(unused)
    ]
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["m", "rests on", "formula"])
    kinds = table["rests on"]
    table["weight"] = 1 / kinds.map(kinds.value_counts()) / kinds.nunique()
    centre = np.log(table["m"]) @ table["weight"]
    spread = np.sqrt((np.log(table["m"]) - centre) ** 2 @ table["weight"])
    notes += _mortality_notes(table["m"], given)
    return NaturalMortality(table, float(np.exp(centre)), float(spread), doubts_first(notes))


def _mortality_notes(m: pd.Series, given: Mapping[str, float]) -> Iterator[str]:
    if (factor := m.max() / m.min()) > DISAGREE:
        yield Doubt(
            "conflict",
            f"The estimates differ by a factor of {factor:.1f}. Check each value and its unit. "
            "Heavy fishing hides the oldest fish, and a sample without young fish makes k too low.",
        )
    if (linf := given.get("linf", 0)) > 400:
        yield Doubt("linf", f"L∞ is taken to be {linf:g} cm, which few fish reach. Is it in mm?")
    if "max_age" not in given:
        yield "The best estimators need max_age. Without it, even this range may be too narrow."


def age_table(
    growth: Any,
    weight: Any,
    maturity: Any,
    natural_mortality: NaturalMortality | float,
    selectivity: Any,
    *,
    ages: tuple[int, int] | None = None,
    caught_at: float = 0.0,
    linf_cv: float = 0.1,
) -> Ages:
    """Build the table of ages that `fs.aspm.fit` takes, from fits or from published values.

    Each age is averaged over fish that grow at different speeds. Maturity and `weight` are for the
    start of the year, and selectivity and `weight_mid` for its middle. All lengths need one unit.

    Parameters
    ----------
    growth, weight, maturity
        Each is a fit, or a dictionary: of linf, k and t0; of a and b, for kg; of l50 and l95.
    natural_mortality
        M per year, or the result of `natural_mortality`, whose mean is taken.
    selectivity
        A fit from `spr`, or a dictionary of sl50 and sl95.
    ages
        The first and the last. By default, from 1 to the age that 1% reach with no fishing.
    caught_at
        If the growth curve was fitted to whole ages: how much of the year had passed since the
        fish's birthday when they were caught, such as 0.5.
    linf_cv
        The CV of length at each age. With 0, every fish is on the curve.

    Returns
    -------
    Ages
        As from `fs.read_ages`. `fecundity` is the weight of a mature fish. Its notes carry the
        doubts of the fits.

    References
    ----------
    Haddon (2021). Using R for Modelling and Quantitative Methods in Fisheries, chapter 5.

    Examples
    --------
    >>> curves = {"linf": 80, "k": 0.2, "t0": 0}, {"a": 1e-5, "b": 3}, {"l50": 45, "l95": 52}
    >>> table = age_table(*curves, 0.3, {"sl50": 35, "sl95": 42})
    >>> table.maturity[2:6].round(2).tolist()
    [0.05, 0.43, 0.81, 0.95]
    """
    fits = {"growth": growth, "weight": weight, "maturity": maturity, "selectivity": selectivity}
    if len(units := {_unit(fit) for fit in fits.values()} - {""}) > 1:
        both = " and ".join(sorted(units))
        raise InputError(f"These fits have lengths in {both}. Make them all from one unit.")
    linf, k, t0 = _taken("growth", growth, "linf", "k", "t0")
    a, b = _taken("weight", weight, "a", "b")
    ogives = [_ogive("maturity", maturity, linf, "l50", "l95")]
    ogives.append(_ogive("selectivity", selectivity, linf, "sl50", "sl95"))
    notes = [note for name, fit in fits.items() for note in _carried(name, fit)]
    unit = weight.data.weight_unit if isinstance(weight, Result) else ""
    if isinstance(weight, Result):  # a fit to logarithms gives the median
        a *= np.exp(weight.estimates["sigma"] ** 2 / 2) / (1000 if unit == "g" else 1)
    if not 1e-3 < (condition := a * linf ** (b - 3) * 1e5) < 1e5:
        raise InputError(f"These a and b give no fish's weight: 100,000 W ÷ L³ is {condition:.3g}.")
    if isinstance(natural_mortality, NaturalMortality):
        notes += _carried("natural_mortality", natural_mortality)
        natural_mortality = natural_mortality.mean
    m = number("natural_mortality", natural_mortality, at_least=0.01, at_most=10)
    first, last = (
        (1, max(2, int(np.ceil(np.log(100) / m))))
        if ages is None
        else pair("ages", ages, "(1, 15)")
    )
    if not first < last <= OLDEST:
        raise InputError(f"ages must rise, to at most {OLDEST}, but they are {first} and {last}.")
    t0 += number("caught_at", caught_at, at_least=0, below=1)
    if isinstance(growth, Result) and not (caught_at or (growth.fitted["time"] % 1).any()):
        notes.append("The ages are whole years. If the fish were caught later, give caught_at.")
    sizes, shares = equations.growth_groups(number("linf_cv", linf_cv, at_least=0, at_most=0.3))
    age = np.arange(first, last + 1)
    start, middle = (
        np.maximum(equations.length_at_age(x[:, None], linf * sizes, k, t0), 0)
        for x in (age, age + 0.5)
    )
    with np.errstate(over="ignore"):
        mature, selected = logistic(start, *ogives[0]) + 1e-300, logistic(middle, *ogives[1])
    weights = equations.weight_at_length(start, a, b)
    columns = {
        "age": age,
        "natural_mortality": np.full(len(age), m),
        "weight": weights @ shares,
        "weight_mid": equations.weight_at_length(middle, a, b) @ shares,
        "maturity": (mature @ shares).round(10),
        "fecundity": (mature * weights) @ shares / (mature @ shares),
        "selectivity": (selected @ shares / np.max(selected @ shares)).round(10),
    }
    return Ages(columns, "Life history", notes, weight_unit="kg" if unit == "g" else unit)


def _taken(name: str, given: Any, *keys: str) -> list[float]:
    """Return some numbers from a fit, or from a dictionary."""
    if isinstance(given, Result):
        if not given.converged:
            reason = given.notes[0]
            raise InputError(f"The fit given as {name} did not converge. {reason}")
        given = {"t0": given.settings.get("t0")} | given.estimates
    if not isinstance(given, Mapping) or not set(keys) <= set(given):
        wanted = ", ".join(keys)
        raise InputError(f"{name} must be a fit or a dictionary that has: {wanted}.")
    return [number(key, given[key], above=None if key == "t0" else 0) for key in keys]


def _ogive(name: str, given: Any, linf: float, *keys: str) -> list[float]:
    half, most = _taken(name, given, *keys)
    if not (linf / 10 < half < min(most, 1.2 * linf)):
        raise InputError(
            f"{name} reaches 50% at {half:g} and 95% at {most:g}, and L∞ is {linf:g}. The first "
            "must be the shortest, and all need one unit, such as cm or mm."
        )
    return [half, most]


def _unit(given: Any) -> str:
    return getattr(given.data, "length_unit", "") if isinstance(given, Result) else ""


def _carried(name: str, given: Any) -> list[str]:
    doubts = getattr(given, "doubts", {})
    return [Doubt(code, f"Of {name}: {text}") for code, text in doubts.items()]
