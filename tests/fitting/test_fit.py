import numpy as np
import pytest
from scipy import optimize, stats

from fishschool import InputError
from fishschool.fitting import Parameter, Part, at_least, search
from fishschool.fitting.objective import Layout, Problem

X = np.arange(10.0)
Y = 2 + 0.5 * X + np.random.default_rng(1).normal(0, 0.4, 10)


def free(name, start=0.0, **options):
    return Parameter(name, name, start, log=False, **options)


def rosenbrock(x, y):
    return {"valley": Part(10 * (y - x**2)), "slope": Part(1 - x)}


@pytest.fixture
def line(toy):
    def parts(a, b):
        return {"y": Part(Y - a - b * X, scale="sigma")}

    return toy([free("a"), free("b")], parts, lambda a, b: {"end": a + 9 * b})


@pytest.mark.parametrize("method", ["hessian", "profile"])
def test_a_straight_line_gets_the_textbook_intervals(line, method):
    known, table = stats.linregress(X, Y), line.summary(method=method)
    reach = stats.t.ppf(0.975, 8) * np.array([-1, 1])
    variance = np.sum((Y - known.intercept - known.slope * X) ** 2) / 8
    end_error = np.sqrt(variance * (1 / 10 + 4.5**2 / np.sum((X - 4.5) ** 2)))
    expected = {
        "a": known.intercept + reach * known.intercept_stderr,
        "b": known.slope + reach * known.stderr,
        "end": known.intercept + 9 * known.slope + reach * end_error,
        "sigma": np.sqrt(8 * variance / stats.chi2.ppf([0.975, 0.025], 8)),
    }
    for name, ends in expected.items():
        assert list(table.loc[name, ["low", "high"]]) == pytest.approx(ends, rel=1e-3)
    assert method in repr(table).lower()


def test_the_hessian_is_the_whole_hessian_not_only_gauss_newton(toy):
    fit = toy([free("x", 1.0)], lambda x: {"a": Part(np.exp(x) - 5), "b": Part(3 * x)})
    x = fit.estimates["x"]
    curvature = np.exp(2 * x) + np.exp(x) * (np.exp(x) - 5) + 9
    assert fit.summary().loc["x", "high"] - x == pytest.approx(1.959964 / curvature**0.5, rel=1e-4)


def test_finds_the_end_of_a_curved_valley(toy):
    fit = toy([free("x", -1.2), free("y", 1.0)], rosenbrock)
    assert fit.converged
    assert dict(fit.estimates) == pytest.approx({"x": 1, "y": 1}, abs=1e-4)


def test_a_search_that_is_cut_short_has_not_converged(toy, monkeypatch):
    monkeypatch.setattr(search, "MOST_STEPS", 1)
    fit = toy([free("x", -3.0), free("y", 1.0)], rosenbrock, restarts=0)
    assert not fit.converged
    assert "did not reach an optimum" in fit.notes[0]
    assert "NOT CONVERGED" in repr(fit)
    assert fit.summary()["low"].isna().all()


def test_an_objective_that_is_not_a_number_has_not_converged(toy):
    assert not toy([free("x")], lambda x: {"a": Part(x * np.nan)}).converged


def test_restarts_escape_a_local_optimum_and_repeat_with_the_seed(toy):
    def fit(restarts):
        def parts(x):
            return {"wells": Part(3 * (x**2 - 1)), "tilt": Part(x + 1)}

        return toy([free("x", 1.0, spread=2.0)], parts, restarts=restarts, seed=3)

    assert fit(0).estimates["x"] > 0
    assert fit(8).estimates["x"] == pytest.approx(-1, abs=1e-4)
    assert fit(8).restarts.equals(fit(8).restarts)


@pytest.mark.parametrize("may_rest", [True, False])
def test_a_bound_is_named_and_fails_the_fit_unless_it_is_a_natural_one(toy, may_rest):
    x = free("x", lower=-1.0, upper=0.5, may_rest_on_bound=may_rest)
    fit = toy([x, free("y")], rosenbrock)
    assert dict(fit.estimates) == pytest.approx({"x": 0.5, "y": 0.25}, abs=1e-5)
    assert fit.converged == may_rest
    assert "X ended on its bound, 0.5" in fit.notes[0]


def test_parameters_that_only_act_together_are_not_identified(toy):
    both = [Parameter("a", "a", 1.0), Parameter("b", "b", 1.0)]
    fit = toy(both, lambda a, b: {"y": Part(Y - a * b)})
    assert [note[:19] for note in fit.notes] == ["A is not identified", "B is not identified"]


def test_a_flat_profile_is_reported_as_open(toy):
    fit = toy([free("a"), free("b")], lambda a, b: {"y": Part(Y - a - b)})
    assert fit.profile("a").interval == (-np.inf, np.inf)
    assert "no upper limit" in repr(fit.profile("a"))


def test_blocks_give_the_answer_of_one_dense_regression(toy):
    y = np.random.default_rng(2).normal(size=(4, 10)) + X
    fit = toy([free("a", local=True), free("b")], lambda a, b: {"y": Part(y - a - b * X)}, blocks=4)
    design = np.c_[np.kron(np.eye(4), np.ones((10, 1))), np.tile(X, 4)]
    answer = np.linalg.lstsq(design, y.ravel())[0]
    high = answer + 1.959964 * np.sqrt(np.diag(np.linalg.inv(design.T @ design)))
    assert fit.intervals("a")["high"].tolist() == pytest.approx(high[:4], rel=1e-4)
    assert fit.profile("a", at=2).interval[1] == pytest.approx(high[2], rel=1e-3)
    assert fit.summary().loc["b", "high"] == pytest.approx(high[4], rel=1e-4)


def test_two_estimated_variances_match_a_general_optimiser(toy):
    def parts(m):
        return {"a": Part(Y - m, scale="sa"), "b": Part(X[:6] / 4 + 2 - m, scale="sb")}

    def objective(m):
        return 5 * np.log(np.mean((Y - m) ** 2)) + 3 * np.log(np.mean((X[:6] / 4 + 2 - m) ** 2)) + 8

    fit, known = toy([free("m")], parts), optimize.minimize_scalar(objective, bounds=(0, 6))
    assert (fit.estimates["m"], fit.objective) == pytest.approx((known.x, known.fun), rel=1e-4)
    assert sum(fit.parts.values()) == pytest.approx(fit.objective)


def test_a_profile_at_given_values_is_exact_and_marks_what_is_out_of_reach(toy):
    fit = toy([free("x", lower=-1.0, upper=9.0), free("y")], rosenbrock)
    table = fit.profile("x", [3.0, 0.0, -2.0]).table
    assert table["rise"].tolist() == pytest.approx([np.nan, 0.5, 2.0], rel=1e-3, nan_ok=True)
    assert table["converged"].tolist() == [False, True, True]


def test_a_result_cannot_be_changed(line):
    with pytest.raises(AttributeError, match="refit"):
        line.converged = False
    with pytest.raises(TypeError, match="cannot be changed"):
        line.estimates["a"] = 0
    with pytest.raises(KeyError, match="There are: a, b, end, sigma"):
        line.estimates["c"]


def test_names_stay_text_in_html(line):
    assert "Toy &lt;model&gt;" in line._repr_html_()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda fit: fit.summary(95), "use 0.95"),
        (lambda fit: fit.summary(method="guess"), "'hessian', 'profile'"),
        (lambda fit: fit.profile("c"), "one of 'a', 'b', 'end'"),
        (lambda fit: fit.profile("a", []), "values is empty"),
        (lambda fit: fit.profile("a", at=7), "at must be one of 0"),
    ],
)
def test_bad_arguments(line, call, words):
    with pytest.raises(InputError, match=words):
        call(line)


@pytest.mark.parametrize("steps", range(1, 8))
def test_an_untried_step_into_a_wall_is_taken_back(toy_model, steps):
    def parts(x):  # the first step is just as promised, and the second would pass the wall
        return {"bowl": Part(3 * (x - 1)), "wall": Part(1e4 * at_least(x - 0.999, 0.0))}

    model = toy_model([free("x")], parts)
    problem = Problem(model, Layout.of(model))
    before, after = (search.minimise(problem, np.zeros((1, 1, 1)), n) for n in (steps - 1, steps))
    assert after.objective <= before.objective
    assert after.objective == pytest.approx(problem.evaluate(after.points).objective)
