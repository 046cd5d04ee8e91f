"""A source that finds its headset, and finds it again, without ever holding up `read`."""

from __future__ import annotations

import threading
import time
from abc import abstractmethod
from collections import deque
from dataclasses import dataclass, field, replace

from ...recording import Marker
from ..base import Chunk, Source
from .assembler import ChunkAssembler, Overrides
from .link import Link, LinkLostError
from .timeline import Timeline

_CLOSE_S = 3.0  # a driver may be stuck in a scan; the thread then lets go of it when that ends
_QUIET_S = 0.7
_GATHER_S = 0.002  # a fast stream sent sample by sample must not keep the interpreter from the game


@dataclass(eq=False)
class Connection:
    """A link, as the connector thread and the reader share it."""

    link: Link
    heard_at: float = field(default_factory=time.perf_counter)
    silent_s: float = 0.0  # as of the last read, so a reader's own absence is not the sender's silence
    lost: bool = False
    in_use: threading.Lock = field(default_factory=threading.Lock)


class Connector(threading.Thread):
    """Makes and closes links, which can take seconds. There is one for each time that a source is opened."""

    def __init__(self, status: str) -> None:
        super().__init__(name="bcisdk-headset", daemon=True)
        self.status = status  # while there is no link
        self.remark = ""  # while there is one
        self.connection: Connection | None = None
        self.error: Exception | None = None
        self.stopping = threading.Event()
        self.changed = threading.Event()

    @abstractmethod
    def tend(self) -> None:
        """One round of looking after the link, at least a short wait on `stopping`."""

    def markers(self, timeline: Timeline | None) -> list[Marker]:
        """Those that come apart from the samples. The reader calls it after every pull."""
        return []

    def release(self) -> None:
        self.use(None)

    def use(self, link: Link | None) -> None:
        old, self.connection = self.connection, None if link is None else Connection(link)
        self.changed.set()
        if old is not None:
            with old.in_use:
                old.lost = True
                old.link.close()

    def run(self) -> None:
        try:
            while not self.stopping.is_set():
                self.tend()
        except Exception as error:
            self.error = error
        finally:
            self.release()


class LiveSource(Source):
    live = True

    def __init__(self, overrides: Overrides) -> None:
        self.keep_stale = False  # a recorder wants every sample, however late
        self._overrides = overrides
        self._connector: Connector | None = None
        self._reset()

    @abstractmethod
    def _new_connector(self) -> Connector: ...

    @property
    def status(self) -> str:  # type: ignore[override]
        """One plain line on the connection."""
        connector = self._connector
        if connector is None:
            return "Closed."
        connection = connector.connection
        if connection is None or connection.lost:
            return connector.status
        if connection.silent_s > _QUIET_S:
            return f"Connected to {connection.link.layout.name}, which sends no samples. Start the headset's stream."
        assembler = self._assembler
        remarks = (connector.remark, assembler[1].remark if assembler else "")
        return " ".join(filter(None, (f"Connected to {connection.link.layout.name}.", *remarks)))

    @property
    def age_s(self) -> float | None:
        """Seconds since the newest sample was taken, or None before the first.

        It includes any time spent in the sender's queue. A delay before the sender's timestamp, such as the radio's,
        cannot be seen.
        """
        timeline = self._timeline
        return None if timeline is None else timeline.age_s(time.perf_counter())

    @property
    def measured_rate(self) -> float | None:
        """The samples a second that really arrive, known after about five seconds."""
        return self._assembler[1].measured_rate if self._assembler else None

    def open(self) -> None:
        if self._connector is None:
            self._reset()
            self._connector = self._new_connector()
            self._connector.start()

    def read(self, seconds: float) -> Chunk | None:
        self.open()
        assert self._connector is not None
        deadline = time.perf_counter() + seconds
        while not self._chunks:
            self._receive(self._connector, max(deadline - time.perf_counter(), 0.0))
            if not self._chunks and time.perf_counter() >= deadline:
                return None
        chunk, markers = self._chunks.popleft(), tuple(self._markers)
        self._markers.clear()
        return replace(chunk, markers=chunk.markers + markers) if markers else chunk

    def close(self) -> None:
        connector, self._connector = self._connector, None
        if connector is not None:
            connector.stopping.set()
            connector.join(_CLOSE_S)

    def _reset(self) -> None:
        self.ended = False
        self._assembler: tuple[Connection, ChunkAssembler] | None = None
        self._timeline: Timeline | None = None  # the latest, which may be of an earlier link
        self._chunks: deque[Chunk] = deque()
        self._markers: list[Marker] = []

    def _receive(self, connector: Connector, seconds: float) -> None:
        connector.changed.clear()
        if connector.error is not None:
            raise connector.error
        connection = connector.connection
        if connection is None or connection.lost:
            connector.changed.wait(seconds)
            self._markers += connector.markers(None)
            return
        if self._assembler is None or self._assembler[0] is not connection:
            assembler = ChunkAssembler(
                connection.link.layout, self._overrides, self._timeline, keep_stale=self.keep_stale
            )
            self._assembler = (connection, assembler)
        assembler = self._assembler[1]
        if (early_s := min(connection.heard_at + _GATHER_S - time.perf_counter(), seconds)) > 0:
            time.sleep(early_s)
        with connection.in_use:
            if connection.lost:
                return
            try:
                rows, stamps = connection.link.pull(min(seconds, 0.1))
            except LinkLostError:
                connection.lost = True
                return
        now = time.perf_counter()
        if len(stamps):
            connection.heard_at = now
        connection.silent_s = now - connection.heard_at
        self._chunks += assembler.take(rows, stamps, now)
        self._timeline = assembler.timeline or self._timeline
        self._markers += connector.markers(assembler.timeline)
