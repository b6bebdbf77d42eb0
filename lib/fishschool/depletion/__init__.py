"""Depletion estimators: stock size from the fall in catch rate within a season.

equations     a cohort through the months, weeks or days, its catch and CPUE, and the objective
plain         the depletion estimator on one page, with SciPy
model         `fit`: the estimators for seasons by month, week or day
settings      the arguments of `fit`, checked
observations  which steps are fitted
arrivals      recruits that come gradually, or in later pulses
doubts        reasons not to believe a fit
comparison    `compare`: four estimators side by side
classic       `leslie` and `delury`, for one closed season
simulation    `simulate`
"""

from . import equations, plain
from .classic import delury, leslie
from .comparison import compare
from .model import fit
from .simulation import simulate

__all__ = ["compare", "delury", "equations", "fit", "leslie", "plain", "simulate"]
