"""A simulated logbook with a known truth."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from ..abundance import catch_table
from ..errors import InputError, generator, number, whole
from ..fitting import Simulation
from ..language import tr, tr_as
from ..tables import Logbook
from . import equations

QUARTERS = np.array([0.4, 0.1, -0.4, -0.1])  #: effects on the log catch rate
AREAS = {"north": -0.3, "middle": 0.0, "south": 0.3}
VESSEL_SD = 0.2  #: among vessels of the same age
USUAL_RATE = 20.0  #: catch for a unit of effort
MOST_RECORDS = 1_000_000


def simulate(
    abundance: Any,
    records: int = 2000,
    vessels: int = 30,
    *,
    improvement: float = 0.05,
    creep: float = 0.0,
    zeros: float = 0.0,
    sigma: float = 0.6,
    seed: int | None = None,
) -> Simulation:
    """Simulate the logbook of a fleet in which new vessels replace old ones.

    Each vessel could fish for half of the years. Catch rates also differ by quarter and by area,
    but the fleet's use of those does not change.

    Parameters
    ----------
    abundance
        The true stock, in any unit: a Series by year, or a list, which then starts in 1971.
    records, vessels
        How many in all. The records are shared equally among the years.
    improvement
        How much better a vessel is than one that joined a year earlier: 0.05 for 5%. The column
        `vessel` records this.
    creep
        How much better every vessel becomes each year. No column records this.
    zeros
        The share of records with no catch, for an average vessel, quarter, area and year. The odds
        of a catch are proportional to the expected catch rate.
    sigma
        The standard deviation of the log catch rate, in records with a catch.
    seed
        The same seed gives the same records.

    Returns
    -------
    Simulation
        `data` is a logbook with year, catch, effort, quarter, area and vessel. The true `series`
        has the `index`: abundance with a mean of 1. The true `estimates` are last_over_first and
        sigma.

    References
    ----------
    Maunder and Punt (2004), for the model.

    Examples
    --------
    >>> truth = simulate([300, 200, 100], records=90, seed=1)
    >>> truth.series["index"].tolist(), len(truth.data.to_frame())
    ([1.5, 1.0, 0.5], 90)
    """
    stock, random = _by_year(abundance), generator(seed)
    span, index = len(stock), equations.relative(stock.to_numpy())
    count = whole("records", records, at_least=span, at_most=MOST_RECORDS)
    vessels = whole("vessels", vessels, at_least=1, at_most=MOST_RECORDS)
    gain, drift = (
        np.log1p(number(name, value, above=-1, at_most=1, advice=tr("For 5% a year, use 0.05.")))
        for name, value in (("improvement", improvement), ("creep", creep))
    )
    zeros, sigma = number("zeros", zeros, at_least=0, below=1), number("sigma", sigma, at_least=0)

    year, stay = np.arange(count) * span // count, max(span / 2, 2)
    joined = (np.arange(vessels) + 0.5) / vessels * (span - 1 + stay) - stay
    newest = np.maximum(np.searchsorted(joined, year), 1)
    oldest = np.minimum(np.searchsorted(joined, year - stay), newest - 1)
    vessel = random.integers(oldest, newest)
    power = gain * joined + VESSEL_SD * random.standard_normal(vessels)
    quarter, area = random.integers(4, size=count), random.integers(3, size=count)
    effects = QUARTERS[quarter] + np.array(list(AREAS.values()))[area]
    effects += power[vessel] - power[np.unique(vessel)].mean()

    seen = np.log(index) + drift * (np.arange(span) - (span - 1) / 2)  # by an average vessel
    odds = (logit(1 - zeros) + seen)[year]
    caught = random.random(count) < expit(odds + effects)
    logs = seen[year] - np.log(expit(odds)) + effects + sigma * random.standard_normal(count)
    effort = random.integers(4, 13, size=count).astype(float)
    columns = {
        "year": stock.index[year],
        "catch": caught * effort * USUAL_RATE * np.exp(logs),
        "effort": effort,
        "quarter": quarter + 1,
        "area": np.array(list(AREAS))[area],
        "vessel": np.char.add("V", np.char.zfill((vessel + 1).astype(str), len(str(vessels)))),
    }
    truth = {"last_over_first": float(index[-1] / index[0]), "sigma": sigma}
    series = pd.DataFrame({"index": index}, stock.index)
    return Simulation(
        Logbook(pd.DataFrame(columns), tr_as("name of a logbook", "simulated")), truth, series
    )


def _by_year(abundance: Any) -> pd.Series:
    listed = isinstance(abundance, Iterable) and not isinstance(abundance, str | Mapping)
    if not listed or np.ndim(abundance) != 1 or len(abundance) < 2:
        raise InputError(tr("abundance must be a list or a Series, with two or more years."))
    for value in abundance:
        number(tr("Each value of abundance"), value, above=0)
    return catch_table(abundance).iloc[:, 0]
