"""Lesson 19: from logbooks to an index."""

from typing import Any

import numpy as np

from fishschool.teaching import Exercise, Mistake, Need, Option, Question, Turn


def like_with_like() -> Exercise:
    old, new = 90 / 120, 144 / 180
    return Exercise(
        answer=old * new,
        mistakes=[
            Mistake(144 / 120, "That compares two vessels. Compare each vessel with itself."),
            Mistake(old, "That is the change up to year 2. Go on with the new vessel."),
            Mistake(new, "That is the change from year 2. The old vessel shows the year before."),
            Mistake(old + new - 1, "The second fall is a share of what was left. Multiply."),
            Mistake((old + new) / 2, "One fall follows the other. Multiply the two shares."),
            Mistake(1 - old * new, "That is the share that was lost. Give the share that is left."),
            Mistake(100 * old * new, "This is a percentage. Give a share, from 0 to 1."),
        ],
        hint="Which vessel tells you the change from year 1 to 2? Which from year 2 to 3?",
        praise="The stock fell by 40%, while the fleet's CPUE rose by 20%.",
    )


def index_from() -> Exercise:
    return Exercise(
        answer=lambda effects: np.exp(effects) / np.exp(effects).mean(),
        cases=[(np.array([3.0, 2.5, 1.5]),), (np.array([-0.4, 0.9, 0.2, 1.1]),)],
        mistakes=[
            Mistake(lambda x: x / x.mean(), "The effects are logarithms. Undo that first."),
            Mistake(lambda x: np.exp(x), "Those are the catch rates. Scale them to a mean of 1."),
            Mistake(lambda x: np.exp(x - x.mean()), "Take the mean after `np.exp`, not before."),
            Mistake(
                lambda x: np.exp(x) / x.mean(), "Divide by the mean rate, not the mean effect."
            ),
            Mistake(lambda x: np.exp(x - x[0]), "Your first year is 1. The mean must be 1."),
            Mistake(lambda x: np.exp(x) / np.exp(x).sum(), "Your sum is 1. The mean must be 1."),
        ],
        hint="If you divide a series by its own mean, its new mean is 1.",
        praise="A year effect that is 0.7 lower gives about half the index.",
    )


def with_zeros() -> Exercise:
    chance, rate = (162 / 300) / (180 / 200), 40 / 50
    return Exercise(
        answer=chance * rate,
        mistakes=[
            Mistake(rate, "You left out the empty trips. The chance of a catch fell too."),
            Mistake(chance, "That is the change in the chance. The rate fell too."),
            Mistake(162 / 180 * rate, "There were more trips later. Use the share with a catch."),
            Mistake(138 / 300 / 0.1 * rate, "You used the chance of no catch. Take it from 1."),
            Mistake(162 / 300 * rate, "The earlier year had empty trips too."),
            Mistake(1 / (chance * rate), "Divide the later index by the earlier one."),
            Mistake(100 * chance * rate, "This is a percentage. Give a share, from 0 to 1."),
        ],
        hint="For each year, multiply the share of trips with a catch by their catch rate.",
        praise="The index fell by 52%. The trips with a catch show a fall of only 20%.",
    )


def _verdict(result: Any) -> Exercise:
    low, high = result.summary().loc["last_over_first", ["low", "high"]]
    right = "fallen" if high < 1 else "risen" if low > 1 else "no clear change"
    message = "Read the interval of `last_over_first`, and not the nominal CPUE. Does it hold 1?"
    return Exercise(
        answer=right,
        mistakes=[
            Mistake(x, message) for x in ("fallen", "risen", "no clear change") if x != right
        ],
        synonyms={"no change": "no clear change", "fell": "fallen", "rose": "risen"},
        hint="A ratio of 1 means no change.",
        praise="The fleet moved to poorer ground. That explains the fall in its CPUE.",
    )


def your_turn() -> Turn:
    return Turn(
        needs=[
            Need(
                lambda result: len(result.steps),
                "Give `check` the result of `fs.cpue.standardise`.",
            ),
            Need(
                lambda result: {"ground", "boat"} <= set(result.data.to_frame()),
                "This is not an index from the logbook `prawns`.",
            ),
            Need(
                lambda result: (result.data.to_frame()["catch"] == 0).any(),
                "Keep the empty trips, and use the model that can fit them.",
            ),
            Need(
                lambda result: "ground" in result.settings["factors"],
                "The fleet moved. Which column records where it fished?",
            ),
            Need(
                lambda result: "boat" in result.settings["factors"],
                "The boats differ too. Add them as a factor.",
            ),
        ],
        verdict=_verdict,
        hint="Show `prawns` to see its headers. Each error names an argument that you need.",
    )


EXERCISES = [like_with_like, index_from, with_zeros, your_turn]

QUIZ = [
    Question(
        "Night sets catch twice as much as day sets. In every year, a third of the sets are at "
        "night. What does adding this factor do to the trend of the index?",
        [
            Option("It makes the trend steeper.", "That needs a change in the share at night."),
            Option("Almost nothing.", "Its levels differ, but their mix is steady.", right=True),
            Option("It halves the trend.", "Every year gains the same from its night sets."),
        ],
    ),
    Question(
        "All the old vessels left in 2010, and all the new ones joined in 2011. What can the "
        "logbook say about the change in the stock between those years?",
        [
            Option("Nothing: no vessel links them.", "Vessel and year are confounded.", right=True),
            Option("It is the change in nominal CPUE.", "Only if the two fleets are equally good."),
            Option(
                "The vessel effects will find it.", "They need years in which both fleets fish."
            ),
        ],
    ),
    Question(
        "A million records give CVs of 1%, and every check passes. What do you know?",
        [
            Option("The index is within 2% of the stock.", "A CV cannot see creep or shared luck."),
            Option("The fleet has had no effort creep.", "Creep leaves no trace in the residuals."),
            Option(
                "Single records add little error.",
                "Other errors remain, and more records do not shrink them.",
                right=True,
            ),
        ],
    ),
    Question(
        "The share of empty trips has doubled. You remove them, and fit the rest. The index will:",
        [
            Option("Show too large a fall.", "You removed the worst trips, most of all lately."),
            Option("Show too small a fall.", "The fall in the chance is lost.", right=True),
            Option("Keep its trend, with larger CVs.", "Only if the share had stayed the same."),
        ],
    ),
]
