"""Lesson 01: fitting a model."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fishschool import datasets, depletion
from fishschool.teaching import Exercise, Mistake, Need, Option, Question, Turn


def two_points() -> Exercise:
    before, after, catch = 0.8, 0.6, 20
    stock = catch / (1 - after / before)
    return Exercise(
        answer=stock,
        mistakes=[
            Mistake(stock - catch, "That is the stock at the end. What was it at the start?"),
            Mistake(
                catch / (before - after),
                "The CPUE fell by 0.2, but that is not a fall of 20%. It started at 0.8, not 1.",
            ),
            Mistake(catch * before / after, "The catch is the share that went, not what remains."),
            Mistake(
                catch * (1 - after / before),
                "The stock must be larger than the catch. Divide by the share; do not multiply.",
            ),
        ],
        hint="What share of the CPUE was lost? The catch was the same share of the stock.",
        praise="20 tonnes were a quarter of the stock. You have just done a stock assessment.",
    )


def stock_left() -> Exercise:
    def loop(day: Callable[[float, float, float], float]) -> Callable[..., float]:
        def left(stock: float, q: float, efforts: Sequence[float]) -> float:
            for effort in efforts:
                stock = day(stock, q, effort)
            return stock

        return left

    return Exercise(
        answer=loop(lambda stock, q, effort: stock - q * effort * stock),
        cases=[(120, 0.02, [8, 3, 12]), (40, 0.1, [2, 0, 5, 1])],
        mistakes=[
            Mistake(
                loop(lambda stock, q, effort: stock - q * effort),
                "`q * effort` is the share that is taken. To get a catch, use the stock too.",
            ),
            Mistake(
                loop(lambda stock, q, effort: stock - q * stock),
                "That is the CPUE: the catch of one unit of effort. Use the day's `effort` too.",
            ),
            Mistake(
                loop(lambda stock, q, effort: stock - effort),
                "Effort is not catch. One unit of effort takes the share `q` of the stock.",
            ),
            Mistake(
                loop(lambda stock, q, effort: stock + q * effort * stock),
                "Your stock grows. Subtract the catch.",
            ),
            Mistake(
                lambda stock, q, efforts: stock * (1 - q * efforts[0]),
                "Your loop stops after one day. `return` must begin directly below `for`.",
            ),
        ],
        hint="The catch is three things multiplied together. Inside the loop, that day's effort "
        "is called `effort`, with no s.",
        praise="Most assessment models are a loop like this one, with more biology.",
    )


def sum_of_squares() -> Exercise:
    taken, cpue = np.array([0.0, 12.0, 30.0, 41.0]), np.array([0.9, 0.7, 0.72, 0.45])
    return Exercise(
        answer=lambda n0, q, taken, cpue: np.sum((cpue - q * (n0 - taken)) ** 2),
        cases=[(120.0, 0.007, taken, cpue), (80.0, 0.012, taken, cpue)],
        mistakes=[
            Mistake(
                lambda n0, q, taken, cpue: np.sum(cpue - q * (n0 - taken)) ** 2,
                "You added first and squared afterwards, so the residuals cancel. Square first.",
            ),
            Mistake(
                lambda n0, q, taken, cpue: np.sum(cpue - q * (n0 - taken)),
                "Square the residuals with `** 2`, or those above and below the line will cancel.",
            ),
            Mistake(
                lambda n0, q, taken, cpue: (cpue - q * (n0 - taken)) ** 2,
                "You have one square for each day. Add them up with `np.sum`.",
            ),
            Mistake(
                lambda n0, q, taken, cpue: np.sum(cpue - (q * (n0 - taken)) ** 2),
                "You squared only the prediction. Put brackets around the whole residual.",
            ),
            Mistake(
                lambda n0, q, taken, cpue: np.sum((cpue - (q * n0 - taken)) ** 2),
                "`q` multiplies the whole stock that is left. Put brackets around the subtraction.",
            ),
            Mistake(
                lambda n0, q, taken, cpue: np.sum((cpue - q * n0) ** 2),
                "Your stock never falls. Subtract the catch taken so far.",
            ),
            Mistake(
                lambda n0, q, taken, cpue: np.sum((cpue - (n0 - taken)) ** 2),
                "You compared CPUE with the stock. Catchability turns a stock into a CPUE.",
            ),
        ],
        hint="Put the model's first equation into its second. A square is `** 2`.",
        praise="Any pair of parameters now has one score, and a computer can search for the best.",
    )


def nll() -> Exercise:
    residuals = np.array([0.3, -0.5, 0.1, 0.4, -0.2])
    return Exercise(
        answer=lambda r, sigma: len(r) * np.log(sigma) + np.sum(r**2) / (2 * sigma**2),
        cases=[(residuals, 0.2), (residuals[:3], 1.7)],
        mistakes=[
            Mistake(
                lambda r, sigma: len(r) * np.log(sigma) + np.sum(r**2) / 2 * sigma**2,
                "Python divided by 2 and then multiplied by σ². Put brackets around the whole "
                "bottom of the fraction.",
            ),
            Mistake(
                lambda r, sigma: len(r) * np.log(sigma) + np.sum(r**2) / (2 * sigma) ** 2,
                "You squared the 2 as well. Only σ is squared.",
            ),
            Mistake(
                lambda r, sigma: len(r) * np.log(sigma) + np.sum(r**2) / (2 * sigma),
                "σ is squared in the second term.",
            ),
            Mistake(
                lambda r, sigma: len(r) * np.log(sigma) + np.sum(r**2) / sigma**2,
                "The 2 is missing from the bottom of the fraction.",
            ),
            Mistake(
                lambda r, sigma: np.log(sigma) + np.sum(r**2) / (2 * sigma**2),
                "Each point has its own log σ, so there are `n` of them.",
            ),
            Mistake(
                lambda r, sigma: len(r) * sigma + np.sum(r**2) / (2 * sigma**2),
                "The logarithm is missing from the first term.",
            ),
            Mistake(
                lambda r, sigma: np.sum(r**2) / (2 * sigma**2),
                "With no first term, a wider bell would always score better.",
            ),
        ],
        hint="SS is `squares`, and log is `np.log`. Write `*` for every multiplication.",
        praise="Most models in this course use a score like this, often on the log of the data.",
    )


def careful_catch() -> Exercise:
    late = datasets.lobster().query("day >= 17")
    fit = depletion.leslie(late["catch"], late["effort"])
    low, high = fit.profile("n0").interval
    caught, keep = late["catch"].sum(), 30
    return Exercise(
        answer=low - caught - keep,
        mistakes=[
            Mistake(
                fit.estimates["left"] - keep,
                "That uses the best estimate. The true stock is below it about half of the time.",
            ),
            Mistake(
                fit.summary().loc["n0", "low"] - caught - keep,
                "That uses the table's quick interval. Use `low`, which is from the profile.",
            ),
            Mistake(high - caught - keep, "That is the hopeful end of the interval."),
            Mistake(low - keep, "The interval is for day 17. Much has been caught since then."),
            Mistake(low - caught, "That would take every lobster. Some must survive."),
            Mistake(low - caught - 1000 * keep, "The stock is in thousands of pounds."),
            Mistake(1000 * (low - caught - keep), "Give the answer in thousands of pounds."),
            Mistake(
                low - datasets.lobster()["catch"].sum() - keep,
                "The catch before day 17 was already gone from N₀. Use the table `late`.",
            ),
        ],
        hint="Start from `low`, the stock on day 17. Subtract the catch, and what must stay.",
        praise="The best estimate would allow nearly three times as much. Care has a price.",
        absolute=0.15,
    )


def crabs() -> tuple[pd.DataFrame, float]:
    """Return the lesson's simulated season, and the tonnes that it truly left."""
    random, stock, rows = np.random.default_rng(1), 90.0, []
    for day in range(1, 19):
        effort = round(random.uniform(3, 6), 1)
        cpue = 0.012 * min(1, 0.16 + 0.14 * day) * stock
        catch = round(effort * (cpue + random.normal(0, 0.05)), 2)
        rows.append((catch, effort))
        stock -= catch
    return pd.DataFrame(rows, index=range(1, 19), columns=["catch", "effort"]), stock


def your_turn() -> Turn:
    season, truth = crabs()

    def first_day(fit: Any) -> int:
        return len(season) + 1 - len(fit.data)

    def verdict(fit: Any) -> Exercise:
        low, high = fit.summary().loc["left", ["low", "high"]]
        return Exercise(
            answer=["yes" if low > x else "no" if high < x else "cannot tell" for x in (20, 35)],
            mistakes=[
                Mistake(
                    ["yes", "yes"],
                    "The estimate is not enough, and `n0` is the stock at the start. "
                    "Look at both ends of the interval for `left`.",
                ),
                Mistake(
                    ["yes", "no"],
                    'Look at the high end too. To say "no", all of the interval must be too low.',
                ),
                Mistake(
                    ["cannot tell", "cannot tell"],
                    "A wide interval can still answer a question. Is any of it below 20 t?",
                ),
            ],
            hint="Find the row `left`. Is each amount below its interval, inside it, or above it?",
            praise=f"In this simulation, {truth:.0f} t were truly left. A real manager never "
            "learns that, so report the interval.",
            synonyms=dict.fromkeys(
                ["can't tell", "cant tell", "can not tell", "not sure", "unsure", "maybe"],
                "cannot tell",
            ),
        )

    return Turn(
        needs=[
            Need(
                lambda fit: "Leslie" in fit.title,
                "`my_fit` must be the result of `fs.depletion.leslie`.",
            ),
            Need(
                lambda fit: np.allclose(fit.data, season.loc[first_day(fit) :]),
                "Use the table `crabs`, with every day from your first one to day 18. "
                "Give the catch first, and then the effort.",
            ),
            Need(
                lambda fit: first_day(fit) >= 5,
                "In your first days the CPUE rises while crabs are taken. The model cannot "
                "explain that. Look at the figure, and begin later.",
            ),
            Need(
                lambda fit: first_day(fit) <= 8,
                "You left out days that follow the model, so your interval is wider than it "
                "need be. Begin where the CPUE starts to fall.",
            ),
        ],
        verdict=verdict,
        hint="Find the day on which the CPUE stops rising. `.loc` needs that day and the last. "
        "Then copy the call that made `fit`, with `chosen` in the place of `late`.",
    )


EXERCISES = [two_points, stock_left, sum_of_squares, nll, careful_catch, your_turn]

QUIZ = [
    Question(
        "Two closed bays each give a catch of 50 t. The CPUE falls by 10% in bay A, and by 50% in "
        "bay B. Which had the larger stock?",
        [
            Option(
                "We cannot tell without the catchability.",
                "The share by which the CPUE fell is enough. The fit estimates catchability too.",
            ),
            Option(
                "Bay A, where the CPUE fell least.",
                "50 t was a tenth of A (500 t), but half of B (100 t).",
                right=True,
            ),
            Option(
                "Bay B, where the CPUE fell most.",
                "A steep fall means that the catch was a large share of the stock.",
            ),
        ],
    ),
    Question(
        "A fit says 'converged'. What do you know?",
        [
            Option("The data agree with the assumptions.", "The fit to all 33 days converged too."),
            Option(
                "The estimates are close to the truth.",
                "A converged fit can have a very wide interval, or a bias.",
            ),
            Option(
                "The search found a lowest point.",
                "Only that. You must still look at the data, the residuals and the assumptions.",
                right=True,
            ),
        ],
    ),
    Question(
        "What does the 95% interval for N₀ promise?",
        [
            Option(
                "If the model is right, 95% of the data lie inside it.",
                "It describes how unsure we are of a parameter. σ describes the data's scatter.",
            ),
            Option(
                "If the model is right, 95% of such intervals hold the truth.",
                "The first five words matter most.",
                right=True,
            ),
            Option(
                "With any model, 95% of such intervals hold the truth.",
                "When lobsters arrived in the simulation, most intervals missed.",
            ),
        ],
    ),
    Question(
        "Suppose that lobsters became steadily harder to catch, and the model did not know. "
        "What happens to the estimate of N₀?",
        [
            Option("It comes out too high.", "That happens when something slows the fall in CPUE."),
            Option(
                "It is only less precise.",
                "A steady change tilts the line. It is not random scatter.",
            ),
            Option(
                "It comes out too low.",
                "The CPUE falls faster than the stock, so the catch looks like a large share.",
                right=True,
            ),
        ],
    ),
]
