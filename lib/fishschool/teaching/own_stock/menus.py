"""A file's first rows, with a menu above each column."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets

from ...language import tr, tr_as
from ...tables import PreviewColumn
from .. import messages
from ..turns import take_turns
from .choices import CV, INDEX, View

UNSET, IGNORE = "?", ""
CHOOSE = tr("choose…")
MOST_COLUMNS = 60  # each is three widgets, and the browser draws them slowly
YELLOW = "#E6B800"

LABELS = {
    "year": tr_as("column menu", "year"),
    "season": tr_as("column menu", "season"),
    "date": tr_as("column menu", "date"),
    "month": tr_as("column menu", "month"),
    "week": tr_as("column menu", "week"),
    "day": tr_as("column menu", "day"),
    "catch": tr_as("column menu", "catch"),
    "index": tr_as("column menu", "index"),
    "cv": tr_as("column menu", "CV"),
    "cpue": tr_as("column menu", "CPUE"),
    "effort": tr_as("column menu", "effort"),
    "fleet": tr_as("column menu", "fleet's name"),
    "survey": tr_as("column menu", "survey's name"),
    "value": tr_as("column menu", "value, of any kind"),
    "variable": tr_as("column menu", "kind of value"),
    "age": tr_as("column menu", "age"),
    "natural_mortality": tr_as("column menu", "natural mortality"),
    "weight": tr_as("column menu", "weight"),
    "weight_mid": tr_as("column menu", "mid-year weight"),
    "maturity": tr_as("column menu", "maturity"),
    "fecundity": tr_as("column menu", "fecundity"),
    "selectivity": tr_as("column menu", "selectivity"),
}


def _offer(roles: str) -> dict[str, str]:
    return {role: LABELS[role] for role in roles.split()}


#: The roles on offer, and their labels: for each reader, and for the files of `index=` and `cv=`.
ROLES = {
    "annual": _offer("year catch index cv effort fleet survey value variable"),
    "monthly": _offer("year season date month catch cpue effort")
    | {"weight": tr_as("column menu", "mean weight")},
    "ages": _offer("age natural_mortality weight weight_mid maturity fecundity selectivity"),
    INDEX: _offer("year index"),
    CV: _offer("year cv"),
}


class Menu(widgets.Dropdown):
    """A dropdown that reports the learner's choices, and not those that `show` makes."""

    def __init__(self, on_pick: Callable[[Any], None], width: str = "auto") -> None:
        super().__init__(layout={"width": width, "flex": "none"})
        self._on_pick, self._quiet = on_pick, False
        self.observe(self._changed, "index")
        take_turns([self])

    def show(self, labels: Mapping[Any, str], value: Any, locked: bool = False) -> None:
        self._quiet = True
        try:
            self._values = list(labels)
            self.options = list(map(str, labels.values()))
            self.index, self.disabled = self._values.index(value), locked
        finally:
            self._quiet = False

    def _changed(self, change: Any) -> None:
        if not self._quiet:
            self._on_pick(self._values[change["new"]])


def text(markup: str, style: str = "") -> str:
    """Wrap HTML so that a dollar sign in it does not start a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{markup}</div>'


def row(children: Sequence[widgets.Widget] = ()) -> widgets.HBox:
    return widgets.HBox(list(children), layout={"flex_flow": "row wrap", "align_items": "center"})


def labelled(label: str, widget: widgets.Widget) -> widgets.HBox:
    words = widgets.HTML(text(escape(str(label)), "white-space: nowrap"))
    return widgets.HBox([words, widget], layout={"margin": "0 1em 0 0"})


def tick_box(box: widgets.Checkbox, label: str) -> widgets.HBox:
    box.layout.width, box.layout.flex = "1.6em", "none"
    return widgets.HBox([box, widgets.HTML(text(escape(str(label))))])


class ColumnMenus:
    """The columns of one file. `on_pick` is given a column's key, and its role or None."""

    on_pick: Callable[[Any, str | None], None]

    def __init__(self) -> None:
        self.menus: dict[Any, Menu] = {}
        self._cells: dict[Any, widgets.HTML] = {}
        self._strip = widgets.HBox(layout={"flex_flow": "row wrap"})
        self._name, self._more = widgets.HTML(), widgets.HTML()
        self.widget = widgets.VBox([self._name, self._strip, self._more])

    def show(self, view: View, typed: Collection[Any]) -> None:
        """Show a file's columns. The roles that were `typed` in the cell cannot be changed."""
        columns, kind = view.found.columns, view.kind
        self._name.value = text(f"<b>{escape(view.name)}</b>")
        shown, rest = columns[:MOST_COLUMNS], len(columns) - MOST_COLUMNS
        if [column.key for column in shown] != list(self.menus):
            self._lay_out([column.key for column in shown])
        offered = ROLES[kind] | (_pairs(columns) if kind == "annual" else {})
        lines = min(max((len(x.header) for x in shown), default=0) // 9 + 1, 5)  # of a header
        for place, column in enumerate(shown, 1):
            unused = IGNORE if column.explained else UNSET
            value = _plain(column.role, offered) if column.role else unused
            labels = {UNSET: CHOOSE} if value == UNSET else {}
            labels |= offered | {IGNORE: tr_as("column menu", "ignore")}
            labels.setdefault(value, LABELS.get(value, value))
            locked = column.key in typed or place in typed
            if kind in (INDEX, CV):  # a position would be taken for one in the main file
                locked = column.key in typed or isinstance(column.key, int)
            self.menus[column.key].show(labels, value, locked)
            self._cells[column.key].value = _cells(column, value, lines)
        more = tr(
            "{rest} more columns have no menu. Give their roles in the cell, with `columns=`.",
            rest=rest,
        )
        self._more.value = text(messages.html(more)) if rest > 0 else ""
        self._more.layout.display = None if rest > 0 else "none"

    def _lay_out(self, keys: list[Any]) -> None:
        self.menus = {key: Menu(self._picker(key)) for key in keys}
        self._cells = {key: widgets.HTML() for key in keys}
        layout = widgets.Layout(width="9.5em", flex="none", margin="0 0 0.6em 0")
        self._strip.children = [
            widgets.VBox([self.menus[key], self._cells[key]], layout=layout).add_class(
                "fishschool-column"
            )
            for key in keys
        ]

    def _picker(self, key: Any) -> Callable[[str], None]:
        return lambda role: self.on_pick(key, role or None)


def _pairs(columns: Sequence[PreviewColumn]) -> dict[str, str]:
    """Offer the CV of each index, and the effort of each fleet, where there are several."""
    pairs = {}
    for role, partner in (("index", "cv"), ("catch", "effort")):
        owners = [x for x in columns if (x.role or "").startswith(f"{role}_")]
        for column in owners if len(owners) > 1 else ():
            header = column.header
            label = (
                tr("CV of {header}", header=header)
                if partner == "cv"
                else tr("effort of {header}", header=header)
            )
            pairs[partner + str(column.role).removeprefix(role)] = label
    return pairs


def _plain(role: str, offered: Mapping[str, str]) -> str:
    start = role.partition("_")[0]
    return start if role not in offered and start in offered else role


def _cells(column: PreviewColumn, value: str, header_lines: int) -> str:
    tint = (messages.GREEN if column.role else messages.GREY) if column.explained else YELLOW
    line = "overflow: hidden; text-overflow: ellipsis; white-space: pre; height: 1.5em"
    height = 1.5 * header_lines
    header = f"font-weight: bold; height: {height}em; overflow: hidden; overflow-wrap: anywhere"
    lines = [(column.header, header), *((cell, line) for cell in column.cells)]
    return text(
        "".join(
            f'<div title="{escape(x)}" style="{style}">{escape(x)}</div>' for x, style in lines
        ),
        f"border-top: 3px solid {tint}; background: {tint}18; padding: 0.2em 0.5em; "
        "width: 8.1em; box-sizing: content-box; "
        f"line-height: 1.5; text-align: right; opacity: {0.6 if value == IGNORE else 1}",
    )
