"""Shortest paths, and the algorithms of Farhana, Filtser and Goldshtein, on `kernel` alone."""

from .best_effort import attempts
from .concurrent import overlap_rounds
from .errors import OutsideGuaranteesError, UnsolvableError
from .problem import Progress, Solution
from .refutation import decide_monotone, find_fence, refute_weakly_monotone
from .separation import EPSILON_STAR, Separation, measure, required_separation
from .solve import shortest_path, solve

__all__ = [
    "EPSILON_STAR",
    "OutsideGuaranteesError",
    "Progress",
    "Separation",
    "Solution",
    "UnsolvableError",
    "attempts",
    "decide_monotone",
    "find_fence",
    "measure",
    "overlap_rounds",
    "refute_weakly_monotone",
    "required_separation",
    "shortest_path",
    "solve",
]
