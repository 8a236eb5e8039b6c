"""Figures computed from accesses, whichever method found them."""
