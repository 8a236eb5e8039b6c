"""Revisit gaps by the vector model."""
