"""Puts together the source, the controller, the game and the window for `bcisdk play`."""

from __future__ import annotations

import dataclasses
import json
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bcisdk.games.catalogue import game_class, open_controller
from bcisdk.games.shell.game import Controls, Game
from bcisdk.games.shell.round import await_commands, check_autopilot, play_headless

from ...._utils.lazy import require
from ....errors import InputError
from ...options.sources import SourceOptions
from .earth import earth_link

if TYPE_CHECKING:
    from bcisdk.games.shell.window import Window

    from ....profile import Profile
    from ....sources.base import Source

_FLAGS_OF_ONE_GAME = {"stereo": "park", "explore": "menu", "earth": "menu"}


@dataclass(frozen=True)
class PlayFlags:
    """The command's flags."""

    options: SourceOptions
    game: str | None
    autopilot: bool
    headless: bool
    as_json: bool
    false_per_min: float | None
    stereo: str | None
    explore: bool
    earth: int | None

    @property
    def remote(self) -> str | None:
        kind, colon, address = (self.options.source or "").partition(":")
        return (address if colon else "9001") if kind == "udp" else None


def run(flags: PlayFlags) -> None:
    _check(flags)
    if not flags.headless:
        require("pygame", "games", "Playing in a window")
    # Before any window opens, so that a mistake in the flags is reported at once.
    built = None if flags.remote is not None else flags.options.build()
    if flags.headless:
        _play(flags, built, None)
        return

    from bcisdk.games.shell.window import Window

    with Window() as window:
        if flags.game is None:
            _launch(flags, built, window)
        else:
            _play(flags, built, window)


def _check(flags: PlayFlags) -> None:
    if flags.game is not None:
        game_class(flags.game)
    elif flags.headless:
        raise InputError("--headless has no launcher to choose from. Name a game: bcisdk play park --headless")
    for flag, game in _FLAGS_OF_ONE_GAME.items():
        value = getattr(flags, flag)
        if value is not None and value is not False and flags.game not in (game, None):
            raise InputError(f"--{flag} applies only to the {game}. Leave it out, or run: bcisdk play {game}")
    plain = SourceOptions(flags.options.source, seed=flags.options.seed)
    if flags.remote is not None and (flags.options != plain or flags.false_per_min is not None):
        raise InputError("With --source udp the server decodes. Give the profile and source flags to bcisdk serve.")


def _launch(flags: PlayFlags, built: tuple[Source, Profile | None] | None, window: Window) -> None:
    from bcisdk.games.launcher import Launcher, Selection

    options = flags.options
    kind, _, skill = (options.source or "sim").partition(":")
    simulated = kind == "sim" and options.profile is None
    selection = Selection("park", options.skill or skill or "expert", options.commands or 3, flags.autopilot)
    launcher = Launcher(
        selection, None if simulated else options.source or "sim", pretend=built is not None and built[0].pretend
    )
    while (chosen := launcher.choose(window)) is not None:
        if simulated:
            built = dataclasses.replace(options, source="sim", skill=chosen.skill, commands=chosen.commands).build()
        _play(dataclasses.replace(flags, game=chosen.game, autopilot=chosen.autopilot), built, window)


def _play(flags: PlayFlags, built: tuple[Source, Profile | None] | None, window: Window | None) -> None:
    name = str(flags.game)
    with ExitStack() as stack:
        controls = _connect(flags, built, window, stack)
        if controls is None:
            return
        extras: dict[str, Any] = {}
        if name == "park" and flags.stereo is not None:
            extras = {"stereo": flags.stereo}
        elif name == "menu":
            on_view = None if flags.earth is None else stack.enter_context(earth_link(flags.earth))
            extras = {"explore": flags.explore, "on_view": on_view}

        def new_game(round_number: int) -> Game[Any]:
            game: Game[Any] = game_class(name)(controls.commands, flags.options.seed + round_number, **extras)
            return game

        if window is None:
            game = new_game(0)
            play_headless(game, controls, autopilot=flags.autopilot)
        else:
            from bcisdk.games.renderers import renderer_for
            from bcisdk.games.shell.loop import play_in_window

            game = play_in_window(window, new_game, renderer_for, controls, autopilot=flags.autopilot)
    summary = game.summary()
    words = "\n".join([summary.headline, *(f"  {label}: {value}" for label, value in summary.rows)])
    print(json.dumps(game.result()) if flags.as_json else words, flush=True)


def _connect(
    flags: PlayFlags, built: tuple[Source, Profile | None] | None, window: Window | None, stack: ExitStack
) -> Controls | None:
    """The controls, or `None` if the player left while waiting for them."""
    if built is None:
        from bcisdk.adapters.network import UdpClient

        client = stack.enter_context(UdpClient(str(flags.remote)))
        return (
            client
            if _await_server(client, f"Start it with: bcisdk serve --udp 127.0.0.1:{client.port}", window)
            else None
        )
    source, profile = built
    if flags.autopilot:
        check_autopilot(source.pretend)
    if flags.explore and window is None and source.pretend:
        raise InputError("--explore has no goal, so with --headless it would never end. Leave one of them out.")
    if profile is None and window is not None:
        from bcisdk.games.shell.waiting import wait_for

        text = "The first time, the pretend player has to be calibrated, just like a real one."
        if not wait_for(window, source.default_profile, "Getting ready", text):
            return None
    controller = stack.enter_context(open_controller(str(flags.game), source, profile, threaded=window is not None))
    if flags.false_per_min is not None:
        controller.false_per_min = flags.false_per_min
    return controller


def _await_server(client: Controls, advice: str, window: Window | None) -> bool:
    if window is None:
        await_commands(client, advice)
        return True

    from bcisdk.games.shell.waiting import wait_until

    def heard() -> bool:
        client.poll()
        return bool(client.commands)

    return wait_until(window, heard, "Waiting for the server", advice)
