"""Lesson 20: growth, mortality and lengths."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fishschool import lengths
from fishschool.teaching import Exercise, Mistake, Need, Option, Question, Turn


def weight_at_age() -> Exercise:
    def of(grown: Callable[..., float], weighed: Callable[..., float] | None = None) -> Any:
        """Return the lesson's function, from the share of L∞ at an age and the weight."""
        weighed = weighed or (lambda length, a, b: a * length**b)
        return lambda age, linf, k, t0, a, b: weighed(linf * grown(age, k, t0), a, b)

    def share(age: float, k: float, t0: float) -> float:
        return float(1 - np.exp(-k * (age - t0)))

    return Exercise(
        answer=of(share),
        cases=[(3, 80, 0.2, -0.5, 1e-5, 3), (2, 45, 0.5, 0.2, 8e-6, 3.1)],
        mistakes=[
            Mistake(of(lambda age, k, t0: share(age, k, 0)), "You left out `t0`."),
            Mistake(of(lambda age, k, t0: share(age, k, -t0)), "Subtract `t0` from the age."),
            Mistake(
                of(lambda age, k, t0: 1 - np.exp(-k * age - t0)),
                "`k` multiplies the whole of `age - t0`. Put brackets around that.",
            ),
            Mistake(
                of(lambda age, k, t0: 1 - share(age, k, t0)),
                "Your fish shrinks with age. The exponential is the share still to grow.",
            ),
            Mistake(
                of(share, lambda length, a, b: (a * length) ** b),
                "Only the length is raised to the power `b`, and not `a`.",
            ),
            Mistake(of(share, lambda length, a, b: a * length * b), "A power needs two stars."),
            Mistake(of(share, lambda length, a, b: length), "That is the length. Now weigh it."),
        ],
        hint="Copy the growth curve first, with all its brackets. Then use `length` in a L^b.",
        praise="At half of its full length, a fish has only about an eighth of its full weight.",
    )


def total_mortality() -> Exercise:
    left = 14 / 118
    return Exercise(
        answer=-np.log(left) / 3,
        mistakes=[
            Mistake(-np.log(left), "That is the mortality of three years. Give it for one."),
            Mistake(-np.log(left) / 4, "From age 6 to age 9 is three years, and not four."),
            Mistake(np.log(left) / 3, "That is the slope. Z is positive."),
            Mistake(-np.log10(left) / 3, "Use the natural logarithm, `np.log`."),
            Mistake(left ** (1 / 3), "That is the share that survives a year, exp(−Z)."),
            Mistake(1 - left ** (1 / 3), "That is the share that dies in a year. Z is a rate."),
            Mistake((1 - left) / 3, "Deaths are a share of those left, so you need a logarithm."),
        ],
        hint="After three years, the share left is exp(−3Z).",
        praise="About half of these fish die each year. Two ages give only a rough answer.",
    )


def spawning_potential() -> Exercise:
    length, mature = np.array([30, 50, 70]), np.array([0, 1, 1])

    def ratio(eggs: Any) -> float:
        return float(eggs @ [100, 30, 2] / (eggs @ [100, 60, 20]))

    right = ratio(mature * length**3)
    return Exercise(
        answer=right,
        mistakes=[
            Mistake(ratio(mature), "You counted mature fish. A large one lays more eggs."),
            Mistake(ratio(length**3), "The fish of 30 cm are immature, and lay no eggs."),
            Mistake(ratio(mature * length), "Eggs go as length cubed: `50**3`."),
            Mistake(ratio(np.ones(3)), "You counted all fish. Count their eggs."),
            Mistake(1 / right, "Divide the fished eggs by the unfished eggs."),
            Mistake(1 - right, "That is the share lost. The SPR is the share left."),
            Mistake(100 * right, "This is a percentage. Give a share, from 0 to 1."),
        ],
        hint="For each row, add up fish × length cubed over the mature lengths.",
        praise="Fishing left 73% of the fish, but only 31% of the eggs.",
    )


def _in_cm(fit: Any, name: str) -> float:
    """Return a setting in cm, whether the learner changed the lengths' unit or the biology's."""
    return float(fit.settings[name] / (10 if fit.data.to_frame()["length"].max() > 200 else 1))


def your_turn() -> Turn:
    biology: dict[str, Any] = {"linf": 62, "l50": 33, "l95": 39, "sl50": 28, "sl95": 34}
    sold = lengths.simulate(1200, 0.16, natural_mortality=0.24, seed=4, **biology)
    mean = sold.data.to_frame()["length"].mean()

    def each(holds: Callable[[Any], Any], message: str) -> Need:
        return Need(lambda fits: len(fits) == 2 and all(map(holds, fits)), message)

    def is_market(fit: Any) -> bool:
        fish = fit.data.to_frame()
        own = np.average(fish["length"], weights=fish["count"])
        return bool(np.isclose(own, [mean, 10 * mean], rtol=0.005).any())

    one_side = "That is what one study says. Look at the other fit too."
    return Turn(
        needs=[
            each(lambda fit: "spr" in fit.estimates, "Give two fits from `fs.lengths.spr`."),
            each(is_market, "Both fits must be to the table `market`."),
            each(
                lambda fit: np.isclose(fit.settings["m_over_k"], 1.2),
                "`m_over_k` is this species' M divided by its k.",
            ),
            each(
                lambda fit: np.allclose([_in_cm(fit, "l50"), _in_cm(fit, "l95")], [33, 39]),
                "Use this species' lengths at maturity, in the unit of the table.",
            ),
            Need(
                lambda fits: np.allclose(sorted(_in_cm(fit, "linf") for fit in fits), [60, 66]),
                "Use one study's L∞ in each fit, in the unit of the table.",
            ),
        ],
        verdict=Exercise(
            answer="cannot tell",
            mistakes=[Mistake("above", one_side), Mistake("below", one_side)],
            hint="Compare each fit's interval with 0.4. Do the two agree?",
            praise="Each interval looks sure, but they disagree. Report both, and study growth.",
        ),
        hint="`fs.read_lengths` takes a table like `market`. One cm is 10 mm.",
    )


EXERCISES = [weight_at_age, total_mortality, spawning_potential, your_turn]

QUIZ = [
    Question(
        "A gear catches old fish less well than younger ones. What does a catch curve give?",
        [
            Option("A Z that is too low.", "Missing old fish make the line steeper."),
            Option("A Z that is too high.", "Fish that escape look like deaths.", right=True),
            Option("The right Z, with a wider interval.", "This is a bias, and not noise."),
        ],
    ),
    Question(
        "Five estimators of M agree closely. How sure can you be?",
        [
            Option("Not very sure.", "They share data, and your stock may differ.", right=True),
            Option("Sure, to within their range.", "They can all be wrong in the same way."),
            Option("Surer than that, as errors cancel.", "Their errors are not independent."),
        ],
    ),
    Question(
        "You borrow an L∞ from a stock whose fish grow larger than yours. The SPR will be:",
        [
            Option("Too high.", "The model expects large fish that never existed."),
            Option("Right, if the fit is good.", "A wrong L∞ can fit as well as the true one."),
            Option("Too low.", "The model blames fishing for the missing sizes.", right=True),
        ],
    ),
    Question(
        "What can one sample of lengths, with known biology, tell you?",
        [
            Option("The stock's biomass in tonnes.", "A small and a large stock can look alike."),
            Option("How hard the stock has been fished.", "That is F/M, and the SPR.", right=True),
            Option("The catch limit that gives MSY next year.", "That needs the stock's size."),
        ],
    ),
]
