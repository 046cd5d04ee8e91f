"""Puts together the source, the controller, the game and the window for `bcisdk play`."""

from __future__ import annotations

import dataclasses
import json
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bcisdk.games.catalogue import game_class, open_controller
from bcisdk.games.shell.game import Controls, Game
from bcisdk.games.shell.session import await_commands, check_autopilot, play_headless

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
class Match:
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


def run(match: Match) -> None:
    _check(match)
    if not match.headless:
        require("pygame", "games", "Playing in a window")
    # Before any window opens, so that a mistake in the flags is reported at once.
    built = None if match.remote is not None else match.options.build()
    if match.headless:
        _play(match, built, None)
        return

    from bcisdk.games.shell.window import Window

    with Window() as window:
        if match.game is None:
            _launch(match, built, window)
        else:
            _play(match, built, window)


def _check(match: Match) -> None:
    if match.game is not None:
        game_class(match.game)
    elif match.headless:
        raise InputError("--headless has no launcher to choose from. Name a game: bcisdk play park --headless")
    for flag, game in _FLAGS_OF_ONE_GAME.items():
        value = getattr(match, flag)
        if value is not None and value is not False and match.game not in (game, None):
            raise InputError(f"--{flag} applies only to the {game}. Leave it out, or run: bcisdk play {game}")
    plain = SourceOptions(match.options.source, seed=match.options.seed)
    if match.remote is not None and (match.options != plain or match.false_per_min is not None):
        raise InputError("With --source udp the server decodes. Give the profile and source flags to bcisdk serve.")


def _launch(match: Match, built: tuple[Source, Profile | None] | None, window: Window) -> None:
    from bcisdk.games.launcher import Choice, Launcher

    options = match.options
    kind, _, skill = (options.source or "sim").partition(":")
    simulated = kind == "sim" and options.profile is None
    choice = Choice("park", options.skill or skill or "expert", options.commands or 3, match.autopilot)
    launcher = Launcher(
        choice, None if simulated else options.source or "sim", pretend=built is not None and built[0].pretend
    )
    while (chosen := launcher.choose(window)) is not None:
        if simulated:
            built = dataclasses.replace(options, source="sim", skill=chosen.skill, commands=chosen.commands).build()
        _play(dataclasses.replace(match, game=chosen.game, autopilot=chosen.autopilot), built, window)


def _play(match: Match, built: tuple[Source, Profile | None] | None, window: Window | None) -> None:
    name = str(match.game)
    with ExitStack() as stack:
        controls = _connect(match, built, window, stack)
        if controls is None:
            return
        extras: dict[str, Any] = {}
        if name == "park" and match.stereo is not None:
            extras = {"stereo": match.stereo}
        elif name == "menu":
            on_view = None if match.earth is None else stack.enter_context(earth_link(match.earth))
            extras = {"explore": match.explore, "on_view": on_view}

        def new_game(round_number: int) -> Game[Any]:
            game: Game[Any] = game_class(name)(controls.commands, match.options.seed + round_number, **extras)
            return game

        if window is None:
            game = new_game(0)
            play_headless(game, controls, autopilot=match.autopilot)
        else:
            from bcisdk.games.shell.loop import play_in_window

            game = play_in_window(window, new_game, controls, autopilot=match.autopilot)
    summary = game.summary()
    words = "\n".join([summary.headline, *(f"  {label}: {value}" for label, value in summary.rows)])
    print(json.dumps(game.result()) if match.as_json else words, flush=True)


def _connect(
    match: Match, built: tuple[Source, Profile | None] | None, window: Window | None, stack: ExitStack
) -> Controls | None:
    """The controls, or `None` if the player left while waiting for them."""
    if built is None:
        from bcisdk.adapters.network import UdpClient

        client = stack.enter_context(UdpClient(str(match.remote)))
        return (
            client
            if _await_server(client, f"Start it with: bcisdk serve --udp 127.0.0.1:{client.port}", window)
            else None
        )
    source, profile = built
    if match.autopilot:
        check_autopilot(source.pretend)
    if match.explore and window is None and source.pretend:
        raise InputError("--explore has no goal, so with --headless it would never end. Leave one of them out.")
    if profile is None and window is not None:
        from bcisdk.games.shell.waiting import wait_for

        text = "The first time, the pretend player has to be calibrated, just like a real one."
        if not wait_for(window, source.default_profile, "Getting ready", text):
            return None
    controller = stack.enter_context(open_controller(str(match.game), source, profile, threaded=window is not None))
    if match.false_per_min is not None:
        controller.false_per_min = match.false_per_min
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
