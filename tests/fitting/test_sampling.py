"""The general sampler, on distributions whose answers are known."""

import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy import integrate, stats

import fishschool as fs
from fishschool.fitting.convergence import diagnose, measures, shortfalls
from fishschool.fitting.mixture import FREEDOM, Mixture
from fishschool.fitting.posterior import converge
from fishschool.fitting.priors import Prior
from fishschool.fitting.sampler import CHAINS, GROUPS, NoStartError


class Toy:
    """Starts far from the answer, and reports the first point and the first hidden value."""

    def __init__(self, density, size=1, noise_size=0):
        self.density, self.size, self.noise_size = density, size, noise_size

    def start(self, count, rng):
        return rng.normal(3, 5, (self.size, count))

    def evaluate(self, points, noise, guess):
        return self.density(points, noise), noise

    def noise_for(self, points, hidden, guess):
        return hidden

    def report_series(self, points, hidden):
        return ((("state", 2001 + place), values) for place, values in enumerate(hidden))

    def report(self, points, hidden):
        return {"first": points[0], "last": np.concatenate([points, hidden])[-1]}


def draws(toy):
    run = converge(toy, np.random.default_rng(1), 1000, 2048)
    assert not run.shortfalls
    return {name: values.ravel() for name, values in run.chains.draws.items()}


def distance(values, distribution):
    return stats.kstest(values, distribution.cdf).statistic


def test_a_curved_ridge():
    found = draws(Toy(lambda p, _: -0.5 * (p[0] ** 2 + ((p[1] - p[0] ** 2) / 0.2) ** 2), size=2))
    assert distance(found["first"], stats.norm()) < 0.02
    assert distance(found["last"] - found["first"] ** 2, stats.norm(0, 0.2)) < 0.02


def test_two_peaks_get_their_weights():
    def peaks(p, _):
        return np.log(0.8 * stats.norm.pdf(p[0], -4, 0.5) + 0.2 * stats.norm.pdf(p[0], 6, 0.2))

    assert np.mean(draws(Toy(peaks))["first"] > 0) == pytest.approx(0.2, abs=0.015)


def test_a_wall_and_a_nan_are_both_impossible():
    found = draws(Toy(lambda p, _: np.where(p[0] < 2, np.log(p[0]), -np.inf)))
    assert distance(found["first"], stats.triang(1, 0, 2)) < 0.02


def test_noise_that_the_data_inform():
    """With a and b standard normal, a + b is observed to be 3 with a variance of 1."""
    toy = Toy(lambda p, noise: -0.5 * (p[0] ** 2 + (p[0] + noise[0] - 3) ** 2), noise_size=1)
    for values in draws(toy).values():
        assert distance(values, stats.norm(1, np.sqrt(2 / 3))) < 0.02


@pytest.mark.slow
def test_a_run_is_lengthened_as_needed_but_not_past_its_limit():
    toy = Toy(lambda p, noise: -0.5 * (p[0] ** 2 + (noise[0] / 0.03) ** 2), noise_size=1)
    short = converge(toy, np.random.default_rng(1), 10_000, 200)
    assert short.chains.iterations == 192
    assert "effective draws" in short.shortfalls[-1]
    full = converge(toy, np.random.default_rng(1), 10_000, 10_000)
    assert 200 < full.chains.iterations < 10_000
    assert full.convergence[["ess_bulk", "ess_tail"]].min(axis=None) >= 10_000


def test_an_impossible_target_has_no_start():
    with pytest.raises(NoStartError):
        draws(Toy(lambda p, _: np.full(p.shape[1], -np.inf)))


def test_convergence_sees_groups_that_disagree_chains_that_crawl_and_chains_that_are_still():
    rng = np.random.default_rng(1)
    good = rng.normal(size=(CHAINS, 24))
    apart = good + np.repeat(rng.normal(0, 0.3, GROUPS), CHAINS // GROUPS)[:, None]
    table = diagnose([("good", good), ("apart", apart), ("slow", good[:, :1] + 0.01 * good)])
    assert table.loc["good", "ess_bulk"] == pytest.approx(good.size, rel=0.1)
    assert shortfalls(table.loc[["good"]], 1000) == []
    assert "R-hat" in shortfalls(table.loc[["apart"]], 1)[0]
    assert "effective draws" in shortfalls(table.loc[["slow"]], 5000)[-1]
    assert shortfalls(diagnose([("still", 1 + 0 * good)]), 1000)
    assert shortfalls(diagnose([("lost", np.where(good > 3, np.nan, good))]), 1000)


@pytest.mark.parametrize("records", [4, 9, 24])
def test_the_measures_are_those_of_arviz(records):
    rng = np.random.default_rng(records)
    good = rng.normal(size=(CHAINS, records))
    by_group = np.repeat(rng.normal(0, 0.5, GROUPS), CHAINS // GROUPS)[:, None]
    tied, slow = good.round(1), good.cumsum(axis=1)
    for values in (good, tied, np.exp(slow), slow + by_group, good * np.exp(by_group)):
        groups = values.reshape(GROUPS, -1)
        r_hat, *sizes = measures(values)
        nested = array_stats.rhat_nested(values, np.repeat(np.arange(GROUPS), CHAINS // GROUPS))
        tail = array_stats.ess(groups, method="tail", prob=(0.05, 0.95))
        assert r_hat == pytest.approx(nested, abs=2e-3 if records % 2 else 1e-5)
        assert sizes == pytest.approx(
            np.array([array_stats.ess(groups, method="bulk"), tail]), rel=0.03
        )


@pytest.mark.parametrize(("apart", "passes"), [(0.11, True), (0.16, False)])
def test_the_quick_look_at_a_series_does_not_decide_a_close_case(apart, passes):
    """In one year the groups lie `apart`, for an R-hat just below the limit or just above it."""

    class Uneven(Toy):
        def report_series(self, points, hidden):
            sides = np.repeat(np.resize([-1, 1], GROUPS), CHAINS // GROUPS)[:, None]
            return [(("state", 2001), hidden[0]), (("state", 2002), hidden[1] + apart * sides)]

    toy = Uneven(lambda p, _: -0.5 * p[0] ** 2, noise_size=2)
    for seed in range(3):
        run = converge(toy, np.random.default_rng(seed), 100, 64)
        assert shortfalls(run.convergence, 100) == []
        assert ["state in 2002" in fault for fault in run.shortfalls] == ([] if passes else [True])


@pytest.mark.parametrize("step", [1.0, 0.4])
def test_proposals_leave_the_mixture_unchanged(step):
    rng = np.random.default_rng(1)
    mixture = Mixture(np.array([3.0, 1.0]), np.array([[0.0], [2.0]]), np.array([[[1.0]], [[0.04]]]))
    t = rng.standard_t(FREEDOM, (1, 40_000))
    points = np.hstack([t[:, :30_000], 2 + 0.2 * t[:, 30_000:]])
    place = mixture.place(points)
    exact = 3 * stats.t.pdf(points[0], FREEDOM) + stats.t.pdf(points[0], FREEDOM, 2, 0.2)
    assert np.ptp(place.density - np.log(exact)) < 1e-9
    moved = mixture.propose(points, place, step, rng)
    assert np.var(moved) == pytest.approx(np.var(points), rel=0.02)
    assert stats.ks_2samp(moved[0], points[0]).statistic < 0.012
    assert (np.corrcoef(moved, points)[0, 1] > 0.5) == (step < 1)


@pytest.mark.parametrize("power", [1, 2])
def test_the_density_of_the_logarithm_has_its_jacobian(power):
    prior = Prior(stats.invgamma(3, scale=0.02), power)
    area, _ = integrate.quad(
        lambda x: np.exp(prior.log_density(x)), -9, np.log(prior.quantile(0.3))
    )
    assert area == pytest.approx(0.3)


@pytest.mark.parametrize(
    "distribution",
    [
        stats.lognorm(0.5, 0.1, 2),
        stats.lognorm(s=0.5, scale=0.3),
        stats.uniform(0.2, 3),
        stats.loguniform(a=0.01, b=2),
        stats.beta(4, b=0.5, scale=2),
        stats.truncnorm(-1, np.inf, loc=0.7, scale=0.3),
        stats.triang(0.3, 0.1, 2),
        stats.halfcauchy(),
        stats.invgamma(0.001, scale=0.001),
        stats.rv_histogram(([1, 3], [0.1, 0.5, 0.9]), density=False)(),
    ],
)
def test_a_prior_has_scipys_density(distribution):
    logs = np.linspace(-6, 3, 50)
    expected = distribution.logpdf(np.exp(logs)) + logs
    assert np.allclose(Prior(distribution).log_density(logs), expected)


@pytest.mark.parametrize(
    ("distribution", "words"),
    [
        (stats.norm(0.3, 0.01), "negative values"),
        (stats.uniform(-0.1, 1), "negative values"),
        (stats.uniform(1, -0.5), "impossible numbers"),
        (stats.lognorm([0.1, 0.2]), "impossible numbers"),
        (stats.lognorm, "numbers filled in"),
        (stats.poisson(3), "continuous"),
        ((0.1, 0.5), "of type tuple"),
    ],
)
def test_bad_priors_are_refused(distribution, words):
    with pytest.raises(fs.InputError, match=f"prior for r.*{words}"):
        Prior.checked("r", distribution)


def test_a_long_tail_does_not_make_the_other_bound_look_crowded():
    draws = stats.loguniform(100, 1e6).rvs(20_000, random_state=1)
    crowding = Prior(stats.uniform(50, 1e6 - 50)).crowding(draws)
    assert crowding["lower"] == (50, 0)
    assert crowding["upper"] == pytest.approx((1e6, 1), rel=0.15)


def test_a_normal_cut_at_zero_is_accepted_despite_rounding():
    cut = stats.truncnorm(-0.7 / 0.3, np.inf, loc=0.7, scale=0.3)
    assert cut.support()[0] < 0
    assert Prior.checked("r", cut).bounds[0] == 0
