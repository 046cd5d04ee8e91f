"""The input device that a game holds."""

from __future__ import annotations

import weakref
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from time import monotonic
from types import TracebackType
from typing import Self

from .._utils.polling import command_named
from .._utils.storage import PathLike
from ..choice.choice import Choice
from ..choice.request import Prior
from ..control.lock import LockGesture
from ..control.steering import Steering
from ..decoder.core import ArtifactPolicy, Decoder, warn_of_electrodes
from ..events import Event, State, Vector
from ..players.player import Player, as_player
from ..profile import Profile, as_profile
from ..recording import Recording
from ..sources.base import Source
from ..sources.spec import SourceLike
from .acquisition import Acquisition
from .polled import PolledInput
from .startup import OnWait, find_profile, find_source
from .worker import DecodingWorker, without_stale_pairs

STALE_S = 5.0


class SelfPacedController(PolledInput):
    """A brain-computer interface, polled like a gamepad. It runs from construction until `close`.

    Use it in ``with`` or ``async with``. ``async for event in bci`` polls for you.

    Parameters
    ----------
    source : str, Path, Recording, Headset or Source, optional
        Where the EEG comes from: "sim", "sim:SKILL", "standin:FOLDER", "lsl", "lsl:NAME", "brainflow:BOARD" or a
        recording. It may be left out with a `player`.
    profile : Profile or Path, optional
        By default the player's. The simulator and a stand-in bring their own.
    false_per_min : float, optional
        False activations to accept in a minute of rest, from 0.01 to 60. By default the profile's.
    directions : dict, optional
        For each command or rank ("best", "second", "third"), the (x, y) along which it pushes `state.velocity`,
        with y up. One left out does not push. By default the commands are spread evenly round a circle.
    steering : Steering, optional
        How the velocity answers.
    on_artifact : {"pause", "reset"}, default "pause"
        Whether the latched switch stays on through muscle activity, or goes off.
    lock_gesture : LockGesture, optional
        Commands or ranks with which the player locks and unlocks all control.
    threaded : bool, default True
        With False, time passes only in `step`, which makes tests exact and quick.
    player : str or Player, optional
        A stored person, whose headset and profile are used. A `source` given as text is remembered for them.
    on_wait : callable, optional
        Called with a message and the seconds so far, many times a second, while a pretend player is calibrated for
        the first time. By default the progress goes to the terminal.

    Raises
    ------
    InputError
        If the source is unknown, there is no profile, or an argument does not suit the profile.
    SourceError
        If the source cannot be opened. A headset that is not switched on yet is waited for instead.
    MissingExtraError
        If the source's library is not installed.
    """

    def __init__(
        self,
        source: SourceLike | None = None,
        profile: Profile | PathLike | None = None,
        *,
        false_per_min: float | None = None,
        directions: Mapping[str, Sequence[float]] | None = None,
        steering: Steering | None = None,
        on_artifact: ArtifactPolicy = "pause",
        lock_gesture: LockGesture | None = None,
        threaded: bool = True,
        player: Player | str | None = None,
        on_wait: OnWait | None = None,
    ) -> None:
        super().__init__()
        self.player = None if player is None else as_player(player)
        self.source: Source = find_source(source, self.player)
        profile = as_profile(find_profile(self.source, self.player, on_wait) if profile is None else profile)
        ranked = profile.quality.ranked_commands
        if isinstance(lock_gesture, LockGesture):
            named = tuple(command_named(name, ranked) or name for name in lock_gesture.commands)
            lock_gesture = replace(lock_gesture, commands=named)
        if isinstance(directions, Mapping):
            directions = {
                command: way for name, way in directions.items() if (command := command_named(name, ranked)) is not None
            }
        self._decoder = Decoder(
            profile,
            false_per_min=false_per_min,
            directions=directions,
            steering=steering,
            on_artifact=on_artifact,
            lock_gesture=lock_gesture,
        )
        self.threaded = threaded
        self._worker = DecodingWorker(self._decoder, self.source)
        self._seen = self._worker.latest
        self._paused = self._error_reported = False
        self._choice: Choice | None = None
        self._named_channels: set[str] = set()
        self._acquisition = Acquisition(self.source, self._worker, threaded=threaded)
        self._close_acquisition = weakref.finalize(self, self._acquisition.close)  # also when forgotten, and at exit

    def _collect(self) -> list[Event]:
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
        if not (events and self.threaded):
            return events
        return without_stale_pairs(events, latest.time + (monotonic() - latest.heard_at) - STALE_S)

    def _is_over(self) -> bool:
        return self.ended or not self._close_acquisition.alive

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

    def imagine(self, *names: str | None) -> None:
        """Tell a pretend player what to imagine from now on.

        Parameters
        ----------
        *names : str or None
            Usually one command, or a rank such as "best". With none, or with None, the player rests, so a choice's cue
            can be passed as it is.

        Raises
        ------
        InputError
            If the source is no pretend player, or a name is unknown.
        """
        commands = (command_named(name, self.ranked_commands) for name in names)
        self.source.imagine(*(command for command in commands if command is not None))

    def step(self, seconds: float) -> None:
        """With ``threaded=False``, read and decode more of the stream. The next `poll` has its events.

        Parameters
        ----------
        seconds : float
            How much stream time to pass.

        Raises
        ------
        InputError
            If the controller has a thread, or `seconds` is negative. The source's own errors are raised too.
        """
        self._acquisition.step(seconds)

    def wait(self, timeout_s: float | None = None) -> bool:
        """Block until there is a decision, event or error that `poll` has not seen.

        Parameters
        ----------
        timeout_s : float, optional
            The most seconds to wait. By default there is no limit.

        Returns
        -------
        bool
            False if nothing came, or nothing can come.
        """
        worker = self._worker
        worker.news.clear()
        if worker.latest.state is not self._seen.state or worker.error is not None:
            return True
        if timeout_s is None and self.ended:
            return False
        return self.threaded and self._close_acquisition.alive and worker.news.wait(timeout_s)

    def close(self) -> None:
        """Stop, and end whatever is held. `state` and the callbacks learn of it at once, and a last `poll` too."""
        if self._close_acquisition.alive:
            self._worker.finish()
            if self._choice is not None:
                self._choice.cancel()
            self._close_acquisition()
            self._seen = self._worker.latest._replace(events=self._seen.events)
            if self._listeners and len(self._worker.events):
                self._notify()

    def recent_eeg(self, seconds: float = 4.0) -> Recording | None:
        """The newest EEG as it came from the source, for display.

        Parameters
        ----------
        seconds : float, default 4
            How much, up to 10.

        Returns
        -------
        Recording or None
            None before the first sample.
        """
        return self._worker.recent.last(seconds)

    @property
    def state(self) -> State:
        """The controls as of the last `poll`."""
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
        """The profile that it decodes with."""
        return self._decoder.profile

    @property
    def commands(self) -> tuple[str, ...]:
        """The names of the player's commands."""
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
        """For each command, the (x, y) along which it pushes the velocity."""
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

    def __repr__(self) -> str:
        return f"<SelfPacedController of {self.source.name}: {', '.join(self.commands)}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()
        if error is None and self._worker.error is not None and not self._error_reported:
            self._error_reported = True
            raise self._worker.error

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        import asyncio

        self._worker.finish()
        try:
            await asyncio.to_thread(self._acquisition.close)  # a headset can take seconds
        finally:
            self.__exit__(kind, error, trace)
