"""Re-exports `kernel.filters.batch` under its released name."""

from unitdisk._kernel.filters.batch import (
    Frame,
    Nearest,
    ShapeArray,
    compare_distances,
    counters,
    distance_bounds,
    enclosing_obstacles,
    first_equal,
    frame_of,
    near_pairs,
    nearest,
    walls_of,
    windings,
)

__all__ = [
    "Frame",
    "Nearest",
    "ShapeArray",
    "compare_distances",
    "counters",
    "distance_bounds",
    "enclosing_obstacles",
    "first_equal",
    "frame_of",
    "near_pairs",
    "nearest",
    "walls_of",
    "windings",
]
