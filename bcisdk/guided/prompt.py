"""What the host is told to show."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ..events import State
from ..signal_check import ChannelCheck

Phase = Literal[
    "signal", "instructions", "quiet", "eyes", "rest", "cue", "idle", "training", "feedback", "verdict", "failed"
]


@dataclass(frozen=True)
class Prompt:
    """What a calibration wants shown. `title`, `text` and any `notice` are enough; the rest is for a richer screen.

    Parameters
    ----------
    phase : str
        "signal", "instructions", "quiet", "eyes", "rest", "cue", "idle", "training" or "feedback", and at last
        "verdict" or "failed".
    title, text : str
        A heading and a few sentences for the player.
    command : str or None, default None
        What to imagine now, in the cue and feedback phases.
    seconds_left : float or None, default None
        Of this prompt. None where it waits for `proceed`, or for training.
    progress : float, default 0
        Of the whole calibration, from 0 to 1.
    total_left_s : float, default 0
        Seconds left of the whole calibration.
    paused : bool, default False
        By `pause`, or while the signal is lost.
    signal_lost : bool, default False
        Whether no EEG is arriving.
    feedback : State or None, default None
        In the feedback phase, what the decoder makes of the player.
    channels : tuple of ChannelCheck, default ()
        In the signal phase, how each electrode is doing.
    notice : str, default ""
        A warning to show beside the prompt, such as that the radio keeps dropping out.
    """

    phase: Phase
    title: str
    text: str
    command: str | None = None
    seconds_left: float | None = None
    progress: float = 0.0
    total_left_s: float = 0.0
    paused: bool = False
    signal_lost: bool = False
    feedback: State | None = None
    channels: tuple[ChannelCheck, ...] = ()
    notice: str = ""

    @property
    def finished(self) -> bool:
        """Whether this is the last prompt."""
        return self.phase in ("verdict", "failed")
