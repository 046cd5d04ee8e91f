"""The options that choose a source and a profile, shared by every command that reads EEG as it comes."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...errors import InputError
from .recordings import parse_label

if TYPE_CHECKING:
    from ...profile import Profile
    from ...sources.base import Source

Command = Callable[..., None]

_PRETEND_COMMANDS = ("left", "right", "feet")
_SOURCE_HELP = (
    "sim, sim:SKILL, standin:PERSON or standin:FOLDER, lsl, lsl:NAME, lsl:type=TYPE, brainflow:BOARD, or a recording."
)


def _headset(flag: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(flag, help=text, metavar=metavar, rich_help_panel="Headset")


def _pretend(flag: str, text: str, **settings: Any) -> Any:
    return typer.Option(flag, help=text, rich_help_panel="Pretend player", **settings)


@dataclass(frozen=True)
class SourceOptions:
    """Each field is one flag."""

    source: Annotated[str | None, typer.Option("--source", metavar="SOURCE", help=_SOURCE_HELP)] = None
    profile: Annotated[Path | None, typer.Option("--profile", help="A file made by bcisdk calibrate.")] = None
    channels: Annotated[
        str | None, _headset("--channels", "Name the channels in order, with - for one to leave out.", "C3,Cz,C4")
    ] = None
    unit: Annotated[str | None, _headset("--unit", "What the samples are in, if not as declared.", "V|mV|uV")] = None
    rate: Annotated[float | None, _headset("--rate", "Samples a second, if not as declared.", "HZ")] = None
    markers: Annotated[str | None, _headset("--markers", "The LSL stream to take markers from.", "NAME")] = None
    network: Annotated[bool, _headset("--network", "Let LSL reach other machines on the local network.")] = False
    serial_port: Annotated[
        str | None, _headset("--serial-port", "A BrainFlow board's port, such as COM3 or /dev/ttyUSB0.", "PORT")
    ] = None
    board_option: Annotated[
        list[str] | None, _headset("--board-option", "Another BrainFlow setting, such as mac_address.", "KEY=VALUE")
    ] = None
    skill: Annotated[str | None, _pretend("--skill", "The simulator's skill: expert, typical or novice.")] = None
    commands: Annotated[int | None, _pretend("--commands", "How many commands it has.", min=1, max=3)] = None
    label: Annotated[
        list[str] | None,
        _pretend("--label", "What a stand-in's marker means, as in T1=left.", metavar="MARKER=COMMAND"),
    ] = None
    seed: Annotated[int, _pretend("--seed", "Repeats a run exactly.", min=0)] = 0

    def build(self) -> tuple[Source, Profile | None]:
        """The source, not yet opened, and the profile named by --profile or made for a stand-in."""
        from ...profile import Profile

        profile = None if self.profile is None else Profile.load(self.profile)
        kind, _, rest = (self.source or "sim").partition(":")
        if kind != "standin":
            return self.build_source(profile), profile
        from ...sources.standin.loading import load_stand_in

        self.allow_only("commands", "label")
        labels = dict(parse_label(text, "--label") for text in self.label or ())
        source, own_profile = load_stand_in(rest, self.commands, self.seed, labels or None)
        return source, profile or own_profile

    def build_source(self, profile: Profile | None = None) -> Source:
        """The source alone, for commands that decode nothing."""
        from ... import sources

        spec = self.source or "sim"
        kind, _, rest = spec.partition(":")
        if kind == "standin":
            return self.build()[0]
        if kind == "sim":
            self.allow_only("skill", "commands")
            if self.skill and rest and self.skill != rest:
                raise InputError(f"--source {spec} and --skill {self.skill} disagree. Give the skill once.")
            skill = self.skill or rest or "expert"
            return sources.Simulator(skill, seed=self.seed, commands=self._pretend_commands(profile))
        names = None if self.channels is None else [name.strip() for name in self.channels.split(",")]
        signal: dict[str, Any] = {"channels": names, "unit": self.unit, "rate": self.rate}
        if kind == "lsl":
            self.allow_only(*signal, "markers", "network")
            return sources.Lsl(rest or None, markers=self.markers, network=self.network, **signal)
        if kind == "brainflow":
            self.allow_only(*signal, "serial_port", "board_option")
            return sources.BrainFlow(rest, settings=self._board_settings(), **signal)
        self.allow_only(*signal)
        if not Path(spec).exists():  # for its message
            return sources.open_source(spec)
        from ...files import load_recording

        return sources.Replay(load_recording(spec, **signal))

    def _pretend_commands(self, profile: Profile | None) -> tuple[str, ...]:
        if self.commands is None and profile is not None:
            return tuple(profile.commands)
        return _PRETEND_COMMANDS[: self.commands]

    def _board_settings(self) -> dict[str, str]:
        settings = {} if self.serial_port is None else {"serial_port": self.serial_port}
        for option in self.board_option or ():
            key, equals, value = option.partition("=")
            if not equals:
                raise InputError(f"--board-option {option} lacks a value. Write it as KEY=VALUE.")
            settings[key.strip()] = value
        return settings

    def allow_only(self, *names: str, where: str = "the source 'sim'") -> None:
        """A flag that would do nothing is a mistake, most often a forgotten --source."""
        where = f"the source {self.source!r}" if self.source else where
        for name, value in vars(self).items():
            if name not in (*names, "source", "profile", "seed") and value is not None and value is not False:
                raise InputError(
                    f"--{name.replace('_', '-')} does not apply to {where}. Leave it out, or choose another --source."
                )


def source_options(default: str | None = "sim", *, without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command these flags. It receives them in its parameter `options: SourceOptions`.

    A command may declare a flag of the same parameter name itself, such as `seed`; `options` then gets that value too.
    """

    def decorate(command: Command) -> Command:
        own = dict(inspect.signature(command, eval_str=True).parameters)
        del own["options"]
        shared = dict(inspect.signature(SourceOptions, eval_str=True).parameters)
        shared["source"] = shared["source"].replace(default=default)
        shared = {name: parameter for name, parameter in shared.items() if name not in without}

        @functools.wraps(command)
        def run(**given: Any) -> None:
            options = SourceOptions(**{name: given[name] for name in shared if given[name] is not None})
            command(options=options, **{name: given[name] for name in own})

        flags = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (shared | own).values()]
        run.__signature__ = inspect.Signature(flags)  # type: ignore[attr-defined]
        run.__annotations__ = {flag.name: flag.annotation for flag in flags}
        return run

    return decorate
