"""The run folder, its front, and choosing from it."""
