"""What travels, whatever the encoding: frames go out and requests come in."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from bcisdk import Event, State

COUNTER_LIMIT = 2**31  # run ids, sequence numbers and event numbers fit OSC's int32, and wrap to 0
CUE_DIGITS = "0123456789abcdefg"  # rest, and then each of a profile's 16 commands at most
MAX_PLAIN_BYTES, MAX_NUMBERED_BYTES = 1024, 8192  # of a datagram of requests, without and with ids
MAX_OPTIONS, MAX_OPTION_CHARS = 1000, 64
DEFAULT_WRONG = 0.05


class PacketError(ValueError):
    """A datagram is not part of the protocol."""


@dataclass(frozen=True)
class Settings:
    false_per_min: float
    paused: bool
    locked: bool


@dataclass(frozen=True)
class Calibration:
    """What an engine should show during a calibration."""

    phase: str
    title: str
    text: str
    command: str | None = None
    seconds_left: float = 0.0
    progress: float = 0.0
    total_left_s: float = 0.0
    paused: bool = False
    feedback: float = 0.0
    channels: tuple[tuple[str, str], ...] = ()  # name and status
    notice: str = ""  # a warning to show beside the prompt; it travels only when there is one


@dataclass(frozen=True)
class PlayerInfo:
    """Who is playing, and how well. docs/engines/protocol.md explains the fields."""

    name: str | None = None
    grade: str | None = None
    control: str | None = None
    choice_s: float | None = None
    needs: str | None = None
    pretend: bool = False
    ranked_commands: tuple[str, ...] = ()


@dataclass(frozen=True)
class OptionInfo:
    index: int
    name: str
    cue: str | None
    next_cue: str | None
    belief: float


@dataclass(frozen=True)
class ChoiceInfo:
    """A choice in a form that fits a datagram: a character for each option's cue, and the likeliest options in full."""

    id: int
    phase: str
    seconds_left: float = 0.0
    phase_s: float = 0.0
    progress: float = 0.0
    result_index: int | None = None
    result: str | None = None
    cues: str = ""
    next_cues: str = ""
    options: tuple[OptionInfo, ...] = ()


@dataclass(frozen=True)
class Reply:
    id: int
    request: str
    ok: bool
    reason: str = ""
    receiver: Hashable = field(default=None, compare=False)  # the request's sender; it does not travel


@dataclass(frozen=True)
class Frame:
    """The whole state, and the events since the frame before, each with its number."""

    run: int
    sequence: int
    time: float
    state: State
    events: tuple[tuple[int, Event], ...] = ()
    settings: Settings | None = None
    calibration: Calibration | None = None
    player: PlayerInfo | None = None
    setup: str | None = None
    choice: ChoiceInfo | None = None
    replies: tuple[Reply, ...] = ()
    players: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Request:
    name: str
    values: tuple[object, ...] = ()
    id: int = 0  # 0 if it has none
    sender: Hashable = field(default=None, compare=False)


def request_id(value: object) -> int:
    """Whole floats count too, since Godot's JSON and many OSC tools have no other numbers."""
    if isinstance(value, bool) or not (
        isinstance(value, int | float) and 0 <= value < COUNTER_LIMIT and value % 1 == 0
    ):
        raise PacketError(f"its id is not a whole number from 1 to {COUNTER_LIMIT - 1}")
    return int(value)


def released(commands: Iterable[str]) -> State:
    """The state with nothing held and no signal."""
    return State(probabilities=dict.fromkeys(commands, 0.0))


def is_newer(sequence: int, last: int) -> bool:
    return 0 < (sequence - last) % COUNTER_LIMIT < COUNTER_LIMIT // 2
