"""A design's options: read from text, and checked as it is made, so that a mistake is named before any fitting."""

from __future__ import annotations

import dataclasses
import numbers
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..eeg.channels import canonical
from ..errors import InputError, unknown
from .base import Design

_WORDS = {"true": True, "false": False, "none": None}


def with_options(design: Design, options: Sequence[str]) -> Design:
    """A copy with options such as `search_delays`, `votes=4`, `neighbours=C3+C4` or `pairs=C3-Cz+C4-Cz`."""
    defaults: Any = design
    known = {field.name: field for field in dataclasses.fields(defaults)}
    changes: dict[str, Any] = {}
    for option in options:
        name, given, text = option.partition("=")
        name = name.strip().replace("-", "_")
        if not known:
            raise InputError(f"The {design.name} design has no options. Leave out {option!r}.")
        if name not in known:
            raise unknown(f"option of the {design.name} design", name, known)
        value = _value(text.strip(), known[name].default) if given else True
        if isinstance(value, bool) != ("bool" in str(known[name].type)) and value is not None:
            wanted = f"a value, as in {name}=..." if isinstance(value, bool) else "true or false"
            raise InputError(f"The {design.name} design's {name} needs {wanted}, not {option!r}.")
        changes[name] = value
    changed: Design = dataclasses.replace(defaults, **changes)
    return changed


def _value(text: str, default: object) -> object:
    if isinstance(default, tuple):
        parts = text.split("+")
        return tuple(tuple(part.split("-")) for part in parts) if isinstance(default[0], tuple) else tuple(parts)
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return _WORDS.get(text.lower(), text)


def check_range(design: Design, name: str, lowest: float, highest: float, *, optional: bool = False) -> None:
    """The option lies in this range, and is whole if `lowest` is an int."""
    value, whole = getattr(design, name), isinstance(lowest, int)
    is_number = isinstance(value, numbers.Integral if whole else numbers.Real)
    if value is None and optional:
        return
    if not (is_number and lowest <= value <= highest):
        raise InputError(
            f"The {design.name} design's {name} is {value!r}. "
            f"Give a {'whole ' * whole}number from {lowest:g} to {highest:g}{', or None' * optional}."
        )


def check_electrodes(design: Design, names: object, fewest: int) -> None:
    if not (
        isinstance(names, tuple | list)
        and all(isinstance(name, str) for name in names)
        and fewest <= len(names) == len({canonical(name) for name in names})
    ):
        raise InputError(
            f"The {design.name} design needs the names of {fewest} or more different electrodes: {names!r}."
        )
