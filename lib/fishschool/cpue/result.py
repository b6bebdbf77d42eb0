"""`standardise`, and the index that it returns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import expit

from ..doubts import Doubt, split
from ..errors import InputError, choice, generator, instance
from ..fitting import Array, Checkable, Estimates, Quantity, Result
from ..fitting.result import Summary, checked_level
from ..language import joined, tr, tr_as
from ..tables import Annual, Logbook
from ..tables.checks import listed
from . import checks, equations
from .model import DeltaModel, fitted
from .records import Records, checked_bins, checked_factors, prepared, require_catches

TITLES = {
    "lognormal": tr("Lognormal CPUE index"),
    "delta-lognormal": tr("Delta-lognormal CPUE index"),
}
QUANTITIES = {
    "last_over_first": Quantity(tr("Last year's index ÷ first year's")),
    "sigma": Quantity(tr("Scatter of one record"), tr("log CPUE")),
    "index": Quantity(tr("Standardised index"), tr("mean of 1")),
    "cv": Quantity(tr("CV of the index")),
    "nominal": Quantity(tr("Nominal CPUE"), tr("mean of 1")),
    "chance": Quantity(tr("Chance of a catch"), high=1),
}


def standardise(
    data: Logbook,
    factors: Sequence[str] = (),
    model: str = "lognormal",
    *,
    bins: Mapping[str, Any] | None = None,
    drop_incomplete: bool = False,
) -> Standardisation:
    """Make a yearly index of abundance from a logbook, free of the effects of the `factors`.

    Parameters
    ----------
    data
        From `fs.read_logbook`.
    factors
        Headers of the columns that change the catch rate, such as `["quarter", "area", "vessel"]`.
        Each different value is a level, with an effect of its own: at most 3,000 levels in all.
        200,000 records with 300 vessels take a few seconds and under 400 MB.
        Year is always in the model. The order changes `steps`, but not the index.
    model
        "lognormal" fits log(catch ÷ effort), and refuses a catch of zero. "delta-lognormal" fits
        that to the records with a catch, and a logistic model to the chance of a catch.
    bins
        Classes for a factor that is a measurement. `{"depth": 5}` makes five, with about as many
        records in each. `{"depth": [0, 100, 200, 500]}` gives their edges.
    drop_incomplete
        Whether to leave out records with zero effort, or with a blank in the catch, the effort or
        a factor. A note counts them. Otherwise they are refused.

    Returns
    -------
    Standardisation
        `series` has the `index`, its `cv`, and the `nominal` CPUE (the year's catch ÷ its effort).
        Both series have a mean of 1. The delta form adds the `chance` of a catch. `steps`, `terms`,
        `influence` and `effects(factor)` show what each factor does. `add_to(table)` puts the
        index in an annual table.

    References
    ----------
    Maunder and Punt (2004). Standardizing catch and effort data: a review of recent approaches.
        Fisheries Research 70, 141–159.
    Lo, Jacobson and Squire (1992). Indices of relative abundance from fish spotter data based on
        delta-lognormal models. Canadian Journal of Fisheries and Aquatic Sciences 49, 2515–2526.

    Examples
    --------
    >>> import fishschool as fs
    >>> book = fs.cpue.simulate([100, 80, 60, 50], improvement=0.2, sigma=0, seed=1).data
    >>> result = fs.cpue.standardise(book, ["quarter", "area", "vessel"])
    >>> round(result.estimates["last_over_first"], 2)
    0.5
    """
    frame = instance("data", data, Logbook, "fs.read_logbook").to_frame()
    drop = bool(choice("drop_incomplete", drop_incomplete, (False, True)))
    model, names = choice("model", model, TITLES), checked_factors(frame, factors)
    classes = checked_bins(frame, bins, names)
    records = prepared(frame, names, classes, drop)
    require_catches(records, delta=model != "lognormal")
    if unused := listed(repr(x) for x in frame if x not in ("year", "catch", "effort", *names)):
        records.notes.append(
            tr("The index is not corrected for these columns: {unused}.", unused=unused)
        )
    settings = {"factors": names, "model": model, "bins": classes or None, "drop_incomplete": drop}
    return Standardisation(LogbookModel(data, settings, records), fitted(records, records.factors))


@dataclass(frozen=True)
class LogbookModel(Checkable):
    """What a result says of its own model."""

    data: Logbook
    settings: dict[str, Any]
    records: Records
    quantities = QUANTITIES
    size = "last_over_first"

    @property
    def title(self) -> str:
        return TITLES[self.settings["model"]]

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Standardisation:
        return standardise(data, **settings)


class Standardisation(Result):
    """A standardised index. Show it in a notebook, or see `series`, `steps` and `add_to`."""

    _setup: LogbookModel
    _records: Records
    _fit: DeltaModel
    _blind_spots = checks.BLIND_SPOTS

    def __init__(self, setup: LogbookModel, fit: DeltaModel) -> None:
        self._keep(_setup=setup, _records=setup.records, _fit=fit)

    @property
    def _model(self) -> LogbookModel:
        return self._setup

    @cached_property
    def estimates(self) -> Estimates:
        index, sigma = self._fit.index, np.sqrt(self._fit.rate.variance[0])
        return Estimates(last_over_first=float(index[-1] / index[0]), sigma=float(sigma))

    @property
    def series(self) -> pd.DataFrame:
        records, every = self._records, np.ones_like(self._records.caught)
        catch, effort = (records.year.total(every, x) for x in (records.catch, records.effort))
        columns = {"index": self._fit.index, "cv": equations.cv(self._sd)}
        columns["nominal"] = equations.relative(catch / effort)
        if self._model.settings["model"] != "lognormal":
            columns["chance"] = expit(self._fit.logit)
        return pd.DataFrame(columns, records.year.levels.copy())

    @property
    def fitted(self) -> pd.DataFrame:
        """A row for each `record` in each model. A predicted CPUE is a median."""
        tables, records = [], self._records
        for source, part in self._fit.parts.items():
            undo = np.exp if part is self._fit.rate else np.asarray
            columns = {
                "source": source,
                "time": records.year.levels[records.year.codes[part.used]],
                "record": records.rows[part.used],
                "observed": undo(part.mean + part.residuals),
                "predicted": undo(part.mean),
                "residual": part.residuals,
                "sd": np.sqrt(part.variance),
            }
            tables.append(pd.DataFrame(columns))
        return pd.concat(tables, ignore_index=True)

    @property
    def objective(self) -> float:
        return self._fit.objective

    @property
    def converged(self) -> bool:
        """Always true: `standardise` refuses what it cannot fit."""
        return True

    @property
    def steps(self) -> pd.DataFrame:
        """The index with year alone, and again as each factor is added. The last is the index."""
        return pd.DataFrame({k: x.index for k, x in self._steps.items()}, self.series.index)

    @property
    def terms(self) -> pd.DataFrame:
        """By step: the `levels` added, the variance of log CPUE `explained`, `aic` and trend."""
        logs = self._fit.rate.mean + self._fit.rate.residuals
        rows = {
            name: {
                "levels": len(factor.levels),
                "explained": 1 - fit.rate.residuals.var() / logs.var() if logs.var() else np.nan,
                "aic": 2 * (fit.objective + fit.parameters),
                "last_over_first": fit.index[-1] / fit.index[0],
            }
            for factor, (name, fit) in zip(self._records.factors, self._steps.items(), strict=True)
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("step")

    @property
    def influence(self) -> pd.DataFrame:
        """By year and factor: how far that year's mix of levels multiplies its catch rate.

        At 1.2, the records of that year came from levels that catch 20% more than those of all
        years together. The index is free of this (Bentley et al. 2012).
        """
        fit, year, columns = self._fit, self._records.year, {}
        for place, factor in enumerate(self._records.factors[1:], 1):
            shifts = np.zeros((2, len(year.levels)))
            for shift, part in zip(shifts, fit.parts.values(), strict=False):
                effects = part.effects[place][factor.codes[part.used]]
                shift += year.total(part.used, effects - effects.mean()) / year.total(part.used)
            shifted = equations.catch_rate(shifts[0], fit.logit + shifts[1])
            columns[factor.name] = shifted / expit(fit.logit)
        return pd.DataFrame(columns, self.series.index)

    def effects(self, factor: str) -> pd.DataFrame:
        """Return what each level of a factor does to the catch.

        Parameters
        ----------
        factor
            One of the factors.

        Returns
        -------
        DataFrame
            A row for each level: its `records`, and its `rate` as a multiple of the average
            level's. The delta form adds its `odds` of a catch, likewise. Both are NaN for a level
            that never catches.
        """
        own = self._records.factors[place := self._place(factor)]
        table = pd.DataFrame({"records": np.bincount(own.codes)}, own.levels.copy())
        for name, part in zip(("rate", "odds"), self._fit.parts.values(), strict=False):
            table[name] = np.exp(part.effects[place])
        return table

    def add_to(self, table: Annual, name: str = "logbook") -> Annual:
        """Return an annual table with this index and its CVs added, ready for an assessment.

        Parameters
        ----------
        table
            From `fs.read_annual`. It holds the whole catch, of which a logbook is often a part.
        name
            The name of the new index.

        Returns
        -------
        Annual
            It keeps its other indices. A year with no records is a gap. Its notes name any years
            of the index that lie outside it, and repeat the doubts of the index.
        """
        instance("table", table, Annual, "fs.read_annual")
        if not isinstance(name, str) or not name.strip():
            raise InputError(
                tr('name must be a word in quotes, such as "trawl", but it is {name!r}.', name=name)
            )
        if name in table.index:
            other = f"{name}_2"
            raise InputError(
                tr(
                    "{source} already has an index named {name!r}. Give this one another name, "
                    "such as name={other!r}.",
                    source=table.source,
                    name=name,
                    other=other,
                )
            )
        series, (first, last), source = self.series, table.years[[0, -1]], self.data.source
        if (shared := series.loc[first:last]).empty:
            start, end = series.index[[0, -1]]
            raise InputError(
                tr(
                    "The index runs from {start} to {end}, and {source} from {first} to {last}. "
                    "They have no year in common.",
                    start=start,
                    end=end,
                    source=table.source,
                    first=first,
                    last=last,
                )
            )
        notes = [
            tr("The index {name} is standardised CPUE, from {source}.", name=name, source=source)
        ]
        if outside := listed(series.index.difference(shared.index)):
            notes.append(
                tr(
                    "The table has no catch for {outside}, so {name} is left out there.",
                    outside=outside,
                    name=name,
                )
            )
        notes += [
            tr("A doubt about the index {name}: {text}", name=name, text=text)
            for text in split(self.notes)[0]
        ]
        both = table.replace(
            index={**table.index, name: shared["index"]}, cv={**table.cv, name: shared["cv"]}
        )
        return Annual(
            both._columns, table.source, [*table.notes, *notes], table.reading, **table._settings
        )

    def summary(self, level: float = 0.95) -> Summary:
        level, covariance = checked_level(level), self._fit.covariance
        sd = np.sqrt(max(covariance[0, 0] + covariance[-1, -1] - 2 * covariance[0, -1], 0))
        squares = stats.chi2.ppf([(1 + level) / 2, (1 - level) / 2], self._freedom)
        ends = {
            "last_over_first": self.estimates["last_over_first"] * np.exp(self._reach(level) * sd),
            "sigma": self.estimates["sigma"] * np.sqrt(self._freedom / squares),
        }
        return self._summary(ends, self._how(level))

    def intervals(self, column: str, level: float = 0.95) -> pd.DataFrame:
        series, reach = self.series, self._reach(level := checked_level(level))[:, None]
        table = pd.DataFrame({"estimate": series[choice("column", column, series.columns)]})
        table["low"] = table["high"] = np.nan
        if column == "index":
            table["low"], table["high"] = self._fit.index * np.exp(reach * self._sd)
        elif column == "chance" and self._fit.chance:
            sd = np.sqrt(np.diag(self._fit.chance.covariance))
            table["low"], table["high"] = expit(self._fit.logit + reach * sd)
        table.attrs["intervals"] = self._how(level)
        return table

    def simulate(self, seed: int | None = None) -> Logbook:
        """Return the fitted records with new catches, as if this fit were the truth.

        Parameters
        ----------
        seed
            The same seed gives the same data. None gives new ones each time.

        Returns
        -------
        Logbook
            A level that never catches has no catch again.
        """
        random, records, fit = generator(seed), self._records, self._fit
        logs = sum(x[own.codes] for x, own in zip(fit.rate.effects, records.factors, strict=True))
        logs = logs + self.estimates["sigma"] * random.standard_normal(len(records.rows))
        caught = records.caught
        if fit.chance:
            caught[fit.chance.used] = random.random(len(fit.chance.mean)) < fit.chance.mean
        catch = np.where(caught, records.effort * np.exp(logs), 0.0)
        frame = self.data.to_frame().iloc[records.rows - 1].assign(catch=catch)
        return Logbook(frame.reset_index(drop=True), tr_as("name of a logbook", "simulated"))

    @cached_property
    def _sd(self) -> Array:
        return equations.relative_sd(self._fit.index, self._fit.covariance)

    @property
    def _freedom(self) -> int:
        return len(self._fit.rate.mean) - self._fit.rate.rank

    def _reach(self, level: float) -> Array:
        return np.asarray(stats.t.ppf([(1 - level) / 2, (1 + level) / 2], self._freedom))

    def _how(self, level: float) -> str:
        percent = 100 * level
        return tr(
            "Low and high are the ends of a {percent:g}% confidence interval. Intervals and CVs "
            "take the records as independent, and cannot see a change that was not recorded. The "
            "real error of an index is larger.",
            percent=percent,
        )

    @cached_property
    def _steps(self) -> dict[str, DeltaModel]:
        factors = self._records.factors
        fits = [*(fitted(self._records, factors[:n]) for n in range(1, len(factors))), self._fit]
        return dict(zip(["year", *(f"+ {x.name}" for x in factors[1:])], fits, strict=True))

    @cached_property
    def _own_checks(self) -> tuple[checks.ResidualCheck, ...]:
        """They take the place of the checks of a time series, in `fs.diagnostics.review`."""
        testable = self.estimates["sigma"] > 1e-9
        return tuple(checks.residual_checks(self._records, self._fit)) if testable else ()

    def _place(self, factor: Any) -> int:
        names = self._require_factors()
        return 1 + names.index(choice("factor", factor, names))

    def _require_factors(self) -> list[str]:
        if not (names := self._model.settings["factors"]):
            raise InputError(
                tr("This index has no factor but year. Give standardise some factors.")
            )
        return list(names)

    def _notes(self) -> Iterator[str]:
        yield from checks.doubts(self._records, self._fit)
        for check in (check for check in self._own_checks if check.failed):
            text = joined([check.finding, check.advice])
            yield Doubt("outlier", text) if check.name == "outlier" else Doubt("misfit", text)
        yield from (*self._records.notes, *self._fit.notes)
        if self._model.settings["model"] != "lognormal" and self._records.caught.all():
            yield tr("Every record has a catch, so this is the same as the lognormal index.")

    def _body(self) -> list[pd.DataFrame | str]:
        count, names = len(self._records.rows), listed((x.name for x in self._records.factors), 20)
        return [
            tr("Fitted to {count:,} records, by {names}.", count=count, names=names),
            self.series,
            *super()._body(),
        ]
