"""Numbers, settings and notes as a paper writes them: rounded, and with no Python in them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from ..aspm.aged_catch import CatchAtAge
from ..diagnostics.outcome import beside, in_sentence
from ..display import number_text
from ..fitting import Quantity, Result
from ..fitting.priors import Prior
from ..language import tr
from ..tables.base import Table

#: The Python that a note may show to the analyst, and the words that stand for it in a paper.
PYTHON = {
    "class_width": "the width of a class",
    "last_age": "the last age to use",
    "fs.surplus.sample": "a state-space model",
    "fs.plots.traces": tr("A trace plot"),
    "fit.bootstrap()": "a bootstrap",
    ".members": "the notes below",
    ".restarts": "the restarts",
    ".reweight()": "Francis's method",
    "sample_size": "the effective sample size",
    ".select(years=...)": "a choice of years",
    'profile("r")': "the profile of r",
    'summary(method="profile")': "the profile likelihood",
    "restarts=50": "50 restarts",
    'timing="mean"': tr("CPUE compared with the mean stock"),
    'model="known-catch"': "the known-catch model",
    'recruitment="gradual"': "gradual recruitment",
    **{f"{name}=": f"{name} " for name in ("months", "weeks", "days")},
    "pulses=": "pulses at ",
    "fs.depletion.fit": "a depletion model by month, week or day",
    "initial_depletion": "the initial depletion",
    "bias_correction=True": "with a bias correction",
    "bias_correction=False": "with no bias correction",
    "b_target": "the target for biomass",
    "b_limit": "the limit for biomass",
    "f_target": "the target for F",
    "f_limit": "the limit for F",
    "max_iterations": "the limit on iterations",
    "observation_sd": "the estimated observation error",
    "sigma_index": "the assumed scatter of the index",
    "sigma_cpue": "the assumed scatter of CPUE",
    "sigma_catch": "the assumed scatter of the catch",
    "sigma_f": "the assumed scatter of F within a season",
    "sigma_r": "the assumed scatter of recruitment",
    "natural_mortality": "natural mortality",
    "terminal_f": "terminal F",
    "terminal_selectivity": "terminal selectivity",
    "reference_age": "reference age",
}
ROLES = ("catch", "index", "cv", "selectivity")  #: columns that a user's own name may follow
DISTRIBUTIONS = {"lognorm": "lognormal", "invgamma": "inverse gamma", "loguniform": "log-uniform"}
DISTRIBUTIONS |= {"truncnorm": "truncated normal", "halfnorm": "half-normal", "norm": "normal"}


def rounded(value: float) -> str:
    """Return an estimate to three significant figures, which is more than any assessment knows.

    >>> [rounded(x) for x in (2224490.3, 120.49, 19.452, 0.40288)]
    ['2,220,000', '120', '19.5', '0.403']
    """
    value = float(f"{value:.3g}")
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else number_text(value)


def ratio(value: float) -> str:
    """Return a ratio to a reference point, never rounded onto that point.

    >>> [ratio(x) for x in (0.456, 0.998, 0.0004, 1234.5)]
    ['0.46', '0.998', '<0.01', '1,230']
    """
    if 0 < value < 0.005:
        return "<0.01"
    return beside(value, 1) if value < 10 and abs(value - 1) > 1e-6 else rounded(value)


def span(low: float, high: float, write: Any = rounded) -> str:
    first, last = write(low), write(high)
    return "–" if np.isnan([low, high]).all() else tr("{first} to {last}", first=first, last=last)


def with_unit(label: str, unit: str) -> str:
    unit = unit.replace("1000 t", "1000\N{NO-BREAK SPACE}t")
    return f"{label} ({unit})" if unit else label


def labelled(quantity: Quantity) -> str:
    return with_unit(quantity.label, quantity.unit)


def spelt(name: Any) -> str:
    """Return a name from the code as words."""
    return str(name).replace("_", " ")


def column_name(name: Any) -> str:
    """Return the name of a column of data. A user's own name for a fleet or index is kept."""
    role, _, own = str(name).partition("_")
    return f"{role} {own}" if own and role in ROLES else spelt(name)


def distribution(prior: Prior) -> str:
    if prior.is_flat:
        return "flat on the logarithm"
    name = DISTRIBUTIONS.get(prior.distribution.dist.name, prior.distribution.dist.name)
    return tr("{name}, on the variance", name=name) if prior.power == 2 else name


def setting(value: Any) -> str:
    """Return the value of a setting in words.

    >>> setting({"north": (1990, 2000), "south": True, "east": None})
    'north: 1990, 2000; south: yes; east: none'
    """
    if isinstance(value, Table | CatchAtAge):
        return value.source
    if is_dataclass(value) and fields(value):
        given = {spelt(x.name): getattr(value, x.name) for x in fields(value)}
        return ", ".join(f"{k} {setting(v)}" for k, v in given.items() if v is not None)
    if isinstance(value, pd.DataFrame | pd.Series):
        return setting(value.T.to_dict())
    if isinstance(value, Mapping):
        nested = any(isinstance(item, Mapping) for item in value.values())
        form = "{} ({})" if nested else "{}: {}"
        return "; ".join(form.format(key, setting(item)) for key, item in value.items())
    if isinstance(value, list | tuple | np.ndarray):
        return ", ".join(map(setting, value))
    if value is None or isinstance(value, bool | np.bool_):
        return "none" if value is None else "yes" if value else "no"
    if isinstance(value, float | np.floating) or (
        isinstance(value, Integral) and int(value) > 9999
    ):
        return f"{value:,.10g}" if abs(float(value)) > 1e6 else f"{value:,.7g}"
    if hasattr(value, "dist"):
        name, ends = distribution(Prior(value)), span(*value.ppf([0.025, 0.975]))
        return tr("{name} with 95% from {ends}", name=name, ends=ends)
    return str(value)


def option_name(name: Any, future: Any) -> str:
    """Return an option's name. A projection's own title may show its rule as Python."""
    rule = future.settings["rule"]
    if name == future.title and rule is not None:
        return str(name).replace(str(rule), with_unit("hockey stick", setting(rule)))
    return setting(name)


def without_python(text: str, fit: Result) -> str:
    """Return a note or a finding with words for the functions, arguments and estimates it names."""
    words = {k: in_sentence(quantity) for k, quantity in fit.quantities.items() if "_" in k}
    words |= {str(prior): distribution(prior) for prior in getattr(fit, "priors", {}).values()}
    words |= PYTHON
    codes = "|".join(map(re.escape, sorted(words, key=len, reverse=True)))

    def replaced(found: re.Match[str]) -> str:
        said, opens = words[found[0]], not text[: found.start()].rpartition(". ")[2]
        return said[0].upper() + said[1:] if opens else said

    return re.sub(rf"(?<![\w.])(?:{codes})(?!\w|\.\w)", replaced, text)


def runs_in_time(fit: Result) -> bool:
    """Whether the series follow time, unlike a curve by age or length, or one undated sample."""
    return fit.series.index.name not in ("age", "length", "sample")
