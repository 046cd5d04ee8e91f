"""The default design's own fitters."""
