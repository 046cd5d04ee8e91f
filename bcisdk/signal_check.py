"""How well each electrode is picking up EEG, and what to do about it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ._utils.arrays import Array
from .eeg.channels import is_eog

__all__ = ["ADVICE", "CHECK_S", "ChannelCheck", "Status", "check_channels", "overall_advice"]

Status = Literal["good", "noisy", "mains", "flat", "railed", "missing"]

CHECK_S = 4.0  # enough one-second windows for their median to ignore a blink

ADVICE: dict[Status, str] = {
    "good": "",
    "noisy": "Sit still and relax your jaw. If it stays noisy, part the hair, add gel and steady the wire.",
    "mains": "Hum from the mains means poor contact. Part the hair, add gel, and move away from power cables.",
    "flat": "No signal at all. Check that its wire is plugged in and the channel is switched on.",
    "railed": "The amplifier is at its limit, so the electrode is not touching skin. Press it on or add gel.",
    "missing": "No samples are arriving. Check the battery and move the receiver closer.",
}
_ADVICE_FOR_ALL: dict[Status, str] = {
    "noisy": "Every electrode is noisy. Sit still, then check the reference and ground clips on the ears.",
    "mains": "Every electrode hums. Check the ground clip, and run the computer on its battery.",
    "flat": "Every electrode is flat. Check that the headset is switched on, and that the unit is right.",
    "railed": "Every electrode is railed. The reference clip is loose, or the headset is not on a head.",
    "missing": ADVICE["missing"],
}

_FLAT_UV = 0.3  # below an amplifier's own noise
_STUCK_HIGH_UV = 3000.0  # a still signal this far from zero is at a rail, not switched off
_CYTON_RAIL_UV = 187_500.0
_CLIPPED_SHARE = 0.1
_NOISY_UV = 75.0
_MUSCLE_UV = 20.0
_MAINS_UV = 50.0
_ODD_MAINS_UV, _ODD_MAINS_TIMES = 20.0, 5.0  # less hum still tells of poor contact if the others have far less


@dataclass(frozen=True)
class ChannelCheck:
    name: str
    status: Status
    rms_uv: float  # 1 to 40 Hz
    mains_uv: float  # RMS at 50 or 60 Hz, whichever is larger

    @property
    def good(self) -> bool:
        return self.status == "good"

    @property
    def advice(self) -> str:
        return ADVICE[self.status]


def check_channels(samples: Array, rate: float, channels: Sequence[str]) -> list[ChannelCheck]:
    """Judge raw EEG, (channels, samples) in microvolts. Give it the last `CHECK_S` seconds, and at least one."""
    width = max(round(rate), 2)
    count = samples.shape[1] // width
    windows = samples[:, samples.shape[1] - count * width :].reshape(len(channels), count, width)
    checks = [_check(name, seconds, rate) for name, seconds in zip(channels, windows, strict=True)]
    hums_uv = [check.mains_uv for check in checks if check.good]
    odd_uv = max(_ODD_MAINS_UV, _ODD_MAINS_TIMES * float(np.median(hums_uv or [0.0])))
    return [replace(check, status="mains") if check.good and check.mains_uv > odd_uv else check for check in checks]


def overall_advice(checks: Sequence[ChannelCheck]) -> list[str]:
    """One line for each kind of trouble. When every electrode shares it, the cause is one that they share."""
    lines = []
    for status, for_all in _ADVICE_FOR_ALL.items():
        names = [check.name for check in checks if check.status == status]
        if len(names) == len(checks) > 1:
            lines.append(for_all)
        elif names:
            lines.append(f"{', '.join(names)}: {ADVICE[status]}")
    return lines


def _check(name: str, seconds: Array, rate: float) -> ChannelCheck:
    """`seconds` is one channel, cut into rows of one second."""
    present = np.isfinite(seconds)
    usable = present.mean(axis=1) > 0.5
    if not usable.any():
        return ChannelCheck(name, "missing", 0.0, 0.0)
    ticks = np.arange(seconds.shape[1])
    filled = np.array(
        [
            np.interp(ticks, ticks[known], row[known])
            for row, known in zip(seconds[usable], present[usable], strict=True)
        ]
    )
    rms_uv, muscle_uv, hum_50_uv, hum_60_uv = _band_rms_uv(filled, rate, ((1, 40), (25, 45), (48, 52), (58, 62)))
    mains_uv = max(hum_50_uv, hum_60_uv)
    level_uv = abs(float(np.median(filled)))
    status: Status = "good"
    if rms_uv < _FLAT_UV:
        status = "railed" if level_uv > _STUCK_HIGH_UV else "flat"
    elif _is_clipped(filled, rms_uv) or 0.98 * _CYTON_RAIL_UV < level_uv < 1.001 * _CYTON_RAIL_UV:
        status = "railed"
    elif mains_uv > max(_MAINS_UV, muscle_uv):  # broad noise covers 50 and 60 Hz too
        status = "mains"
    elif muscle_uv > _MUSCLE_UV or (rms_uv > _NOISY_UV and not is_eog(name)):
        status = "noisy"
    return ChannelCheck(name, status, rms_uv, mains_uv)


def _is_clipped(values: Array, rms_uv: float) -> bool:
    at_limit = np.count_nonzero((values == values.max()) | (values == values.min()))
    return rms_uv > _MUSCLE_UV and int(at_limit) > _CLIPPED_SHARE * values.size


def _band_rms_uv(seconds: Array, rate: float, bands_hz: Sequence[tuple[float, float]]) -> list[float]:
    """Each band's RMS in the median second, without offset and drift."""
    width = seconds.shape[1]
    ramp = np.linspace(-1.0, 1.0, width)
    centred = seconds - seconds.mean(axis=1, keepdims=True)
    centred -= np.outer(centred @ ramp / (ramp @ ramp), ramp)
    taper = np.hanning(width + 2)[1:-1]
    power = np.abs(np.fft.rfft(centred * taper)) ** 2 * 2 / (width * (taper @ taper))
    hz = np.fft.rfftfreq(width, 1 / rate).round()
    return [float(np.sqrt(np.median(power[:, (hz >= low) & (hz <= high)].sum(axis=1)))) for low, high in bands_hz]
