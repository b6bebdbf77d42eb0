"""Age-structured production models: known biology and catch, fitted to indices of abundance.

Read the first three, in this order, to follow a fit from end to end.

equations    the year loop, the catch, the index, the objective and the equilibrium
plain        lesson 07's fit in a few lines, with `scipy.optimize`
model        `fit`: the same equations, with every option, intervals and doubts
selectivity  which curve each fleet and each index uses: a column, or one that is estimated
composition  catch at age as data: lined up with the model's ages, and its likelihood
result       what a fit offers by age: numbers, curves, proportions and Francis's weights
aged_catch   the table of catch at age
curves       per-recruit curves, equilibrium yield and reference points, as tables
simulation   a stock with a known truth
dynamics     the same year, carried into the future for `fs.projection`
montecarlo   `risk`: a refit for each draw of natural mortality and steepness
vpa          the separable VPA, which estimates selectivity from catch at age
"""

from . import equations, plain, vpa
from .curves import per_recruit, reference_points, yield_curve
from .model import fit
from .montecarlo import risk
from .selectivity import Dome, Index, Logistic, ogive
from .simulation import simulate

__all__ = [
    "Dome",
    "Index",
    "Logistic",
    "equations",
    "fit",
    "ogive",
    "per_recruit",
    "plain",
    "reference_points",
    "risk",
    "simulate",
    "vpa",
    "yield_curve",
]
