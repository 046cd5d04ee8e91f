"""The LSL source, and the thread that keeps it connected."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import Any

from ...recording import Marker
from ..live.assembler import Overrides
from ..live.link import LinkLostError
from ..live.source import Connection, Connector, LiveSource
from ..live.timeline import Timeline
from . import discovery, library
from .discovery import FoundStream
from .inlet import Inlet
from .markers import MarkerStream

_SUSPECT_S = 1.0  # of silence, after which a restarted sender is looked for


class Lsl(LiveSource):
    """EEG from a Lab Streaming Layer stream. It waits for the stream, and reconnects when that comes back.

    Parameters
    ----------
    stream : str, optional
        A stream's name, "type=TYPE" or "id=SOURCE_ID". By default, the only EEG stream there is.
    channels : sequence of str, optional
        Names for the channels in order, with "-" to leave one out; or some of the stream's own, to keep those.
    unit : {"V", "mV", "uV", "nV"}, optional
        By default, what the stream declares or its amplitude suggests.
    rate : float, optional
        Samples a second. By default, what the stream advertises.
    markers : str, optional
        The streams to take markers from, chosen like `stream`. By default, none.
    network : bool, default False
        Look on the local network too. An LSL configuration file of the user's overrides it either way.

    Raises
    ------
    InputError
        If the unit or the rate is out of range.
    SourceError
        If liblsl does not load. `read` raises it if several streams match, or the stream holds no EEG.
    """

    def __init__(
        self,
        stream: str | None = None,
        *,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
        rate: float | None = None,
        markers: str | None = None,
        network: bool = False,
    ) -> None:
        super().__init__(Overrides(channels, unit, rate))
        self.name = f"the LSL stream {stream!r}" if stream else "the LSL stream"
        self._stream, self._marker_streams, self._network = stream or None, markers, network
        self._pylsl = library.load(network)

    def _new_connector(self) -> Connector:
        return _LslConnector(self._pylsl, self._stream, self._marker_streams, library.scope(self._network))


class _LslConnector(Connector):
    def __init__(self, pylsl: Any, selector: str | None, markers: str | None, scope: str) -> None:
        self._looking = f"Looking for {f'the LSL stream {selector!r}' if selector else 'an LSL stream of EEG'} {scope}."
        super().__init__(self._looking)
        self._pylsl, self._selector, self._marker_selector = pylsl, selector, markers
        self._inlet: Inlet | None = None  # the latest, which may be closed
        self._marker_streams: tuple[MarkerStream, ...] = ()

    def tend(self) -> None:
        connection = self.connection
        healthy = connection is not None and not connection.lost and connection.silent_s < _SUSPECT_S
        if healthy and self._marker_selector is None:
            self.stopping.wait(0.1)
            return
        if connection is None or healthy or self._marker_selector is not None:
            streams = discovery.survey(self._pylsl, self.stopping)
        else:
            streams = discovery.survey(self._pylsl, self.stopping, lambda found: self._successor(connection, found))
        if self.stopping.is_set():
            return
        for_markers = self._open_markers(streams)  # first, since a sender may start as soon as its EEG has a listener
        if connection is None:
            others = ", ".join(dict.fromkeys(repr(stream.name) for stream in streams))
            self.status = self._looking + f" Found only {others}." * bool(others)
            self._connect(discovery.choose(self._selector, [stream for stream in streams if stream not in for_markers]))
        elif connection.lost or connection.silent_s >= _SUSPECT_S:
            self._connect(self._successor(connection, streams))

    def markers(self, timeline: Timeline | None) -> list[Marker]:
        placed = []
        for stream in self._marker_streams:
            stream.pull()
            if timeline is not None and self._inlet is not None:
                placed += stream.place(self._inlet, timeline)
        return placed

    def release(self) -> None:
        super().release()
        self._marker_streams = ()

    def _successor(self, connection: Connection, streams: Sequence[FoundStream]) -> FoundStream | None:
        assert self._inlet is not None
        old = self._inlet.stream
        last_heard = connection.heard_at - self._inlet.clock_shift_s - (self._inlet.correction_s() or 0.0)
        return discovery.successor(old, last_heard, [new for new in streams if connection.lost or new.uid != old.uid])

    def _connect(self, stream: FoundStream | None) -> None:
        if stream is not None:
            with contextlib.suppress(LinkLostError):
                self._inlet = Inlet(self._pylsl, stream)
                self.use(self._inlet)
                self.status = f"Lost {self._inlet.layout.name}. Waiting for it to come back."

    def _open_markers(self, streams: Sequence[FoundStream]) -> list[FoundStream]:
        if self._marker_selector is None:
            return []
        kept = [stream for stream in self._marker_streams if not stream.finished]
        known = {stream.inlet.stream.uid for stream in kept if not stream.lost}
        meant = discovery.marker_streams(self._marker_selector, self._selector, streams)
        for stream in meant:
            if stream.uid not in known:
                with contextlib.suppress(LinkLostError):
                    kept.append(MarkerStream(Inlet(self._pylsl, stream)))
        self._marker_streams = tuple(kept)
        names = ", ".join(repr(stream.inlet.stream.name) for stream in kept if not stream.lost)
        self.remark = f"Markers from {names}." if names else f"No marker stream matches {self._marker_selector!r} yet."
        return meant
