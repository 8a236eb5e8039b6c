"""Continuous coverage by Walker patterns."""
