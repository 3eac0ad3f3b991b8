"""Re-exports the distances of `kernel.geometry.queries` under their released name."""

from unitdisk._kernel.geometry.queries import (
    closest_point,
    closest_points,
    compare_distance,
    distance,
    distance_squared,
)

__all__ = ["closest_point", "closest_points", "compare_distance", "distance", "distance_squared"]
