"""Turns what one link delivers into chunks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._utils.arrays import Array
from ...eeg.units import check_unit
from ...errors import warn
from ...files.contents import check_rate
from ...recording import Marker
from ..base import Chunk
from .layout import Channels
from .link import StreamLayout
from .rate import RateMeter, rate_from_stamps
from .send_queue import SendQueue
from .timeline import Timeline
from .triggers import Triggers

_SILENCE_S = 1.5
_SETTLE_S = 0.25  # after a silence, for any backlog to arrive whole and be seen for what it is
# After a shorter pause the next chunks show whether the sender is catching up. Waiting for them must not make the
# silence so long that the controller, at 0.7 s, calls the signal lost.
_WATCH_S, _SILENCE_WHILE_WATCHING_S = 0.12, 0.62
_FIRST_S = 0.5  # of samples, to judge the unit on
_FIRST_WITHOUT_RATE_S = 3.0
_NAMES_SHOWN = 6
_NOTICEABLE_S = 0.5
_OVERLOAD = (
    "Commands will come late. The OpenBCI GUI queues its samples, and needs 25 frames a second to send them all. "
    "Close its other widgets or shrink its window, and restart its stream; or use --source brainflow:BOARD."
)
_TOO_SLOW = (
    " Otherwise the sending program is too busy and falls behind, or the radio is losing samples: check the "
    "program's load, then the headset's distance from its receiver."
)


@dataclass(frozen=True)
class Overrides:
    """What the user says of a stream, in place of what it says of itself."""

    channels: Sequence[str] | None = None
    unit: str | None = None
    rate: float | None = None

    def __post_init__(self) -> None:
        if isinstance(self.channels, str):
            object.__setattr__(self, "channels", self.channels.split(","))
        if self.unit is not None:
            check_unit(self.unit)
        if self.rate is not None:
            check_rate("The stream", self.rate)


class ChunkAssembler:
    def __init__(
        self, layout: StreamLayout, overrides: Overrides, before: Timeline | None, *, keep_stale: bool
    ) -> None:
        self._layout, self._overrides, self._before, self._keep_stale = layout, overrides, before, keep_stale
        self._triggers = Triggers.among(layout)
        self._held: list[tuple[Array, Array]] = []
        self._held_since = 0.0
        self._held_until = 0.0
        self._heard_at = -np.inf
        self._running: _Running | None = None

    @property
    def timeline(self) -> Timeline | None:
        return self._running.timeline if self._running else None

    @property
    def measured_rate(self) -> float | None:
        return self._running.meter.measured_hz if self._running else None

    @property
    def remark(self) -> str:
        """What was left out or is amiss, for a status line."""
        if self._running is None:
            return ""
        queue, left_out = self._running.queue, self._running.channels.left_out
        remarks = [f"{name} is analogue and gives no markers." for name in self._triggers.restless]
        if queue.overloaded and queue.backlog_s >= 1:
            remarks.insert(0, f"The OpenBCI GUI is {queue.backlog_s:.0f} s behind: close some of its widgets.")
        if left_out:
            remarks.append(f"Left out: {', '.join(left_out[:_NAMES_SHOWN])}{', ...' * (len(left_out) > _NAMES_SHOWN)}.")
        return " ".join(remarks)

    def take(self, rows: Array, stamps: Array, now: float) -> list[Chunk]:
        """Call it after every pull, empty ones too."""
        if len(stamps):
            stamps = np.where(np.isfinite(stamps), stamps, now)
            if not self._held:
                self._held_since, self._held_until = now, now + self._wait_s(stamps, now - self._heard_at)
            self._heard_at = now
            self._held.append((rows, stamps))
        if not self._held or now < self._held_until:
            return []
        rows, stamps = (np.concatenate(parts, axis=-1) for parts in zip(*self._held, strict=True))
        self._running = self._running or self._start(rows, stamps, now)
        if self._running is None:
            return []
        self._held = []
        return self._running.chunks(rows, stamps, now, self._triggers.markers(rows))

    def _wait_s(self, stamps: Array, silence_s: float) -> float:
        if silence_s > _SILENCE_S:
            return _SETTLE_S
        if self._running is None or not (self._running.trust_stamps and self._running.queue.is_unsure(stamps)):
            return 0.0
        if self._keep_stale:
            return _SETTLE_S
        room_s = _SILENCE_WHILE_WATCHING_S - silence_s
        return min(_WATCH_S, room_s) if room_s > -_WATCH_S else _SETTLE_S

    def _start(self, rows: Array, stamps: Array, now: float) -> _Running | None:
        name, rate = self._layout.name, self._overrides.rate or self._layout.rate
        if not rate:
            if now - self._held_since < _FIRST_WITHOUT_RATE_S or len(stamps) < 10 or stamps[-1] <= stamps[0]:
                return None
            rate = rate_from_stamps(stamps)
            warn(f"{name} advertises no rate; its timestamps give {rate:g} Hz. If that is wrong, give it (--rate).")
        if len(stamps) < max(_FIRST_S * check_rate(name, rate), 2):
            return None
        typical_step_s = float(np.quantile(np.diff(stamps), 0.75))
        return _Running(
            name,
            Channels(self._layout, rows, rate, self._overrides.channels, self._overrides.unit),
            Timeline(rate, self._held_since, self._before, keep_stale=self._keep_stale),
            RateMeter(rate),
            SendQueue(rate, is_known=self._layout.is_openbci_gui),
            self._keep_stale,
            trust_stamps=bool(np.ptp(stamps) > 0) and typical_step_s * rate < 100,  # not stuck, nor in milliseconds
        )


@dataclass
class _Running:
    name: str
    channels: Channels
    timeline: Timeline
    meter: RateMeter
    queue: SendQueue
    keep_stale: bool
    trust_stamps: bool
    warned_of_rate: bool = False
    warned_of_overload: bool = False

    def chunks(self, rows: Array, stamps: Array, now: float, triggers: list[tuple[int, str]]) -> list[Chunk]:
        rate = self.meter.advertised_hz
        by_arrival = now - np.arange(len(stamps))[::-1] / rate
        stamps = self.queue.restamped(stamps) if self.trust_stamps else by_arrival
        # An overloaded sender has nothing fresher to offer, so dropping its samples would only end the game.
        self.timeline.keep_stale = self.keep_stale or self.queue.overloaded
        self.timeline.queued_s = self.queue.backlog_s
        pieces = self.timeline.place(self.channels.in_microvolts(rows), stamps, now)
        if not pieces or any(piece.gap_s for piece in pieces):
            self.meter.interrupt()
        else:
            self.meter.add(sum(piece.samples.shape[1] for piece in pieces), now)
        self._warn_of_timing()
        chunks = [Chunk(piece.samples, rate, self.channels.names, gap_s=piece.gap_s) for piece in pieces]
        if chunks and triggers:
            onsets = [(self.timeline.stream_time_of(float(stamps[index])), text) for index, text in triggers]
            markers = tuple(Marker(max(onset, 0.0), 0.0, text) for onset, text in onsets if onset is not None)
            chunks[-1] = replace(chunks[-1], markers=markers)
        return chunks

    def _warn_of_timing(self) -> None:
        if self.queue.overloaded:
            self.timeline.fell_behind_s = 0.0
            if self.queue.backlog_s > _NOTICEABLE_S and not self.warned_of_overload:
                self.warned_of_overload = True
                warn(f"{self.name} is falling ever further behind, {self.queue.backlog_s:.1f} s so far. {_OVERLOAD}")
        elif self.meter.disagrees and not (self.warned_of_rate or self.warned_of_overload or self.queue.backlog_s):
            self.warned_of_rate = True
            slow = (self.meter.measured_hz or 0) < self.meter.advertised_hz
            warn(
                f"{self.name} should have a rate of {self.meter.advertised_hz:g} Hz, but delivers "
                f"{self.meter.measured_hz:.1f} Hz. If the sender's rate is wrong, give the true one (--rate)."
                + _TOO_SLOW
                * slow
            )
        if self.timeline.fell_behind_s:
            warn(
                f"{self.name} fell {self.timeline.fell_behind_s:.1f} s behind its timestamps and is not catching up. "
                "Its samples count as current from here on. If commands come late, restart the sender."
            )
            self.timeline.fell_behind_s = 0.0
