import os
import zlib

import msgpack
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bcisdk import Decoder, InputError, Profile, decode
from support.players import player, profile, starts


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("profile") / "me.bci"
    profile().save(path)
    return path


def rewritten(saved, change):
    """A file with a right checksum over changed contents."""
    whole = msgpack.unpackb(saved.read_bytes())
    change(whole)
    whole["crc32"] = zlib.crc32(msgpack.packb(whole["profile"]))
    path = saved.with_name("changed.bci")
    path.write_bytes(msgpack.packb(whole))
    return path


def places(node):
    for key, child in list(node.items() if isinstance(node, dict) else enumerate(node)):
        yield node, key
        if isinstance(child, dict | list):
            yield from places(child)


def test_a_loaded_profile_decodes_the_same(saved):
    run = player(1).record(30)
    loaded = Profile.load(saved)
    events = decode(run, loaded)
    assert starts(events)
    assert events == decode(run, profile())
    assert loaded.quality == profile().quality


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "is empty"), (b"\x80\x04\x95pickle", "not a bcisdk profile"), (None, "Cannot read")]
)
def test_other_files_are_named(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "odd.bci").write_bytes(content)
    with pytest.raises(InputError, match=cause) as error:
        Profile.load(tmp_path / "odd.bci")
    assert "odd.bci" in str(error.value)


def test_a_newer_profile_asks_for_an_update(saved):
    with pytest.raises(InputError, match=r"version 2, from a newer bcisdk.*Update"):
        Profile.load(rewritten(saved, lambda whole: whole.update(version=2)))


def test_a_flipped_bit_in_the_header_is_noticed(saved):
    for at in range(48):
        content = bytearray(saved.read_bytes())
        content[at] ^= 1
        saved.with_name("damaged.bci").write_bytes(content)
        with pytest.raises(InputError, match=r"damaged\.bci"):
            Profile.load(saved.with_name("damaged.bci"))


@given(st.floats(0, 1, exclude_max=True), st.integers(0, 8))
def test_any_flipped_bit_or_cut_is_noticed(saved, place, bit):
    content = bytearray(saved.read_bytes())
    at = int(place * len(content))
    if bit == 8:
        del content[at:]
    else:
        content[at] ^= 1 << bit
    saved.with_name("damaged.bci").write_bytes(content)
    with pytest.raises(InputError, match=r"damaged\.bci"):
        Profile.load(saved.with_name("damaged.bci"))


@settings(max_examples=400)
@given(st.integers(0, 10_000), st.sampled_from([None, True, -1, 0, 3, 2**40, 1e-300, 1e300, "", "chain", [], {}, b""]))
def test_any_changed_field_is_refused_or_runs(saved, index, value):
    def change(whole):
        everywhere = list(places(whole["profile"]))
        node, key = everywhere[index * 7919 % len(everywhere)]
        node[key] = value

    try:
        loaded = Profile.load(rewritten(saved, change))
    except InputError as error:
        assert "changed.bci" in str(error)
        return
    decoder = Decoder(loaded)
    with np.errstate(all="ignore"):
        decoder.push(np.random.default_rng(0).normal(0, 10, (len(loaded.channels), 480)))
    assert 0 <= sum(decoder.state.probabilities.values()) <= 1


def nested(depth):
    return {"kind": "chain", "stages": [nested(depth - 1)] if depth else []}


@pytest.mark.parametrize(
    ("stages", "cause"),
    [
        ([{"kind": "mix", "matrix": {"dtype": "<f8", "shape": [10**6, 10**6], "data": b""}}], "declares a size"),
        ([{"kind": "moving-average", "columns": 10**12, "hop": 1}], "moving-average"),
        ([{"kind": "moving-average", "columns": 400_000, "hop": 1}] * 50, "moving-average"),
        ([{"kind": "resample", "rate_hz": 1e9}], "resample"),
        ([{"kind": "os.system"}], "unknown"),
        ([nested(100)], "nested too deeply"),
        ([nested(0)] * 5000, "number more than"),
    ],
)
def test_a_small_file_that_asks_for_much_is_refused(saved, stages, cause):
    with pytest.raises(InputError, match=cause):
        Profile.load(rewritten(saved, lambda whole: whole["profile"]["pipeline"].update(stages=stages)))


def test_an_existing_profile_survives_a_failed_save(tmp_path, monkeypatch):
    def no_room(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "me.bci").write_bytes(b"the old one")
    monkeypatch.setattr(os, "fsync", no_room)
    with pytest.raises(InputError, match=r"me\.bci: No space"):
        profile().save(tmp_path / "me.bci")
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("me.bci", b"the old one")]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_saving_never_replaces_a_pipe_or_device(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="device or pipe"):
        profile().save(tmp_path / "pipe")
    assert (tmp_path / "pipe").is_fifo()
