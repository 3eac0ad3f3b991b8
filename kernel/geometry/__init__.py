"""Exact shapes, distances and intersections."""
