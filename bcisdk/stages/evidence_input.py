"""Marks the place in a pipeline where evidence is still raw."""

from __future__ import annotations

from .._utils.arrays import Array
from .base import Chain, Stage


class ReadsEvidence(Stage):
    """A stage whose input is evidence that nothing has smoothed or levelled yet. Choices read the same input.

    The first row rises with any command, and the others tell the commands apart. `means` is (commands, rows): how
    far each command moves the evidence, in standard deviations of rest.
    """

    means: Array


def split_at_evidence(pipeline: Stage) -> tuple[Chain, Chain]:
    """The stages that make the evidence, and those that read it. Without the latter, the output is the evidence."""
    stages = _flattened(pipeline)
    at = next((index for index, stage in enumerate(stages) if isinstance(stage, ReadsEvidence)), len(stages))
    return Chain(stages[:at]), Chain(stages[at:])


def evidence_means(pipeline: Stage) -> Array | None:
    """Where each command moves the evidence, if the pipeline says."""
    return next((stage.means for stage in _flattened(pipeline) if isinstance(stage, ReadsEvidence)), None)


def _flattened(stage: Stage) -> tuple[Stage, ...]:
    if not isinstance(stage, Chain):
        return (stage,)
    return tuple(inner for outer in stage.stages for inner in _flattened(outer))
