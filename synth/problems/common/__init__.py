"""What several models share: parameters of orbits and layouts, catalogues, and the tools of checks."""
