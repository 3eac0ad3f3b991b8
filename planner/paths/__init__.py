"""Shortest paths for one disk, on the tangent graph."""
