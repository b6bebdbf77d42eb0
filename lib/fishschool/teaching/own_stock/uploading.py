"""A box that takes a learner's files, by its button or by a path, and says how they were read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from html import escape
from os import PathLike
from typing import Any

import ipywidgets as widgets

from ... import datasets
from ...errors import InputError, whole
from ...language import joined, tr, tr_as
from ...tables import Annual, LengthData, Logbook, PreviewColumn
from ...tables.wording import month_name
from .. import messages
from ..turns import take_turns
from .advice import CATCH_ALONE, RECORDS
from .choices import (
    AGES,
    AT_AGE,
    CV,
    INDEX,
    KINDS,
    MAIN,
    MONTHS,
    YEARS,
    Call,
    Chosen,
    File,
    Picks,
    View,
    literal,
)
from .menus import CHOOSE, YELLOW, ColumnMenus, Menu, labelled, row, tick_box

RUN_AGAIN = tr("Now choose Run, then Run All Cells. This box keeps your file and your choices.")
ADD_UP = tr("Add up the catch and effort of rows that have the same year or month.")
IN_MENUS = {"sheet", "where", "columns", INDEX, CV}  # other arguments are offered as tick boxes
HOLDS = {
    MAIN: tr_as("a file holds", "the catch"),
    INDEX: tr_as("a file holds", "indices"),
    CV: tr_as("a file holds", "the CVs of the indices"),
    "": tr_as("a file holds", "nothing: remove this file"),
}
OTHER_FILES = {
    "logbook": (tr("This looks like a logbook."), RECORDS[Logbook][1]),
    "lengths": (tr("This looks like a table of lengths."), RECORDS[LengthData][1]),
    AT_AGE: (
        tr("This looks like catch at age."),
        tr("Lesson 21 fits it together with your yearly catch and an index."),
    ),
}

#: Running the cell again makes a new box. If that forgot the file, the cells below would assess
#: the example in its place.
KEPT: dict[str, Chosen] = {}


def upload(path: str | PathLike[str] = "", **how: Any) -> Upload:
    """Return a box for a table of catch and indices, by year, month, week or day.

    The box shows the first rows, with a menu above each column.

    Parameters
    ----------
    path
        A file to read in place of an upload.
    **how
        Arguments of `read_annual` or `read_monthly`. They come before the menus.

    Returns
    -------
    Upload
        Its `table` is the file at `path`, else the last upload, else a bundled example. Its `code`
        is the line of Python that reads the file in the same way.

    Examples
    --------
    >>> upload().table.source
    'atlantic_albacore.csv'
    """
    return Upload(KEPT.setdefault("stock", Chosen(YEARS)), path, how)


def upload_ages(path: str | PathLike[str] = "", **how: Any) -> Upload:
    """Return a box for a table of ages.

    Parameters
    ----------
    path, **how
        As for `upload`. `how` goes to `read_ages`.

    Returns
    -------
    Upload
        Its `table` is None until it has a file.

    Examples
    --------
    >>> print(upload_ages().table)
    None
    """
    return Upload(KEPT.setdefault("ages", Chosen(AGES)), path, how)


class Upload:
    """The widgets of one box. `table` is what it has read, and `code` reads it again."""

    def __init__(self, chosen: Chosen, path: Any, how: dict[str, Any]) -> None:
        self._chosen, self._path, self._how = chosen, path, how
        if "season_start" in how:
            start = how.pop("season_start")
            chosen.season_start = whole("season_start", start, at_least=1, at_most=12)
        self._table: Any = None
        self._error = self.code = ""
        self._views: list[View] = []
        self._records: Call | None = None  # if the file is for another lesson
        self._fixes: Sequence[Mapping[str, Any]] = ()
        self.columns: dict[str, ColumnMenus] = {}  # by file
        self.holds: dict[str, Menu] = {}  # by file
        self.where: dict[Any, Menu] = {}  # by column
        self.ticks: dict[str, widgets.Checkbox] = {}  # by argument, as it is typed
        self.widget = self._lay_out()
        self._read(either=True)

    @property
    def table(self) -> Any:
        """The table. A file that could not be read is an error, and never gives the example."""
        if self._records:
            raise InputError(joined([*self._words(), tr("To read it, type:"), self.code]))
        if self._error:
            raise InputError(tr("Your file could not be read. {error}", error=self._error))
        return self._table

    @property
    def _own(self) -> bool:
        return bool(self._path or self._chosen.files)

    @property
    def _picks(self) -> Picks:
        return self._chosen.picks.setdefault(str(self._path or ""), Picks())

    @property
    def _unexplained(self) -> list[PreviewColumn]:
        return [x for view in self._views for x in view.found.columns if not x.explained]

    @property
    def _catch_alone(self) -> bool:
        return isinstance(self._table, Annual) and self._table.index.columns.empty

    # What the learner does

    def _receive(self, change: Any) -> None:
        if change["new"]:
            new = [File(file["name"], bytes(file["content"])) for file in change["new"]]
            self._chosen.take(new, afresh=change["owner"] is self.button)
            change["owner"].value = ()  # so that a mended file of the same name counts as new
            self._read(either=True)

    def _forget(self, _: object) -> None:
        self._chosen.keep([])
        self._chosen.picks.pop("", None)
        self._read()

    def _choose(self, _: object) -> None:
        if self.rows.value != self._chosen.rows:
            self._picks.columns, self._picks.settings = {}, {}
        self._chosen.rows, self._chosen.season_start = self.rows.value, self.season.value
        self._read()

    def _pick_holds(self, file: File, holds: str) -> None:
        file.holds = holds
        self._chosen.keep([x for x in self._chosen.files if x is not file or holds])
        self._read(either=True)

    def _pick_sheet(self, sheet: str) -> None:
        self._chosen.picks[str(self._path or "")] = Picks(sheet)
        self._read(either=True)

    def _pick_rows(self, key: Any, value: str | None) -> None:
        self._picks.where.pop(key, None)
        if value is not None:
            self._picks.where[key] = value
        self._read()

    def _pick_role(self, place: int, key: Any, role: str | None) -> None:
        view = self._views[place]
        self._picks.give(view, key, role)
        if role and view.kind in (INDEX, CV):  # left to the reader, it keeps the name that pairs it
            columns = self._call(YEARS).without(key).views()[place].found.columns
            if any(x.key == key and str(x.role).partition("_")[0] == role for x in columns):
                del self._picks.columns[key]
        self._read()

    def _tick(self, name: str, value: Any, change: Any) -> None:
        self._picks.settings.pop(name, None)
        if change["new"]:
            self._picks.settings[name] = value
        self._read()

    def _ignore_rest(self, _: object) -> None:
        self._picks.columns |= dict.fromkeys(column.key for column in self._unexplained)
        self._read()

    # Reading

    def _call(self, rows: str) -> Call:
        files = {MAIN: self._path} if self._path else self._chosen.sources()
        source = files.pop(MAIN)
        how, start = files | self._picks.under(self._how), self._chosen.season_start
        call = Call(KINDS[rows], source, how)
        if rows != MONTHS:
            return call
        with suppress(InputError):  # days and weeks find their own seasons, unless one is chosen
            if start == Chosen.season_start and call.read().step != "month":
                return call
        return Call(KINDS[rows], source, {"season_start": start} | how)

    def _read(self, either: bool = False) -> None:
        """With `either`, the files may be new, and of the other kind than the chosen one."""
        rows, call = self._chosen.rows, None
        self._table, self._error, self._views, self._fixes = None, "", [], ()
        self._records = None
        try:
            if self._own:
                call = self._call(rows)
                self._views = call.views()
                self._table = call.read()
            elif rows != AGES:
                self._table = datasets.atlantic_albacore()
        except Exception as error:  # in a widget's callback, an error would not be seen at all
            self._error, self._fixes = messages.describe(error), getattr(error, "fixes", ())
        undecided = either and self._error and rows != AGES and not self._picks.columns
        if either and self._error and self._picks.prune(self._views):
            self._read(either)
        elif not (undecided and self._try_other(MONTHS if rows == YEARS else YEARS)):
            if call and self._error and not self._picks.columns:
                self._records = call.for_records()
            self._show(call)

    def _try_other(self, rows: str) -> bool:
        """Change to `rows` if that reads the file. If not, keep its fault in sight."""
        try:
            self._call(rows).read()
        except InputError as error:
            views = self._call(rows).views() if self._views else []
            if any(x.role == "month" for view in views for x in view.found.columns):
                self._error += " " + tr("If the rows are months: {error}", error=error)
            return False
        self.rows.value = rows  # this reads it again
        return True

    # Showing

    def _show(self, call: Call | None) -> None:
        own, rows, uploads = self._own, self._chosen.rows, self._own and not self._path
        call = self._records or (None if self._error else call)
        self.code = call.code() if call else ""
        self._files.children = [*self._tick_boxes(), row(self._file_menus()), *self._first_rows()]
        shown = {self.button: not self._path, self.forget: uploads}
        shown |= {self.another: uploads and rows == YEARS, self.ignore: bool(self._unexplained)}
        shown |= {self.rows: own and rows != AGES, self.season: own and rows == MONTHS}
        for widget, visible in shown.items():
            widget.layout.display = None if visible else "none"
        menus, order = (self._files, self.ignore), self.widget.children
        middle = (self.line, *menus) if self._records else (*menus, self.line)
        self.widget.children = (*order[:2], *middle, self.preview)
        heading, more = self._words()
        read = YELLOW if self._unexplained or self._catch_alone else messages.GREEN
        colour = messages.ORANGE if self._error else read if own else messages.GREY
        colour = YELLOW if self._records else colour
        self.message.value = messages.box(
            f"<b>{escape(str(heading))}</b> {escape(str(more))}", colour
        )
        self.line.value = _code_block(self.code, uploads, bool(self._records)) if self.code else ""
        self.preview.value = self._table._repr_html_() if own and self._table is not None else ""

    def _tick_boxes(self) -> list[widgets.Widget]:
        """Offer the settings that a refusal proposes, beside those that are already ticked."""
        ticked = list(self._picks.settings.items()) if self._own else []
        proposed = [item for fix in self._fixes if len(fix) == 1 for item in fix.items()]
        self.ticks, parts = {}, []
        for name, value in ticked + proposed:
            if name not in IN_MENUS and name not in self._how:
                setting = f"{name}={literal(value)}"
                box = widgets.Checkbox((name, value) in ticked, indent=False)
                box.observe(partial(self._tick, name, value), "value")
                take_turns([box])
                self.ticks[setting] = box
                label = (
                    ADD_UP
                    if name == "add_up"
                    else tr("Use the setting {setting}.", setting=setting)
                )
                parts.append(tick_box(box, label))
        return parts

    def _file_menus(self) -> list[widgets.Widget]:
        """Return the menus that say what each of several files holds."""
        files = self._chosen.files if not self._path else []
        self.holds, parts = {}, []
        for file in files if len(files) > 1 else ():
            name = file.name
            menu = self.holds[name] = Menu(partial(self._pick_holds, file), "16em")
            unset: dict[str | None, str] = {} if file.holds else {None: CHOOSE}
            menu.show({**unset, **HOLDS}, file.holds)
            parts.append(labelled(tr("{name} holds", name=name), menu))
        return parts

    def _first_rows(self) -> list[widgets.Widget]:
        typed = self._how.get("columns")
        parts = [row([*self._sheet_menu(), *self._row_menus()])]
        before, self.columns = self.columns, {}
        for place, view in enumerate(self._views):
            grid = before.pop(view.name, None) or ColumnMenus()
            grid.show(view, typed if isinstance(typed, Mapping) else ())
            grid.on_pick = partial(self._pick_role, place)
            self.columns[view.name] = grid
            parts.append(grid.widget)
        return parts

    def _sheet_menu(self) -> list[widgets.Widget]:
        if not self._views or self._views[0].kind in (INDEX, CV):
            return []
        found, asked = self._views[0].found, self._how.get("sheet", self._picks.sheet)
        open_question = any("sheet" in fix for fix in self._fixes)
        if isinstance(asked, list | tuple) or (len(found.sheets) < 2 and asked is None):
            return []
        gone = isinstance(asked, str) and self._error and asked not in found.sheets
        sheet = None if open_question or gone else found.sheet
        labels: dict[str | None, str] = {} if sheet else {None: CHOOSE}
        self.sheet.show(labels | {x: x for x in found.sheets}, sheet, "sheet" in self._how)
        return [labelled(tr("Sheet"), self.sheet)]

    def _row_menus(self) -> list[widgets.Widget]:
        """Return the menus that choose the rows of one stock, area or the like."""
        picked, typed = self._picks.where if self._views else {}, self._how.get("where")
        groups = {key: (value,) for key, value in picked.items()}
        for view in reversed(self._views):
            groups |= view.found.groups
        self.where, parts = {}, []
        for key, values in groups.items():
            if not (isinstance(typed, Mapping) and key in typed):
                value = picked.get(key)
                menu = self.where[key] = Menu(partial(self._pick_rows, key), "14em")
                labels = {x: x for x in (*values, value) if x}
                menu.show({None: tr_as("a column's value", "anything"), **labels}, value)
                parts.append(labelled(tr("Read the rows where column “{key}” is", key=key), menu))
        return parts

    def _words(self) -> tuple[str, str]:
        error = self._error
        if self._records:
            heading, use = OTHER_FILES[self._records.kind]
            if self._views and self._views[0].found.columns:
                return heading, tr("{use} If it is something else, use the menus.", use=use)
            return heading, use
        if error:
            if self._path:
                advice = tr(
                    "{error} Use the menus, or mend the file and run this cell again.", error=error
                )
            else:
                advice = tr(
                    "{error} Use the menus, or mend the file and upload it again.", error=error
                )
            return tr("Your file could not be read."), advice
        if self._unexplained:
            names = ", ".join(f"“{column.header or column.key}”" for column in self._unexplained)
            advice = tr(
                "These numbers are not used: {names}. Choose what each column is, or “ignore”.",
                names=names,
            )
            return tr("Your file was read, but not all of it."), advice
        if self._catch_alone:
            return tr("Your file was read, but it has catch alone."), CATCH_ALONE
        if self._own:
            return tr("Your file was read."), joined([tr("Check it below."), RUN_AGAIN])
        if self._table is None:
            return tr("No table of ages."), tr("You need one only for an age-structured model.")
        example = self._table.source
        return tr("No file yet."), tr("The cells below use an example, {example}.", example=example)

    def _lay_out(self) -> widgets.VBox:
        chosen, wide = self._chosen, {"description_width": "initial"}
        ages = chosen.rows == AGES
        label = tr("Upload ages") if ages else tr("Upload your file")
        self.button = widgets.FileUpload(description=label, multiple=not ages)
        self.another = widgets.FileUpload(description=tr("Add indices or CVs"), multiple=True)
        self.button.layout.width, self.another.layout.width = "15em", "16em"
        self.forget = widgets.Button(description=tr("Remove my file"), icon="undo")
        self.forget.layout.width = "13em"
        kinds = [(tr("Years"), YEARS), (tr("Months, weeks or days"), MONTHS)]
        self.rows = widgets.Dropdown(
            options=[(tr("Ages"), AGES)] if ages else kinds,
            value=chosen.rows,
            description=tr("Rows are"),
            style=wide,
        )
        months = {str(month_name(month)): month for month in range(1, 13)}
        self.season = widgets.Dropdown(
            options=months,
            value=chosen.season_start,
            description=tr("Season starts in"),
            style=wide,
        )
        self.rows.layout.width, self.season.layout.width = "22em", "22em"
        self.sheet = Menu(self._pick_sheet, "14em")
        self.ignore = widgets.Button(
            description=tr("Ignore the columns that are left"), layout={"width": "20em"}
        )
        self._files = widgets.VBox()
        self.message, self.line, self.preview = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self.preview.add_class("jp-RenderedHTMLCommon")
        self.forget.on_click(self._forget)
        self.ignore.on_click(self._ignore_rest)
        for button in (self.button, self.another):
            button.observe(self._receive, "value")
        for menu in (self.rows, self.season):
            menu.observe(self._choose, "value")
        top = row([self.button, self.another, self.forget, self.rows, self.season])
        take_turns([*top.children, self.ignore])
        parts = [top, self.message, self._files, self.ignore, self.line, self.preview]
        return widgets.VBox(parts).add_class("fishschool-upload")

    def __repr__(self) -> str:
        return str(joined(self._words()))

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return {**self.widget._repr_mimebundle_(), "text/plain": repr(self)}


def _code_block(code: str, uploaded: bool, elsewhere: bool) -> str:
    words = tr("This Python repeats your choices. Copy it, because a restart empties the box.")
    words = tr("Copy this Python to that lesson.") if elsewhere else words
    if uploaded:
        words += " " + tr("It needs your files in the notebook's folder.")
    style = "white-space: pre-wrap; overflow-wrap: anywhere; user-select: all; margin: 0.3em 0"
    block = f'<pre class="fishschool-code" style="{style}">{escape(code)}</pre>'
    return messages.box(escape(words) + block, messages.GREY)
