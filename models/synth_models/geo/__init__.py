"""Geostationary coverage of regions."""
