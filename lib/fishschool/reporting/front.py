"""The first page: the status, the doubts, the management table and the options."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..abundance import quadrants
from ..diagnostics.outcome import FAILED, all_of, in_sentence
from ..display import number_text, per_cent
from ..fitting import Result
from ..language import ENGLISH, current, joined, marked, tr
from ..plots.fits import MOST_SERIES
from ..plots.msy import CORNERS, _typical, has_status
from ..plots.words import capitalised, time_word
from ..projection.targets import POINTS, ReferencePoints, passed
from ..tables import Logbook
from ..tables.wording import unit_words
from ..translation.pages import about
from .blocks import LIMIT, MSY, TARGET, Heading, Piece, Tabular, prose
from .contents import Contents
from .wording import (
    labelled,
    option_name,
    ratio,
    rounded,
    runs_in_time,
    span,
    with_unit,
    without_python,
)

HEADER = [tr("Quantity"), tr("Estimate"), tr("95% interval")]
RECENT = 5  #: years or seasons
SOON = 3  #: years of a measure, after which the options are first compared
RATIO_TO = {"b0": "depletion", "bmsy": "b_over_bmsy", "fmsy": "f_over_fmsy"}
#: By whether biomass is below its target, and F above its target.
STATUS = {
    (False, False): marked(
        "In {year} the stock was not overfished, and not subject to overfishing."
    ),
    (True, False): marked("In {year} the stock was overfished, but not subject to overfishing."),
    (False, True): marked(
        "In {year} the stock was not overfished, but was subject to overfishing."
    ),
    (True, True): marked("In {year} the stock was overfished, and subject to overfishing."),
}
#: By whether the interval of biomass, and that of F, lies on both sides of the target.
UNSURE = {
    (False, False): "",
    (True, False): tr("Whether it was overfished is uncertain: the interval includes the target."),
    (False, True): tr(
        "Whether there was overfishing is uncertain: the interval includes the target."
    ),
    (True, True): tr("Both findings are uncertain: their intervals include the targets."),
}
#: By whether biomass is below its limit, and F above its limit.
LIMITS = {
    (False, False): tr("Neither estimate is beyond its limit."),
    (True, False): tr("Biomass was below its limit."),
    (False, True): tr("F was above its limit."),
    (True, True): tr("Biomass was below its limit, and F above its limit."),
}
QUADRANTS = {
    "green": tr("Green: not overfished, no overfishing"),
    "yellow": tr("Yellow: overfished, no overfishing"),
    "orange": tr("Orange: not overfished, overfishing"),
    "red": tr("Red: overfished, overfishing"),
}


def first_page(contents: Contents) -> Iterator[Piece]:
    fit = contents.fit
    yield Heading(tr("Summary"), anchor="summary")
    tables: list[Piece] = []
    if not fit.converged:
        lead = tr("NOT CONVERGED: do not use the estimates in this paper.")
        yield prose(tr("It gives no stock status and no advice."), style="warning", lead=lead)
    elif fit.fitted.empty or fit.settings.get("prior_only"):
        lead = tr("No index of abundance was fitted, so this paper gives no stock status.")
        yield prose(style="warning", lead=lead)
    elif has_status(fit):
        standing = Standing(fit, contents.points)
        yield _status(standing)
        tables = [_management(standing), *_kobe_chances(standing)]
    else:
        headline, *tables = _without_msy(contents)
        yield headline
    yield from _doubts(contents)
    yield from tables
    if contents.projections and tables:
        yield _options(contents)
    if current() != ENGLISH:
        yield prose(about(), style="small")
        yield prose(
            tr("Numbers have a decimal point, and a comma between thousands: 0.5 and 12,000."),
            style="small",
        )


class Standing:
    """Biomass and F in the last year, each as a ratio to its target and its limit."""

    def __init__(self, fit: Result, points: ReferencePoints) -> None:
        self.fit, self.points, self.year = fit, points, fit.series.index[-1]
        rows, draws = {}, {}
        for name, over_msy in points._over_msy(fit).items():
            times, level = points._parts(name)
            column = RATIO_TO.get(level, "f_over_fmsy")
            scale = times if level in RATIO_TO else over_msy
            row = fit.intervals(column).div(_typical(fit, name, scale), axis=0).iloc[-1].copy()
            if (paths := fit.series_draws(column)) is not None:
                draws[name] = paths.iloc[-1] / scale
            if np.ndim(scale):  # a proxy is uncertain too, and only draws can show how much
                ends = draws[name].quantile([0.025, 0.975]).to_numpy() if draws else np.nan
                row[["low", "high"]] = ends
            rows[name] = row
        self.ratios, self.draws = pd.DataFrame(rows).T, pd.DataFrame(draws)

    def beyond(self, name: str, column: str = "estimate") -> bool:
        return bool(passed(name, self.ratios.at[name, column]))

    def chance(self, name: str) -> str:
        return per_cent(passed(name, self.draws[name]).mean())


def _status(standing: Standing) -> Piece:
    targets, limits = ("b_target", "f_target"), ("b_limit", "f_limit")
    overfished, overfishing = map(standing.beyond, targets)
    b, f = (ratio(standing.ratios.at[name, "estimate"]) for name in targets)
    b_target, f_target = (standing.points.labels[name] for name in targets)
    b_unsure, f_unsure = (standing.beyond(x, "low") != standing.beyond(x, "high") for x in targets)
    below, above = map(standing.beyond, limits)
    label = in_sentence(standing.fit.quantities["biomass"])
    ratios = tr(
        "{label} was {b} times its target ({b_target}), and F was {f} times its target "
        "({f_target}).",
        label=label,
        b=b,
        b_target=b_target,
        f=f,
        f_target=f_target,
    )
    said = [capitalised(ratios), LIMITS[below, above]]
    if len(standing.draws):
        low, high = map(standing.chance, limits)
        said.append(
            tr(
                "The chance that biomass was below its limit is {low}, and that F was above its "
                "limit, {high}.",
                low=low,
                high=high,
            )
        )
    status = tr(STATUS[overfished, overfishing], year=standing.year)
    unsure = UNSURE[b_unsure, f_unsure]  # in bold too: the first sentence is often quoted alone
    if standing.fit.doubts:
        said.append(tr("These are the model's estimates, and the doubts below could change them."))
    return prose(*said, style="status", lead=f"{status} {unsure}".strip())


def _doubts(contents: Contents) -> Iterator[Piece]:
    fit, review = contents.fit, contents.review
    if fit.doubts:
        yield Heading(tr("Doubts: read these before the numbers"), 2)
    for doubt in fit.doubts.values():
        yield prose(without_python(doubt, fit), style="bullet")
    yield from (prose(remark, style="bullet") for remark in contents.remarks)
    if not review:
        yield prose(style="warning", lead=tr("This fit has not been checked."))
        return
    failed = all_of([check.topic.title for check in review.values() if check.outcome == FAILED])
    said = [review._counts, tr("Failed: {failed}.", failed=failed) if failed else ""]
    if count := len(contents.members):
        said.append(tr("Only one of the {count:,} members was checked.", count=count))
    yield prose(*said, style="body" if review.passed else "warning", lead=f"{tr('Diagnostics')}.")


def _row(label: str, values: Any, write: Any = rounded) -> list[str]:
    return [label, write(values["estimate"]), span(values["low"], values["high"], write)]


def _caption(words: str, fit: Result) -> str:
    """The first page names the model and the file, so that neither can be mistaken."""
    source = getattr(fit.data, "source", "")
    return joined([words, f"{fit.title}.", source and tr("Data: {source}.", source=source)])


def _management(standing: Standing) -> Tabular:
    fit, year, labels = standing.fit, standing.year, standing.points.labels
    rows, summary, known = [HEADER], fit.summary(), fit.quantities
    if len(catch := _recent_catch(fit)):
        first, unit = catch.index[0], known["catch"].unit
        rows.append(
            [with_unit(tr("Catch in {year}", year=year), unit), number_text(catch.iloc[-1]), ""]
        )
        rows.append(
            [
                with_unit(tr("Mean catch, {first}–{year}", first=first, year=year), unit),
                number_text(catch.mean()),
                "",
            ]
        )
    for name, symbol in {"msy": MSY, "bmsy": f"B_{MSY}", "fmsy": f"F_{MSY}"}.items():
        if name in summary.index:
            rows.append(_row(with_unit(symbol, known[name].unit), summary.loc[name]))
    ratios = {"depletion": "B/B₀", "b_over_bmsy": f"B/B_{MSY}", "f_over_fmsy": f"F/F_{MSY}"}
    for name, symbol in ratios.items():
        if name in fit.series:
            words = tr("{symbol} in {year}", symbol=symbol, year=year)
            rows.append(_row(words, fit.intervals(name).iloc[-1], ratio))
    symbols = {"b_target": f"B/B_{TARGET}", "f_target": f"F/F_{TARGET}"}
    symbols |= {"b_limit": f"B/B_{LIMIT}", "f_limit": f"F/F_{LIMIT}"}
    for name, symbol in symbols.items():
        if standing.points._parts(name) != (1, POINTS[name][1]):
            point = symbol.partition("/")[2]
            words = tr(
                "{symbol} in {year}, where {point} is {label}",
                symbol=symbol,
                year=year,
                point=point,
                label=labels[name],
            )
            rows.append(_row(words, standing.ratios.loc[name], ratio))
    note = []
    if {"biomass", "f"} <= set(known):
        b, f = in_sentence(known["biomass"]), in_sentence(known["f"])
        note.append(
            tr(
                "B is {b} at the start of the year, and B₀ its unfished level. F is the {f}.",
                b=b,
                f=f,
            )
        )
    if standing.points == ReferencePoints():
        note.append(
            tr(
                "The targets and limits are the IOTC's interim values for albacore, and may not be "
                "those adopted for this stock."
            )
        )
    if standing.draws.empty:
        note.append(
            tr("A single fit gives no Kobe chances: those need a bootstrap or a posterior.")
        )
    return Tabular(
        rows, "lrr", note=joined(note), caption=_caption(tr("Management quantities."), fit)
    )


def _recent_catch(fit: Result) -> pd.Series:
    """The data's own catch, where they have one: a model's may differ in its last figures."""
    catch = getattr(fit.data, "total_catch", fit.series.get("catch", pd.Series()))
    return catch.iloc[-RECENT:]


def _kobe_chances(standing: Standing) -> Iterator[Tabular]:
    if count := len(standing.draws):
        targets = {"b_target": "b_over_bmsy", "f_target": "f_over_fmsy"}
        chances = quadrants(standing.draws.rename(columns=targets))
        yield Tabular(
            [list(QUADRANTS.values()), [per_cent(chances[name]) for name in QUADRANTS]],
            "cccc",
            colours=[CORNERS[name][0] for name in QUADRANTS],
            caption=tr(
                "The chance of each Kobe quadrant in {year}, from {count:,} draws.",
                year=standing.year,
                count=count,
            ),
        )


def _without_msy(contents: Contents) -> Iterator[Piece]:
    """A headline, the last seasons or years, and the estimates. A model says which matter most."""
    fit = contents.fit
    series, summary, known = fit.series, fit.summary(), fit.quantities
    time, last = time_word(series.index.name), series.index[-1]
    recent = {name: fit.intervals(name).iloc[-RECENT:] for name in series}
    said = []
    leading = fit._model.tracked or (fit._model.size or series.columns[0],)
    for name in leading if runs_in_time(fit) else summary.index[:1]:
        row = summary.loc[name] if name in summary.index else recent[name].iloc[-1]
        what = in_sentence(known[name])
        amount = with_unit(rounded(row["estimate"]), known[name].unit)
        if name == "last_over_first":
            first = series.index[0]
            said.append(
                tr(
                    "The index of {last} is {amount} times that of {first}.",
                    last=last,
                    amount=amount,
                    first=first,
                )
            )
        elif name in summary.index and not (name in series and runs_in_time(fit)):
            said.append(tr("The estimate of {what} is {amount}.", what=what, amount=amount))
        else:
            said.append(
                tr(
                    "For {time} {last}, the estimate of {what} is {amount}.",
                    time=time,
                    last=last,
                    what=what,
                    amount=amount,
                )
            )
    yield prose(*_meaning(contents), style="status", lead=" ".join(map(capitalised, said)))
    if len(summary):
        rows = [_row(labelled(known[name]), row) for name, row in summary.iterrows()]
        yield Tabular([HEADER, *rows], "lrr", caption=_caption(tr("The estimates."), fit))
    if not runs_in_time(fit):
        return
    columns = {capitalised(time): list(map(str, series.index[-RECENT:]))}
    if hasattr(fit.data, "seasons"):
        catch = fit.data.table.groupby("season")["catch"].agg(lambda x: x.sum(skipna=False))
        label = with_unit(tr("Catch"), unit_words(fit.data.catch_unit))
        columns[label] = list(map(number_text, catch.reindex(series.index[-RECENT:])))
    for name in list(series)[:MOST_SERIES]:
        cells = (_row("", row)[1:] for _, row in recent[name].iterrows())
        columns[labelled(known[name])] = [f"{x} ({ends})".removesuffix(" (–)") for x, ends in cells]
    table = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    caption = tr("The latest estimates by {time}, with 95% intervals.", time=time)
    yield Tabular(table, "l" + "r" * (len(columns) - 1), caption=caption)


def _meaning(contents: Contents) -> Iterator[str]:
    """What a manager may take from a headline that is no status."""
    if "spr" in contents.fit.series:
        yield tr(
            "That is the share of its eggs that a fish still lays in its life, against one in "
            "an unfished stock. A common target is 0.4, and a common limit is 0.2. The "
            "intervals take the growth and natural mortality as exact, and an error of 10% in "
            "L∞ can nearly double the estimate. Lengths alone give no catch limit."
        )
    elif contents.is_input:
        yield tr(
            "This is an input to an assessment. It does not say whether the stock is overfished."
        )
        if isinstance(contents.fit.data, Logbook):
            yield tr("The index cannot see a change that was not recorded, such as better gear.")
    else:
        yield tr(
            "This model has no reference points, so it does not say whether the stock is "
            "overfished."
        )


def _options(contents: Contents) -> Tabular:
    futures = contents.projections
    one, (start, end) = futures._first, futures._open_years
    first, last, unit = start - 1, end - 1, one.quantities["catch"].unit
    years = sorted({min(first + SOON - 1, last), last})
    header = [
        tr("Option"),
        with_unit(tr("Catch set"), unit),
        with_unit(tr("Mean catch taken"), unit),
    ]
    header += [
        tr("{symbol} in {year}", symbol=f"B/B_{MSY}", year=last),
        *(tr("Chance of green in {year}", year=year) for year in years),
    ]
    rows = [[*header, tr("Risk of B below B_lim")]]
    for name, future in futures.items():
        chances = [*future.chances.loc[years, "green"], future.risk("b_limit", years=(start, end))]
        taken = future.catch.loc[first:].to_numpy().mean()
        size = ratio(future.table("b_over_bmsy").loc[last].median())
        catches = [_catch_set(future.settings["catch"]), number_text(taken)]
        rows.append([option_name(name, future), *catches, size, *map(per_cent, chances)])
    note = [
        tr(
            "B/B_MSY is a median. The risk is that of being below the limit in any year from "
            "{start} to {end}.",
            start=start,
            end=end,
        )
    ]
    if any(future.collapsed.any() for future in futures.values()):
        note.append(tr("Where the stock collapses, less is taken than was set."))
    if first > one.catch.index[0]:
        note.append(tr("The catch before {first} is taken as known.", first=first))
    if one._source.replicates == 1:
        note.append(tr("The estimates are taken as exact, so these chances are too sure."))
    if not contents.projects_this_fit:
        note.append(
            tr("These options were projected from another result than the one in this paper.")
        )
    runs = one.settings["runs"]
    caption = tr(
        "Options for the yearly catch, {first}–{last}. Runs of each: {runs:,}.",
        first=first,
        last=last,
        runs=runs,
    )
    return Tabular(rows, "l" + "r" * len(header), note=joined(note), caption=caption)


def _catch_set(catch: Any) -> str:
    """Return the catch, if it is the same in every year: one number, or one for each fleet."""
    named = dict(catch) if isinstance(catch, Mapping | pd.Series) else {0: catch}
    amounts = list(named.values()) if all(isinstance(key, str) for key in named) else [catch]
    constant = all(isinstance(amount, Real) for amount in amounts)
    return number_text(float(sum(amounts))) if constant else tr("varies")
