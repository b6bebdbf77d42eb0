"""Settings, their options and the columns of data, as a paper names them."""

from __future__ import annotations

from typing import Any

from ..language import tr_as
from ..plots.words import TIMES

#: Settings and columns. Any other is written as it is, with spaces for its underscores.
NAMES = TIMES | {
    "catch": tr_as("name", "catch"),
    "effort": tr_as("name", "effort"),
    "cpue": tr_as("name", "cpue"),
    "index": tr_as("name", "index"),
    "cv": tr_as("name", "cv"),
    "weight": tr_as("name", "weight"),
    "weight_mid": tr_as("name", "weight mid"),
    "fecundity": tr_as("name", "fecundity"),
    "numbers": tr_as("name", "numbers"),
    "maturity": tr_as("name", "maturity"),
    "mature": tr_as("name", "mature"),
    "count": tr_as("name", "count"),
    "fleet": tr_as("name", "fleet"),
    "recruits": tr_as("name", "recruits"),
    "recruits_sd": tr_as("name", "recruits sd"),
    "ssb": tr_as("name", "ssb"),
    "ssb_sd": tr_as("name", "ssb sd"),
    "natural_mortality": tr_as("name", "natural mortality"),
    "selectivity": tr_as("name", "selectivity"),
    "ages": tr_as("name", "ages"),
    "shape": tr_as("name", "shape"),
    "initial_depletion": tr_as("name", "initial depletion"),
    "variance": tr_as("name", "variance"),
    "sigma_index": tr_as("name", "sigma index"),
    "errors": tr_as("name", "errors"),
    "restarts": tr_as("name", "restarts"),
    "priors": tr_as("name", "priors"),
    "catchability_trend": tr_as("name", "catchability trend"),
    "prior_only": tr_as("name", "prior only"),
    "effective_draws": tr_as("name", "effective draws"),
    "max_iterations": tr_as("name", "max iterations"),
    "steepness": tr_as("name", "steepness"),
    "indices": tr_as("name", "indices"),
    "catch_at_age": tr_as("name", "catch at age"),
    "sample_size": tr_as("name", "sample size"),
    "fishing": tr_as("name", "fishing"),
    "plus_group": tr_as("name", "plus group"),
    "sigma_r": tr_as("name", "sigma r"),
    "rho": tr_as("name", "rho"),
    "bias_correction": tr_as("name", "bias correction"),
    "sigma_initial": tr_as("name", "sigma initial"),
    "weights": tr_as("name", "weights"),
    "steepness_cv": tr_as("name", "steepness cv"),
    "mortality_cv": tr_as("name", "mortality cv"),
    "draws": tr_as("name", "draws"),
    "known_catch": tr_as("name", "known catch"),
    "limits": tr_as("name", "limits"),
    "units": tr_as("name", "units"),
    "timing": tr_as("name", "timing"),
    "target": tr_as("name", "target"),
    "trigger": tr_as("name", "trigger"),
    "limit": tr_as("name", "limit"),
    "under": tr_as("name", "under"),
    "over": tr_as("name", "over"),
}
#: The values that a setting may have.
OPTIONS = {
    "estimate": tr_as("option", "estimate"),
    "each": tr_as("option", "each"),
    "pooled": tr_as("option", "pooled"),
    "lognormal": tr_as("option", "lognormal"),
    "normal": tr_as("option", "normal"),
    "biomass": tr_as("option", "biomass"),
    "numbers": tr_as("option", "numbers"),
    "mid": tr_as("option", "mid"),
    "start": tr_as("option", "start"),
    "logistic": tr_as("option", "logistic"),
    "dome": tr_as("option", "dome"),
    "harvest-rate": tr_as("option", "harvest-rate"),
}
ROLES = ("catch", "index", "cv", "selectivity")  #: columns that a user's own name may follow


def spelt(name: Any) -> str:
    """Return a name from the code as words."""
    return str(NAMES.get(name) or str(name).replace("_", " "))


def column_name(name: Any) -> str:
    """Return the name of a column of data. A user's own name for a fleet or index is kept."""
    role, _, own = str(name).partition("_")
    return f"{spelt(role)} {own}" if own and role in ROLES else spelt(name)
