"""Gets a stored player ready to play: a calibration on the first launch, and a warm-up on a new day."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from ....errors import InputError
from .flags import PlayFlags

if TYPE_CHECKING:
    from bcisdk.games.shell.window import Window

    from ....guided import GuidedCalibration
    from ....players import Player
    from ....sources.base import Source

_USUAL_COMMANDS = ("left", "right", "feet")
_ALL_IMAGERIES = ("left", "right", "hands", "feet")
_FIRST_TIME = "The games first have to learn how your brain shows an imagined movement. This is needed only once."
_NEW_DAY = "The signal is a little different every day, and the headset never sits quite the same."
_WARM_UP = (
    ("Warm up", "A few minutes of cues. Your profile is replaced only by a better one."),
    ("Play now", "Use your profile as it is."),
)


def prepare_player(flags: PlayFlags, window: Window | None) -> None:
    from ....players import Player

    options = flags.options
    if options.player is None or options.profile is not None:
        return
    player = Player(options.player)
    source, _ = options.build()
    needs, simulated = player.needs, options.headset().kind == "sim"
    if needs is None or not (source.live or simulated):  # a recording or a stand-in has nothing new to teach
        return
    attended = window is not None and not flags.autopilot
    if needs == "calibration" and not (attended or simulated):
        raise InputError(
            f"{player.name} has no profile for this headset yet. Run bcisdk play without --headless first."
        )
    if needs == "calibration":
        _calibrate(player, source, window, attended=attended)
    elif window is not None and attended and _may_learn(player, source):
        _offer_warm_up(player, source, window)


def _may_learn(player: Player, source: Source) -> bool:
    try:
        player.check_can_learn_from(source)
    except InputError:
        return False
    return True


def _calibrate(player: Player, source: Source, window: Window | None, *, attended: bool) -> None:
    from bcisdk.games.calibration import run_calibration

    from ....guided import GuidedCalibration

    commands = getattr(source, "commands", _USUAL_COMMANDS)

    def at_full_speed() -> None:
        calibration = GuidedCalibration(source, commands, player=player, afresh=True, seed=0, threaded=False)
        run_calibration(calibration, headless=True)
        _check(calibration)

    if window is None:
        at_full_speed()
        return

    from bcisdk.games.shell.waiting import ask, wait_for

    usual: dict[str, Any] = {"commands": commands}
    search: dict[str, Any] = {"commands": _ALL_IMAGERIES, "keep_best": 2}
    ways = {
        ("Find what works for me", f"Try four movements, and go on with your best two. {_length(search)}"): search,
        ("Left hand, right hand and feet", f"Train all three, as direct control uses them. {_length(usual)}"): usual,
    }
    if source.pretend:
        ways = {
            ("Calibrate at full speed", "The pretend player needs no cues on the screen."): {},
            ("Watch the calibration", f"It runs as it would for a person. {_length(usual)}"): usual,
        }
    chosen = ask(window, f"Welcome, {player.name}", _FIRST_TIME, list(ways)) if attended else 0
    if settings := list(ways.values())[chosen]:
        _show(GuidedCalibration(source, player=player, afresh=True, **settings), window)
    else:
        wait_for(window, at_full_speed, "Calibrating", "The pretend player is following the cues at full speed.")


def _length(settings: dict[str, Any]) -> str:
    """The script is the same for every source, so the simulator's is read and the headset is left alone."""
    from ....guided import GuidedCalibration

    with GuidedCalibration("sim", threaded=False, **settings) as calibration:
        return f"About {math.ceil(calibration.poll().total_left_s / 60)} minutes."


def _offer_warm_up(player: Player, source: Source, window: Window) -> None:
    from bcisdk.games.shell.waiting import ask

    from ....guided import GuidedCalibration

    if ask(window, f"Welcome back, {player.name}", _NEW_DAY, _WARM_UP) == 0:
        _show(GuidedCalibration(source, player=player), window)


def _show(calibration: GuidedCalibration, window: Window) -> None:
    """A warm-up that is stopped or fails leaves the old profile to play with."""
    from bcisdk.games.calibration.screen import show_calibration
    from bcisdk.games.shell.waiting import PlayerLeft

    with calibration:
        show_calibration(window, calibration, next_step="Press Enter to play.")
    if not calibration.is_warm_up:
        _check(calibration)
    if window.closed:
        raise PlayerLeft


def _check(calibration: GuidedCalibration) -> None:
    if calibration.profile is None:
        ending = calibration.poll()
        raise InputError(f"{ending.title}. {ending.text}".strip() + " Run the same command to start again.")
