"""Rows by day or by week: the season of each, and its number in that season."""

from __future__ import annotations

import datetime
from itertools import pairwise

import numpy as np

from ...errors import InputError
from ...language import tr
from ..checks import listed
from ..wording import role_words, step_name
from . import rows
from .cells import quoted
from .request import Request
from .values import Column, When, is_recent, step_number, when

DAYS = {"day": 1, "week": 7}
IN_A_YEAR = {"day": 365, "week": 52}
CLOSED = 60  #: days with no row, after which another season may start
Dated = dict[str, Column]  # by role


def spacing(columns: list[Column], request: Request) -> str | None:
    """Return "day" or "week", if that is how far apart the rows are."""
    found = _dated(columns)
    if numbered := _numbered(found):
        years = found.get("year") or found.get("season")
        yearly = years and len(set(years.cells)) == len(years.cells) > 2  # as a survey's day is
        return None if yearly else numbered.label.role
    if request.add_up:  # dates are then added by month
        return None
    try:
        dates = _dates(found, request)
    except InputError:  # the caller shows the fault, if there are too many dates for months
        cells = {cell for one in found.values() for cell in one.cells}
        full = [x for cell in cells if (x := when(cell, "date")) and x.day]
        days = {x.day for x in full}
        return "day" if len(days) > 2 and len(full) > 2 * len({x[:2] for x in full}) else None
    gaps = np.diff(np.unique([date.toordinal() for date in dates]))
    if len(gaps) < 2 or np.median(gaps) > 15:
        return None
    return "week" if np.mean(gaps % 7 == 0) > 0.7 else "day" if np.median(gaps) < 11 else None


def _dated(columns: list[Column]) -> Dated:
    """Return the columns that date the rows. A column of days or weeks may hold dates."""
    found = {x.label.role: x for x in columns if x.label.role in rows.WRITE}
    for role in found.keys() & DAYS:
        if step_number(found[role].cells[0]) is None:
            column = found.pop(role)
            if when(column.cells[0], "date"):
                found.setdefault("date", column)
    return found


def _numbered(found: Dated, step: str | None = None) -> Column | None:
    """Return the column that numbers the days or weeks, unless the rows have whole dates."""
    first = when(found["date"].cells[0], "date") if "date" in found else None
    if (first and first.day) or found.keys() >= {"month", "day"}:
        return None
    return found.get(step or "") or found.get("day") or found.get("week")


def keys(columns: list[Column], request: Request) -> list[rows.Key]:
    found, step = _dated(columns), str(request.step)
    named = found.get("season")
    seasons = [x.year or 0 for x in rows.years_in(named, request.notes)] if named else None
    if numbered := _numbered(found, step):
        if numbered.label.role != step:
            raise InputError(
                tr(
                    "There is no column for {step}. Add one, or give each row its date.",
                    step=role_words(step),
                )
            )
        seasons, numbers = _from_numbers(numbered, found, seasons, request)
    else:
        dates = _dates(found, request)
        seasons = seasons or _seasons(dates, request)
        starts = dict(sorted(set(zip(seasons, dates, strict=True)), reverse=True))
        _check_seasons(seasons, dates, starts, bool(named or request.season_start), request)
        slack = 0 if request.add_up else DAYS[step] // 2  # a weekly row may be a day or two early
        passed = [(date - starts[season]).days for season, date in zip(seasons, dates, strict=True)]
        numbers = [(days + slack) // DAYS[step] + 1 for days in passed]
        firsts = listed(sorted(starts.values()))
        request.note(
            tr(
                "Each {step} is counted from its season's first date: {firsts}.",
                step=step_name(step),
                firsts=firsts,
            )
        )
    gaps = [
        b - a
        for (x, a), (y, b) in pairwise(sorted({*zip(seasons, numbers, strict=True)}))
        if x == y
    ]
    if gaps and min(gaps) > 1:
        request.note(
            tr(
                "No two rows are next to each other in time, yet each was read as one {step}. If "
                "a row covers a longer time, number the rows 1, 2, 3 and so on, under {header}. "
                "Every rate is then per row.",
                step=step_name(step),
                header=step,
            )
        )
    return [(*pair, DAYS[step]) for pair in zip(seasons, numbers, strict=True)]


def _dates(found: Dated, request: Request) -> list[datetime.date]:
    if found.keys() >= {"month", "day"} and "date" not in found:
        column, months = found["day"], rows.calendar_months(found, request)
        days = rows.each(column, step_number, request.notes, fill=False)
        parts = [(*month, day) for month, day in zip(months, days, strict=True)]
    elif "date" in found:
        column = found["date"]
        given = rows.each(column, _whole_date, request.notes, fill=False)
        numbers = rows.months_in(column, given, [x.year for x in given], request)
        parts = [
            (x.year, month, x.day if month == x.month or not x.month else x.month)
            for x, month in zip(given, numbers, strict=True)
        ]
    else:
        raise InputError(
            tr('There is no column of dates. Add one, headed "date", "day" or "week".')
        )
    dates = []
    for row, part in enumerate(parts):
        try:
            dates.append(datetime.date(*part))
        except ValueError:
            raise column.refusal(row, tr("There is no such date. Correct it.")) from None
    return dates


def _whole_date(cell: object) -> When | None:
    found = when(cell, "date")
    return found if found and found.year and found.day else None


def _seasons(dates: list[datetime.date], request: Request) -> list[int]:
    """Name each date's season: by the month given, or else by the closed times between."""
    if month := request.season_start:
        return [date.year - (date.month < month) for date in dates]
    start = min(dates)
    seasons = {start: start.year}
    for before, date in pairwise(sorted(set(dates))):
        if (date - before).days > CLOSED and date.year > start.year:
            start = date
        if (date - start).days > 366:
            fix = request.propose(season_start=min(dates).month)
            raise InputError(
                tr(
                    "The rows run from {start} to {date} with no closed season between. Give the "
                    "month in which each season starts, as in {fix}.",
                    start=start,
                    date=date,
                    fix=fix,
                )
            )
        seasons[date] = start.year
    return [seasons[date] for date in dates]


def _check_seasons(
    seasons: list[int],
    dates: list[datetime.date],
    starts: dict[int, datetime.date],
    stated: bool,
    request: Request,
) -> None:
    """Refuse what may be two seasons under one name."""
    advice = tr('Add a column "season", with a different number for each season.')
    for (before, last), (season, date) in pairwise(sorted({*zip(seasons, dates, strict=True)})):
        if (date - (start := starts[season])).days > 366:
            raise InputError(
                tr(
                    "Season {season} runs from {start} to {date}. {advice}",
                    season=season,
                    start=start,
                    date=date,
                    advice=advice,
                )
            )
        if season == before and (date - last).days > CLOSED and not stated:
            fix = request.propose(season_start=start.month)
            raise InputError(
                tr(
                    "There is no row between {last} and {date}, so that year may have two seasons. "
                    "{advice} If it is one season, give {fix}.",
                    last=last,
                    date=date,
                    advice=advice,
                    fix=fix,
                )
            )


def _from_numbers(
    column: Column, found: Dated, seasons: list[int] | None, request: Request
) -> tuple[list[int], list[int]]:
    """Return the seasons, and numbers that count on through New Year."""
    step, header = column.label.role, quoted(column.label.text)
    numbers, period = rows.each(column, step_number, request.notes, fill=False), IN_A_YEAR[step]
    if "month" in found and max(numbers) <= 5 and len(set(found["month"].filled)) > 1:
        raise InputError(
            tr(
                "{header} starts again in each month. Count on, or give each row's date.",
                header=header,
            )
        )
    dated = found.get("year") if seasons is None else None
    if dated:
        seasons = [x.year or 0 for x in rows.years_in(dated, request.notes)]
    elif seasons is None:
        seasons = [1] * len(numbers)
        request.note(tr("There is no column for year or season, so all rows are of season 1."))
    labels, given = np.array(seasons), np.array(numbers)
    counted = given.copy()
    for label in np.unique(labels):
        (own,) = np.nonzero(labels == label)
        (drops,) = np.nonzero(np.diff(given[own]) < -0.85 * period)
        if len(drops) == 1 and given[own[-1]] < given[own[0]]:
            counted[own[drops[0] + 1 :]] += max(period, given[own].max())
    if dated and (counted == given).all() and is_recent(dated.cells[0]):
        last = {x: max(period, given[labels == x].max()) for x in seasons}
        days = DAYS[step] * (given - 1) + DAYS[step] // 2
        first = {x: datetime.date(x, 1, 1) for x in last}
        dates = [first[x] + datetime.timedelta(int(n)) for x, n in zip(seasons, days, strict=True)]
        if given.max() <= period + 1:  # they may be numbers of the calendar
            seasons = np.minimum(_seasons(dates, request), labels).tolist()
            counted += [last.get(a, period) * (a < b) for a, b in zip(seasons, labels, strict=True)]
    if (counted != given).any():
        request.note(
            tr(
                "A season runs through New Year, and {header} was counted on from there.",
                header=header,
            )
        )
    return seasons, counted.tolist()
