"""Re-exports `kernel.geometry.distance` under its released name."""

from unitdisk._kernel.geometry.distance import (
    closest_point,
    closest_points,
    compare_distance,
    distance,
    distance_squared,
)

__all__ = ["closest_point", "closest_points", "compare_distance", "distance", "distance_squared"]
