"""Projections: what an assessed stock may do under a catch, an F or a control rule.

running     `run` and its year loop; `compare` and `strategy_matrix` repeat it for several options
harvest     what is fished in each year: catches, an F or a control rule, and limits
noise       future deviations of recruits or of biomass
targets     reference points: the targets and limits by which a stock is judged
result      a projection's tables and risks, and several projections side by side
ensembles   several assessments as one result, each by its weight
pooled      an ensemble's dynamics: every run goes to its own member
assessment  another program's assessment as tables; `reconstruction` makes one, for bluefin

The model's own step from one year to the next is in its `dynamics.py`.
"""

from .assessment import Assessment
from .ensembles import ensemble
from .harvest import HockeyStick, Limit
from .noise import Lognormal, Resample
from .reconstruction import bluefin
from .running import compare, run, strategy_matrix
from .targets import ReferencePoints

__all__ = [
    "Assessment",
    "HockeyStick",
    "Limit",
    "Lognormal",
    "ReferencePoints",
    "Resample",
    "bluefin",
    "compare",
    "ensemble",
    "run",
    "strategy_matrix",
]
