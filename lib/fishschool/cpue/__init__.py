"""From logbooks to an index of abundance: CPUE standardised by generalised linear models.

equations   from year effects to the index and its CV
regression  least squares and logistic regression on factors, with sparse matrices
records     a logbook's columns as factors, and the records that are refused
model       the one or two models behind an index; confounding; levels that always or never catch
checks      the checks of the residuals, and the doubts
result      `standardise`: the index, each factor's influence, and the way into an annual table
simulation  `simulate`
"""

from . import equations
from .result import standardise
from .simulation import simulate

__all__ = ["equations", "simulate", "standardise"]
