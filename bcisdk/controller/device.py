"""The input device that a game holds."""

from __future__ import annotations

import weakref
from collections.abc import Iterable, Mapping, Sequence
from time import monotonic
from types import TracebackType
from typing import Self

from .._utils.storage import PathLike
from ..choice.choice import Choice
from ..choice.request import Prior
from ..control.lock import LockGesture
from ..control.steering import Steering
from ..decoder.core import ArtifactPolicy, Decoder, warn_of_electrodes
from ..errors import InputError
from ..events import Event, State, Vector
from ..profile import Profile
from ..recording import Recording
from ..sources.base import Source
from ..sources.spec import SourceLike, open_source
from .acquisition import Acquisition
from .worker import DecodingWorker, without_stale_pairs

STALE_S = 5.0


class SelfPacedController:
    """A brain-computer interface, polled like a gamepad. It runs from construction until `close`.

    With `threaded=False` nothing happens by itself: `step` advances stream time, which makes tests exact and quick.
    """

    def __init__(
        self,
        source: SourceLike,
        profile: Profile | PathLike | None = None,
        *,
        false_per_min: float | None = None,
        directions: Mapping[str, Sequence[float]] | None = None,
        steering: Steering | None = None,
        on_artifact: ArtifactPolicy = "pause",
        lock_gesture: LockGesture | None = None,
        threaded: bool = True,
    ) -> None:
        self.source: Source = open_source(source)
        if profile is None and (profile := self.source.default_profile()) is None:
            raise InputError(
                f"A profile is needed to decode {self.source.name}. Make one with `bcisdk calibrate -o me.bci` and "
                'pass it as profile="me.bci" (or --profile me.bci), or try the simulator, "sim", which needs none.'
            )
        self._decoder = Decoder(
            profile,
            false_per_min=false_per_min,
            directions=directions,
            steering=steering,
            on_artifact=on_artifact,
            lock_gesture=lock_gesture,
        )
        self._threaded = threaded
        self._worker = DecodingWorker(self._decoder, self.source)
        self._seen = self._worker.latest
        self._paused = self._error_reported = False
        self._choice: Choice | None = None
        self._named_channels: set[str] = set()
        self._acquisition = Acquisition(self.source, self._worker, threaded=threaded)
        self._close_acquisition = weakref.finalize(self, self._acquisition.close)  # also when forgotten, and at exit

    def poll(self) -> list[Event]:
        """The events since the last call, in order. It never blocks, and it refreshes `state`.

        After a stall, starts and ends that are over five seconds past are dropped in pairs. If the worker has failed,
        the ends of whatever was held come first, and the next call raises its error.
        """
        worker = self._worker
        error, latest = worker.error, worker.latest
        events = [worker.events.popleft() for _ in range(latest.events - self._seen.events)]
        self._seen = latest
        if self._choice is not None:
            self._choice._refresh(latest.time)
        if error is not None and not events and (self._close_acquisition.alive or not self._error_reported):
            self._error_reported = True
            raise error
        if not self._named_channels.issuperset(latest.state.bad_channels):
            self._named_channels.update(latest.state.bad_channels)
            warn_of_electrodes(latest.state.bad_channels, self.source.name)
        if not (events and self._threaded):
            return events
        return without_stale_pairs(events, latest.time + (monotonic() - latest.heard_at) - STALE_S)

    def choose(self, options: Iterable[str], *, prior: Prior | None = None, wrong: float = 0.05) -> Choice:
        """Let the player pick one of several options, however weak their signal. Any earlier choice is cancelled.

        Show `choice.cues` beside the options, and call `poll` until `choice.result` is set. A player who imagines
        nothing chooses nothing.

        Parameters
        ----------
        options : iterable of str
            From 2 to 1,000 different names.
        prior : dict or list of float, default None
            A weight for each option. Likely options are chosen sooner, and one of weight 0 never is. By default all
            are equally likely.
        wrong : float, default 0.05
            The tolerated share of wrong results, up to 0.5. A smaller share takes longer.

        Returns
        -------
        Choice
            Each `poll` refreshes it.

        Raises
        ------
        InputError
            If an argument is out of range. The earlier choice then goes on.
        """
        choice = self._worker.choose(options, prior, wrong)
        if self._choice is not None:
            self._choice.cancel()
        self._choice = choice
        return choice

    def step(self, seconds: float) -> None:
        """With `threaded=False`: read and decode this much of the stream. The next `poll` has all its events."""
        self._acquisition.step(seconds)

    def wait(self, timeout_s: float | None = None) -> bool:
        """Block until there is a decision, event or error that `poll` has not seen; False if none came or will."""
        worker = self._worker
        worker.news.clear()
        if worker.latest.state is not self._seen.state or worker.error is not None:
            return True
        if timeout_s is None and self.ended:
            return False
        return self._threaded and self._close_acquisition.alive and worker.news.wait(timeout_s)

    def close(self) -> None:
        """Stop, and end whatever is held. `state` is released at once; a last `poll` returns the ends."""
        if self._close_acquisition.alive:
            self._worker.finish()
            if self._choice is not None:
                self._choice.cancel()
            self._close_acquisition()
            self._seen = self._worker.latest._replace(events=self._seen.events)

    def recent_eeg(self, seconds: float = 4.0) -> Recording | None:
        """Up to the last ten seconds as they came from the source, for display. None before the first sample."""
        return self._worker.recent.last(seconds)

    @property
    def state(self) -> State:
        return self._seen.state

    @property
    def time(self) -> float:
        """Stream time in seconds at the last `poll`."""
        return self._seen.time

    @property
    def ended(self) -> bool:
        """Whether the source had run out at the last `poll`."""
        return self._seen.ended

    @property
    def profile(self) -> Profile:
        return self._decoder.profile

    @property
    def commands(self) -> tuple[str, ...]:
        return self.profile.commands

    @property
    def ranked_commands(self) -> tuple[str, ...]:
        """The player's commands, from best to worst."""
        return self.profile.quality.ranked_commands

    @property
    def choice(self) -> Choice | None:
        """The latest choice, or None before the first."""
        return self._choice

    @property
    def directions(self) -> dict[str, Vector]:
        return dict(self._decoder.directions)

    @property
    def false_per_min(self) -> float:
        """The false-activation budget. It may be set while playing."""
        return self._decoder.false_per_min

    @false_per_min.setter
    def false_per_min(self, budget: float) -> None:
        self._decoder.false_per_min = budget

    @property
    def paused(self) -> bool:
        """Setting it releases everything; nothing starts until it is cleared."""
        return self._paused

    @paused.setter
    def paused(self, paused: bool) -> None:
        self._paused = bool(paused)
        self._worker.apply(lambda decoder: decoder.set_paused(self._paused))

    @property
    def locked(self) -> bool:
        """Like `paused`, but the player's `lock_gesture` sets and clears it too."""
        return self._worker.latest.state.locked

    @locked.setter
    def locked(self, locked: bool) -> None:
        self._worker.apply(lambda decoder: decoder.set_locked(bool(locked)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()
        if error is None and self._worker.error is not None and not self._error_reported:
            self._error_reported = True
            raise self._worker.error
