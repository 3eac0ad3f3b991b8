"""Re-exports `kernel.filters.boxes` under its released name."""

from unitdisk._kernel.filters.boxes import meeting_pairs

__all__ = ["meeting_pairs"]
