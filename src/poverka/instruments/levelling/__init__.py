"""Bringing the current to its target, with the thermoconverter as the only witness."""
