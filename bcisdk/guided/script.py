"""The order, length and words of a calibration."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..calibration.screening import MIN_CUES
from ..recording import CUE_PREFIX, EYES_MARKER, QUIET_MARKER, SKIP_MARKER
from .prompt import Phase

CUE_S = 4.0
_REST_S = (4.0, 7.5)  # jittered, so that neither the player nor the decoder can learn a rhythm
_IDLE_S = 40.0
_CUES_BETWEEN_IDLES = 12
_USUAL_CUES = 24  # of each command
_FEWEST_CUES = 6
_WARM_UP_CUES = 8  # of each command: each half must hold the four that a training needs
_WARM_UP_CUES_IN_ALL = 12  # at least, or the halves could not tell two profiles apart
_WARM_UP_REST_S = 20.0
_FEEDBACK_SHARE = 0.2
_MOST_IDLE_S = 1200.0

_IMAGERY = {
    "left": ("Left hand", "Feel your left hand squeeze a ball, again and again."),
    "right": ("Right hand", "Feel your right hand squeeze a ball, again and again."),
    "feet": ("Feet", "Feel both feet press a pedal, again and again."),
    "grasp": ("Grasp", "Feel your hand squeeze a ball, again and again."),
}
_EYES = (
    "Blink firmly, about once a second.",
    "Look far left, then far right, without turning your head.",
    "Look far up, then far down, without moving your head.",
    "Roll your eyes in wide circles, one way and then the other.",
)
_THOUGHTS = (
    "Count down from 300 in steps of seven, in your head.",
    "Think of an animal for each letter of the alphabet.",
    "Name as many countries as you can, in your head.",
    "Look around this screen and read it, as you would in a game.",
    "Recall what you ate on each of the last few days.",
)
_HOW = (
    "When a cue appears, imagine that movement until the cue goes away, about four seconds. Do not picture it from "
    "outside: recall how it feels in the muscles, without moving them. Making the movement once now helps. Between "
    "cues, let go completely. Keep your jaw loose and your eyes on the centre. You can pause at any time."
)


@dataclass(frozen=True)
class Scene:
    phase: Phase
    title: str
    text: str
    seconds: float | None = None  # None waits
    command: str | None = None
    marker: str | None = SKIP_MARKER  # None leaves the time idle


SIGNAL = Scene("signal", "Signal check", "Sit comfortably. Go on when every electrode is good.")
GET_READY = Scene("rest", "Get ready", "Settle, and look at the centre.", 3.0)
TRAINING = Scene("training", "Learning your signals", "Take a break. This lasts a few seconds.")
_WARM_UP_INTRO = Scene(
    "instructions",
    "Warm-up",
    "The headset sits a little differently each day, so a few cues will fit your profile to today. Imagine each "
    "movement as you did before, until its cue goes away, and let go in between.",
)
_FEEDBACK_INTRO = Scene(
    "instructions",
    "Practice with feedback",
    "The smiley now moves as you are understood. Imagine each cue as before, and let it drift back between cues. "
    "It answers about two seconds late, so keep going.",
)


def full_script(
    commands: Sequence[str], false_per_min: float, minutes: float | None, rng: random.Random
) -> list[Scene]:
    """Without `minutes`, long enough for good decoding and for three false activations at the budget."""
    trial_s = CUE_S + sum(_REST_S) / 2
    each = _USUAL_CUES
    if minutes is not None:
        each = max(_FEWEST_CUES, int((60 * minutes - 70) / (trial_s + _IDLE_S / _CUES_BETWEEN_IDLES) / len(commands)))
    with_feedback = math.ceil(each * _FEEDBACK_SHARE)
    trials = _trials(commands, each - with_feedback, "cue", rng)
    idles = max(1, each * len(commands) // _CUES_BETWEEN_IDLES)
    if minutes is None:
        wanted_s = min(_MOST_IDLE_S, 3 * 60 / false_per_min) - each * len(commands) * (_REST_S[0] - 1)
        idles = max(idles, math.ceil(wanted_s / _IDLE_S))
    for index in reversed(range(idles)):
        thought = f"{_THOUGHTS[index % len(_THOUGHTS)]} Imagine no movement."
        place = round((index + 0.5) * (each - with_feedback) * len(commands) / idles)
        trials.insert(place, [Scene("idle", "Think of something else", thought, _IDLE_S, marker=None), _rest(rng)])
    return [
        SIGNAL,
        Scene("instructions", "How to imagine a movement", _HOW),
        GET_READY,
        _quiet(30.0),
        *(Scene("eyes", "Eye movements", text, 7.0, marker=EYES_MARKER) for text in _EYES),
        GET_READY,
        _rest(rng),
        *(scene for trial in trials for scene in trial),
        TRAINING,
        *_practice(commands, with_feedback, rng),
        TRAINING,
    ]


def top_up_script(commands: Sequence[str], rng: random.Random) -> list[Scene]:
    return [SIGNAL, GET_READY, _quiet(45.0), TRAINING, *_practice(commands, 3, rng)]


def warm_up_script(commands: Sequence[str], minutes: float | None, rng: random.Random) -> list[Scene]:
    """Two like halves, since the old and the new profile are compared on each in turn."""
    each = max(_WARM_UP_CUES, _WARM_UP_CUES_IN_ALL // len(commands))
    if minutes is not None:
        cued_s = 60 * minutes - 3 * _WARM_UP_REST_S - sum(_REST_S) * 1.5
        each = max(MIN_CUES, int(cued_s / (CUE_S + sum(_REST_S) / 2) / len(commands)))
    scenes = [SIGNAL, _WARM_UP_INTRO, GET_READY, _quiet(_WARM_UP_REST_S), _rest(rng)]
    for count, thought in zip((each // 2, each - each // 2), rng.sample(_THOUGHTS, 2), strict=True):
        trials = _trials(commands, count, "cue", rng)
        idle = Scene("idle", "Think of something else", f"{thought} Imagine no movement.", _WARM_UP_REST_S, marker=None)
        trials.insert(len(trials) // 2, [idle, _rest(rng)])
        scenes += [scene for trial in trials for scene in trial]
    return [*scenes, replace(TRAINING, text="Take a break. This lasts up to a minute.")]


def _practice(commands: Sequence[str], each: int, rng: random.Random) -> list[Scene]:
    trials = _trials(commands, each, "feedback", rng)
    return [_FEEDBACK_INTRO, GET_READY, _rest(rng, "feedback"), *(scene for trial in trials for scene in trial)]


def _trials(commands: Sequence[str], each: int, phase: Phase, rng: random.Random) -> list[list[Scene]]:
    """Shuffled two rounds at a time: unpredictable, yet balanced if the player quits early."""
    order: list[str] = []
    for done in range(0, each, 2):
        batch = list(commands) * min(2, each - done)
        order += rng.sample(batch, len(batch))
    return [[_cue(name, phase), _rest(rng, "rest" if phase == "cue" else phase)] for name in order]


def _cue(command: str, phase: Phase) -> Scene:
    title, text = _IMAGERY.get(command, (command, "Feel the movement that you chose for it, again and again."))
    return Scene(phase, title, text, CUE_S, command, CUE_PREFIX + command)


def _rest(rng: random.Random, phase: Phase = "rest") -> Scene:
    return Scene(phase, "Relax", "Imagine nothing.", rng.uniform(*_REST_S), marker=None)


def _quiet(seconds: float) -> Scene:
    return Scene("quiet", "Sit still", "Eyes open, jaw loose. Imagine nothing.", seconds, marker=QUIET_MARKER)
