"""A scrolling menu for any tree, worked with one, two or three commands (Brainloop; Scherer et al. 2007)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from bcisdk import InputError, State

from ..shell.roles import Roles
from ..shell.scanning import Scanner
from .recogniser import COMBINED, LAYOUTS, CommandRecogniser

ITEMS_PER_S = 2.0
FIRST_STEP_S = 1.0  # like a keyboard's repeat delay: a short thought moves exactly one item
LEAST_HOLD_S = 0.5  # what the shortest thought does to a held item
SCAN_DWELL_S = 2.5

Kind = Literal["opened", "closed", "chosen", "held", "withdrawn"]
_OPPOSITES: dict[Kind, Kind] = {"opened": "closed", "closed": "opened", "chosen": "withdrawn"}


@dataclass(frozen=True, eq=False)
class Item:
    """One entry of a menu.

    Parameters
    ----------
    label : str
        What the player reads.
    children : sequence of Item, default ()
        Selecting the item opens these. An item without any is chosen instead.
    value : object, optional
        Yours to use.
    held : bool, default False
        Whether it acts for as long as the command lasts, like a volume button.
    """

    label: str
    children: Sequence[Item] = ()
    value: Any = None
    held: bool = False


@dataclass(frozen=True)
class Action:
    """What the player did.

    Attributes
    ----------
    kind : str
        "opened", "closed" or "chosen". A held item is then "held" at each update. "withdrawn" undoes a "chosen".
    item : Item
        The item that it was done to.
    seconds : float
        How long a held item has been held. In the last action, the delay of the command's end is taken off.
    undoes : bool
        Whether it takes back the action before, which was a misread thought.
    """

    kind: Kind
    item: Item
    seconds: float = 0.0
    undoes: bool = False


BACK = Item("Back")


class Menu:
    """Call `update` every frame, and draw `items` with `index` highlighted.

    Left scrolls, right selects and feet goes back. With fewer commands, Back joins the items; with one, the items are
    scanned. `path` leads from the root to the open item.

    Parameters
    ----------
    root : Item
        Its children are the top level.
    commands : sequence of str
        The controller's `commands`.
    shortcuts : sequence of Item, default ()
        Up to two items, chosen by feet together with left or right. With fewer commands they join the items.
    start_delay_s, end_delay_s : float, default 1.5 and 1.3
        How many seconds late commands start and end. The menu acts on what was highlighted that long ago.

    Raises
    ------
    InputError
        If the root has no children, there is no command, or there are more than two shortcuts.
    """

    def __init__(
        self,
        root: Item,
        commands: Sequence[str],
        *,
        shortcuts: Sequence[Item] = (),
        start_delay_s: float = 1.5,
        end_delay_s: float = 1.3,
    ) -> None:
        if not root.children or not commands or len(shortcuts) > len(COMBINED):
            raise InputError("A menu needs a root item with children, at least one command, and at most two shortcuts.")
        self.roles = Roles(commands, LAYOUTS)
        self.shortcuts = dict(zip(COMBINED, shortcuts, strict=False))
        self.recogniser = CommandRecogniser(self.roles, self.shortcuts)
        self.path = [root]
        self._before: tuple[list[Item], int, list[Action]] = ([root], 0, [])
        self.start_delay_s, self.end_delay_s = start_delay_s, end_delay_s
        self._holding: Item | None = None
        self._scrolled_from: int | None = None
        self._held_s = 0.0
        self.index = self._scan_from = 0
        self._show(0)

    @property
    def item(self) -> Item:
        """The highlighted item."""
        return self.items[self.index]

    @property
    def direct(self) -> dict[str, Item]:
        """A level of just two held items, such as in and out, sits on the two hands and needs no scrolling."""
        if "back" in self.roles and len(self.items) == 2 and all(item.held for item in self.items):
            return dict(zip(("scroll", "select"), self.items, strict=True))
        return {}

    def update(self, step_s: float, state: State) -> list[Action]:
        """Advance by one frame.

        Parameters
        ----------
        step_s : float
            The seconds since the last update.
        state : State
            The controller's `state`, after its `poll`.

        Returns
        -------
        list of Action
            What the player did in this step, which is mostly nothing.
        """
        before = self.recogniser.role
        acceptance = self.recogniser.update(step_s, state)
        role = self.recogniser.role
        actions = self._take_back() if acceptance == "corrected" else []
        if before is not None and role != before:
            actions += self._let_go()
        if acceptance is not None and role is not None:
            path, index = list(self.path), self.index
            done = self._accept(role)
            self._before = (path, index, done)
            return actions + done
        if role is not None and self._holding is not None:
            self._held_s += step_s
            actions.append(Action("held", self._holding, self._held_s))
        elif role is not None and self._scrolled_from is not None:
            self._held_s += step_s
            self._scroll(self._held_s)
        elif role is None and self.scanner is not None:
            self.scanner.advance(step_s)
            self.index = (self._scan_from + self.scanner.index) % len(self.items)
        return actions

    def _accept(self, role: str) -> list[Action]:
        self._held_s = 0.0
        if role in self.shortcuts:
            return [Action("chosen", self.shortcuts[role])]
        if role == "back":
            return self._close()
        if self.direct:
            self.index = self.items.index(self.direct[role])
        elif role == "scroll":
            self._scrolled_from = self.index
            self._scroll(0.0)
            return []
        elif self.scanner is not None:
            self.scanner.lag_s = self.start_delay_s
            self._show((self._scan_from + self.scanner.chosen) % len(self.items))
        item = self.item
        if item is BACK:
            return self._close()
        if item.children:
            self.path.append(item)
            self._show(0)
            return [Action("opened", item)]
        self._holding = item if item.held else None
        return [Action("chosen", item)]

    def _take_back(self) -> list[Action]:
        """Undo the command that was misread."""
        (path, index, done), actions = self._before, []
        if self._holding is not None:
            actions = [Action("held", self._holding, undoes=True)]
        elif done:
            actions = [Action(_OPPOSITES[done[0].kind], done[0].item, undoes=True)]
        self.path, self._holding, self._scrolled_from = path, None, None
        self._show(index)
        return actions

    def _let_go(self) -> list[Action]:
        meant_s = self._held_s - self.end_delay_s
        if self._scrolled_from is not None:
            self._scroll(meant_s)
        held, self._holding = self._holding, None
        self._scrolled_from = None
        return [] if held is None else [Action("held", held, max(meant_s, LEAST_HOLD_S))]

    def _scroll(self, held_s: float) -> None:
        assert self._scrolled_from is not None
        steps = 1 if held_s < FIRST_STEP_S else 2 + int((held_s - FIRST_STEP_S) * ITEMS_PER_S)
        self.index = (self._scrolled_from + steps) % len(self.items)

    def _close(self) -> list[Action]:
        if len(self.path) == 1:
            return []
        closed = self.path.pop()
        self._show(list(self.path[-1].children).index(closed))
        return [Action("closed", closed)]

    def _show(self, index: int) -> None:
        extras = [] if "back" in self.roles else [*[BACK] * (len(self.path) > 1), *self.shortcuts.values()]
        self.items: Sequence[Item] = (*self.path[-1].children, *extras)
        self.index = self._scan_from = index
        scanned = "scroll" not in self.roles
        self.scanner: Scanner | None = Scanner(len(self.items), SCAN_DWELL_S) if scanned else None
