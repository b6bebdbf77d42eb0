"""Which steps each estimator fits, and which it has to leave out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..errors import InputError, pair, whole
from ..fitting import Array
from ..language import joined, tr
from ..tables import Monthly
from .equations import MONTHS
from .settings import STEP, STEPS, MonthlySettings

MOST_DEVIATES = 2.5e6  #: seasons × steps³, with which the Hessian takes about 1 GB


@dataclass(frozen=True)
class MonthlyObservations:
    """The data as arrays (seasons, steps), with the points to fit."""

    seasons: Array
    within: Array  #: False after the end of a season that is shorter than the longest
    labels: Array  #: the table's own number for each step: the calendar month, or the week or day
    window: Array  #: the steps in which CPUE is fitted
    cpue: Array
    catch: Array
    weight: Array
    fit_cpue: Array
    fit_catch: Array
    closed: Array  #: steps whose F is zero
    notes: tuple[str, ...]

    def trend(self, pulses: Sequence[Sequence[int]]) -> tuple[Array, Array]:
        """Return each season's log CPUE at m = 1, and its Z, from a line that jumps at pulses."""
        lines = []
        for cpue, used, own in zip(self.cpue, self.fit_cpue, pulses, strict=True):
            steps = np.flatnonzero(used) + 1
            lines.append(np.linalg.lstsq(line(steps - 1, steps, own), np.log(cpue[used]))[0][:2])
        intercept, slope = np.transpose(lines)
        return intercept, -slope


def line(x: Array, steps: Array, jumps: Sequence[int]) -> Array:
    """Return the columns of a regression: a level, a slope in `x`, and a jump at some `steps`."""
    return np.column_stack([np.ones(len(steps)), x, *(steps >= at for at in jumps)])


def observations(data: Monthly, options: MonthlySettings) -> MonthlyObservations:
    """Choose the points that the model fits, and refuse a season that has too few."""
    cpue, catch, weight = (data.grid(column) for column in ("cpue", "catch", "weight"))
    model, step, (count, length) = options.model, data.step, catch.shape
    ends = [12] * count if step == "month" else data.table.groupby("season")["step"].max()
    within = np.arange(length) < np.array(ends)[:, None]
    labels = calendar(data)[step].to_numpy().reshape(count, length)
    window = _window(data, options, labels, within)
    follows = model in ("f-deviates", "known-catch")  # whether F follows each step's catch
    zero, blank = catch == 0, np.isnan(catch) & within
    fit_cpue = window & np.isfinite(cpue) & (follows | ~zero)
    counted = (catch > 0) & (follows | window) & (model != "catch-rate")
    _require_enough(data, model, fit_cpue, counted)
    if model == "f-deviates" and step != "month" and count * length**3 > MOST_DEVIATES:
        raise InputError(
            tr(
                "The f-deviates model has a parameter for each of the {length} {steps} of a "
                'season, and would need too much memory for this table. Use model="known-catch", '
                "in which F follows the catch too.",
                length=length,
                steps=STEPS[step],
            )
        )
    notes = []
    if gaps := listed(data, zero & follows):
        notes.append(
            tr(
                "These {steps} have a catch of zero, so their F is zero: {gaps}.",
                steps=STEPS[step],
                gaps=gaps,
            )
        )
    if gaps := listed(data, zero & window & (not follows)):
        notes.append(
            tr(
                "These {steps} have a catch of zero, and are left out: {gaps}.",
                steps=STEPS[step],
                gaps=gaps,
            )
        )
    if "effort" in data.table and (gaps := listed(data, zero & window & (data.grid("effort") > 0))):
        notes.append(
            tr(
                "These {steps} have effort but no catch. A CPUE of zero has no logarithm, so it is "
                "not fitted: {gaps}. If there are many, add the rows up to longer steps.",
                steps=STEPS[step],
                gaps=gaps,
            )
        )
    if model == "known-catch":
        _require_catch(data, blank)
        if gaps := listed(data, blank):
            notes.append(
                tr(
                    "These {steps} have no catch in the table, and are taken to have had no "
                    "fishing: {gaps}. If there was some, fill it in.",
                    steps=STEPS[step],
                    gaps=gaps,
                )
            )
        zero, blank, counted = zero | blank, blank & False, counted & False
    if gaps := listed(data, window & np.isnan(cpue) & ~zero):
        notes.append(tr("These {steps} have no CPUE to fit: {gaps}.", steps=STEPS[step], gaps=gaps))
    if gaps := listed(data, blank & (model != "catch-rate")):
        notes.append(
            tr(
                "These {steps} have no catch to fit, so their F follows the season's usual "
                "pattern: {gaps}.",
                steps=STEPS[step],
                gaps=gaps,
            )
        )
    closed = (zero & follows) | ~within
    points = cpue, catch, weight, fit_cpue, counted, closed
    return MonthlyObservations(data.seasons, within, labels, window, *points, tuple(notes))


def years_and_months(seasons: Array, season_start: int) -> tuple[Array, Array]:
    """Return the calendar year and month of each month (seasons, 12)."""
    elapsed = season_start - 2 + MONTHS + 12 * seasons[:, None]
    return elapsed // 12, elapsed % 12 + 1


def calendar(data: Monthly) -> pd.DataFrame:
    """Return a row for each step of each season, with its year and month, or week, or day."""
    steps = np.arange(data.grid("catch").shape[1]) + 1
    season, step = np.meshgrid(data.seasons, steps, indexing="ij")
    columns = {"season": season, "step": step}
    if data.step == "month":
        columns["year"], columns["month"] = years_and_months(data.seasons, data.season_start)
    else:
        first = data.table.groupby("season")[data.step].min().to_numpy()
        columns[data.step] = first[:, None] + step - 1
    return pd.DataFrame({name: column.ravel() for name, column in columns.items()})


def listed(data: Monthly, chosen: Array) -> str:
    """List steps, joining runs: '2008-07 to 2008-09, 2010-01', or '3 to 5 in 2008, 9 in 2010'."""
    if not chosen.any():
        return ""
    rows = calendar(data)[chosen.ravel()]
    if data.step == "month":
        names = [f"{y}-{m:02d}" for y, m in zip(rows["year"], rows["month"], strict=True)]
        return _joined(names, 12 * rows["year"] + rows["month"])
    found = {k: _joined(list(map(str, own)), own) for k, own in rows.groupby("season")[data.step]}
    several = len(data.seasons) > 1
    parts = (
        tr("{steps} in {season}", steps=x, season=k) if several else x for k, x in found.items()
    )
    return joined(parts, "; ")


def _joined(names: list[str], places: pd.Series) -> str:
    runs = np.split(np.array(names), np.flatnonzero(np.diff(places) > 1) + 1)
    spans = (tr("{first} to {last}", first=x[0], last=x[-1]) if len(x) > 1 else x[0] for x in runs)
    return joined(spans, ", ")


def _window(data: Monthly, options: MonthlySettings, labels: Array, within: Array) -> Array:
    """Return the steps that `months`, `weeks` or `days` chooses, whichever suits the table."""
    step, name, low, high = data.step, f"{data.step}s", labels.min(), labels[within].max()
    for other in ("months", "weeks", "days"):
        if other != name and getattr(options, other) is not None:
            raise InputError(
                tr(
                    "This table is by {step}, so it takes no {other}=. Use {name}= for the first "
                    "and the last {step} in which CPUE is fitted.",
                    step=STEP[step],
                    other=other,
                    name=name,
                )
            )
    if (given := getattr(options, name)) is None:
        return within
    if step != "month":
        first, last = pair(name, given, f"({low}, {high})")
        if not low <= first <= last <= high:
            raise InputError(
                tr(
                    "{name} must be a first and a last {step} from {low} to {high}, but it is "
                    "({first}, {last}). Use the numbers in the table's column {column}, which "
                    "count on through New Year: see .table.",
                    name=name,
                    step=STEP[step],
                    column=step,
                    low=low,
                    high=high,
                    first=first,
                    last=last,
                )
            )
        return within & (first <= labels) & (labels <= last)
    ends = tuple(whole(name, x, at_least=1, at_most=12) for x in pair(name, given, "(10, 4)"))
    first, last = ((month - data.season_start) % 12 + 1 for month in ends)
    if first > last:
        raise InputError(
            tr(
                "months={ends} runs across the start of the season, in month {season_start}. Give "
                "the first and the last month as calendar months (January is 1), in the season's "
                "order, or change season_start.",
                ends=ends,
                season_start=data.season_start,
            )
        )
    return within & (first <= MONTHS) & (last >= MONTHS)


def _require_enough(data: Monthly, model: str, fit_cpue: Array, counted: Array) -> None:
    step = data.step
    if seasons := ", ".join(map(str, data.seasons[fit_cpue.sum(axis=1) < 2])):
        fault = tr("it has fewer than two {steps} of CPUE in the window", steps=STEPS[step])
    elif model == "catch-rate" or counted.any(axis=1).all():
        return
    else:
        seasons = ", ".join(map(str, data.seasons[~counted.any(axis=1)]))
        anywhere = model in ("f-deviates", "known-catch")
        fault = tr("it has no catch") if anywhere else tr("it has no catch in the window")
    raise InputError(
        tr(
            "In {source}, too few {steps} can be fitted in the season starting in {seasons}: "
            "{fault}. Widen {argument}=, or leave the season out: remove its rows, or use "
            ".select(seasons=(first, last)).",
            source=data.source,
            steps=STEPS[step],
            argument=f"{step}s",
            seasons=seasons,
            fault=fault,
        )
    )


def _require_catch(data: Monthly, blank: Array) -> None:
    fished = data.grid("cpue") > 0
    if "effort" in data.table:
        fished |= data.grid("effort") > 0
    if gaps := listed(data, blank & fished):
        raise InputError(
            tr(
                "The known-catch model needs every catch. In {source}, these {steps} were "
                'fished, but have none: {gaps}. Fill them in, or use model="depletion".',
                source=data.source,
                steps=STEPS[data.step],
                gaps=gaps,
            )
        )
