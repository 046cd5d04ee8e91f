"""Runs a calibration script against a source."""

from __future__ import annotations

import random
import threading
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from .._utils.storage import PathLike
from ..calibration.screening import MIN_CUES
from ..control.budget import checked_budget
from ..controller.acquisition import Acquisition
from ..designs import find_design
from ..designs.base import Design
from ..errors import BciError, InputError, SourceError, unknown
from ..files.recorder import checked_path
from ..players.learning import Outcome
from ..players.player import Player, as_player
from ..profile import Profile, as_profile
from ..recording import SKIP_MARKER, Recording
from ..signal_check import CHECK_S, ChannelCheck, check_channels, overall_advice
from ..sources.base import Source
from ..sources.spec import SourceLike, open_source
from .prompt import Prompt
from .recorder import CalibrationRecorder
from .script import GET_READY, Scene, full_script, top_up_script, warm_up_script
from .trainer import Trainer

_SLICE_S = 0.1
_LONGEST_BREAK_S = 30.0  # the rest of a longer break is not recorded
_CHECK_EVERY_S = 0.5


def _source_of(source: SourceLike | None, player: Player | None, has_own_files: bool) -> Source:
    if player is None:
        if source is None:
            raise InputError('Say where the EEG comes from, as in GuidedCalibration("lsl"), or give a player.')
        return open_source(source)
    if has_own_files:
        raise InputError("A player has a profile and recordings of their own. Leave out profile and recording_path.")
    opened = player.open_source(source)
    player.check_can_learn_from(opened)
    return opened


class GuidedCalibration:
    """Tells its host what to show, records, trains in the background and ends with a profile.

    Call `poll` every frame and show the prompt. Given a `profile`, it is a quick top-up of that profile for today.
    Given a `player`, it records into their folder and stores the result: a full calibration the first time or with
    `afresh`, and otherwise a short warm-up of their own commands, design and budget.
    Scenes change only in `poll` and `step`, so a cue is never recorded that the host was not given.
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
    ) -> None:
        stored = None if profile is None else as_profile(profile)
        if minutes is not None and not 0 < minutes <= 120:
            raise InputError(f"A calibration of {minutes} minutes is not possible. Choose up to 120; 15 is usual.")
        self.player = None if player is None else as_player(player)
        self.source = _source_of(source, self.player, has_own_files=not (profile is None and recording_path is None))
        earlier = self.player.profile if self.player else None
        self.is_warm_up = self.player is not None and not afresh and self.player.needs != "calibration"
        budget = checked_budget((earlier.false_per_min if earlier else 1.0) if false_per_min is None else false_per_min)

        def learn(recording: Recording) -> Outcome:
            assert self.player is not None
            return self.player.learn(
                recording, path=self.recording_path, design=design, false_per_min=budget, afresh=not self.is_warm_up
            )

        self._trainer = Trainer(
            earlier.commands if earlier and self.is_warm_up else commands,
            find_design(design or (self.player.design if self.player else "auto")),
            budget,
            stored,
            learn if self.player else None,
        )
        self.commands = self._trainer.commands
        imaginable = getattr(self.source, "commands", self.commands) if self.source.pretend else self.commands
        if foreign := [name for name in self.commands if name not in imaginable]:
            raise unknown(f"command for {self.source.name}", foreign[0], imaginable)
        if self.source.pretend:
            self.source.imagine()  # it may still hold a command from play
        recording_path = self.player.new_recording_path() if self.player else recording_path
        self.recording_path = None if recording_path is None else checked_path(recording_path)
        self.profile: Profile | None = None  # set once the first training is over, so that quitting later keeps it
        self.error: Exception | None = None
        rng = random.Random(seed)
        if stored:
            self._scenes = deque(top_up_script(self.commands, rng))
        elif self.is_warm_up:
            self._scenes = deque(warm_up_script(self.commands, minutes, rng))
        else:
            self._scenes = deque(full_script(self.commands, budget, minutes, rng))
        self._total_s = self._left_s()
        self._threaded = threaded
        self._ending: Prompt | None = None
        self._paused = self._held = False
        self._began_s = self._marked_s = 0.0
        self._losses = 0
        self._practice: list[tuple[str, bool]] = []
        self._checks: tuple[ChannelCheck, ...] = ()
        self._checked_s = 0.5
        self._recorder = CalibrationRecorder(self.source, self.recording_path, stored.needed_channels if stored else ())
        self._acquisition = Acquisition(self.source, self._recorder, threaded=threaded)

    @property
    def recording(self) -> Recording | None:
        """Everything recorded so far, with its cues. None before the first sample."""
        return self._recorder.recording()

    def poll(self) -> Prompt:
        """What to show now. It never waits for the headset or for training."""
        self._advance()
        return self._ending or self._prompt()

    def step(self, seconds: float) -> None:
        """With `threaded=False`: advance by this much stream time."""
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
        elif self._paused or recorder.losses != self._losses:
            self._leave(scene, completed=False)
            self._held = True
        elif recorder.seconds - self._began_s >= scene.seconds - 1e-6:
            self._next()

    def _wait(self, scene: Scene) -> None:
        recorder = self._recorder
        if recorder.seconds - self._marked_s >= 1.0:  # marked as it goes, so that a crash cannot turn a break into idle
            self._mark(SKIP_MARKER)
        recorder.is_recording &= recorder.seconds - self._began_s < _LONGEST_BREAK_S
        if self._held and not (self._paused or recorder.lost):
            self._mark(SKIP_MARKER)
            self._held = False
            if scene.command is not None or scene.phase == "eyes":
                self._scenes.appendleft(GET_READY)
            self._enter(self._scenes[0])
        elif scene.phase == "training" and (trained := self._trainer.profile) not in (None, self.profile):
            self.profile = trained
            self._next()

    def _next(self) -> None:
        self._leave(self._scenes.popleft(), completed=True)
        if self._scenes:
            self._enter(self._scenes[0])
        else:
            title, text = self._trainer.verdict(self._practice)
            self._end(Prompt("verdict", title, text, progress=1.0))

    def _enter(self, scene: Scene) -> None:
        self._losses = self._recorder.losses - self._recorder.lost
        self._recorder.is_recording |= scene.seconds is not None
        if scene.command is not None and self.source.pretend:
            self.source.imagine(scene.command)
        elif scene.phase == "eyes" and (move_eyes := getattr(self.source, "move_eyes", None)):
            move_eyes(scene.seconds)
        elif scene.phase == "training" and self._threaded:
            threading.Thread(target=self._train, name="bcisdk-training", daemon=True).start()
        elif scene.phase == "training":
            self._train()

    def _train(self) -> None:
        self._trainer.train(self._recorder.recording())
        if self._trainer.profile is not None:
            self._recorder.decode_with(self._trainer.profile)

    def _leave(self, scene: Scene, completed: bool) -> None:
        if scene.command is not None and self.source.pretend:
            self.source.imagine()
        started = self._recorder.take_starts()
        if scene.phase == "feedback" and scene.command is not None and completed:
            self._practice.append((scene.command, started[:1] == [scene.command]))
        # A host that stalled left the cue up for longer than the player can be trusted to have kept at it.
        overran = scene.seconds is not None and self._recorder.seconds - self._began_s > scene.seconds + 1.0
        self._mark(SKIP_MARKER if scene.command and (overran or not completed) else scene.marker)
        if not completed and scene.seconds is not None and scene.command is None:
            self._scenes[0] = replace(scene, seconds=max(3.0, scene.seconds - (self._marked_s - self._began_s)))
        self._began_s = self._marked_s

    def _mark(self, text: str | None) -> None:
        now_s = self._recorder.seconds
        if text is not None:
            self._recorder.mark(self._marked_s, now_s, text)
        self._marked_s = now_s

    def _fail(self, error: Exception) -> None:
        self.error = error
        cause = str(error) if isinstance(error, BciError) else f"{type(error).__name__}: {error}"
        self._end(Prompt("failed", "Calibration failed", f"{cause}\n{self._whereabouts()}".strip()))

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

    def _left_s(self) -> float:
        return sum(scene.seconds or 0.0 for scene in self._scenes)

    def _prompt(self) -> Prompt:
        scene, recorder = self._scenes[0], self._recorder
        spent_s = 0.0 if scene.seconds is None or self._held else min(scene.seconds, recorder.seconds - self._began_s)
        left_s = self._left_s() - spent_s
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
        )

    def _check_signal(self) -> str:
        if self._recorder.lost:
            self._checks = ()
            return self.source.status or "Waiting for the headset."
        if self._recorder.heard_s - self._checked_s >= _CHECK_EVERY_S and (eeg := self._recorder.recent.last(CHECK_S)):
            self._checked_s = self._recorder.heard_s
            self._checks = tuple(check_channels(eeg.samples, eeg.rate, eeg.channels))
        return "\n".join(overall_advice(self._checks))
