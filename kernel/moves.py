"""Re-exports `kernel.model.moves` under its released name."""

from unitdisk._kernel.model.moves import Move, MovingDisk

__all__ = ["Move", "MovingDisk"]
