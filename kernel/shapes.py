"""Re-exports `kernel.geometry.shapes` under its released name."""

from unitdisk._kernel.geometry.shapes import (
    Arc,
    Circle,
    Piece,
    Point,
    Segment,
    Shape,
    Turn,
    orientation,
)

__all__ = ["Arc", "Circle", "Piece", "Point", "Segment", "Shape", "Turn", "orientation"]
