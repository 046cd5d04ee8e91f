"""What the shell needs from a game, and from whatever controls it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Literal, Protocol

from bcisdk import Event, State

from .autopilot import Autopilot, View
from .choosing import Chooser
from .keys import KeyMap, keys_along
from .moments import Moment
from .roles import sign_direction

Control = Literal["direct", "assisted"]


class Controls(Protocol):
    """A `SelfPacedController`, or a client of a remote one."""

    @property
    def state(self) -> State: ...

    @property
    def commands(self) -> Sequence[str]: ...

    def poll(self) -> list[Event]: ...

    def close(self) -> None: ...


@dataclass(frozen=True)
class Summary:
    """The words of the results screen: a headline, and (label, value) rows."""

    headline: str
    rows: Sequence[tuple[str, str]]
    won: bool


class Game(ABC, Generic[View]):
    """One round, made as `TheGame(commands, seed)`, or under assisted control `TheGame(commands, seed, choose)`.

    It holds only the rules and imports no pygame, so that headless play is cheap. A `Renderer` draws it.
    """

    title: ClassVar[str]
    control: ClassVar[Control] = "direct"
    extra_keys: ClassVar[str] = ""  # what `press` answers to, in a line for the pause screen

    def __init__(self, commands: Sequence[str]) -> None:
        self.commands = tuple(commands)
        self.over = False
        self.chooser: Chooser | None = None  # under assisted control
        self.start_delay_s = 1.5  # from a thought to its command; the shell sets the player's own, where it is known
        self.seconds = 0.0  # time played, without pauses; the shell adds each step before it calls `update`
        self.moments: deque[Moment] = deque(maxlen=8)  # what has just happened; the shell takes them

    @property
    def side_by_side(self) -> bool:
        """Whether to draw the screen twice, as a stereo pair. `canvas.eye` then says for which eye."""
        return False

    @classmethod
    def controller_options(cls, commands: Sequence[str]) -> dict[str, Any]:
        """Keyword arguments for the `SelfPacedController` that plays this game, such as `steering`."""
        return {}

    def key_commands(self) -> KeyMap:
        """What each arrow key makes a pretend player imagine: whatever moves things in the key's own direction."""
        signs = {command: sign_direction(command, self.commands) for command in self.commands}
        return keys_along({command: (x, -y) for command, (x, y) in signs.items()})

    @abstractmethod
    def update(self, step_s: float, state: State, events: Sequence[Event]) -> None:
        """Advance by `step_s`, at most 0.1 s. Events that came during a pause arrive with the next step."""

    @abstractmethod
    def view(self) -> View:
        """A snapshot of what the screen shows, which later steps do not change."""

    @abstractmethod
    def autopilot(self) -> Autopilot[View]: ...

    @abstractmethod
    def goal(self) -> str:
        """One sentence that says what to do."""

    @abstractmethod
    def actions(self) -> Sequence[tuple[str | None, str]]:
        """(command, what it does) for the help card; `None` is rest."""

    @abstractmethod
    def result(self) -> dict[str, Any]:
        """What `--json` prints. It is also asked for when the player leaves early."""

    @abstractmethod
    def summary(self) -> Summary: ...

    def press(self, key: str) -> None:
        """A key that the shell does not use, by its pygame name."""
