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
from ..language import tr, tr_as
from ..plots.words import capitalised
from ..tables.base import Table
from .names import OPTIONS, spelt

#: The Python that a note may show to the analyst, and the words that stand for it in a paper.
PYTHON = {
    "class_width": tr_as("for code", "the width of a class"),
    "last_age": tr_as("for code", "the last age to use"),
    "fs.surplus.sample": tr_as("for code", "a state-space model"),
    "fs.plots.traces": tr_as("for code", "A trace plot"),
    "fit.bootstrap()": tr_as("for code", "a bootstrap"),
    ".members": tr_as("for code", "the notes below"),
    ".restarts": tr_as("for code", "the restarts"),
    ".reweight()": tr_as("for code", "Francis's method"),
    "sample_size": tr_as("for code", "the effective sample size"),
    ".select(years=...)": tr_as("for code", "a choice of years"),
    'profile("r")': tr_as("for code", "the profile of r"),
    'summary(method="profile")': tr_as("for code", "the profile likelihood"),
    "restarts=50": tr_as("for code", "50 restarts"),
    'timing="mean"': tr_as("for code", "CPUE compared with the mean stock"),
    'model="known-catch"': tr_as("for code", "the known-catch model"),
    'recruitment="gradual"': tr_as("for code", "gradual recruitment"),
    "months=": tr_as("for code", "months") + " ",
    "weeks=": tr_as("for code", "weeks") + " ",
    "days=": tr_as("for code", "days") + " ",
    "pulses=": tr_as("for code", "pulses at") + " ",
    "pulses=.": tr_as("for code", "pulses") + ".",
    "shape": tr_as("for code", "shape"),
    "fs.depletion.fit": tr_as("for code", "a depletion model by month, week or day"),
    "initial_depletion": tr_as("for code", "the initial depletion"),
    "bias_correction=True": tr_as("for code", "with a bias correction"),
    "bias_correction=False": tr_as("for code", "with no bias correction"),
    "b_target": tr_as("for code", "the target for biomass"),
    "b_limit": tr_as("for code", "the limit for biomass"),
    "f_target": tr_as("for code", "the target for F"),
    "f_limit": tr_as("for code", "the limit for F"),
    "max_iterations": tr_as("for code", "the limit on iterations"),
    "observation_sd": tr_as("for code", "the estimated observation error"),
    "sigma_index": tr_as("for code", "the assumed scatter of the index"),
    "sigma_cpue": tr_as("for code", "the assumed scatter of CPUE"),
    "sigma_catch": tr_as("for code", "the assumed scatter of the catch"),
    "sigma_f": tr_as("for code", "the assumed scatter of F within a season"),
    "sigma_r": tr_as("for code", "the assumed scatter of recruitment"),
    "natural_mortality": tr_as("for code", "natural mortality"),
    "terminal_f": tr_as("for code", "terminal F"),
    "terminal_selectivity": tr_as("for code", "terminal selectivity"),
    "reference_age": tr_as("for code", "reference age"),
}
DISTRIBUTIONS = {
    "lognorm": tr_as("distribution", "lognormal"),
    "invgamma": tr_as("distribution", "inverse gamma"),
    "loguniform": tr_as("distribution", "log-uniform"),
    "truncnorm": tr_as("distribution", "truncated normal"),
    "halfnorm": tr_as("distribution", "half-normal"),
    "norm": tr_as("distribution", "normal"),
    "uniform": tr_as("distribution", "uniform"),
}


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
    unit = str(unit).replace("1000 t", "1000\N{NO-BREAK SPACE}t")
    return f"{label} ({unit})" if unit else label


def labelled(quantity: Quantity) -> str:
    return with_unit(quantity.label, quantity.unit)


def distribution(prior: Prior) -> str:
    if prior.is_flat:
        return tr("flat on the logarithm")
    name = DISTRIBUTIONS.get(prior.distribution.dist.name, prior.distribution.dist.name)
    return tr("{name}, on the variance", name=name) if prior.power == 2 else name


def setting(value: Any) -> str:
    """Return the value of a setting in words.

    >>> setting({"north": (1990, 2000), "south": True, "east": None})
    'north: 1990, 2000; south: yes; east: none'
    """
    if isinstance(value, Table | CatchAtAge):
        return str(value.source)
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
        return tr_as("option", "none") if value is None else tr("yes") if value else tr("no")
    if isinstance(value, float | np.floating) or (
        isinstance(value, Integral) and int(value) > 9999
    ):
        return f"{value:,.10g}" if abs(float(value)) > 1e6 else f"{value:,.7g}"
    if hasattr(value, "dist"):
        name, ends = distribution(Prior(value)), span(*value.ppf([0.025, 0.975]))
        return tr("{name} with 95% from {ends}", name=name, ends=ends)
    return str(OPTIONS.get(value, value) if isinstance(value, str) else value)


def option_name(name: Any, future: Any) -> str:
    """Return an option's name. A projection's own title may show its rule as Python."""
    rule = future.settings["rule"]
    if str(name) == str(future.title) and rule is not None:
        return str(name).replace(str(rule), with_unit(tr("hockey stick"), setting(rule)))
    return str(name) if isinstance(name, str) else setting(name)


def without_python(text: str, fit: Result) -> str:
    """Return a note or a finding with words for the functions, arguments and estimates it names.

    The Python in a note is the same in every language, and nothing else is looked for.
    """
    text = str(text)
    words = {k: in_sentence(quantity) for k, quantity in fit.quantities.items() if "_" in k}
    words |= {str(prior): distribution(prior) for prior in getattr(fit, "priors", {}).values()}
    words |= PYTHON
    codes = "|".join(map(re.escape, sorted(words, key=len, reverse=True)))

    def replaced(found: re.Match[str]) -> str:
        said, before = str(words[found[0]]), text[: found.start()].rpartition(". ")[2]
        first, _, rest = said.partition(" ")
        if rest and before.endswith(f" {first} "):  # never "with with a bias correction"
            return rest
        return said if before else capitalised(said)

    return re.sub(rf"(?<![\w.])(?:{codes})(?!\w|\.\w)", replaced, text)


def runs_in_time(fit: Result) -> bool:
    """Whether the series follow time, unlike a curve by age or length, or one undated sample."""
    return fit.series.index.name not in ("age", "length", "sample")
