"""Lesson 05: F deviates."""

import functools
from typing import Any

import numpy as np

from fishschool import datasets, depletion
from fishschool.teaching import Exercise, Mistake, Need, Option, Question, Turn


def penalty() -> Exercise:
    return Exercise(
        answer=lambda actual, smooth, sigma: np.log(actual / smooth) ** 2 / (2 * sigma**2),
        cases=[(0.1, 0.4, 1.0), (0.6, 0.3, 0.3), (0.05, 0.2, 0.5)],
        mistakes=[
            Mistake(
                lambda actual, smooth, sigma: (actual - smooth) ** 2 / (2 * sigma**2),
                "You took a difference. The deviate multiplies F, so begin with a ratio.",
            ),
            Mistake(
                lambda actual, smooth, sigma: (actual / smooth) ** 2 / (2 * sigma**2),
                "The ratio is exp(ε), not ε. What undoes `np.exp`?",
            ),
            Mistake(
                lambda actual, smooth, sigma: np.log(actual / smooth) ** 2 / 2 * sigma**2,
                "You multiplied by σ². Put brackets round all that is under the line.",
            ),
            Mistake(
                lambda actual, smooth, sigma: np.log(actual / smooth) ** 2 / (2 * sigma),
                "σ must be squared too.",
            ),
            Mistake(
                lambda actual, smooth, sigma: np.log(actual / smooth) / (2 * sigma**2),
                "Square the deviate. Otherwise a storm would earn a reward.",
            ),
        ],
        hint="actual = smooth × exp(ε). Solve this for ε.",
        praise="Halving F costs the same as doubling it. A month on the curve costs nothing.",
    )


@functools.cache
def _prawn_catchability(timing: str) -> float:
    fit = depletion.fit(
        datasets.tiger_prawn(), natural_mortality=0.195, months=(9, 2), timing=timing, restarts=0
    )
    return fit.estimates["q"]


def left_from_effort() -> Exercise:
    return _left("start", "a quarter")


def left_by_effort() -> Exercise:
    return _left("mean", "a fifth")


def _left(timing: str, share: str) -> Exercise:
    effort = datasets.tiger_prawn().select(seasons=(2003, 2003)).grid("effort")[0]
    f = _prawn_catchability(timing) * effort
    return Exercise(
        answer=np.exp(-f.sum()),
        tolerance=0.02,
        mistakes=[
            Mistake(f.sum(), "This is the season's total F. Turn it into a share left."),
            Mistake(np.exp(-f.mean()), "This is for one average month. Add up all twelve."),
            Mistake(np.exp(-f), "These are the twelve months. Add up F before you use `np.exp`."),
            Mistake(1 - f.sum(), "F is a rate, not a share. The share left needs `np.exp`."),
            Mistake(1 - np.exp(-f.sum()), "This is the share lost. We want the share left."),
            Mistake(
                np.exp(-f.sum() - 12 * 0.195),
                "You included M. Natural deaths also happen with no fishing, so they cancel.",
            ),
        ],
        hint="The share left depends only on the sum of the monthly F values (lesson 02).",
        praise=f"By this route, about {share} is left. Now compare it with the model's answer.",
    )


def real_rise() -> Exercise:
    seen, growth, years = 2.2, 0.03, 15
    return Exercise(
        answer=seen / (1 + growth) ** years,
        tolerance=0.01,
        mistakes=[
            Mistake(
                seen * (1 + growth) ** years,
                "Better boats explain part of the rise, so the real rise must be smaller.",
            ),
            Mistake(
                seen / (1 + growth * years),
                "Close. But each year's 3% builds on the year before: use a power, `**`.",
            ),
            Mistake(seen * (1 - growth) ** years, "To undo a rise of 3%, divide by 1.03."),
            Mistake(seen / (1 + growth), "This allows for one year. The periods are 15 apart."),
            Mistake((1 + growth) ** years, "This is the rise in q. Now take it out of the 2.2."),
        ],
        hint="CPUE = q × N. By what factor has q grown after 15 years?",
        praise="Much of the rise is gone. A sensitivity analysis tests only the doubts you put in.",
    )


def corrected_rise() -> Exercise:
    seen, growth, years = 2.2, 0.05, 15
    return Exercise(
        answer=seen / (1 + growth) ** years,
        mistakes=[
            Mistake(
                seen * (1 + growth) ** years,
                "Better boats explain part of the rise, so the real rise must be smaller.",
            ),
            Mistake(
                seen / (1 + growth * years),
                "Each year's 5% builds on the year before: use a power, `**`.",
            ),
            Mistake(
                seen * (1 - growth) ** years,
                "Taking away 5% does not undo a rise of 5%. Divide by the factor by which q grew.",
            ),
            Mistake(
                seen * np.exp(-growth * years),
                "Close. But 5% is a share, not a rate like Z. Use a power, and not `np.exp`.",
            ),
            Mistake(seen - growth * years, "q multiplies CPUE, so divide. Do not subtract."),
            Mistake(seen / (1 + growth), "This allows for one year. The periods are 15 apart."),
            Mistake((1 + growth) ** years, "This is the rise in q. Now take it out of the 2.2."),
        ],
        hint="CPUE = q × N. By what factor has q grown after 15 years?",
        praise="Almost no rise is left. A sensitivity analysis tests only the doubts you put in.",
    )


def _three_claims(fits: Any) -> Exercise:
    recruits, left = (
        np.array([x.series[name] for x in fits]) for name in ("recruits", "depletion")
    )
    claims = [recruits[:, -1] > recruits[:, 0], left[:, -1] < 0.3, left[:, -1] < left[:, 0]]
    more, below, fell = ("yes" if x.all() else "depends on M" if x.any() else "no" for x in claims)
    return Exercise(
        answer=[more, below, fell],
        mistakes=[
            Mistake(["yes", below, fell], "A larger catch need not mean more squid. See claim 1."),
            Mistake(
                ["depends on M", below, fell],
                "The number of recruits depends on M. But does the direction of its change?",
            ),
            Mistake([more, "yes", fell], "For claim 2, read the fit with the higher M too."),
            Mistake([more, "cannot tell", fell], "Here, read only the estimates of each fit."),
            Mistake([more, "no", fell], "For claim 2, read the fit with the lower M too."),
            Mistake(
                [more, below, "depends on M"],
                "The share left depends on M. But does the direction of its change?",
            ),
        ],
        synonyms=dict.fromkeys(["depends", "it depends", "it depends on M"], "depends on M"),
        hint="Test each claim on one table, and then on the other. `depletion` is the share left.",
        praise="The trends survive the choice of M, but the level does not. Report both fits.",
    )


def your_turn() -> Turn:
    squid = depletion.simulate(
        seasons=3,
        recruits=[40_000, 34_000, 28_000],
        f=[0.1, 0.15, 0.22],
        natural_mortality=0.15,
        weight=np.linspace(0.1, 0.65, 12),
        seed=1,
    )

    def of_both(need: Need) -> Need:
        return Need(lambda fits: all(map(need.is_met, fits)), need.message)

    def has_both_rates(fits: Any) -> bool:
        return np.allclose(sorted(x.settings["natural_mortality"] for x in fits), [0.1, 0.2])

    each = [
        Need.data(squid.data, "Both must be fits to this lesson's `squid`."),
        Need.setting("model", "f-deviates", 'Both fits need the model `"f-deviates"`.'),
        Need.setting("months", (10, 5), "The window is October to May, in calendar months."),
        Need(lambda fit: fit.converged, "One of your fits did not converge."),
    ]
    return Turn(
        needs=[
            Need(lambda fits: len(fits) == 2, "Put your two fits in square brackets, as a list."),
            Need(
                lambda fits: not isinstance(fits[0], str), "Write the fits' names with no quotes."
            ),
            *map(of_both, each),
            Need(has_both_rates, "One fit needs an M of 0.1, and the other an M of 0.2."),
        ],
        verdict=_three_claims,
        hint="Start from the prawn call. Only `natural_mortality` differs between your two fits.",
    )


EXERCISES = [penalty, left_by_effort, corrected_rise, your_turn]
RETIRED = [left_from_effort, real_rise]

QUIZ = [
    Question(
        "The model with deviates passes through every catch. What does that show?",
        [
            Option(
                "Little about the model or the data.",
                "It has one deviate for each catch, so it can match almost any catches.",
                right=True,
            ),
            Option("That the model's F is right.", "It would pass through wrong catches too."),
            Option("That the catches have no error.", "We assumed that their errors are small."),
        ],
    ),
    Question(
        "You make σF very small. Which model do you come close to?",
        [
            Option("The catch-rate model.", "That model uses no catch. This one still does."),
            Option("A model with no fishing.", "A deviate of zero multiplies F by 1, not by 0."),
            Option(
                "The selectivity model.",
                "Deviates become too costly to use, so F stays on the curve.",
                right=True,
            ),
        ],
    ),
    Question(
        "f-deviates has a lower objective than selectivity. Does that prove that it is better?",
        [
            Option("Yes: a lower objective is better.", "Only for the same data and σ values."),
            Option("Yes, if it passes the rule of AIC.", "AIC also needs the same data."),
            Option(
                "No: they fit different data.",
                "They fit different months of catch, with different σ values.",
                right=True,
            ),
        ],
    ),
    Question(
        "Your interval for recruits is ±7%. Another plausible M doubles the estimate. You report:",
        [
            Option("Both fits, each with its M.", "The manager needs the range.", right=True),
            Option(
                "The first fit and its interval.", "That takes M as known, and hides the doubt."
            ),
            Option("The mean of the two fits.", "One number hides how far apart they are."),
        ],
    ),
]
