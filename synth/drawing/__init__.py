"""A toolkit for pictures and maps, which knows no model."""
