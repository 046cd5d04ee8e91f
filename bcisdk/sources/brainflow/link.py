"""A streaming BrainFlow board."""

from __future__ import annotations

import contextlib
import math
import time
from typing import Any

import numpy as np

from ..._utils.arrays import Array
from ...eeg.gaps import BRIDGED_S
from ..live.link import Link, LinkLostError
from .boards import Board

_BUFFER_S = 60
_POLL_S = 0.003  # BrainFlow has no blocking read


class BoardLink(Link):
    """Raises BrainFlow's own error if the board does not start."""

    def __init__(self, shim: Any, board: Board) -> None:
        self.layout = board.layout
        self._board, self._error = board, shim.BrainFlowError
        self._clock_shift_s = time.perf_counter() - time.time()
        self._counter: float | None = None
        # A collected BoardShim releases whichever session has its parameters, even one that another has opened since.
        self._shim = type("BoardShim", (shim.BoardShim,), {"__del__": lambda _: None})(board.id, board.params)
        self._shim.prepare_session()
        try:
            self._shim.start_stream(round(_BUFFER_S * board.layout.rate))
        except self._error:
            self.close()
            raise

    def pull(self, seconds: float) -> tuple[Array, Array]:
        deadline = time.perf_counter() + seconds
        try:
            while not self._shim.get_board_data_count():
                if time.perf_counter() >= deadline:
                    return np.empty((len(self._board.rows), 0)), np.empty(0)
                time.sleep(_POLL_S)
            table = self._shim.get_board_data()
        except self._error as error:
            raise LinkLostError from error
        rows, stamps = table[self._board.rows], table[self._board.stamp_row] + self._clock_shift_s
        if self._board.counter_step is None:
            return rows, stamps
        return self._with_lost_samples(rows, stamps, table[self._board.counter_row], self._board.counter_step)

    def close(self) -> None:
        with contextlib.suppress(self._error):  # an unplugged board cannot say goodbye
            self._shim.release_session()

    def _with_lost_samples(self, rows: Array, stamps: Array, counter: Array, step: int) -> tuple[Array, Array]:
        """Samples are stamped as they arrive, so only the counter shows that the radio dropped a few."""
        previous = counter[0] if self._counter is None else self._counter
        self._counter = float(counter[-1])
        lost = np.diff(counter, prepend=previous) % 256 // step - 1
        # A longer jump may be disorder, and is left to the timestamps.
        believed = (lost > 0) & (lost <= math.ceil(BRIDGED_S * self.layout.rate))
        before = np.repeat(np.arange(len(lost)), np.where(believed, lost, 0).astype(int))
        if not len(before):
            return rows, stamps
        return np.insert(rows, before, np.nan, axis=1), np.insert(stamps, before, stamps[before])
