"""Two-tier coverage of a spherical shell."""
