"""The scenes of a calibration, and their words."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..control.imagery import imagery_of
from ..recording import CUE_PREFIX, EYES_MARKER, QUIET_MARKER, SKIP_MARKER
from .prompt import Phase

CUE_S = 4.0
REST_S = (4.0, 7.5)  # jittered, so that neither the player nor the decoder can learn a rhythm

_IMAGERY = {
    "left": ("Left hand", "Feel your left hand squeeze a ball, again and again."),
    "right": ("Right hand", "Feel your right hand squeeze a ball, again and again."),
    "hands": ("Both hands", "Feel both hands squeeze a ball each, again and again."),
    "feet": ("Feet", "Feel both feet press a pedal, again and again."),
    "grasp": ("Grasp", "Feel your hand squeeze a ball, again and again."),
}
_EYES = (
    "Blink firmly, about once a second.",
    "Look far left, then far right, without turning your head.",
    "Look far up, then far down, without moving your head.",
    "Roll your eyes in wide circles, one way and then the other.",
)
THOUGHTS = (
    "Count down from 300 in steps of seven, in your head.",
    "Think of an animal for each letter of the alphabet.",
    "Name as many countries as you can, in your head.",
    "Look around this screen and read it, as you would in a game.",
    "Recall what you ate on each of the last few days.",
)


@dataclass(frozen=True)
class CalibrationScene:
    phase: Phase
    title: str
    text: str
    seconds: float | None = None  # None waits
    command: str | None = None
    marker: str | None = SKIP_MARKER  # None leaves the time idle


SIGNAL = CalibrationScene("signal", "Signal check", "Sit comfortably. Go on when every electrode is good.")
GET_READY = CalibrationScene("rest", "Get ready", "Settle, and look at the centre.", 3.0)
TRAINING = CalibrationScene("training", "Learning your signals", "Take a break. This lasts a few seconds.")
COMPARING = CalibrationScene("training", "Comparing your movements", "Take a break. This lasts a few seconds.")
HOW_TO_IMAGINE = CalibrationScene(
    "instructions",
    "How to imagine a movement",
    "When a cue appears, imagine that movement until the cue goes away, about four seconds. Do not picture it from "
    "outside: recall how it feels in the muscles, without moving them. Making the movement once now helps. Between "
    "cues, let go completely. Keep your jaw loose and your eyes on the centre. You can pause at any time.",
)
WARM_UP_INTRO = CalibrationScene(
    "instructions",
    "Warm-up",
    "The headset sits a little differently each day, so a few cues will fit your profile to today. Imagine each "
    "movement as you did before, until its cue goes away, and let go in between.",
)
FEEDBACK_INTRO = CalibrationScene(
    "instructions",
    "Practice with feedback",
    "The smiley now moves as you are understood. Imagine each cue as before, and let it drift back between cues. "
    "It answers about two seconds late, so keep going.",
)


def cue(command: str, phase: Phase) -> CalibrationScene:
    unknown = (command, "Feel the movement that you chose for it, again and again.")
    title, text = _IMAGERY.get(command) or (command, _IMAGERY.get(imagery_of(command) or "", unknown)[1])
    return CalibrationScene(phase, title, text, CUE_S, command, CUE_PREFIX + command)


def rest(rng: random.Random, phase: Phase = "rest") -> CalibrationScene:
    return CalibrationScene(phase, "Relax", "Imagine nothing.", rng.uniform(*REST_S), marker=None)


def quiet(seconds: float) -> CalibrationScene:
    return CalibrationScene(
        "quiet", "Sit still", "Eyes open, jaw loose. Imagine nothing.", seconds, marker=QUIET_MARKER
    )


def idle(thought: str, seconds: float) -> CalibrationScene:
    return CalibrationScene("idle", "Think of something else", f"{thought} Imagine no movement.", seconds, marker=None)


def eye_movements(each_s: float) -> list[CalibrationScene]:
    return [CalibrationScene("eyes", "Eye movements", text, each_s, marker=EYES_MARKER) for text in _EYES]


def what_works(kept: Sequence[str]) -> CalibrationScene:
    *others, last = (_IMAGERY[name][0].lower() if name in _IMAGERY else name for name in kept)
    names = f"{', '.join(others)} and {last}" if others else last
    text = f"Your EEG showed {names} most clearly, so the remaining cues practise only {'those' if others else 'that'}."
    return CalibrationScene("instructions", "What works for you", text)


def seconds_of(scenes: Iterable[CalibrationScene]) -> float:
    return sum(scene.seconds or 0.0 for scene in scenes)
