"""Serves a recording as an LSL stream, as a headset's software would."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from ...eeg.channels import is_eog
from ...errors import InputError, SourceError
from ...recording import Recording
from . import library

_PUSH_S = 0.02
_LINGER_S = 0.5  # liblsl drops what a listener has not yet pulled when the sender goes


class RecordingOutlet:
    """The EEG goes out as `name`, and any markers as `name-markers`."""

    def __init__(self, recording: Recording, name: str, *, speed: float = 1.0, network: bool = False) -> None:
        if not name.strip():
            raise InputError("The stream's name is empty. Give one, such as --name replay.")
        if not (math.isfinite(speed) and speed > 0):
            raise InputError(f"The speed is {speed}. Give one above 0, where 1 is as recorded.")
        self._recording, self._speed = recording, speed
        self._markers = sorted(recording.markers, key=lambda marker: marker.onset)
        self._marked_samples = np.array([max(marker.onset * recording.rate, 0) for marker in self._markers])
        self._pylsl = pylsl = library.load(network)
        info = pylsl.StreamInfo(name, "EEG", len(recording.channels), recording.rate, "float32", f"bcisdk:{name}")
        info.set_channel_labels(list(recording.channels))
        info.set_channel_types(["EOG" if is_eog(channel) else "EEG" for channel in recording.channels])
        info.set_channel_units("microvolts")
        self.marker_name = f"{name}-markers" if self._markers else None
        self._marker_outlet: Any = None
        try:
            if self.marker_name:  # first, so that whoever finds the EEG finds the markers too
                self._marker_outlet = pylsl.StreamOutlet(
                    pylsl.StreamInfo(self.marker_name, "Markers", 1, 0.0, "string", f"bcisdk:{self.marker_name}")
                )
            self._outlet: Any = pylsl.StreamOutlet(info)
        except RuntimeError as error:
            raise SourceError(f"LSL could not open a port for {name!r}. Close some other LSL streams.") from error

    def wait_for_listener(self, stopping: threading.Event) -> None:
        while not self._outlet.have_consumers() and not stopping.wait(0.05):
            pass
        if self._marker_outlet is not None:
            self._marker_outlet.wait_for_consumers(0.2)

    def play(
        self, stopping: threading.Event, *, loop: bool = False, progress: Callable[[float], None] = lambda _: None
    ) -> None:
        """Send each sample when it is due. Stamps advance at the recording's rate, whatever the speed."""
        rate, total = self._recording.rate, self._recording.samples.shape[1]
        started, sent = self._pylsl.local_clock(), 0
        while (loop or sent < total) and not stopping.wait(_PUSH_S):
            due = int((self._pylsl.local_clock() - started) * self._speed * rate)
            while sent < (due if loop else min(due, total)) and not stopping.is_set():
                first = sent % total
                last = min(first + due - sent, total)
                self._push(first, last, started + (sent - first) / rate)
                sent += last - first
                progress(last / rate)
        stopping.wait(_LINGER_S)

    def close(self) -> None:
        self._outlet = self._marker_outlet = None

    def _push(self, first: int, last: int, lap_started: float) -> None:
        rate = self._recording.rate
        for marker in self._markers[slice(*np.searchsorted(self._marked_samples, (first, last)))]:
            self._marker_outlet.push_sample([marker.text], lap_started + marker.onset)
        self._outlet.push_chunk(self._recording.samples[:, first:last].T, lap_started + (last - 1) / rate)
