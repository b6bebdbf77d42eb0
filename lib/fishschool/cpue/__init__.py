"""From logbooks to an index of abundance: CPUE standardised by generalised linear models.

equations   from year effects to the index and its CV; least squares and logistic regression
model       the logbook as factors, the one or two models fitted to it, and what is refused
checks      the checks of the residuals, and the doubts
result      `standardise`: the index, each factor's influence, and the way into an annual table
simulation  `simulate`
"""

from . import equations
from .result import standardise
from .simulation import simulate

__all__ = ["equations", "simulate", "standardise"]
