"""The state-space model, against the priors, a brute-force answer, JAGS and known truths."""

import pickle
import re
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fishschool as fs
from fishschool.fitting.sampler import run
from fishschool.surplus.state_space import advance

ATLANTIC = fs.datasets.atlantic_albacore()
QUICK = {"max_iterations": 32, "effective_draws": 100}
MEYER_MILLAR = {
    "r": stats.lognorm(0.50998, scale=0.25158),
    "k": stats.lognorm(0.51569, scale=154.92),
    "q": stats.loguniform(0.01, 2),
    "process_variance": stats.invgamma(3.785518, scale=0.010223),
    "observation_variance": stats.invgamma(1.708603, scale=0.008613854),
}


@pytest.fixture(scope="module")
def atlantic():
    return fs.surplus.sample(ATLANTIC, priors=MEYER_MILLAR, seed=1)


def said(result):
    return " ".join(result.notes)


def test_atlantic_albacore_agrees_with_jags(atlantic):
    """The medians of a long JAGS run; tests/benchmarks/bench_sampler.py repeats a shorter one."""
    assert atlantic.converged
    assert atlantic.convergence["r_hat"].max() <= 1.01
    assert atlantic.convergence[["ess_bulk", "ess_tail"]].min(axis=None) >= 1000
    for name, value in {"r": 0.294, "k": 266, "q": 0.239, "msy": 19.57}.items():
        assert atlantic.estimates[name] == pytest.approx(value, rel=0.015)


@pytest.mark.slow
def test_no_data_returns_the_priors():
    """The catch is heavy enough to collapse many stocks, which must not be lost."""
    priors = {
        "r": stats.uniform(0.05, 1.95),
        "k": stats.lognorm(1, scale=100),
        "q": stats.loguniform(0.01, 2),
        "shape": stats.gamma(2),
        "initial_depletion": stats.beta(4, 2),
        "process_variance": stats.invgamma(3, scale=0.05),
        "observation_sd": stats.halfnorm(scale=0.3),
    }
    catch_only = fs.read_annual(pd.DataFrame({"year": range(1950, 2010), "catch": 20.0}))
    result = fs.surplus.sample(catch_only, priors=priors, seed=1)
    draws = result.draws.eval("process_variance = process_sd ** 2")
    assert result.converged
    for name, prior in priors.items():
        assert stats.kstest(draws[name], prior.cdf).statistic < 0.025, name
    scaled = result.series_draws("deviation") / draws["process_sd"]
    assert np.allclose(scaled.std(axis=1), 1, atol=0.04)
    assert "not an assessment" in said(result)
    assert "cannot yield the catch" in said(result)
    assert result.fitted.empty


def test_prior_only_leaves_out_the_index():
    result = fs.surplus.sample(ATLANTIC, prior_only=True, **QUICK)
    assert result.estimates["k"] == pytest.approx(8 * 37.5, rel=0.06)
    assert "q" not in result.estimates
    assert "priors only" in result.title


def test_agrees_with_brute_force_where_the_dynamics_are_far_from_linear():
    """Weigh stocks from the prior by their likelihood, and integrate a flat log q by hand."""
    catch, index = np.array([30, 45, 40, 25, 10.0]), np.array([np.nan, 8, 4, np.nan, 3])
    priors = {
        "r": stats.uniform(0.1, 1.2),
        "k": stats.uniform(60, 200),
        "process_sd": stats.uniform(0.1, 0.3),
        "observation_variance": stats.uniform(0.01, 0.1),
    }
    rng = np.random.default_rng(1)
    r, k, sd, variance = (prior.rvs(400_000, random_state=rng) for prior in priors.values())
    path, alive = [k * np.exp(rng.normal(0, sd))], True
    for taken in catch[:-1]:
        left = path[-1] + r / 0.5 * path[-1] * (1 - (path[-1] / k) ** 0.5) - taken
        alive &= left > 0.001 * k
        path.append(np.maximum(left, 0.001 * k) * np.exp(rng.normal(0, sd)))
    log_q = np.log([index[t] / path[t] / 1.1 ** (t - 1) for t in (1, 2, 4)])
    weights = alive * np.exp(-1.5 * log_q.var(axis=0) / variance) / variance

    data = fs.read_annual(pd.DataFrame({"year": range(2001, 2006), "catch": catch, "index": index}))
    result = fs.surplus.sample(data, 0.5, priors=priors, catchability_trend=0.1, seed=1)
    ours = result.draws.assign(last=result.series_draws("biomass").iloc[-1])
    q = np.exp(rng.normal(log_q.mean(axis=0), np.sqrt(variance / 3)))
    exact = {"r": r, "k": k, "process_sd": sd, "observation_sd": variance**0.5, "last": path[-1]}
    for name, values in (exact | {"q": q}).items():
        for share in (0.1, 0.5, 0.9):
            below = np.average(values < ours[name].quantile(share), weights=weights)
            assert below == pytest.approx(share, abs=0.02), name


@pytest.mark.slow
def test_calibration_gives_uniform_ranks():
    bench = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "bench_calibration.py"))
    ranks, _ = bench["ranks"](12, 10, **QUICK)
    assert ranks.shape == (12, 14)
    assert ranks.apply(lambda x: stats.kstest(x, "uniform").pvalue).min() > 0.001
    assert ((ranks > 0.05) & (ranks < 0.95)).mean(axis=None) == pytest.approx(0.9, abs=0.06)


def test_units_do_not_matter_with_the_default_priors():
    scaled = ATLANTIC.replace(catch=ATLANTIC.catch * 1e9, index=ATLANTIC.index * 1e-5)
    one, other = (fs.surplus.sample(data, **QUICK).estimates for data in (ATLANTIC, scaled))
    for name, factor in {"r": 1, "b_over_bmsy": 1, "msy": 1e9, "q": 1e-14}.items():
        assert other[name] == pytest.approx(one[name] * factor, rel=1e-4)


def test_a_trend_is_the_same_as_correcting_the_index_from_its_first_year():
    late = ATLANTIC.index.loc[1972:].reindex(ATLANTIC.years)
    corrected = late.div(1.03 ** (ATLANTIC.years - 1972), axis=0)
    one = fs.surplus.sample(ATLANTIC.replace(index=late), catchability_trend=0.03, **QUICK)
    other = fs.surplus.sample(ATLANTIC.replace(index=corrected), **QUICK)
    assert dict(one.estimates) == pytest.approx(dict(other.estimates), rel=1e-4)
    assert np.allclose(one.fitted["residual"], other.fitted["residual"], atol=1e-4, equal_nan=True)
    assert "rises by 3% a year" in said(one)


def test_several_indices_have_their_own_parameters_priors_and_cv():
    index = ATLANTIC.index["index"]
    both = pd.DataFrame({"a": index, "b": 10 * index.where(index.index > 1975)})
    data = ATLANTIC.replace(index=both, cv=pd.DataFrame({"b": 0.3}, both.index))
    result = fs.surplus.sample(data, priors={"observation_sd_a": stats.uniform(0.2, 0.01)}, **QUICK)
    found, fitted = result.estimates, result.fitted.groupby("source")
    assert found["q_b"] == pytest.approx(10 * found["q_a"], rel=0.05)
    assert 0.2 < found["observation_sd_a"] < 0.21
    assert fitted.size().to_dict() == {"index a": 23, "index b": 23}
    assert result.fitted["predicted"].notna().all()
    total = np.sqrt(np.log(1.09) + found["observation_sd_b"] ** 2)
    assert fitted["sd"].max()["index b"] == pytest.approx(total)
    assert "The cv of b" in said(result)


def test_series_follow_the_equations_draw_by_draw(atlantic):
    draws, depletion = atlantic.draws, atlantic.series_draws("depletion")
    deviation = atlantic.series_draws("deviation")
    after = advance(depletion.loc[1980], 22.5 / draws["k"], draws["r"], 1, deviation.loc[1981])
    assert np.allclose(after, depletion.loc[1981])
    assert np.allclose(np.exp(deviation.loc[1967]), depletion.loc[1967])
    assert np.allclose(draws["msy"], draws["r"] * draws["k"] / 4)
    for name in ("b_over_bmsy", "f_over_fmsy"):
        assert np.allclose(atlantic.series_draws(name).loc[1989], draws[name])
    series = atlantic.series
    assert np.allclose(series["f"] * series["biomass"], ATLANTIC.total_catch)


def test_predictive_intervals_hold_the_data_and_are_wider_than_the_fit(atlantic):
    table, biomass = atlantic.predictive(), atlantic.series_draws("biomass")
    assert table["observed"].between(table["low"], table["high"]).sum() >= 21
    assert (
        table["high"] > 1.05 * (biomass * atlantic.draws["q"]).quantile(0.975, axis=1).values
    ).all()


def test_objective_is_the_mean_negative_log_likelihood(atlantic):
    draws, seen = atlantic.draws, np.log(ATLANTIC.index.to_numpy())
    predicted = np.log(atlantic.series_draws("biomass") * draws["q"])
    each = stats.norm.logpdf(seen, predicted, draws["observation_sd"].to_numpy())
    assert atlantic.objective == pytest.approx(-each.sum(axis=0).mean())


def test_the_result_is_immutable_picklable_and_repeatable(atlantic):
    with pytest.raises(AttributeError):
        atlantic.converged = False
    atlantic.settings["priors"].clear()
    table = atlantic.convergence
    table.iloc[0, 0] = 9
    assert atlantic.convergence["r_hat"].max() < 9
    assert pickle.loads(pickle.dumps(atlantic)).refit().draws.equals(atlantic.draws)


def test_it_prints_every_prior_and_who_chose_it():
    result = fs.surplus.sample(ATLANTIC, 0.5, priors={"shape": stats.uniform(0.5, 2)}, **QUICK)
    for text in (repr(result), result._repr_html_()):
        assert "lognorm(s=1, scale=300)" in text
        assert "flat on the logarithm" in text
        assert text.count("default") == 5
    assert "shape=0.5 is not used" in said(result)
    assert "unfished in 1967" in said(result)


def test_arviz_reads_the_draws(atlantic):
    import arviz_stats.base

    posterior = atlantic.to_arviz()["posterior"]
    assert posterior["biomass_by_year"].dims == ("chain", "draw", "year")
    assert np.array_equal(posterior["k"].values.ravel(), atlantic.draws["k"])
    assert np.allclose(posterior["b_over_bmsy_by_year"].sel(year=1989), posterior["b_over_bmsy"])
    assert arviz_stats.base.array_stats.rhat(posterior["k"].values) < 1.01


def test_traces_and_r_hat_match_the_draws(atlantic):
    assert set(atlantic.draws["k"].iloc[:24]) <= set(atlantic.traces("k")[0])
    assert atlantic.traces("k").iloc[0].nunique() == 4
    assert np.allclose(atlantic.r_hat_by_iteration().iloc[-1], atlantic.convergence["r_hat"])


def test_every_year_of_the_series_is_checked(atlantic):
    from arviz_stats.base import array_stats

    table = atlantic.series_convergence
    assert table["r_hat"].max() <= 1.01
    for name in ("biomass", "b_over_bmsy", "f_over_fmsy", "deviation"):
        assert list(table.loc[name].index) == list(ATLANTIC.years)
        groups = atlantic.series_draws(name).loc[1975].to_numpy().reshape(32, -1)
        size = array_stats.ess(groups, method="bulk")
        assert table.loc[(name, 1975), "ess_bulk"] == pytest.approx(size, rel=0.01)


def test_a_fault_in_one_year_alone_is_not_converged(monkeypatch):
    """Displace one year of a single group's records. The estimates do not depend on it."""

    def spoiled(*arguments):
        state, chains = run(*arguments)
        chains.hidden[1975 - 1967, :32] += 1
        return state, chains

    monkeypatch.setattr("fishschool.fitting.posterior.run", spoiled)
    result = fs.surplus.sample(ATLANTIC, priors=MEYER_MILLAR, max_iterations=64)
    assert result.convergence["r_hat"].max() <= 1.01
    assert result.convergence[["ess_bulk", "ess_tail"]].min(axis=None) >= 1000
    assert not result.converged
    assert re.search(r"R-hat is \S+ for \w+ in 197[56]", result.doubts["convergence"])


def test_a_fishery_that_has_closed_can_converge():
    """Its F is 0 in every draw, which is no sign of chains that stand still."""
    catch = ATLANTIC.catch.mul(~np.isin(ATLANTIC.years, [1970, 1989]), axis=0)
    result = fs.surplus.sample(ATLANTIC.replace(catch=catch), priors=MEYER_MILLAR)
    assert result.converged
    assert result.estimates["f_over_fmsy"] == 0


def test_the_guess_changes_how_a_path_is_drawn_but_not_its_density():
    model = fs.surplus.sample(ATLANTIC.replace(index=ATLANTIC.index.loc[:1985]), **QUICK)._model
    rng = np.random.default_rng(1)
    points = np.log([[0.3], [400], [0.05], [0.2], [0.1]]) + rng.normal(0, 0.05, (5, 1))
    x = rng.normal(np.linspace(0, -0.7, 23)[:, None], 0.03)
    densities = []
    for guess in (x, np.full_like(x, -1.5)):
        noise = model.noise_for(points, x, guess)
        density, path = model.evaluate(points, noise, guess)
        assert np.allclose(path, x)
        slopes = [model.noise_for(points, x + 1e-6 * unit[:, None], guess) for unit in np.eye(23)]
        jacobian = np.linalg.slogdet((np.hstack(slopes) - noise) / 1e-6)[1]
        densities.append(density[0] - 0.5 * np.sum(noise**2) + jacobian)
    assert densities[0] == pytest.approx(densities[1], abs=1e-3)


def test_stopping_short_is_not_converged_and_says_what_to_try():
    result = fs.surplus.sample(ATLANTIC, max_iterations=32, effective_draws=10_000)
    assert not result.converged
    assert "NOT CONVERGED" in repr(result)
    assert "10,000 are needed" in said(result)
    assert "Raise max_iterations" in said(result)


def test_a_bound_is_named_only_if_the_posterior_reaches_it(atlantic):
    result = atlantic.refit(priors={"k": stats.uniform(50, 150), "r": stats.uniform(0.01, 50)})
    assert "k piles up on the upper bound of its prior, 200.0" in said(result)
    assert said(result).count("bound of its prior") == 1
    assert "bound" not in said(atlantic)


def test_a_prior_that_the_data_contradict_is_named(atlantic):
    result = fs.surplus.sample(ATLANTIC, priors={"k": stats.lognorm(0.3, scale=50)}, **QUICK)
    assert "The data pull k" in said(result)
    assert "The data pull" not in said(atlantic)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"priors": {"K": stats.expon()}}, "Unknown prior 'K'. Did you mean 'k'"),
        ({"priors": {"q_japan": stats.expon()}}, "Unknown prior 'q_japan'"),
        ({"priors": [stats.expon()]}, "must be a dictionary"),
        ({"priors": {"r": stats.norm(0.3, 0.2)}}, "negative values"),
        ({"priors": dict.fromkeys(["process_variance", "process_sd"], stats.expon())}, "both"),
        ({"priors": MEYER_MILLAR | {"observation_sd": stats.expon()}}, "both observation_sd"),
        ({"priors": {"k": stats.uniform(5, 25)}}, "cannot supply the catch.*37.5 in 1987"),
        ({"priors": {"k": stats.uniform(50, 100), "r": stats.uniform(0.01, 0.1)}}, "no stock"),
        (
            {"priors": {"k": stats.lognorm(1, scale=1.6), "process_sd": stats.uniform(0, 0.01)}},
            "hardly any stock",
        ),
        ({"priors": {"r": stats.invgamma(0.001)}, "prior_only": True}, "too wide"),
        ({"shape": "estimate"}, "give it a prior"),
        ({"initial_depletion": 0}, "initial_depletion must be"),
        ({"catchability_trend": 1}, "1% is 0.01"),
        ({"prior_only": "yes"}, "prior_only must be"),
        ({"effective_draws": 1e6}, "at most 10,000"),
        ({"max_iterations": 5}, "at least 32"),
        ({"seed": -1}, "seed must be"),
        ({"data": "stock.csv"}, "fs.read_annual"),
    ],
)
def test_bad_arguments_are_refused(options, words):
    with pytest.raises(fs.InputError, match=words):
        fs.surplus.sample(**{"data": ATLANTIC} | options)


def test_bad_tables_are_refused():
    with pytest.raises(fs.InputError, match="no catch"):
        fs.surplus.sample(ATLANTIC.replace(catch=0 * ATLANTIC.catch))
    with pytest.raises(fs.InputError, match="no cv in 1967"):
        fs.surplus.sample(ATLANTIC.replace(cv=[np.nan] + [0.2] * 22))
    with pytest.raises(fs.InputError, match="too few points"):
        fs.surplus.sample(fs.datasets.albacore().select(years=(1950, 1979)))
