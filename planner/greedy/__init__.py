"""A search for plans outside the guarantees, one robot at a time."""
