"""Access tables: the accesses that flight finds, by look-up. docs/passes.md derives the method."""
