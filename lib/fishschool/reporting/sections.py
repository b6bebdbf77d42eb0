"""The paper after its first page, section by section. Each yields blocks, and lays nothing out."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .. import plots
from ..diagnostics.outcome import WORDS, all_of
from ..display import number_text, per_cent
from ..doubts import split
from ..errors import InputError, choice
from ..fitting import Result
from ..fitting.sources import source_words
from ..language import joined, marked, tr, tr_as
from ..plots.msy import has_status
from ..plots.tables import DRAWINGS
from ..plots.words import capitalised, time_word
from ..progress import each
from ..tables import LengthData
from .blocks import MSY, Heading, Illustration, Listing, Paper, Piece, Tabular, citing, prose
from .contents import Contents
from .front import first_page
from .methods import differences, methods
from .names import column_name, spelt
from .references import references
from .script import UnwritableError, script
from .wording import (
    distribution,
    labelled,
    option_name,
    ratio,
    rounded,
    runs_in_time,
    setting,
    span,
    with_unit,
    without_python,
)

DOTS_PER_INCH = 130
WIDEST = 10.0  #: inches; a figure this wide fills the page
MOST_COLUMNS = 7  #: that fit across a page, beside the first; a wider table is cut into several
MOST_YEARS = 10  #: in a strategy matrix
ARGUMENT = re.compile(r"[a-z]=\S")  #: a reader's note that shows one belongs in the appendix
WITHHELD = marked(
    "{table} lists what was fitted. Single records are not shown: they may be confidential."
)
#: The places for the author's own text, and what each asks for until it is filled.
PROMPTS = {
    "authors": tr("[Authors, and their institutions]"),
    "meeting": tr("[Meeting, date and document number]"),
    "introduction": tr(
        "[Describe the stock and its fisheries, the last assessment, and what the "
        "working party asked for.]"
    ),
    "data": tr(
        "[Say where the catches and the indices come from, how the indices were standardised, "
        "and what is missing.]"
    ),
    "methods": tr(
        "[Give the reasons for this model, and the source of each fixed value and prior.]"
    ),
    "discussion": tr(
        "[Answer each doubt and each failed check. Compare with the last assessment and "
        "with other models, and say what data would help most.]"
    ),
    "advice": tr("[State your advice, and the level of risk on which it rests.]"),
}
#: What differs for data on single trips or single fish.
SAMPLE_PROMPTS = {
    "data": tr("[Say how the records were collected and checked, and what is missing.]")
}


def describe(contents: Contents, title: str, text: Any = None) -> Paper:
    """Return the whole paper. `text` has the author's own words, by the names of `PROMPTS`."""
    own = ({"advice": ""} if contents.is_input else {}) | _checked_text(text)
    is_sample = contents.is_input or isinstance(contents.fit.data, LengthData)
    prompts = PROMPTS | (SAMPLE_PROMPTS if is_sample else {})

    def author(place: str, style: str = "body") -> list[Piece]:
        if place not in own:
            return [prose(prompts[place], style="prompt")]
        return [prose(x, style=style) for x in re.split(r"\n\s*\n", own[place].strip()) if x]

    sections: list[Callable[[Contents], Iterator[Piece]]]
    sections = [_data, _methods, _results, _diagnostics, _projections]
    data, how, results, checks, futures = each(lambda x: list(x(contents)), sections, tr("Report"))
    body = {
        "introduction": (tr("Introduction"), author("introduction")),
        "data": (tr("Data"), [*author("data"), *data]),
        "methods": (tr("Methods"), [*how, *author("methods")]),
        "results": (tr("Results"), results),
        "diagnostics": (tr("Diagnostics"), checks),
        "projections": (tr("Projections"), futures),
        "discussion": (tr("Discussion"), author("discussion")),
        "advice": (tr("Management advice"), author("advice")),
    }
    blocks = [Heading(str(title), 0), *author("authors", "byline"), *author("meeting", "byline")]
    blocks += first_page(contents)
    for number, (anchor, (heading, own_blocks)) in enumerate(
        (x for x in body.items() if x[1][1]), 1
    ):
        blocks += [
            Heading(f"{number}. {heading}", anchor=anchor, new_page=number == 1),
            *own_blocks,
        ]
    blocks += [
        *references([*how, *results, *checks]),
        *_tables(contents),
        *_repeating(contents, title),
    ]
    return Paper.of(str(title), blocks)


def _checked_text(text: Any) -> dict[str, str]:
    text = {} if text is None else text
    if not isinstance(text, Mapping) or not all(isinstance(x, str) for x in text.values()):
        raise InputError(
            tr('text must be a dictionary of your own words by place, such as {"authors": "…"}.')
        )
    return {choice(tr("A place in text"), place, PROMPTS): words for place, words in text.items()}


def _figure(caption: str, draw: Callable[..., Figure], *given: Any, **options: Any) -> Illustration:
    figure, png = draw(*given, **options), io.BytesIO()
    try:
        figure.savefig(png, format="png", dpi=DOTS_PER_INCH)
    finally:
        plt.close(figure)
    return Illustration(png.getvalue(), min(1, figure.get_figwidth() / WIDEST), caption=caption)


def _notes(notes: Any, already_said: Any, contents: Contents) -> Iterator[Piece]:
    said = set(map(str, already_said))
    for note in split(notes)[1]:
        if str(note) not in said:
            yield prose(without_python(note, contents.fit), style="bullet")


def _data(contents: Contents) -> Iterator[Piece]:
    fitted = contents.fit.fitted
    if contents.members:
        name = contents.fit._leader  # type: ignore[attr-defined]
        yield prose(
            tr(
                "These are the data of member {name}. The methods say how the others differ.",
                name=name,
            )
        )
    used = fitted[fitted["residual"].notna()]
    when = "season" if "season" in used else "time"
    rows = [
        [source_words(source), *map(str, (times.min(), times.max(), len(times)))]
        for source, times in used.groupby("source", sort=False)[when]
    ]
    header = [
        tr_as("one", "Series"),
        tr_as("of the times", "First"),
        tr_as("of the times", "Last"),
        tr("Observations"),
    ]
    coverage = Tabular(
        [header, *rows], "lrrr", caption=tr("The series to which the model was fitted.")
    )
    figures = []
    for name, table in contents.tables.items():
        if type(table) not in DRAWINGS:
            continue
        figures.append(_figure(tr("The data in {source}.", source=table.source), plots.data, table))
        covers = table._heading()
        words = marked("The data are from {source} ({covers}), and are shown in {figure}.")
        if name != "data":
            words = marked("The biology is from {source} ({covers}), and is shown in {figure}.")
        yield citing(words, source=table.source, covers=covers, figure=figures[-1])
        yield from (
            prose(note, style="bullet") for note in table.notes if not ARGUMENT.search(note)
        )
    if aged := contents.fit._central.settings.get("catch_at_age"):
        figures.append(
            _figure(
                tr("The catch at age in {source}.", source=aged.source), plots.catch_at_age, aged
            )
        )
        words = marked("The catch at age is from {source}, and is shown in {figure}.")
        yield citing(words, source=aged.source, figure=figures[-1])
    if rows and not isinstance(contents.fit.data, LengthData):
        words = marked("{table} lists what was fitted. Appendix A has every value.")
        yield citing(WITHHELD if contents.withholds_data else words, table=coverage)
        yield coverage
    yield from figures


def _methods(contents: Contents) -> Iterator[Piece]:
    fit = contents.fit
    first, last = fit.series.index[[0, -1]]
    time, version = time_word(fit.series.index.name), contents.about["fishschool"]
    yield prose(
        tr(
            "It covers each {time} from {first} to {last}, and was run with fishschool {version}.",
            time=time,
            first=first,
            last=last,
            version=version,
        )
        if runs_in_time(fit)
        else tr("It was run with fishschool {version}.", version=version),
        tr("Appendix B has what is needed to repeat it."),
        lead=f"{fit.title}.",
    )
    yield from _members(fit) if contents.members else _model(fit)


def _model(fit: Result) -> Iterator[Piece]:
    yield from map(prose, methods(fit))
    if priors := getattr(fit, "priors", None):
        rows = [
            [tr("Parameter"), tr("Distribution"), tr("Median"), tr("Middle 95%"), tr("Chosen by")]
        ]
        for name, prior in priors.items():
            middle, *ends = [np.nan] * 3 if prior.is_flat else prior.quantile([0.5, 0.025, 0.975])
            by = tr_as("chosen by", "default") if name in fit._model.defaults else tr("the authors")
            label = labelled(fit.quantities[name])
            rows.append([label, distribution(prior), rounded(middle), span(*ends), by])
        table = Tabular(rows, "llrrl", caption=tr("The priors."))
        yield from (citing(marked("{table} gives the priors."), table=table), table)


def _members(pooled: Any) -> Iterator[Piece]:
    """One member of each model is described in full, and the others by how they differ from it."""
    members, weights = pooled.members, pooled.settings["weights"]
    described: dict[type, Any] = {}
    for name in (pooled._leader, *members):
        described.setdefault(type(members[name]._model), name)
    msy = with_unit(MSY, pooled.quantities["msy"].unit)
    rows = [
        [
            tr("Member"),
            tr_as("of a model", "Settings"),
            tr_as("of a member", "Weight"),
            msy,
            f"B/B_{MSY}",
            f"F/F_{MSY}",
        ]
    ]
    for name, member in members.items():
        base, own = described[type(member._model)], member.estimates
        changes = differences(member, members[base])
        words = (
            tr("As member {base}, but: {changes}.", base=base, changes=changes)
            if changes
            else tr("As member {base}.", base=base)
        )
        status = rounded(own["msy"]), ratio(own["b_over_bmsy"]), ratio(own["f_over_fmsy"])
        words = tr("As in the text.") if name == base else words
        rows.append([str(name), words, f"{100 * weights[name]:.3g}%", *status])
    year = pooled.series.index[-1]
    caption = tr(
        "The members of the ensemble, and the status that each gives for {year}.", year=year
    )
    table = Tabular(rows, "llrrrr", dense=True, caption=caption)
    words = marked("Each member gives a share of the draws, in proportion to its weight ({table}).")
    yield from (citing(words, table=table), table)
    for name in described.values():
        title = members[name].title
        yield prose(lead=tr("Member {name}: {title}.", name=name, title=title))
        yield from (
            _members(members[name]) if hasattr(members[name], "members") else _model(members[name])
        )


def _results(contents: Contents) -> Iterator[Piece]:
    fit, summary = contents.fit, contents.fit.summary()
    rows, dated = (
        [[tr("Quantity"), tr("Estimate"), tr_as("end", "Low"), tr_as("end", "High"), tr("Unit")]],
        runs_in_time(fit),
    )
    for name, row in summary.iterrows():
        label = row["meaning"]
        when = f"{label}, {fit.series.index[-1]}" if name in fit.series and dated else label
        rows.append([when, *map(rounded, row[["estimate", "low", "high"]]), row["unit"]])
    note = without_python(summary.attrs["intervals"], fit)
    table = Tabular(rows, "lrrrl", note=note, caption=_flagged(tr("The estimates."), contents))
    caption = tr("The fit to the data, and what it says of the stock.")
    figures = [_figure(tr("The fit.") if contents.is_input else caption, plots.overview, fit)]
    if fit._central.settings.get("catch_at_age"):
        caption = tr(
            "Pearson residuals of the proportions at age, and mean ages with 95% intervals."
        )
        figures.append(_figure(caption, plots.age_residuals, fit))
    if has_status(fit) and fit.converged:
        if {"biomass", "f"} <= set(fit.series):
            caption = tr("Biomass and fishing, with 95% intervals where there are any.")
            figures.append(_figure(caption, plots.series, fit, "biomass", "f"))
        caption = tr(
            "Kobe plot: the stock's track against its targets. Dashed lines are the limits."
        )
        figures.append(_figure(caption, plots.kobe, fit, reference_points=contents.points))
    if getattr(fit, "priors", None):
        figures.append(_figure(tr("Each parameter's prior and posterior."), plots.priors, fit))
    words = marked("The fit is shown in {figures}.")
    if len(summary):
        words = marked("{table} gives the estimates, and the fit is shown in {figures}.")
    yield citing(words, table=table, figures=figures)
    yield from _notes(fit.notes, contents.remarks, contents)
    noted: dict[str, list[Any]] = {}
    for name, member in contents.members.items():
        for note in split(member.notes)[1]:
            noted.setdefault(without_python(note, member), []).append(name)
    for note, names in noted.items():
        members = all_of(names)
        lead = (
            tr("Members {members}.", members=members)
            if len(names) > 1
            else tr("Member {members}.", members=members)
        )
        yield prose(note, style="bullet", lead=lead)
    yield from [table, *figures] if len(summary) else figures
    if fit.settings.get("factors"):
        yield from _factors(fit)


def _factors(fit: Any) -> Iterator[Piece]:
    rows = [[tr("Step"), tr("Levels"), tr("Variance explained"), "AIC", tr("Last year ÷ first")]]
    for name, levels, explained, aic, trend in fit.terms.itertuples():
        rows.append(
            [time_word(name), f"{levels:,}", f"{explained:.1%}", f"{aic:,.1f}", rounded(trend)]
        )
    note = tr("The variance is that of log CPUE, in the records with a catch.")
    table = Tabular(rows, "lrrrr", note=note, caption=tr("The model, as each factor is added."))
    caption = tr(
        "The index as each factor is added, and that factor's influence in the final model."
    )
    figure = _figure(caption, plots.steps, fit)
    words = marked("{table} and {figure} show what each factor does, after Bentley et al. (2012).")
    yield from (citing(words, table=table, figure=figure), table, figure)


def _flagged(caption: str, contents: Contents) -> str:
    """Mark the numbers of a failed fit, so that they cannot travel without the warning."""
    return caption if contents.fit.converged else f"{caption} {tr('NOT CONVERGED: do not use.')}"


def _diagnostics(contents: Contents) -> Iterator[Piece]:
    if not (review := contents.review):
        yield prose(tr("No checks were run."))
        return
    rows, figures = [[tr_as("diagnostic", "Check"), tr("Outcome"), tr("Finding")]], []
    for check in review.values():
        topic, finding = check.topic, without_python(check.finding, contents.fit)
        rows.append([topic.title, WORDS[check.outcome], f"{topic.question} {finding}"])
        if not check.points.empty:
            figures.append(_figure(f"{topic.title}. {topic.question}", plots.diagnostic, check))
    table = Tabular(rows, "lll", caption=tr("The checks, and what each found."))
    words = marked("{counts} {table} gives each finding.")
    if figures:
        words = marked("{counts} {table} gives each finding, and the evidence is in {figures}.")
    yield citing(words, counts=review._counts, table=table, figures=figures)
    if str(review.title) != str(contents.fit.title):
        yield prose(tr("The checks are of one fit behind the draws: {title}.", title=review.title))
    for check in (check for check in review.values() if check.advice):
        said = without_python(f"{check.topic.why} {check.advice}", contents.fit)
        yield prose(said, style="bullet", lead=tr("Failed: {title}.", title=check.topic.title))
    yield prose(review._blind_spots, tr("For the use of such checks, see Carvalho et al. (2021)."))
    yield from (table, *figures)


def _projections(contents: Contents) -> Iterator[Piece]:
    if not (futures := contents.projections):
        return
    matrices = [_matrix(contents, event) for event in ("green", "below_limit", "above_f_limit")]
    if len(futures) > 1:
        caption = tr(
            "The options, after the stock's history: medians, and any band holds 90% of runs."
        )
        figure = _figure(caption, plots.options, futures)
    else:
        figure = _figure(
            tr("The projection, after the stock's history."), plots.fan, futures._first
        )
    first, last = futures._first.catch.index[[0, -1]]
    yield citing(
        marked(
            "The stock was projected from {first} to {last} ({figure}). All options have the same "
            "random numbers, and each is assumed to be carried out exactly. {tables} are the Kobe "
            "II strategy matrices."
        ),
        first=first,
        last=last,
        figure=figure,
        tables=matrices,
    )
    if shared := len({str(future._about) for future in futures.values()}) == 1:
        yield prose(futures._first._about)
    for name, future in futures.items():
        settings = future.settings
        said = [f"{option_name(future.title, future)}.", "" if shared else future._about]
        for key in ("catch", "known_catch", "limits", "steepness"):
            if settings[key] is not None and not (key == "catch" and np.isscalar(settings[key])):
                label, value = capitalised(spelt(key)), setting(settings[key])
                said.append(f"{label}: {value}.")
        lead = "" if str(name) == str(future.title) else f"{option_name(name, future)}."
        yield prose(*said, style="bullet", lead=lead)
    if futures.doubts:
        yield prose(lead=tr("The doubts in the summary hold for these projections too."))
    for code, doubt in futures.doubts.items():
        if contents.fit.doubts.get(code) != doubt:
            yield prose(without_python(doubt, contents.fit), style="warning")
    yield from _notes(futures.notes, contents.fit.notes, contents)
    yield from (figure, *matrices)


def _matrix(contents: Contents, event: str) -> Tabular:
    matrix = contents.projections.matrix(event)
    count, meaning = matrix.shape[1], matrix.attrs["event"]
    step = -(-count // MOST_YEARS)
    shown = matrix.iloc[:, (count - 1) % step :: step]
    rows = [[tr("Option"), *map(str, shown.columns)]]
    for (name, future), chances in zip(contents.projections.items(), shown.to_numpy(), strict=True):
        rows.append([option_name(name, future), *map(per_cent, chances)])
    return Tabular(
        rows, "l" + "r" * shown.shape[1], caption=tr("The chance that {meaning}.", meaning=meaning)
    )


def _tables(contents: Contents) -> Iterator[Piece]:
    fit = contents.fit
    whole = tr("Estimates in full") if contents.withholds_data else tr("Estimates and data in full")
    yield Heading(tr("Appendix A. {whole}", whole=whole), anchor="tables")
    time = time_word(fit.series.index.name)
    series = fit.series.rename(columns=lambda name: labelled(fit.quantities[name]))
    series = series.reset_index(names=time, allow_duplicates=True)
    yield from _long(series, number_text, _flagged(tr("Estimates by {time}.", time=time), contents))
    for name, frame in () if contents.withholds_data else contents.inputs.items():
        source = getattr(fit.data if name == "data" else fit._central.settings[name], "source", "")
        caption = (
            tr("The data in {source}, as fitted.", source=source)
            if source
            else tr("The data, as fitted.")
        )
        yield from _long(frame.rename(columns=column_name), _as_given, caption)


def _long(table: pd.DataFrame, write: Callable[[Any], str], caption: str) -> Iterator[Tabular]:
    """Yield tables that are narrow enough to print. Each repeats the columns that name a row."""
    rows = [list(map(capitalised, table.columns))]
    rows += [list(map(write, row)) for row in table.itertuples(index=False, name=None)]
    keys = 1 + int(table.iloc[:, 0].duplicated().any())  # such as the year and the month
    others = np.arange(keys, table.shape[1])
    for group in np.array_split(others, max(1, -(-len(others) // MOST_COLUMNS))):
        cells = [[row[i] for i in (*range(keys), *group)] for row in rows]
        yield Tabular(cells, "l" * keys + "r" * len(group), dense=True, caption=caption)


def _as_given(value: Any) -> str:
    return "–" if pd.isna(value) else f"{value:.9g}" if isinstance(value, float) else str(value)


def _repeating(contents: Contents, title: str) -> Iterator[Piece]:
    yield Heading(tr("Appendix B. Repeating the analysis"), anchor="repeating", new_page=True)
    rows = [[tr("Item"), tr("Value")], *map(list, contents.about.items())]
    for table in contents.tables.values():
        if reading := joined([table.reading, *filter(ARGUMENT.search, table.notes)]):
            rows.append([tr("Reading {source}", source=table.source), reading])
    yield Tabular(rows, "ll", caption=tr("Versions, seeds, and how the files were read."))
    points = contents.points if has_status(contents.fit) else None
    try:
        code = script(contents, title=str(title), reference_points=points)
    except UnwritableError as error:
        name = str(error)
        yield prose(
            tr("[Add your code here. This part is your own: {name}.]", name=name), style="prompt"
        )
        return
    said = [
        tr(
            "This Python holds the data and every setting, and needs no other file. With these "
            "versions it gives the same numbers, wherever a seed is recorded."
        )
    ]
    if contents.withholds_data:
        said = [
            tr(
                "This Python holds every setting, but not the logbook. It reads the file of "
                'records that fs.export(result, "index.csv") writes.'
            )
        ]
    if contents.projections and not contents.projects_this_fit:
        said.append(tr("It leaves out the projections, which were made from another result."))
    yield from (prose(*said), Listing(code))
