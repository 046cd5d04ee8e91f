"""Frames and requests as OSC 1.0."""

from __future__ import annotations

import string
from collections.abc import Iterator
from urllib.parse import quote

from pythonosc.osc_message import OscMessage, ParseError
from pythonosc.osc_message_builder import OscMessageBuilder
from pythonosc.parsing import osc_types

from .frames import ChoiceInfo, Frame, PacketError, PlayerInfo, Request, request_id

ROOT = "/bci/"
_BUNDLE_TAG = b"#bundle\0"
_BUNDLE_HEAD_BYTES = 16
_MAX_REQUESTS = 8  # in one bundle
_NAME_PUNCTUATION = "".join(sorted(set(string.punctuation) - set("#*,/?[]{}%")))  # what OSC allows in an address
_NO_NUMBER = -1  # where a map has null
_REQUEST_TYPES = set("ifsdhTF")


def encode_bundle(frame: Frame) -> list[bytes]:
    elements = b"".join(osc_types.write_int(len(message)) + message for message in _messages(frame))
    return [_BUNDLE_TAG + osc_types.write_date(osc_types.IMMEDIATELY) + elements]


def encode_messages(frame: Frame) -> list[bytes]:
    return list(_messages(frame))


def decode_requests(datagram: bytes) -> list[Request]:
    """The requests in a message or a bundle. Time tags are not waited for."""
    requests = []
    for content in _unbundle(datagram):
        requests.append(_request(content))
        if len(requests) > _MAX_REQUESTS:
            raise PacketError(f"a bundle may hold at most {_MAX_REQUESTS} requests")
    return requests


def _messages(frame: Frame) -> Iterator[bytes]:
    state = frame.state
    yield _message("frame", "ii", frame.run, frame.sequence)
    yield _message("intentional", "i", state.intentional)
    yield _message("command", "s", state.command)
    for command, probability in state.probabilities.items():
        name = quote(command, safe=_NAME_PUNCTUATION, errors="replace")
        yield _message(f"probability/{name}", "f", probability)
    yield _message("charge", "f", state.charge)
    yield _message("switch", "i", state.switched_on)
    yield _message("switch_charge", "f", state.switch_charge)
    yield _message("velocity", "ff", *state.velocity)
    yield _message("signal", "s", state.signal)
    for number, event in frame.events:
        yield _message("event", "ssfi", event.kind.value, event.command, event.time, number)
    if settings := frame.settings:
        yield _message("settings", "fii", settings.false_per_min, settings.paused, settings.locked)
    if shown := frame.calibration:
        yield _message("calibration/prompt", "ssss", shown.phase, shown.title, shown.text, shown.command)
        yield _message("calibration/time", "fffi", shown.seconds_left, shown.progress, shown.total_left_s, shown.paused)
        yield _message("calibration/feedback", "f", shown.feedback)
        for channel, status in shown.channels:
            yield _message("calibration/channel", "ss", channel, status)
        if shown.notice:
            yield _message("calibration/notice", "s", shown.notice)
    if frame.player:
        yield from _player_messages(frame.player)
    if frame.setup:
        yield _message("setup", "s", frame.setup)
    if frame.choice:
        yield from _choice_messages(frame.choice)
    for reply in frame.replies:
        yield _message("reply", "isis", reply.id, reply.request, reply.ok, reply.reason)
    for name in frame.players or ():
        yield _message("players/name", "s", name)


def _player_messages(player: PlayerInfo) -> Iterator[bytes]:
    choice_s = _NO_NUMBER if player.choice_s is None else player.choice_s
    yield _message(
        "player", "sssfsi", player.name, player.grade, player.control, choice_s, player.needs, player.pretend
    )
    for command in player.ranked_commands:
        yield _message("player/command", "s", command)


def _choice_messages(choice: ChoiceInfo) -> Iterator[bytes]:
    timing = (choice.seconds_left, choice.phase_s, choice.progress)
    index = _NO_NUMBER if choice.result_index is None else choice.result_index
    yield _message("choice", "isfffis", choice.id, choice.phase, *timing, index, choice.result)
    yield _message("choice/cues", "ss", choice.cues, choice.next_cues)
    for option in choice.options:
        yield _message("choice/option", "isssf", option.index, option.name, option.cue, option.next_cue, option.belief)


def _message(name: str, types: str, *values: str | float | None) -> bytes:
    # Not python-osc's builders, which parse again all that they write and take four times as long.
    parts = [osc_types.write_string(ROOT + name), osc_types.write_string(f",{types}")]
    for kind, value in zip(types, values, strict=True):
        if kind == "s":
            parts.append(osc_types.write_string(str(value or "").replace("\0", "?").encode(errors="replace").decode()))
        elif kind == "i":
            parts.append(osc_types.write_int(int(value or 0)))
        else:
            parts.append(osc_types.write_float(float(value or 0)))
    return b"".join(parts)


def _unbundle(packet: bytes) -> Iterator[bytes]:
    # Not python-osc's OscBundle, which trusts each element's size and loops for ever on one of -4.
    if not packet.startswith(_BUNDLE_TAG):
        yield packet
        return
    start = _BUNDLE_HEAD_BYTES
    while start < len(packet):
        size = int.from_bytes(packet[start : start + 4], "big")
        start += 4
        if start + size > len(packet):
            raise PacketError("an element of the bundle is longer than the bundle")
        yield from _unbundle(packet[start : start + size])
        start += size


def _request(content: bytes) -> Request:
    if len(content) % 4:
        raise PacketError("the size of an OSC message must be a multiple of 4")
    try:
        address, end = osc_types.get_string(content, 0)
        if not address.startswith(ROOT):
            raise PacketError(f"the address does not start with {ROOT}")
        types = osc_types.get_string(content, end)[0] if end < len(content) else ","
        if not set(types[1:]) <= _REQUEST_TYPES:  # python-osc would log the others, and misread what follows
            raise PacketError("values must be numbers or strings")
        message = OscMessage(content)
        if "f" in types and len(_rebuilt(message, types[1:])) != len(content):  # it also reads a missing float as 0
            raise PacketError("the message is shorter or longer than its type tags say")
    except (ParseError, osc_types.ParseError, UnicodeDecodeError) as error:
        raise PacketError("it is not valid OSC") from error
    name, values = address.removeprefix(ROOT), tuple(message.params)
    if name != "request":
        return Request(name, values)
    if len(values) < 2 or not isinstance(values[1], str):
        raise PacketError(f"{ROOT}request takes an id, then the request's name, then its values")
    return Request(values[1], values[2:], request_id(values[0]))


def _rebuilt(message: OscMessage, types: str) -> bytes:
    builder = OscMessageBuilder(message.address)
    for kind, value in zip(types, message.params, strict=True):
        builder.add_arg(value, kind)
    return builder.build().dgram
