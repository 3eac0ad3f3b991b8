"""Re-exports `planner.setting.errors` under its released name."""

from unitdisk._planner.setting.errors import OutsideGuaranteesError, UnsolvableError

__all__ = ["OutsideGuaranteesError", "UnsolvableError"]
