"""Numbers each frame and sends it to any number of receivers."""

from __future__ import annotations

import dataclasses
import secrets
import socket
import time
from collections.abc import Callable, Sequence

from bcisdk import Event, State
from bcisdk.errors import warn

from ..base import Adapter, Controller
from . import maps, osc
from .endpoints import Endpoint, open_socket, resolve
from .frames import COUNTER_LIMIT, Calibration, Frame, released

_HEARTBEAT_S = 0.125  # with a serving loop's tick, this keeps well above four frames a second
_FAREWELLS = 3  # so that a lost packet does not leave a client waiting for its time-out
_MAX_EVENTS = 64  # the newest; a frame must fit macOS's 9,216 bytes a datagram

Encoder = Callable[[Frame], list[bytes]]


@dataclasses.dataclass(frozen=True)
class Output:
    protocol: str
    receiver: Endpoint
    encode: Encoder


def osc_output(address: str | int, bundled: bool) -> Output:
    return Output("OSC", resolve(address), osc.encode_bundle if bundled else osc.encode_messages)


def udp_output(address: str | int, json: bool) -> Output:
    return Output("JSON" if json else "msgpack", resolve(address), maps.encode_json if json else maps.encode_msgpack)


def network_outputs(osc_to: Sequence[str], bundled: bool, udp_to: Sequence[str], json: bool) -> list[Output]:
    outputs = [osc_output(each, bundled) for each in osc_to] + [udp_output(each, json) for each in udp_to]
    return list(dict.fromkeys(outputs))


class Broadcast(Adapter):
    """Sends a frame for each decision and event, and a heartbeat in between.

    Frames leave from `reply_socket` where it can reach the receiver, so that a client can simply answer the sender.
    A server gives `complete`, which adds its own parts to each frame, and `has_news` if those should not wait.
    """

    def __init__(
        self,
        controller: Controller,
        outputs: Sequence[Output],
        reply_socket: Callable[[Endpoint], socket.socket | None] = lambda receiver: None,
        complete: Callable[[Frame], Frame] = lambda frame: frame,
        has_news: Callable[[], bool] = lambda: False,
    ) -> None:
        super().__init__(controller)
        self._own_sockets = {family: open_socket(family) for family in {out.receiver.family for out in outputs}}
        self._routes = [(out, reply_socket(out.receiver) or self._own_sockets[out.receiver.family]) for out in outputs]
        self._complete, self._has_news = complete, has_news
        self._failing: set[Output] = set()
        self._run = 1 + secrets.randbelow(COUNTER_LIMIT - 1)
        self._frame_count = self._event_count = 0
        self._sent_state: State | None = None
        self._sent_calibration: Calibration | None = None
        self._sent_at = 0.0

    def _deliver(self, events: list[Event]) -> None:
        state, calibration = self.state, getattr(self, "calibration", None)
        # Each decision makes a new State, even if it equals the one before.
        is_news = events or state is not self._sent_state or calibration != self._sent_calibration
        is_news = is_news or self._has_news()
        if is_news or time.monotonic() - self._sent_at >= _HEARTBEAT_S:
            self._sent_state, self._sent_calibration, self._sent_at = state, calibration, time.monotonic()
            self._send(state, events)

    def _release(self, events: list[Event]) -> None:
        try:
            for repeat in range(_FAREWELLS):
                self._send(released(self.commands), [] if repeat else events)
        finally:
            for each in self._own_sockets.values():
                each.close()

    def _send(self, state: State, events: list[Event]) -> None:
        if not state.probabilities:
            state = dataclasses.replace(state, probabilities=released(self.commands).probabilities)
        numbered = [(number % COUNTER_LIMIT, event) for number, event in enumerate(events, self._event_count + 1)]
        self._event_count += len(events)
        self._frame_count += 1
        frame = Frame(
            self._run,
            self._frame_count % COUNTER_LIMIT,
            getattr(self, "time", 0.0),
            state,
            tuple(numbered[-_MAX_EVENTS:]),
            getattr(self, "settings", None),
            getattr(self, "calibration", None),
        )
        frame = self._complete(frame)
        encoded: dict[Encoder, list[bytes]] = {}
        for output, sender in self._routes:
            if output.encode not in encoded:
                encoded[output.encode] = output.encode(frame)
            self._transmit(output, sender, encoded[output.encode])

    def _transmit(self, output: Output, sender: socket.socket, datagrams: list[bytes]) -> None:
        try:
            for datagram in datagrams:
                sender.sendto(datagram, output.receiver.address)
        except (ConnectionError, BlockingIOError):
            pass  # nobody is listening yet, or the queue is full: the next frame repeats the state
        except OSError as error:
            if output not in self._failing:
                self._failing.add(output)
                warn(f"Cannot send to {output.receiver}: {error.strerror}. Check the address. Trying on.")


class OscAdapter(Broadcast):
    """Sends a controller as OSC each time that it is polled, and stands in for it.

    Parameters
    ----------
    controller : SelfPacedController, UdpClient or adapter
        What to send. Closing the adapter closes it.
    address : str or int, default "127.0.0.1:9000"
        The receiver, as HOST:PORT or as a port on this machine.
    bundled : bool, default True
        Whether a frame is one bundle. Otherwise each message is a datagram of its own.

    Raises
    ------
    InputError
        If `address` is malformed or its host cannot be found.
    """

    def __init__(self, controller: Controller, address: str | int = "127.0.0.1:9000", *, bundled: bool = True) -> None:
        super().__init__(controller, [osc_output(address, bundled)])


class UdpAdapter(Broadcast):
    """Sends a controller as one map a frame each time that it is polled, and stands in for it.

    Parameters
    ----------
    controller : SelfPacedController, UdpClient or adapter
        What to send. Closing the adapter closes it.
    address : str or int, default "127.0.0.1:9001"
        The receiver, as HOST:PORT or as a port on this machine.
    json : bool, default False
        Whether to send JSON instead of msgpack.

    Raises
    ------
    InputError
        If `address` is malformed or its host cannot be found.
    """

    def __init__(self, controller: Controller, address: str | int = "127.0.0.1:9001", *, json: bool = False) -> None:
        super().__init__(controller, [udp_output(address, json)])
