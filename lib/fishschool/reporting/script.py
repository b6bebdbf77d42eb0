"""The Python that repeats an analysis: its data, its fit, its checks, its options and its paper.

The data are written out in full, since a table may have been cut or changed after it was read.
Every statement starts at the margin, so the code survives a copy that loses its indents.
"""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from .. import diagnostics, projection
from ..fitting import Result
from ..fitting.replicates import Bootstrap
from ..language import ENGLISH, speaking
from ..projection.ensembles import Ensemble
from ..tables import Logbook
from ..tables.base import Table
from .contents import Contents

WIDTH = 96  #: characters that fit across the page
IMPORTS = {"np": "import numpy as np", "pd": "import pandas as pd"}
IMPORTS["stats"] = "from scipy import stats"


class Brackets(NamedTuple):
    """Code that may be broken into lines between its items."""

    opening: str
    items: list[Code]
    closing: str


Code = str | Brackets


class UnwritableError(Exception):
    """The analysis used something that is not the library's, such as the author's own model."""


def script(contents: Contents, **arguments: Any) -> str:
    """Return the code. `arguments` are those of `report` that are not among the `contents`."""
    code, futures = Script(), contents.projections
    result = code.assign("result", code.write(contents.fit))
    if contents.review:
        checks = code.call(diagnostics.review, [result], contents.review._settings)
        arguments["review"] = code.assign("review", checks)
    else:
        arguments["review"] = False
    if futures and contents.projects_this_fit:
        options = {name: _without_none(one.settings) for name, one in futures.items()}
        first = next(iter(options.values()))
        shared = {name: first[name] for name in projection.running.SHARED if name in first}
        own = {k: {x: v for x, v in one.items() if x not in shared} for k, one in options.items()}
        compared = code.call(projection.compare, [result, own], shared)
        arguments["projections"] = code.assign("futures", compared)
    given = _without_none(arguments)
    code.lines += _lines(code.call("fs.report", [result, "repeated.html"], given))
    return "\n".join([*sorted(code.imports, key=_import_order), "", *code.lines]) + "\n"


class Name(str):
    """A variable of the script."""


class Script:
    """Lines of code, and the imports that they need."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.imports = {"import fishschool as fs"}
        self._names: dict[str, Name] = {}  #: by their code, so that a table is written once

    def assign(self, name: str, code: Code) -> Name:
        if isinstance(code, Name):
            return code
        if (text := _flat(code)) not in self._names:
            taken = sum(x.partition("_")[0] == name for x in self._names.values())
            self._names[text] = Name(f"{name}_{taken + 1}" if taken else name)
            self.lines += _lines(_after(f"{self._names[text]} = ", code))
        return self._names[text]

    def call(self, function: Any, arguments: list[Any], settings: Mapping[str, Any]) -> Brackets:
        items = [self.write(value) for value in arguments]
        items += [_after(f"{name}=", self.write(value)) for name, value in settings.items()]
        return Brackets(f"{self._name_of(function)}(", items, ")")

    def write(self, value: Any) -> Code:
        """Return code whose value equals `value`."""
        match value:
            case Name():
                return value
            case np.generic():
                return self.write(value.item())
            case np.random.Generator():  # the paper says that its seed is not recorded
                return "None"
            case float() if not math.isfinite(value):
                self.imports.add(IMPORTS["np"])
                return str(value).replace("nan", "np.nan").replace("inf", "np.inf")
            case str():
                return repr(str(value))
            case None | int() | float() | range():
                return repr(value)
            case Mapping():
                items = [
                    _after(f"{_flat(self.write(k))}: ", self.write(v)) for k, v in value.items()
                ]
                return Brackets("{", items, "}")
            case list():
                return Brackets("[", list(map(self.write, value)), "]")
            case tuple():
                return Brackets("(", list(map(self.write, value)), ",)" if len(value) == 1 else ")")
            case np.ndarray():
                return self.call("np.array", [value.tolist()], {})
            case pd.Timestamp():
                return self.call("pd.Timestamp", [str(value)], {})
            case pd.Index():
                return self.call("pd.Index", [value.tolist()], _without_none({"name": value.name}))
            case pd.Series():
                return self.call("pd.Series", [value.tolist(), value.index], {})
            case pd.DataFrame():
                return self.call("pd.DataFrame", [value.to_dict("list"), value.index], {})
            case Logbook():
                return self.call("fs.read_logbook", ["index-data.csv"], {})
            case Table():
                columns = value.to_frame().to_dict("list")
                table = self.call(type(value), [columns, value.source], value._settings)
                return self.assign(type(value).__name__.lower(), table)
            case Result():
                return self._result(value)
        family = getattr(getattr(value, "dist", None), "name", "")  # a prior, if it is SciPy's own
        if family and type(getattr(stats, family, None)) is type(value.dist):
            return self.call(f"stats.{family}", list(value.args), value.kwds)
        if is_dataclass(value):
            given = {x.name: getattr(value, x.name) for x in fields(value) if x.init}
            unset = {x.name for x in fields(value) if given.get(x.name) is x.default}
            return self.call(type(value), [], {k: v for k, v in given.items() if k not in unset})
        raise UnwritableError(type(value).__name__)

    def _result(self, result: Result) -> Code:
        if isinstance(result, Bootstrap):
            fit = self.assign("fit", self.write(result.fit))
            count = len(result.draws) + result.failed
            return self.call(f"{fit}.bootstrap", [count], {"seed": result.seed})
        if isinstance(result, Ensemble):
            members = {k: self.assign("member", self.write(x)) for k, x in result.members.items()}
            return self.call(projection.ensemble, [members], result.settings)
        function, data = _maker(result), result.data
        if "data" in (names := inspect.signature(function).parameters):
            return self.call(function, [self.assign("data", self.write(data))], result.settings)
        table = self.assign("data", self.write(data))  # such as Leslie's, which takes its columns
        return self.call(function, [Name(f"{table}[{name!r}]") for name in names], {})

    def _name_of(self, function: Any) -> str:
        if isinstance(function, str):
            self.imports |= {v for k, v in IMPORTS.items() if function.startswith(f"{k}.")}
            return function
        if function in _public():
            return _public()[function]
        if not function.__module__.startswith("fishschool."):
            raise UnwritableError(function.__name__)
        self.imports.add(f"from {function.__module__} import {function.__name__}")
        return str(function.__name__)


@cache
def _public() -> dict[Any, str]:
    """Return the name by which a user calls each function and class of the analysis."""

    def inside(module: Any) -> Iterator[tuple[Any, str]]:
        for name in getattr(module, "__all__", ()):
            if inspect.ismodule(value := getattr(module, name)):
                yield from inside(value)
            else:
                yield value, f"{module.__name__}.{name}".replace("fishschool", "fs")

    models = ("aspm", "cpue", "depletion", "lengths", "recruitment", "surplus")
    packages = (*models, "diagnostics", "projection")
    return {k: v for name in packages for k, v in inside(import_module(f"fishschool.{name}"))}


def _maker(result: Result) -> Callable[..., Any]:
    """Return the function that says it returns this class. Of two, the one that the title names."""
    returns = type(result).__name__
    found = [x for x in _public() if getattr(x, "__annotations__", {}).get("return") == returns]
    if not found or not type(result._model).__module__.startswith("fishschool."):
        raise UnwritableError(result.title)
    with speaking(ENGLISH):
        title = str(result.title).lower()
    return max(found, key=lambda function: function.__name__ in title)


def _without_none(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}


def _import_order(line: str) -> tuple[bool, bool, str]:
    return "fishschool" in line, line.startswith("from"), line


# Laying code out in lines. No line is broken inside a number or a string.


def _after(prefix: str, code: Code) -> Code:
    return prefix + code if isinstance(code, str) else code._replace(opening=prefix + code.opening)


def _flat(code: Code) -> str:
    if isinstance(code, str):
        return code
    return code.opening + ", ".join(map(_flat, code.items)) + code.closing


def _lines(code: Code, indent: str = "") -> list[str]:
    """Return one line if that fits, and otherwise as many items to a line as do."""
    if isinstance(code, str) or len(indent + _flat(code)) < WIDTH:
        return [indent + _flat(code)]
    lines, has_room = [indent + code.opening], False
    for item in code.items:
        if has_room and len(joined := f"{lines[-1]} {_flat(item)},") <= WIDTH:
            lines[-1] = joined
            continue
        lines += (own := _lines(item, indent + "    "))
        lines[-1] += ","
        has_room = len(own) == 1
    return [*lines, indent + code.closing.lstrip(",")]
