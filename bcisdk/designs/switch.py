"""What the three asynchronous switches of Mason and Birch 2000 share: one command, and a vote over five decisions."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from ..control.gate import GateSettings
from ..stages.base import Chain, Stage
from ..stages.pointwise import Positive
from ..stages.windows import MovingAverage
from ..training.discriminants import fit_intent, fit_rest_scale
from ..training.examples import Examples
from ..training.eye_block import EyeBlock
from ..training.runs import Run
from .base import Design, Model
from .options import check_range

RATE_HZ = 64.0
HOP = 4  # for 16 decisions a second
MOVEMENT_S = (-0.5, 1.5)  # when a movement's potential may peak, from the onset of its cue
_AVERAGED = 5


@dataclass(frozen=True)
class Detector:
    """`stage` gives a margin, above zero for control. `margins` is its output, which peaks `latency_s` after a cue."""

    stage: Stage
    margins: Examples
    latency_s: float


@dataclass(frozen=True, kw_only=True)
class AsynchronousSwitch(Design):
    """With `paper_thresholds`, `votes` of the last five decisions start control, whatever the budget."""

    paper_thresholds: bool = False
    votes: int = 3

    max_commands = 1

    def __post_init__(self) -> None:
        check_range(self, "votes", 1, _AVERAGED)

    @abstractmethod
    def detector(self, examples: Examples, commands: Sequence[str]) -> Detector:
        """Fit the switch's features and classifier.

        Parameters
        ----------
        examples : Examples
            The calibration, after `features`.
        commands : sequence of str
            The one command's name.

        Returns
        -------
        Detector
        """

    def eye_block(self, runs: Sequence[Run]) -> EyeBlock | None:
        """Fit the blocking of decisions after eye movements.

        Parameters
        ----------
        runs : sequence of Run
            The calibration, after `features`.

        Returns
        -------
        EyeBlock or None
            None if this switch does not block.
        """
        return None

    def _warmup_s(self) -> float:
        return 3.0

    def fit(self, runs: Sequence[Run], commands: Sequence[str]) -> Model:
        eyes, warmup_s = self.eye_block(runs), self._warmup_s()
        detector = self.detector(Examples([eyes.mask(run) for run in runs] if eyes else runs, warmup_s), commands)
        average = Chain((Positive(), MovingAverage(_AVERAGED)))
        if not self.paper_thresholds:
            means = detector.margins.through(MovingAverage(_AVERAGED))
            average = Chain((MovingAverage(_AVERAGED), fit_rest_scale(means.at(means.idle(step_s=0))[0])))
        scores = detector.margins.through(average)
        peaks = scores.after(commands, detector.latency_s + (_AVERAGED - 1) / 2 / scores.rate_hz)
        idle = scores.at(scores.idle())[0]
        stage = Chain((detector.stage, average, fit_intent(idle, scores.at(peaks)[0])))
        return Model(
            eyes.guard(stage, RATE_HZ, HOP, floor=float(idle.min())) if eyes else stage,
            GateSettings(dwell_s=0.0, release_s=0.25),
            warmup_s=warmup_s,
            threshold=(self.votes - 0.5) / _AVERAGED if self.paper_thresholds else None,
            grace_s=detector.latency_s + 0.75 - scores.cue_s(commands),
        )


def around(latency_s: float) -> tuple[float, float, float]:
    """The decision at this time and its two neighbours."""
    return latency_s - HOP / RATE_HZ, latency_s, latency_s + HOP / RATE_HZ
