"""What the fits to a sample of fish share: its rows, its curve, and the tests of both."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any, cast

import numpy as np
import pandas as pd
from scipy import special

from ..doubts import Doubt
from ..errors import InputError, TooFewPointsError, instance, number
from ..fitting import Array, Fit, Model, Values
from ..language import joined, tr
from ..mortality import logistic
from ..tables import LengthData
from ..tables.checks import listed
from ..tables.wording import role_words

FEWEST_ROWS, FEW_FISH = 5, 30  #: fewer rows are refused, and fewer fish are doubted
FAR_BEYOND = 1.5  #: times L∞: five standard deviations, where lengths have a CV of 0.1
OLDEST, LONG_LIVED = 500, 40  #: years: an older fish is refused, or its age's unit is questioned
OUTLIER = 6.0  #: robust standard deviations
MISFIT, RARE = 1.3, 0.001  #: residuals over this multiple of their size, with a lower chance
UNITS = tr("Look for a typing slip, or for a mix of units such as mm and cm.")


class CurveFit(Fit):
    """A curve of one measure against age or length. `series` has it at round values."""

    _own_checks = ()  # those of `review` are for series in time
    _blind_spots = tr(
        "The other tests of this sample are among its doubts. None can show that the fish were "
        "chosen at random, or that they were measured and aged rightly."
    )

    def predict(self, at: Any) -> Any:
        """Return the curve at these ages or lengths: one number, or an array."""
        places = np.reshape([number("at", x, at_least=0) for x in np.ravel(at)], np.shape(at))
        with np.errstate(over="ignore"):
            found = cast(FishModel, self._model).curve(self._solution.values, places.ravel())
        return found.reshape(places.shape)[()]


def measured(data: LengthData, column: str) -> tuple[pd.DataFrame, list[str]]:
    """Return the rows with fish that have this `column`, and a note on the others."""
    table = instance("data", data, LengthData, "fs.read_lengths").to_frame().query("count > 0")
    if column not in table:
        raise InputError(
            tr(
                '{source} has no column for {role}. If the file has one, put "{column}" in '
                "its header.",
                source=data.source,
                role=role_words(column),
                column=column,
            )
        )
    count = table["count"][table[column].isna()].sum()
    notes = (
        [
            tr(
                "Fish left out, as their {column} is blank: {count:,.0f}.",
                column=role_words(column),
                count=count,
            )
        ]
        if count
        else []
    )
    if column == "age" and (oldest := table["age"].max()) > LONG_LIVED:
        notes.append(
            tr(
                "The ages are taken as years, so the oldest fish is {oldest:g} years old. Few "
                "species live so long. If the ages are in months or days, convert them: otherwise "
                "every rate is far too low.",
                oldest=oldest,
            )
        )
    return table.dropna(subset=column), notes


def strays(lengths: Array, counts: Array, expected: float, what: str) -> Iterator[Doubt]:
    """Doubt these `counts` of fish, at lengths where the fit expects far fewer in all."""
    if (count := counts.sum()) > 0 and special.gammainc(count, expected) < 10 * RARE:  # Poisson
        which = listed([f"{x:g}" for x in np.unique(lengths[counts > 0])])
        found = tr(
            "{what}, which pull the fit: {count:,.6g}, with lengths of {which}.",
            what=what,
            count=count,
            which=which,
        )
        yield Doubt("outlier", joined([found, UNITS]))


def too_few(counts: Array) -> Iterator[Doubt]:
    if (counts % 1).any():
        yield Doubt(
            "sample",
            tr(
                "The counts are not whole numbers, so the intervals may be far too narrow or too "
                "wide. Give the numbers of fish that were measured, and not shares or raised "
                "numbers."
            ),
        )
    elif (count := counts.sum()) < FEW_FISH:
        yield Doubt(
            "sample",
            tr(
                "The sample is small: {count:,.0f} fish, where {few_fish} or more are needed. With "
                "so few, even the intervals are rough. Measure more fish.",
                count=count,
                few_fish=FEW_FISH,
            ),
        )


class FishModel(Model):
    """`observed` against `x`, for the `rows` of a sample. `axes` name the two."""

    axes: tuple[str, str]
    needs: str  #: the column that the sample must have

    def __init__(self, data: Any, settings: dict[str, Any]) -> None:
        self.data, self._settings = data, settings
        self.unit = getattr(data, "length_unit", "") or tr("as measured")
        self.rows = self.prepared()
        self.x, self.observed, self.count = self.rows[[*self.axes, "count"]].to_numpy(float).T

    def prepared(self) -> pd.DataFrame:
        rows, self._notes = measured(self.data, self.needs)
        x, count = self.axes[0], len(rows)
        if (different := rows[x].nunique()) < 3 or count < FEWEST_ROWS:
            raise TooFewPointsError(
                tr(
                    "{source} has too few fish for a curve. It needs {fewest_rows} rows "
                    'with a value for "{needs}", and 3 different values of {x}. The sample has '
                    "{count} and {different}.",
                    source=self.data.source,
                    fewest_rows=FEWEST_ROWS,
                    needs=self.needs,
                    x=x,
                    count=count,
                    different=different,
                )
            )
        return rows

    @abstractmethod
    def curve(self, values: Values, x: Array) -> Array:
        """Return the curve at `x`, on a new last axis."""

    @property
    def settings(self) -> Mapping[str, Any]:
        return self._settings

    @property
    def times(self) -> pd.Index:
        steps = np.outer(10.0 ** np.arange(-4, 7), [1, 2, 5]).ravel()
        step = steps[np.argmax(steps >= np.ptp(self.x) / 20)]
        places = np.arange(np.ceil(self.x.min() / step), self.x.max() // step + 1) * step
        return pd.Index(places.astype(int) if step >= 1 else places.round(4), name=self.axes[0])

    def estimates(self, values: Values) -> dict[str, Array]:
        return dict(values)

    def series(self, values: Values) -> dict[str, Array]:
        return {self.axes[1]: self.curve(values, self.times.to_numpy())}

    def predictions(self, values: Values) -> pd.DataFrame:
        table = pd.DataFrame({"source": self.axes[1], "time": self.x, "observed": self.observed})
        with np.errstate(over="ignore"):
            return table.assign(predicted=self.curve(values, self.x)[0], count=self.count)

    def with_observations(self, observations: Mapping[str, Array]) -> Any:
        rows = self.rows.assign(**observations).query("length > 0")
        return LengthData(rows.to_dict("list"), tr("Simulated fish"), **self.data._settings)

    def notes(self, values: Values) -> list[str]:
        return [*too_few(self.count), *self._notes]

    def _outliers(self, residuals: Array, least: Any, others: Any = False) -> Iterator[Doubt]:
        """Name the `others`, and fish that miss by both `OUTLIER` deviations and by `least`."""
        miss = np.abs(residuals - np.median(residuals))
        far = others | (miss > np.maximum(OUTLIER * np.median(miss) / 0.6745, least))
        if far.any():
            count, lengths = self.count[far].sum(), self.rows["length"][far]
            which = listed([f"{x:g}" for x in np.unique(lengths)[::-1]])
            yield Doubt(
                "outlier",
                tr(
                    "Fish that lie far from the curve, and pull it: {count:,.0f}, with lengths of "
                    "{which}. {units}",
                    count=count,
                    which=which,
                    units=UNITS,
                ),
            )


def dispersion(observed: Array, expected: Array, parameters: int) -> tuple[float, float]:
    """Return Pearson's χ² for each degree of freedom, and the chance of one so large.

    Thin classes are pooled with their neighbours, until each expects about five fish.
    """
    groups, filled = np.zeros(len(expected), dtype=int), 0.0
    for place in range(1, len(expected)):
        filled += expected[place - 1]
        is_new = filled >= 5 and expected[place:].sum() >= 5
        groups[place], filled = groups[place - 1] + is_new, 0.0 if is_new else filled
    if (freedom := groups[-1] - parameters) < 1:
        return 1.0, 1.0
    seen, wanted = np.bincount(groups, observed), np.bincount(groups, expected)
    squares = np.sum((seen - wanted) ** 2 / wanted)
    return float(squares / freedom), float(special.chdtrc(freedom, squares))


def ogive(length: Array, half: Array, width: Array) -> Array:
    """Return a logistic curve on a new last axis. It stops just short of 0 and 1."""
    steps = (length - half[..., None]) / width[..., None]
    return logistic(np.where(np.abs(steps.real) < 8, steps, 8 * np.sign(steps.real)), 0, 1)
