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

    Parameters
    ----------
    stage : Stage
        Turns features into 1 + K rows, 8 to 16 times a second: the score that the gate compares with its threshold,
        then the probability of each of the K commands. The probabilities add up to at most 1. The remainder is the
        probability that the player is resting.
    gate : GateSettings, default GateSettings()
        When the score starts and ends control.
    warmup_s : float, default 1.5
        Seconds in which nothing is decided, while windows and filters fill.
    threshold : float, default None
        A fixed threshold, such as a paper's own. By default it follows from the false-activation budget.
    grace_s : float, default 0.0
        Seconds after a cue in which the model may still be answering, if more than `Design.grace_s`.
    steady_rest : callable, default None
        Returns a `Run` of what `stage` would put out in a long rest, if that can be modelled. Thresholds then come
        from it.
    left_out : callable, default None
        Returns the same for each calibration run, if `fit` cross-validates by itself. It corrects the modelled rest.
    """

    stage: Stage
    gate: GateSettings = field(default_factory=GateSettings)
    warmup_s: float = 1.5
    threshold: float | None = None
    grace_s: float = 0.0
    steady_rest: Callable[[], Run] | None = None
    left_out: Callable[[], list[Run]] | None = None


class Design(ABC):
    """Subclass this to wire your own, and pass an instance to `calibrate`."""

    name: ClassVar[str] = "custom"
    max_commands: ClassVar[int] = MAX_COMMANDS
    grace_s: ClassVar[float] = 1.0  # a start this long after a cue's end still answers it

    def channels(self, available: Sequence[str]) -> Sequence[str]:
        """Choose the electrodes. By default these are all but the EOG.

        Parameters
        ----------
        available : list of str
            The working electrodes, by their canonical names, such as `FCz` and `Fp1`.

        Returns
        -------
        list of str
            Those that the design reads, in its order. Calibration refuses a name that is not available.
        """
        return [name for name in available if not is_eog(name)]

    @abstractmethod
    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        """Wire the stages that need no fitting. Calibration runs them once over each cleaned recording.

        Parameters
        ----------
        channels : list of str
            The chosen electrodes, one for each row of the input.
        rate_hz : float
            Samples a second.

        Returns
        -------
        Stage
            From EEG in microvolts to features.
        """

    @abstractmethod
    def fit(self, runs: Sequence[Run], commands: Sequence[str]) -> Model:
        """Fit the other stages. It is called once for each left-out fold, and once with everything.

        Parameters
        ----------
        runs : list of Run
            The features and cues of each recording, oldest first.
        commands : list of str
            The commands, in the order of the model's probabilities.

        Returns
        -------
        Model
        """
