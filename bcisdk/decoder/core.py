"""The deterministic core: samples in, events out. It has no thread, clock or socket."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._utils.arrays import Array
from .._utils.storage import PathLike
from ..choice.choice import Choice
from ..choice.chooser import Chooser
from ..choice.request import Prior, checked_request
from ..control.budget import checked_budget
from ..control.controls import Controls
from ..control.directions import resolve_directions
from ..control.gate import Gate
from ..control.lock import LockGesture
from ..control.steering import Steering
from ..errors import InputError, unknown, warn
from ..events import Event, EventKind, Signal, State
from ..profile import Profile, as_profile
from ..profile.profile import choice_model
from ..stages.base import Stream
from ..stages.evidence_input import split_at_evidence
from .artifacts import Cleaner
from .losses import SilenceTimer

ArtifactPolicy = Literal["pause", "reset"]

_RESTART_AFTER_S = 10.0  # after so long an artifact or gap, what the pipeline had adapted to is out of date
_RADIO_GAP_S = 1.25  # a longer gap may be a restarted sender or a touched headset, so the level of rest is found anew


class Decoder:
    """Turns one stream of EEG into events, with no thread or clock. Any chunking gives the same events.

    Parameters
    ----------
    profile : Profile or path
        The player's profile.
    false_per_min : float, default None
        False activations to accept in a minute of rest. By default, the profile's own budget.
    directions : dict, default None
        The (x, y) that each command steers towards. By default it follows from the command's name.
    steering : Steering, default None
        How the latched switch turns on, moves and turns off. By default `Steering()`.
    on_artifact : {"pause", "reset"}, default "pause"
        Whether the latched switch outlasts an artifact, or goes off while the decoder starts afresh.
    lock_gesture : LockGesture, default None
        Commands that lock and unlock the control. By default there are none.

    Attributes
    ----------
    score : float
        What was last compared with the threshold. NaN while nothing is decided.
    decisions : int
        How many have been made.

    Raises
    ------
    InputError
        If an argument is out of range, or the profile cannot be read.
    """

    def __init__(
        self,
        profile: Profile | PathLike,
        *,
        false_per_min: float | None = None,
        directions: Mapping[str, Sequence[float]] | None = None,
        steering: Steering | None = None,
        on_artifact: ArtifactPolicy = "pause",
        lock_gesture: LockGesture | None = None,
    ) -> None:
        if on_artifact not in ("pause", "reset"):
            raise unknown("on_artifact policy", on_artifact, ("pause", "reset"))
        for name, given, kind in (("steering", steering, Steering), ("lock_gesture", lock_gesture, LockGesture)):
            if not (given is None or isinstance(given, kind)):
                raise InputError(f"{name} is {given!r}. Pass a bcisdk.{kind.__name__}, or leave it out.")
        self.profile = profile = as_profile(profile)
        self.directions = resolve_directions(profile.commands, directions)
        self.score = math.nan
        self.decisions = 0
        self._resets = on_artifact == "reset"
        self._rows = np.array(profile.inputs)
        decisions_hz = profile.decisions_hz
        self._block_size = samples_per_block(profile)
        gate = Gate(profile.gate, decisions_hz, profile.threshold)
        self._controls = Controls(gate, self.directions, decisions_hz, steering or Steering(), lock_gesture)
        self._false_per_min = profile.false_per_min
        if false_per_min is not None:
            self.false_per_min = false_per_min
        self._pending = np.empty((len(self._rows), 0))
        self._samples = 0
        self._silence = SilenceTimer(profile.rate, profile.cleaning.removes_mains)
        self._cleaner = Cleaner(profile.cleaning, profile.rate, self._block_size)
        self._skipped_s = self._absent_s = 0.0
        self._signal: Signal = "lost"
        self._loss_reported = self._paused = False
        self._chooser = Chooser(choice_model(profile), profile.commands, decisions_hz)
        self._choice: Choice | None = None
        self._restart()

    @property
    def time(self) -> float:
        """Seconds from the first sample to the newest."""
        return self._skipped_s + (self._samples + int(self._pending.shape[1])) / self.profile.rate

    @property
    def state(self) -> State:
        """The control after the newest sample."""
        dead = np.flatnonzero(self._cleaner.dead) if self._signal == "artifact" else ()
        return self._controls.state(self._signal, [self.profile.needed_channels[row] for row in dead])

    @property
    def false_per_min(self) -> float:
        """The budget of false activations in a minute of rest. It can be set during play."""
        return self._false_per_min

    @false_per_min.setter
    def false_per_min(self, budget: float) -> None:
        self._false_per_min = checked_budget(budget)
        self._controls.gate.threshold = self.profile.curve.threshold(budget)

    def push(self, chunk: ArrayLike) -> list[Event]:
        """Decode the next samples.

        Parameters
        ----------
        chunk : array, shape (channels, samples)
            Microvolts, in the profile's channel order and rate. Give NaN for lost samples: gaps of up to half a
            second are bridged.

        Returns
        -------
        list of Event

        Raises
        ------
        InputError
            If the chunk has another shape, or holds something other than numbers.
        """
        try:
            samples = np.asarray(chunk, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"The chunk must be (channels, samples) of numbers ({error}).") from error
        if samples.ndim != 2 or len(samples) != len(self.profile.channels):
            raise InputError(
                f"The chunk has shape {samples.shape}. Pass (channels, samples) with the profile's "
                f"{len(self.profile.channels)} channels: {', '.join(self.profile.channels)}."
            )
        waiting = samples.take(self._rows, axis=0)
        if self._pending.shape[1]:
            waiting = np.concatenate([self._pending, waiting], axis=1)
        size = self._block_size
        whole = waiting.shape[1] - waiting.shape[1] % size
        self._pending = waiting[:, :0]
        for at in range(0, whole, size):
            self._samples += size
            self._work(np.ascontiguousarray(waiting[:, at : at + size]))
        if whole < waiting.shape[1]:
            self._pending = waiting[:, whole:].copy()
        return self._take_events()

    def choose(self, options: Iterable[str], *, prior: Prior | None = None, wrong: float = 0.05) -> Choice:
        """Start a choice among the options, and cancel any earlier one. Each `push` refreshes it.

        Parameters
        ----------
        options : iterable of str
            From 2 to 1,000 different names.
        prior : dict or list of float, default None
            A weight for each option. By default all are equally likely.
        wrong : float, default 0.05
            The tolerated share of wrong results, up to 0.5.

        Returns
        -------
        Choice

        Raises
        ------
        InputError
            If an argument is out of range. The earlier choice then goes on.
        """
        request = checked_request(options, prior, wrong)
        if self._choice is not None:
            self._choice.cancel()
        selection = self._chooser.begin(request, self.time, listening=self._listening)
        self._choice = Choice(selection, self.time, lambda: self._chooser.cancel(self.time))
        return self._choice

    def lose_signal(self, gap_s: float = 0.0) -> list[Event]:
        """Release everything, because the samples have stopped. The next ones restore the signal.

        Parameters
        ----------
        gap_s : float, default 0
            Seconds of EEG that are missing, by which `time` moves on.

        Returns
        -------
        list of Event
        """
        self._stop(report_loss=True)
        self._skip(gap_s)
        self._absent_s += gap_s
        return self._take_events()

    def finish(self) -> list[Event]:
        """End whatever is open."""
        self._stop(report_loss=False)
        self._chooser.cancel(self.time)
        self._skip(0.0)
        self._absent_s = math.inf
        return self._take_events()

    def set_paused(self, paused: bool) -> list[Event]:
        """Pause or resume. While paused nothing is held or decided, but the filters keep running.

        Parameters
        ----------
        paused : bool
            False resumes.

        Returns
        -------
        list of Event
        """
        self._paused = paused
        if paused:
            self._interrupt(switch_off=True)
        return self._take_events()

    def set_locked(self, locked: bool) -> list[Event]:
        """Lock or unlock. While locked, only the lock gesture counts.

        Parameters
        ----------
        locked : bool
            False unlocks.

        Returns
        -------
        list of Event
        """
        self._controls.set_locked(locked, self.time)
        return self._take_events()

    @property
    def _listening(self) -> bool:
        return not (self._paused or self._controls.locked or self._signal == "lost")

    def _work(self, block: Array) -> None:
        if self._silence.fills(block) and (self._signal == "lost" or self._silence.is_too_long):
            self._stop(report_loss=True)
            self._absent_s += block.shape[1] / self.profile.rate
            return
        if self._signal == "lost":
            self._resume()
        cleaned = self._cleaner.push(block)
        self._track_artifact()
        evidence, output = self._step(cleaned)
        self._warm += block.shape[1]
        for column, (score, *probabilities) in zip(evidence.T, output.T.tolist(), strict=True):
            self.decisions += 1
            warm = self._warm >= self.profile.warmup_s * self.profile.rate
            usable = self._signal == "ok" and not self._cleaner.concealed_s and warm
            if self._listening:
                self._chooser.observe(
                    column if usable else None, self.time, in_control=self._controls.gate.active is not None
                )
            else:
                self._chooser.suspend(self.time)
            if self._paused or not usable:
                continue
            if not math.isfinite(score + sum(probabilities)):
                self._interrupt(switch_off=True)
                self._restart()
                return
            self.score = score
            self._controls.decide(score, _as_probabilities(probabilities), self.time)

    def _track_artifact(self) -> None:
        if self._cleaner.artifact:
            if self._signal == "ok":
                self._signal = "artifact"
                self._interrupt(switch_off=self._resets)
                self._controls.emit(EventKind.ARTIFACT_STARTED, self.time)
            if self._cleaner.concealed_s > _RESTART_AFTER_S or self._cleaner.dead.any():
                self._interrupt(switch_off=True)
                self._outdated |= self._cleaner.concealed_s > _RESTART_AFTER_S
        elif self._signal == "artifact":
            self._signal = "ok"
            self._controls.emit(EventKind.ARTIFACT_ENDED, self.time)
            if self._resets or self._outdated:
                self._restart_pipeline()

    def _stop(self, report_loss: bool) -> None:
        if self._signal == "lost":
            return
        self._interrupt(switch_off=True)
        self._chooser.suspend(self.time)
        if self._signal == "artifact":
            self._controls.emit(EventKind.ARTIFACT_ENDED, self.time)
        if report_loss:
            self._controls.emit(EventKind.SIGNAL_LOST, self.time)
        self._signal, self._loss_reported = "lost", report_loss

    def _resume(self) -> None:
        """A gap known to be short leaves the headset where it was, so what the pipeline has learnt of the day stays."""
        if self.profile.cleaning.follows_rest and 0 < self._absent_s <= _RESTART_AFTER_S and not self._outdated:
            self._cleaner.resume()
            self._warm = 0
            if self._absent_s > _RADIO_GAP_S:
                self._restart_decisions()
        elif self._origin is not None:
            self._restart()
        self._signal, self._absent_s = "ok", 0.0
        if self._loss_reported:
            self._controls.emit(EventKind.SIGNAL_RESTORED, self.time)
            self._loss_reported = False

    def _skip(self, gap_s: float) -> None:
        self._samples += self._pending.shape[1]
        self._pending = self._pending[:, :0]
        self._skipped_s += gap_s

    def _interrupt(self, switch_off: bool) -> None:
        self.score = math.nan
        self._controls.interrupt(self.time, switch_off=switch_off)

    def _restart(self) -> None:
        self._cleaner.restart()
        self._restart_pipeline()

    def _restart_pipeline(self) -> None:
        front, _ = split_at_evidence(self.profile.pipeline)
        self._front = front.start(Stream(len(self._rows), self.profile.rate))
        self._restart_decisions()
        self._origin: Array | None = None
        self._warm = 0
        self._outdated: bool = False

    def _restart_decisions(self) -> None:
        front, back = split_at_evidence(self.profile.pipeline)
        self._back = back.start(front.output(Stream(len(self._rows), self.profile.rate)))

    def _step(self, cleaned: Array) -> tuple[Array, Array]:
        """The evidence, and the score and probabilities."""
        if self._origin is None:
            self._origin = cleaned[:, :1]  # fresh filters would ring on a step
        evidence = self._front(cleaned - self._origin)
        return evidence, self._back(evidence) if evidence.size else evidence

    def _take_events(self) -> list[Event]:
        if self._choice is not None:
            if not self._listening:
                self._chooser.suspend(self.time)
            self._choice._refresh(self.time)
        events, self._controls.events = self._controls.events, []
        return events


def samples_per_block(profile: Profile) -> int:
    """As many as can never hold two decisions."""
    return int(profile.rate / profile.decisions_hz + 1e-9)


def _as_probabilities(values: list[float]) -> list[float]:
    clipped = [max(0.0, value) for value in values]
    total = sum(clipped)
    return [value / (total * (1 + 1e-12)) for value in clipped] if total > 1 else clipped


def warn_of_electrodes(channels: Sequence[str], where: str) -> None:
    warn(
        f"{where}: {', '.join(channels)} went flat, railed or noisy, and nothing is decoded meanwhile. "
        "Reseat the electrode, or calibrate without it."
    )
