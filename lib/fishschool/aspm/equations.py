"""The age-structured production model of lessons 06 to 08 and 21 (after Nishida 2008).

1. The years      `run_years`: recruits, spawning biomass, Baranov's catch and survival
2. The objective  the predicted index, the penalties of a stochastic fit, and catch at age
3. Equilibrium    per-recruit sums, the yield curve and MSY
4. The biology, and two numerical methods: these hold no further fisheries theory

Every equation of the lessons is stated here, also where a step that other models share is imported.
With `plain.py`, which searches for the best B₀, that is the whole fit.

`fish` is a `Biology`. Age is the last axis of every array, and any leading axes are carried along,
so one call can run many stocks. `f` is fishing mortality at age, unless it is said to be by fleet.
In the harvest-rate form (Hillary 2008) it is the share H that is caught at the start of the year.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .. import mortality
from ..abundance.indices import catchability, index_residuals, negative_log_likelihood
from ..errors import InputError, choice, instance
from ..fitting import Array, at_least, at_most, real_part
from ..language import tr
from ..mortality import average_alive
from ..recruitment.equations import alpha_beta, beverton_holt, equilibrium_recruits, innovations
from ..tables import Ages

HIGHEST_F = 5.0  #: the most, in a year, that all fleets together can put on any age
HIGHEST_RATE = 0.9999  #: likewise for a harvest rate
_TINY = 1e-100  #: keeps a fleet with nothing to catch from dividing by zero


# 1. The years


class History(NamedTuple):
    """A stock through the years."""

    numbers: Array  #: N at the start of the year (years, ages)
    spawners: Array  #: B (years,)
    f_at_age: Array  #: all fleets together (years, ages)
    catch: Array  #: what was really taken (years, fleets)
    shortfall: Array  #: above 0 in a year whose catch was more than the stock could give (years,)


def run_years(
    fish: Biology,
    b0: Any,
    steepness: Any,
    catch: Array,
    selectivity: Array,
    deviations: Array | None = None,
    initial_depletion: Any = 1.0,
) -> History:
    """Start with an unfished stock of size B₀, and take each year's `catch` (years, fleets).

    `selectivity` is (fleets, ages), or (years, fleets, ages) if it changes. If each stock has its
    own, their axes come after the years.
    """
    r0 = unfished_recruits(fish, b0)
    numbers, spawners = initial_state(fish, r0, b0, initial_depletion)
    years = []
    for t in range(len(catch)):
        deviation = 0.0 if deviations is None else deviations[..., t]
        selected = selectivity[t] if selectivity.ndim > 2 else selectivity

        # Step 1: the recruits join, and the spawning biomass is added up.
        numbers = add_recruits(fish, numbers, spawners, r0, b0, steepness, deviation)
        spawners.append(spawning_biomass(fish, numbers))
        # Step 2: find the F with which each fleet takes its catch.
        fishing = take_catch(fish, numbers, selected, catch[t])
        years.append((numbers, spawners[-1], fishing.f_at_age, fishing.catch, fishing.shortfall))
        # Step 3: remove the dead, and make the survivors one year older.
        numbers = grow_older(fish, numbers * survival(fish, fishing.f_at_age))
    axis = np.ndim(spawners[-1])  # the years go after the leading axes
    return History(*(np.moveaxis(np.array(x), 0, axis) for x in zip(*years, strict=True)))


def unfished_recruits(fish: Biology, b0: Any) -> Array:
    """R₀ = B₀ / φ₀, where φ₀ is the spawning biomass that one recruit gives with no fishing."""
    return b0 / per_recruit(fish)[0]


def initial_state(fish: Biology, r0: Any, b0: Any, share: Any = 1.0) -> tuple[Array, list[Array]]:
    """The first year's numbers, but for its recruits, and the spawning biomass of earlier years.

    Both are `share` of their unfished level.
    """
    numbers = (r0 * share)[..., None] * survivorship(fish)
    numbers[..., 0] = 0.0
    return numbers, [b0 * share] * fish.first_age


def add_recruits(
    fish: Biology,
    numbers: Array,
    spawners: Sequence[Array],
    r0: Any,
    b0: Any,
    steepness: Any,
    deviation: Any = 0.0,
) -> Array:
    """Fill the first age with R = 4 h R₀ B / (B₀ (1 − h) + B (5h − 1)) · exp(deviation).

    Recruits of age a₀ come from the B of a₀ years ago. `spawners` runs up to last year.
    """
    lag = fish.first_age if fish.lag is None else fish.lag
    parents = spawners[-lag] if lag else spawning_biomass(fish, numbers)
    recruits = beverton_holt(parents, r0, b0, steepness) * np.exp(deviation)
    return np.where(np.arange(numbers.shape[-1]) == 0, recruits[..., None], numbers)


def spawning_biomass(fish: Biology, numbers: Array) -> Array:
    """B = Σ N · maturity · fecundity, at the start of the year. Fecundity is usually a weight."""
    return numbers @ fish.spawning


class Fishing(NamedTuple):
    """One year's fishing."""

    f: Array  #: by fleet
    f_at_age: Array
    catch: Array  #: what was really taken, by fleet
    shortfall: Array  #: log(the total F that the catch needs ÷ the highest possible F)


def take_catch(fish: Biology, numbers: Array, selectivity: Array, catch: Array) -> Fishing:
    """Take each fleet's `catch`, or as much of it as the stock can give.

    A fleet's catch is C(g) = F(g) · its exploitable biomass. We know C and want F. Every fleet's F
    is inside Z, which is inside that biomass, so the fleets are solved together. If their total
    would pass the highest possible F at some age, every fleet's F is cut by the same share.
    """
    if fish.harvest_rate:  # H = C / exploitable biomass, with nothing to solve
        f, solved = catch / exploitable_biomass(fish, numbers, selectivity, 0.0), True
    else:
        f, solved = _solve_baranov(fish, numbers, selectivity, catch)
    f_at_age = total_f(f, selectivity)
    needed = highest(f_at_age) / fish.highest_f
    if solved and not np.count_nonzero(needed.real > 1):  # every catch is taken in full
        return Fishing(f, f_at_age, catch + 0 * f, np.log(needed + _TINY))

    # Otherwise cut F to its limit, and see what it takes, and what the whole catch would need.
    biomass = exploitable_biomass(fish, numbers, selectivity, f_at_age)
    f = f / at_least(needed, 1.0)[..., None]
    f_at_age = at_most(total_f(f, selectivity), fish.highest_f)  # not even by rounding
    taken = f * exploitable_biomass(fish, numbers, selectivity, f_at_age)
    needed = highest(total_f(catch / biomass, selectivity)) / fish.highest_f
    return Fishing(f, f_at_age, taken, np.log(needed + _TINY))


def total_f(f: Array, selectivity: Array) -> Array:
    """Add up the `f` of every fleet g: F(a) = Σ s(a, g) · F(g). Then Z(a) = M(a) + F(a)."""
    return _product(f, selectivity)


def exploitable_biomass(fish: Biology, numbers: Array, selectivity: Array, f: Any) -> Array:
    """Each fleet's catch for one unit of its F. Times F(g), this is Baranov's catch equation:

    C(g) = Σ s(a, g) · F(g) / Z(a) · N(a) · (1 − exp(−Z(a))) · w(a), summed over the ages.
    """
    return sum_over_ages(catchable(fish, numbers, f), selectivity) + _TINY


def catchable(fish: Biology, numbers: Array, f: Any) -> Array:
    """The biomass that F acts on, so that catch = F · catchable.

    By Baranov's equation it is N · w · (1 − exp(−Z)) / Z; that last factor is `average_alive`.
    For a harvest rate it is N · w.
    """
    alive = 1.0 if fish.harvest_rate else average_alive(fish.natural_mortality + f)
    return numbers * (fish.catch_weight * alive)


def survival(fish: Biology, f: Any) -> Array:
    """The share that lives through the year: exp(−Z) with Z = M + F, or exp(−M) · (1 − H)."""
    if fish.harvest_rate:
        return mortality.survival(fish.natural_mortality) * (1 - f)
    return mortality.survival(fish.natural_mortality + f)


def grow_older(fish: Biology, survivors: Array) -> Array:
    """N(a + 1, t + 1) = N(a, t) · exp(−Z(a, t)), which are the `survivors` of age a.

    The plus group also keeps its own survivors. The first age is left empty, for the recruits.
    """
    numbers = np.zeros_like(survivors)
    numbers[..., 1:] = survivors[..., :-1]
    if fish.plus_group:
        numbers[..., -1] += survivors[..., -1]
    return numbers


# 2. The objective


def vulnerable(
    fish: Biology, history: History, selectivity: Array, units: str, timing: str
) -> Array:
    """What an index sees in each year: Σ s(a) · N(a, t) · exp(−Z(a, t) / 2), summed over the ages.

    That is for `units` "numbers" and `timing` "mid". For "biomass" each age is also multiplied by
    its weight, and at the "start" of the year no fish have died yet.
    """
    numbers = history.numbers
    if timing == "mid":  # years go first, so that each stock's own M lines up with its F
        alive = survival_to_mid_year(fish, np.moveaxis(history.f_at_age, -2, 0))
        numbers = numbers * np.moveaxis(alive, 0, -2)
    weight = 1.0 if units == "numbers" else fish.weight_mid if timing == "mid" else fish.weight
    return np.sum(numbers * (selectivity * weight), axis=-1)


def survival_to_mid_year(fish: Biology, f: Any) -> Array:
    """exp(−Z / 2), or exp(−M / 2) · (1 − H), since the whole harvest comes first."""
    if fish.harvest_rate:
        return mortality.survival(fish.natural_mortality / 2) * (1 - f)
    return mortality.survival((fish.natural_mortality + f) / 2)


def fit_index(index: Array, seen: Array) -> dict[str, float]:
    """The best `q` and `sigma` for an index I of the `vulnerable` stock, and the `objective`.

    log q = mean(log I − log seen), Î = q · seen, σ² = mean((log I − log Î)²), and the objective is
    n log σ + Σ (log I − log Î)² / (2σ²). Every yearly model shares these steps.
    `fit` takes them for each index, with its own weights.
    """
    q = catchability(index, seen)
    predicted = q * seen
    residuals = index_residuals(index, predicted)
    sigma = float(np.sqrt(np.nanmean(residuals**2)))
    objective = negative_log_likelihood(residuals, sigma)
    return {"q": float(q), "sigma": sigma, "objective": objective}


def recruitment_penalty(deviations: Array, sigma_r: float, rho: float) -> tuple[Array, float]:
    """The residuals and the constant of Σ (ε(t) − ρ · ε(t − 1))² / (2 σ_R²) + constant."""
    constant = deviations.shape[-1] * np.log(sigma_r) - np.log(1 - rho**2) / 2
    return innovations(deviations, rho), constant


def deviation_variance(sigma_r: Any, rho: float) -> Any:
    """v = σ_R² / (1 − ρ²). On average exp(ε) is exp(v / 2), though its median is 1."""
    return sigma_r**2 / (1 - rho**2)


def variance_shown(squared_errors: Array, variance: float) -> Array:
    """The part b · v of that variance which shows in each year's estimate of ε.

    b = 1 − SE(ε)² / v: 0 where the data say nothing, and 1 where they fix ε. The curve gives mean
    recruitment if R = curve · exp(ε − b · v / 2) (Methot and Taylor 2011).
    """
    return np.clip(variance - squared_errors, 0.0, variance)


def initial_penalty(history: History, b0: Array, sigma: float) -> tuple[Array, float]:
    """The residual and the constant of (log B(1) − log B₀)² / (2σ²) + log σ."""
    return np.log(history.spawners[..., :1] / b0[..., None]), np.log(sigma)


def logistic(age: Any, a50: Any, a95: Any) -> Array:
    """s(a) = 1 / (1 + exp(−ln 19 · (a − a50) / (a95 − a50))), scaled to a maximum of 1."""
    return scaled(mortality.logistic(age, a50, a95))


def dome(age: Any, peak: Any, rise: Any, fall: Any) -> Array:
    """s(a) = exp(−(a − peak)² / 2w²), scaled to a maximum of 1: the double normal curve.

    The width w is `rise` before the peak, and `fall` after it.
    """
    distance = np.subtract(age, peak)
    return scaled(np.exp(-((distance / np.where(distance.real < 0, rise, fall)) ** 2) / 2))


def caught_at_age(fish: Biology, numbers: Array, selectivity: Array, f: Array) -> Array:
    """A fleet's catch in numbers, by year and age, for one unit of its F.

    By Baranov's equation it is s(a) · N(a) · (1 − exp(−Z(a))) / Z(a). For a harvest rate, s · N.
    """
    alive = 1.0 if fish.harvest_rate else average_alive(fish.natural_mortality[..., None, :] + f)
    return selectivity * numbers * alive


def proportions(caught: Array) -> Array:
    """p(a) = C(a) / Σ C. A sample of n fish adds n · Σ p · log(p / p̂) to the objective."""
    return caught / caught.sum(axis=-1, keepdims=True)


def mean_age(shares: Array, age: Array) -> tuple[Array, Array]:
    """The mean age, Σ a · p(a), and the variance v of one fish's age about it."""
    mean = shares @ age
    return mean, np.sum(shares * (age - mean[..., None]) ** 2, axis=-1)


def francis_weight(misses: Array) -> float:
    """1 / the variance over years of the `misses`: (observed − predicted mean age) / √(v / n).

    The sample sizes n should be multiplied by this (Francis 2011, method TA1.8).
    """
    return 1 / max(float(np.var(misses, ddof=1)), _TINY)


# 3. Equilibrium


def survivorship(fish: Biology, f: Any = 0.0) -> Array:
    """Numbers at age for each recruit, if F never changes: N(a + 1) = N(a) · exp(−Z(a))."""
    survives = survival(fish, f)
    alive = np.ones_like(survives)
    alive[..., 1:] = np.cumprod(survives[..., :-1], axis=-1)
    if fish.plus_group:
        alive[..., -1] /= 1 - survives[..., -1]
    return alive


def per_recruit(fish: Biology, f: Any = 0.0) -> tuple[Array, Array]:
    """The spawning biomass φ, and the yield Y, that one recruit gives over its life."""
    alive = survivorship(fish, f)
    return spawning_biomass(fish, alive), np.sum(f * catchable(fish, alive, f), axis=-1)


def equilibrium(fish: Biology, f: Any, b0: Any, steepness: Any) -> tuple[Array, Array, Array]:
    """Recruits, spawning biomass and yield after many years at the same F (Shepherd 1982)."""
    r0 = unfished_recruits(fish, b0)
    spawners, catch = per_recruit(fish, f)
    recruits = equilibrium_recruits(spawners, *alpha_beta(r0, b0, steepness))
    return recruits, recruits * spawners, recruits * catch


def overall_selectivity(past: History, year: int) -> Array:
    """Return one year's F at age, scaled to a maximum of 1."""
    return scaled(past.f_at_age[..., year, :])


def at_msy(fish: Biology, selectivity: Array, b0: Any, steepness: Any) -> dict[str, Array]:
    """`msy`, `bmsy` and `fmsy`: the top of the yield curve, for a selectivity with maximum 1."""

    def settled(f: Any) -> tuple[Array, Array, Array]:
        return equilibrium(fish, np.asarray(f)[..., None] * selectivity, b0, steepness)

    fmsy = _maximise(lambda f: settled(f)[2], fish.highest_f)
    _, bmsy, msy = settled(fmsy)
    return {"msy": msy, "bmsy": bmsy, "fmsy": fmsy}


# 4. The biology, and two numerical methods


@dataclass(frozen=True)
class Biology:
    """A table of ages as arrays, with the way that the year is arranged. Make it with `of`."""

    first_age: int
    natural_mortality: Array  #: M
    weight: Array  #: at the start of the year
    weight_mid: Array  #: in the middle of the year
    spawning: Array  #: maturity · fecundity
    plus_group: bool
    harvest_rate: bool  #: F is a share taken at the year's start, not a rate through the year
    lag: int | None = None  #: the years from spawning to recruitment, if not the first age

    @classmethod
    def of(cls, ages: Any, fishing: Any = "baranov", plus_group: Any = True) -> Biology:
        """Return the biology in a table from `read_ages`. The options are those of `fit`."""
        ages = instance("ages", ages, Ages, "fs.read_ages")
        harvest_rate = choice("fishing", fishing, ("baranov", "harvest-rate")) == "harvest-rate"
        plus_group = bool(choice("plus_group", plus_group, (True, False)))
        spawning = ages.maturity * ages.fecundity * (ages.age > 0)
        if len(ages.age) < 2 or not spawning.any():
            raise InputError(
                tr(
                    "{source} needs at least two ages, and an age above 0 that is mature.",
                    source=ages.source,
                )
            )
        if plus_group and ages.natural_mortality[-1] <= 0:
            raise InputError(
                tr(
                    "In {source}, natural_mortality is zero at the last age, so the plus group "
                    "would grow for ever. Give it a value, or use plus_group=False.",
                    source=ages.source,
                )
            )
        arrays = ages.natural_mortality, ages.weight, ages.weight_mid, spawning
        return cls(int(ages.age[0]), *arrays, plus_group, harvest_rate)

    @property
    def highest_f(self) -> float:
        return HIGHEST_RATE if self.harvest_rate else HIGHEST_F

    @property
    def catch_weight(self) -> Array:
        return self.weight if self.harvest_rate else self.weight_mid


def sum_over_ages(values: Array, selectivity: Array) -> Array:
    """Σ s(a, g) · values(a), for each fleet g."""
    return _product(values, selectivity.mT)


def _product(values: Array, matrix: Array) -> Array:
    """Return `values @ matrix` for each stock, in the way that is quickest for their shapes."""
    if matrix.ndim > 2:  # each stock has its own
        return np.einsum("...i,...ij->...j", values, matrix)
    if values.ndim > 2:
        rows = values.reshape(-1, len(matrix)).dot(matrix)
        return rows.reshape(*values.shape[:-1], matrix.shape[1])
    return values.dot(matrix)


def highest(values: Array) -> Array:
    """Return the maximum along the last axis, in a form that carries derivatives."""
    rows = values.reshape(-1, values.shape[-1])
    return rows[np.arange(len(rows)), rows.real.argmax(axis=1)].reshape(values.shape[:-1])


def scaled(values: Array) -> Array:
    """Return `values` over their maximum along the last axis."""
    return values / highest(values)[..., None]


def _solve_baranov(
    fish: Biology, numbers: Array, selectivity: Array, catch: Array
) -> tuple[Array, bool]:
    """Solve F = catch / biomass(F) for all fleets together. Return F, and whether that holds.

    A few rounds of that equation itself bring F close, from below, and Newton's method finishes.
    No one fleet goes above the highest F, so there is an answer even for an impossible catch.
    The solution is found without derivatives. The implicit function theorem then gives those.
    """
    plain, curves = _bare(numbers, 1), _bare(selectivity, 2)
    f_at_age: Any = 0.0
    for _ in range(5):
        lowest = np.minimum(catch / exploitable_biomass(fish, plain, curves, f_at_age), HIGHEST_F)
        f_at_age = total_f(lowest, curves)
    f = lowest
    for _ in range(50):
        biomass, slopes = _linearised(fish, plain, curves, f_at_age)
        miss, push = f - catch / biomass, f / biomass
        if np.count_nonzero(held := f >= HIGHEST_F):  # a fleet stays there while it needs more
            held &= miss <= 0
            miss, push = miss * ~held, push * ~held
        close = not np.count_nonzero(abs(miss) > 1e-8 * f)  # the next step squares this error
        jacobian = np.eye(f.shape[-1]) + push[..., None] * slopes
        f = (f - np.linalg.solve(jacobian, miss[..., None])[..., 0]).clip(lowest, HIGHEST_F)
        if close:
            break
        f_at_age = total_f(f, curves)
    imaginary: Array = np.zeros((*numbers.shape[:-1], 1))  # this also restores the leading axes
    if np.iscomplexobj(numbers) or np.iscomplexobj(selectivity):
        wanted = catch / exploitable_biomass(fish, numbers, selectivity, total_f(f, selectivity))
        # Each derivative becomes a column, so that one product for each stock gives them all.
        columns = np.where(held, 0.0, wanted.imag)[..., None].swapaxes(0, -1)
        imaginary = 1j * (np.linalg.inv(jacobian) @ columns).swapaxes(0, -1)[..., 0]
    return f + imaginary, close and not np.count_nonzero(held)


def _bare(values: Array, axes: int) -> Array:
    """Drop the derivatives, and any leading axes of length 1, which only slow NumPy down."""
    values = real_part(values)
    while values.ndim > axes and len(values) == 1:
        values = values[0]
    return values


def _linearised(fish: Biology, numbers: Array, selectivity: Array, f: Array) -> tuple[Array, Array]:
    """Return each fleet's exploitable biomass, and how that changes with each fleet's F."""
    exposed, z = catchable(fish, numbers, f), fish.natural_mortality + f + 1e-12
    slope = (numbers * fish.catch_weight * np.exp(-z) - exposed) / z
    competition = (selectivity * slope[..., None, :]) @ selectivity.mT
    return sum_over_ages(exposed, selectivity) + _TINY, competition


@np.errstate(all="ignore")
def _maximise(catch: Callable[[Array], Array], upper: float) -> Array:
    """Find the F of the highest catch, on ever finer grids of log F. Newton's method refines it."""
    points, h = np.linspace(0, 1, 17), 1e-4  # h is the step of the finite differences
    shape = np.shape(catch(np.array(0.1)))
    low, high = np.full(shape, np.log(1e-5)), np.full(shape, np.log(upper))
    grid = points.reshape(-1, *[1] * len(shape))
    for _ in range(4):
        place = catch(np.exp(low + grid * (high - low))).real.argmax(axis=0)
        best, step = low + points[place] * (high - low), points[1] * (high - low)
        low, high = best - step, np.minimum(best + step, np.log(upper))
    for _ in range(3):
        below, middle, above = (catch(np.exp(best + side * h)) for side in (-1, 0, 1))
        move = -h / 2 * (above - below) / (above - 2 * middle + below)
        sound = (np.abs(move.real) < 2 * step) & ((best + move).real < np.log(upper))
        best = best + np.where(sound, move, 0.0)
    return np.exp(best)
