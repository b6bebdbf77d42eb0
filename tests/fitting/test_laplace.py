"""Laplace's approximation, against mixed models whose marginal likelihood is known."""

import numpy as np
import pytest
from scipy import optimize, stats

import fishschool as fs
from fishschool.fitting import Fit, Multinomial, Parameter, Part, Quantity, integrate

GROUPS = 12
MEAN = Parameter("mean", "the mean", 0.0, log=False)
SPREAD = Parameter("tau", "τ", 0.5, 0.01, 5.0, may_rest_on_bound=True)
EFFECTS = Parameter("u", "an effect", 0.0, log=False, size=GROUPS)


@pytest.fixture
def mixed(toy_model):
    """Fit effects u ~ N(0, τ²), and the data that `part(mean + u)` gives."""

    class Mixed(toy_model):
        quantities = {"mean": Quantity("Mean", low=-np.inf), "u": Quantity("u", low=-np.inf)}  # noqa: RUF012
        quantities |= {"tau": Quantity("τ"), "sigma": Quantity("σ")}
        times = range(GROUPS)

        def parts(self, values):
            penalty = Part(values["u"], scale="tau", kind="penalty")
            return {"y": self.function(values["mean"][..., None] + values["u"]), "u": penalty}

        def estimates(self, values):
            return {"mean": values["mean"]}

        def series(self, values):
            return {"u": values["u"]}

    def fit(part, effects=("u",)):
        return Fit(integrate(Mixed([MEAN, SPREAD, EFFECTS], part), effects, 1, 0))

    return fit


def sample(seed, tau=1.0, group=None):
    random = np.random.default_rng(seed)
    group = np.repeat(np.arange(GROUPS), 4) if group is None else group
    y = 3 + tau * random.standard_normal(GROUPS)[group] + 0.5 * random.standard_normal(len(group))
    return y, group, lambda centre: Part(y - centre[..., group], scale="sigma")


def exact(y, group, mean, tau, sigma):
    """The negative log-likelihood of a linear mixed model, without the terms in log(2π)."""
    covariance = tau**2 * (group[:, None] == group) + sigma**2 * np.eye(len(y))
    density = stats.multivariate_normal(np.full(len(y), mean), covariance).logpdf(y)
    return -density - len(y) * np.log(2 * np.pi) / 2


def lowest(function, start):
    return optimize.minimize(function, start, method="BFGS", options={"gtol": 1e-6})


@pytest.mark.parametrize("seed", range(4))
def test_an_unbalanced_linear_mixed_model_is_exact(mixed, seed):
    y, group, part = sample(seed, group=np.random.default_rng(seed).integers(GROUPS, size=50))
    fit = mixed(part)
    best = lowest(lambda x: exact(y, group, x[0], *np.exp(x[1:])), [3, 0, 0])
    assert fit.converged and not fit.doubts
    assert fit.objective == pytest.approx(best.fun, abs=1e-5)
    assert sum(fit.parts.values()) == pytest.approx(fit.objective)
    found = [fit.estimates[name] for name in ("mean", "tau", "sigma")]
    assert found == pytest.approx([best.x[0], *np.exp(best.x[1:])], rel=1e-3)


def test_with_the_mean_integrated_too_it_is_the_analysis_of_variance(mixed):
    y, _, part = sample(1)
    table = y.reshape(GROUPS, 4)
    within, between = table.var(axis=1, ddof=1).mean(), 4 * table.mean(axis=1).var(ddof=1)
    fit = mixed(part, ["u", "mean"])
    assert fit.estimates["sigma"] ** 2 == pytest.approx(within, rel=1e-3)
    assert fit.estimates["tau"] ** 2 == pytest.approx((between - within) / 4, rel=1e-3)
    shrunk = (1 - within / between) * (table.mean(axis=1) - y.mean())
    assert fit.series["u"].to_numpy() == pytest.approx(shrunk, abs=1e-3)


def test_standard_errors_are_those_of_the_closed_form(mixed):
    fit = mixed(sample(2)[2])
    table, (tau, sigma) = fit.summary(), (fit.estimates[name] for name in ("tau", "sigma"))
    between, freedom, z = sigma**2 + 4 * tau**2, GROUPS * 3, stats.norm.ppf(0.975)
    of_tau = np.sqrt(2 * between**2 / GROUPS + 2 * sigma**4 / freedom) / 4 / (2 * tau**2)
    reach = np.log(table["high"] / table["estimate"]) / z
    assert reach[["tau", "sigma"]].tolist() == pytest.approx([of_tau, (2 * freedom) ** -0.5], 0.01)
    error = (table["high"] - table["estimate"])["mean"] / z
    assert error == pytest.approx(np.sqrt(between / len(sample(2)[0])), rel=0.01)


@pytest.mark.parametrize("name", ["mean", "tau", "sigma"])
def test_a_profile_estimates_the_scales_again(mixed, name):
    y, group, part = sample(3)
    fit = mixed(part)
    for end in fit.profile(name).interval:

        def held(x, end=end):
            free = {"mean": x[0], "tau": np.exp(x[1]), "sigma": np.exp(x[2])}
            return exact(y, group, **free | {name: end})

        assert lowest(held, [3, 0, 0]).fun - fit.objective == pytest.approx(1.92, abs=0.02)


def test_a_bootstrap_draws_errors_of_the_estimated_size_and_holds_the_scales(mixed):
    fit = mixed(sample(4, tau=0.3)[2])  # the effects are shrunk, so resampling them would not do
    boot = fit.bootstrap(2000, seed=1)
    variance = (fit.estimates["tau"] ** 2 + fit.estimates["sigma"] ** 2 / 4) / GROUPS
    assert boot.draws["mean"].std() == pytest.approx(np.sqrt(variance), rel=0.05)
    assert boot.summary().loc[["tau", "sigma"], ["low", "high"]].isna().all(axis=None)


def test_a_likelihood_that_is_no_sum_of_squares(mixed):
    """With this link the Hessian is not Fisher's, and the volume changes with the mean."""
    hits = np.array([1, 3, 4, 6, 7, 9, 10, 12, 13, 15, 17, 19]) / 20

    def chance(centre):
        return 1 - np.exp(-np.exp(centre))

    def pairs(share):
        return np.stack([share, 1 - share], axis=-1).reshape(*share.shape[:-1], -1)

    def by_hand(x):
        total, tau, h = 0.0, np.exp(x[1]), 1e-3
        for share in hits:

            def joint(u, share=share):
                loss = 20 * stats.entropy([share, 1 - share], [p := chance(x[0] + u), 1 - p])
                return loss + u**2 / (2 * tau**2) + np.log(tau)

            u = optimize.brentq(lambda u: joint(u + 1e-5) - joint(u - 1e-5), -3, 2.5)
            total += joint(u) + np.log((joint(u + h) - 2 * joint(u) + joint(u - h)) / h**2) / 2
        return total

    fit = mixed(lambda centre: Multinomial(20, 2).part(pairs(hits), pairs(chance(centre))))
    found = np.array([fit.estimates["mean"], np.log(fit.estimates["tau"])])
    assert fit.converged and fit.objective == pytest.approx(by_hand(found), abs=1e-4)
    slopes = [(by_hand(found + step) - by_hand(found - step)) / 0.02 for step in 0.01 * np.eye(2)]
    assert slopes == pytest.approx([0, 0], abs=0.01)


def test_no_variation_between_groups_is_a_doubt_and_has_an_upper_limit(mixed):
    y, group, _ = sample(5)
    y = y - y.reshape(GROUPS, 4).mean(axis=1)[group]
    fit = mixed(lambda centre: Part(y - centre[..., group], scale="sigma"))
    assert fit.converged and "fell to its lowest limit, 0.01" in fit.doubts["spread"]
    low, high = fit.summary().loc["tau", ["low", "high"]]
    rise = lowest(lambda x: exact(y, group, 0, high, np.exp(x[0])), [0]).fun - fit.objective
    assert low == 0 and rise == pytest.approx(1.92, abs=0.05)


def test_little_variation_is_a_doubt(mixed):
    y, group, _ = sample(5)
    means = y.reshape(GROUPS, 4).mean(axis=1)
    y = y - means[group] + 0.25 * stats.zscore(means)[group]
    fit = mixed(lambda centre: Part(y - centre[..., group], scale="sigma"))
    assert "say little about τ" in fit.doubts["spread"]
    assert fit.summary().loc["tau", "low"] == 0 and fit.summary().loc["tau", "high"] < 0.5


def test_the_highest_limit_is_a_doubt(mixed):
    assert "rose to its highest limit, 5" in mixed(sample(6, tau=20)[2]).doubts["spread"]


def test_yellowfin_agrees_with_tmb():
    """The expected values are TMB's, with `random=`, as `bench_tmb.py` prints them."""
    stock = fs.datasets.yellowfin().select(years=(1968, 2007), index=["japan"])
    settings = {"indices": {"japan": fs.aspm.Index(selectivity="longline", units="numbers")}}
    settings |= {"sigma_r": "estimate", "rho": 0.3, "bias_correction": True, "restarts": 0}
    fit = fs.aspm.fit(stock, fs.datasets.yellowfin_ages(), 0.8, **settings)
    table = fit.summary().loc[["b0", "sigma_r"]]
    table.loc["last"] = fit.intervals("biomass").iloc[-1]
    errors = np.log(table["high"] / table["estimate"]) / stats.norm.ppf(0.975)
    assert fit.objective == pytest.approx(-39.35212, abs=1e-4)
    assert table["estimate"].tolist() == pytest.approx([2_309_325, 0.18897, 560_431], rel=1e-3)
    assert errors.tolist() == pytest.approx([0.11772, 0.42290, 0.26372], rel=0.01)


def test_a_rough_refit_has_the_estimates_of_a_whole_one():
    stock = fs.datasets.yellowfin().select(years=(1988, 2007), index=["japan"])
    settings = {"indices": {"japan": fs.aspm.Index(selectivity="longline", units="numbers")}}
    settings |= {"sigma_r": "estimate", "sigma_index": 0.1, "restarts": 1}
    whole = fs.aspm.fit(stock, fs.datasets.yellowfin_ages(), 0.8, **settings)
    rough = whole._model.rough_refit(stock, whole.settings)
    assert whole.converged and rough.converged
    assert dict(rough.estimates) == pytest.approx(dict(whole.estimates))
    assert rough.objective == pytest.approx(whole.objective)
