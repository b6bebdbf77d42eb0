"""The methods, written from a result's settings.

Each function in `DESCRIPTIONS` speaks when the result has every setting that it names. Settings
that none has spoken of are listed as they are, so a new model needs nothing here.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from typing import Any

from ..cpue.model import PRIOR_SD
from ..fitting import Result
from ..fitting.replicates import Bootstrap
from ..language import joined, marked, tr
from ..plots.words import time_word
from ..tables.base import Table
from ..tables.checks import listed
from ..tables.wording import month_name
from .names import column_name, spelt
from .wording import rounded, setting

Sentences = Iterator[str]
#: By an index's units and timing.
MEASURES = {
    ("biomass", "mid"): marked(
        "The index {name} is proportional to the selected biomass in the middle of the year."
    ),
    ("biomass", "start"): marked(
        "The index {name} is proportional to the selected biomass at the start of the year."
    ),
    ("numbers", "mid"): marked(
        "The index {name} is proportional to the selected numbers in the middle of the year."
    ),
    ("numbers", "start"): marked(
        "The index {name} is proportional to the selected numbers at the start of the year."
    ),
}
#: By the step of the data.
PULSES = {
    "month": marked(
        "More arrive in pulses (Roa-Ureta 2012), at the start of these months: {when}."
    ),
    "week": marked("More arrive in pulses (Roa-Ureta 2012), at the start of these weeks: {when}."),
    "day": marked("More arrive in pulses (Roa-Ureta 2012), at the start of these days: {when}."),
}


def methods(fit: Result) -> list[str]:
    """Return paragraphs that say what the model assumes, and how it was fitted."""
    settings, spoken = fit.settings, {"seed"}
    found = []
    for describe in DESCRIPTIONS:
        _, *names = inspect.signature(describe).parameters
        if set(names) <= set(settings):
            found.append(joined(describe(fit, *(settings[name] for name in names))))
            spoken |= set(names)
    if others := [f"{spelt(k)}: {setting(v)}" for k, v in settings.items() if k not in spoken]:
        found.append(tr("The settings include these. {listed}.", listed="; ".join(others)))
    return [text for text in found if text]


def differences(fit: Result, base: Result) -> str:
    """Say how one member of an ensemble differs from the one whose methods are given."""
    own, usual = ({"data": x.data, **x.settings} for x in (fit, base))
    found = [] if str(fit.title) == str(base.title) else [fit.title]
    for name, value in own.items():
        if isinstance(value, Table) and isinstance(other := usual.get(name), Table):
            found += _other_table(value, other)
        elif name != "seed" and setting(value) != setting(usual.get(name)):
            found.append(f"{spelt(name)}: {setting(value)}")
    return joined(found, "; ")


def _other_table(table: Table, usual: Table) -> Iterator[str]:
    own, other = (x.to_frame().set_index(x.to_frame().columns[0]) for x in (table, usual))
    if str(table.source) != str(usual.source):
        yield table.source
    if not own.index.equals(other.index):
        yield f"{own.index[0]}–{own.index[-1]}"
    rows, shared = own.index.intersection(other.index), own.columns.intersection(other.columns)
    for name in shared:
        if not own.loc[rows, name].equals(other.loc[rows, name]):
            column, mean = column_name(name), rounded(own[name].mean())
            yield tr("other values of {column}, with a mean of {mean}", column=column, mean=mean)
    for words, columns in (
        (marked("with {columns}"), own.columns.difference(shared)),
        (marked("without {columns}"), other.columns.difference(shared)),
    ):
        if len(columns):
            yield tr(words, columns=", ".join(map(column_name, columns)))


def _production(fit: Result, shape: Any, initial_depletion: Any) -> Sentences:
    yield tr(
        "The stock is one biomass, B, which each year gains its production and loses the catch."
    )
    if "shape" in fit.estimates or shape not in (0, 1):
        yield tr("Production is (r/z) B (1 − (B/K)ᶻ), after Pella and Tomlinson (1969).")
        estimated = "shape" in fit.estimates
        yield (
            tr("The shape z is estimated.")
            if estimated
            else tr("The shape z is fixed at {shape:g}.", shape=shape)
        )
    elif shape == 1:
        yield tr("Production is r B (1 − B/K), after Schaefer (1954), so B_MSY is half of K.")
    else:
        yield tr("Production is r B ln(K/B), after Fox (1970), so B_MSY is 37% of K.")
    yield from _start(fit, initial_depletion)
    yield tr("The catch is taken as exact, and F is the harvest rate: catch divided by biomass.")
    yield tr("Each index is proportional to the biomass at the start of the year.")


def _start(fit: Result, initial_depletion: Any) -> Sentences:
    year = fit.series.index[0]
    if "initial_depletion" in fit.estimates:
        yield tr("The stock in {year}, as a share of its unfished level, is estimated.", year=year)
    elif initial_depletion == 1:
        yield tr("The stock is assumed to be unfished in {year}.", year=year)
    else:
        percent = 100 * initial_depletion
        yield tr(
            "The stock in {year} is assumed to be at {percent:g}% of its unfished level.",
            year=year,
            percent=percent,
        )


def _ages(
    fit: Result,
    ages: Any,
    fishing: str,
    plus_group: bool,
    selectivity: Any,
    indices: Any,
    initial_depletion: Any,
    sigma_initial: float,
) -> Sentences:
    first, last = ages.age[[0, -1]]
    yield tr(
        "The model follows the numbers of fish at ages {first} to {last}.", first=first, last=last
    )
    yield (
        tr("The last age holds all older fish.")
        if plus_group
        else tr("No fish outlives the last age.")
    )
    if fit._model.free:
        yield tr(
            "Natural mortality, weight and maturity at age come from {source}.", source=ages.source
        )
        yield tr("So does any selectivity that is not estimated.")
    else:
        yield tr(
            "Natural mortality, weight, maturity and selectivity at age come from {source}.",
            source=ages.source,
        )
    if fishing == "baranov":
        yield tr("Fishing goes on through the year, by Baranov's equation.")
    else:
        yield tr("The catch is taken at the start of the year, just after spawning.")
    yield tr(
        "The catch is taken as exact. B is spawning biomass, and F is for the most fished age."
    )
    for fleet, columns in (selectivity or {}).items():
        curves = setting(columns)
        yield tr("The fleet {fleet} has this selectivity: {curves}.", fleet=fleet, curves=curves)
    for name, measure in fit._model.measures.items():
        yield tr(MEASURES[measure["units"], measure["timing"]], name=name)
        if isinstance(fleet := measure["selectivity"], str):
            yield tr("It shares the selectivity of the fleet {fleet}.", fleet=fleet)
        elif own := getattr((indices or {}).get(name), "selectivity", None):
            curves = setting(own)
            yield tr("It has this selectivity: {curves}.", curves=curves)
    yield from _start(fit, initial_depletion)
    if initial_depletion == "estimate":
        yield tr(
            "A penalty holds it near 1, with a log standard deviation of {sigma_initial:g}.",
            sigma_initial=sigma_initial,
        )
    yield tr("The MSY levels are for the mix of fleets in the last year fished.")


def _catch_at_age(fit: Result, catch_at_age: Any, sample_size: Any) -> Sentences:
    if catch_at_age is None:
        return
    one: Any = fit._central
    yield tr(
        "Each fleet's proportions at age, from {source}, are multinomial.",
        source=catch_at_age.source,
    )
    yield tr("Ages are taken to be read without error.")
    for fleet, own in one.proportions.groupby("fleet", sort=False):
        count, (low, high) = own["year"].nunique(), own["sample_size"].agg(["min", "max"])
        size = f"{low:,.4g}" if low == high else f"{low:,.4g}–{high:,.4g}"
        yield tr(
            "For {fleet}, the effective sample size is {size} (years sampled: {count}).",
            fleet=fleet,
            size=size,
            count=count,
        )
        if 0 < (weight := one.francis_weights[fleet]) < 100:
            factor = rounded(weight)
            yield tr(
                "The method TA1.8 of Francis (2011) would multiply that by {factor}.", factor=factor
            )
            if weight > 1:
                yield tr("The size was not raised, which is the cautious choice.")
    yield tr("The checks of residuals use each year's mean age.")


def _recruits(fit: Result, steepness: Any, sigma_r: Any, rho: float) -> Sentences:
    yield tr("Recruitment follows the curve of Beverton and Holt (1957).")
    if steepness == "estimate":
        yield tr("Its steepness is estimated.")
    elif "steepness" in fit.estimates:
        yield tr("Its steepness has a mean of {steepness:g}.", steepness=steepness)
    else:
        yield tr("Its steepness is fixed at {steepness:g}.", steepness=steepness)
    if sigma_r is None:
        yield tr("Recruits do not deviate from the curve.")
    elif sigma_r == "estimate":
        yield tr(
            "Each year has a lognormal deviation, with an autocorrelation of {rho:g}. These "
            "are random effects, and the standard deviation of their shocks, σ_R, is "
            "estimated.",
            rho=rho,
        )
    else:
        yield tr(
            "A lognormal deviation is estimated for each year, with shocks of standard "
            "deviation {sigma_r:g} and an autocorrelation of {rho:g}.",
            sigma_r=sigma_r,
            rho=rho,
        )


def _bias(fit: Result, sigma_r: Any, bias_correction: bool) -> Sentences:
    if sigma_r == "estimate" and bias_correction:
        yield tr("The curve is for mean recruitment: every year has the whole bias correction.")
    elif sigma_r is not None and bias_correction:
        yield tr("The curve is for mean recruitment, after Methot and Taylor (2011).")
    elif sigma_r is not None:
        yield tr("The curve is for median recruitment: there is no bias correction.")


def _uncertain_biology(
    fit: Result, draws: int, steepness_cv: float, mortality_cv: float
) -> Sentences:
    yield tr(
        "The model was refitted to {draws:,} draws of steepness (beta, with a CV of "
        "{steepness_cv:g}) and of natural mortality (lognormal, with a CV of "
        "{mortality_cv:g}).",
        draws=draws,
        steepness_cv=steepness_cv,
        mortality_cv=mortality_cv,
    )


def _index_errors(fit: Result, variance: str, sigma_index: Any, errors: str) -> Sentences:
    yield tr(
        "Each index has its own constant catchability, and {errors} errors.", errors=setting(errors)
    )
    if sigma_index is not None:
        given = setting(sigma_index)
        yield tr("The standard deviation of the errors is fixed ({given}).", given=given)
    own = "sigma_r" if fit.settings.get("sigma_r") == "estimate" else None  # that is no index's
    if any(name.startswith("sigma") for name in fit.estimates if name != own):
        yield {
            ("each", False): tr("The standard deviation is estimated for each index."),
            ("each", True): tr("For each other index it is estimated."),
            ("pooled", False): tr("One standard deviation is estimated for all the indices."),
            ("pooled", True): tr("For the other indices, one is estimated for all."),
        }[variance, sigma_index is not None]
    elif variance == "cv":
        yield tr("The standard deviations that are not fixed come from the CVs in the data.")


def _weights(fit: Result, weights: Any) -> Sentences:
    if given := weights and setting(weights):
        yield tr("These parts of the objective have weights other than 1: {given}.", given=given)


def _state_space(
    fit: Result,
    priors: Any,
    catchability_trend: float,
    prior_only: bool,
    effective_draws: int,
    max_iterations: int,
) -> Sentences:
    yield tr(
        "The model is in state-space form (Meyer and Millar 1999), with lognormal process "
        "error in the biomass and lognormal observation error in each index."
    )
    if percent := 100 * catchability_trend:
        yield tr(
            "Each index's catchability is assumed to change by {percent:+g}% a year.",
            percent=percent,
        )
    else:
        yield tr("Each index has its own constant catchability.")
    if prior_only:
        yield tr("The indices were left out, to show what the priors and the catch imply.")
    yield tr(
        "The posterior was sampled by Markov chain Monte Carlo. It counts as converged when "
        "every estimate, and every year of biomass and status, has an R-hat of at most 1.01 "
        "and {effective_draws:,} effective draws, within {max_iterations:,} iterations of "
        "each chain.",
        effective_draws=effective_draws,
        max_iterations=max_iterations,
    )


def _season(
    fit: Result,
    model: str,
    natural_mortality: float,
    recruitment: str,
    pulses: Any,
    selectivity: str,
    sigma_f: float,
) -> Sentences:
    step, selectivity = time_word(fit.data.step), setting(selectivity)
    if fit.data.step == "month":
        yield tr(
            "Each season starts in {start} with one new cohort, followed month by month.",
            start=month_name(fit.data.season_start),
        )
    else:
        yield tr("Each season has one new cohort, followed {step} by {step}.", step=step)
    if recruitment == "gradual":
        yield tr("Its recruits arrive along a logistic curve, which is estimated.")
    if pulses:
        yield tr(PULSES[fit.data.step], when=setting(pulses))
        yield tr("The times are given, and the sizes are estimated.")
    yield tr(
        "Natural mortality is fixed at {natural_mortality:g} a {step}.",
        natural_mortality=natural_mortality,
        step=step,
    )
    yield {
        "catch-rate": tr(
            "A line through the logarithm of CPUE gives each season's total mortality."
        ),
        "depletion": tr("Each season has one F, and all seasons share one catchability."),
        "selectivity": tr(
            "Each {step}'s F is the season's level times a {selectivity} selectivity.",
            step=step,
            selectivity=selectivity,
        ),
        "f-deviates": (
            tr(
                "Each {step}'s F is the season's level times a {selectivity} selectivity and a "
                "lognormal deviate, whose log has a standard deviation of {sigma_f:g}.",
                step=step,
                selectivity=selectivity,
                sigma_f=sigma_f,
            )
        ),
        "known-catch": tr(
            "The catch is taken as exact, and is removed in mid-{step} (Pope 1972).", step=step
        ),
    }[model]


def _season_data(
    fit: Result,
    months: Any,
    weeks: Any,
    days: Any,
    timing: str,
    selective_cpue: bool,
    sigma_cpue: float,
    sigma_catch: Any,
) -> Sentences:
    step = time_word(fit.data.step)
    if timing == "mean":
        yield tr("CPUE is proportional to the mean number of fish during the {step}.", step=step)
    else:
        yield tr(
            "CPUE is proportional to the number of fish at the start of the {step}.", step=step
        )
    if selective_cpue:
        yield tr("It is also proportional to their selectivity.")
    if months is not None:
        first, last = (month_name(int(month)) for month in months)
        yield tr("It is fitted from {first} to {last} only.", first=first, last=last)
    elif weeks is not None:
        yield tr(
            "It is fitted from week {first} to week {last} only.", first=weeks[0], last=weeks[1]
        )
    elif days is not None:
        yield tr("It is fitted from day {first} to day {last} only.", first=days[0], last=days[1])
    yield tr(
        "Its errors are lognormal, with a standard deviation of {sigma_cpue:g}.",
        sigma_cpue=sigma_cpue,
    )
    if (sd := fit.fitted.query("source == 'catch'")["sd"].max()) > 0:
        yield tr(
            "The catch follows Baranov's equation, and its standard deviation is {sd:g}.", sd=sd
        )


def _line(fit: Result) -> Sentences:
    if "so_far" in fit.fitted:
        yield tr(
            "CPUE is proportional to the stock, which falls only by the catch: no fish "
            "arrives, leaves or dies of other causes. The fall in CPUE is fitted by least "
            "squares."
        )


def _separable(
    fit: Result, ages: Any, reference_age: int, terminal_f: float, terminal_selectivity: float
) -> Sentences:
    yield tr(
        "F is a year's effect times an age's effect (Pope and Shepherd 1982), fitted to the "
        "logarithms of the catch at age. Natural mortality comes from {source}. Selectivity "
        "is 1 at age {reference_age}, where F in the last year is assumed to be "
        "{terminal_f:g}. At the last true age, selectivity is assumed to be "
        "{terminal_selectivity:g}.",
        source=ages.source,
        reference_age=reference_age,
        terminal_f=terminal_f,
        terminal_selectivity=terminal_selectivity,
    )


def _curve(
    fit: Result,
    steepness: float,
    spawners_per_recruit: float,
    years: Any,
    lag: int,
    sigma_r: float,
    correction: str,
    centred: bool,
) -> Sentences:
    first, last = fit.series.index[[0, -1]]
    yield tr(
        "The curve of Beverton and Holt (1957) is fitted to the logarithms of the recruits of "
        "{first} to {last}, with steepness fixed at {steepness:g}. With no fishing, one "
        "recruit gives a spawning biomass of {spawners_per_recruit:g}. The lag from spawners "
        "to recruits, in years, is {lag}.",
        first=first,
        last=last,
        steepness=steepness,
        spawners_per_recruit=spawners_per_recruit,
        lag=lag,
    )
    if correction == "after":
        yield tr(
            "R₀ is then raised from a median to a mean, for a scatter of {sigma_r:g}.",
            sigma_r=sigma_r,
        )
    else:
        yield tr(
            "The likelihood takes the curve as a mean, for a scatter of {sigma_r:g}.",
            sigma_r=sigma_r,
        )
    if centred:
        yield tr("The deviations are centred on zero.")


def _logbook(fit: Result, factors: Any, model: str, bins: Any, drop_incomplete: bool) -> Sentences:
    names = listed([time_word("year"), *factors], most=len(factors) + 1)
    yield tr(
        "The logarithm of each record's catch ÷ effort is fitted by least squares (Maunder and "
        "Punt 2004). The factors are categorical, with no interactions: {names}.",
        names=names,
    )
    for name in bins or ():
        classes = joined(fit.effects(name).index, ", ")  # type: ignore[attr-defined]
        yield tr("The classes of {name} are {classes}.", name=name, classes=classes)
    if model == "delta-lognormal":
        yield tr(
            "That model has the records with a catch. A logistic model with the same factors "
            "gives the chance of a catch, and the two are multiplied."
        )
    if fit._fit.penalised:  # type: ignore[attr-defined]
        yield tr(
            "Some levels always or never catch, so each effect in the logistic model has a "
            "weak prior: normal around its factor's mean, with a standard deviation of "
            "{prior_sd:g} logits.",
            prior_sd=PRIOR_SD,
        )
    yield tr(
        "A year's value has every other factor averaged equally over its levels. The index is "
        "scaled to a mean of 1, and its CVs come from the delta method."
    )
    if drop_incomplete:
        yield tr("Any record with zero effort or a blank is left out.")


def _growth(fit: Result, t0: Any) -> Sentences:
    yield tr(
        "Length is L∞ (1 − exp(−k (age − t₀))), fitted to all years together by least squares."
    )
    if t0 is not None:
        yield tr("The age t₀ is fixed at {t0:g}.", t0=t0)


def _at_length(fit: Result) -> Sentences:
    if fit.series.index.name == "length" and "b" in fit.estimates:
        yield tr("Median weight is a Lᵇ, fitted by least squares on the logarithms.")
    elif fit.series.index.name == "length" and "l50" in fit.estimates:
        yield tr("The share mature is a logistic curve of length, fitted by binomial likelihood.")


def _catch_curve(fit: Result, first_age: Any, last_age: Any) -> Sentences:
    yield tr(
        "Each age has exp(−Z) times the fish of the age before, as in Chapman and Robson "
        "(1960). The fit is by multinomial likelihood. It assumes steady recruitment and "
        "mortality, and that all the ages used are equally easy to catch."
    )
    if first_age is None:
        yield tr("It starts one year after the commonest age.")
    if last_age is not None:
        yield tr("Fish older than {last_age} are left out.", last_age=last_age)


def _spawning_potential(
    fit: Result,
    linf: float,
    linf_cv: float,
    m_over_k: float,
    l50: float,
    l95: float,
    class_width: Any,
    sample_size: Any,
) -> Sentences:
    yield tr(
        "The model of Hordyk et al. (2016) is fitted to each sample's lengths by multinomial "
        "likelihood. It assumes a steady stock, logistic selectivity, and eggs in proportion "
        "to length cubed. L∞ is fixed at {linf:g}, with a CV of {linf_cv:g} among fish, and "
        "M/k at {m_over_k:g}. Half of the fish are mature at a length of {l50:g}, and 95% at "
        "{l95:g}.",
        linf=linf,
        linf_cv=linf_cv,
        m_over_k=m_over_k,
        l50=l50,
        l95=l95,
    )
    if sample_size is None:
        yield tr("Every fish counts as independent.")
    else:
        yield tr("Each sample counts as {sample_size:g} independent fish.", sample_size=sample_size)


def _search(fit: Result, restarts: int) -> Sentences:
    yield tr("The model was fitted by maximum likelihood, with any penalties named above.")
    if fit.settings.get("sigma_r") == "estimate":
        yield tr(
            "The random effects, and the logarithm of each catchability, were integrated out "
            "by Laplace's approximation (Skaug and Fournier 2006)."
        )
    if restarts:
        yield tr(
            "The fit is the best of a first search and {restarts:,} more from random starts.",
            restarts=restarts,
        )


def _bootstrap(fit: Result) -> Sentences:
    if isinstance(fit, Bootstrap):
        count = len(fit.draws) + fit.failed
        yield tr(
            "For its uncertainty, the model was refitted to {count:,} bootstrap data sets, "
            "each made of its predictions and fresh errors. The estimates are those of the "
            "first fit.",
            count=count,
        )


DESCRIPTIONS: tuple[Callable[..., Sentences], ...] = (
    *(_logbook, _production, _ages, _catch_at_age, _recruits, _bias, _season, _season_data),
    *(_line, _separable, _curve),
    *(_growth, _at_length, _catch_curve, _spawning_potential),
    *(_index_errors, _weights, _state_space, _search, _bootstrap, _uncertain_biology),
)
