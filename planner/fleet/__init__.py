"""Robots that move together, and all else outside the guarantees."""
