"""From recordings to a profile: preparation, cross-validation, thresholds and grading."""

from .fitting import calibrate
from .recentring import recentre

__all__ = ["calibrate", "recentre"]
