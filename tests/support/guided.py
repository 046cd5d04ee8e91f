"""Sits through a guided calibration."""

from collections import Counter


def run_until(calibration, done=lambda prompt: prompt.finished):
    seen = []
    for _ in range(20_000):
        seen.append(prompt := calibration.poll())
        if done(prompt):
            return seen
        assert not prompt.finished, prompt.text
        calibration.proceed()
        calibration.step(0.25)
    raise AssertionError("it never got there")


def commands_in(recording):
    return Counter(cue.command for cue in recording.cues if cue.command)
