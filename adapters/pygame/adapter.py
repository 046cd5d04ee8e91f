"""Events, edges and named actions, all on the game loop's thread."""

from __future__ import annotations

import weakref
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import pygame

from bcisdk import Event, EventKind, InputError
from bcisdk.errors import unknown, warn

from ..base import Adapter, Controller
from ..steering import ARROWS, RANKS, SWITCH, arrows_for, command_named, commands_towards

BCI_EVENT = pygame.event.custom_type()

_ARROW_KEYS = (pygame.K_LEFT, pygame.K_RIGHT, pygame.K_UP, pygame.K_DOWN)
_MOVES = ((-1, 0), (1, 0), (0, -1), (0, 1))

# There is one queue, so whichever adapter empties it must tell the others of the keys.
_adapters: weakref.WeakSet[PygameAdapter] = weakref.WeakSet()


@dataclass(frozen=True, init=False)
class Action:
    """Something that the player does in your game, by a command or by a key.

    Parameters
    ----------
    command : str or None
        A command, a rank ("best", "second" or "third"), or "switch" for the latched switch.
    *keys : int
        Keys that do it too, such as ``pygame.K_SPACE``.

    Raises
    ------
    InputError
        If an argument has the wrong type.
    """

    command: str | None
    keys: tuple[int, ...]

    def __init__(self, command: str | None, *keys: int) -> None:
        if not (isinstance(command, str | None) and all(isinstance(key, int) for key in keys)):
            raise InputError('An action is a command and any number of keys, as in Action("feet", pygame.K_SPACE).')
        object.__setattr__(self, "command", command)
        object.__setattr__(self, "keys", keys)


class PygameAdapter(Adapter):
    """A controller as pygame input. Call `events` once a frame in place of ``pygame.event.get()``.

    Each `BCI_EVENT` has the `kind`, `command` and `time` of the controller's event, the `adapter` that posted it, and
    `player`, which is the stored player's name or None.

    Parameters
    ----------
    controller : SelfPacedController, UdpClient or another adapter
        Closing this adapter closes it too.
    actions : dict, optional
        Your own names for `pressed`, each with an `Action` or just a command.
    move_keys : four ints, optional
        Keys for left, right, up and down that override `screen_vector`.
    arrows_imagine : bool, default True
        Whether keys tell a pretend player what to imagine. With a headset they do nothing.
    imagine_keys : four ints, default the arrow keys
        Those keys, for left, right, up and down. Give a second pretend player other ones.

    Raises
    ------
    InputError
        If an action has no keys and names an unknown command, or there are not four keys.
    """

    def __init__(
        self,
        controller: Controller,
        actions: Mapping[str, Action | str] | None = None,
        *,
        move_keys: Sequence[int] = (),
        arrows_imagine: bool = True,
        imagine_keys: Sequence[int] = _ARROW_KEYS,
    ) -> None:
        super().__init__(controller)
        if len(move_keys) not in (0, len(_MOVES)):
            raise InputError("Give four move_keys, in the order left, right, up, down.")
        if len(imagine_keys) != len(ARROWS):
            raise InputError("Give four imagine_keys, in the order left, right, up, down.")
        self._imagine_keys = dict(zip(ARROWS, imagine_keys, strict=True))
        self._player = (
            player.name if (player := getattr(controller, "player", None)) and hasattr(player, "name") else None
        )
        self._actions = {name: self._checked(name, action) for name, action in (actions or {}).items()}
        self._move_keys = tuple(move_keys)
        self._arrows_imagine = arrows_imagine and getattr(getattr(controller, "source", None), "pretend", False)
        self._imagined: tuple[str, ...] = ()
        self._keys_down: set[int] = set()  # as told by events, since a posted one does not show in get_pressed()
        self._keys_tapped: set[int] = set()
        self._controls: set[str] = set()
        self._held: set[str] = set()
        self._went_down: set[str] = set()
        self._went_up: set[str] = set()
        _adapters.add(self)

    def events(self) -> list[pygame.event.Event]:
        """Poll the controller, and empty pygame's queue. With two players, go through ``one.events() + two.events()``.

        Returns
        -------
        list of pygame.event.Event
            Everything that was queued, with this controller's events last.
        """
        queued = pygame.event.get()
        for adapter in _adapters:
            adapter._note_keys(queued)
        self.poll()
        return queued + pygame.event.get(BCI_EVENT, pump=False)

    def pressed(self, name: str = "best") -> bool:
        """Whether an action or a command is held.

        Parameters
        ----------
        name : str, default "best"
            An action, a command, a rank ("best", "second" or "third") or "switch".

        Returns
        -------
        bool

        Raises
        ------
        InputError
            If the name is none of these.
        """
        return self._known(name) in self._held

    def just_pressed(self, name: str = "best") -> bool:
        """Whether it went down in this frame, even if it has already been released again.

        Parameters
        ----------
        name : str, default "best"
            As for `pressed`.

        Returns
        -------
        bool

        Raises
        ------
        InputError
            If the name is unknown.
        """
        return self._known(name) in self._went_down

    def just_released(self, name: str = "best") -> bool:
        """Whether it was let go in this frame.

        Parameters
        ----------
        name : str, default "best"
            As for `pressed`.

        Returns
        -------
        bool

        Raises
        ------
        InputError
            If the name is unknown.
        """
        return self._known(name) in self._went_up

    def keys_for(self, command: str | None) -> tuple[int, ...]:
        """The keys that make a pretend player imagine just this command, to show as a hint.

        Parameters
        ----------
        command : str or None
            A command, or a rank such as "best".

        Returns
        -------
        tuple of int
            Empty with a headset.
        """
        arrows = (
            arrows_for(command_named(command, self.ranked_commands), self.directions) if self._arrows_imagine else ()
        )
        return tuple(self._imagine_keys[arrow] for arrow in arrows)

    @property
    def screen_vector(self) -> pygame.Vector2:
        """The velocity with y down, of length at most 1."""
        keyed = pygame.Vector2()
        for key, move in zip(self._move_keys, _MOVES, strict=False):
            if self._any_down([key]):
                keyed += move
        x, y = self.state.velocity
        return keyed.normalize() if keyed.length() else pygame.Vector2(x, -y)

    def _note_keys(self, queued: Iterable[pygame.event.Event]) -> None:
        for event in queued:
            if event.type == pygame.KEYDOWN:
                self._keys_down.add(event.key)
                self._keys_tapped.add(event.key)
            elif event.type == pygame.KEYUP:
                self._keys_down.discard(event.key)

    def _deliver(self, events: list[Event]) -> None:
        self._went_down, self._went_up = set(), set()
        for event in events:
            if pygame.display.get_init():
                fields = {"kind": event.kind, "command": event.command, "time": event.time}
                pygame.event.post(pygame.event.Event(BCI_EVENT, fields, adapter=self, player=self._player))
            if event.kind in (EventKind.CONTROL_STARTED, EventKind.SWITCH_ON):
                self._controls.add(SWITCH if event.kind == EventKind.SWITCH_ON else event.command or "")
            elif event.kind in (EventKind.CONTROL_ENDED, EventKind.SWITCH_OFF):
                self._controls.discard(SWITCH if event.kind == EventKind.SWITCH_OFF else event.command or "")
            self._settle()
        self._controls = {name for name in (self.state.command, SWITCH if self.state.switched_on else None) if name}
        self._settle()
        self._keys_tapped.clear()  # a key that was tapped within this frame has now gone down, and goes up
        self._settle()
        if self._arrows_imagine:
            self._imagine()

    def _release(self, events: list[Event]) -> None:
        self._arrows_imagine = False
        self._deliver(events)
        self._went_up |= self._held
        self._held = set()

    def _settle(self) -> None:
        ranks = {rank for rank in RANKS if command_named(rank, self.ranked_commands) in self._controls}
        controls = self._controls | ranks
        held = controls - self._actions.keys()
        for name, action in self._actions.items():
            if action.command in controls or self._any_down(action.keys):
                held.add(name)
        self._went_down |= held - self._held
        self._went_up |= self._held - held
        self._held = held

    def _any_down(self, keys: Iterable[int]) -> bool:
        seen = self._keys_down | self._keys_tapped
        return any(key in seen or (pygame.display.get_init() and pygame.key.get_pressed()[key]) for key in keys)

    def _imagine(self) -> None:
        arrows = [arrow for arrow, key in self._imagine_keys.items() if self._any_down([key])]
        imagined = commands_towards(arrows, self.directions)
        if imagined != self._imagined:  # only on a change, so that the game's own imagine() calls stand
            self._imagined = imagined
            self.source.imagine(*imagined)

    def _checked(self, name: str, given: Action | str) -> Action:
        action = given if isinstance(given, Action) else Action(given)
        if self.commands and action.command not in (*self.commands, *RANKS, SWITCH, None):
            problem = unknown(f"command for the action {name!r}:", action.command, (*self.commands, *RANKS, SWITCH))
            if not action.keys:
                raise problem
            warn(f"{problem} Only its keys will work.")
        return action

    def _known(self, name: str) -> str:
        if self.commands and name not in (names := (*self._actions, *self.commands, *RANKS, SWITCH)):
            raise unknown("action or command", name, names)
        return name
