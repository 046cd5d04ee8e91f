"""The options that choose a source and a profile, shared by every command that reads EEG as it comes."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...errors import InputError, warn
from .recordings import parse_label

if TYPE_CHECKING:
    from ...profile import Profile
    from ...sources.base import Source
    from ...sources.headset import Headset

Command = Callable[..., None]

_FLAGS_OF = {
    "sim": ("skill", "commands"),
    "standin": ("commands", "label"),
    "lsl": ("channels", "unit", "rate", "markers", "network"),
    "brainflow": ("channels", "unit", "rate", "serial_port", "board_option"),
    "file": ("channels", "unit", "rate"),
}
_PLAYER_HELP = "Remember this person's headset, recordings and profile, and use what is remembered."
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
    player: Annotated[str | None, typer.Option("--player", metavar="NAME", help=_PLAYER_HELP)] = None

    def build(self) -> tuple[Source, Profile | None]:
        """The source, not yet opened, and the profile of --profile or --player. The player's headset is remembered.

        Without a profile, a pretend player has its own in `source.default_profile()`.
        """
        from ...players import Player
        from ...profile import Profile

        player = None if self.player is None else Player(self.player)
        profile = Profile.load(self.profile) if self.profile is not None else player.profile if player else None
        if player is not None and player.headset is None and player.profile and self.headset().source == "sim":
            warn(f"{player.name} has a profile but no headset yet, so the simulator plays. Name theirs with --source.")
        source = self.build_source(profile)
        if player is not None:
            player.remember(self.headset())
        return source, profile

    def build_source(self, profile: Profile | None = None) -> Source:
        """The source alone, for commands that decode nothing."""
        return self.headset().open(seed=self.seed, profile=profile)

    def headset(self) -> Headset:
        """What the flags say, on top of what is remembered of the player."""
        from ...players import Headset, Player

        def remembered(source: str | None) -> Headset:
            return Headset(source or "sim") if self.player is None else Player(self.player).wiring(source)

        headset = remembered(self.source)
        replace(self, source=headset.source).allow_only(*_FLAGS_OF[headset.kind])
        if self.skill:
            if (self.source or "").partition(":")[2] not in ("", self.skill):
                raise InputError(f"--source {self.source} and --skill {self.skill} disagree. Give the skill once.")
            headset = remembered(f"sim:{self.skill}")
        given: dict[str, Any] = {
            name: getattr(self, name) for name in ("channels", "unit", "rate", "markers", "commands")
        }
        return replace(
            headset,
            network=self.network or headset.network,
            settings={**headset.settings, **self._board_settings()},
            labels=dict(parse_label(text, "--label") for text in self.label or ()) or headset.labels,
            **{name: value for name, value in given.items() if value is not None},
        )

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
            if name not in (*names, "source", "profile", "seed", "player") and value is not None and value is not False:
                raise InputError(
                    f"--{name.replace('_', '-')} does not apply to {where}. Leave it out, or choose another --source."
                )


def source_options(default: str | None = "sim", *, without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command these flags. It receives them in its parameter `options: SourceOptions`.

    Without --source, it is the one remembered for --player, or else `default`.

    A command may declare a flag of the same parameter name itself, such as `seed`; `options` then gets that value too.
    """

    def decorate(command: Command) -> Command:
        own = dict(inspect.signature(command, eval_str=True).parameters)
        del own["options"]
        shared = dict(inspect.signature(SourceOptions, eval_str=True).parameters)
        flag = typer.Option("--source", metavar="SOURCE", help=_SOURCE_HELP, show_default=default or False)
        shared["source"] = shared["source"].replace(annotation=Annotated[str | None, flag])
        shared = {name: parameter for name, parameter in shared.items() if name not in without}

        @functools.wraps(command)
        def run(**given: Any) -> None:
            options = SourceOptions(**{name: given[name] for name in shared if given[name] is not None})
            if options.source is None:
                options = replace(options, source=_remembered_source(options) or default)
            command(options=options, **{name: given[name] for name in own})

        flags = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (shared | own).values()]
        run.__signature__ = inspect.Signature(flags)  # type: ignore[attr-defined]
        run.__annotations__ = {flag.name: flag.annotation for flag in flags}
        return run

    return decorate


def _remembered_source(options: SourceOptions) -> str | None:
    if options.player is None:
        return None
    from ...players import Player

    headset = Player(options.player).headset
    if headset is None:
        return None
    return "sim" if headset.kind == "sim" and options.skill else headset.source
