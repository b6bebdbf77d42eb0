"""A fishery that is simulated without the library: fish die and are caught in 200 ticks a step."""

import numpy as np
import pandas as pd

TICKS = 200


def season(arrivals, effort, q, natural_mortality):
    """Return each step's catch in numbers, and the fish left with fishing and with none."""
    alive, unfished, catch = 0.0, 0.0, []
    for coming, boats in zip(arrivals, effort, strict=True):
        alive, unfished = alive + coming, unfished + coming
        escape, live = 1 - q * boats / TICKS, 1 - natural_mortality / TICKS
        met = alive * (escape * live) ** np.arange(TICKS)
        catch.append(met.sum() * (1 - escape))
        alive, unfished = met[-1] * escape * live, unfished * live**TICKS
    return np.array(catch), alive, unfished


def fishery(step, arrivals, effort, q, natural_mortality, sigma=0.0, seed=0, first=1):
    """Return a table and the truth. `arrivals` and `effort` have a row for each season.

    Catchability varies from step to step by `sigma`, and the catch is known exactly. Fish weigh
    2 kg. Months start in January, and weeks or days at the number `first`.
    """
    random, rows, truth = np.random.default_rng(seed), [], []
    for year, (coming, boats) in enumerate(zip(arrivals, effort, strict=True), start=2001):
        luck = np.exp(sigma * random.standard_normal(len(boats)))
        catch, left, unfished = season(coming, boats * luck, q, natural_mortality)
        when = {"year" if step == "month" else "season": year, step: first + np.arange(len(boats))}
        rows.append(pd.DataFrame(when | {"catch": 2 * catch, "effort": boats, "weight": 2.0}))
        truth.append({"season": year, "recruits": np.sum(coming), "depletion": left / unfished})
    return pd.concat(rows, ignore_index=True), pd.DataFrame(truth).set_index("season")
