"""Robots that start or end against a wall: revolving areas, and simple polygons."""
