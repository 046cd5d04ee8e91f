"""Which LSL streams there are, and which of them the user means."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...eeg.limits import MIN_RATE_HZ
from ...errors import SourceError
from ...files.triggers import is_marker_kind

# liblsl asks each sender on this machine in turn only half a second into a search.
_SURVEY_S = 0.7
_EEG_TYPES = ("eeg", "exg")
_VAGUE_TYPES = ("data", "signal", "raw")  # as the Unicorn and OpenViBE have it


@dataclass(frozen=True)
class FoundStream:
    """What a sender answers to a search. Its channels' labels come only through an inlet."""

    name: str
    type: str
    source_id: str
    host: str
    uid: str  # new each time the sender starts
    channel_count: int
    rate: float
    is_text: bool
    created_at: float  # on the sender's clock
    info: Any = field(compare=False, repr=False)

    @property
    def is_eeg(self) -> bool:
        return self.likelihood > 0

    @property
    def is_openbci_gui(self) -> bool:
        return self.source_id.startswith("openbcigui") or self.name.startswith("obci_")

    @property
    def likelihood(self) -> int:
        """Of holding EEG: 2 if it says so, 1 if it may, and otherwise 0."""
        # The GUI gives all its streams the type EEG, that of its markers too.
        if self.is_text or (self.is_openbci_gui and self.channel_count == 1):
            return 0
        if self.type.lower() in _EEG_TYPES:
            return 2
        return int(self.type.lower() in _VAGUE_TYPES and self.rate >= MIN_RATE_HZ and self.channel_count > 1)

    def __str__(self) -> str:
        rate = f"{self.rate:g} Hz" if self.rate else "no fixed rate"
        return f"{self.name!r} (type {self.type!r}, id {self.source_id!r}, {self.channel_count} channels, {rate})"


def survey(
    pylsl: Any, stopping: threading.Event | None = None, enough: Callable[[list[FoundStream]], object] = lambda _: False
) -> list[FoundStream]:
    """The streams that answer. A continuous resolver can be stopped at once, and a new one holds no dead streams."""
    stopping = stopping or threading.Event()
    resolver = pylsl.ContinuousResolver()
    deadline = time.perf_counter() + _SURVEY_S
    while not stopping.wait(0.1):
        streams = [_stream(pylsl, info) for info in resolver.results()]
        if enough(streams) or time.perf_counter() >= deadline:
            return sorted(streams, key=lambda stream: (stream.name, stream.type, stream.source_id))
    return []


def matching(selector: str | None, streams: Sequence[FoundStream]) -> list[FoundStream]:
    """`selector` is a name, or `name=`, `type=` or `id=` and a value. Names never reach liblsl's query language."""
    if selector is None:
        return [stream for stream in streams if stream.is_eeg]
    key, equals, value = selector.partition("=")
    if equals and key == "id":
        return [stream for stream in streams if stream.source_id == value]
    if equals and key == "type" and value.lower() == "markers":
        return [stream for stream in streams if is_marker_kind(stream.type)]
    if equals and key == "type":
        return [stream for stream in streams if stream.type.lower() == value.lower()]
    name = value if equals and key == "name" else selector
    return [stream for stream in streams if stream.name == name]


def choose(selector: str | None, streams: Sequence[FoundStream]) -> FoundStream | None:
    """The one EEG stream that is meant, if it is there."""
    found = matching(selector, streams) or matching(f"type={selector}", streams)
    numeric = [stream for stream in found if not stream.is_text]
    if found and not numeric:
        raise SourceError(f"The LSL stream {found[0]} carries text, not EEG. `bcisdk doctor` lists the streams.")
    # A headset's motion and marker streams often share its name.
    best = max((stream.likelihood for stream in numeric), default=0)
    found = [stream for stream in numeric if stream.likelihood == best]
    if len(found) > 1:
        listed = "".join(f"\n  {spec_for(stream, streams)}  {stream} on {stream.host}" for stream in found)
        raise SourceError(f"Several LSL streams match. Choose one as the source, or close the others:{listed}")
    return found[0] if found else None


def marker_streams(selector: str, eeg_selector: str | None, streams: Sequence[FoundStream]) -> list[FoundStream]:
    """Those that `selector` means. One that is asked for by name counts whatever its type, unless it is the EEG."""
    found = matching(selector, streams) or matching(f"type={selector}", streams)
    named = [stream for stream in found if stream.name == selector.removeprefix("name=")]
    if len(named) == 1 and (eeg_selector is None or named[0] not in matching(eeg_selector, streams)):
        others = any(stream.is_eeg and stream not in named for stream in streams)
        if others or named[0].channel_count == 1:
            return named
    return [stream for stream in found if not stream.is_eeg]


def spec_for(stream: FoundStream, streams: Sequence[FoundStream]) -> str:
    """The source string that picks `stream` out."""
    twins = [other for other in streams if other.name == stream.name and other.likelihood >= stream.likelihood]
    return f"lsl:id={stream.source_id}" if len(twins) > 1 and stream.source_id else f"lsl:{stream.name}"


def successor(old: FoundStream, last_heard: float, streams: Sequence[FoundStream]) -> FoundStream | None:
    """The same sender started again, never another player's headset. `last_heard` is on the old sender's clock.

    Many senders make up a new id at each start, so a namesake that appeared after the old one fell silent counts too.
    """
    namesakes = [stream for stream in streams if (stream.name, stream.type) == (old.name, old.type)]
    same = [stream for stream in namesakes if (stream.source_id, stream.host) == (old.source_id, old.host)]
    newer = [stream for stream in namesakes if stream.host == old.host and stream.created_at > last_heard - 0.5]
    return max(same or newer, key=lambda stream: stream.created_at, default=None)


def _stream(pylsl: Any, info: Any) -> FoundStream:
    return FoundStream(
        info.name(),
        info.type(),
        info.source_id(),
        info.hostname(),
        info.uid(),
        info.channel_count(),
        info.nominal_srate(),
        info.channel_format() == pylsl.cf_string,
        info.created_at(),
        info,
    )
