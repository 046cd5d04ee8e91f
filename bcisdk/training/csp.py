"""Common spatial patterns (Ramoser, Müller-Gerking and Pfurtscheller 2000)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._utils.arrays import Array
from ..stages.spatial import Mix

_RANK_TOLERANCE = 1e-9  # an average reference, for one, leaves a direction with no signal


def fit_csp(classes: Sequence[Array], pairs: int) -> Mix:
    """Fit common spatial patterns for every class against the others. Two classes share one set of filters.

    Parameters
    ----------
    classes : sequence of ndarray of shape (channels, segments, samples)
        Each class's band-passed EEG, as from `Examples.segments`.
    pairs : int
        How many filters to keep from each end of each class's spectrum.

    Returns
    -------
    Mix
        From the channels to the filtered signals.
    """
    covariances = [_mean_covariance(segments) for segments in classes]
    filters = []
    for own in covariances[:1] if len(classes) == 2 else covariances:
        rest = (sum(covariances) - own) / (len(classes) - 1)
        power, directions = np.linalg.eigh(own + rest)
        kept = power > _RANK_TOLERANCE * power[-1]
        whiten = (directions[:, kept] / np.sqrt(power[kept])).T
        spectrum = np.linalg.eigh(whiten @ own @ whiten.T)[1].T @ whiten
        filters += [spectrum] if len(spectrum) <= 2 * pairs else [spectrum[:pairs], spectrum[-pairs:]]
    return Mix(np.concatenate(filters))


def _mean_covariance(segments: Array) -> Array:
    """Each segment is scaled to unit power first, so that one artifact cannot choose the filters."""
    norms = np.sqrt((segments * segments).sum(axis=(0, 2)))
    scaled = (segments / np.maximum(norms, 1e-12)[:, None]).reshape(len(segments), -1)
    covariance: Array = scaled @ scaled.T / segments.shape[1]
    return covariance
