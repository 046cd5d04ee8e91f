"""Reads a headset that nothing is decoding, for the set-up page's head map."""

from __future__ import annotations

from ....controller.acquisition import Acquisition
from ....controller.recent_eeg import RecentEeg
from ....errors import BciError
from ....recording import Recording
from ....signal_check import CHECK_S
from ....sources.base import Chunk, Source


class Monitor:
    """An acquisition's sink. It keeps only the last few seconds, in memory."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.error: Exception | None = None
        self._recent = RecentEeg(source.name)
        self._has_signal = False
        self._acquisition: Acquisition | None = None
        try:
            self._acquisition = Acquisition(source, self, threaded=True)
        except BciError as error:
            self.error = error

    @property
    def eeg(self) -> Recording | None:
        return self._recent.last(CHECK_S) if self._has_signal and self.error is None else None

    def take(self, chunk: Chunk) -> None:
        self._recent.add(chunk)
        self._has_signal = True

    def lose_signal(self) -> None:
        self._has_signal = False

    def fail(self, error: Exception) -> None:
        self.error = error

    def close(self) -> None:
        if self._acquisition is not None:
            self._acquisition.close()
