"""What the SDK raises and warns. Every message names the cause and the remedy."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Iterable


class BciError(Exception):
    """A problem that the user can fix. The command line prints it without a traceback."""


class InputError(BciError, ValueError):
    """A file, recording, profile or argument cannot be used as it is."""


class SourceError(BciError, RuntimeError):
    """A headset or stream cannot be opened or read."""


class MissingExtraError(BciError, ImportError):
    """An optional dependency is not installed."""


class BciWarning(UserWarning):
    """Something was handled, but the user should know."""


def warn(message: str) -> None:
    warnings.warn(message, BciWarning, stacklevel=3)


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest match."""
    choices = [str(choice) for choice in known]
    near = difflib.get_close_matches(str(name), choices, n=1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    return InputError(f"Unknown {what} {name!r}.{hint} Choose from: {', '.join(choices)}.")
