"""Re-exports `kernel.geometry.geo` under its released name."""

from unitdisk._kernel.geometry.geo import Part, is_geometry, parts_of, solids

__all__ = ["Part", "is_geometry", "parts_of", "solids"]
