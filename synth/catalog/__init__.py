"""Catalogue jobs and look-ups."""
