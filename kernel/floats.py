"""Re-exports `kernel.filters.floats` under its released name."""

from unitdisk._kernel.filters.floats import Frame, ShapeArray

__all__ = ["Frame", "ShapeArray"]
