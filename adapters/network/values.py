"""Reads a request's values, which may be anything that a packet can hold."""

from __future__ import annotations

from numbers import Real

from bcisdk import InputError

from .frames import MAX_OPTION_CHARS, MAX_OPTIONS

MAX_NAME_CHARS = 32
_WRONG_RANGE = (1e-6, 0.5)
Values = tuple[object, ...]


def number(values: Values) -> float:
    if not (len(values) == 1 and isinstance(values[0], int | float) and abs(values[0]) < 1e9):
        raise InputError("It takes one finite number.")
    return float(values[0])


def flag(values: Values) -> bool:
    return bool(number(values))


def text(values: Values) -> str:
    if not (len(values) == 1 and isinstance(values[0], str)):
        raise InputError("It takes one string.")
    return values[0]


def command_names(values: Values) -> tuple[str, ...]:
    """An empty string counts as no name, since some senders cannot leave the values out."""
    if not all(isinstance(name, str) and len(name) <= MAX_NAME_CHARS and name.isprintable() for name in values):
        raise InputError(f"It takes command names, of at most {MAX_NAME_CHARS} characters each.")
    return tuple(dict.fromkeys(str(name) for name in values if name))


def leading_number(values: Values) -> tuple[float | None, Values]:
    """The first value if it is not a string, and the others."""
    if values and not isinstance(values[0], str):
        return number(values[:1]), values[1:]
    return None, values


def weighted_options(values: Values, before: dict[str, float]) -> dict[str, float]:
    """The options `before`, and then these. Each may be followed by its weight."""
    weights = dict(before)
    unweighted: str | None = None
    for value in values:
        if isinstance(value, str):
            _check_option(value, weights)
            weights[value], unweighted = 1.0, value
        elif unweighted is None or not (isinstance(value, int | float) and 0 <= value < 1e30):
            raise InputError("Options are strings, and each may be followed by one weight of 0 or more.")
        else:
            weights[unweighted], unweighted = float(value), None
    return weights


def check_choice(weights: dict[str, float], wrong: float) -> None:
    """What a controller would refuse, for when there is none to ask yet."""
    if len(weights) < 2 or not any(weights.values()):
        raise InputError("A choice takes two or more options, and weights that are not all 0.")
    if not (isinstance(wrong, Real) and _WRONG_RANGE[0] <= wrong <= _WRONG_RANGE[1]):
        raise InputError(f"wrong is {wrong!r:.30}. Give a share from {_WRONG_RANGE[0]:f} to {_WRONG_RANGE[1]}.")


def _check_option(option: str, earlier: dict[str, float]) -> None:
    if len(earlier) >= MAX_OPTIONS:
        raise InputError(
            f"A choice may have {MAX_OPTIONS:,} options. Split them into groups, and choose a group first."
        )
    if not 0 < len(option) <= MAX_OPTION_CHARS:
        raise InputError(f"An option has {len(option)} characters. Give each 1 to {MAX_OPTION_CHARS}.")
    if option in earlier:
        raise InputError(f"The option {option!r} is given twice. Give each a name of its own.")
