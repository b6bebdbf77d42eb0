"""Lesson 11: risk with uncertain biology."""

from typing import Any

import numpy as np

from fishschool import aspm, datasets
from fishschool.teaching import Exercise, Mistake, Need, Option, Question, Turn


def harvest_rate() -> Exercise:
    return Exercise(
        answer=lambda catch, n, w, s: catch / np.sum(s * w * n),
        cases=[
            (300.0, np.array([100.0, 60.0, 30.0]), np.array([5.0, 10, 15]), np.array([0, 0.5, 1])),
            (50.0, np.array([40.0, 10.0]), np.array([2.0, 9.0]), np.array([0.5, 1.0])),
        ],
        mistakes=[
            Mistake(
                lambda catch, n, w, s: catch / np.sum(w * n),
                "This uses all the fish. Count only those that the gear can catch.",
            ),
            Mistake(
                lambda catch, n, w, s: catch / np.sum(s * n),
                "The catch is a weight, so the stock must be a weight too.",
            ),
            Mistake(
                lambda catch, n, w, s: np.sum(s * w * n) / catch,
                "This is upside down. We want the catch as a share of the stock.",
            ),
            Mistake(
                lambda catch, n, w, s: catch / (np.sum(s) * np.sum(w) * np.sum(n)),
                "Multiply the three arrays first, age by age. Then add up.",
            ),
        ],
        hint="First find the exploitable biomass. It is one number, so it needs `np.sum`.",
        praise="F needed a search, but H does not. Above 1, the stock is too small for the catch.",
    )


def spawners() -> Exercise:
    alive, escape, mature = 1000 * np.exp(-0.34), 1 - 0.5 * 0.8, 0.5
    return Exercise(
        answer=alive * escape * mature,
        mistakes=[
            Mistake(alive * escape, "These fish reach age 5. What share of them is mature?"),
            Mistake(alive * 0.2 * mature, "At age 4, selectivity is only 0.5."),
            Mistake(1000 * escape * mature, "Some fish also die naturally during age 4."),
            Mistake(
                alive * (1 - escape) * mature, "These are the fish that are caught. Who escapes?"
            ),
            Mistake(
                1000 * (1 - 0.34) * escape * mature,
                "M is a rate, not a share. The share that survives it is exp(−M).",
            ),
            Mistake(alive * mature, "This is case 2. In case 1, some fish of age 4 are caught."),
            Mistake(
                alive * np.exp(-0.4) * mature,
                "H is a share, not a rate like F. It does not go inside `np.exp`.",
            ),
            Mistake(
                alive * escape * 0.2 * mature,
                "At age 5, the fish spawn before that year's catch is taken.",
            ),
        ],
        hint="A fish must escape the gear at age 4, escape natural death, and be mature at age 5.",
        praise="In case 1, harder fishing leaves fewer first spawners. In case 2 it cannot.",
    )


def chance_too_high() -> Exercise:
    return Exercise(
        answer=lambda catch, msy: np.mean(catch > msy),
        cases=[(38.0, np.array([35.0, 39, 41, 44])), (30.0, np.array([22.0, 25, 28, 29, 36]))],
        mistakes=[
            Mistake(
                lambda catch, msy: np.mean(catch < msy),
                "This is the chance that the catch is below MSY. We want the opposite.",
            ),
            Mistake(
                lambda catch, msy: np.sum(catch > msy),
                "This is the number of draws. What share of all the draws is it?",
            ),
            Mistake(
                lambda catch, msy: np.sum(catch > msy) / 500,
                "There may not be 500 draws. `len(msy)` counts them.",
            ),
            Mistake(
                lambda catch, msy: 100 * np.mean(catch > msy),
                "This is a percentage. Give a share from 0 to 1.",
            ),
            Mistake(
                lambda catch, msy: catch > np.mean(msy),
                "This compares the catch with the mean MSY. Compare it with each draw first.",
            ),
            Mistake(
                lambda catch, msy: np.mean(catch / msy),
                "This is the mean of catch ÷ MSY. We want how often the catch is the larger.",
            ),
        ],
        hint="Compare the catch with every draw. The mean of ones and zeros is the share of ones.",
        praise="The same line gives any chance from any draws. You will use it again.",
    )


def your_turn() -> Turn:
    ages = datasets.albacore_ages()

    def is_case_2(risk: Any) -> bool:
        own = risk.settings["ages"]
        return np.allclose(own.selectivity.squeeze(), aspm.ogive(ages, 5))

    def verdict(risk: Any) -> Exercise:
        table = risk.table
        chance = float(1 - table["P(C < MSY)"])
        valid, _, edge = table.iloc[-3:]  # by place: the lesson translates these rows' names
        on_edge = edge > valid / 2
        cause, other = ("catch", "index") if on_edge else ("index", "catch")
        usable = not risk.doubts
        return Exercise(
            answer=[chance, cause, usable],
            mistakes=[
                Mistake(
                    [1 - chance, cause, usable],
                    "The table gives the chance that the catch is below MSY. We want the opposite.",
                ),
                Mistake([100 * chance, cause, usable], "Give the chance as a share from 0 to 1."),
                Mistake(
                    [chance, other, usable],
                    "How many of the draws are on the edge? Read what the doubt says about them.",
                ),
                Mistake(
                    [chance, cause, not usable],
                    "The result converged, but that does not make it right. Read its doubts.",
                ),
            ],
            absolute=0.006,
            synonyms={"the catch": "catch", "catches": "catch", "cpue": "index"},
            hint="Read the doubts, then the rows `P(C < MSY)` and `Draws on the edge`.",
            praise="Most draws are the smallest stock that can yield the catch, and need an "
            "unlikely harvest rate. The model also calls the stock unfished in 1967, when the "
            "catch was already large. More draws would mend none of this.",
        )

    hillary = {"steepness": 0.75, "steepness_cv": 0.1, "mortality_cv": 0.09}
    hillary |= {"fishing": "harvest-rate", "plus_group": False, "initial_depletion": 1.0}
    return Turn(
        needs=[
            Need(
                lambda risk: "P(C < MSY)" in risk.table,
                "Give `check` the whole result of `fs.aspm.risk`.",
            ),
            Need.data(datasets.atlantic_albacore(), "These are not the data in `atlantic`."),
            Need(is_case_2, "This is not case 2. Which table of ages has its selectivity?"),
            Need(lambda risk: risk.settings["draws"] >= 200, "Make at least 200 draws."),
            *(
                Need.setting(name, value, f"Leave `{name}` out of your call, as the lesson did.")
                for name, value in hillary.items()
            ),
        ],
        verdict=verdict,
        hint="The call needs the data, a table of ages and the number of draws. Give a seed too.",
    )


EXERCISES = [harvest_rate, spawners, chance_too_high, your_turn]

QUIZ = [
    Question(
        "Why can the stock bear a much higher harvest rate in case 2?",
        [
            Option("Its recruitment has a higher steepness.", "Both cases use the same steepness."),
            Option(
                "Its fish become mature one year sooner.", "Maturity is the same in both cases."
            ),
            Option(
                "Its first spawning comes before any fishing.",
                "Those eggs are safe, however hard we fish. But that is an assumption.",
                right=True,
            ),
        ],
    ),
    Question(
        "We raise the number of draws from 500 to 50,000. What improves?",
        [
            Option(
                "The range of B₀ becomes much narrower.", "The range comes from the distributions."
            ),
            Option("A wrong case will matter less.", "Every draw still uses the same case."),
            Option(
                "The chances depend less on our seed.",
                "More draws make the counting more exact. They add no knowledge of the stock.",
                right=True,
            ),
        ],
    ),
    Question(
        "Most draws end on the smallest stock that can yield the catch. What does that mean?",
        [
            Option(
                "The data tell us the size of the stock well.",
                "The draws agree only because they hit the same wall.",
            ),
            Option("The search needs more restarts to go on.", "No smaller stock is possible."),
            Option(
                "The model cannot explain the index.",
                "The catch sets B₀ there, and not the index. Question the index and the model.",
                right=True,
            ),
        ],
    ),
    Question(
        "In none of 500 draws is the stock overfished. What can you say?",
        [
            Option(
                "The true chance is less than 1 in 500.",
                "Only if the case, the index and the model are all exactly right.",
            ),
            Option(
                "That holds only for what we varied.",
                "We drew only M and steepness. Another index or case may say otherwise.",
                right=True,
            ),
            Option(
                "The index must have little error.",
                "Every draw uses the same points, so the draws say nothing about that error.",
            ),
        ],
    ),
]
