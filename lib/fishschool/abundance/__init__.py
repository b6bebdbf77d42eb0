"""What all models of yearly catch and abundance indices have in common.

indices  an index, its catchability and its likelihood; and the table that a simulator makes
model    the base of a yearly model, and the stock status that it reports
doubts   when not to believe such a model
"""

from .indices import (
    AGES,
    FEWEST_POINTS,
    AbundanceIndex,
    by_year,
    catch_table,
    index_rows,
    observed,
    require_taken,
    source_name,
    usable,
    years_of,
)
from .model import (
    CATCH_UNITS,
    NUMBERS,
    AnnualModel,
    Trajectory,
    Yearly,
    in_units,
    quadrants,
    remembered,
    status,
    status_quantities,
)

__all__ = [
    "AGES",
    "CATCH_UNITS",
    "FEWEST_POINTS",
    "NUMBERS",
    "AbundanceIndex",
    "AnnualModel",
    "Trajectory",
    "Yearly",
    "by_year",
    "catch_table",
    "in_units",
    "index_rows",
    "observed",
    "quadrants",
    "remembered",
    "require_taken",
    "source_name",
    "status",
    "status_quantities",
    "usable",
    "years_of",
]
