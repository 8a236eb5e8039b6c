"""Continuous coverage by Walker patterns and streets of coverage."""
