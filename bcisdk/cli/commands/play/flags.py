"""The flags of `bcisdk play`, and the mistakes in them that can be named before anything opens."""

from __future__ import annotations

from dataclasses import dataclass

from bcisdk.games.catalogue import CONTROLS, NAMES

from ....errors import InputError, unknown
from ...options.sources import SourceOptions

_FLAGS_OF_ONE_GAME = {"stereo": "park", "explore": "menu", "earth": "menu"}


@dataclass(frozen=True)
class PlayFlags:
    options: SourceOptions
    game: str | None
    autopilot: bool
    headless: bool
    as_json: bool
    false_per_min: float | None
    stereo: str | None
    explore: bool
    earth: int | None
    control: str | None
    seed: int | None

    @property
    def remote(self) -> str | None:
        """The address in --source udp:ADDRESS."""
        kind, colon, address = (self.options.source or "").partition(":")
        return (address if colon else "9001") if kind == "udp" else None

    def check(self) -> None:
        if self.game is None and self.headless:
            raise InputError("--headless has no launcher to choose from. Name a game: bcisdk play park --headless")
        if self.game not in (*NAMES, None):
            raise unknown("game", str(self.game), NAMES)
        if self.control not in (*CONTROLS, None):
            raise unknown("kind of control", str(self.control), CONTROLS)
        for flag, game in _FLAGS_OF_ONE_GAME.items():
            value = getattr(self, flag)
            if value is not None and value is not False and self.game not in (game, None):
                raise InputError(f"--{flag} applies only to the {game}. Leave it out, or run: bcisdk play {game}")
        plain = SourceOptions(self.options.source, seed=self.options.seed)
        if self.remote is not None and (self.options != plain or self.false_per_min is not None):
            raise InputError("With --source udp the server decodes. Give the profile and source flags to bcisdk serve.")
