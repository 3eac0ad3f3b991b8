"""Floats and balls that save `exact` work. They answer clear, overlap or unknown."""
