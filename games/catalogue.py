"""The bundled games by name, and which kind of control to play them with."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

import bcisdk
from bcisdk.errors import InputError, unknown

if TYPE_CHECKING:
    from bcisdk import Profile, SelfPacedController
    from bcisdk.sources import Source

    from .shell.game import Control, Controls, Game

NAMES = ("park", "cursor", "menu")
CONTROLS: tuple[Control, ...] = ("direct", "assisted")
_MEANINGS = {"direct": "you steer", "assisted": "you choose, and the game steers"}


def game_class(name: str, control: Control = "direct") -> Any:
    """The `Game` of games/NAME/game.py or assisted.py, imported only now."""
    if name not in NAMES:
        raise unknown("game", name, NAMES)
    module, prefix = ("assisted", "Assisted") if control == "assisted" else ("game", "")
    return getattr(importlib.import_module(f".{name}.{module}", __package__), f"{prefix}{name.title()}Game")


def new_game(name: str, control: Control, controls: Controls, seed: int, **options: Any) -> Game[Any]:
    """A round for these controls. `options` are the game's own, such as the park's `stereo`."""
    if control == "assisted":
        if (choose := getattr(controls, "choose", None)) is None:
            raise InputError("This source cannot make choices, which assisted control needs. Use --control direct.")
        options["choose"] = choose
    game: Game[Any] = game_class(name, control)(controls.commands, seed, **options)
    return game


def suited_control(controls: Controls) -> Control:
    """What the player's profile can manage. A remote client hears it from its server; an older server does not say."""
    said = controls.profile.quality if isinstance(controls, bcisdk.SelfPacedController) else controls
    return "assisted" if getattr(said, "control", None) == "assisted" else "direct"


def control_line(control: Control, *, asked_for: bool) -> str:
    why = "as you asked" if asked_for else "which suits this player"
    return f"{control.title()} control, {why}: {_MEANINGS[control]}."


def open_controller(name: str, source: Source, profile: Profile | None, *, threaded: bool) -> SelfPacedController:
    """A controller with the settings that the game asks for."""
    profile = profile or source.default_profile()
    options = game_class(name).controller_options(profile.commands) if profile else {}
    return bcisdk.SelfPacedController(source, profile, threaded=threaded, **options)
