"""Choosing one of several options, by adding up weak evidence until one is likely enough."""
