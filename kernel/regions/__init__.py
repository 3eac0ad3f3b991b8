"""Sets of points that are bounded by segments and arcs, with exact set operations."""
