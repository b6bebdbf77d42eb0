"""From records to an index of abundance (Maunder and Punt 2004).

Two linear models have the same factors. Each factor's effects add up to zero, so a year's effect
is its value with every other factor averaged equally over its levels.

    log(catch ÷ effort)    = year + area + vessel + … + error    in the records with a catch
    logit(chance of catch) = year + area + vessel + …            in all records; delta form only
"""

from __future__ import annotations

import numpy as np
from scipy.special import expit

from ..fitting import Array


def catch_rate(log_rate: Array, logit: Array | float = np.inf) -> Array:
    """Return the chance of a catch times the rate when there is one. By default it is certain.

    >>> catch_rate(np.log([10.0, 10.0]), np.array([0.0, np.inf])).round(3).tolist()
    [5.0, 10.0]
    """
    return np.asarray(expit(logit) * np.exp(log_rate))


def relative(rate: Array) -> Array:
    """Scale a series to a mean of 1."""
    return np.asarray(rate / rate.mean(axis=-1, keepdims=True))


def logistic_objective(logit: Array, caught: Array) -> float:
    """Return the negative log-likelihood of which records have a catch (1) and which none (0)."""
    return float(np.sum(np.logaddexp(0, logit) - caught * logit))


def log_covariance(of_log_rate: Array, of_logit: Array, logit: Array) -> Array:
    """Return the covariance of log `catch_rate`, by the delta method. The parts are independent."""
    slope = expit(-logit)  # of log(chance) against the logit
    return np.asarray(of_log_rate + np.outer(slope, slope) * of_logit)


def relative_sd(rate: Array, covariance: Array) -> Array:
    """Return the standard error of log `relative(rate)`, given the covariance of log `rate`.

    Each year is compared with the mean, so no year is a base year without error.
    """
    gradient = np.eye(len(rate)) - rate / rate.sum()
    return np.asarray(np.sqrt(np.maximum(np.diag(gradient @ covariance @ gradient.T), 0)))


def cv(sd: Array) -> Array:
    """Return the CV of a lognormal quantity whose logarithm has this standard deviation."""
    return np.asarray(np.sqrt(np.expm1(sd**2)))
