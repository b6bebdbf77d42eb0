"""How fish die, and how many of the deaths are catch. Every model of a cohort is built on this.

Rates are instantaneous, and per period: a year, or a month. Total mortality is Z = F + M.
Arguments may be numbers or arrays, and are broadcast against each other.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray


def survival(z: Any) -> NDArray[Any]:
    """The share of fish that live through a total mortality Z: exp(−Z).

    >>> float(survival(0.3 + 0.1).round(2))
    0.67
    """
    return np.exp(-z)


def average_alive(z: Any) -> NDArray[Any]:
    """The share of fish alive on average over a period with total mortality Z: (1 − e^−Z) / Z."""
    minus_z = -1e-15 - np.asarray(z)  # so that Z = 0 gives 1
    return np.expm1(minus_z) / minus_z


def baranov(numbers: Any, f: Any, natural_mortality: Any) -> NDArray[Any]:
    """Baranov's catch equation, in numbers: C = F / (F + M) · N · (1 − exp(−F − M)).

    >>> float(baranov(1000, f=0.3, natural_mortality=0.1).round())
    247.0
    """
    f = np.asarray(f)
    return f * average_alive(f + natural_mortality) * numbers


def logistic(age: Any, a50: Any, a95: Any) -> NDArray[Any]:
    """Selectivity or maturity: 1 / (1 + exp(−ln 19 · (age − a50) / (a95 − a50))).

    >>> logistic(np.array([5, 7]), a50=5, a95=7)
    array([0.5 , 0.95])
    """
    return 1 / (1 + np.exp(-np.log(19) * (age - a50) / (a95 - a50)))
