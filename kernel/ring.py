"""Re-exports `kernel.geometry.ring` under its released name."""

from unitdisk._kernel.geometry.ring import Bend, Ring

__all__ = ["Bend", "Ring"]
