"""Growth, mortality and spawning potential, from measured fish.

equations   growth, weight, the catch curve, and the lengths and eggs of a fished stock
curves      `growth`, `weight` and `maturity`: curves through a sample of fish
life        `catch_curve`, `natural_mortality`, and the `age_table` that an ASPM takes
model       `spr`, from lengths alone
simulation  fish with a known truth
"""

from . import equations
from .curves import growth, maturity, weight
from .life import age_table, catch_curve, natural_mortality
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
