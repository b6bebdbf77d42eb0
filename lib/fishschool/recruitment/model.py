"""Fitting R₀ to a table of recruits and spawners (after Akita, Tsuruoka and Fukuda 2016)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, cast

import numpy as np
import pandas as pd

from ..doubts import Doubt
from ..errors import InputError, choice, instance, number, own_copy, pair
from ..fitting import Array, Fit, Model, Quantity, Values, solve
from ..language import tr
from ..tables import Recruitment, read_recruitment
from ..tables.checks import listed
from . import equations
from .curve import FEWEST_PAIRS, SOURCE, Curve, Method, checked_steepness

STEEPNESSES = (1.0, 0.999, 0.99, 0.98, 0.97, 0.96, 0.95, 0.94, 0.93, 0.92, 0.91, 0.9, 0.85, 0.8)
QUANTITIES = {
    "r0": Quantity(tr("Unfished recruits (R₀)"), tr("units of recruits")),
    "b0": Quantity(tr("Unfished spawning biomass (B₀)"), tr("units of ssb")),
    "sigma": Quantity(tr("Scatter of the recruits about the curve"), tr("log scale")),
    "mean_deviation": Quantity(tr("Mean of the deviations"), tr("log scale"), -np.inf),
    "curve": Quantity(tr("Mean recruits on the curve"), tr("units of recruits")),
    "deviation": Quantity(tr("Recruitment deviation"), tr("log scale"), -np.inf),
}


def fit(
    data: Recruitment,
    steepness: float,
    spawners_per_recruit: float,
    *,
    years: tuple[int, int] | None = None,
    sigma_r: float = 0.6,
    correction: str = "after",
    centred: bool = False,
    lag: int | None = None,
) -> RecruitmentFit:
    """Fit R₀ of Beverton and Holt's curve by maximum likelihood, with steepness held fixed.

    Parameters
    ----------
    data
        From `read_recruitment`. At a steepness of 1 it needs no `ssb`.
    steepness
        h: the share of R₀ that remains at a fifth of B₀. It is above 0.2, and at most 1.
    spawners_per_recruit
        The spawning biomass that one recruit gives with no fishing, so that B₀ is this times R₀.
    years
        The first and last year of the recruits to fit. By default, all.
    sigma_r, correction
        A fit to logarithms finds the median, and the mean is exp(sigma_r² / 2) times that. "after"
        multiplies the fitted R₀ by this, as the paper does. "inside" puts it in the likelihood.
        For no correction, use `sigma_r=0`.
    centred
        Whether to subtract their mean from the deviations.
    lag
        Recruits come from the spawning biomass of this many years before. By default that is 1,
        or 0 if the table's rows are year classes, which are already paired.

    Returns
    -------
    RecruitmentFit
        `estimates` has r0, b0, the scatter sigma and the mean_deviation. `series` has the mean
        recruits on the curve, and the deviation, in each year. `pairs` has the data as fitted.

    References
    ----------
    Akita, Tsuruoka and Fukuda (2016), with the curve of Beverton and Holt (1957) and the steepness
    of Mace and Doonan (1988).

    Examples
    --------
    >>> import fishschool as fs
    >>> result = fit(fs.datasets.bluefin(2014), 1.0, 42.13, years=(1953, 2012))
    >>> round(result.estimates["r0"]), round(result.objective, 2)
    (15343, 48.97)
    """
    data = instance("data", data, Recruitment, "fs.read_recruitment")
    settings: dict[str, Any] = {
        "steepness": steepness,
        "spawners_per_recruit": spawners_per_recruit,
        "years": tuple(years) if isinstance(years, list) else own_copy(years),
        "sigma_r": sigma_r,
        "correction": correction,
        "centred": centred,
        "lag": int(not data.paired) if lag is None else lag,
    }
    return RecruitmentFit(solve(RecruitmentModel(data, settings), restarts=0, seed=0))


def steepness_table(
    data: Recruitment,
    spawners_per_recruit: float,
    steepness: Iterable[float] = STEEPNESSES,
    **settings: Any,
) -> pd.DataFrame:
    """Return the objective and the estimates of `fit` for each steepness: the paper's Table 1.

    Every row fits the same years, so the objectives can be compared. A row whose fit did not
    converge has no estimates.

    Parameters
    ----------
    data, spawners_per_recruit, **settings
        As for `fit`.
    steepness
        The values to try. By default, fourteen from 1 down to 0.8.

    Returns
    -------
    pandas.DataFrame
        A row for each steepness, with objective, r0, b0, mean_deviation, sigma and converged.

    References
    ----------
    Akita, Tsuruoka and Fukuda (2016), with the curve of Beverton and Holt (1957) and the steepness
    of Mace and Doonan (1988).

    Examples
    --------
    >>> import fishschool as fs
    >>> table = steepness_table(fs.datasets.bluefin(), 42.13, [0.95, 0.9], years=(1953, 2012))
    >>> table["r0"].round(-1).tolist()
    [17590.0, 21820.0]
    """
    values = list(steepness) if isinstance(steepness, Iterable) else [steepness]
    if not values:
        raise InputError(tr("steepness is empty. Give some values, such as [0.999, 0.9]."))
    fits = [fit(data, value, spawners_per_recruit, **settings) for value in values]
    fewest = min(fits, key=lambda one: len(one.pairs))
    rows = [_row(_on_years_of(fewest, one)) for one in fits]
    return pd.DataFrame(rows, pd.Index(values, name="steepness"))


def _on_years_of(other: RecruitmentFit, one: RecruitmentFit) -> RecruitmentFit:
    """A steepness of 1 could also use years that have no parents."""
    if len(one.pairs) == len(other.pairs):
        return one
    table = pd.concat([other.pairs["recruits"], one.data.ssb], axis=1).sort_index()
    return one.refit(read_recruitment(table.reset_index()))


def _row(one: RecruitmentFit) -> dict[str, Any]:
    found = {"objective": one.objective, **one.estimates}
    return (found if one.converged else dict.fromkeys(found, np.nan)) | {"converged": one.converged}


def span(name: str, years: Any, known: Array) -> Array:
    """Return which of the `known` years are within (first, last). None means all of them."""
    if years is None:
        return np.ones(len(known), dtype=bool)
    earliest, latest = known[0], known[-1]
    first, last = pair(name, years, f"({earliest}, {latest})")
    if not earliest <= first <= last <= latest:
        raise InputError(
            tr(
                "{name} must be a first and a last year from {earliest} to {latest}, "
                "but it is ({first}, {last}).",
                name=name,
                earliest=earliest,
                latest=latest,
                first=first,
                last=last,
            )
        )
    return (known >= first) & (known <= last)


class RecruitmentModel(Curve, Model):
    """`settings` are the arguments of `fit`."""

    data: Recruitment
    size = "r0"

    def __init__(self, data: Recruitment, settings: dict[str, Any]) -> None:
        self.data, self._settings = data, settings
        steepness = checked_steepness(settings["steepness"])
        method = Method.checked(settings["lag"], settings["sigma_r"], settings["correction"])
        self.centred = choice("centred", settings["centred"], (True, False))
        self.parents, recruits = method.parents(data.ssb.to_numpy()), data.recruits.to_numpy()
        self.wanted = span("years", settings["years"], data.years)
        self.used = self.wanted & np.isfinite(recruits)
        self.used &= np.isfinite(self.parents) | (steepness == 1)
        self._check_pairs(steepness)
        per_recruit = number("spawners_per_recruit", settings["spawners_per_recruit"], above=0)
        # At a steepness of 1 the curve is flat, so any spawners give the same recruits.
        parents = np.nan_to_num(self.parents[self.used], nan=1.0)
        pairs = {"parents": parents, "recruits": recruits[self.used]}
        super().__init__(pairs | {"spawners_per_recruit": per_recruit}, steepness, method)
        self.title = tr("Beverton–Holt curve with steepness {steepness:g}", steepness=steepness)

    @property
    def settings(self) -> Mapping[str, Any]:
        return self._settings

    @property
    def times(self) -> pd.Index:
        return pd.Index(self.data.years[self.used], name="year")

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        return QUANTITIES

    def estimates(self, values: Values) -> dict[str, Array]:
        r0, mean = values["r0"], self.series(values)["deviation"].mean(axis=-1)
        found = {"r0": r0, "b0": r0 * self.pairs["spawners_per_recruit"]}
        return found | {"mean_deviation": 0 * mean if self.centred else mean}

    def series(self, values: Values) -> dict[str, Array]:
        pairs, r0 = self.pairs, values["r0"][..., None]
        b0 = r0 * pairs["spawners_per_recruit"]
        curve = equations.beverton_holt(pairs["parents"], r0, b0, self.steepness)
        deviation = equations.deviations(pairs["recruits"], curve, self.method.sigma_r)
        if self.centred:
            deviation = deviation - deviation.mean(axis=-1, keepdims=True)
        return {"curve": curve, "deviation": deviation}

    def predictions(self, values: Values) -> pd.DataFrame:
        table = pd.DataFrame({"source": SOURCE, "time": self.times})
        return table.assign(observed=self.pairs["recruits"], predicted=self.median(values)[0])

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        return fit(data, **settings)

    def with_observations(self, observations: Mapping[str, Array]) -> Recruitment:
        table = pd.concat([self.data.recruits, self.data.ssb], axis=1).dropna(axis=1, how="all")
        table.loc[self.times, "recruits"] = observations[SOURCE]
        return read_recruitment(table.reset_index())

    def is_valid(self, values: Values) -> Array:
        return ~self.is_straight(values)

    def failures(self, values: Values) -> list[str]:
        reason = tr(
            "A steepness of {steepness:g} is too low for these recruits: no curve rises "
            "steeply enough, so R₀ has no best value. Raise steepness, or check that "
            "spawners_per_recruit is in units of ssb for each unit of recruits.",
            steepness=self.steepness,
        )
        return [] if self.is_valid(values).all() else [reason]

    def notes(self, values: Values) -> list[str]:
        notes, b0 = [], self.estimates(values)["b0"][0]
        if self.data.paired and (lag := self.method.lag):
            notes.append(
                tr(
                    "The rows are already paired, so a lag of {lag} pairs them wrongly. Leave it "
                    "out.",
                    lag=lag,
                )
            )
        if len(left_out := self.data.years[self.wanted & ~self.used]):
            years = listed(left_out)
            notes.append(
                tr("Left out, for lack of recruits or of their parents: {years}.", years=years)
            )
        if self.is_valid(values).all() and (share := self.data.ssb.max() / b0) < 0.5:
            text = tr(
                "The largest spawning biomass in the table is {share:.0%} of B₀, so R₀ and B₀ lie "
                "far outside the data, and depend on the steepness you chose. Try several values.",
                share=share,
            )
            notes.append(Doubt("scale", text))
        return notes

    def _check_pairs(self, steepness: float) -> None:
        if steepness < 1 and self.data.ssb.isna().all():
            raise InputError(
                tr(
                    "{source} has no ssb (spawning biomass), which a steepness below 1 "
                    "needs. Add that column, or use steepness=1.",
                    source=self.data.source,
                )
            )
        if (count := self.used.sum()) < FEWEST_PAIRS:
            raise InputError(
                tr(
                    "{source} has too few years with both recruits and their parents' ssb: "
                    "{count}, where {fewest_pairs} are needed. Add years, or widen years=.",
                    source=self.data.source,
                    count=count,
                    fewest_pairs=FEWEST_PAIRS,
                )
            )


class RecruitmentFit(Fit):
    """A fitted stock–recruit curve. `series` has the curve and the deviation in each year."""

    @property
    def pairs(self) -> pd.DataFrame:
        """The `recruits` that were fitted, by year, beside the `ssb` of their parents."""
        model = cast(RecruitmentModel, self._model)
        columns = {"ssb": model.parents[model.used], "recruits": model.pairs["recruits"]}
        return pd.DataFrame(columns, model.times, copy=True)
