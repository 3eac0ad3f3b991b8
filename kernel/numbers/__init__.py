"""Exact real numbers, polynomials and their roots."""
