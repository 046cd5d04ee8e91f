"""Takes today's recordings into a player's folder and commits the result of training with them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..profile import Profile
from ..recording import Recording
from . import store
from .learning import Outcome, contest, design_text
from .manifest import Manifest, StoredRecording
from .recordings import describe, load_earlier, write_recording

if TYPE_CHECKING:
    from ..designs.base import Design

_USUAL_FALSE_PER_MIN = 1.0


@dataclass(frozen=True)
class Training:
    """The arguments of `Player.learn`."""

    folder: Path
    today: list[Recording]
    file: str | None  # where the one recording of a guided calibration already is
    design: str | Design | None
    false_per_min: float | None
    afresh: bool
    simulated: bool

    def run(self, identity: str) -> Outcome:
        written: list[StoredRecording] = []
        try:
            for recording in self.today if self.file is None else ():
                written.append(write_recording(self.folder, recording))
            new = written if self.file is None else [describe(self.today[0], self.file)]
            while (outcome := self._attempt(identity, new)) is None:
                pass
            return outcome
        finally:
            with suppress(InputError, OSError):  # copies of what was stored before, or of what could not be used
                listed = {entry.file for entry in self._manifest(identity).recordings}
                for file in {entry.file for entry in written} - listed:
                    (self.folder / file).unlink()

    def _attempt(self, identity: str, new: list[StoredRecording]) -> Outcome | None:
        """Trains without the lock. None if another process stored a profile meanwhile, which must be beaten too."""
        with store.locked(self.folder.parent):
            before = self._manifest(identity)
            stored = store.read_profile(self.folder, before)
        handed_in_again = {entry.digest for entry in new} <= {entry.digest for entry in before.recordings}
        simulated = self.simulated or (before.simulated and handed_in_again)
        if before.simulated and not simulated:
            stored = None  # the simulator was only a try-out
        outcome, entries = self._decide(before, stored, new)
        with store.locked(self.folder.parent):
            now = self._manifest(identity)
            if (now.profile_file, now.recordings) != (before.profile_file, before.recordings):
                return None
            now = replace(now, recordings=entries, checked_on=date.today().isoformat())
            if outcome.replaced:
                now = replace(now, design=design_text(self.design or before.design), simulated=simulated)
            store.commit(self.folder, now, outcome.profile if outcome.replaced else None)
        return outcome

    def _decide(
        self, manifest: Manifest, stored: Profile | None, new: list[StoredRecording]
    ) -> tuple[Outcome, tuple[StoredRecording, ...]]:
        from ..calibration import calibrate

        cued = {cue.command for recording in self.today for cue in recording.cues if cue.command}
        known = set(stored.commands) if stored else set()
        other_commands = cued != known if self.afresh else not cued <= known
        afresh = self.afresh or other_commands or stored is None
        digests = {entry.digest for entry in new}
        repeated = [entry for entry in manifest.recordings if entry.file == self.file or entry.digest in digests]
        others = [entry for entry in manifest.recordings if entry not in repeated]
        earlier = {} if afresh else load_earlier(self.folder, others, self.today[-1], sorted(known))
        budget = self.false_per_min or (stored.false_per_min if stored else _USUAL_FALSE_PER_MIN)

        def train(today: list[Recording]) -> Profile:
            return calibrate([*earlier.values(), *today], self.design or manifest.design, budget)

        useful = True
        if stored is None or any(entry.fitted and entry.file == self.file for entry in repeated):
            outcome = Outcome(train(self.today), True, "Your profile is stored.")  # the first, or more of its session
        elif other_commands:
            outcome = Outcome(train(self.today), True, "The commands have changed, so there is a new profile.")
        else:
            outcome, useful = contest(stored, train, self.today, seen=any(entry.fitted for entry in repeated))
        if outcome.replaced:
            others = [replace(each, fitted=each.file in earlier, reused=each.reused and not afresh) for each in others]
        same = {entry.digest: entry for entry in repeated}
        todays = [same.get(entry.digest, entry) for entry in new]
        todays = [replace(entry, reused=useful, fitted=entry.fitted or outcome.replaced) for entry in todays]
        return outcome, tuple(sorted({*others, *todays}, key=lambda entry: entry.file))

    def _manifest(self, identity: str) -> Manifest:
        manifest = store.read_manifest(self.folder)
        if manifest is None or manifest.identity != identity:
            raise InputError("The player was deleted during the training, so nothing was stored. Add them again.")
        return manifest
