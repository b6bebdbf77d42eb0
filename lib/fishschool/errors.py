"""The error for bad input, and the checks of arguments that raise it."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import is_dataclass
from numbers import Real
from typing import Any, TypeVar, cast

import numpy as np

from .language import joined, marked, tr

T = TypeVar("T")
_LIMITS: dict[tuple[str, ...], str] = {
    (): marked("{name} must be a number, but it is {value}."),
    ("above",): marked("{name} must be a number above {above}, but it is {value}."),
    ("least",): marked("{name} must be a number at least {least}, but it is {value}."),
    ("below",): marked("{name} must be a number below {below}, but it is {value}."),
    ("most",): marked("{name} must be a number at most {most}, but it is {value}."),
    ("above", "below"): (
        marked("{name} must be a number above {above} and below {below}, but it is {value}.")
    ),
    ("above", "most"): (
        marked("{name} must be a number above {above} and at most {most}, but it is {value}.")
    ),
    ("least", "below"): (
        marked("{name} must be a number at least {least} and below {below}, but it is {value}.")
    ),
    ("least", "most"): (
        marked("{name} must be a number at least {least} and at most {most}, but it is {value}.")
    ),
}


class InputError(ValueError):
    """Bad data or a bad argument. The message names the cause and says what to do."""

    fixes: Sequence[dict[str, Any]] = ()  #: the arguments that a reader's message proposes

    def _render_traceback_(self) -> list[str]:
        """A notebook shows the message alone: the library's own lines would only hide it."""
        return [f"InputError: {self}"]


class TooFewPointsError(InputError):
    """The data are sound, but too short for the model."""


def number(
    name: str,
    value: Any,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
    advice: str = "",
) -> float:
    """Return `value` as a float, if it is a finite number within the given limits.

    >>> number("sigma", 0.2, above=0)
    0.2
    """
    limits = {"above": above, "least": at_least, "below": below, "most": at_most}
    if (
        isinstance(value, Real)
        and not isinstance(value, bool)
        and math.isfinite(result := float(value))
        and (above is None or result > above)
        and (at_least is None or result >= at_least)
        and (below is None or result < below)
        and (at_most is None or result <= at_most)
    ):
        return result
    given = {kind: f"{limit:,.10g}" for kind, limit in limits.items() if limit is not None}
    message = tr(_LIMITS[tuple(given)], name=name, value=_shown(value), **given)
    raise InputError(joined([message, advice]))


def number_or_estimate(name: str, value: Any, advice: str = "", **limits: Any) -> Any:
    """Return `value`, if it is the word "estimate", or a number within the given limits."""
    if isinstance(value, str) and value == "estimate":
        return value
    advice = joined([advice, tr('To let the data choose it, use "estimate".')])
    return number(name, value, advice=advice, **limits)


def whole(name: str, value: Any, *, at_least: int = 0, at_most: int | None = None) -> int:
    """Return `value` as an int, if it is a whole number within the given limits."""
    result = number(name, value, at_least=at_least, at_most=at_most)
    if not result.is_integer():
        raise InputError(
            tr("{name} must be a whole number, but it is {result!r}.", name=name, result=result)
        )
    return int(result)


def choice(name: str, value: T, options: Collection[Any]) -> T:
    """Return `value`, if it is one of `options`."""
    if isinstance(value, str | Real | np.bool_ | None) and value in list(options):
        return value
    listed, given = ", ".join(_shown(option) for option in options), _shown(value)
    raise InputError(
        tr(
            "{name} must be one of {listed}, but it is {given}.",
            name=name,
            listed=listed,
            given=given,
        )
    )


def pair(name: str, value: Any, example: str) -> tuple[int, int]:
    """Return `value` as (first, last), if it is two whole numbers."""
    if isinstance(value, str) or not isinstance(value, Collection) or len(value) != 2:
        raise InputError(
            tr(
                "{name} must be the first and the last, such as {example}, but it is {value!r}.",
                name=name,
                example=example,
                value=value,
            )
        )
    first, last = (whole(name, item) for item in value)
    return first, last


def instance(name: str, value: Any, kind: Callable[..., T], source: str) -> T:
    """Return `value`, if it is a `kind`; `source` names the function that makes one."""
    if not isinstance(value, cast(type, kind)):
        given = type(value).__name__
        raise InputError(
            tr(
                "{name} must come from {source}, but it is of type {given}.",
                name=name,
                source=source,
                given=given,
            )
        )
    return cast(T, value)


def generator(seed: Any) -> np.random.Generator:
    """Return the random number generator for a user's `seed` (None: different each time)."""
    if seed is None or isinstance(seed, np.random.Generator):
        return np.random.default_rng(seed)
    whole("seed", seed)
    return np.random.default_rng(int(seed))


def own_copy(value: Any) -> Any:
    """Return `value` in a form that later changes to the original cannot reach.

    Tables, distributions and functions are shared. A generator is copied in its present state.
    """
    if isinstance(value, Mapping):
        return {key: own_copy(item) for key, item in value.items()}
    changeable = isinstance(value, Collection) and hasattr(value, "copy")
    if changeable or is_dataclass(value) or isinstance(value, np.random.Generator):
        return copy.deepcopy(value)
    return value


def _shown(value: Any) -> str:
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return f"<{type(value).__name__}>" if "\n" in text else text  # not a whole table or result
