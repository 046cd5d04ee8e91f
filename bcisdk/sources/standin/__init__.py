"""A real person as a pretend player, spliced together from their recordings."""

from .source import StandIn

__all__ = ["StandIn"]
