"""Orbits, sensors, groups of satellites and the places that they watch: the vocabulary of every model."""
