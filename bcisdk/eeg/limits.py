"""The signals that a decoder accepts."""

from __future__ import annotations

from ..errors import InputError

MIN_RATE_HZ, MAX_RATE_HZ = 100, 2048
MAX_CHANNELS = 64  # that a design decodes
MAX_STREAM_CHANNELS = 1024
MAX_COMMANDS = 16


def check_rate(rate_hz: float, where: str) -> None:
    if not 0.99 * MIN_RATE_HZ <= rate_hz <= 1.01 * MAX_RATE_HZ:  # a measured rate is a little off
        raise InputError(
            f"{where} has {rate_hz:g} samples a second. Record at {MIN_RATE_HZ} to {MAX_RATE_HZ} Hz, "
            "or give the true rate if this one is wrong."
        )
