"""Reading and checking users' tables.

readers   the readers, and `preview`
reading   the steps from a file to columns of numbers
data      the four tables: `Annual`, `Monthly`, `Ages` and `Recruitment`
samples   the tables of records: `Logbook` and `LengthData`
base      what those tables share
checks    the checks of their columns
wording   the pieces of their messages
"""

import sys

from . import data
from .data import Ages, Annual, Monthly, Recruitment
from .readers import (
    Preview,
    PreviewColumn,
    preview,
    read_ages,
    read_annual,
    read_lengths,
    read_logbook,
    read_monthly,
    read_recruitment,
)
from .samples import LengthData, Logbook

# A table that version 0.1.0 pickled looks for its class in one of these modules.
sys.modules.update({f"{__name__}.{x}": data for x in ("annual", "monthly", "ages", "recruitment")})

__all__ = [
    "Ages",
    "Annual",
    "LengthData",
    "Logbook",
    "Monthly",
    "Preview",
    "PreviewColumn",
    "Recruitment",
    "preview",
    "read_ages",
    "read_annual",
    "read_lengths",
    "read_logbook",
    "read_monthly",
    "read_recruitment",
]
