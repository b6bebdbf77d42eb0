"""Fish with a known truth. They are followed by age, and not by the length classes of `spr`."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import special

from ..errors import InputError, choice, generator, number, whole
from ..fitting import Simulation
from ..language import tr
from ..mortality import logistic, survival
from ..tables import LengthData
from . import equations

KINDS, STEPS = 101, 1500  #: of fish, each with its own L∞; and of age
WEIGHT_SD = 0.1  #: on the log scale


def simulate(
    fish: int = 1000,
    f: float | Mapping[int, float] | pd.Series = 0.3,
    *,
    natural_mortality: float = 0.3,
    linf: float = 80.0,
    k: float = 0.2,
    t0: float = 0.0,
    linf_cv: float = 0.1,
    l50: float = 45.0,
    l95: float = 52.0,
    sl50: float = 35.0,
    sl95: float = 42.0,
    a: float = 1e-5,
    b: float = 3.0,
    dome: float = 1.0,
    sigma_r: float = 0.0,
    survey: bool = False,
    seed: int | None = None,
) -> Simulation:
    """Simulate a sample of fish, each with its length (cm), age, weight (kg) and maturity.

    Parameters
    ----------
    fish
        How many are measured, in each year.
    f, natural_mortality
        Per year. `f` is that of fully selected fish. Given by year, as `{2020: 0.2, 2021: 0.4}`,
        each year's stock has always been fished at that rate.
    linf, k, t0, linf_cv
        The growth curve, and the CV of the fish's own L∞.
    l50, l95, sl50, sl95
        The lengths at which 50% and 95% are mature, and at which they are selected.
    a, b
        Median weight is a · L^b.
    dome
        Below 1, selectivity falls again after `sl95`, to this share at L∞.
    sigma_r
        The standard deviation of the logarithm of each year class's size.
    survey
        Whether to sample all sizes equally, in place of the catch.
    seed
        The same seed gives the same fish.

    Returns
    -------
    Simulation
        `data` is a table to fit. The true `estimates` are named as in `growth`, `weight`,
        `maturity`, `catch_curve` and `spr`. The true `series` are spr, f_over_m, sl50, sl95 and z.

    References
    ----------
    Hordyk et al. (2016), for the growth groups and the SPR.

    Examples
    --------
    >>> simulate(10, f=0, seed=1).estimates["spr"]
    1.0
    """
    count, random = whole("fish", fish, at_least=1, at_most=200_000), generator(seed)
    given = {"linf": linf, "k": k, "a": a, "b": b, "l50": l50, "sl50": sl50}
    truth = {name: number(name, value, above=0) for name, value in given.items()}
    truth |= {"t0": number("t0", t0), "l95": number("l95", l95, above=l50)}
    truth |= {"sl95": number("sl95", sl95, above=sl50, below=linf)}
    m = number("natural_mortality", natural_mortality, at_least=0.01, at_most=10)
    cv, dome = (
        number("linf_cv", linf_cv, at_least=0, at_most=0.3),
        number("dome", dome, above=0, at_most=1),
    )
    sigma_r, survey = (
        number("sigma_r", sigma_r, at_least=0),
        choice("survey", survey, (False, True)),
    )
    by_year = f if isinstance(f, Mapping | pd.Series) else {1: f}
    rates = {whole(tr("A year"), year): number("f", x, at_least=0) for year, x in by_year.items()}
    if not rates:
        raise InputError(tr("f is empty. Give one number, or one for each year."))

    step = 12 / m / STEPS
    age = step * (np.arange(STEPS) + 0.5)
    own = linf * (1 + cv * special.ndtri((np.arange(KINDS) + 0.5) / KINDS))
    length = np.maximum(equations.length_at_age(age, own[:, None], k, t0), 0.1)
    with np.errstate(over="ignore"):
        mature, selected = logistic(length, l50, l95), logistic(length, sl50, sl95)
    selected *= dome ** (np.maximum(length - sl95, 0) / (linf - sl95)) ** 2
    exposed = step * (np.cumsum(selected, axis=1) - selected / 2)  # years at the full F
    eggs = mature * equations.weight_at_length(length, a, b)
    born = np.array(list(rates))[:, None] - age.astype(int)
    classes = np.exp(sigma_r * random.standard_normal(np.ptp(born) + 1))[born - born.min()]

    samples, rows = [], {}
    for (year, rate), recruits in zip(rates.items(), classes, strict=True):
        alive = survival(m * age + rate * exposed)
        chance = (alive * recruits * (1.0 if survey else selected)).ravel()
        drawn = random.choice(chance.size, count, p=chance / chance.sum())
        lengths = length.ravel()[drawn]
        sample = {"length": lengths.round(1), "age": age[drawn % STEPS].round(2), "year": year}
        scatter = random.lognormal(0, WEIGHT_SD, count)
        sample["weight"] = equations.weight_at_length(sample["length"], a, b) * scatter
        samples.append(
            pd.DataFrame(sample | {"mature": random.random(count) < mature.ravel()[drawn]})
        )
        spr = np.sum(alive * eggs) / np.sum(survival(m * age) * eggs)
        rows[year] = {"spr": spr, "f_over_m": rate / m, "sl50": sl50, "sl95": sl95, "z": m + rate}
    table = pd.concat(samples).drop(columns=[] if by_year is f else "year")
    data = LengthData(dict(table.items()), tr("Simulated fish"), length_unit="cm", weight_unit="kg")
    series = pd.DataFrame(rows).T.rename_axis("year" if by_year is f else "sample")
    return Simulation(data, truth | series.iloc[-1].to_dict(), series)
