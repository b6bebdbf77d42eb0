"""Management procedures: each turns a table of catch and indices into a catch limit.

Any function of a table is one. Those here also decide for many runs at once, and can hold a new
limit near the last one. None is ever handed anything but a `Record`.
"""

from __future__ import annotations

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..errors import InputError, choice, instance, number, whole
from ..fitting import Array
from ..language import joined, tr
from ..projection import HockeyStick
from ..surplus.batch import fit_many
from ..tables import Annual
from ..tables.data import annual_columns


@dataclass(frozen=True)
class Record:
    """The data of many runs. Years are the last axis."""

    years: Array
    catch: Mapping[str, Array]  #: by fleet (runs, years)
    index: Mapping[str, Array]  #: by name (runs, years)
    cv: Mapping[str, Array]  #: by name (years,)
    catch_unit: str

    @classmethod
    def of(cls, data: Annual, runs: int = 1) -> Record:
        catch, index = (
            {str(name): np.tile(column.to_numpy(), (runs, 1)) for name, column in frame.items()}
            for frame in (data.catch, data.index)
        )
        cv = {str(name): column.to_numpy() for name, column in data.cv.items()}
        return cls(data.years, catch, index, cv, data.catch_unit)

    @property
    def total_catch(self) -> Array:
        return np.sum(list(self.catch.values()), axis=0)

    def up_to(self, year: int) -> Record:
        """Return a copy that holds nothing of any later year."""
        kept = self.years <= year
        groups = [
            {k: x[..., kept] for k, x in g.items()} for g in (self.catch, self.index, self.cv)
        ]
        return Record(self.years[kept], groups[0], groups[1], groups[2], self.catch_unit)

    def table(self, run: int) -> Annual:
        catch, index = ({k: x[run] for k, x in group.items()} for group in (self.catch, self.index))
        columns = annual_columns(self.years, catch, index, dict(self.cv))
        return Annual(columns, tr("Simulated data"), catch_unit=self.catch_unit)

    def recent(self, name: str | None, years: int) -> Array:
        """Return the last years of an index. Only a lone index needs no name."""
        if name is None and len(self.index) == 1:
            (name,) = self.index
        return self.index[str(choice(tr("The procedure's index"), name, self.index))][:, -years:]


#: Each run's limit, and the reason for each run that has none.
Decision = tuple[Array, dict[int, str]]


@dataclass(frozen=True)
class Procedure(ABC):
    """A procedure with a `max_change`. Call it with a table to get one catch limit."""

    _: KW_ONLY
    max_change: float | tuple[float, float] | None = None

    def __post_init__(self) -> None:
        self._allowed()

    def __call__(self, data: Annual, last_limit: float | None = None) -> float:
        """Return the next catch limit. By default, the `last_limit` is the table's last catch."""
        record = Record.of(instance("data", data, Annual, "fs.read_annual"))
        last = record.total_catch[0, -1] if last_limit is None else last_limit
        limit, failures = self._decide(record, np.array([number("last_limit", last, at_least=0)]))
        if failures:
            raise InputError(failures[0])
        return float(limit[0])

    @abstractmethod
    def _wanted(self, record: Record, last: Array) -> Decision:
        """Return the limits that the rule asks for, before `max_change` holds them back."""

    def _decide(self, record: Record, last: Array) -> Decision:
        """A run with a failure keeps its last limit. A closed fishery may reopen at any level."""
        wanted, failures = self._wanted(record, last)
        fall, rise = self._allowed()
        highest = np.multiply(last, 1 + rise, where=last > 0, out=np.full(len(last), np.inf))
        limit = np.clip(wanted, last * (1 - fall), highest)
        limit[list(failures)] = last[list(failures)]
        return limit, failures

    def _allowed(self) -> tuple[float, float]:
        if (given := self.max_change) is None:
            return 1.0, np.inf
        advice = tr("For 15%, use 0.15. For a fall of 30% and a rise of 15%, use (0.3, 0.15).")
        two = isinstance(given, tuple | list) and len(given) == 2
        fall, rise = np.array(given, dtype=object) if two else (given, given)
        return (
            number("max_change", fall, at_least=0, at_most=1, advice=advice),
            number("max_change", rise, at_least=0, at_most=10, advice=advice),
        )


def _unless_blank(limit: Array, reason: str) -> Decision:
    return limit, dict.fromkeys(np.flatnonzero(~np.isfinite(limit)).tolist(), reason)


@dataclass(frozen=True)
class Rule(Procedure):
    """Your own function of a table, with a limit on how fast its catch may change.

    Parameters
    ----------
    function
        It takes a table, like one from `read_annual`, and returns a catch limit.
    max_change
        The largest change from one limit to the next, as a share: 0.15 is 15%. Or one for a fall
        and one for a rise, as in (0.3, 0.15). The first limit is held near the last real catch.

    Examples
    --------
    >>> import fishschool as fs
    >>> def close(table):
    ...     return 0
    >>> Rule(close, max_change=0.25)(fs.datasets.atlantic_albacore(), last_limit=20)
    15.0
    """

    function: Callable[[Annual], Any]

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.function) or isinstance(self.function, type):
            given = reprlib.repr(self.function)
            raise InputError(
                tr(
                    "A procedure must be a function of a table, but it is {given}. Give your "
                    "function without brackets, or one of the library's with them: "
                    "fs.strategies.Constant(100).",
                    given=given,
                )
            )

    def _wanted(self, record: Record, last: Array) -> Decision:
        limits, failures = np.full(len(last), np.nan), {}
        for run in range(len(last)):
            table = record.table(run)
            try:
                limits[run] = _catch_limit(self.function(table))
            except InputError as error:
                failures[run] = joined(error.args)
            except Exception as error:  # a user's function may fail in any way
                failures[run] = f"{type(error).__name__}: {error}"
        return limits, failures


def _catch_limit(answer: Any) -> float:
    """A row of a table with one column holds one number, so it will do too."""
    value = np.asarray(answer)
    if value.size == 1 and value.dtype.kind in "iuf" and 0 <= (answer := value.item()) < np.inf:
        return float(answer)
    given = " ".join(reprlib.repr(answer).split())
    raise InputError(
        tr("It returned {given}, but a catch limit is one number, 0 or more.", given=given)
    )


@dataclass(frozen=True)
class Constant(Procedure):
    """The same catch limit in every year, whatever the data say.

    Parameters
    ----------
    catch
        The limit, in units of catch.
    max_change
        As in `Rule`. With it, the limit moves from the last catch to `catch` in steps.

    Examples
    --------
    >>> import fishschool as fs
    >>> Constant(12)(fs.datasets.atlantic_albacore())
    12.0
    """

    catch: float

    def __post_init__(self) -> None:
        super().__post_init__()
        number("catch", self.catch, at_least=0)

    def _wanted(self, record: Record, last: Array) -> Decision:
        return np.full(len(last), float(self.catch)), {}


@dataclass(frozen=True)
class IndexTrend(Procedure):
    """Follow the index's trend: limit = last limit · (1 + gain · (slope − target)), or 0.

    Parameters
    ----------
    target
        The slope at which the limit stays as it is. 0.02 asks the index to grow by 2% a year.
    gain
        How strongly the limit answers.
    years
        The slope is that of the logarithm of the index, over this many last years.
    index
        The index's name, if the table has several.
    max_change
        As in `Rule`.

    References
    ----------
    After Geromont and Butterworth (2015). Generic management procedures for data-poor fisheries:
    forecasting with few data. ICES Journal of Marine Science 72: 251–261.

    Examples
    --------
    >>> import fishschool as fs
    >>> round(IndexTrend(gain=1)(fs.datasets.atlantic_albacore(), last_limit=20), 1)
    18.1
    """

    target: float = 0.0
    gain: float = 2.0
    years: int = 5
    index: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        number("target", self.target, above=-1, below=1, advice=tr("2% a year is 0.02."))
        number("gain", self.gain, at_least=0)
        whole("years", self.years, at_least=2)

    def _wanted(self, record: Record, last: Array) -> Decision:
        logs = np.log(record.recent(self.index, int(self.years)))
        known = np.flatnonzero(np.isfinite(logs[0]))  # the runs have the same gaps
        if len(known) < 2:
            return _unless_blank(
                np.nan * last, tr("The index has under two values in its last years.")
            )
        time = known - known.mean()
        slope = logs[:, known] @ time / (time @ time)
        return last * (1 + self.gain * (slope - self.target)), {}


@dataclass(frozen=True)
class IndexLevel(Procedure):
    """Follow the index's level: limit = catch · (index − closed) ÷ (level − closed), or 0.

    With `closed` at 0 this aims at a constant harvest rate.

    Parameters
    ----------
    catch, level
        The limit is `catch` when the index is at `level`.
    closed
        The value of the index at which the limit falls to zero.
    years
        The index is averaged over this many last years.
    index
        The index's name, if the table has several.
    max_change
        As in `Rule`.

    Examples
    --------
    >>> import fishschool as fs
    >>> round(IndexLevel(20, level=40, years=1)(fs.datasets.atlantic_albacore()), 3)
    10.955
    """

    catch: float
    level: float
    closed: float = 0.0
    years: int = 3
    index: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        number("catch", self.catch, at_least=0)
        closed = number("closed", self.closed, at_least=0)
        number("level", self.level, above=closed, advice=tr("It must be above closed."))
        whole("years", self.years, at_least=1)

    def _wanted(self, record: Record, last: Array) -> Decision:
        recent = record.recent(self.index, int(self.years))
        if np.isnan(recent).all():
            return _unless_blank(np.nan * last, tr("The index has no value in its last years."))
        above = np.nanmean(recent, axis=1) - self.closed
        return self.catch * above / (self.level - self.closed), {}


@dataclass(frozen=True)
class SurplusRule(Procedure):
    """Fit a surplus production model, and set the limit by a hockey stick on its estimates.

    The limit is the rule's F times the estimated biomass that the table's last catch leaves.

    Parameters
    ----------
    target, trigger, limit
        As in `fs.projection.HockeyStick`: F ÷ F_MSY is `target` above `trigger` · B_MSY, and falls
        in a straight line to zero at `limit` · B_MSY.
    shape, initial_depletion
        Numbers, as in `fs.surplus.fit`. The fit uses every index.
    max_change
        As in `Rule`.

    Examples
    --------
    >>> import fishschool as fs
    >>> round(SurplusRule(target=0.8)(fs.datasets.atlantic_albacore()), 1)
    2.0
    """

    target: float = 1.0
    trigger: float = 1.0
    limit: float = 0.4
    shape: float = 1.0
    initial_depletion: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        HockeyStick(self.target, self.trigger, self.limit)
        number("shape", self.shape, at_least=0, at_most=10)
        number("initial_depletion", self.initial_depletion, above=0.01, at_most=2)

    def _wanted(self, record: Record, last: Array) -> Decision:
        data = record.table(0), record.total_catch, record.index
        fit = fit_many(*data, self.shape, self.initial_depletion)
        stick = HockeyStick(self.target, self.trigger, self.limit)
        f = stick(fit["biomass"] / fit["bmsy"]) * fit["fmsy"]
        return _unless_blank(f * fit["biomass"], tr("The surplus production fit did not converge."))
