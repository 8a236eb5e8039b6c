"""Satellites on repeating ground tracks that keep places in view. docs/regional.md derives the method."""
