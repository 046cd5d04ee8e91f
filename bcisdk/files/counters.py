"""Lost samples, from the counter that a headset puts in each packet."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array, Indices

_REGULAR_SHARE = 0.7  # of its steps, for a column to be a counter
_LARGEST_PACKET = 32  # samples that share one count
_REORDERED_PACKETS = 8  # a step back by so few is a repeat, not the loss of nearly a whole cycle
_MOST_STRETCH = 20  # a counter that claims more samples than this for each one present is something else


@dataclass(frozen=True)
class SampleCounter:
    lost: Indices  # samples, after each one but the last
    cycle: int | None  # samples from one wrap to the next: a loss may be longer by any number of these


def count_losses(values: Array) -> SampleCounter | None:
    """None if this is no packet counter. Its step, wrap and samples to a packet are read off its own values."""
    if len(values) < 10 or not (np.abs(values) < 2**53).all() or np.abs(values - np.round(values)).max() > 0.2:
        return None
    counts = np.round(values).astype(np.int64)
    if counts.max() <= 200 and ((counts == 0) | (counts > 100)).all() and np.mean(np.diff(counts) == 0) > 0.3:
        counts = np.maximum(counts - 100, 0)  # a Ganglion without its accelerometer counts 0, 101, 101, 102, 102
    ends = np.flatnonzero(np.diff(counts))
    if len(ends) < 5:
        return None
    packet, regular_packets = _commonest(np.diff(ends))
    packets = counts[np.append(ends, ends[-1] + 1)]
    step, regular_steps = _commonest(np.diff(packets))
    if step not in (1, 2) or packet > _LARGEST_PACKET or min(regular_packets, regular_steps) < _REGULAR_SHARE:
        return None
    modulus = _modulus(packets, step)
    missed = _missed_packets(packets, step, modulus)
    lost = np.zeros(len(values) - 1, dtype=np.int64)
    lost[ends] = missed * packet
    lost[:2] = 0  # a recording often opens with a row left over from the one before
    if lost.sum(dtype=np.float64) > _MOST_STRETCH * len(values):
        return None
    return SampleCounter(lost, modulus // step * packet if modulus else None)


def _commonest(values: Indices) -> tuple[int, float]:
    middle = int(np.sort(values)[len(values) // 2])
    return middle, float(np.mean(values == middle))


def _modulus(packets: Indices, step: int) -> int | None:
    """None for a counter that never wraps, or starts again at odd moments as one for each trial does."""
    wraps = np.flatnonzero(np.diff(packets) < -_REORDERED_PACKETS * step)
    if not len(wraps):
        return None
    span, agreeing = _commonest(packets[wraps] - packets[wraps + 1] + step)
    if packets.min() >= 0 and 256 - 8 * step <= packets.max() < 256 and (span > 200 or agreeing < 0.6):
        return 256
    return span if agreeing >= 0.6 else None


def _missed_packets(packets: Indices, step: int, modulus: int | None) -> Indices:
    jumps = np.diff(packets)
    if modulus:
        jumps = np.where(jumps < 0, jumps + modulus, jumps)
        jumps[jumps > modulus - _REORDERED_PACKETS * step] = step
    # One spoilt count makes two jumps, after which the counter goes on as if it had been right.
    across = packets[2:] - packets[:-2]
    spoilt = np.flatnonzero((across % modulus if modulus else across) == 2 * step)
    jumps[spoilt] = jumps[spoilt + 1] = step
    return np.asarray(np.maximum(jumps // step - 1, 0))
