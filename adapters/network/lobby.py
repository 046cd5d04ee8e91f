"""Changes who is playing, and with which headset."""

from __future__ import annotations

import functools
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path

from bcisdk import BciError, InputError, Profile, SelfPacedController
from bcisdk.players import Headset, Player, list_players
from bcisdk.sources import Source

from . import preferences, values
from .frames import Request
from .remote import RemoteController
from .seat import Seat, UnavailableSource, in_background

_MAX_PLAYERS = 200  # that requests can add, so that a faulty game cannot fill the disk
_MAX_PREPARING = 4  # pretend players whose profiles are being made


class Lobby:
    """`open_controller` takes a source and a profile. `headset` is None until somebody has chosen one."""

    def __init__(
        self,
        session: RemoteController,
        open_controller: Callable[..., SelfPacedController],
        headset: Headset | None,
        seed: int,
    ) -> None:
        self.headset = headset
        self._session, self._open_controller, self._seed = session, open_controller, seed
        self._preparing: list[Future[Profile | None]] = []
        session.handlers["player"] = self._on_player

    def seat(self, source: Source, profile: Profile | None, player: Player | None, save_to: Path | None = None) -> None:
        """`profile` is one from a file, which goes before the player's own."""
        needs = None
        if profile is None and player is not None:
            needs = {"calibration": "calibration", "warm-up": "warm_up"}.get(player.needs or "")
            profile = None if needs == "calibration" else player.profile
        coming = in_background(source.default_profile) if profile is None and source.pretend else None
        self._preparing = [future for future in (*self._preparing, coming) if future and not future.done()]
        opener = functools.partial(self._open_controller, source)
        name = None if player is None else player.name
        self._session.change_seat(Seat(source, profile, opener, save_to, player, name, needs, coming))

    def resume_last_player(self) -> bool:
        """Whether there was one."""
        name = preferences.load().last_player
        try:
            if name is not None and Player(name).exists:
                self.change_player(Player(name))
        except InputError:
            return False  # their files are damaged, which the set-up page says when they are picked
        return self._session.seat.player is not None

    def change_player(self, player: Player) -> None:
        """A new player starts with the headset that is in use."""
        self._check_idle()
        if not player.exists and len(list_players()) >= _MAX_PLAYERS:
            raise InputError(f"There are {_MAX_PLAYERS} players already. Delete some with `bcisdk players`.")
        headset, profile = player.headset or self.headset, player.profile
        player.create() if headset is None else player.remember(headset)
        preferences.update(last_player=player.name)
        try:
            source = (headset or Headset("sim")).open(seed=self._seed, profile=profile)
        except BciError as error:
            source = UnavailableSource(error)
        self.headset, self._session.recovers = headset, True
        self.seat(source, None, player)

    def change_headset(self, headset: Headset) -> None:
        self._check_idle()
        old = self._session.seat
        source = headset.open(seed=self._seed)
        if old.player is not None:
            old.player.check_can_learn_from(source)
            old.player.remember(headset)
        keeps_profile = old.player is None and not (source.pretend or old.source.pretend)
        self.headset = headset
        self.seat(source, old.profile if keeps_profile else None, old.player, old.save_to)

    def delete_player(self, player: Player) -> None:
        self._check_idle()
        is_playing = player == self._session.seat.player
        player.delete()
        last = preferences.load().last_player
        if last is not None and last.casefold() == player.name.casefold():
            preferences.update(last_player=None)
        if is_playing:
            self.seat(self._session.source, None, None)
            self._session.seat.needs = "calibration"

    def _on_player(self, request: Request) -> None:
        player = Player(values.text(request.values))
        if player != self._session.seat.player or not player.exists:
            self.change_player(player)

    def _check_idle(self) -> None:
        if self._session.calibrating is not None:
            raise InputError("A calibration is under way. Wait for it, or cancel it.")
        if sum(not future.done() for future in self._preparing) >= _MAX_PREPARING:
            raise InputError("The server is still getting ready. Try again in a moment.")
