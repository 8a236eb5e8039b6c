"""Satellites flown in time."""
