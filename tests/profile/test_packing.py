"""What would not load as itself is not saved."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest

from bcisdk import InputError, Profile
from bcisdk.profile.packing import pack, unpack
from bcisdk.stages import Chain, Square, Stage

STORED = next((Path(__file__).parents[1] / "release" / "stored").rglob("*graz*.bci"))


class Passing(Stage):
    def output(self, stream):
        return stream

    def start(self, stream):
        return lambda block: block


@dataclass(frozen=True)
class Cube(Square):
    @staticmethod
    def apply(block):
        return block**3


@dataclass(frozen=True)
class Table(Passing, kind="test-table"):
    values: np.ndarray
    scale: float = 1.0


@dataclass(frozen=True)
class Nameless(Passing):
    pass


class Plain(Passing, kind="test-plain"):
    pass


@dataclass(frozen=True)
class First(Passing, kind="test-shared"):
    pass


@dataclass(frozen=True)
class Second(Passing, kind="test-shared"):
    pass


@pytest.mark.parametrize(
    ("stage", "problem"),
    [
        (Cube(), r'would load as Square.*class Cube\(Square, kind="my-cube"\)'),
        (First(), "would load as Second"),
        (Nameless(), "Nameless: it has no kind"),
        (Plain(), "not a dataclass"),
        (Table(np.array([1j])), "Table.values: it is an array of complex128"),
        (Table(np.array(["C3"])), "Table.values: it is an array of <U2"),
        (Table(np.array([None])), "array of object"),
        (Table(np.zeros((1,) * 5)), "5 dimensions"),
        (Table(np.array([np.nan])), "NaN or infinity"),
        (Table(np.array([2**63], dtype=np.uint64)), "64 bits"),
        (Table(np.ma.array([1.0], mask=[True])), "mask"),
        (Table(np.ones(1), np.inf), "Table.scale: it is inf"),
        (Table(np.ones(1), 2**70), "64 bits"),
        (Table(np.ones(1), np.complex128(1)), "it is a complex"),
    ],
)
def test_it_is_refused_and_the_earlier_file_survives(stage, problem, tmp_path):
    profile, path = Profile.load(STORED), tmp_path / "me.bci"
    path.write_bytes(b"earlier")
    with pytest.raises(InputError, match=problem):
        replace(profile, pipeline=Chain((stage, profile.pipeline))).save(path)
    assert path.read_bytes() == b"earlier"


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f8", "i1", "u4", "u8", "?"])
def test_real_arrays_come_back_with_their_values(dtype):
    values = np.arange(6).reshape(2, 3).T.astype(dtype)
    loaded = unpack(Chain, pack(Chain((Table(values),)))).stages[0]
    assert type(loaded) is Table
    np.testing.assert_array_equal(loaded.values, values)
