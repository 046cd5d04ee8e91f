"""Frames and requests as one versioned map, in msgpack or JSON."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import Any, TypeVar, get_args

import msgpack

from bcisdk import Event, EventKind, State
from bcisdk.events import Signal

from .frames import Calibration, ChoiceInfo, Frame, OptionInfo, PacketError, PlayerInfo, Reply, Request, request_id

VERSION = 1
_T = TypeVar("_T")


def encode_msgpack(frame: Frame) -> list[bytes]:
    return [msgpack.packb(as_map(frame), unicode_errors="replace")]


def encode_json(frame: Frame) -> list[bytes]:
    return [json.dumps(as_map(frame), separators=(",", ":")).encode()]


def encode_request(request: Request) -> bytes:
    fields = {"version": VERSION, "request": request.name, "values": request.values}
    return bytes(msgpack.packb(fields | {"id": request.id} if request.id else fields))


def decode_request(datagram: bytes) -> Request:
    fields = _load(datagram)
    name, values = _typed(fields.get("request"), str), _typed(fields.get("values", []), list)
    return Request(name, tuple(values), request_id(fields.get("id") or 0))


def decode_frame(datagram: bytes, *, with_calibration: bool = False) -> Frame:
    """A frame, less its settings. Keys and event kinds that a later server may add are skipped."""
    fields = _load(datagram)
    try:
        events = tuple(
            (_typed(each["number"], int), Event(EventKind(each["kind"]), _name(each["command"]), _real(each["time"])))
            for each in _typed(fields["events"], list)
            if _typed(each, dict)["kind"] in list(EventKind)
        )
        run, sequence = _typed(fields["run"], int), _typed(fields["sequence"], int)
        return Frame(
            run,
            sequence,
            _real(fields["time"]),
            _state(fields),
            events,
            calibration=_calibration(fields["calibration"]) if with_calibration and "calibration" in fields else None,
            player=_player(_typed(fields["player"], dict)) if "player" in fields else None,
            setup=_name(fields.get("setup")),
            choice=_choice(_typed(fields["choice"], dict)) if "choice" in fields else None,
            replies=tuple(_reply(_typed(each, dict)) for each in _typed(fields.get("replies", []), list)),
            players=_names(fields["players"]) if "players" in fields else None,
        )
    except KeyError as error:
        raise PacketError(f"it lacks the key {error}") from error


def as_map(frame: Frame) -> dict[str, Any]:
    state = frame.state
    fields: dict[str, Any] = {
        "version": VERSION,
        "run": frame.run,
        "sequence": frame.sequence,
        "time": float(frame.time),
        "intentional": bool(state.intentional),
        "command": state.command,
        "probabilities": {command: float(value) for command, value in state.probabilities.items()},
        "charge": float(state.charge),
        "switched_on": bool(state.switched_on),
        "switch_charge": float(state.switch_charge),
        "velocity": [float(value) for value in state.velocity],
        "signal": state.signal,
        "on_rule": state.on_rule,
        "locked": bool(state.locked),
        "bad_channels": state.bad_channels,
        "events": [
            {"kind": event.kind.value, "command": event.command, "time": float(event.time), "number": number}
            for number, event in frame.events
        ],
    }
    if frame.settings:
        fields["settings"] = asdict(frame.settings)
    if frame.calibration:
        fields["calibration"] = asdict(frame.calibration) | {"channels": dict(frame.calibration.channels)}
        if not frame.calibration.notice:
            del fields["calibration"]["notice"]
    if frame.player:
        fields["player"] = asdict(frame.player)
    if frame.setup:
        fields["setup"] = frame.setup
    if frame.choice:
        fields["choice"] = vars(frame.choice) | {"options": [vars(option) for option in frame.choice.options]}
    if frame.replies:
        fields["replies"] = [
            {"id": reply.id, "request": reply.request, "ok": reply.ok, "reason": reply.reason}
            for reply in frame.replies
        ]
    if frame.players is not None:
        fields["players"] = frame.players
    return fields


def _calibration(value: object) -> Calibration:
    fields = _typed(value, dict)
    channels = _typed(fields["channels"], dict)
    return Calibration(
        phase=_typed(fields["phase"], str),
        title=_typed(fields["title"], str),
        text=_typed(fields["text"], str),
        command=_name(fields["command"]),
        seconds_left=_real(fields["seconds_left"]),
        progress=_real(fields["progress"]),
        total_left_s=_real(fields["total_left_s"]),
        paused=_typed(fields["paused"], bool),
        feedback=_real(fields["feedback"]),
        channels=tuple((_typed(name, str), _typed(status, str)) for name, status in channels.items()),
        notice=_typed(fields.get("notice", ""), str),
    )


def _player(fields: dict[str, Any]) -> PlayerInfo:
    return PlayerInfo(
        name=_name(fields["name"]),
        grade=_name(fields["grade"]),
        control=_name(fields["control"]),
        choice_s=None if fields["choice_s"] is None else _real(fields["choice_s"]),
        needs=_name(fields["needs"]),
        pretend=_typed(fields["pretend"], bool),
        ranked_commands=_names(fields["ranked_commands"]),
    )


def _choice(fields: dict[str, Any]) -> ChoiceInfo:
    return ChoiceInfo(
        id=_typed(fields["id"], int),
        phase=_typed(fields["phase"], str),
        seconds_left=_real(fields["seconds_left"]),
        phase_s=_real(fields["phase_s"]),
        progress=_real(fields["progress"]),
        result_index=None if fields["result_index"] is None else _typed(fields["result_index"], int),
        result=_name(fields["result"]),
        cues=_typed(fields["cues"], str),
        next_cues=_typed(fields["next_cues"], str),
        options=tuple(_option(_typed(each, dict)) for each in _typed(fields["options"], list)),
    )


def _option(fields: dict[str, Any]) -> OptionInfo:
    index, name = _typed(fields["index"], int), _typed(fields["name"], str)
    return OptionInfo(index, name, _name(fields["cue"]), _name(fields["next_cue"]), _real(fields["belief"]))


def _reply(fields: dict[str, Any]) -> Reply:
    request, reason = _typed(fields["request"], str), _typed(fields["reason"], str)
    return Reply(_typed(fields["id"], int), request, _typed(fields["ok"], bool), reason)


def _state(fields: dict[str, Any]) -> State:
    velocity = _typed(fields["velocity"], list)
    if len(velocity) != 2 or fields["signal"] not in get_args(Signal):
        raise PacketError("its velocity or signal is not valid")
    command = _name(fields["command"])
    return State(
        intentional=command is not None,
        command=command,
        probabilities={_typed(name, str): _real(p) for name, p in _typed(fields["probabilities"], dict).items()},
        charge=_real(fields["charge"]),
        switched_on=_typed(fields["switched_on"], bool),
        switch_charge=_real(fields["switch_charge"]),
        velocity=(_real(velocity[0]), _real(velocity[1])),
        signal=fields["signal"],
        on_rule=None if fields["on_rule"] is None else _typed(fields["on_rule"], int),
        locked=_typed(fields["locked"], bool),
        bad_channels=_names(fields["bad_channels"]),
    )


def _load(datagram: bytes) -> dict[str, Any]:
    try:
        is_json = datagram.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"{")
        fields = json.loads(datagram) if is_json else msgpack.unpackb(datagram)
    except (ValueError, RecursionError) as error:
        raise PacketError("it is neither msgpack nor JSON") from error
    if _typed(fields, dict).get("version") != VERSION:
        raise PacketError(f'it does not have "version": {VERSION}')
    return dict(fields)


def _typed(value: object, kind: type[_T]) -> _T:
    if not isinstance(value, kind):
        raise PacketError(f"it has {type(value).__name__} where {kind.__name__} belongs")
    return value


def _name(value: object) -> str | None:
    return None if value is None else _typed(value, str)


def _names(value: object) -> tuple[str, ...]:
    return tuple(_typed(name, str) for name in _typed(value, list))


def _real(value: object) -> float:
    if not (isinstance(value, int | float) and abs(value) < 1e30):  # false for NaN too
        raise PacketError("it has something else where a finite number belongs")
    return float(value)
