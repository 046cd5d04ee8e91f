"""Puts together the controls, the game and the window for `bcisdk play`."""

from __future__ import annotations

import json
import random
import sys
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bcisdk.games.catalogue import CONTROLS, control_line, new_game, suited_control

from ...._utils.lazy import require
from .connect import connect
from .earth import earth_link
from .flags import PlayFlags
from .player import prepare_player

if TYPE_CHECKING:
    from bcisdk.games.shell.game import Game
    from bcisdk.games.shell.window import Window

_SEEDS = 1_000_000


def run(flags: PlayFlags) -> None:
    flags.check()
    if flags.headless:
        prepare_player(flags, None)
        _play(flags, None)
        return
    require("pygame", "games", "Playing in a window")

    from bcisdk.games.shell.waiting import PlayerLeft
    from bcisdk.games.shell.window import Window

    with Window() as window, suppress(PlayerLeft):
        prepare_player(flags, window)
        if flags.game is None:
            _run_launcher(flags, window)
        else:
            _play(flags, window)


def _run_launcher(flags: PlayFlags, window: Window) -> None:
    from bcisdk.games.shell.waiting import PlayerLeft, wait_for

    options = flags.options
    kind, _, skill = (options.source or "sim").partition(":")
    simulated = kind == "sim" and options.profile is None and options.player is None
    pretend = simulated or (flags.remote is None and wait_for(window, options.build, "Getting ready", "")[0].pretend)

    from bcisdk.games.launcher import Launcher, Selection

    first = Selection("park", options.skill or skill or "expert", options.commands or 3, flags.autopilot, flags.control)
    launcher = Launcher(first, None if simulated else options.source or "sim", pretend=pretend)
    while (chosen := launcher.choose(window)) is not None:
        if simulated:
            options = replace(options, source="sim", skill=chosen.skill, commands=chosen.commands)
        with suppress(PlayerLeft):
            _play(
                replace(flags, options=options, game=chosen.game, autopilot=chosen.autopilot, control=chosen.control),
                window,
            )
        window.set_title("bcisdk")


def _play(flags: PlayFlags, window: Window | None) -> None:
    name, seed = str(flags.game), flags.seed or 0
    if flags.seed is None and window is not None:
        seed = random.randrange(_SEEDS)
    with ExitStack() as stack:
        controls = connect(replace(flags, options=replace(flags.options, seed=seed)), window, stack)
        control = next((kind for kind in CONTROLS if kind == flags.control), suited_control(controls))
        line = control_line(control, asked_for=flags.control is not None)
        print(line, file=sys.stderr if flags.as_json else sys.stdout, flush=True)
        extras: dict[str, Any] = {}
        if name == "park" and flags.stereo is not None:
            extras = {"stereo": flags.stereo}
        elif name == "menu":
            on_view = None if flags.earth is None else stack.enter_context(earth_link(flags.earth))
            extras = {"explore": flags.explore, "on_view": on_view}

        def new_round(number: int) -> Game[Any]:
            return new_game(name, control, controls, seed + number, **extras)

        if window is None:
            from bcisdk.games.shell.round import play_headless

            play_headless(game := new_round(0), controls, autopilot=flags.autopilot)
        else:
            from bcisdk.games.renderers import renderer_for
            from bcisdk.games.shell.loop import play_in_window

            game = play_in_window(
                window, new_round, renderer_for, controls, autopilot=flags.autopilot, control_line=line
            )
    summary = game.summary()
    words = "\n".join([summary.headline, *(f"  {label}: {value}" for label, value in summary.rows)])
    print(json.dumps(game.result() | {"control": control}) if flags.as_json else words, flush=True)
