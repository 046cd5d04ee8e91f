"""Moves a stored profile to a new day."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._utils.arrays import Array, Mask
from .._utils.storage import PathLike
from ..eeg.channels import canonical
from ..errors import InputError
from ..profile import Profile, as_profile
from ..recording import Recording
from ..stages.alignment import RunningAlignment
from ..stages.band_evidence import BandEvidence
from ..stages.base import Chain, Stage
from ..stages.classifiers import Linear
from ..stages.covariance import BandCovariances, CovarianceFeatures
from ..training.auto.whitening import realigned
from ..training.runs import IDLE, Run
from .artifact_filters import fit_cleaning
from .preparation import featurise
from .screening import aligned, as_recordings, working_channels

MIN_REST_S = 15.0


def recentre(profile: Profile | PathLike, recording: Recording) -> Profile:
    """Adjust a profile to today's EEG at once. Without this, the default design follows a new day within a minute.

    Parameters
    ----------
    profile : Profile or path
        It is left unchanged.
    recording : Recording
        About 45 s of attentive rest with open eyes. Cued spans are skipped.

    Returns
    -------
    Profile
        A copy, whose commands and quality figures stay those of the calibration.

    Raises
    ------
    InputError
        If under 15 s of clean rest are left, or an electrode that the profile reads did not work.
    """
    profile = as_profile(profile)
    if not isinstance(recording, Recording):
        raise InputError(f"recentre takes a Recording, not a {type(recording).__name__}. Use load_recording(path).")
    channels = [canonical(name) for name in profile.needed_channels]
    rest = aligned(as_recordings(recording)[0], channels, profile.rate)
    if bad := sorted(set(channels) - set(working_channels([rest]))):
        raise InputError(f"{rest.name}: {', '.join(bad)} did not work. Reseat and record again, or calibrate afresh.")
    cleaning = fit_cleaning([rest])
    if not len(cleaning.eye_filters) and len(profile.cleaning.eye_filters):
        cleaning = fit_cleaning([replace(rest, samples=profile.cleaning.without_eyes(rest.samples))])
        cleaning = replace(cleaning, eye_filters=profile.cleaning.eye_filters, eye_weights=profile.cleaning.eye_weights)
    run = featurise(rest, cleaning, Chain(), channels)
    if (rest_s := _idle(run).sum() / run.rate_hz) < MIN_REST_S:
        raise InputError(
            f"{rest.name} holds {rest_s:.0f} s of clean rest, and re-centring needs {MIN_REST_S:.0f}. "
            "Record 45 s, sitting still with open eyes."
        )
    match profile.pipeline:
        case Chain((front, Chain((RunningAlignment() as alignment, BandEvidence() as readout, *end)))):
            alignment = realigned(alignment, run.through(front))
            level = _level(run, Chain((front, alignment, readout)))
            model = Chain((alignment, replace(readout, bias=readout.bias - level), *end))
            return replace(profile, cleaning=cleaning, pipeline=Chain((front, model)))
        case Chain(
            (front, Chain((BandCovariances() as bands, CovarianceFeatures() as features, Linear() as out, *end)))
        ):  # the default design of version 1.0
            bands = realigned(bands, run.through(front))
            level = _level(run, Chain((front, bands, features, out)))
            model = Chain((bands, features, replace(out, bias=out.bias - level), *end))
            return replace(profile, cleaning=cleaning, pipeline=Chain((front, model)))
    shift = float(np.median(_at_rest(run, profile.pipeline)[0])) - profile.curve.idle_score
    curve = replace(
        profile.curve, thresholds=profile.curve.thresholds + shift, idle_score=profile.curve.idle_score + shift
    )
    return replace(profile, cleaning=cleaning, curve=curve, threshold=profile.threshold + shift)


def _level(run: Run, evidence: Stage) -> Array:
    level: Array = _at_rest(run, evidence).mean(axis=1)
    level[0] = max(level[0], 0.0)  # rest before play is deeper than rest within it, so it never makes starts easier
    return level


def _at_rest(run: Run, stage: Stage) -> Array:
    output = run.through(stage)
    return output.features[:, _idle(output)]


def _idle(run: Run) -> Mask:
    return np.asarray(run.labels(()) == IDLE)
