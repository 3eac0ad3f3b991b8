"""Re-exports `kernel.filters.intervals` under its released name."""

from unitdisk._kernel.filters.intervals import Intervals

__all__ = ["Intervals"]
