"""Re-exports `kernel.geometry.intersect` under its released name."""

from unitdisk._kernel.geometry.intersect import common_tangents, tangent
from unitdisk._kernel.geometry.queries import contains, intersections

__all__ = ["common_tangents", "contains", "intersections", "tangent"]
