"""The shipped catalogues."""
