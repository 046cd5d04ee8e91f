"""Players' names, and the folders that stand for them. A name is text for people and never a path."""

from __future__ import annotations

import hashlib
import re
import unicodedata

from ..errors import InputError

MAX_NAME_LENGTH = 64
FOLDER_NAME = re.compile(r"[a-z0-9]{1,20}-[0-9a-f]{16}")
_JOINERS = "\u200c\u200d"  # invisible, but part of Persian spelling and of emoji


def checked_name(name: str) -> str:
    """The name as it is shown: composed, and with single spaces."""
    if not isinstance(name, str):
        raise InputError(f"A player's name is text, not a {type(name).__name__}. Pass a name such as 'Ada'.")
    if len(name) > 4 * MAX_NAME_LENGTH or len(tidy := _single_spaced("NFC", name)) > MAX_NAME_LENGTH:
        raise InputError(f"A player's name has at most {MAX_NAME_LENGTH} characters. Choose a shorter one.")
    if any(unicodedata.category(letter) in ("Cc", "Cf", "Cs") and letter not in _JOINERS for letter in tidy):
        raise InputError(f"The name {name!r} holds an invisible or control character. Type it again without.")
    if not tidy.strip(_JOINERS + " "):
        raise InputError("A player needs a name. Give one, such as 'Ada'.")
    return tidy


def folder_name(name: str) -> str:
    """The same for all spellings that differ in case or Unicode form, and valid on every file system.

    The letters only help a person to find the folder. The hash keeps names apart, and with it no folder can be
    called CON or NUL, which Windows reserves. Stored players are found by this, so it must never change.
    """
    key = _single_spaced("NFKC", unicodedata.normalize("NFKC", name).casefold())
    letters = re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", key))[:20]
    return f"{letters or 'player'}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"


def _single_spaced(form: str, text: str) -> str:
    return " ".join(unicodedata.normalize(form, text).split())  # type: ignore[arg-type]
