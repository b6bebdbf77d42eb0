"""Growth, mortality and spawning potential, from measured fish.

equations   growth, weight, the catch curve, and the lengths and eggs of a fished stock
curves      `growth`, `weight` and `maturity`: curves through a sample of fish
catch       `catch_curve`, for total mortality
life        `natural_mortality`, from life history
ages        `age_table`, which joins those into the table that an ASPM takes
model       `spr`, from lengths alone
fish        what the fits to a sample share
simulation  fish with a known truth
"""

from . import equations
from .ages import age_table
from .catch import catch_curve
from .curves import growth, maturity, weight
from .life import natural_mortality
from .model import spr
from .simulation import simulate

__all__ = [
    "age_table",
    "catch_curve",
    "equations",
    "growth",
    "maturity",
    "natural_mortality",
    "simulate",
    "spr",
    "weight",
]
