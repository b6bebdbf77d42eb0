"""What goes into a report or an export, checked and laid out as tables; and its files."""

from __future__ import annotations

import contextlib
import os
import platform
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import __version__, diagnostics
from ..aspm.aged_catch import CatchAtAge
from ..diagnostics.checklist import subject
from ..errors import InputError, choice, instance
from ..fitting import Result
from ..fitting.priors import Prior
from ..language import ENGLISH, current, languages, nearest, tr, tr_as
from ..lengths.fish import CurveFit
from ..plots.msy import has_status
from ..projection.result import Comparison, Projection
from ..projection.targets import POINTS, ReferencePoints, checked_points
from ..tables import Logbook
from ..tables.base import Table


@dataclass(frozen=True)
class Contents:
    """A fit, with the review and the projections that belong to it."""

    fit: Result
    review: diagnostics.Review | None
    projections: Any  #: a comparison, or an empty dictionary
    points: ReferencePoints

    @classmethod
    def of(cls, fit: Any, review: Any, projections: Any, points: Any = None) -> Contents:
        instance("fit", fit, Result, tr("a model, such as fs.surplus.fit"))
        futures = _projections(fit, projections)
        points = _points(fit, futures, points)
        return cls(fit, _review(fit, review), futures, points)

    @property
    def projects_this_fit(self) -> bool:
        """Whether the projections start from this result, and not from another of its stock."""
        own = getattr(self.fit, "_dynamics", None) if self.fit.converged else None
        return own is not None and all(
            np.array_equal(future._source.past["biomass"], own.past["biomass"])
            for future in self.projections.values()
        )

    @property
    def members(self) -> Mapping[Any, Result]:
        """The results that an ensemble pools. Any other result has none."""
        return getattr(self.fit, "members", {})

    @property
    def remarks(self) -> tuple[str, ...]:
        """What an ensemble leaves out or mixes, which belongs beside the doubts."""
        return self.fit._dynamics.remarks if self.members else ()  # type: ignore[attr-defined]

    @property
    def tables(self) -> dict[str, Table]:
        """The tables that came from a reader: the data, and any among the settings."""
        given = {"data": self.fit.data, **self.fit._central.settings}
        return {name: table for name, table in given.items() if isinstance(table, Table)}

    @property
    def is_input(self) -> bool:
        """An index or a curve goes into an assessment, and is not one itself."""
        return isinstance(self.fit.data, Logbook) or isinstance(self.fit._central, CurveFit)

    @property
    def withholds_data(self) -> bool:
        """A paper is public, and a logbook tells what each vessel caught, and where."""
        return isinstance(self.fit.data, Logbook)

    @property
    def inputs(self) -> dict[str, pd.DataFrame]:
        """Every number that the fit was given."""
        found: dict[str, pd.DataFrame] = {}
        for name, given in {"data": self.fit.data, **self.fit._central.settings}.items():
            if not isinstance(given, pd.Series | pd.DataFrame):
                found |= {name: given.to_frame()} if hasattr(given, "to_frame") else {}
            elif name == "data":
                found[name] = given.reset_index()
        return found

    @property
    def about(self) -> dict[str, str]:
        """What is needed to repeat the work: the versions, and every seed."""
        fit = self.fit
        found = {
            tr("Model"): fit.title,
            tr("Converged"): tr("yes") if fit.converged else tr("NO"),
            tr_as("date", "Written"): _now(),
        }
        seeds = {tr("Seed of the fit"): fit.settings["seed"]} if "seed" in fit.settings else {}
        seeds |= {tr("Seed of the replicates"): fit.seed} if hasattr(fit, "seed") else {}
        for name, member in self.members.items():
            if (seed := getattr(member, "seed", member.settings.get("seed"))) != 0:  # the default
                seeds[tr("Seed of member {name}", name=name)] = seed
        seeds |= {tr("Seed of the checks"): self.review.seed} if self.review else {}
        if self.projections:
            seeds[tr("Seed of the projections")] = next(iter(self.projections.values())).seed
        found |= {name: _seed(seed) for name, seed in seeds.items()}
        found |= {"fishschool": __version__, "Python": platform.python_version()}
        libraries = ("NumPy", "SciPy", "pandas", "Matplotlib")
        return found | {name: import_module(name.lower()).__version__ for name in libraries}

    @property
    def series(self) -> pd.DataFrame:
        """Every series, with its 95% interval."""
        columns: dict[str, pd.Series] = {}
        for name in self.fit.series:
            table = self.fit.intervals(name)
            columns |= {name: table["estimate"]}
            columns |= {f"{name}_{end}": table[end] for end in ("low", "high")}
        return pd.DataFrame(columns, self.fit.series.index)


def settings_in_words(settings: Mapping[str, Any]) -> dict[str, str]:
    return {name: _words(value) for name, value in settings.items()}


def _words(value: Any) -> str:
    if isinstance(value, Table | CatchAtAge):
        return tr("the table {source}", source=value.source)
    if isinstance(value, pd.Series):
        return _words(value.to_dict())
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_words(item)}" for key, item in value.items()) + "}"
    if isinstance(value, np.random.Generator):
        return tr("a random generator")
    if hasattr(value, "dist"):
        return str(Prior(value))
    return str(value.tolist() if isinstance(value, np.ndarray) else value)


def _seed(seed: Any) -> str:
    repeatable = not (seed is None or isinstance(seed, np.random.Generator))
    return str(seed) if repeatable else tr("not recorded, so a new run will differ a little")


def _now() -> str:
    now = datetime.now(UTC)
    day = f"{now:%Y-%m-%d}"
    if current() != ENGLISH:
        from babel import UnknownLocaleError, dates

        with contextlib.suppress(UnknownLocaleError):
            day = dates.format_date(now, "long", current()) + ","
    return f"{day} {now:%H:%M} UTC"


def _review(fit: Result, review: Any) -> diagnostics.Review | None:
    if review is None or isinstance(review, bool):
        return diagnostics.review(fit) if review else None
    instance("review", review, diagnostics.Review, "fs.diagnostics.review")
    if review._subject != subject(fit):
        raise InputError(
            tr("This review is of another fit. Run fs.diagnostics.review on this one.")
        )
    return review


def _projections(fit: Result, given: Any) -> Mapping[Any, Projection]:
    if given is None:
        return {}
    if isinstance(given, Projection):
        given = Comparison({given.title: given})
    instance("projections", given, Comparison, tr("fs.projection.run or fs.projection.compare"))
    own = fit.series.get("catch")
    for future in given.values():
        past = future.table("catch", history=True).drop(future.catch.index).median(axis=1)
        if own is None or not (past.index.equals(own.index) and np.allclose(past, own, 1e-3, 0)):
            raise InputError(
                tr(
                    "These projections are of another stock: its past catch differs. Project this "
                    "fit."
                )
            )
    return given


def _points(fit: Result, futures: Mapping[Any, Projection], given: Any) -> ReferencePoints:
    """A paper judges the stock and its options by the same targets and limits."""
    projected = next((future._points for future in futures.values()), None)
    points = checked_points(projected if given is None else given)
    if given is not None and not has_status(fit):
        raise InputError(
            tr("This model has no MSY ({title}). Leave reference_points out.", title=fit.title)
        )
    if projected is not None and any(projected._parts(x) != points._parts(x) for x in POINTS):
        raise InputError(
            tr(
                "The projections have other reference_points than these. Give the same to both, or "
                "only to the projections."
            )
        )
    return points


def named_language(language: Any) -> str | None:
    """Return the code of a language that the course has. None stands for the present one."""
    if language is None:
        return None
    return choice("language", nearest(str(language)) or language, languages())


def named_file(path: Any, endings: tuple[str, ...]) -> Path:
    """Return `path`, if it has one of the endings and its folder exists."""
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in endings:
        usual, other = endings[:2]
        raise InputError(
            tr(
                "path must be a file name that ends in {usual} or {other}, such as "
                '"my_stock{usual}", but it is {path!r}.',
                usual=usual,
                other=other,
                path=path,
            )
        )
    if not Path(path).expanduser().parent.is_dir():
        folder = str(Path(path).parent)
        raise InputError(tr("There is no folder {folder!r}. Make it first.", folder=folder))
    return Path(path).expanduser()


def require_free(paths: Iterable[Path], overwrite: Any) -> None:
    if not choice("overwrite", overwrite, (False, True)):
        for path in filter(Path.exists, paths):
            raise InputError(
                tr(
                    "{path} already exists. Choose another name, or add overwrite=True to replace "
                    "it.",
                    path=path,
                )
            )


def write_files(contents: Mapping[Path, bytes], overwrite: bool) -> None:
    """Write every file, or none if one is in the way."""
    require_free(contents, overwrite)
    for path, content in contents.items():
        try:
            with path.open("wb" if overwrite else "xb") as file:
                file.write(content)
        except OSError as error:
            raise InputError(
                tr(
                    "{path} could not be written: {strerror}. If it is open in another "
                    "program, close it. Otherwise choose another name or folder.",
                    path=path,
                    strerror=error.strerror,
                )
            ) from None
