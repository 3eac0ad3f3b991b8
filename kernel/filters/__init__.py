"""Floats with proven error bounds, which save exact arithmetic most of its work."""
