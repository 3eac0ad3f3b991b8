"""The algorithms that have a theorem, in which one robot travels at a time."""
