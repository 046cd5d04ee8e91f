"""An open LSL stream."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._utils.arrays import Array
from ...eeg.channels import tidy_label
from ...errors import SourceError
from ...files.contents import MAX_COLUMNS
from ..live.link import Link, LinkLostError, StreamLayout
from .discovery import FoundStream

_CONNECT_S = 1.0
_BUFFER_S = 60
_PULL_SAMPLES = 1024
_MAX_RATE_HZ = 20_000  # liblsl reserves memory by the advertised rate
_CORRECTION_WAIT_S = 5.0


class Inlet(Link):
    """Raises `LinkLostError` if the sender is gone. liblsl's own recovery is off: it hides a loss and its length."""

    def __init__(self, pylsl: Any, stream: FoundStream) -> None:
        name = f"the LSL stream {stream.name!r}"
        if not (0 < stream.channel_count <= MAX_COLUMNS and 0 <= stream.rate <= _MAX_RATE_HZ):
            raise SourceError(
                f"The LSL stream {stream} is past the limits of {MAX_COLUMNS:,} channels and {_MAX_RATE_HZ:,} Hz. "
                "Have the sender send less."
            )
        self.stream = stream
        self._pylsl = pylsl
        self.clock_shift_s: float = time.perf_counter() - pylsl.local_clock()
        self._correction_s: float | None = None
        self._opened_at = time.perf_counter()
        self._inlet = pylsl.StreamInlet(stream.info, max_buflen=_BUFFER_S, recover=False, as_numpy=True)
        with self._noticing_loss():
            self.layout = _layout(name, stream, self._inlet.info(_CONNECT_S))
            self._inlet.open_stream(_CONNECT_S)
        self.correction_s()  # starts the measurement

    def pull(self, seconds: float) -> tuple[Array, Array]:
        with self._noticing_loss():
            # Without min_samples a pull waits until it is full, and none returns more than max_samples.
            parts = [self._inlet.pull_chunk(seconds, _PULL_SAMPLES, min_samples=1)]
            while len(parts[-1][1]) == _PULL_SAMPLES and len(parts) * _PULL_SAMPLES < _BUFFER_S * self.stream.rate:
                parts.append(self._inlet.pull_chunk(0.0, _PULL_SAMPLES))
        values, stamps = (np.concatenate(part) for part in zip(*parts, strict=True))
        return values.T if self.stream.is_text else values.T.astype(np.float64), stamps + self.clock_shift_s

    def correction_s(self) -> float | None:
        """What to add to a stamp for this machine's clock, or `None` in the first second, while liblsl measures it."""
        inlet = self._inlet
        if inlet is not None:
            with contextlib.suppress(self._pylsl.util.TimeoutError, self._pylsl.util.LostError):
                self._correction_s = inlet.time_correction(0.0)
        if self._correction_s is None and (inlet is None or time.perf_counter() > self._opened_at + _CORRECTION_WAIT_S):
            return 0.0
        return self._correction_s

    def close(self) -> None:
        self._inlet = None  # pylsl frees an inlet's threads and sockets only with the last reference

    @contextlib.contextmanager
    def _noticing_loss(self) -> Iterator[None]:
        try:
            yield
        except (self._pylsl.util.LostError, self._pylsl.util.TimeoutError):
            raise LinkLostError from None


def _layout(name: str, stream: FoundStream, info: Any) -> StreamLayout:
    """Walks the description itself, since pylsl's helpers print when it lists too few channels."""
    description = info.desc()
    parent = description if description.child("channels").empty() else description.child("channels")
    node, rows = parent.child("channel"), list[tuple[str, str, str]]()
    while not node.empty() and len(rows) < stream.channel_count:
        label = node.child_value("label") or node.child_value("name")
        rows.append((tidy_label(label), node.child_value("type"), node.child_value("unit")))
        node = node.next_sibling("channel")
    rows += [("", "", "")] * (stream.channel_count - len(rows))
    labels, kinds, units = zip(*rows, strict=True)
    return StreamLayout(name, stream.rate, labels, kinds, units, is_openbci_gui=stream.is_openbci_gui)
