"""Which headsets a player's manifest remembers."""

from __future__ import annotations

import os
from dataclasses import replace

from ..sources.headset import LIVE_KINDS, PRETEND_KINDS, Headset
from .manifest import Manifest

_KEPT_HEADSETS = 8  # so that trying another source, or mistyping one, does not lose the wiring of the usual one


def is_real_person(manifest: Manifest) -> bool:
    """Whether the profile belongs to somebody with a real headset."""
    has_headset = any(headset.kind in LIVE_KINDS for headset in manifest.headsets[:1])
    return has_headset and manifest.profile_file is not None and not manifest.simulated


def lacks_headset(manifest: Manifest) -> bool:
    """Whether the profile came from files. The simulator, which is only the default, must not pass for its headset."""
    return manifest.profile_file is not None and not (manifest.simulated or manifest.headsets)


def with_headset(manifest: Manifest, headset: Headset) -> Manifest:
    if headset == Headset("sim") and lacks_headset(manifest):
        return manifest
    if headset.kind == "file" or (headset.kind in PRETEND_KINDS and is_real_person(manifest)):
        return manifest
    headset = replace(headset, source=from_any_folder(headset.source))
    others = [other for other in manifest.headsets if other.source != headset.source]
    return replace(manifest, headsets=(headset, *others)[:_KEPT_HEADSETS])


def from_any_folder(source: str) -> str:
    """The text of a source, so that it means the same when the game is started from another folder."""
    kind, _, where = source.partition(":")
    if kind != "standin" or not where:
        return source
    from ..sources import eegmmidb

    if eegmmidb.person_name(where) and not os.path.exists(where):  # noqa: PTH110
        return source
    return f"standin:{os.path.abspath(os.path.expanduser(where))}"  # noqa: PTH100, PTH111
