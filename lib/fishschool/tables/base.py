"""What the tables share: they are checked once, never change, and show themselves."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NoReturn, Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..display import Block, Printable, legible
from ..errors import InputError, pair
from ..language import tr
from .wording import about, unit_words

Array = NDArray[Any]
Columns = dict[str, Array]
T = TypeVar("T")
ROWS_SHOWN = 12


class Table(Printable):
    """Named columns of numbers. Every attribute hands out a copy.

    Attributes
    ----------
    source
        The name of the file, without its folder.
    reading
        Sentences on how the file was read: sheet, encoding, separator and header row.
    notes
        Sentences on what was ignored, converted or left out.
    """

    source: str
    reading: str
    notes: tuple[str, ...]
    _columns: Columns
    _settings: dict[str, Any]  # a subclass's own attributes, such as catch_unit

    def __init__(
        self,
        columns: Mapping[str, Any],
        source: str,
        notes: Iterable[str] = (),
        reading: str = "",
        **settings: Any,
    ) -> None:
        vars(self).update(settings, _settings=settings)
        copied = {name: self._copied(name, values) for name, values in columns.items()}
        found = list(notes)
        try:
            checked = self._checked(copied, found)
        except InputError as error:
            error.args = (about(source, error.args[0]),)
            raise
        unique = tuple(dict.fromkeys(found))
        vars(self).update(_columns=checked, source=source, notes=unique, reading=reading)

    def _copied(self, name: str, values: Any) -> Array:
        return np.array(values, dtype=float)

    def _checked(self, columns: Columns, notes: list[str]) -> Columns:
        """Return the columns sorted and validated, and add to `notes`."""
        raise NotImplementedError

    def _heading(self) -> str:
        """Return what the table covers, in a few words."""
        raise NotImplementedError

    def to_frame(self) -> pd.DataFrame:
        """Return one DataFrame, which the table's reader can read back.

        Returns
        -------
        DataFrame
            A copy of every column, under the library's names, such as `catch_longline`.
        """
        return pd.DataFrame(self._columns, copy=True)

    def _with(self, columns: Columns) -> Self:
        return type(self)(columns, self.source, self.notes, self.reading, **self._settings)

    def _group(self, role: str) -> Columns:
        return members(self._columns, role)

    def _frame(self, group: Columns, key: str) -> pd.DataFrame:
        rows = pd.Index(self._columns[key], name=key, copy=True)
        values = np.array(list(group.values())).reshape(len(group), len(rows))
        return pd.DataFrame(values.T, index=rows, columns=list(group))

    def _between(self, name: str, span: Any, values: Array) -> Columns:
        """Return the rows whose `values` lie in `span`, which is (first, last)."""
        if span is None:
            return dict(self._columns)
        low, high = int(np.nanmin(values)), int(np.nanmax(values))
        first, last = pair(name, span, f"({low}, {high})")
        if not low <= first <= last <= high:
            raise InputError(
                tr(
                    "{source}: {name} must be a first and a last from {low} to {high}, "
                    "but it is ({first}, {last}).",
                    source=self.source,
                    name=name,
                    low=low,
                    high=high,
                    first=first,
                    last=last,
                )
            )
        keep = (values >= first) & (values <= last)
        return {column: x[keep] for column, x in self._columns.items()}

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(tr("A table cannot be changed. Make a new one from its .to_frame()."))

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def _block(self) -> Block:
        count = len(shown := self.to_frame())
        shown = (shown.iloc[np.r_[:5, -5:0]] if count > ROWS_SHOWN else shown).map(_as_written)
        shown = shown.set_index(shown.columns[0])
        remarks = [self.reading] if self.reading else []
        if count > ROWS_SHOWN:
            remarks.append(tr("{count:,} rows. Use .to_frame() to get them all.", count=count))
            dots = pd.DataFrame("…", index=["…"], columns=shown.columns)
            shown = pd.concat([shown.head(5), dots, shown.tail(5)])
        heading = self._heading()
        if unit := self._settings.get("catch_unit"):
            heading = tr("{heading}; catch in {unit}", heading=heading, unit=unit_words(unit))
        return about(self.source, heading), [shown, *remarks], self.notes


def members(columns: Mapping[str, T], role: str) -> dict[str, T]:
    """Return the columns `role` and `role_<name>`, by name. A lone `role` keeps that name."""
    return {
        column.removeprefix(f"{role}_"): values
        for column, values in columns.items()
        if column == role or column.startswith(f"{role}_")
    }


def prefixed(group: Mapping[str, Array], role: str) -> Columns:
    """Undo `members`."""
    if list(group) == [role]:
        return dict(group)
    return {f"{role}_{name}": values for name, values in group.items()}


def numbers(name: str, value: Any, shape: tuple[int, ...]) -> Array:
    """Return an argument of `replace` as an array of this shape. One number fills it."""
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(tr("{name} must hold numbers only.", name=name)) from None
    if array.ndim and array.shape != shape:
        wanted, found = (" × ".join(map(str, sizes)) for sizes in (shape, array.shape))
        raise InputError(
            tr(
                "{name} must have {wanted} values, but it has {found}.",
                name=name,
                wanted=wanted,
                found=found,
            )
        )
    return np.full(shape, array)


def aligned(name: str, value: Any, rows: Array, key: str) -> Array:
    """Return one column for `rows`. A Series is joined by its labels, never by position."""
    if not isinstance(value, pd.Series):
        return numbers(name, value, rows.shape)
    if not np.array_equal(value.index, rows):
        if not (value.index.is_unique and value.index.isin(rows).all()):
            first, last = rows[[0, -1]]
            raise InputError(
                tr(
                    "The rows of {name} must be labelled by {key}, from {first} to {last}, "
                    "each at most once.",
                    name=name,
                    key=key,
                    first=first,
                    last=last,
                )
            )
        value = value.reindex(rows)
    return numbers(name, value, rows.shape)


def named(name: str, value: Any, rows: Array, key: str) -> Columns:
    """Return a DataFrame or a dict as columns for `rows`, by name."""
    group = {str(label): aligned(name, x, rows, key) for label, x in value.items()}
    if len(group) != len(value.keys()):
        raise InputError(tr("Two columns of {name} have the same name. Rename one.", name=name))
    return group


def _as_written(value: float | str) -> str:
    if isinstance(value, str):
        return legible(value)
    return "–" if np.isnan(value) else f"{value:.0f}" if 1e6 <= value < 1e12 else f"{value:.6g}"
