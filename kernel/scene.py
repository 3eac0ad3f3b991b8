"""Re-exports `kernel.model.scene` under its released name."""

from unitdisk._kernel.model.scene import Scene, Wall

__all__ = ["Scene", "Wall"]
