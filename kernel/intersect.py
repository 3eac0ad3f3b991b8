"""Re-exports `kernel.geometry.intersect` under its released name."""

from unitdisk._kernel.geometry.intersect import common_tangents, contains, intersections, tangent

__all__ = ["common_tangents", "contains", "intersections", "tangent"]
