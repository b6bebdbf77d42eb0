"""The spawning potential ratio, from the lengths in the catch (after Hordyk et al. 2016)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from ..doubts import Doubt
from ..errors import InputError, TooFewPointsError, instance, number
from ..fitting import (
    Array,
    Fit,
    Model,
    Multinomial,
    Parameter,
    Part,
    Profile,
    Quantity,
    Values,
    solve,
)
from ..language import joined, tr
from ..tables import LengthData
from ..tables.checks import listed
from ..tables.wording import about
from . import equations
from .fish import FAR_BEYOND, MISFIT, RARE, UNITS, dispersion, measured, ogive, strays

SOURCE = "lengths"
FEWEST, FEW = 20, 200  #: fish in a year: with fewer it is left out, or doubted
FEWEST_CLASSES = 5  #: that hold fish, in a year
CLASSES, MOST_CLASSES = 50, 125  #: up to L∞: lengths finer than the second are grouped to the first
BEYOND, MOST_BEYOND = 0.01, 0.25  #: shares too long for the model, that are doubted and refused
SHORT, TOO_SHORT = 0.5, 0.2  #: the same for the longest fish, as a share of L∞
MOST_F, HIGH_F = 50.0, 5.0  #: F ÷ M: the search's limit, and where the estimate is doubted
SAME_UNIT = tr("The lengths and linf must have the same unit: is one in mm, and the other in cm?")


def spr(
    data: LengthData,
    linf: float,
    m_over_k: float,
    l50: float,
    l95: float,
    *,
    linf_cv: float = 0.1,
    class_width: float | None = None,
    sample_size: float | None = None,
) -> SprFit:
    """Estimate the spawning potential ratio (SPR) of each year, from the lengths in its catch.

    It assumes steady recruitment and fishing, a gear that catches the largest fish fully, and that
    the biology given is exact. An error of 10% in `linf` can nearly double the SPR.

    Parameters
    ----------
    data
        From `read_lengths`: a random sample of the catch. A class's length is its midpoint.
    linf, linf_cv
        The mean length of very old fish, in the unit of the lengths, and its CV among fish.
    m_over_k
        Natural mortality divided by the growth coefficient.
    l50, l95
        The lengths at which 50% and 95% of fish are mature.
    class_width
        By default that of the data, or about `linf` ÷ 50 if they are finer than `linf` ÷ 125.
    sample_size
        The number of independent fish that each year's sample is worth. By default, its count.
        Give it if counts were raised to the catch, or if the fish came from a few hauls. It changes
        the intervals, and not the estimates.

    Returns
    -------
    SprFit
        `series` has spr, f_over_m, and the lengths sl50 and sl95 at which the gear catches 50% and
        95%, by year. `estimates` has those of the last year. `classes` has the fit to each class.

    References
    ----------
    Hordyk, Ono, Prince and Walters (2016). A simple length-structured model based on life history
    ratios and incorporating size-dependent selectivity. Canadian Journal of Fisheries and Aquatic
    Sciences 73: 1787–1799.

    Examples
    --------
    >>> import fishschool as fs
    >>> truth = fs.lengths.simulate(5000, seed=1)
    >>> fit = spr(truth.data, linf=80, m_over_k=1.5, l50=45, l95=52)
    >>> round(fit.estimates["spr"], 1), round(truth.estimates["spr"], 1)
    (0.3, 0.3)
    """
    linf = number("linf", linf, above=0)
    advice = tr("It must have the unit of linf, and be shorter.")
    l50 = number("l50", l50, above=linf / 10, below=linf, advice=advice)
    settings = {
        "linf": linf,
        "m_over_k": number("m_over_k", m_over_k, at_least=0.1, at_most=10),
        "l50": l50,
        "l95": number("l95", l95, above=l50, below=2 * linf, advice=tr("It must be above l50.")),
        "linf_cv": number("linf_cv", linf_cv, at_least=0.01, at_most=0.3),
    }
    optional = {"class_width": class_width, "sample_size": sample_size}
    given = {k: v if v is None else number(k, v, above=0) for k, v in optional.items()}
    model = SprModel(instance("data", data, LengthData, "fs.read_lengths"), settings | given)
    # The years share nothing, so each is searched alone. The fit of them all starts there.
    alone = [solve(model.year(row), restarts=3, seed=0).values for row in range(model.blocks)]
    model.start = {name: np.concatenate([x[name] for x in alone]) for name in model.start}
    return SprFit(solve(model, restarts=0, seed=0))


class SprFit(Fit):
    """The SPR of each year. `estimates` are those of the last."""

    _own_checks = ()  # those of `review` are for series in time
    _blind_spots = tr(
        "The fit to the lengths is tested too, and a misfit is among the doubts. But a wrong L∞, a "
        "wrong M/k, or a gear that misses the largest fish can fit as well as the truth."
    )

    @property
    def classes(self) -> pd.DataFrame:
        """The number of fish `observed` and `predicted` in each class, by `year` and `length`.

        `unfished` is what the same gear would catch, in a sample as large, with no fishing.
        """
        model, values = cast(SprModel, self._model), self._solution.values
        shares = {"observed": model.shares, "predicted": model.catch(values)}
        shares["unfished"] = model.catch({**values, "f_over_m": np.zeros(model.blocks)})
        index = pd.MultiIndex.from_product([model.times, model.lengths], names=["year", "length"])
        return pd.DataFrame(
            {k: (v * model.fish[:, None]).ravel() for k, v in shares.items()}, index
        )

    def profile(
        self,
        name: str,
        values: Iterable[float] | None = None,
        *,
        at: int | None = None,
        level: float = 0.95,
    ) -> Profile:
        """As for any fit. `at` is the last year, unless given."""
        year = self._model.times[-1] if at is None else at
        return super().profile(name, values, at=year, level=level)

    @cached_property
    def _errors(self) -> dict[str, Array]:
        return {name: errors[-1:] for name, errors in self._series_errors.items()}


def class_edges(rows: pd.DataFrame, linf: float, longest: float, width: float | None) -> Array:
    """Return edges from 0 to just past `longest`, that lie midway between the recorded values."""
    fish = rows.groupby("length")["count"].sum()
    values = fish.index.to_numpy()
    step = max(np.gcd.reduce(np.round(np.diff(values) * 1e4).astype(np.int64)), 1) / 1e4
    first = (values[0] - step / 2) % step
    if width is None:
        width = step if step >= linf / MOST_CLASSES else step * np.ceil(linf / CLASSES / step)
    elif (width < 20 * step and 1e-3 < width / step % 1 < 1 - 1e-3) or width < linf / 500:
        raise InputError(
            tr(
                "class_width must be a multiple of the step between the lengths, {step:g}, and at "
                "least linf ÷ 500, but it is {width:g}.",
                step=step,
                width=width,
            )
        )
    else:  # if the lengths are heaped on the midpoints of wider classes, keep those midpoints
        first = (fish.idxmax() - step * (round(width / step) // 2 + 0.5)) % width
    edges = first + width * np.arange(np.ceil((longest - first) / width - 1e-9) + 1)
    return np.r_[0.0, edges[edges > width / 100]]


def gaps(counts: Array, width: float) -> Iterator[Doubt]:
    """Doubt empty classes between full ones, in any year: they were recorded in wider classes."""
    for year in counts:
        held = np.flatnonzero(year)
        if np.any((np.diff(held) > 1) & (np.minimum(year[held[1:]], year[held[:-1]]) >= FEWEST)):
            yield Doubt(
                "misfit",
                tr(
                    "Some classes of {width:.4g} are empty, between full ones. If any fish were "
                    "recorded in wider classes, give that width as class_width.",
                    width=width,
                ),
            )
            return


class SprModel(Model):
    """Each year is a block, with parameters of its own. `settings` are the arguments of `spr`."""

    title = tr("Length-based spawning potential ratio")

    def __init__(self, data: LengthData, settings: dict[str, Any]) -> None:
        self.data, self._settings = data, settings
        self.linf, self.cv = settings["linf"], settings["linf_cv"]
        self.dated = "year" in data.to_frame()
        rows, self._notes = measured(data, "year" if self.dated else "length")
        longest = self.linf * (1 + equations.REACH * self.cv)
        self._check_unit(rows, longest)
        self.edges = class_edges(rows, self.linf, longest, settings["class_width"])
        self.lengths = equations.midpoints(self.edges)
        counts = self._counted(rows if self.dated else rows.assign(year=1))
        self.years, self.blocks = counts.index, len(counts)
        self.fish = counts.sum(axis=1).to_numpy()
        self.shares = counts.to_numpy() / self.fish[:, None]
        self.sizes = np.broadcast_to(settings["sample_size"] or self.fish, self.blocks)
        low, half = (self.lengths[np.argmax(self.shares.cumsum(1) > x, 1)] for x in (0.02, 0.25))
        width = np.maximum(half - low, self.linf / 20)
        self.start = {"f_over_m": np.ones(self.blocks), "sl50": half, "width": width}

    def _check_unit(self, rows: pd.DataFrame, longest: float) -> None:
        source, linf, most = self.data.source, self.linf, rows["length"].max()
        beyond = rows["count"][rows["length"] > longest].sum() / rows["count"].sum()
        if beyond > MOST_BEYOND:
            raise InputError(
                tr(
                    "{source}: {beyond:.0%} of the fish are far beyond L∞ (linf), which is "
                    "{linf:g}. The longest is {most:g}. {same_unit} If they have, linf is too low.",
                    source=source,
                    beyond=beyond,
                    linf=linf,
                    most=most,
                    same_unit=SAME_UNIT,
                )
            )
        found = tr(
            "The longest fish is only {most:g}, and L∞ (linf) is {linf:g}. {same_unit}",
            most=most,
            linf=linf,
            same_unit=SAME_UNIT,
        )
        if most < TOO_SHORT * linf:
            raise InputError(about(source, found))
        if most < SHORT * linf:
            self._notes.append(
                Doubt("linf", tr("{found} Or the gear may miss the large fish.", found=found))
            )

    def _counted(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Return the fish by year and class, and name all that are left out."""
        place = np.searchsorted(self.edges, rows["length"], side="right") - 1
        if len(long := rows[place >= len(self.lengths)]):
            count, most, limit = long["count"].sum(), long["length"].max(), self.edges[-1]
            found = tr(
                "Fish left out, as they are far beyond L∞: {count:,.6g}, of up to {most:g}. With "
                "this linf, no fish in the model is longer than {limit:.4g}.",
                count=count,
                most=most,
                limit=limit,
            )
            share = long.groupby("year")["count"].sum() / rows.groupby("year")["count"].sum()
            if most > FAR_BEYOND * self.linf:
                found = Doubt("linf", joined([found, UNITS]))
            elif share.max() > BEYOND and count > 2:
                found = Doubt(
                    "linf", tr("{found} If L∞ is too low, the SPR is too high.", found=found)
                )
            self._notes.append(found)
        counts = rows.groupby([rows["year"].astype(int), place])["count"].sum().unstack()
        counts = counts.reindex(columns=range(len(self.lengths))).fillna(0.0)
        self._notes += gaps(counts.to_numpy(), self.edges[-1] - self.edges[-2])
        given, fish = self.settings["sample_size"], counts.sum(axis=1)
        if given is None and (rows["count"] % 1).any():
            raised = tr("The counts are not whole numbers of fish, so the intervals mean nothing.")
            self._notes.append(Doubt("sample", tr("{raised} Give sample_size.", raised=raised)))
        usable = ((fish >= FEWEST) | bool(given)) & ((counts > 0).sum(axis=1) >= FEWEST_CLASSES)
        needs = tr(
            "A year needs at least {fewest} fish, in {fewest_classes} classes of length.",
            fewest=FEWEST,
            fewest_classes=FEWEST_CLASSES,
        )
        if not usable.any():
            count, source = fish.max(), self.data.source
            raise TooFewPointsError(
                tr(
                    "{source} has too few fish or lengths: its largest sample has {count:,.9g} "
                    "fish. {needs} If the counts are shares, give sample_size.",
                    source=source,
                    count=count,
                    needs=needs,
                )
            )
        if not usable.all():
            years = listed(counts.index[~usable])
            self._notes.append(
                Doubt(
                    "sample",
                    tr("Left out, with too few fish: {years}. {needs}", years=years, needs=needs),
                )
            )
        return counts[usable]

    def year(self, row: int) -> SprModel:
        """Return the model of one year."""
        one, rows = copy(self), slice(row, row + 1)
        one.blocks, one.shares, one.sizes = 1, self.shares[rows], self.sizes[rows]
        one.start = {name: value[rows] for name, value in self.start.items()}
        return one

    @property
    def settings(self) -> Mapping[str, Any]:
        return self._settings

    @property
    def times(self) -> pd.Index:
        return pd.Index(self.years, name="year" if self.dated else "sample")

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        unit = self.data.length_unit or tr("as measured")
        return {
            "spr": Quantity(tr("Spawning potential ratio"), high=1.0),
            "f_over_m": Quantity(tr("Fishing ÷ natural mortality")),
            "sl50": Quantity(tr("Length at 50% selectivity"), unit),
            "sl95": Quantity(tr("Length at 95% selectivity"), unit),
        }

    def parameters(self) -> list[Parameter]:
        linf, own = self.linf, cast(Any, {"local": True, "may_rest_on_bound": True})
        limits = {
            "f_over_m": ("F ÷ M", 1e-3, MOST_F, 0.7),
            "sl50": (tr("the length at 50% selectivity"), linf / 100, linf, 0.1),
            "width": (tr("the distance from 50% to 95% selectivity"), linf / 200, linf, 0.3),
        }
        return [
            Parameter(name, label, self.start[name], low, high, spread=spread, **own)
            for name, (label, low, high, spread) in limits.items()
        ]

    def _fishing(self, values: Values) -> tuple[Array, float, float, Array, Array]:
        selected = ogive(self.lengths, values["sl50"], values["width"])
        m_over_k = self.settings["m_over_k"]
        return self.edges, self.linf, m_over_k, values["f_over_m"][..., None], selected

    def catch(self, values: Values) -> Array:
        edges, linf, m_over_k, f_over_m, selected = self._fishing(values)
        return equations.catch_at_length(edges, linf, m_over_k, f_over_m, selected, self.cv) + 1e-12

    def parts(self, values: Values) -> dict[str, Part]:
        family = Multinomial(self.sizes[:, None], len(self.lengths))
        return {SOURCE: family.part(self.shares, self.catch(values))}

    def series(self, values: Values) -> dict[str, Array]:
        given = *self._fishing(values), self.settings["l50"], self.settings["l95"], self.cv
        found = {
            "spr": equations.spawning_potential(*given),
            "f_over_m": values["f_over_m"],
            "sl50": values["sl50"],
            "sl95": values["sl50"] + values["width"],
        }
        return {name: value[..., None] for name, value in found.items()}

    def estimates(self, values: Values) -> dict[str, Array]:
        return {name: value[..., -1, :] for name, value in self.series(values).items()}

    def predictions(self, values: Values) -> pd.DataFrame:
        time, length = np.meshgrid(self.years, self.lengths, indexing="ij")
        columns = {"time": time, "length": length, "observed": self.shares}
        columns["predicted"] = self.catch(values)
        return pd.DataFrame({"source": SOURCE} | {k: v.ravel() for k, v in columns.items()})

    def observe(self, predicted: Array, residuals: Array) -> Array:
        return predicted + residuals

    def with_observations(self, observations: Mapping[str, Array]) -> LengthData:
        year, length = np.meshgrid(self.years, self.lengths, indexing="ij")
        count = observations[SOURCE].reshape(year.shape) * np.round(self.sizes)[:, None]
        columns = {"length": length, "count": count.round()} | (
            {"year": year} if self.dated else {}
        )
        flat = {name: x.ravel() for name, x in columns.items()}
        return LengthData(flat, tr("Simulated fish"), **self.data._settings)

    def refit(self, data: Any, settings: Mapping[str, Any]) -> Any:
        return spr(data, **settings)

    def notes(self, values: Values) -> list[str]:
        width = self.edges[-1] - self.edges[-2]
        notes = [
            *self._notes,
            tr("Lengths are in classes of {width:.4g}, each around its midpoint.", width=width),
        ]
        if self.blocks > 1:
            last = self.years[-1]
            notes.append(
                tr("The estimates are for {last}. Each year was fitted by itself.", last=last)
            )
        assumed = tr(
            "The SPR rests on L∞ and M/k, on steady recruitment, and on a gear that catches the "
            "largest fish. The lengths can seldom show that these are wrong. Try other values."
        )
        return [*notes, assumed]

    def doubts(self, result: Any) -> Iterator[Doubt]:
        found, sizes = result.series, self.sizes[:, None]
        expected = sizes * result.fitted["predicted"].to_numpy().reshape(self.shares.shape)
        pairs = zip(sizes * self.shares, expected, strict=True)
        ratio, chance = np.transpose([dispersion(*pair, parameters=3) for pair in pairs])
        short = self.edges[:-1] < self.edges[-1] / 10  # where cm would fall among mm
        seen, wanted = (
            x[:, short].sum(axis=0) for x in (self.fish[:, None] * self.shares, expected)
        )
        wanted = wanted.sum() * self.fish.sum() / self.sizes.sum()
        yield from strays(self.lengths[short].round(1), seen, wanted, tr("Very short fish"))
        small = tr(
            "The sample is small, with fewer than {few} fish. So few cannot show how many large "
            "fish are missing, and even the interval is rough. Measure more, or pool years.",
            few=FEW,
        )
        misfit = tr(
            "The lengths miss the model by more than chance would, so the intervals are too "
            "narrow. Look for strong year classes or a mix of gears. If the fish came from a few "
            "hauls, or the counts were raised, reduce sample_size."
        )
        unfished = tr(
            "There are as many large fish as with no fishing, or more. Either fishing is very "
            "light, or L∞ is too low or M/k too high. Do not quote an SPR of 1."
        )
        heavy = tr(
            "F is over {high_f:g} times M, or the gear seems to select only the largest fish. "
            "Either is rare. Check that L∞ is not too high, and that the gear catches large fish.",
            high_f=HIGH_F,
        )
        is_heavy = (found["f_over_m"] > HIGH_F) | (found["sl50"] > 0.85 * self.linf)
        for doubt, where in (
            (Doubt("sample", small), self.sizes < FEW),
            (Doubt("misfit", misfit), (ratio > MISFIT**2) & (chance < RARE)),
            (Doubt("fishing", unfished), found["f_over_m"] < 0.01),
            (Doubt("fishing", heavy), is_heavy),
        ):
            if where.any():
                years = listed(self.years[np.asarray(where)])
                yield Doubt(doubt.code, joined([years, doubt], ": ")) if self.blocks > 1 else doubt
