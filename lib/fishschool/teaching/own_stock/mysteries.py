"""A simulated stock to assess blind: a messy file with one flaw, and afterwards the truth.

The seed fixes everything, and the file's name holds the seed. So the truth is never stored: it is
simulated again from the name of the file that a fit was made from.
"""

from __future__ import annotations

import csv
import io
import itertools
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...display import Block, Printable
from ...errors import InputError, instance, whole
from ...fitting import Array, Result
from ...language import heading, marked, tr
from ...plots import canvas
from ...surplus import equations
from ...surplus.model import series
from ...tables.reading.headers import label
from ...tables.reading.vocabulary import ANNUAL
from ...worded import Worded, words_for
from .choices import literal

YEARS = np.arange(1986, 2021)
LARGEST_SEED = 999_999
PROCESS_SD, INDEX_SD, HARVEST_SD = 0.05, 0.12, 0.08
COMPARED = ["msy", "b_over_bmsy", "f_over_fmsy"]
# What counts as mended. Each limit lets a fair guess pass, and no flaw that was left in.
CATCH_FACTOR, INDEX_FACTOR = 1.5, 1.35
HEAVILY_FISHED = 0.6  #: a first year's stock under this share of K
HEADERS = marked("Year"), marked("Trawl catch (t)"), marked("Canoes"), marked("CPUE (kg/hour)")
RATIO, HOLDS = heading("estimate ÷ truth"), heading("interval holds truth")
#: For each flaw: what it was, how it could be found, and what mends it.
FLAWS = {
    "early fishing": (
        marked("The stock was already down to {start:.0%} of its unfished size in {first}."),
        marked(
            "A note tells of foreign fleets, and the first catches are large: the doubt 'start'."
        ),
        marked(
            'Give own_stock.advise the answer fished_before="heavily", and fit with its priors.'
        ),
    ),
    "creep": (
        marked("Catchability rose by {creep:.1%} every year, so CPUE hid part of the fall."),
        marked("A note gives the result of gear trials. The checks alone can miss steady creep."),
        marked("Give fs.surplus.sample the argument catchability_trend={creep:g}."),
    ),
    "gear change": (
        marked("A wider net made CPUE {step:.1f} times as high from {year} on."),
        marked("A note gives the year, and the plot of the data shows a step there."),
        marked("Put the CPUE from {year} on in a column of its own, so that it gets its own q."),
    ),
    "missing fleet": (
        marked(
            "The column Canoes was catch, and came to {share:.0%} of the total in the last year."
        ),
        marked("The reader said that it ignored the column, and a note says what it holds."),
        marked("Read the file with columns={columns}."),
    ),
    "typing error": (
        marked("The catch of {year} had a zero too many."),
        marked("The plot of the data shows one very tall bar."),
        marked("Take the zero away, and read the file again."),
    ),
}


@dataclass(frozen=True, eq=False)
class Mystery:
    """One simulated stock. `cpue` has its random errors, but no flaw.

    `year`, `creep`, `step` and `share` (the canoes' in the last year) are drawn for every stock,
    and each acts only with its own flaw.
    """

    seed: int
    flaw: str
    estimates: dict[str, float]
    series: pd.DataFrame
    cpue: pd.Series
    year: int
    creep: float
    step: float
    share: float

    @classmethod
    def draw(cls, seed: int) -> Mystery:
        """Each five seeds, from 1 to 5, 6 to 10 and so on, have the five flaws in a new order."""
        group, place = divmod(seed + len(FLAWS) - 1, len(FLAWS))
        flaw = str(np.random.default_rng([0, group]).permutation(list(FLAWS))[place])
        random = np.random.default_rng([1, seed])
        r, k = random.uniform(0.25, 0.6), 10 ** random.uniform(4.5, 5.5)
        points = equations.reference_points(r, k)
        start = random.uniform(0.3, 0.45) if flaw == "early fishing" else 1.0
        harvest = points["fmsy"] * _fishing(random, start)
        path = [start]
        for rate in harvest[:-1]:
            deviation = random.normal(0, PROCESS_SD)
            path.append(float(equations.advance(path[-1], rate * path[-1], r, 1.0, deviation)))
        biomass = k * np.array(path)
        years = pd.DataFrame(series(biomass, harvest * biomass, r, k, 1.0), index=YEARS)
        truth = {"r": r, "k": k, **points, **years[COMPARED[1:]].iloc[-1]}
        errors = random.lognormal(0, INDEX_SD, len(YEARS))
        return cls(
            seed,
            flaw,
            {name: float(value) for name, value in truth.items()},
            years,
            cpue=random.uniform(150, 400) * years["depletion"] * errors,
            year=int(random.integers(2005, 2012)),
            creep=float(random.choice([0.025, 0.03, 0.035])),
            step=random.uniform(2, 2.6),
            share=random.uniform(0.5, 0.65),
        )

    @classmethod
    def behind(cls, fit: Any) -> Mystery:
        """Return the stock whose file this fit was made from."""
        source = getattr(fit.data, "source", "")
        if not (found := re.search(r"simulated_stock_(\d{1,6})(?!\d)", source)):
            raise InputError(
                tr(
                    "This is not a fit to a file from own_stock.mystery. If you changed the file, "
                    "keep the start of its name, as in simulated_stock_7_mended.csv, or give its "
                    "seed."
                )
            )
        return cls.draw(int(found[1]))

    def text(self) -> str:
        """Return the file, in one of several offices' habits."""
        random = np.random.default_rng([2, self.seed])
        catch, cpue = self.series["catch"].round(), self.cpue.copy()
        canoes: Any = random.integers(40, 60) + np.cumsum(random.integers(0, 6, len(YEARS)))
        if self.flaw == "creep":
            cpue *= (1 + self.creep) ** (YEARS - YEARS[0])
        elif self.flaw == "gear change":
            cpue.loc[self.year :] *= self.step
        elif self.flaw == "missing fleet":
            canoes = (catch * np.linspace(0.02, self.share, len(YEARS))).round()
            catch -= canoes
        elif self.flaw == "typing error":
            catch.loc[self.year] *= 10
        separator, decimal = (";", ",") if random.random() < 0.5 else (",", ".")
        lost, code = random.choice(YEARS[2:17], 3, replace=False), random.choice(["n.d.", "-", ""])
        rates = [code if t in lost else f"{x:.1f}".replace(".", decimal) for t, x in cpue.items()]
        rows = [
            [str(year), f"{tonnes:.0f}", f"{other:.0f}", rate]
            for year, tonnes, other, rate in zip(YEARS, catch, canoes, rates, strict=True)
        ]
        table = [
            [tr("SIMULATED stock {seed}. These are not real data.", seed=self.seed)],
            [],
            _headers(),
            *(rows if random.random() < 0.7 else rows[::-1]),
            [tr("Total"), f"{catch.sum():.0f}"],
            [],
            *([tr("Note: {note}", note=note)] for note in random.permutation(list(self._notes()))),
        ]
        file = io.StringIO()
        lines = ([*map(str, row), "", "", "", ""][:4] for row in table)
        csv.writer(file, delimiter=separator, lineterminator="\n").writerows(lines)
        return file.getvalue()

    def _notes(self) -> Iterator[str]:
        """Every file has a note on each subject, so that the learner must read them all."""
        first, year, creep = YEARS[0], self.year, 100 * self.creep
        yield tr("The fish first spawns at about 3 years of age.")
        yield tr("The catches were typed from the paper records of the port.")
        if self.flaw == "early fishing":
            yield tr(
                "Our fleet began in {first}. Large foreign fleets had just left after 20 years.",
                first=first,
            )
        else:
            yield tr(
                "Our fleet began in {first}. Foreign fleets had never found these grounds.",
                first=first,
            )
        if self.flaw == "missing fleet":
            yield tr(
                "The column Canoes gives the tonnes of this fish that were sold on the beaches."
            )
        else:
            yield tr("The column Canoes counts the boats on the beaches. They take other species.")
        if self.flaw == "creep":
            yield tr(
                "Engines keep improving. In trials that raised CPUE by {creep:g}% every year.",
                creep=creep,
            )
        else:
            yield tr("Engines keep improving. In trials that saved fuel but did not change CPUE.")
        if self.flaw == "gear change":
            yield tr("In {year} every trawler got a wider net.", year=year)
        else:
            yield tr("In {year} every trawler got a new radio.", year=year)

    def is_mended(self, fit: Any) -> bool:
        """Whether a fit has dealt with the flaw, by any means, and has not added another."""
        data = fit.data
        if not np.array_equal(data.years, YEARS) or fit.settings.get("prior_only"):
            return False
        taken = data.total_catch / self.series["catch"]
        trend = (1 + fit.settings.get("catchability_trend", 0)) ** (YEARS - YEARS[0])
        q = data.index.div(self.cpue * trend, axis=0)
        start = _assumed_start(fit)
        return bool(
            taken.between(1 / CATCH_FACTOR, CATCH_FACTOR).all()
            and q.iloc[-3:].notna().any(axis=None)
            and not (q.max() > INDEX_FACTOR * q.min()).any()
            and (start is None or (start < HEAVILY_FISHED) == (self.flaw == "early fishing"))
        )

    def story(self) -> list[str]:
        start = self.series["depletion"].iloc[0]
        facts = vars(self) | {"columns": literal(dict.fromkeys(_headers()[1:3], "catch"))}
        return [tr(x, first=YEARS[0], start=start, **facts) for x in FLAWS[self.flaw]]


def _fishing(random: np.random.Generator, start: float) -> Array:
    """Return F ÷ F_MSY by year: it rises above 1, and is then cut by much or by little."""
    first = 0.1 if start == 1 else random.uniform(1.0, 1.3)
    peak, last = random.uniform(1.4, 1.7), random.uniform(0.4, 1.6)
    turn = int(random.integers(18, 23))
    plan = np.interp(range(len(YEARS)), [0, 13, turn, turn + 4], [first, peak, peak, last])
    return plan * random.lognormal(0, HARVEST_SD, len(YEARS))


def _assumed_start(fit: Any) -> float | None:
    """Return the first year's share of K, or its prior's median; None if it was left free."""
    if (prior := getattr(fit, "priors", {}).get("initial_depletion")) is not None:
        return float(prior.quantile(0.5))
    start = fit.settings["initial_depletion"]
    return None if isinstance(start, str) else float(start)


def _headers() -> list[str]:
    """A file's headers are translated only where the reader knows that language's words."""
    pairs = ((str(tr(english)), english) for english in HEADERS)
    return [a if label(a, ANNUAL).role == label(b, ANNUAL).role else b for a, b in pairs]


def mystery(seed: int, folder: str | os.PathLike[str] = ".") -> Path:
    """Write the file of a simulated stock, for you to assess. It has one flaw to find.

    The stock follows Schaefer's model, with good and bad years. The flaw is one of "early fishing",
    "creep", "gear change", "missing fleet" and "typing error". Read the notes under the table.

    Parameters
    ----------
    seed
        A whole number. Each gives another stock, and the same number gives the same stock.
    folder
        Where to write. By default, beside your notebook.

    Returns
    -------
    pathlib.Path
        The file, such as simulated_stock_7.csv. If that name holds anything else, such as your own
        corrections, it is left alone, and the file is simulated_stock_7_copy2.csv.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     mystery(7, folder).name
    'simulated_stock_7.csv'
    """
    seed = whole("seed", seed, at_most=LARGEST_SEED)
    if not isinstance(folder, str | os.PathLike):
        raise InputError(tr('folder must be the name of a folder in quotes, such as "results".'))
    text, copies = Mystery.draw(seed).text(), itertools.count(2)
    content = text.encode("ascii" if text.isascii() else "utf-8-sig")  # or Excel spoils the accents
    path = Path(folder, f"simulated_stock_{seed}.csv")
    try:
        while not _holds(path, content):
            path = path.with_name(f"simulated_stock_{seed}_copy{next(copies)}.csv")
    except OSError as error:
        raise InputError(
            tr(
                "{path} could not be written: {strerror}. Give another folder.",
                path=path,
                strerror=error.strerror,
            )
        ) from None
    return path


def _holds(path: Path, content: bytes) -> bool:
    """Write the file if its name is free. Tell whether it then has this content."""
    if os.path.lexists(path):
        return path.is_file() and path.read_bytes() == content
    with path.open("xb") as file:
        file.write(content)
    return True


@dataclass(frozen=True, repr=False, eq=False)
class Revealed(Printable):
    """A fit beside the truth of its simulated stock."""

    _stock: Mystery
    _fit: Any

    @property
    def flaw(self) -> str:
        return self._stock.flaw

    @property
    def mended(self) -> bool:
        """Whether the fit dealt with the flaw."""
        return self._stock.is_mended(self._fit)

    @property
    def table(self) -> Worded:
        """MSY and the last year's two ratios: the estimate, its 95% interval, and the truth."""
        rows = self._fit.summary().loc[COMPARED, ["meaning", "estimate", "low", "high"]]
        table = pd.DataFrame(rows).assign(truth=pd.Series(self._stock.estimates))
        table[RATIO] = table["estimate"] / table["truth"]
        inside = table["truth"].between(table["low"], table["high"])
        table[HOLDS] = np.where(inside, "yes", "no")
        keys = words_for([*rows, heading("truth"), RATIO, HOLDS])
        return Worded.of(table, keys | words_for([heading("yes"), heading("no")], False))

    @canvas.styled
    def plot(self) -> Figure:
        """Draw the estimated history of B ÷ B_MSY, and the true one."""
        figure, (ax,) = canvas.panels(1)
        band, seed = self._fit.intervals("b_over_bmsy"), self._stock.seed
        ax.fill_between(band.index, band["low"], band["high"], alpha=0.25, label=tr("95% interval"))
        ax.plot(self._fit.series["b_over_bmsy"], color=canvas.MODEL, label=tr("Your estimate"))
        ax.plot(self._stock.series["b_over_bmsy"], "--", color=canvas.ACCENT, label=tr("Truth"))
        ax.axhline(1, color=canvas.GUIDE, linewidth=1)
        canvas.finish(
            ax,
            tr("Year"),
            tr("Biomass ÷ its level at MSY"),
            tr("Simulated stock {seed}", seed=seed),
        )
        canvas.legend_below(figure, ax)
        return figure

    def _block(self) -> Block:
        seed, flaw = self._stock.seed, self.flaw
        said = (
            tr("Your fit dealt with the flaw. By chance, an interval can still miss the truth.")
            if self.mended
            else tr("Your fit still has the flaw, or a change that the file gives no reason for.")
        )
        title = tr('Simulated stock {seed}. Its flaw was "{flaw}".', seed=seed, flaw=flaw)
        return title, [*self._stock.story(), self.table.shown(), said], ()


def reveal(fit: Result, seed: int | None = None) -> Revealed:
    """Set your fit of a stock from `mystery` beside the truth, and name the flaw.

    Parameters
    ----------
    fit
        From `fs.surplus.sample` or `fs.surplus.fit`.
    seed
        The number that you gave to `mystery`. By default, it is taken from the name of your file.

    Returns
    -------
    Revealed
        It shows the `flaw`, whether your fit `mended` it, and a `table` of your estimates and the
        truth. Its column "estimate ÷ truth" can be compared between stocks. `plot()` draws both
        histories.

    Examples
    --------
    >>> import tempfile
    >>> import fishschool as fs
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     stock = fs.read_annual(mystery(7, folder))
    >>> reveal(fs.surplus.sample(stock)).mended
    False
    """
    instance("fit", fit, Result, tr("fs.surplus.sample or fs.surplus.fit"))
    if not set(COMPARED) <= set(fit.estimates):
        raise InputError(tr("This fit has no MSY. Use fs.surplus.sample or fs.surplus.fit."))
    if seed is None:
        stock = Mystery.behind(fit)
    else:
        stock = Mystery.draw(whole("seed", seed, at_most=LARGEST_SEED))
    if fit.series.index[-1] != (last := YEARS[-1]):
        raise InputError(
            tr("The truth is for {last}, so your table must end in that year.", last=last)
        )
    if not fit.converged:
        raise InputError(tr("This fit did not converge, so it has no answer. Read its doubts."))
    return Revealed(stock, fit)
