"""Re-exports `kernel.runtime.errors` under its released name."""

from unitdisk._kernel.runtime.errors import InputError, LimitError, UndecidedError, UnitdiskError

__all__ = ["InputError", "LimitError", "UndecidedError", "UnitdiskError"]
