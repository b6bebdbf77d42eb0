"""A result reads alike in Spanish, whichever language it was made in. Its keys stay English."""

import pickle

import pytest

import fishschool as fs
from fishschool.language import speaking

OPTIONS = {"A": {"catch": 5}, "B": {"catch": 40}, "C": {"f": 0.5, "relative_to": "fmsy"}}
RULES = {"A": fs.strategies.Constant(30), "B": fs.strategies.Rule(lambda table: -1)}
MAKERS = {
    "review": lambda fit: fs.diagnostics.review(fit, peels=3),
    "check": lambda fit: fs.diagnostics.retrospective(fit, 3),
    "projection": lambda fit: fs.projection.run(fit, 5, catch=30, known_catch=10, seed=1),
    "comparison": lambda fit: fs.projection.compare(fit, OPTIONS, years=5, seed=1),
    "ensemble": lambda fit: fs.projection.ensemble([fit, fit.refit(shape=0)]),
    "scenarios": lambda fit: fs.scenarios.run(fit, {"shape": [1, 0, -5]}).screen({"r": (0.3, 9)}),
    "robustness": lambda fit: fs.strategies.robustness(fit, RULES, years=4, runs=2, seed=1),
}


@pytest.fixture(scope="module")
def fits():
    found = {}
    for language in ("en", "es"):
        with speaking(language):
            found[language] = fs.surplus.fit(fs.datasets.atlantic_albacore())
    return found


def table(result):
    if hasattr(result, "summary"):
        return result.summary()
    return result.table


@pytest.mark.parametrize("kind", MAKERS)
def test_the_language_in_which_it_was_made_leaves_no_trace(kind, fits):
    results = {}
    for language, fit in fits.items():
        with speaking(language):
            results[language] = MAKERS[kind](fit)
    seen = {}
    for language in fits:
        with speaking(language):
            one, other = ([repr(x), x._repr_html_(), table(x).to_csv()] for x in results.values())
            assert one == other
            seen[language] = one[0], list(table(results["es"]))
    assert seen["en"][0] != seen["es"][0] and seen["en"][1] == seen["es"][1]


def test_part_of_a_summary_is_still_shown_in_spanish(fits):
    summary = pickle.loads(pickle.dumps(MAKERS["comparison"](fits["en"]).summary()))
    with speaking("es"):
        part = summary[["Mean catch", "P(green) in 1994"]].round(2)
        assert "Captura media" in repr(part) and "P(verde) en 1994" in part._repr_html_()
