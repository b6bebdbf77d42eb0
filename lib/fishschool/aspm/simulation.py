"""A simulated age-structured stock with a known truth."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..abundance import catch_table, observed, require_taken, years_of
from ..errors import InputError, choice, generator, number, whole
from ..fitting import Array
from ..fitting.result import Simulation
from ..language import tr
from ..recruitment.curve import checked_steepness
from ..recruitment.equations import autocorrelated
from ..tables import Ages, Annual
from . import equations
from .aged_catch import CatchAtAge
from .composition import by_fleet, by_year
from .equations import Biology, History, overall_selectivity
from .model import checked_rho, series
from .selectivity import Columns, Index, lone_fleet, of_fleets, of_indices


@dataclass(frozen=True, repr=False)
class AgeSimulation(Simulation):
    """A simulation that also holds the true numbers and F, by year and age."""

    numbers: pd.DataFrame
    f_at_age: pd.DataFrame
    catch_at_age: CatchAtAge | None = field(default=None, kw_only=True)


def simulate(
    catch: Any,
    ages: Ages,
    b0: float,
    steepness: float,
    *,
    index: Index | None = None,
    selectivity: Mapping[str, Columns] | None = None,
    fishing: str = "baranov",
    plus_group: bool = True,
    initial_depletion: float = 1.0,
    sigma_r: float = 0.0,
    rho: float = 0.0,
    bias_correction: bool = False,
    deviations: Any = None,
    sigma_index: float = 0.1,
    sample_size: int | Mapping[str, Any] | None = None,
    seed: int | None = None,
) -> AgeSimulation:
    """Fish a known stock, and simulate one index of it, named "index".

    Parameters
    ----------
    catch
        A table from `read_annual`, a DataFrame by year and fleet, a Series by year (its name is the
        fleet's), or a list, which starts in 1971.
    ages, b0, steepness
        A table from `read_ages`, the true unfished spawning biomass, and the true steepness.
    index
        What the index measures.
    deviations
        A recruitment deviation for each year, added to those that `sigma_r` and `rho` draw.
    selectivity, fishing, plus_group, initial_depletion, sigma_r, rho, sigma_index
        As in `fit`.
    bias_correction
        Whether the recruits that `sigma_r` draws have the curve as their mean, or as their median.
    sample_size
        How many fish are drawn at random from each year's catch, and aged: one number, or a
        dictionary by fleet, of numbers or of dictionaries by year. Others have no samples.
    seed
        The same seed gives the same recruits and the same errors.

    Returns
    -------
    AgeSimulation
        `data` is ready for `fit`. The true `estimates` (`b0`, `r0`, `msy`, `bmsy`, `fmsy`,
        `b_over_bmsy`, `f_over_fmsy` and `q`), `series`, `numbers` and `f_at_age` are as in a fit.
        With `sample_size`, `catch_at_age` has the counts of the aged fish.

    References
    ----------
    Nishida (2008). Preliminary stock assessment of yellowfin tuna in the Indian Ocean by the ADMB
    based ASPM. IOTC-2008-WPTT-28.

    Examples
    --------
    >>> import fishschool as fs
    >>> truth = simulate([0, 0, 5000], fs.datasets.albacore_ages(), b0=150_000, steepness=0.75)
    >>> truth.series["depletion"].round(6).tolist()
    [1.0, 1.0, 1.0]
    """
    table, random, fish = catch_table(catch), generator(seed), Biology.of(ages, fishing, plus_group)
    if table.shape[1] == 1 and not isinstance(catch, Annual):
        table.columns = [lone_fleet(table.columns[0], ages, selectivity)]
    years, rho = table.index.to_numpy(), checked_rho(rho)
    b0, steepness = number("b0", b0, above=0), checked_steepness(steepness)
    sigma_r = number("sigma_r", sigma_r, at_least=0)
    shocks = sigma_r * random.standard_normal(len(years))
    deviations = autocorrelated(shocks, rho) + _given(deviations, table.index)
    is_mean = choice("bias_correction", bias_correction, (True, False))
    corrected = deviations - is_mean * equations.deviation_variance(sigma_r, rho) / 2
    initial = number("initial_depletion", initial_depletion, above=0)
    curves = of_fleets(list(table), ages, years, selectivity)
    past = equations.run_years(fish, b0, steepness, table.to_numpy(), curves, corrected, initial)
    require_taken(table.index, past.shortfall)

    fished = np.flatnonzero(table.any(axis=1))
    overall = overall_selectivity(past, fished[-1]) if fished.size else curves[-1, 0]
    points = equations.at_msy(fish, overall, b0, steepness)
    truth = pd.DataFrame(series(fish, b0, past, points) | {"deviation": deviations}, table.index)
    measure = of_indices(["index"], ages, fish, years, {"index": index or Index()})["index"]
    seen = equations.vulnerable(fish, past, **measure)
    last = truth[["b_over_bmsy", "f_over_fmsy"]].iloc[-1].to_dict()
    estimates = {
        "b0": b0,
        "r0": equations.unfished_recruits(fish, b0),
        **points,
        **last,
        "q": 1 / seen[0],
    }
    by_age = table.index, pd.Index(ages.age, name="age")
    return AgeSimulation(
        observed(table, seen, sigma_index, random),
        {name: float(value) for name, value in estimates.items()},
        truth,
        pd.DataFrame(past.numbers, *by_age),
        pd.DataFrame(past.f_at_age, *by_age),
        catch_at_age=_sampled(table, fish, past, curves, sample_size, random),
    )


def _sampled(
    catch: pd.DataFrame,
    fish: Biology,
    past: History,
    curves: Array,
    sample_size: Any,
    random: np.random.Generator,
) -> CatchAtAge | None:
    """Draw multinomial samples of each fleet's catch."""
    tables, count = {}, past.numbers.shape[-1]
    for fleet, sizes in by_fleet(sample_size, list(catch)).items():
        selectivity = curves[:, list(catch).index(fleet)]
        caught = equations.caught_at_age(fish, past.numbers, selectivity, past.f_at_age)
        given = by_year(sizes, fleet, catch.index)
        drawn = [
            whole(tr("The sample_size of {fleet}", fleet=fleet), size) for size in given.fillna(0)
        ]
        counts = random.multinomial(drawn, equations.proportions(caught))
        tables[fleet] = np.where(given.notna().to_numpy()[:, None], counts, np.nan)
    if not tables:
        return None
    years, ages = (
        range(catch.index[0], catch.index[-1] + 1),
        range(fish.first_age, fish.first_age + count),
    )
    values = np.array(list(tables.values()))
    return CatchAtAge(
        values, tuple(tables), years, ages, fish.plus_group, tr("the simulated samples")
    )


def _given(deviations: Any, years: pd.Index) -> Array:
    if deviations is None:
        return np.zeros(len(years))
    if np.shape(deviations) != (count := len(years),):
        raise InputError(
            tr("deviations needs {count} values, one for each year of catch.", count=count)
        )
    if (own := years_of(deviations)) is not None and set(own) == set(years):
        deviations = deviations.set_axis(own).loc[years]
    return np.array([number("deviations", x) for x in deviations])
