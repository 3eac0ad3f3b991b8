"""Re-exports `kernel.filters.arrays` under its released name."""

from unitdisk._kernel.filters.arrays import (
    compare_point_distances,
    compare_segment_distances,
    orientations,
)

__all__ = ["compare_point_distances", "compare_segment_distances", "orientations"]
