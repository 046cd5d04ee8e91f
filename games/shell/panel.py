"""The corner panel that follows a thought from the EEG to a command, so that the delay makes sense."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pygame
from numpy.typing import NDArray

from bcisdk import Recording, SelfPacedController

from . import look
from .canvas import Canvas
from .game import Controls
from .roles import colour_of, slots

TRACE_S = 3.0
_REFRESH_HZ = 15
_MOTOR_CHANNELS = ("C3", "CZ", "C4")
_TRACE_RATE_HZ = 64
_TRACE_COLOUR = (176, 214, 226)
_FULL_HEIGHT_UV = 70.0
_FULL_HEIGHT_MEDIANS = 9.0  # larger EEG is scaled down, so that the traces stay apart


class EegPanel:
    """Three EEG traces, each command's probability, and what a pretend player is imagining."""

    def __init__(self, controls: Controls) -> None:
        self._controls = controls
        self._shown: dict[str, float] = {}
        self._age_s = 0.0

    def advance(self, seconds: float) -> None:
        self._age_s += seconds
        for command in self._controls.commands:
            shown = self._shown.get(command, 0.0)
            target = self._controls.state.probabilities.get(command, 0.0)
            self._shown[command] = shown + (target - shown) * min(seconds * 12, 1)

    def draw(self, canvas: Canvas, imagined: Sequence[str] | None) -> None:
        """`imagined` is `None` for a real person or a recording, whose thoughts we do not know."""
        key = (self, int(self._age_s * _REFRESH_HZ))
        canvas.layer(look.EEG_PANEL, key, lambda sheet: self._paint(sheet, imagined))

    def _paint(self, canvas: Canvas, imagined: Sequence[str] | None) -> None:
        left, top, width, _ = look.EEG_PANEL
        state, commands = self._controls.state, self._controls.commands
        canvas.panel(look.EEG_PANEL, look.BACKGROUND, alpha=225)
        if imagined is None:
            canvas.text("EEG", (left + 16, top + 20), 15, look.MUTED)
        else:
            used = canvas.text("Pretend player imagines ", (left + 16, top + 20), 15, look.MUTED)
            colour = colour_of(imagined[0], commands) if imagined else look.TEXT
            thought = " + ".join(imagined) or "nothing"
            canvas.text(thought, (left + 16 + used, top + 20), 15, colour, face="bold", max_width=width - 28 - used)
        eeg = self._controls.recent_eeg(TRACE_S) if isinstance(self._controls, SelfPacedController) else None
        traces = _traces(eeg) if eeg is not None and eeg.seconds > 0.5 else []
        for row, (name, points) in enumerate(traces):
            canvas.text(name, (left + 16, _trace_y(row)), 12, look.MUTED, max_width=34)
            colour = look.YELLOW if state.signal == "artifact" else _TRACE_COLOUR
            pygame.draw.aalines(canvas.surface, colour, False, (points * canvas.scale).tolist())
        if not traces:
            note = "Waiting for EEG" if isinstance(self._controls, SelfPacedController) else "Decoded by the server"
            canvas.text(note, (left + width / 2, _trace_y(1)), 15, look.MUTED, align="centre")
        for row, command in enumerate(slots(tuple(commands)).values()):
            y, active = top + 137 + 22 * row, state.command == command
            colour = colour_of(command, commands)
            canvas.text(command, (left + 16, y), 15, colour if active else look.TEXT, face="bold", max_width=62)
            canvas.bar((left + 82, y - 5, width - 122, 10), self._shown.get(command, 0.0), colour)
            canvas.circle((left + width - 22, y), 7, colour if active else look.LINE, width=0 if active else 2)


def _trace_y(row: int) -> float:
    return look.EEG_PANEL[1] + 50 + 28 * row


def _traces(eeg: Recording) -> list[tuple[str, NDArray[np.float64]]]:
    """The channels over the motor cortex where there are any, without their drift, newest on the right."""
    left, _, width, _ = look.EEG_PANEL
    names = [name.upper().strip(". ") for name in eeg.channels]
    rows = [names.index(name) for name in _MOTOR_CHANNELS if name in names] or list(range(len(names))[:3])
    stride = max(round(eeg.rate / _TRACE_RATE_HZ), 1)
    count = eeg.samples.shape[1] // stride
    x = left + width - 16 - np.arange(count)[::-1] * stride / eeg.rate / TRACE_S * (width - 68)
    samples = eeg.samples[rows, -count * stride :].reshape(len(rows), count, stride).mean(axis=2)
    changes = np.diff(samples, prepend=samples[:, :1])
    changes[~np.isfinite(changes)] = 0
    leak = 0.85 ** np.arange(30)  # summing the changes with a leak is a high-pass at about 1.5 Hz
    filtered = np.array([np.convolve(row, leak)[:count] for row in changes])
    full_height_uv = max(_FULL_HEIGHT_UV, _FULL_HEIGHT_MEDIANS * float(np.median(np.abs(filtered))))
    heights = np.clip(filtered / full_height_uv, -0.55, 0.55)
    return [
        (eeg.channels[row].strip(". "), np.column_stack([x, _trace_y(place) - 28 * heights[place]]))
        for place, row in enumerate(rows)
    ]
