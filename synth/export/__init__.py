"""Designs handed over to other tools."""
