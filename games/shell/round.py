"""Couples one round to its controls, and runs it without a window."""

from __future__ import annotations

import math
import time
from typing import Any, Protocol, runtime_checkable

from bcisdk import Event, InputError, SelfPacedController, SourceError

from .game import Controls, Game

STEP_S = 0.1  # the longest step that a game takes, and the length of every headless one
GIVE_UP_S = 30.0  # without a window, nobody sees that the game is waiting for a signal


@runtime_checkable
class PretendPlayer(Protocol):
    def imagine(self, *commands: str) -> None: ...


def check_autopilot(pretend: bool) -> None:
    if not pretend:
        raise InputError(
            "--autopilot needs a pretend player to instruct, and this source has none. "
            "Leave it out, or use --source sim or a stand-in."
        )


class Round:
    """Feeds a game its input, stops its clock while the signal is lost, and lets the autopilot play."""

    def __init__(self, game: Game[Any], controls: Controls, *, autopilot: bool = False) -> None:
        self.game, self.controls = game, controls
        self.player: PretendPlayer | None = None
        if isinstance(controls, SelfPacedController):
            self.player = controls.source if controls.source.pretend else None
            delay_s = controls.profile.quality.delay_s
            if delay_s is not None and math.isfinite(delay_s):  # a weak player's rests on a few lucky hits
                game.start_delay_s = min(max(delay_s, 1.0), 2.5)
        elif autopilot and isinstance(controls, PretendPlayer):
            self.player = controls  # a client passes it on to its server
        if autopilot:
            check_autopilot(self.player is not None)
        self.pilot = game.autopilot() if autopilot else None
        self.paused = False
        self.imagined: tuple[str, ...] = ()
        self.lost_s = 0.0
        self._undelivered: list[Event] = []

    @property
    def over(self) -> bool:
        return self.game.over or (isinstance(self.controls, SelfPacedController) and self.controls.ended)

    def imagine(self, commands: tuple[str, ...]) -> None:
        if self.player is not None and commands != self.imagined:
            self.imagined = commands
            self.player.imagine(*commands)

    def finish(self) -> None:
        """The round is over, or the player has left it."""
        self.imagine(())
        if self.game.chooser is not None:
            self.game.chooser.cancel()

    def pause(self, paused: bool) -> None:
        self.paused = paused
        if isinstance(self.controls, SelfPacedController):
            self.controls.paused = paused

    def advance(self, seconds: float, events: list[Event], *, waiting: bool = False) -> None:
        """`waiting` holds the game and its clock, as while the help is read."""
        state = self.controls.state
        self.lost_s = self.lost_s + seconds if state.signal == "lost" else 0.0
        if self.paused or waiting:
            # A remote controller runs on; only its releases may reach the game afterwards.
            events = [event for event in events if event.kind not in ("control_started", "switch_on")]
        self._undelivered += events
        if self.paused or waiting or state.signal == "lost":
            return
        steps = max(math.ceil(seconds / STEP_S - 1e-9), 1)
        for _ in range(steps):
            if self.game.over:
                break
            self.game.seconds = round(self.game.seconds + seconds / steps, 9)
            self.game.update(seconds / steps, state, self._undelivered)
            self._undelivered = []
        if self.pilot is not None:
            self.imagine(self.pilot.watch(self.game.view(), self.game.seconds))


def await_commands(client: Controls, advice: str) -> None:
    """A remote client learns the player's commands from the first packet."""
    for _ in range(round(GIVE_UP_S / STEP_S)):
        client.poll()
        if client.commands:
            return
        time.sleep(STEP_S)
    raise SourceError(f"Nothing came from a server in {GIVE_UP_S:g} s. {advice}")


def play_headless(game: Game[Any], controls: Controls, *, autopilot: bool = False) -> None:
    """Play to the end on stream time. A controller must have `threaded=False`; a remote client runs on wall time."""
    round_ = Round(game, controls, autopilot=autopilot)
    recorded = isinstance(controls, SelfPacedController) and not (controls.source.live or controls.source.pretend)
    while not round_.over:
        if isinstance(controls, SelfPacedController):
            controls.step(STEP_S)
        else:
            time.sleep(STEP_S)
        round_.advance(STEP_S, controls.poll())
        if round_.lost_s > GIVE_UP_S and not recorded:
            raise SourceError(
                f"No signal for {GIVE_UP_S:g} s, so the game stopped. Check that the headset or server is sending; "
                "bcisdk doctor lists the streams."
            )
    round_.finish()
