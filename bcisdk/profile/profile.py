"""One player's calibrated decoder, and its file."""

from __future__ import annotations

import zlib
from dataclasses import dataclass

import msgpack

from .._utils.storage import PathLike, as_path, write_atomically
from ..choice.model import ChoiceModel
from ..choice.reduction import model_from_means, model_from_score
from ..control.budget import BudgetCurve, checked_budget
from ..control.gate import GateSettings
from ..eeg.limits import MAX_COMMANDS, MAX_STREAM_CHANNELS, check_rate
from ..errors import InputError
from ..stages.base import Stage, Stream, checked_output
from ..stages.evidence_input import evidence_means, split_at_evidence
from .cleaning import Cleaning
from .packing import pack, unpack
from .quality import Quality, with_play

FORMAT = "bcisdk-profile"
VERSION = 1
MAX_BYTES = 64 * 2**20


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Profile:
    """One player's calibrated decoder, as `calibrate` returns it. It holds only numbers and text.

    Attributes
    ----------
    design : str
        The name of the method that it was trained with, such as "auto".
    commands : tuple of str
        The player's commands.
    channels : tuple of str
        The electrodes of the calibration's recording, in its order. A headset needs only `needed_channels`.
    rate : float
        That recording's samples a second.
    false_per_min : float
        The false activations a minute that it accepts, unless a game sets another budget.
    quality : Quality
        How well the player did on data left out of the training. `quality.summary()` says it in words.
    """

    design: str
    commands: tuple[str, ...]
    channels: tuple[str, ...]
    rate: float
    false_per_min: float
    quality: Quality
    inputs: tuple[int, ...]  # which of `channels` the decoder reads; a headset may lack the others
    cleaning: Cleaning
    pipeline: Stage  # from the cleaned inputs to the IC score and each command's probability
    warmup_s: float
    gate: GateSettings
    curve: BudgetCurve
    threshold: float  # in force until a game sets another budget
    choice: ChoiceModel | None = None  # profiles of bcisdk 1.0 have none; see `choice_model`

    def __post_init__(self) -> None:
        check_rate(self.rate, "The profile")
        checked_budget(self.false_per_min)
        commands, inputs = self.commands, self.inputs
        if not (0 < len(set(commands)) == len(commands) <= MAX_COMMANDS and all(commands)):
            raise InputError(f"A profile needs 1 to {MAX_COMMANDS} commands with different names.")
        if not (
            len(self.channels) <= MAX_STREAM_CHANNELS
            and 0 < len(set(inputs)) == len(inputs) == len(self.cleaning.flat_uv)
            and all(0 <= row < len(self.channels) for row in inputs)
        ):
            raise InputError("The profile's inputs do not match its channels.")
        out = checked_output(self.pipeline, Stream(len(inputs), self.rate))
        if out.width != 1 + len(commands) or not 8 <= out.rate_hz <= 16 or not 0 <= self.warmup_s <= 60:
            raise InputError(
                f"The design puts out {out.width} rows {out.rate_hz:g} times a second after {self.warmup_s:g} s. It "
                f"must give a score and {len(commands)} probabilities, 8 to 16 times a second, within a minute."
            )
        evidence = split_at_evidence(self.pipeline)[0].output(Stream(len(inputs), self.rate))
        model = choice_model(self)
        if evidence != Stream(model.projection.shape[1], out.rate_hz) or set(model.commands) - set(
            range(len(commands))
        ):
            raise InputError("The profile's model of choices does not match its design.")
        if self.choice is None:
            object.__setattr__(self, "quality", with_play(self.quality, model))

    @property
    def decisions_hz(self) -> float:
        """How many times a second it decides, from 8 to 16."""
        return self.pipeline.output(Stream(len(self.inputs), self.rate)).rate_hz

    @property
    def needed_channels(self) -> tuple[str, ...]:
        """The electrodes that it reads."""
        return tuple(self.channels[row] for row in self.inputs)

    def save(self, path: PathLike) -> None:
        """Write the profile to a file.

        Parameters
        ----------
        path : Path
            Such as "me.bci". A file that exists is replaced, but survives a failure.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        body = pack(self)
        unpack(Profile, body)  # never replace a good file with one that cannot be read back
        whole = {"format": FORMAT, "version": VERSION, "crc32": zlib.crc32(msgpack.packb(body)), "profile": body}
        write_atomically(path, msgpack.packb(whole))

    @classmethod
    def load(cls, path: PathLike) -> Profile:
        """Read a profile. This never runs code, so a file from someone else is safe to load.

        Parameters
        ----------
        path : Path
            A file that `save` or `bcisdk calibrate` wrote.

        Returns
        -------
        Profile

        Raises
        ------
        InputError
            If the file is missing, damaged, no profile, or from a newer bcisdk.
        """
        path = as_path(path)
        try:
            with path.open("rb") as file:
                content = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(
                f"Cannot read the profile {path}: {error.strerror}. Check the path, or run `bcisdk calibrate`."
            ) from error
        if len(content) > MAX_BYTES or FORMAT.encode() not in content[:32]:
            cause = "is not a bcisdk profile" if content else "is empty"
            raise InputError(f"{path} {cause}. Choose a file that `bcisdk calibrate` wrote.")
        try:
            whole = msgpack.unpackb(content, max_array_len=65_536, max_map_len=1024, max_str_len=65_536, max_ext_len=0)
            if whole["format"] != FORMAT:
                raise InputError("its header is invalid")
            if (version := whole["version"]) == VERSION:
                if whole["crc32"] != zlib.crc32(msgpack.packb(whole["profile"])):
                    raise InputError("its checksum is wrong")
                return unpack(cls, whole["profile"])
            if not version > VERSION:
                raise InputError("its version is invalid")
        except (ValueError, TypeError, LookupError, ArithmeticError, msgpack.UnpackException) as error:
            raise InputError(
                f"The profile {path} is damaged: {str(error).rstrip('.') or 'it cannot be unpacked'}. "
                "Restore a copy, or calibrate again."
            ) from error
        raise InputError(
            f"The profile {path} has format version {version}, from a newer bcisdk; this one reads version {VERSION}. "
            "Update bcisdk, or calibrate again."
        )

    def __repr__(self) -> str:
        return (
            f"<Profile {self.design}: {', '.join(self.commands)}; {len(self.inputs)} channels at {self.rate:g} Hz; "
            f"{self.false_per_min:g} false a minute; {self.quality.grade}>"
        )


def choice_model(profile: Profile) -> ChoiceModel:
    """The stored model, or else one from the left-out figures that every profile holds."""
    if profile.choice is not None:
        return profile.choice
    if (means := evidence_means(profile.pipeline)) is not None:
        return model_from_means(means)
    figures, rest = profile.quality.commands, profile.curve.idle_score
    hit_rates = [
        figures[name].hit_rate + figures[name].wrong_rate if name in figures else 0.0 for name in profile.commands
    ]
    return model_from_score(hit_rates, rest, profile.threshold)


def as_profile(profile: Profile | PathLike) -> Profile:
    if isinstance(profile, Profile):
        return profile
    if not isinstance(profile, str) and not hasattr(profile, "__fspath__"):
        raise InputError(f"Expected a Profile or the path of one, not a {type(profile).__name__}.")
    return Profile.load(profile)
