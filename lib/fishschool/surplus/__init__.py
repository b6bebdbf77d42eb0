"""Surplus production models: one biomass, which grows and is fished.

equations    growth, the years, MSY, the predicted index and the objective
plain        the whole fit on one page, with SciPy
model        `fit`: maximum likelihood, with observation error only
batch        the same fit for many simulated futures of a stock at once
state_space  the model with process error too: its priors and its density
paths        how a path of that model is drawn, looking ahead to the indices
posterior    `sample`, and the draws that it returns
simulation   `simulate`
dynamics     the stock carried into the future
"""

from . import equations, plain
from .model import fit
from .posterior import sample
from .simulation import simulate

__all__ = ["equations", "fit", "plain", "sample", "simulate"]
