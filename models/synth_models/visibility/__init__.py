"""Visibility between satellites."""
