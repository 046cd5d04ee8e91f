"""One remembered person."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from .._utils.storage import PathLike, as_path
from ..control.budget import checked_budget
from ..errors import InputError, unknown
from ..profile import Profile, as_profile
from ..recording import Recording
from ..sources.base import Source
from ..sources.headset import LIVE_KINDS, Headset
from ..sources.spec import SourceLike, open_source
from . import store
from .archive import write_archive
from .headsets import from_any_folder, is_real_person, lacks_headset, with_headset
from .learning import Outcome, suits
from .manifest import MANIFEST_FILE, RECORDING_FILE, Manifest, new_recording_file
from .names import checked_name, folder_name
from .training import Training

if TYPE_CHECKING:
    from ..designs.base import Design


class Player:
    """A person whom the SDK remembers: their headset and its wiring, their recordings and their profile.

    This is only a handle. Nothing is written until there is something to store, and each property reads the disk.
    Players live in the user's data folder, or in the folder that ``BCISDK_HOME`` names.

    Parameters
    ----------
    name : str
        Any text of 1 to 64 characters. Case does not matter, so "ada" is "Ada".

    Raises
    ------
    InputError
        If the name is empty, too long or holds control characters. Properties and methods raise it if the stored
        player is damaged or from a newer bcisdk, or if the folder cannot be written.
    """

    def __init__(self, name: str) -> None:
        self._given_name = checked_name(name)
        self._folder = store.players_folder() / folder_name(self._given_name)

    @property
    def name(self) -> str:
        """The name as it was first stored."""
        return self._read()[0].name

    @property
    def exists(self) -> bool:
        """Whether anything is stored under this name."""
        return os.path.exists(self._folder / MANIFEST_FILE)  # noqa: PTH110 (this never raises)

    @property
    def folder(self) -> Path:
        """Where the player's files are."""
        return self._folder

    @property
    def headset(self) -> Headset | None:
        """The headset that was used last, or None."""
        return next(iter(self._read()[0].headsets), None)

    @property
    def profile(self) -> Profile | None:
        """The best profile so far, or None before the first calibration."""
        return self._read(with_profile=True)[1]

    @property
    def design(self) -> str:
        """The design that a warm-up retrains, with its options."""
        return self._read()[0].design

    @property
    def recordings(self) -> tuple[Path, ...]:
        """The BDF files of all calibrations and warm-ups, oldest first."""
        return store.recording_files(self._folder)

    @property
    def needs(self) -> Literal["calibration", "warm-up"] | None:
        """What to offer before play: "calibration" if no profile suits the headset, "warm-up" on a new day, or None."""
        manifest, profile = self._read(with_profile=True)
        if profile is None:
            return "calibration"
        for headset in manifest.headsets[:1]:
            rewired = headset.channels is not None and not suits(profile, headset.channels)
            if headset.kind in LIVE_KINDS and (manifest.simulated or rewired):
                return "calibration"
        return None if manifest.checked_on == date.today().isoformat() else "warm-up"

    def create(self) -> None:
        """Store the player, so that `list_players` has them. It does nothing if they exist."""
        self._created()

    def remember(self, headset: Headset) -> None:
        """Store the headset and its wiring for the next launch.

        A recording is not remembered. Nor is a pretend player, once a real headset has made a profile.

        Parameters
        ----------
        headset : Headset
            It becomes the one that is used when no source is named.

        Raises
        ------
        InputError
            If it is no `Headset`.
        """
        if not isinstance(headset, Headset):
            raise InputError(f"Expected a Headset, such as Headset('lsl'), not a {type(headset).__name__}.")
        with store.locked(self._folder.parent):
            stored = store.read_manifest(self._folder)
            if (changed := with_headset(stored or Manifest(self._given_name), headset)) != stored:
                store.commit(self._folder, changed)

    def wiring(self, source: str | None = None) -> Headset:
        """The settings that were last used with a source.

        Parameters
        ----------
        source : str, optional
            By default the last one used, or "sim" for a new player.

        Returns
        -------
        Headset
            With no settings, if this source is new to the player.
        """
        wanted = None if source is None else from_any_folder(source)
        known = [headset for headset in self._read()[0].headsets if wanted in (None, headset.source)]
        return known[0] if known else Headset(source or "sim")

    def open_source(self, source: SourceLike | None = None) -> Source:
        """Make the player's source, and remember it.

        Parameters
        ----------
        source : str, Headset or Source, optional
            A text gets the wiring that was last used with it. By default, the remembered headset, or "sim" for a
            new player.

        Returns
        -------
        Source

        Raises
        ------
        InputError
            If there is no such source, or none is known for a profile that came from files. Nothing is remembered then.
        """
        if source is None and lacks_headset(self._read()[0]):
            raise InputError(
                f"{self.name} has a profile, but no headset yet. Name it once, as in --source lsl or "
                f'SelfPacedController("lsl", player={self.name!r}).'
            )
        headset = self.wiring(source) if isinstance(source, str | None) else source
        if not isinstance(headset, Headset):
            return open_source(headset)
        opened = headset.open(profile=self.profile if headset.kind == "sim" else None)
        self.remember(headset)
        return opened

    def check_can_learn_from(self, source: Source) -> None:
        """Keep a pretend player's EEG out of a real person's recordings.

        Parameters
        ----------
        source : Source
            The one that a calibration is about to record.

        Raises
        ------
        InputError
            If it is a pretend player, and this player has a profile from a real headset.
        """
        manifest, _ = self._read()
        if source.pretend and is_real_person(manifest):
            raise InputError(
                f"{manifest.name} was calibrated with a real headset, and {source.name} would spoil their profile. "
                "Use their headset, or another player's name."
            )

    def new_recording_path(self) -> Path:
        """Create the player if need be, and name a file to record into.

        Returns
        -------
        Path
            A BDF file in the player's folder that does not exist yet.
        """
        self._created()
        return self._folder / new_recording_file()

    def learn(
        self,
        recordings: Recording | Iterable[Recording],
        *,
        path: PathLike | None = None,
        design: str | Design | None = None,
        false_per_min: float | None = None,
        afresh: bool = False,
        simulated: bool = False,
    ) -> Outcome:
        """Store today's recordings, retrain with the earlier ones, and keep the better of the two profiles.

        Both are tried on parts of today's EEG that neither was fitted to. If the commands or the electrodes have
        changed they cannot be compared, and the new one is kept. This takes some seconds up to a minute.

        Parameters
        ----------
        recordings : Recording or list of Recording
            Today's, with cues.
        path : Path, optional
            From `new_recording_path`, if the one recording is already being written there.
        design : str or Design, optional
            By default the player's own, or "auto".
        false_per_min : float, optional
            False activations to accept in a minute of rest. By default the player's own, or 1.
        afresh : bool, default False
            Train without the earlier recordings.
        simulated : bool, default False
            Whether a pretend player made them. Such a profile gives way to the first one from real EEG.

        Returns
        -------
        Outcome

        Raises
        ------
        InputError
            If no profile can be trained. What was stored stays as it was.
        """
        from ..calibration.screening import as_recordings
        from ..designs import find_design

        today = as_recordings(recordings)
        budget = None if false_per_min is None else checked_budget(false_per_min)
        find_design(design or self.design)
        file = None if path is None else as_path(path).name
        is_own = path is not None and as_path(path).parent == self._folder
        if file and not (is_own and len(today) == 1 and RECORDING_FILE.fullmatch(file)):
            raise InputError("path is for one recording, and comes from new_recording_path(). Leave it out.")
        if file and not self.exists:
            raise InputError(f"{self._given_name} was deleted during the calibration. Add them again.")
        return Training(self._folder, today, file, design, budget, afresh, simulated).run(self._created().identity)

    def adopt(self, profile: Profile | PathLike) -> None:
        """Store a profile that was made elsewhere, in place of any other and without comparing them.

        Parameters
        ----------
        profile : Profile or Path
            The profile, or its file.
        """
        profile = as_profile(profile)
        with store.locked(self._folder.parent):
            manifest = store.read_manifest(self._folder) or Manifest(self._given_name)
            recordings = tuple(replace(entry, fitted=False) for entry in manifest.recordings)
            manifest = replace(manifest, recordings=recordings, design=profile.design, simulated=False)
            store.commit(self._folder, replace(manifest, checked_on=date.today().isoformat()), profile)

    def export(self, path: PathLike) -> None:
        """Write everything that is stored about the player to one ZIP file, which `import_player` reads.

        Parameters
        ----------
        path : Path
            A file that exists is replaced.

        Raises
        ------
        InputError
            If there is no such player, or the file cannot be written.
        """
        self._check_exists()
        with store.locked(self._folder.parent):
            manifest = store.read_manifest(self._folder) or Manifest(self._given_name)
            profile = (self._folder / manifest.profile_file).read_bytes() if manifest.profile_file else None
        write_archive(as_path(path), self._folder, manifest, profile)

    def delete(self) -> None:
        """Remove the player and all their EEG for good, even if their files are damaged.

        Raises
        ------
        InputError
            If there is no such player.
        """
        with store.locked(self._folder.parent):
            if found := self._folder.exists():
                store.remove(self._folder)
        if not found:
            self._check_exists()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Player) and other._folder == self._folder

    def __hash__(self) -> int:
        return hash(self._folder)

    def __repr__(self) -> str:
        return f"Player({self._given_name!r})"

    def _read(self, with_profile: bool = False) -> tuple[Manifest, Profile | None]:
        """Under the lock, since Windows cannot replace a file that is being read."""
        if not self.exists:
            return Manifest(self._given_name), None
        with store.locked(self._folder.parent):
            manifest = store.read_manifest(self._folder) or Manifest(self._given_name)
            return manifest, store.read_profile(self._folder, manifest) if with_profile else None

    def _created(self) -> Manifest:
        with store.locked(self._folder.parent):
            if (manifest := store.read_manifest(self._folder)) is None:
                store.commit(self._folder, manifest := Manifest(self._given_name))
            return manifest

    def _check_exists(self) -> None:
        if not self.exists:
            if names := store.stored_names(self._folder.parent):
                raise unknown("player", self._given_name, names)
            raise InputError(f"Unknown player {self._given_name!r}. Nobody is stored in {self._folder.parent} yet.")


def as_player(player: Player | str) -> Player:
    return player if isinstance(player, Player) else Player(player)
