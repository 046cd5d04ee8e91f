"""The BrainFlow source, and the thread that keeps it connected."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...errors import SourceError, warn
from ..base import Chunk
from ..live.assembler import Overrides
from ..live.source import Connector, LiveSource
from .boards import Board, find_board, load
from .link import BoardLink
from .wiring import wired

_RESTART_AFTER_S = 5.0  # of silence: BrainFlow reports nothing when a board is switched off
_RETRY_S = 1.0
_END_OF_FILE_S = 2.0
_NOT_ANSWERING = "Switch it on, check its battery, and keep it near its receiver."
_PORT_TROUBLE = (
    "Plug in its dongle, check the port's name, and close any other program that uses it. "
    "On Linux, join the dialout group."
)
_ADVICE = {
    "UNABLE_TO_OPEN_PORT_ERROR": _PORT_TROUBLE,
    "PORT_ALREADY_OPEN_ERROR": _PORT_TROUBLE,
    "ANOTHER_BOARD_IS_CREATED_ERROR": "Another source in this program has it open. Close that one.",
}
_HOPELESS = ("INVALID_ARGUMENTS_ERROR", "UNSUPPORTED_BOARD_ERROR")


class BrainFlow(LiveSource):
    """EEG from a board that BrainFlow drives. It waits for the board, and reconnects when that comes back.

    Parameters
    ----------
    board : str
        A name of BrainFlow's `BoardIds`, in any case and with or without `_BOARD`: "cyton", "muse_2", "unicorn".
    settings : mapping, optional
        Fields of `BrainFlowInputParams`, such as ``{"serial_port": "COM3"}``.
    channels : sequence of str, optional
        Names for the channels in order, with "-" to leave one out. On a board that its user wires, such as a Cyton,
        the first name is always pin 1. On a headset with fixed electrodes, some of its own names keep just those.
    unit : {"V", "mV", "uV", "nV"}, optional
        By default, microvolts.
    rate : float, optional
        Samples a second. By default, the board's usual rate.

    Raises
    ------
    InputError
        If the board or a setting is unknown, a needed setting is missing, or there are more names than pins.
    MissingExtraError
        If BrainFlow is not installed.
    """

    def __init__(
        self,
        board: str,
        *,
        settings: Mapping[str, object] | None = None,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
        rate: float | None = None,
    ) -> None:
        self._shim = load()
        self._board, self._pins = find_board(self._shim, str(board), settings or {}), ""
        if self._board.freely_wired:
            self._board, channels, self._pins = wired(self._board, channels)
        super().__init__(Overrides(channels, unit, rate))
        self.name = self._board.layout.name

    def read(self, seconds: float) -> Chunk | None:
        chunk = super().read(seconds)
        connection = self._connector.connection if self._connector else None
        if self._board.is_playback and connection is not None:
            self.ended = chunk is None and connection.silent_s > _END_OF_FILE_S
        return chunk

    def _new_connector(self) -> Connector:
        connector = _BoardConnector(self._shim, self._board)
        connector.remark = self._pins
        return connector


class _BoardConnector(Connector):
    def __init__(self, shim: Any, board: Board) -> None:
        super().__init__(f"Connecting to {board.layout.name}.")
        self._shim, self._board = shim, board

    def tend(self) -> None:
        name, connection = self._board.layout.name, self.connection
        if connection is not None:
            if connection.lost or (connection.silent_s > _RESTART_AFTER_S and not self._board.is_playback):
                self.status = f"Lost {name}. {_NOT_ANSWERING}"
                self.use(None)
            self.stopping.wait(0.1)
            return
        try:
            self.use(BoardLink(self._shim, self._board))
        except self._shim.BrainFlowError as error:
            code = self._shim.BrainFlowExitCodes(error.exit_code).name
            if code in _HOPELESS:
                raise SourceError(
                    f"BrainFlow refused {name} ({code}). Its list of supported boards says which systems and settings "
                    "each needs; give settings with --serial-port or --board-option KEY=VALUE."
                ) from error
            status = f"Waiting for {name} ({code}). {_ADVICE.get(code, _NOT_ANSWERING)}"
            if status != self.status:
                warn(status)
            self.status = status
            self.stopping.wait(_RETRY_S)
