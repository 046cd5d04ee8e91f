"""Opens the controls of `bcisdk play`: a controller, or a client of a server. A window shows every wait."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from typing import TYPE_CHECKING, TypeVar

from bcisdk.games.catalogue import open_controller

from ....errors import InputError
from .flags import PlayFlags

if TYPE_CHECKING:
    from bcisdk.games.shell.game import Controls
    from bcisdk.games.shell.window import Window

_Result = TypeVar("_Result")
_PRETEND_WAIT = "The first time, a pretend player has to be calibrated, just like a real one. It takes under a minute."


def connect(flags: PlayFlags, window: Window | None, stack: ExitStack) -> Controls:
    if flags.remote is not None:
        return _connect_to_server(flags.remote, window, stack)
    pretend = (flags.options.source or "sim").partition(":")[0] in ("sim", "standin")
    text = _PRETEND_WAIT if pretend else "Opening the source."
    source, profile = _while_showing(window, flags.options.build, text)

    from bcisdk.games.shell.round import check_autopilot

    if flags.autopilot:
        check_autopilot(source.pretend)
    if flags.explore and window is None and source.pretend:
        raise InputError("--explore has no goal, so with --headless it would never end. Leave one of them out.")
    controller = stack.enter_context(
        _while_showing(window, lambda: open_controller(str(flags.game), source, profile, threaded=bool(window)), text)
    )
    if flags.false_per_min is not None:
        controller.false_per_min = flags.false_per_min
    return controller


def _while_showing(window: Window | None, work: Callable[[], _Result], text: str) -> _Result:
    if window is None:
        return work()

    from bcisdk.games.shell.waiting import wait_for

    return wait_for(window, work, "Getting ready", text)


def _connect_to_server(address: str, window: Window | None, stack: ExitStack) -> Controls:
    from bcisdk.adapters.network import UdpClient
    from bcisdk.games.shell.round import await_commands

    client = stack.enter_context(UdpClient(address))
    advice = f"Start it with: bcisdk serve --udp 127.0.0.1:{client.port}"
    if window is None:
        await_commands(client, advice)
        return client

    from bcisdk.games.shell.waiting import wait_until

    def heard() -> bool:
        client.poll()
        return bool(client.commands)

    wait_until(window, heard, "Waiting for the server", advice)
    return client
