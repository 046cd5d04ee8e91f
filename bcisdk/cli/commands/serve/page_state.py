"""What the set-up page is told beyond a game's frames. Its types.js has the same shapes."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ....adapters.network.calibrating import Calibrating
from ....adapters.network.remote import RemoteController
from ....adapters.steering import ARROWS, commands_towards
from ....errors import InputError
from ....players import list_players
from ....positions import flat_position
from ....signal_check import ChannelCheck, overall_advice
from . import headsets


def of_session(session: RemoteController) -> dict[str, Any]:
    source, profile, controller = session.source, session.seat.profile, session.controller
    directions = {} if controller is None else controller.directions
    return {
        "calibrating": session.calibrating and _of_calibration(session.calibrating),
        "figures": {} if profile is None else {name: asdict(each) for name, each in profile.quality.commands.items()},
        "summary": "" if profile is None else profile.quality.summary(),
        "stores_profile": bool(session.seat.player or session.seat.save_to),
        "imaginable": getattr(source, "commands", None) if source.pretend else None,
        "imagined": session.imagined,
        "arrows": {arrow: commands_towards([arrow], directions) for arrow in ARROWS},
    }


def of_signal(checks: Sequence[ChannelCheck], status: str) -> dict[str, Any]:
    channels = [
        {"name": check.name, "status": check.status, "rms_uv": round(check.rms_uv, 1), "at": flat_position(check.name)}
        for check in checks
    ]
    is_usable = bool(checks) and all(check.usable for check in checks)
    return {"status": status, "channels": channels, "advice": overall_advice(checks), "usable": is_usable}


def of_players() -> list[dict[str, Any]]:
    described = []
    with contextlib.suppress(InputError):  # the folder cannot be read, which adding a player will report
        for player in list_players():
            headset = player.headset
            described.append({"name": player.name, "headset": headset and headsets.describe(headset)["label"]})
    return described


def _of_calibration(calibrating: Calibrating) -> dict[str, Any] | None:
    prompt = calibrating.prompt
    if prompt is None:
        return None
    return {
        "commands": calibrating.commands,
        "fast": calibrating.is_fast,
        "signal_lost": prompt.signal_lost,
        "signal": of_signal(prompt.channels, prompt.text),
        "probabilities": {} if prompt.feedback is None else dict(prompt.feedback.probabilities),
        "command": None if prompt.feedback is None else prompt.feedback.command,
    }
