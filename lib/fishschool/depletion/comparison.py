"""The estimators side by side, on the same data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..display import Block, Printable
from ..doubts import Doubting, doubts_first, reworded
from ..errors import InputError, instance
from ..language import heading, tr
from ..tables import Monthly
from ..worded import Worded, words_for
from .model import MonthlyFit, fit
from .settings import MODELS, usual_model

#: The settings that a model has no use for.
UNUSED = {
    "catch-rate": ("selectivity", "selective_cpue", "recruitment", "pulses"),
    "depletion": ("selectivity", "selective_cpue"),
    "known-catch": ("selectivity", "selective_cpue"),
}


def compare(
    data: Monthly, *, truth: pd.DataFrame | None = None, **settings: Any
) -> EstimatorComparison:
    """Fit all four estimators. Draw the result with `fs.plots.comparison`.

    For a table by day or week, "known-catch" takes the place of "f-deviates".

    Parameters
    ----------
    data
        From `read_monthly`.
    truth
        For simulated data: a table by season, with `recruits` and `depletion`.
    settings
        As for `fit`. Those about selectivity and late recruits go only to models that have them.

    Returns
    -------
    EstimatorComparison
        `fits` has each fit by the name of its model. `table` has a row for each, and one for the
        truth: recruits, "F in a season" and "share left", as means over the seasons; "CPUE misfit"
        and "catch misfit", as root mean squares of the log residuals in the window; and converged.

    References
    ----------
    Maunder et al. (2015), with the catch equation of Baranov (1918).

    Examples
    --------
    >>> import fishschool as fs
    >>> four = compare(fs.datasets.dorado(), natural_mortality=0.1, months=(10, 4), restarts=0)
    >>> four.table["catch misfit"].idxmin()
    'f-deviates'
    """
    if "model" in settings:
        raise InputError(tr("compare fits all four models: leave out model=, or use fit."))
    data = instance("data", data, Monthly, "fs.read_monthly")
    fits = {
        name: fit(
            data, name, **{k: v for k, v in settings.items() if k not in UNUSED.get(name, ())}
        )
        for name in (*MODELS[:3], usual_model(data))
    }
    return EstimatorComparison(fits, None if truth is None else _by_season(truth, data))


@dataclass(frozen=True, repr=False)
class EstimatorComparison(Doubting, Printable):
    """The four `fits` by name, and the `truth` by season where it is known."""

    fits: Mapping[str, MonthlyFit]
    truth: pd.DataFrame | None = None

    @property
    def table(self) -> Worded:
        """A row for each model, and one for the truth."""
        rows = {name: _row(result) for name, result in self.fits.items()}
        if self.truth is not None:
            rows["truth"] = _means(self.truth)
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("model")
        return Worded.of(table, words_for([*table.columns, heading("recruits"), heading("truth")]))

    @property
    def notes(self) -> tuple[str, ...]:
        """Every note once, with the models that it concerns."""
        models: dict[str, tuple[str, list[str]]] = {}
        for name, result in self.fits.items():
            for note in result.notes:
                models.setdefault(str(note), (note, []))[1].append(name)
        return doubts_first(
            note if len(names) == len(self.fits) else reworded(note, ", ".join(names) + ": " + note)
            for note, names in models.values()
        )

    def _block(self) -> Block:
        key = tr(
            "Recruits, F summed over the season, and the share left against no fishing are means "
            "over the seasons. A misfit is the root mean square of the log residuals in the CPUE "
            "window: 0.2 is about 20%. Objectives are not shown, because the models fit different "
            "data."
        )
        table = self.table.shown()
        return tr("Four estimators on the same data"), [table, key], self.notes


def _by_season(truth: Any, data: Monthly) -> pd.DataFrame:
    if not isinstance(truth, pd.DataFrame) or not {"recruits", "depletion"} <= set(truth.columns):
        raise InputError(
            tr("truth must be a table by season, with columns recruits and depletion.")
        )
    truth = truth.set_index("season") if "season" in truth.columns else truth
    if missing := sorted(set(data.seasons.tolist()) - set(truth.index)):
        season = missing[0]
        raise InputError(tr("truth has no row for the season {season}.", season=season))
    return truth.loc[data.seasons]


def _means(series: pd.DataFrame) -> dict[str, Any]:
    return {
        "recruits": series["recruits"].mean(),
        heading("F in a season"): -np.log(series["depletion"]).mean(),
        heading("share left"): series["depletion"].mean(),
    }


def _row(result: MonthlyFit) -> dict[str, Any]:
    fitted = result.fitted
    window = fitted.query("source == 'cpue'").dropna(subset="residual")["step"]
    inside = fitted[fitted["step"].between(window.min(), window.max())]
    misfit = np.sqrt((inside["residual"] ** 2).groupby(inside["source"]).mean())
    return _means(result.series) | {
        **({} if "q" in result.estimates else {"recruits": np.nan}),
        heading("CPUE misfit"): misfit["cpue"],
        heading("catch misfit"): misfit.get("catch", np.nan),
        heading("converged"): result.converged,
    }
