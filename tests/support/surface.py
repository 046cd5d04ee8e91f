"""Lists the public surface, one promise a line. After adding to it: python tests/support/surface.py"""

import dataclasses
import enum
import importlib
import inspect
from pathlib import Path

import typer

from bcisdk.cli.app import build_app

PINNED = Path(__file__).parents[1] / "release" / "surface.txt"
MODULES = (
    *("", ".sources", ".designs", ".stages", ".training", ".evaluation", ".files", ".guided"),
    *(".positions", ".signal_check", ".players", ".games.menu"),
    *(".adapters.network", ".adapters.pygame", ".adapters.keyboard", ".adapters.earth"),
)


def parameters(name, function):
    """Adding an optional parameter at the end adds a line; moving, renaming or requiring one changes a line."""
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name != "self":
            how = "by keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"at {place}"
            need = "required" if parameter.default is parameter.empty else "optional"
            yield f"{name}({parameter.name}) {how}, {need}"


def members(name, thing):
    yield name
    if inspect.isfunction(thing):
        yield from parameters(name, thing)
    elif isinstance(thing, enum.EnumType):
        yield from (f"{name}.{member.name} = {member.value}" for member in thing)
    elif inspect.isclass(thing) and not issubclass(thing, BaseException):
        fields = {field.name for field in dataclasses.fields(thing)} if dataclasses.is_dataclass(thing) else set()
        if name in MADE_BY_THE_SDK:
            yield from (f"{name}.{field}" for field in fields - MADE_BY_THE_SDK[name])
        elif inspect.isfunction(thing.__init__):
            yield from parameters(name, thing)
        for member, value in inspect.getmembers(thing):
            if not member.startswith("_") and member not in fields:
                yield f"{name}.{member}"
                if inspect.isfunction(value) or inspect.ismethod(value):
                    yield from parameters(f"{name}.{member}", value)


# Users read these and never construct them. The fields given are internal.
MADE_BY_THE_SDK = {
    "bcisdk.Profile": {"inputs", "cleaning", "pipeline", "warmup_s", "gate", "curve", "threshold", "choice"},
    "bcisdk.Choice": set(),
}


def surface():
    lines = set()
    for suffix in MODULES:
        module = importlib.import_module(f"bcisdk{suffix}")
        for name in module.__all__:
            lines.update(members(f"{module.__name__}.{name}", getattr(module, name)))
    for name, command in typer.main.get_command(build_app()).commands.items():
        lines.update(f"$ bcisdk {name} {flag}" for p in command.params for flag in p.opts if flag.startswith("-"))
    return lines


def pinned():
    return set(PINNED.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    kept = pinned() if PINNED.exists() else set()
    PINNED.write_text("".join(f"{line}\n" for line in sorted(kept | surface())), encoding="utf-8")
