"""Small models with no fish in them, whose answers are known."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

from fishschool.fitting import Fit, Model, Quantity, solve


class Toy(Model):
    title, data, settings = "Toy <model>", None, {}
    quantities = defaultdict(lambda: Quantity("Value", low=-np.inf))  # noqa: RUF012

    def __init__(self, parameters, parts, derived=None, blocks=1):
        self.listed, self.function, self.derived, self.blocks = parameters, parts, derived, blocks

    @property
    def times(self):
        return pd.RangeIndex(self.blocks, name="block")

    def parameters(self):
        return self.listed

    def parts(self, values):
        return self.function(**{p.name: values[p.name][..., None] for p in self.listed})

    def estimates(self, values):
        shared = {p.name: values[p.name] for p in self.listed if not p.local}
        return shared | (self.derived(**shared) if self.derived else {})

    def series(self, values):
        return {p.name: values[p.name][..., None] for p in self.listed if p.local}

    predictions = refit = with_observations = None


@pytest.fixture
def toy():
    def fit(*arguments, restarts=2, seed=0, **options):
        return Fit(solve(Toy(*arguments, **options), restarts, seed))

    return fit


@pytest.fixture
def toy_model():
    return Toy
