"""Which curve each fleet and each index uses, in each year.

A curve is a column of the table of ages, or has a `Form` whose parameters are estimated.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..doubts import Doubt
from ..errors import InputError, TooFewPointsError, choice, instance, number, whole
from ..fitting import Array, Parameter, Quantity, Values
from ..language import joined, tr
from ..tables import Ages
from ..tables.checks import listed
from . import equations
from .equations import Biology

Columns = str | Mapping[int, str]
NARROWEST = 0.2  #: years: a curve that changes faster is a step, for ages in whole years
WIDEST = 10.0  #: times the span of the ages: a dome that falls more slowly is flat
MOST_UNSEEN = 1 / 3  #: of the spawning biomass, that estimated domes may hide from all gear


class Form(ABC):
    """A shape of curve. Its methods name its parameters without the fleet."""

    labels: ClassVar[dict[str, str]]  #: of what is reported, which are the arguments of `curve`
    curve: ClassVar[Callable[..., Array]]

    @abstractmethod
    def ranges(self, age: Array, half: float, top: float) -> dict[str, tuple[float, float, float]]:
        """Return the start and the bounds of an age, and then of each width.

        The samples' proportions reach half of their highest value at age `half`, and it at `top`.
        """

    def reported(self, searched: Values) -> Values:
        return searched


@dataclass(frozen=True)
class Logistic(Form):
    """Selectivity that rises with age and stays high, to be estimated from catch at age.

    A fit reports `a50_<fleet>` and `a95_<fleet>`, the ages at which the curve reaches 50% and 95%.

    Examples
    --------
    >>> {"trawl": Logistic()}  # the `selectivity` of `fit`
    {'trawl': Logistic()}
    """

    labels: ClassVar = {"a50": tr("Age at 50% selectivity"), "a95": tr("Age at 95% selectivity")}
    curve: ClassVar = staticmethod(equations.logistic)

    def __str__(self) -> str:
        return tr("an estimated logistic curve")

    def ranges(self, age: Array, half: float, top: float) -> dict[str, tuple[float, float, float]]:
        width = max(top - half, 1.0), NARROWEST, 2.0 * np.ptp(age)
        return {"a50": (half, age[0] - 1.0, age[-1]), "width": width}

    def reported(self, searched: Values) -> Values:
        return {"a50": searched["a50"], "a95": searched["a50"] + searched["width"]}


@dataclass(frozen=True)
class Dome(Form):
    """Selectivity that rises with age and falls again, to be estimated from catch at age.

    It is a double normal curve. A fit reports the age `peak_<fleet>`, and `rise_<fleet>` and
    `fall_<fleet>`: so many years before the peak, and after it, the curve is at 61%.

    Examples
    --------
    >>> {"gillnet": Dome()}  # the `selectivity` of `fit`
    {'gillnet': Dome()}
    """

    labels: ClassVar = {
        "peak": tr("Age at highest selectivity"),
        "rise": tr("Width of the rise in selectivity"),
        "fall": tr("Width of the fall in selectivity"),
    }
    curve: ClassVar = staticmethod(equations.dome)

    def __str__(self) -> str:
        return tr("an estimated dome (double normal)")

    def ranges(self, age: Array, half: float, top: float) -> dict[str, tuple[float, float, float]]:
        widths = NARROWEST, WIDEST * np.ptp(age)
        return {
            "peak": (top, age[0], age[-1]),
            "rise": (max(top - half, 1.0), *widths),
            "fall": (np.ptp(age) / 2, *widths),
        }


@dataclass(frozen=True)
class FreeCurve:
    """A curve that is estimated: one fleet's, in one period."""

    form: Form
    fleet: str
    start: int | None  #: the period's first year, if the fleet has several
    years: Array  #: True in the period
    age: Array
    ranges: dict[str, tuple[float, float, float]]

    @property
    def owner(self) -> str:
        return (
            self.fleet
            if self.start is None
            else tr("{fleet} from {start}", fleet=self.fleet, start=self.start)
        )

    def _label(self, words: str) -> str:
        return tr("{label} of {fleet}", label=words, fleet=self.owner)

    def key(self, name: str) -> str:
        return f"{name}_{self.fleet}" if self.start is None else f"{name}_{self.fleet}_{self.start}"

    def parameters(self) -> list[Parameter]:
        """A curve on a bound is still a curve, such as a step, or a dome that does not fall."""
        found = []
        for place, (name, limits) in enumerate(self.ranges.items()):
            words = self.form.labels.get(name, tr("Width of the rise in selectivity"))
            how: dict[str, Any] = {"log": place > 0, "spread": 0.3, "may_rest_on_bound": True}
            found.append(Parameter(self.key(name), self._label(words), *limits, **how))
        return found

    def quantities(self) -> dict[str, Quantity]:
        widths = list(self.ranges)[1:]
        return {
            self.key(k): Quantity(self._label(x), tr("years"), 0.0 if k in widths else -np.inf)
            for k, x in self.form.labels.items()
        }

    def estimates(self, values: Values) -> dict[str, Array]:
        found = self.form.reported({name: values[self.key(name)] for name in self.ranges})
        return {self.key(name): value for name, value in found.items()}

    def at_age(self, values: Values) -> Array:
        return type(self.form).curve(
            self.age, *(x[..., None] for x in self.estimates(values).values())
        )


def free_curves(
    fleets: list[str], ages: Ages, years: Array, chosen: Any, typical: Callable[..., Array | None]
) -> list[FreeCurve]:
    """Return the curves to estimate. `typical` gives a fleet's proportions in some years."""
    found, age = [], ages.age
    for fleet, columns in _by_name("selectivity", chosen, fleets).items():
        periods, which = _periods(tr("the fleet {fleet!r}", fleet=fleet), columns, years)
        for place, (start, form) in enumerate(periods.items()):
            if not (isinstance(form, Form) and (own := which == place).any()):
                continue
            if (shares := typical(fleet, own)) is None:
                first, last = years[own][[0, -1]]
                raise TooFewPointsError(
                    tr(
                        "The selectivity of {fleet!r} cannot be estimated: this fit has no sample "
                        "of its ages from {first} to {last}. Give some with catch_at_age=, or "
                        "give the fleet a fixed curve.",
                        fleet=fleet,
                        first=first,
                        last=last,
                    )
                )
            half, top = age[np.argmax(shares >= shares.max() / 2)], age[shares.argmax()]
            ranges, since = form.ranges(age, half, top), start if len(periods) > 1 else None
            found.append(FreeCurve(form, fleet, since, own, age, ranges))
    return found


def with_free(fixed: Array, fleets: list[str], free: list[FreeCurve], values: Values) -> Array:
    """Return selectivity (years, fleets, ages), after any axes that the estimated curves bring."""
    if not free:
        return fixed
    curves = [one.at_age(values) for one in free]
    leading = curves[0].shape[:-1]
    steady = np.all(fixed == fixed[0]) and all(one.years.all() for one in free)
    rows = slice(1 if steady else None)  # one year can stand for all, and saves memory
    found = fixed[rows] + np.zeros((*leading, 1, 1, 1), curves[0].dtype)
    for one, curve in zip(free, curves, strict=True):
        found[..., fleets.index(one.fleet), :][..., one.years[rows], :] = curve[..., None, :]
    return np.broadcast_to(found, (*leading, *fixed.shape))


def free_notes(model: Any, run: Any) -> Iterator[str]:
    """Say which of an `AgeModel`'s curves are not estimated, and doubt domes that hide much."""
    free = {curve.fleet for curve in model.free}
    own = {k: how["selectivity"] for k, how in model.measures.items()}
    own = {k: x[-1] for k, x in own.items() if not isinstance(x, str)}
    fleets = [tr("the fleet {name}", name=name) for name in model.fleets if name not in free]
    indices = [tr("the index") if k == "index" else tr("the index {name}", name=k) for k in own]
    if names := listed([*fleets, *indices]):
        yield tr(
            "The selectivity of {names} is not estimated: it is from the table of ages.",
            names=names,
        )
    if not any(isinstance(curve.form, Dome) for curve in model.free):
        return
    best = equations.scaled(np.array([*run.selectivity[0, -1], *own.values()])).max(axis=0)
    hidden = 1 - np.maximum.accumulate(best[::-1])[::-1]  # not those that are seen when older
    spawners = run.history.numbers[0, -1] * model.fish.spawning
    if (share := spawners @ hidden / spawners.sum()) > MOST_UNSEEN:
        yield Doubt(
            "dome",
            tr(
                "With these domes, {share:.0%} of the last year's spawning biomass is old fish "
                "that no fleet or index sees. The data can hardly tell hidden fish from dead "
                "ones. Fit again with a logistic curve for the fleet with the oldest fish, and "
                "report both.",
                share=share,
            ),
        )


@dataclass(frozen=True)
class Index:
    """What an index of abundance measures.

    Parameters
    ----------
    selectivity
        A selectivity column's name, or names by the first year of each period:
        `{1950: "early", 1990: "late"}`. By default, the index's own name, else the only column.
        The name of a fleet whose curve is estimated means that curve.
    units
        "biomass" or "numbers".
    timing
        "mid" or "start" of the year. By default "mid", or "start" with harvest rates.
        With harvest rates, "start" is before the year's harvest and "mid" is after all of it.

    Examples
    --------
    >>> Index(selectivity="longline", units="numbers")
    Index(selectivity='longline', units='numbers', timing=None)
    """

    selectivity: Columns | None = None
    units: str = "biomass"
    timing: str | None = None

    def __post_init__(self) -> None:
        choice("units", self.units, ("biomass", "numbers"))
        choice("timing", self.timing, ("mid", "start", None))


def of_indices(
    names: list[str], ages: Ages, fish: Biology, years: Array, chosen: Any, free: Any = ()
) -> dict[str, dict[str, Any]]:
    """Return each index's `selectivity` (years, ages), `units` and `timing`, for `vulnerable`.

    For an index that shares the curve of one of the `free` fleets, `selectivity` is that name.
    """
    given, found = _by_name("indices", chosen, names), {}
    offered = list(ages.selectivity) or list(dict.fromkeys(free))
    for name in names:
        index = instance(f"indices[{name!r}]", given.get(name, Index()), Index, "fs.aspm.Index")
        if (columns := index.selectivity) is None:
            if name not in (*offered, *free) and len(offered) != 1:
                problem = tr(
                    "The index {name!r} has no selectivity. Say which column of {source} it "
                    "uses: indices={{name!r}: fs.aspm.Index(selectivity=...)}.",
                    name=name,
                    source=ages.source,
                )
                if fleets := ", ".join(dict.fromkeys(free)):
                    problem += " " + tr(
                        "It can also share the estimated curve of: {fleets}.", fleets=fleets
                    )
                raise _refusal(problem, ages)
            columns = name if name in (*offered, *free) else offered[0]
        shared = isinstance(columns, str) and columns in free
        user = tr("the index {name!r}", name=name)
        found[name] = {
            "selectivity": columns if shared else _by_year(user, columns, ages, years),
            "units": index.units,
            "timing": index.timing or ("start" if fish.harvest_rate else "mid"),
        }
    return found


def require_chosen(
    names: list[str], fleets: list[str], ages: Ages, chosen: Any, free: list[str]
) -> None:
    """Beside estimated curves, a lone column is one fleet's: no other index gets it unasked."""
    given, columns = _by_name("indices", chosen, names), list(ages.selectivity)
    if not free or len(columns) != 1 or columns[0] not in fleets:
        return
    for name in names:
        if name not in (*columns, *free) and getattr(given.get(name), "selectivity", None) is None:
            curves = ", ".join(dict.fromkeys([*free, *columns]))
            raise InputError(
                tr(
                    "Say whose selectivity the index {name!r} has: indices={{name!r}: "
                    "fs.aspm.Index(selectivity=...)}. The curves on offer are: {curves}.",
                    name=name,
                    curves=curves,
                )
            )


def of_fleets(
    fleets: list[str], ages: Ages, years: Array, chosen: Any, fitting: bool = False
) -> Array:
    """Return selectivity (years, fleets, ages), scaled to a maximum of 1.

    In `fitting`, a curve that is to be estimated is 1 at every age, until `with_free` fills it in.
    """
    given, names = _by_name("selectivity", chosen, fleets), list(ages.selectivity)
    shared = names == ["selectivity"] or (len(names) == 1 and fleets == ["catch"])
    curves = []
    for fleet in fleets:
        if fleet not in given and fleet not in names and not shared:
            problem = tr(
                "The fleet {fleet!r} has no selectivity. Is {source} the table of ages of "
                "this stock? Add a column selectivity_{fleet} to it, "
                "or lend the fleet another: selectivity={{fleet!r}: ...}.",
                fleet=fleet,
                source=ages.source,
            )
            if fitting:
                problem += " " + tr(
                    "If its ages are in catch_at_age, you can estimate the curve: "
                    "selectivity={{fleet!r}: fs.aspm.Logistic()}.",
                    fleet=fleet,
                )
            raise _refusal(problem, ages)
        columns = given.get(fleet, names[0] if shared else fleet)
        curve = _by_year(tr("the fleet {fleet!r}", fleet=fleet), columns, ages, years, fitting)
        curves.append(curve / curve.max(axis=1, keepdims=True))
    return np.stack(curves, axis=1)


def lone_fleet(name: str, ages: Ages, chosen: Any, unnamed: str = "catch") -> str:
    """Return a simulated lone fleet's `name`, unless only an `unnamed` fleet has a selectivity."""
    given, columns = chosen if isinstance(chosen, Mapping) else {}, list(ages.selectivity)
    only_other = len(columns) == 1 and columns[0] not in (name, "selectivity")
    return unnamed if name not in given and (unnamed in given or only_other) else name


def one_curve(ages: Ages, selectivity: Any) -> Array:
    """Return a column, or a value for each age, scaled to a maximum of 1."""
    names = list(ages.selectivity)
    if selectivity is None and len(names) != 1:
        raise _refusal(tr("Say which selectivity to use, with selectivity=."), ages)
    if selectivity is None or isinstance(selectivity, str):
        curve = _column("selectivity", names[0] if selectivity is None else selectivity, ages)
    else:
        curve = np.array([number("selectivity", x, at_least=0) for x in np.ravel(selectivity)])
    if len(curve) != (count := len(ages.age)) or not curve.any():
        raise InputError(
            tr("selectivity needs {count} values, one for each age, not all 0.", count=count)
        )
    return curve / curve.max()


def ogive(ages: Ages, a50: float) -> Array:
    """Return Hillary's (2008) step curve for each age: 0 below `a50`, 0.5 at it, and 1 above.

    Parameters
    ----------
    ages
        From `read_ages`.
    a50
        The age at which half of the fish are selected, or mature.

    Returns
    -------
    array
        A value for each age, for `ages.replace(selectivity=...)` or `ages.replace(maturity=...)`.

    References
    ----------
    Hillary (2008). Risk assessment of Indian Ocean albacore stock status using an age-structured
    production model. Indian Ocean Tuna Commission.

    Examples
    --------
    >>> import fishschool as fs
    >>> ogive(fs.datasets.albacore_ages(), 4).tolist()
    [0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0, 1.0, 1.0]
    """
    age = instance("ages", ages, Ages, "fs.read_ages").age
    return np.heaviside(age - number("a50", a50, at_least=age[0], at_most=age[-1]), 0.5)


def _by_name(argument: str, given: Any, names: list[str]) -> Mapping[str, Any]:
    if given is not None and not isinstance(given, Mapping):
        name = names[0]
        raise InputError(
            tr(
                "{argument} must be a dictionary by name, such as {{name!r}: ...}.",
                argument=argument,
                name=name,
            )
        )
    for name in given or {}:
        if argument == "selectivity" and isinstance(name, int):
            fleet = names[0]
            raise InputError(
                tr(
                    "In selectivity, periods go inside their fleet's name: "
                    "{{fleet!r}: {{name}: ...}}.",
                    fleet=fleet,
                    name=name,
                )
            )
        choice(tr("A name in {argument}", argument=argument), name, names)
    return given or {}


def _by_year(user: str, columns: Any, ages: Ages, years: Array, fitting: bool = False) -> Array:
    periods, which = _periods(user, columns, years)
    curves = [
        np.ones(len(ages.age)) if fitting and isinstance(x, Form) else _column(user, x, ages)
        for x in periods.values()
    ]
    return np.array(curves)[which]


def _periods(user: str, columns: Any, years: Array) -> tuple[dict[int, Any], Array]:
    """Return each period's curve by its first year, in order, and the period of each year."""
    periods = columns if isinstance(columns, Mapping) else {int(years[0]): columns}
    starts = sorted(
        whole(tr("A period's first year, for {user},", user=user), year) for year in periods
    )
    if not starts or starts[0] > years[0]:
        first = years[0]
        raise InputError(
            tr(
                "The periods of {user} leave out {first}. Let the first start then.",
                user=user,
                first=first,
            )
        )
    return {x: periods[x] for x in starts}, np.searchsorted(starts, years, side="right") - 1


def _column(user: str, name: Any, ages: Ages) -> Array:
    table = ages.selectivity
    if isinstance(name, type) and issubclass(name, Form):
        raise InputError(
            tr(
                "Write fs.aspm.{form}() for {user}, with its brackets.",
                form=name.__name__,
                user=user,
            )
        )
    if isinstance(name, Form):
        raise _refusal(
            tr(
                "Only a fleet in a fit can have {name}. Name a column for {user}.",
                name=name,
                user=user,
            ),
            ages,
        )
    if not isinstance(name, str) or name not in table:
        problem = tr("There is no selectivity {name!r} for {user}.", name=name, user=user)
        if (form := str(name).capitalize()) in (Logistic.__name__, Dome.__name__):
            problem += " " + tr(
                "To estimate a curve, write fs.aspm.{form}() with no quotes.", form=form
            )
        raise _refusal(problem, ages)
    if not table[name].any():
        raise InputError(
            tr(
                "In {source}, the selectivity {name!r} is zero at every age.",
                source=ages.source,
                name=name,
            )
        )
    return table[name].to_numpy()


def _refusal(problem: str, ages: Ages) -> InputError:
    """Return an error that ends with the columns on offer."""
    if names := ", ".join(ages.selectivity):
        offer = tr("Selectivity columns in {source}: {names}.", source=ages.source, names=names)
    else:
        offer = tr("Selectivity columns in {source}: none.", source=ages.source)
    return InputError(joined([problem, offer]))
