"""One player's calibrated decoder, its quality and its file."""

from .profile import Profile, as_profile

__all__ = ["Profile", "as_profile"]
