"""The port on which engines talk back. Whatever arrives, a read does a small, bounded amount of work."""

from __future__ import annotations

import contextlib
import dataclasses
import ipaddress
import socket
from collections.abc import Callable, Hashable
from typing import Any

from . import maps, osc
from .endpoints import Endpoint, listen, waiting
from .frames import MAX_NUMBERED_BYTES, MAX_PLAIN_BYTES, PacketError, Request

_MAX_PACKETS = 16  # the newest different ones of each read


class TalkBack:
    """Reads requests in OSC, msgpack or JSON."""

    def __init__(self, address: str | int) -> None:
        self._socket, self.endpoint = listen(address)

    def read(self, on_refusal: Callable[[str], None]) -> list[Request]:
        """The requests in order. One without an id states a wish in full, so only the last of its name counts."""
        distinct: dict[tuple[bytes, Any], None] = {}
        for packet in waiting(self._socket):
            if len(packet[0]) > MAX_NUMBERED_BYTES:
                on_refusal(_too_long(packet[0]))
            else:
                distinct.pop(packet, None)
                distinct[packet] = None
        latest: dict[Hashable, Request] = {}
        for datagram, sender in list(distinct)[-_MAX_PACKETS:]:
            try:
                for request in _within_limit(datagram):
                    key = (sender, request.id) if request.id else request.name
                    latest.pop(key, None)
                    latest[key] = dataclasses.replace(request, sender=sender)
            except PacketError as error:
                on_refusal(str(error))
        return list(latest.values())

    def socket_towards(self, receiver: Endpoint) -> socket.socket | None:
        """This port's socket, if what it sends can reach `receiver`."""
        anywhere = ipaddress.ip_address(self.endpoint.address[0]).is_unspecified
        reaches = anywhere or self.endpoint.is_loopback == receiver.is_loopback
        return self._socket if reaches and receiver.family == self.endpoint.family else None

    def close(self) -> None:
        self._socket.close()


def decode_requests(datagram: bytes) -> list[Request]:
    return osc.decode_requests(datagram) if datagram.startswith((b"/", b"#")) else [maps.decode_request(datagram)]


def _within_limit(datagram: bytes) -> list[Request]:
    if len(datagram) <= MAX_PLAIN_BYTES:
        return decode_requests(datagram)
    with contextlib.suppress(PacketError):
        requests = decode_requests(datagram)
        if all(request.id for request in requests):
            return requests
    raise PacketError(_too_long(datagram))


def _too_long(datagram: bytes) -> str:
    return f"it has {len(datagram)} bytes, and the limit is {MAX_PLAIN_BYTES}, or {MAX_NUMBERED_BYTES} with an id"
