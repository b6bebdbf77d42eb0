"""Fitting and sampling any model, and the result. Nothing here knows of fish.

model       what a model supplies: parameters, the parts of its objective, and what it reports
residuals   likelihoods that are no sums of squares, and the runs test
objective   the objective and its exact derivatives, for many points at once
search      Levenberg–Marquardt, with restarts
intervals   the Hessian and the profile likelihood
laplace     the marginal likelihood, by Laplace's approximation
marginal    `integrate`: a fit with its random effects integrated out
result      what every result offers; `fit`, `replicates` and `posterior` are its three kinds
sources     the words for the sources of data
sampler     Markov chain Monte Carlo, with `priors`; a `mixture` proposes its moves
convergence R-hat and effective sizes
"""

from .fit import Fit
from .intervals import Profile
from .marginal import integrate
from .model import Array, Checkable, Family, Model, Parameter, Part, Quantity, Values
from .objective import at_least, at_most, real_part
from .replicates import Bootstrap, Replicates
from .residuals import Multinomial
from .result import Estimates, Result, Simulation
from .search import Solution, solve

__all__ = [
    "Array",
    "Bootstrap",
    "Checkable",
    "Estimates",
    "Family",
    "Fit",
    "Model",
    "Multinomial",
    "Parameter",
    "Part",
    "Profile",
    "Quantity",
    "Replicates",
    "Result",
    "Simulation",
    "Solution",
    "Values",
    "at_least",
    "at_most",
    "integrate",
    "real_part",
    "solve",
]
