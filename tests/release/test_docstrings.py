"""Every public class, function and property has a numpydoc docstring that explains each of its parameters."""

import enum
import functools
import importlib
import inspect
import re

import pytest

from support.surface import MADE_BY_THE_SDK, MODULES

_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_ENTRY = re.compile(r"^(\S[^:\n]*?)(?: :.*)?\n( {4}\S)?", re.MULTILINE)


def sections(doc):
    _, *parts = _SECTION.split(doc + "\n")
    return dict(zip(parts[::2], parts[1::2], strict=True))


def entries(section):
    """For each name, whether words follow it."""
    return {name.strip(" *"): bool(words) for names, words in _ENTRY.findall(section) for name in names.split(",")}


def faults_of(thing, parameters=(), returns=False, internal=()):
    doc = inspect.getdoc(thing) or ""
    if not doc or re.match(r"\w+\(.*\)$", doc):  # a dataclass makes one up from its signature
        yield "has no docstring"
        return
    found = sections(doc)
    taken = entries(found.get("Parameters", ""))
    explained = entries(found.get("Attributes", "")) | taken
    if missing := [name for name in parameters if not explained.get(name) and name not in internal]:
        yield f"does not explain {', '.join(missing)}"
    if stale := [name for name in taken if name not in parameters]:
        yield f"explains {', '.join(stale)}, which it does not take"
    if returns and not {"Returns", "Yields"} & found.keys():
        yield "does not say what it returns"


def parameters_of(function):
    return [name for name in inspect.signature(function).parameters if name not in ("self", "cls")]


def function_faults(function):
    """A method that takes nothing can say in its one line what it returns."""
    parameters = parameters_of(function)
    gives = inspect.signature(function).return_annotation not in (None, "None", "NoReturn", inspect.Signature.empty)
    return faults_of(function, parameters, returns=gives and bool(parameters))


def faults(name, thing):
    if inspect.isfunction(thing):
        yield from (f"{name} {fault}" for fault in function_faults(thing))
    if not inspect.isclass(thing):
        return
    constructed = inspect.isfunction(thing.__init__) and not issubclass(thing, enum.Enum | BaseException)
    parameters = parameters_of(thing.__init__) if constructed and name != "bcisdk.Choice" else []
    if not vars(thing).get("__doc__"):
        yield f"{name} has no docstring"
    else:
        yield from (f"{name} {fault}" for fault in faults_of(thing, parameters, internal=MADE_BY_THE_SDK.get(name, ())))
    for member in dir(thing):
        if not member.startswith("_"):  # an override may rest on the explanation of the method that it overrides
            found = [member_faults(getattr(base, member)) for base in thing.__mro__ if member in vars(base)]
            yield from (f"{name}.{member} {fault}" for fault in min(found, key=len, default=[]))


def member_faults(value):
    if isinstance(value, property | functools.cached_property):
        return list(faults_of(value))
    return list(function_faults(value)) if inspect.isfunction(value) or inspect.ismethod(value) else []


@pytest.mark.parametrize("module", [f"bcisdk{suffix}" for suffix in MODULES])
def test_everything_public_is_explained(module):
    found = importlib.import_module(module)
    problems = [fault for name in found.__all__ for fault in faults(f"{module}.{name}", getattr(found, name))]
    assert not problems, "\n".join(problems)


def test_the_check_finds_each_kind_of_fault():
    class Sample:
        """A summary.

        Parameters
        ----------
        width, height : int
            In pixels.
        depth : int
        gone : int
            It was removed.
        """

        def __init__(self, width, height, depth, colour): ...

        @property
        def area(self): ...

        def scaled(self, factor) -> float:
            """Its area at `factor` times the size."""

    assert list(faults("Sample", Sample)) == [
        "Sample does not explain depth, colour",
        "Sample explains gone, which it does not take",
        "Sample.area has no docstring",
        "Sample.scaled does not explain factor",
        "Sample.scaled does not say what it returns",
    ]
