"""Designs checked by a method independent of their model."""
