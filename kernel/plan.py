"""Re-exports `kernel.model.plan` under its released name."""

from unitdisk._kernel.model.plan import Move, Plan, Yield

__all__ = ["Move", "Plan", "Yield"]
