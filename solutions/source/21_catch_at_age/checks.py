"""Lesson 21: catch at age inside the model."""

from typing import Any

import numpy as np

from fishschool.teaching import Exercise, Mistake, Need, Option, Question, Turn

STRONG = 2013  #: the year in which the lesson's simulation adds recruits
LAW, AIM = 2019, 4.0
A50 = f"a50_seine_{LAW}"


def strong_year() -> Exercise:
    later = "The class was older than 1 then. Go back one year for each year of age."
    return Exercise(
        answer=STRONG,
        mistakes=[
            Mistake(STRONG - 1, "That is the year of its birth, at age 0."),
            *(Mistake(STRONG + years, later) for years in range(1, 6)),
            *(Mistake(age, "That looks like an age. Give a year.") for age in (1, 4)),
        ],
        hint="Read the year and the age of that circle. Then go down and to the left.",
        praise="The trawl hardly caught these fish at age 1. Later samples revealed them.",
    )


def _shares(caught: Any) -> Any:
    return caught / np.sum(caught)


def predicted_shares() -> Exercise:
    return Exercise(
        answer=lambda s, n, z: _shares(s * n * (1 - np.exp(-z)) / z),
        cases=[
            (np.array([0.1, 0.5, 1.0]), np.array([900.0, 600, 300]), np.array([0.3, 0.7, 1.2])),
            (np.array([1.0, 0.4]), np.array([500.0, 800]), np.array([0.9, 0.4])),
        ],
        mistakes=[
            Mistake(
                lambda s, n, z: s * n * (1 - np.exp(-z)) / z,
                "These are numbers of fish. Divide them by their sum.",
            ),
            Mistake(
                lambda s, n, z: _shares(s * n),
                "Fish die during the year, so fewer are there to catch. Add the factor with Z.",
            ),
            Mistake(
                lambda s, n, z: _shares(s * n * (1 - np.exp(-z))),
                "Divide by `z` too: only a part of the deaths are this fleet's catch.",
            ),
            Mistake(
                lambda s, n, z: _shares(n * (1 - np.exp(-z)) / z),
                "Those are the shares in the sea. Multiply by the selectivity.",
            ),
            Mistake(
                lambda s, n, z: _shares(s * n * np.exp(-z) / z),
                "`np.exp(-z)` is the share that survives. You need the share that dies.",
            ),
            Mistake(
                lambda s, n, z: s * n * (1 - np.exp(-z)) / z / np.sum(n),
                "Divide by the sum of the catch, and not by the sum of the stock.",
            ),
            Mistake(
                lambda s, n, z: _shares(s * n * (1 - np.exp(z)) / z),
                "A minus sign is missing: the share that survives is `np.exp(-z)`.",
            ),
            Mistake(
                lambda s, n, z: _shares(s * n - np.exp(-z) / z),
                "Python multiplies before it subtracts. Put brackets around `1 - np.exp(-z)`.",
            ),
            Mistake(
                lambda s, n, z: np.sum(s * n * (1 - np.exp(-z)) / z),
                "That is the total catch. Divide the catch at each age by it.",
            ),
        ],
        hint="Put brackets around `1 - np.exp(-z)`.",
        praise="Twice the numbers would give the same shares. The catch in tonnes sets the scale.",
    )


def next_size() -> Exercise:
    size, sd = 400, 2.5
    return Exercise(
        answer=size / sd**2,
        mistakes=[
            Mistake(size / sd, "The weight uses the variance: the standard deviation, squared."),
            Mistake(size * sd**2, "The misses are too large, so the sample size must fall."),
            Mistake(size * sd, "Large misses need a smaller size. And use the variance."),
            Mistake(1 / sd**2, "That is the weight w. Multiply the sample size by it."),
        ],
        hint="First find the variance, and then the weight.",
        praise="Misses that are 2.5 times too large mean that about one fish in six counts.",
    )


def _verdict(fit: Any) -> Exercise:
    low, high = fit.summary().loc[A50, ["low", "high"]]
    answer = "yes" if low > AIM else "no" if high < AIM else "cannot tell"
    advice = f"Read both ends of the interval of `{A50}`. Is all of it on one side of 4?"
    return Exercise(
        answer=answer,
        mistakes=[Mistake(x, advice) for x in ("yes", "no", "cannot tell") if x != answer],
        synonyms={"can't tell": "cannot tell"},
        hint="The estimate alone is not enough. Read its interval.",
        praise="The mesh did raise a50. To know it more exactly, sample more hauls.",
    )


def your_turn() -> Turn:
    return Turn(
        needs=[
            Need(lambda fit: list(fit.data.catch) == ["seine"], "This is no fit to `seine_stock`."),
            Need(
                lambda fit: A50 in fit.estimates,
                "Estimate a logistic curve for each period: one from 2006, and one from 2019.",
            ),
            Need.setting("sigma_r", 0.4, "Allow for year classes: pass `**settings`."),
            Need(lambda fit: fit.converged, "This fit did not converge. Read its notes."),
            Need(
                lambda fit: fit.francis_weights["seine"] > 0.7,
                "The ages have too much weight, so the intervals are too narrow. Reweight the fit.",
            ),
            Need(
                lambda fit: fit.francis_weights["seine"] < 2,
                "The ages have too little weight. Start from 400 fish, and reweight the fit.",
            ),
        ],
        verdict=_verdict,
        hint="Fit a curve for each period. Then ask what the samples are worth.",
    )


EXERCISES = [strong_year, predicted_shares, next_size, your_turn]

QUIZ = [
    Question(
        "A fleet's catch holds few old fish. What can you conclude from that alone?",
        [
            Option("Fishing mortality has been high.", "A high M, or a dome, would look the same."),
            Option("Its selectivity must be a dome.", "The old fish may be dead, and not hidden."),
            Option(
                "They are dead, or not selected.",
                "Other data, or an assumption, must decide which.",
                right=True,
            ),
        ],
    ),
    Question(
        "Filled bubbles run along one diagonal. What has the model missed?",
        [
            Option("A strong year class.", "It is one year older each year.", right=True),
            Option("A change of mesh.", "That gives a block of years."),
            Option("The fall of a dome.", "That gives a row, at the same ages each year."),
        ],
    ),
    Question(
        "You can age 500 fish. Which plan gives the largest effective sample size?",
        [
            Option("All 500 from the largest haul.", "Fish in one haul are alike."),
            Option("Ten from each of 50 hauls.", "Each haul brings new information.", right=True),
            Option("100 from each of five hauls.", "That is better than one haul, but still few."),
        ],
    ),
    Question(
        "Your advice changes when you change the weight of the ages. What should you do?",
        [
            Option("Keep the weight with the lowest objective.", "Weights change its scale."),
            Option("Use Francis's weight, and report one fit.", "It cannot mend a wrong model."),
            Option(
                "Seek the cause, and report both answers.",
                "Some assumption, or some source of data, is probably wrong.",
                right=True,
            ),
        ],
    ),
]
