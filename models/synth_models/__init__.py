"""Constellation physics on floats and arrays. Angles are radians, distances kilometres, times seconds."""
