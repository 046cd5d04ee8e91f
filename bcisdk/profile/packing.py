"""Dataclasses of plain values to and from what msgpack holds. Unpacking follows type hints and never runs code."""

from __future__ import annotations

import dataclasses
import functools
import importlib
import math
import pkgutil
import types
import typing
from typing import Any, TypeVar

import numpy as np

from .. import stages
from ..errors import InputError
from ..stages.base import KINDS, Stage

T = TypeVar("T")

MAX_DEPTH = 32
MAX_OBJECTS = 512
_MAX_DIMENSIONS = 4
_INT64 = np.iinfo(np.int64)
_DTYPES = {"f": "<f8", "i": "<i8", "u": "<i8", "b": "|b1"}


def pack(value: Any, where: str = "this value") -> Any:
    """`value` as maps, lists and scalars. What would not load as itself is refused, and named by `where`."""
    if isinstance(value, np.ndarray):
        return _pack_array(value, where)
    if isinstance(value, Stage):
        return {"kind": _own_kind(type(value)), **_pack_fields(value)}
    if dataclasses.is_dataclass(value):
        return _pack_fields(value)
    if isinstance(value, tuple | list):
        return [pack(item, where) for item in value]
    if isinstance(value, typing.Mapping):
        return {key: pack(item, where) for key, item in value.items()}
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, int) and not _INT64.min <= value <= _INT64.max:
        raise _unstorable(where, "it does not fit in 64 bits", "Use a float")
    if isinstance(value, float) and not math.isfinite(value):
        raise _unstorable(where, f"it is {value}", "Use a finite number, or None")
    if value is None or isinstance(value, bool | int | float | str):
        return value
    raise _unstorable(where, f"it is a {type(value).__name__}", "Use numbers, text, arrays, stages and tuples")


def _pack_fields(value: Any) -> dict[str, Any]:
    names = [field.name for field in dataclasses.fields(value) if field.init]
    return {name: pack(getattr(value, name), f"{type(value).__name__}.{name}") for name in names}


def _pack_array(array: Any, where: str) -> dict[str, Any]:
    if array.dtype.kind not in _DTYPES:
        raise _unstorable(where, f"it is an array of {array.dtype}", "Use real numbers or booleans")
    if array.ndim > _MAX_DIMENSIONS:
        raise _unstorable(where, f"it has {array.ndim} dimensions", f"Reshape it to at most {_MAX_DIMENSIONS}")
    if isinstance(array, np.ma.MaskedArray):
        raise _unstorable(where, "its mask would be lost", "Store the values and the mask as two arrays")
    if not np.isfinite(array).all():
        raise _unstorable(where, "it holds NaN or infinity", "Use finite numbers")
    if array.dtype.kind == "u" and (array > _INT64.max).any():
        raise _unstorable(where, "it does not fit in signed 64 bits", "Use floats")
    dtype = _DTYPES[array.dtype.kind]
    return {"dtype": dtype, "shape": list(array.shape), "data": array.astype(dtype).tobytes()}


def _own_kind(stage: type[Stage]) -> str:
    """Loading finds the class by its kind alone, so a borrowed kind would silently bring back another class."""
    name, owner = stage.__name__, KINDS.get(getattr(stage, "kind", ""))
    remedy = f'Give it a kind of its own: class {name}({stage.__bases__[0].__name__}, kind="my-{name.lower()}")'
    if owner is None:
        raise _unstorable(f"the stage {name}", "it has no kind", remedy)
    if _full_name(owner) != _full_name(stage):  # by name, since a notebook may define the same class twice
        raise _unstorable(f"the stage {name}", f"its kind {stage.kind!r} would load as {owner.__name__}", remedy)
    if not dataclasses.is_dataclass(stage):
        raise _unstorable(f"the stage {name}", "it is not a dataclass", "Put @dataclass(frozen=True) above it")
    return stage.kind


def _full_name(kind: type) -> tuple[str, str]:
    return kind.__module__, kind.__name__


def _unstorable(what: str, cause: str, remedy: str) -> InputError:
    return InputError(f"A profile cannot hold {what}: {cause}. {remedy}.")


def unpack(kind: type[T], packed: Any) -> T:
    return typing.cast(T, _Unpacker().read(kind, packed, kind.__name__.lower(), 0))


class _Unpacker:
    def __init__(self) -> None:
        self._objects = 0

    def read(self, hint: Any, value: Any, where: str, depth: int) -> Any:
        _expect(depth <= MAX_DEPTH, "the stages", "are nested too deeply")
        origin, arguments = typing.get_origin(hint) or hint, typing.get_args(hint)
        if origin in (types.UnionType, typing.Union):
            if value is None and type(None) in arguments:
                return None
            return self.read(arguments[0], value, where, depth)
        if origin is typing.Literal:
            _expect(value in arguments, where, "has an unknown value")
            return value
        if origin is tuple:
            _expect(isinstance(value, list), where, "is not a list")
            hints = arguments[:1] * len(value) if arguments[-1] is ... else arguments
            _expect(len(hints) == len(value), where, "has the wrong length")
            return tuple(self.read(*pair, where, depth + 1) for pair in zip(hints, value, strict=True))
        if origin in (bool, int, float, str):
            return _scalar(origin, value, where)
        _expect(isinstance(value, dict), where, "is not a map")
        if origin is np.ndarray or getattr(origin, "__name__", "") == "NDArray":
            return _array(hint, value, where)
        if issubclass(origin, typing.Mapping):
            return {_scalar(str, k, where): self.read(arguments[1], v, where, depth + 1) for k, v in value.items()}
        return self._dataclass(origin, dict(value), where, depth)

    def _dataclass(self, kind: type, fields: dict[str, Any], where: str, depth: int) -> Any:
        self._objects += 1
        _expect(self._objects <= MAX_OBJECTS, "the stages", f"number more than {MAX_OBJECTS}")
        if issubclass(kind, Stage):
            kind = _stage_class(_scalar(str, fields.pop("kind", None), f"{where}.kind"), kind)
        hints = _hints(kind)
        _expect(fields.keys() <= hints.keys(), where, "has fields that this version does not know")
        return kind(**{name: self.read(hints[name], v, f"{where}.{name}", depth + 1) for name, v in fields.items()})


@functools.cache
def _hints(kind: type) -> dict[str, Any]:
    hints = typing.get_type_hints(kind)
    return {field.name: hints[field.name] for field in dataclasses.fields(kind) if field.init}


def _stage_class(name: str, expected: type) -> type:
    if name not in KINDS:
        for module in pkgutil.iter_modules(stages.__path__):
            importlib.import_module(f"{stages.__name__}.{module.name}")
    _expect(name in KINDS, f"the stage {name[:60]!r}", "is unknown; if it is your own, import it before loading")
    _expect(issubclass(KINDS[name], expected), f"the stage {name!r}", "is out of place")
    return KINDS[name]


def _scalar(kind: type, value: Any, where: str) -> Any:
    if kind is float and type(value) is int:
        value = float(value)
    _expect(type(value) is kind, where, f"is not of type {kind.__name__}")
    _expect(kind is not float or math.isfinite(value), where, "is not a finite number")
    return value


def _array(hint: Any, value: dict[str, Any], where: str) -> Any:
    dtype, shape, data = value.get("dtype"), value.get("shape"), value.get("data")
    _expect(dtype in _DTYPES.values() and isinstance(data, bytes) and isinstance(shape, list), where, "is no array")
    assert isinstance(shape, list) and isinstance(data, bytes)
    is_shape = len(shape) <= _MAX_DIMENSIONS and all(type(n) is int and 0 <= n <= 1 << 24 for n in shape)
    _expect(is_shape, where, "has a bad shape")
    _expect(math.prod(shape) * np.dtype(dtype).itemsize == len(data), where, "declares a size that it does not have")
    array = np.frombuffer(data, dtype).reshape(shape)
    _expect(np.isfinite(array).all(), where, "holds values that are not finite")
    wanted = next((kind for kind in (np.float64, np.int64, np.bool_) if kind.__name__ in str(hint)), array.dtype)
    _expect(np.can_cast(array.dtype, wanted), where, "holds the wrong kind of number")
    return array.astype(wanted)


def _expect(holds: object, where: str, problem: str) -> None:
    if not holds:
        raise InputError(f"{where} {problem}")
