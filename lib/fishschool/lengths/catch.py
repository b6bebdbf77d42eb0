"""Total mortality, from a catch curve."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..doubts import Doubt
from ..errors import TooFewPointsError, number, whole
from ..fitting import Array, Multinomial, Parameter, Part, Quantity, Values, solve
from ..language import tr
from ..mortality import survival
from ..tables import LengthData
from . import equations
from .fish import MISFIT, OLDEST, RARE, CurveFit, FishModel, dispersion, measured, too_few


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
        The oldest age to use. Give it if older fish were not aged or not listed. If the table ends
        with a plus group, such as 10+, give the age before it.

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
        ages = [number(tr("An age"), age, at_least=0) for age in data.keys()]  # noqa: SIM118
        counts = [number(tr("A number of fish"), count, at_least=0) for _, count in data.items()]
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
    title, axes = tr("Catch curve"), ("age", "fish")
    ratio, chance = 1.0, 1.0  #: from `dispersion`

    def prepared(self) -> pd.DataFrame:
        if isinstance(self.data, pd.Series):
            rows, self._notes = self.data[self.data > 0].rename("count").reset_index(), []
        else:
            rows, self._notes = measured(self.data, "age")
        oldest = number(tr("The oldest age"), max(rows["age"], default=0), at_most=OLDEST)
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
                tr(
                    "There are too few ages for a catch curve. It needs fish of 3 ages from age "
                    "{first} on, but the sample has {count}. Age more fish, or lower first_age.",
                    first=first,
                    count=count,
                )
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
            "z": Quantity(tr("Total mortality, Z"), tr("per year")),
            "survival": Quantity(tr("Share that survives a year"), high=1.0),
            "fish": Quantity(tr("Fish in the sample")),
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
        notes = [*too_few(self.count), *self._notes]
        notes.append(
            tr(
                "The fit is to the {count:,.9g} fish of ages {first} to {last}.",
                count=count,
                first=first,
                last=last,
            )
        )
        older = count * self.shares(values)[0, -1]
        if self.settings["last_age"] is None and older > -np.log(RARE):
            cut = tr(
                "The fit expects {older:,.0f} fish older than {last}, and there are none. If the "
                "ages were cut short, or end in a plus group, Z is too high. Give last_age.",
                older=older,
                last=last,
            )
            notes.append(Doubt("misfit", cut))
        factor = self.ratio**0.5
        wider = tr(
            "The ages scatter {factor:.2f} times as much as in a random sample, and the interval "
            "is that much wider.",
            factor=factor,
        )
        if factor > MISFIT and self.chance < 10 * RARE:
            advice = tr("Year classes, mortality or selectivity differ by age. Pool several years.")
            return [
                *notes,
                Doubt(
                    "misfit",
                    tr("{wider} It may still be too narrow. {advice}", wider=wider, advice=advice),
                ),
            ]
        return [*notes, wider] if factor > 1.005 else notes
