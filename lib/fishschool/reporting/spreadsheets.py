"""Results as CSV files or as a workbook. Text is never a formula, and numbers are not rounded."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator, Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..diagnostics import Review
from ..doubts import split
from ..errors import choice
from ..fitting import Result
from ..language import speaking, tr
from .contents import Contents, named_file, named_language, settings_in_words, write_files

FORMULA_MARKS = ("=", "+", "-", "@")  #: a spreadsheet runs a CSV cell that starts with one


def export(
    fit: Result,
    path: str | PathLike[str],
    *,
    review: Review | bool = False,
    projections: Any = None,
    decimal: str = ".",
    language: str | None = None,
    overwrite: bool = False,
) -> list[Path]:
    """Write a result's tables for a spreadsheet, and return the files written.

    Parameters
    ----------
    fit
        Any fit, bootstrap, risk run or posterior, of any model.
    path
        "stock.xlsx" gives a workbook with a sheet for each table. "stock.csv" gives a file for
        each: stock-estimates.csv, stock-series.csv, and so on.
    review, projections, overwrite
        As for `report`, but no checks are run unless you ask.
    decimal
        For CSV: "," writes decimal commas, with semicolons between the columns.
    language
        The language of the notes and meanings, such as "es". By default that of the course. The
        names of the tables and their headers are the same in every language.

    Returns
    -------
    list of Path
        The tables are about, estimates, series, fitted, data and settings; and ages, diagnostics,
        projections and draws where there are any.

    Examples
    --------
    >>> import tempfile
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in fs.export(fit, f"{folder}/albacore.csv")][:2]
    ['albacore-about.csv', 'albacore-estimates.csv']
    """
    path, decimal = named_file(path, (".xlsx", ".csv")), choice("decimal", decimal, (".", ","))
    language, found = named_language(language), Contents.of(fit, review, projections)
    with speaking(language):
        tables = all_tables(found)
        if path.suffix.lower() == ".xlsx":
            contents = {path: workbook(tables)}
        else:
            contents = {
                path.with_stem(f"{path.stem}-{k}"): csv(v, decimal) for k, v in tables.items()
            }
    write_files(contents, overwrite)
    return list(contents)


def csv(table: pd.DataFrame, decimal: str = ".") -> bytes:
    """Return UTF-8 with the mark by which Excel knows it.

    >>> csv(pd.DataFrame({"=name": [-0.5]}), ",").decode("utf-8-sig").split()
    ['"\\'=name"', '-0,5']
    """

    def cell(value: Any) -> str:
        if not isinstance(value, str):
            return "" if value is None else str(value).replace(".", decimal)
        guard = "'" * value.lstrip().startswith(FORMULA_MARKS)
        return '"' + guard + value.replace('"', '""') + '"'

    separator = ";" if decimal == "," else ","
    return "".join(separator.join(map(cell, row)) + "\r\n" for row in _rows(table)).encode(
        "utf-8-sig"
    )


def workbook(tables: Mapping[str, pd.DataFrame]) -> bytes:
    import xlsxwriter  # on first use, so that a report needs no workbook code

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True})
        for name, table in tables.items():
            sheet = book.add_worksheet(name)
            for row, values in enumerate(_rows(table)):
                for column, value in enumerate(values):
                    if isinstance(value, str):  # write() would take some text as a formula
                        sheet.write_string(row, column, value, wrapped if row else bold)
                    elif value is not None:
                        sheet.write_number(row, column, value)
            sheet.freeze_panes(1, 0)
            sheet.autofit(500)
    return content.getvalue()


def _rows(table: pd.DataFrame) -> Iterator[list[Any]]:
    """Yield the header, then each row: text, finite numbers, and None for a blank."""
    yield [str(name) for name in table.columns]
    for row in table.itertuples(index=False, name=None):
        yield [_value(item) for item in row]


def _value(item: Any) -> Any:
    if isinstance(item, bool | np.bool_) or not isinstance(item, Real):
        return None if item is None else str(item)
    if math.isfinite(item):
        return item
    if math.isnan(item):
        return None
    return tr("infinity") if float(item) > 0 else tr("minus infinity")


def all_tables(contents: Contents) -> dict[str, pd.DataFrame]:
    fit, summary = contents.fit, contents.fit.summary()
    about = [(tr("Doubt ({code})", code=code), doubt) for code, doubt in fit.doubts.items()]
    about += [*contents.about.items(), (tr("Intervals"), summary.attrs["intervals"])]
    about += [(tr("Note"), note) for note in split(fit.notes)[1]]
    for table in contents.tables.values():
        about += [
            (tr("Reading {source}", source=table.source), x)
            for x in (table.reading, *table.notes)
            if x
        ]
    _, of_projections = split(getattr(contents.projections, "notes", ()))
    about += [(tr("Projections"), note) for note in of_projections]
    labels = {name: fit.quantities[name] for name in fit.series}
    about += [
        (tr("Series {name}", name=k), f"{q.label} ({q.unit})".removesuffix(" ()"))
        for k, q in labels.items()
    ]
    tables = {
        "about": pd.DataFrame(about, columns=["item", "value"]),
        "estimates": _flagged(summary.rename_axis("name").reset_index(), fit),
        "series": _flagged(contents.series.reset_index(), fit),
        "fitted": fit.fitted,
        **contents.inputs,
        "settings": pd.DataFrame(settings_in_words(fit.settings).items(), None, ["name", "value"]),
    }
    if len(proportions := getattr(fit._central, "proportions", ())):
        tables["proportions"] = pd.DataFrame(proportions)
    if contents.review:
        tables["diagnostics"] = contents.review.table.reset_index()
    if futures := contents.projections:
        by_option = {str(name): future.summary() for name, future in futures.items()}
        tables["projections"] = pd.concat(by_option, names=["option"]).reset_index()
    if (draws := fit.draws) is not None:
        tables["draws"] = draws.reset_index()
    return tables


def _flagged(table: pd.DataFrame, fit: Result) -> pd.DataFrame:
    """Mark the numbers of a failed fit, so that they cannot travel without the warning."""
    return table if fit.converged else table.assign(warning=tr("NOT CONVERGED: do not use"))
