"""The stored part of artifact handling: one player's filters and thresholds."""

from __future__ import annotations

from dataclasses import dataclass

from .._utils.arrays import Array, Indices
from ..errors import InputError

AR_ORDER = 10


@dataclass(frozen=True, eq=False)
class Cleaning:
    """One player's fitted cleaning, for n channels."""

    eye_filters: Array  # (components, n): the EOG as sums of channels; no rows without an eye-movement segment
    eye_weights: Array  # (n, components): how much of each reaches each channel
    inverse_filters: Array  # (n, AR_ORDER + 1), oldest sample first
    residual_rms_uv: Array  # (n,), of clean EEG
    flat_uv: Array  # (n,): a smaller peak-to-peak within WINDOW_S is flat or railed
    watched: Indices  # the channels whose muscle activity counts; eye channels move with every blink
    # Profiles from before these two existed lack them, and keep decoding as they did.
    removes_mains: bool = False  # and then bridges lost samples, instead of holding the last value under the hum
    follows_rest: bool = False  # `residual_rms_uv` is only where the artifact thresholds start

    def __post_init__(self) -> None:
        n, components = self.flat_uv.size, len(self.eye_filters) if self.eye_filters.ndim else 0
        shapes = [self.eye_filters, self.eye_weights, self.inverse_filters, self.residual_rms_uv, self.flat_uv]
        if (
            [array.shape for array in shapes] != [(components, n), (n, components), (n, AR_ORDER + 1), (n,), (n,)]
            or components > n
            or self.watched.ndim != 1
            or not set(self.watched.tolist()) <= set(range(n))
        ):
            raise InputError("The artifact filters do not match the channels.")

    def without_eyes(self, block: Array) -> Array:
        return block - self.eye_weights @ (self.eye_filters @ block) if len(self.eye_filters) else block
