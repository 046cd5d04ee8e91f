"""The order and length of a calibration."""

from __future__ import annotations

import bisect
import math
import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..calibration.screening import MIN_CUES
from . import scenes
from .prompt import Phase
from .scenes import GET_READY, REST_S, SIGNAL, THOUGHTS, TRAINING, CalibrationScene, rest, seconds_of


class _Pace(NamedTuple):
    quiet_s: float
    eye_movement_s: float
    idle_s: float


_USUAL_PACE, _BRISK_PACE = _Pace(30.0, 7.0, 40.0), _Pace(15.0, 4.0, 20.0)
_BRISK_UNDER_MINUTES = 6.0  # then cues need the time more than the pauses do
_USUAL_CUES = 24  # of each command
_FEWEST_CUES = MIN_CUES + 1  # enough for the first training, and one with feedback
_TRYOUT_CUES = 6  # of each command, or MIN_CUES at the brisk pace
_CUES_BETWEEN_IDLES = 12
_FEEDBACK_SHARE = 0.2
_FALSE_STARTS_TO_VOUCH = 3
_MOST_IDLE_S = 1200.0
_WARM_UP_CUES = 8  # of each command: each half must hold the four that a training needs
_WARM_UP_CUES_IN_ALL = 12  # at least, or the halves could not tell two profiles apart
_WARM_UP_REST_S = 20.0
_TOP_UP_REST_S, _TOP_UP_CUES = 45.0, 3

_Build = Callable[[int, random.Random], list[CalibrationScene]]  # from the number of cues of each command


def full_script(
    commands: Sequence[str], false_per_min: float, minutes: float | None, rng: random.Random
) -> list[CalibrationScene]:
    """Without `minutes`, long enough for good decoding and for three false activations at the budget."""
    opening = _opening(_pace(minutes), rng)
    return opening + _lessons(commands, false_per_min, minutes, rng, spent_s=seconds_of(opening), had=0)


def tryout_script(commands: Sequence[str], minutes: float | None, rng: random.Random) -> list[CalibrationScene]:
    """A few cues of every command. `after_tryout_script` follows."""
    pace = _pace(minutes)
    return [*_opening(pace, rng), *_cues(commands, _tryout_cues(minutes), 1, pace.idle_s, rng), scenes.COMPARING]


def after_tryout_script(
    kept: Sequence[str], false_per_min: float, minutes: float | None, spent_s: float, rng: random.Random
) -> list[CalibrationScene]:
    opening = [scenes.what_works(kept), GET_READY, rest(rng)]
    spent_s += seconds_of(opening)
    return opening + _lessons(kept, false_per_min, minutes, rng, spent_s=spent_s, had=_tryout_cues(minutes))


def top_up_script(commands: Sequence[str], rng: random.Random) -> list[CalibrationScene]:
    return [SIGNAL, GET_READY, scenes.quiet(_TOP_UP_REST_S), TRAINING, *_practice(commands, _TOP_UP_CUES, rng)]


def warm_up_script(commands: Sequence[str], minutes: float | None, rng: random.Random) -> list[CalibrationScene]:
    """Two like halves, since the old and the new profile are compared on each in turn."""

    def build(each: int, rng: random.Random) -> list[CalibrationScene]:
        script = [SIGNAL, scenes.WARM_UP_INTRO, GET_READY, scenes.quiet(_WARM_UP_REST_S), rest(rng)]
        for count in (each // 2, each - each // 2):
            script += _cues(commands, count, 1, _WARM_UP_REST_S, rng)
        return [*script, replace(TRAINING, text="Take a break. This lasts up to a minute.")]

    if minutes is None:
        return build(max(_WARM_UP_CUES, _WARM_UP_CUES_IN_ALL // len(commands)), rng)
    return build(_most_cues_within(60 * minutes, build, MIN_CUES), rng)


def _pace(minutes: float | None) -> _Pace:
    return _BRISK_PACE if minutes is not None and minutes < _BRISK_UNDER_MINUTES else _USUAL_PACE


def _tryout_cues(minutes: float | None) -> int:
    return MIN_CUES if _pace(minutes) is _BRISK_PACE else _TRYOUT_CUES


def _opening(pace: _Pace, rng: random.Random) -> list[CalibrationScene]:
    still, eyes = scenes.quiet(pace.quiet_s), scenes.eye_movements(pace.eye_movement_s)
    return [SIGNAL, scenes.HOW_TO_IMAGINE, GET_READY, still, *eyes, GET_READY, rest(rng)]


def _lessons(
    commands: Sequence[str], false_per_min: float, minutes: float | None, rng: random.Random, spent_s: float, had: int
) -> list[CalibrationScene]:
    """Cues, a training, practice and a last training, for a player who has `had` some cues of each command."""
    idle_s = _pace(minutes).idle_s

    def build(each: int, rng: random.Random) -> list[CalibrationScene]:
        with_feedback = math.ceil(each * _FEEDBACK_SHARE)
        idles = max(1, each * len(commands) // _CUES_BETWEEN_IDLES)
        if minutes is None:
            wanted_s = min(_MOST_IDLE_S, _FALSE_STARTS_TO_VOUCH * 60 / false_per_min)
            idles = max(idles, math.ceil((wanted_s - each * len(commands) * (REST_S[0] - 1)) / idle_s))
        cues = _cues(commands, each - with_feedback, idles, idle_s, rng)
        return [*cues, TRAINING, *_practice(commands, with_feedback, rng), TRAINING]

    if minutes is None:
        return build(_USUAL_CUES - had, rng)
    return build(_most_cues_within(60 * minutes - spent_s, build, max(2, _FEWEST_CUES - had)), rng)


def _most_cues_within(seconds: float, build: _Build, fewest: int) -> int:
    counts = range(fewest, max(fewest, int(seconds / scenes.CUE_S)))
    fitting = bisect.bisect(counts, seconds, key=lambda each: seconds_of(build(each, random.Random(0))))
    return fewest + max(0, fitting - 1)


def _cues(commands: Sequence[str], each: int, idles: int, idle_s: float, rng: random.Random) -> list[CalibrationScene]:
    """With spells of idle thought spread evenly among them."""
    trials, first_thought = _trials(commands, each, "cue", rng), rng.randrange(len(THOUGHTS))
    for index in reversed(range(idles)):
        thought = THOUGHTS[(first_thought + index) % len(THOUGHTS)]
        trials.insert(round((index + 0.5) * each * len(commands) / idles), [scenes.idle(thought, idle_s), rest(rng)])
    return [scene for trial in trials for scene in trial]


def _practice(commands: Sequence[str], each: int, rng: random.Random) -> list[CalibrationScene]:
    trials = _trials(commands, each, "feedback", rng)
    return [scenes.FEEDBACK_INTRO, GET_READY, rest(rng, "feedback"), *(scene for trial in trials for scene in trial)]


def _trials(commands: Sequence[str], each: int, phase: Phase, rng: random.Random) -> list[list[CalibrationScene]]:
    """Shuffled two rounds at a time: unpredictable, yet balanced if the player quits early."""
    order: list[str] = []
    for done in range(0, each, 2):
        batch = list(commands) * min(2, each - done)
        order += rng.sample(batch, len(batch))
    return [[scenes.cue(name, phase), rest(rng, "rest" if phase == "cue" else phase)] for name in order]
