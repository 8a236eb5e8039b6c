"""The size limits of the search. They stand alone, so that checking parameters imports no kernel."""

MOST_SATELLITES = 1000
MOST_SLOTS = 100_000  # of all the tracks together
MOST_REVOLUTIONS = 250  # of a cycle
MOST_DAYS = 30  # of a cycle
MOST_POINTS = 10_000
