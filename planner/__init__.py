"""Shortest paths, and the algorithms of Farhana, Filtser and Goldshtein, on `kernel` alone."""

from .errors import OutsideGuaranteesError, UnsolvableError
from .problem import Progress, Solution
from .separation import EPSILON_STAR, Separation, measure, required_separation
from .solve import shortest_path, solve

__all__ = [
    "EPSILON_STAR",
    "OutsideGuaranteesError",
    "Progress",
    "Separation",
    "Solution",
    "UnsolvableError",
    "measure",
    "required_separation",
    "shortest_path",
    "solve",
]
