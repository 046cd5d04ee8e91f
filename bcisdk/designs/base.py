"""What a design is: a recipe that wires stages together and fits them to one player."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from ..control.gate import GateSettings
from ..eeg.channels import is_eog
from ..eeg.limits import MAX_COMMANDS
from ..stages.base import Stage
from ..training.runs import Run


@dataclass(frozen=True)
class Model:
    """The fitted part of a design.

    `stage` turns features into 1 + K rows, 8 to 16 times a second: the score that the NC/IC gate thresholds, then the
    probability of each of the K commands. What the probabilities lack of 1 is idle.
    """

    stage: Stage
    gate: GateSettings = field(default_factory=GateSettings)
    warmup_s: float = 1.5  # nothing is decided until the windows and filters have filled
    threshold: float | None = None  # a paper's own; None takes it from the false-activation budget
    grace_s: float = 0.0  # how long after a cue it may still be answering, if longer than `Design.grace_s`
    steady_rest: Callable[[], Run] | None = None  # what `stage` would put out in a long rest, if that can be modelled
    left_out: Callable[[], list[Run]] | None = None  # and on the runs, if `fit` cross-validates by itself


class Design(ABC):
    """Subclass this to wire your own, and pass an instance to `calibrate`."""

    name: ClassVar[str] = "custom"
    max_commands: ClassVar[int] = MAX_COMMANDS
    grace_s: ClassVar[float] = 1.0  # a start this long after a cue's end still answers it

    def channels(self, available: Sequence[str]) -> Sequence[str]:
        """Which of the usable electrodes it reads, in the order it wants them. Naming one that is absent is an error.

        Names are canonical, as in `FCz` and `Fp1`.
        """
        return [name for name in available if not is_eog(name)]

    @abstractmethod
    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        """The stages that need no fitting. Calibration runs them once over each cleaned recording."""

    @abstractmethod
    def fit(self, runs: Sequence[Run], commands: Sequence[str]) -> Model:
        """Fit the rest. It is called once for each left-out fold, and once with everything."""
