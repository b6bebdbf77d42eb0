"""Figures of tables and results. Each function returns its Matplotlib figure.

canvas       the course's look, and the small jobs that every figure needs
words        names from the code, such as sources and steps, in the present language
tables       the data, before any model
fits         any result: its overview, chosen by what it offers, its series and its indices
msy          any result with reference points: status, the Kobe plot, production and yield
depletion    the fall of a stock within a season
cpue         a standardised index: each factor's influence, and the residuals
lengths      measured fish: curves through a sample, natural mortality and the SPR
ages         recruits against spawners; selectivity and residuals from catch at age
diagnostics  the evidence behind a check, a profile, or a posterior's chains
scenarios    a grid of runs
projection   futures, and the strategy matrix
strategies   tested procedures: their trade-offs, and single runs
"""

from .ages import age_residuals, recruitment_curves, recruitment_deviations, stock_recruit
from .canvas import use_style
from .cpue import influence, level_trends, steps
from .depletion import comparison, seasons
from .diagnostics import diagnostic, priors, profile, r_hat, traces
from .fits import index_fit, overview, series
from .lengths import length_fit, natural_mortality
from .msy import kobe, production, ratios, status, trajectories, yield_curve
from .projection import fan, options, strategy_matrix
from .scenarios import spread, tracks
from .strategies import trade_off, worms
from .tables import catch_at_age, data, selectivity

__all__ = [
    "age_residuals",
    "catch_at_age",
    "comparison",
    "data",
    "diagnostic",
    "fan",
    "index_fit",
    "influence",
    "kobe",
    "length_fit",
    "level_trends",
    "natural_mortality",
    "options",
    "overview",
    "priors",
    "production",
    "profile",
    "r_hat",
    "ratios",
    "recruitment_curves",
    "recruitment_deviations",
    "seasons",
    "selectivity",
    "series",
    "spread",
    "status",
    "steps",
    "stock_recruit",
    "strategy_matrix",
    "traces",
    "tracks",
    "trade_off",
    "trajectories",
    "use_style",
    "worms",
    "yield_curve",
]
