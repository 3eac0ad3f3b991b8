"""Writes sympy's numbers with square roots. `expressions` is the way in."""
