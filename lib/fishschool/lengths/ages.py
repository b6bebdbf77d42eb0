"""The table of ages that joins growth, weight, maturity, M and selectivity, for an ASPM."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..display import shown
from ..errors import InputError, number, pair
from ..fitting import Result
from ..language import Text, joined, tr
from ..mortality import logistic
from ..tables import Ages
from ..tables.checks import listed
from . import equations
from .fish import OLDEST
from .life import NaturalMortality, carried, taken, unit_of

THINNEST, FATTEST = 0.02, 20.0  #: Fulton's condition factor, 100 g ÷ cm³: most fish are near 1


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
    [0.05, 0.44, 0.81, 0.95]
    """
    fits = {"growth": growth, "weight": weight, "maturity": maturity, "selectivity": selectivity}
    if len(units := {unit_of(fit) for fit in fits.values()} - {""}) > 1:
        both = listed(sorted(units))
        raise InputError(
            tr("These fits have lengths in {both}. Make them all from one unit.", both=both)
        )
    linf, k, t0 = taken("growth", growth, "linf", "k", "t0")
    a, b = taken("weight", weight, "a", "b")
    ogives = [_ogive("maturity", maturity, linf, "l50", "l95")]
    ogives.append(_ogive("selectivity", selectivity, linf, "sl50", "sl95"))
    notes = [note for name, fit in fits.items() for note in carried(name, fit)]
    unit = weight.data.weight_unit if isinstance(weight, Result) else "kg"
    if isinstance(weight, Result):  # a fit to logarithms gives the median
        a *= np.exp(weight.estimates["sigma"] ** 2 / 2) / (1000 if unit == "g" else 1)
    else:
        _check_weight(a, b, linf, units)
    if isinstance(natural_mortality, NaturalMortality):
        own = carried("natural_mortality", natural_mortality)
        notes += [x for x in own if not any(x.endswith(said) for said in notes)]  # growth's, again
        sources = joined((Text(shown, x) for x in natural_mortality.table.index), "; ")
        notes.append(
            tr(
                "M is the mean of a lognormal with a CV of {cv:.2f}, from: {sources}.",
                cv=natural_mortality.cv,
                sources=sources,
            )
        )
        natural_mortality = natural_mortality.mean
    m = number("natural_mortality", natural_mortality, at_least=0.01, at_most=10)
    usual = 1, max(2, int(np.ceil(np.log(100) / m)))
    first, last = usual if ages is None else pair("ages", ages, "(1, 15)")
    if not 0 <= first < last <= OLDEST:
        raise InputError(
            tr(
                "ages must rise, within 0 to {oldest}, but they are {first} and {last}.",
                oldest=OLDEST,
                first=first,
                last=last,
            )
        )
    t0 += number("caught_at", caught_at, at_least=0, below=1)
    if isinstance(growth, Result) and not (caught_at or (growth.fitted["time"] % 1).any()):
        notes.append(tr("The ages are whole years. If the fish were caught later, give caught_at."))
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
    return Ages(columns, tr("Life history"), notes, weight_unit="kg" if unit == "g" else unit)


def _check_weight(a: float, b: float, linf: float, units: set[str]) -> None:
    """Published values of a are often for grams, or for another unit of length."""
    kg = float(equations.weight_at_length(linf, a, b))
    in_cm = [linf / {"cm": 1, "mm": 10}[unit] for unit in units or ("cm", "mm")]
    if not any(THINNEST < 1e5 * kg / length**3 < FATTEST for length in in_cm):
        raise InputError(
            tr(
                "With these a and b, a fish of length {linf:g} weighs {kg:.3g} kg. They must give "
                "kg, from lengths in the unit of linf. If they give grams, divide a by 1000.",
                linf=linf,
                kg=kg,
            )
        )


def _ogive(name: str, given: Any, linf: float, *keys: str) -> list[float]:
    half, most = taken(name, given, *keys)
    if not (linf / 10 < half < min(most, 1.2 * linf)):
        raise InputError(
            tr(
                "{name} reaches 50% at {half:g} and 95% at {most:g}, and L∞ is {linf:g}. The first "
                "must be the shortest, and all need one unit, such as cm or mm.",
                name=name,
                half=half,
                most=most,
                linf=linf,
            )
        )
    return [half, most]
