"""Runs a calibration script against a source."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from .._utils.storage import PathLike
from ..calibration.screening import MIN_CUES
from ..controller.acquisition import Acquisition
from ..designs.base import Design
from ..errors import BciError, SourceError
from ..players.player import Player
from ..profile import Profile
from ..recording import SKIP_MARKER, Recording
from ..signal_check import CHECK_S, ChannelCheck, check_channels, overall_advice
from ..sources.spec import SourceLike
from .plan import CalibrationPlan
from .prompt import Prompt
from .recorder import CalibrationRecorder
from .scenes import COMPARING, GET_READY, CalibrationScene, seconds_of

_SLICE_S = 0.1
_LONGEST_BREAK_S = 30.0  # the rest of a longer break is not recorded
_CHECK_EVERY_S = 0.5
_MARK_EVERY_S = 1.0  # a break is marked as it goes, so that a crash cannot turn it into idle time
_OVERRUN_S = 1.0  # a cue that a stalled host left up this much longer is set aside: the player may have stopped
_USEFUL_SHARE = 0.5  # of a cue that cannot be repeated: a shorter part is set aside


class GuidedCalibration:
    """Tells its host what to show, records, trains in the background and ends with a profile.

    Call `poll` every frame and show the prompt. Scenes change only in `poll` and `step`, so a cue is never recorded
    that the host was not given. Errors after the start end it with a "failed" prompt, and are kept in `error`.

    Parameters
    ----------
    source : Source or str, default None
        Where the EEG comes from, such as "lsl" or "sim". By default the player's headset.
    commands : sequence of str, default ("left", "right", "feet")
        What to cue. "hands" is both hands at once. A top-up or a warm-up cues its profile's commands instead.
    recording_path : path, default None
        A BDF file that gets the raw EEG as it arrives. By default it stays in memory, as `recording`.
    profile : Profile or path, default None
        Makes this a two-minute top-up of that profile for today, which keeps its design and budget.
    design : str or Design, default None
        By default the player's own, or "auto".
    false_per_min : float, default None
        False activations to accept in a minute of rest. By default the player's own, or 1.
    minutes : float, default None
        The length, without the pages of instructions, up to 120. If that is too short to learn from, it takes
        longer and the first prompt's `notice` says so. By default, as long as the commands and the budget call for.
    seed : int, default None
        Fixes the order of the cues.
    threaded : bool, default True
        With False, time passes only in `step`.
    player : Player or str, default None
        Records into this player's folder and stores the result. The first time it is a full calibration, and later a
        short warm-up that joins their earlier recordings.
    afresh : bool, default False
        Gives a stored player a full calibration instead of a warm-up.
    keep_best : int, default None
        Tries each of `commands` briefly, then goes on with at most this many that work best. It implies `afresh`.

    Raises
    ------
    InputError
        If an argument is out of range, or does not go with the others.
    """

    def __init__(
        self,
        source: SourceLike | None = None,
        commands: Sequence[str] = ("left", "right", "feet"),
        *,
        recording_path: PathLike | None = None,
        profile: Profile | PathLike | None = None,
        design: str | Design | None = None,
        false_per_min: float | None = None,
        minutes: float | None = None,
        seed: int | None = None,
        threaded: bool = True,
        player: Player | str | None = None,
        afresh: bool = False,
        keep_best: int | None = None,
    ) -> None:
        self._plan = plan = CalibrationPlan(
            source,
            commands,
            recording_path=recording_path,
            profile=profile,
            design=design,
            false_per_min=false_per_min,
            minutes=minutes,
            seed=seed,
            player=player,
            afresh=afresh,
            keep_best=keep_best,
        )
        self.source, self.player, self.recording_path = plan.source, plan.player, plan.recording_path
        self.is_warm_up = plan.is_warm_up
        self.commands = plan.trainer.commands  # with `keep_best`, the best of them once they have been tried
        self.profile: Profile | None = None  # set once the first training is over, so that quitting later keeps it
        self.error: Exception | None = None
        if self.source.pretend:
            self.source.imagine()  # it may still hold a command from play
        self._trainer, self._scenes, self._overrun = plan.trainer, deque(plan.scenes), plan.overrun
        self._total_s = seconds_of(self._scenes)
        self._threaded = threaded
        self._ending: Prompt | None = None
        self._paused = self._held = False
        self._began_s = self._marked_s = 0.0
        self._breaks = 0
        self._practice: list[tuple[str, bool]] = []
        self._checks: tuple[ChannelCheck, ...] = ()
        self._checked_s = 0.5
        needed = plan.stored.needed_channels if plan.stored else ()
        self._recorder = CalibrationRecorder(self.source, self.recording_path, needed)
        self._reception = self._recorder.reception
        self._acquisition = Acquisition(self.source, self._recorder, threaded=threaded)

    @property
    def recording(self) -> Recording | None:
        """Everything recorded so far, with its cues. None before the first sample."""
        return self._recorder.recording()

    def poll(self) -> Prompt:
        """What to show now. It never waits for the headset or for training.

        Returns
        -------
        Prompt
        """
        self._advance()
        return self._ending or self._prompt()

    def step(self, seconds: float) -> None:
        """Let time pass, with `threaded=False`.

        Parameters
        ----------
        seconds : float
            Of EEG to read.

        Raises
        ------
        InputError
            If there is a thread, or if the source lacks an electrode that a top-up needs.
        """
        while seconds > 1e-9 and self._ending is None:
            self._acquisition.step(min(seconds, _SLICE_S))
            self._advance()
            seconds -= _SLICE_S

    def proceed(self) -> None:
        """Leave the signal check or a page of instructions. Elsewhere, or without a signal, it does nothing."""
        waiting = self._ending is None and self._scenes[0].phase in ("signal", "instructions")
        if waiting and not self._recorder.lost:
            self._next()

    def pause(self) -> None:
        """An interrupted cue is set aside, and repeated after `resume`."""
        self._paused = True
        self._advance()

    def resume(self) -> None:
        """Go on after `pause`."""
        self._paused = False
        self._advance()

    def close(self) -> None:
        """Stop, and complete the recording's file."""
        self._end(Prompt("failed", "Calibration stopped", self._whereabouts()))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _advance(self) -> None:
        if self._ending is not None:
            return
        recorder, scene = self._recorder, self._scenes[0]
        if error := recorder.error or self._trainer.error:
            self._fail(error)
        elif self.source.ended and scene.phase != "training":
            self._fail(SourceError(f"{self.source.name} ended before the calibration did. Use a live source."))
        elif scene.seconds is None or self._held:
            self._wait(scene)
        elif self._paused:
            self._hold(scene, repeat=True)
        elif recorder.lost or self._reception.breaks != self._breaks:
            self._breaks = self._reception.breaks
            wasted_s = recorder.seconds - self._began_s if scene.command else 0.0
            repeat = self._reception.may_add(wasted_s + seconds_of([GET_READY]), self._total_s)
            if repeat or recorder.lost:
                self._hold(scene, repeat)
        elif recorder.seconds - self._began_s >= scene.seconds - 1e-6:
            self._next()

    def _hold(self, scene: CalibrationScene, repeat: bool) -> None:
        """Stop the scene. Without `repeat` it costs no extra time: a cue is over, and any other scene goes on later."""
        assert scene.seconds is not None
        left_s = scene.seconds - (self._recorder.seconds - self._began_s)
        self._leave(scene, completed=not repeat and left_s < (1 - _USEFUL_SHARE) * scene.seconds)
        self._held = True
        if scene.command is None:
            self._scenes[0] = replace(scene, seconds=max(left_s, seconds_of([GET_READY]) if repeat else 0.0))
        elif not repeat:
            self._scenes.popleft()  # a rest follows every cue
        if repeat and (scene.command is not None or scene.phase == "eyes"):
            self._scenes.appendleft(GET_READY)

    def _wait(self, scene: CalibrationScene) -> None:
        recorder = self._recorder
        if recorder.seconds - self._marked_s >= _MARK_EVERY_S:
            self._mark(SKIP_MARKER)
        recorder.is_recording &= recorder.seconds - self._began_s < _LONGEST_BREAK_S
        if self._held and not (self._paused or recorder.lost):
            self._mark(SKIP_MARKER)
            self._held = False
            self._enter(scene)
        elif scene is COMPARING and (kept := self._trainer.kept):
            self.commands, progress = kept, 1 - seconds_of(self._scenes) / self._total_s
            self._scenes = deque([scene, *self._plan.after_tryout(kept)])
            self._total_s = seconds_of(self._scenes) / (1 - progress)
            self._next()
        elif scene.phase == "training" and (trained := self._trainer.profile) not in (None, self.profile):
            self.profile = trained
            self._next()

    def _next(self) -> None:
        self._leave(self._scenes.popleft(), completed=True)
        if self._scenes:
            self._enter(self._scenes[0])
        else:
            title, text = self._trainer.verdict(self._practice)
            self._end(Prompt("verdict", title, f"{text}\n{self._reception.notice()}".strip(), progress=1.0))

    def _enter(self, scene: CalibrationScene) -> None:
        self._breaks = self._reception.breaks
        self._recorder.is_recording |= scene.seconds is not None
        if scene.command is not None and self.source.pretend:
            self.source.imagine(scene.command)
        elif scene.phase == "eyes" and (move_eyes := getattr(self.source, "move_eyes", None)):
            move_eyes(scene.seconds)
        elif scene.phase == "training" and self._threaded:
            threading.Thread(target=self._train, args=(scene,), name="bcisdk-training", daemon=True).start()
        elif scene.phase == "training":
            self._train(scene)

    def _train(self, scene: CalibrationScene) -> None:
        self._trainer.train(self._recorder.recording(), only_compare=scene is COMPARING)
        if self._trainer.profile is not None:
            self._recorder.decode_with(self._trainer.profile)

    def _leave(self, scene: CalibrationScene, completed: bool) -> None:
        if scene.command is not None and self.source.pretend:
            self.source.imagine()
        started = self._recorder.take_starts()
        if scene.phase == "feedback" and scene.command is not None and completed:
            self._practice.append((scene.command, started[:1] == [scene.command]))
        overran = scene.seconds is not None and self._recorder.seconds - self._began_s > scene.seconds + _OVERRUN_S
        self._mark(SKIP_MARKER if scene.command and (overran or not completed) else scene.marker)
        self._began_s = self._marked_s

    def _mark(self, text: str | None) -> None:
        now_s = self._recorder.seconds
        if text is not None:
            self._recorder.mark(self._marked_s, now_s, text)
        self._marked_s = now_s

    def _fail(self, error: Exception) -> None:
        self.error = error
        cause = str(error) if isinstance(error, BciError) else f"{type(error).__name__}: {error}"
        lines = filter(None, (self._reception.notice(), cause, self._whereabouts()))
        self._end(Prompt("failed", "Calibration failed", "\n".join(lines)))

    def _end(self, ending: Prompt) -> None:
        if self._ending is not None:
            return
        self._ending = ending
        self._acquisition.close()
        if self._scenes and self._held:
            self._mark(SKIP_MARKER)
        elif self._scenes:
            self._leave(self._scenes[0], completed=False)
        self._recorder.close()

    def _whereabouts(self) -> str:
        if self.recording_path is None or not self._recorder.seconds:
            return ""
        return (
            f"The recording so far is safe in {self.recording_path}. "
            f"`bcisdk calibrate` can train on it if it holds {MIN_CUES} cues of each command."
        )

    def _prompt(self) -> Prompt:
        scene, recorder = self._scenes[0], self._recorder
        spent_s = 0.0 if scene.seconds is None or self._held else min(scene.seconds, recorder.seconds - self._began_s)
        left_s = seconds_of(self._scenes) - spent_s
        title, text = scene.title, scene.text
        if scene.phase == "signal":
            text = self._check_signal() or text
        elif self._held:
            title, text = (
                ("Signal lost", "Waiting for the headset.") if recorder.lost else ("Paused", "Take your time.")
            )
        deciding = recorder.feedback if scene.phase == "feedback" and not self._held else None
        return Prompt(
            phase=scene.phase,
            title=title,
            text=text,
            command=None if self._held else scene.command,
            seconds_left=None if scene.seconds is None else scene.seconds - spent_s,
            progress=max(0.0, 1 - left_s / self._total_s),
            total_left_s=left_s,
            paused=self._held or self._paused,
            signal_lost=recorder.lost,
            feedback=deciding.latest.state if deciding else None,
            channels=self._checks if scene.phase == "signal" else (),
            notice=self._reception.notice() or (self._overrun if self._began_s == 0 and scene.seconds is None else ""),
        )

    def _check_signal(self) -> str:
        if self._recorder.lost:
            self._checks = ()
            return self.source.status or "Waiting for the headset."
        if self._recorder.heard_s - self._checked_s >= _CHECK_EVERY_S and (eeg := self._recorder.recent.last(CHECK_S)):
            self._checked_s = self._recorder.heard_s
            self._checks = tuple(check_channels(eeg.samples, eeg.rate, eeg.channels))
        return "\n".join(overall_advice(self._checks))
