"""Re-exports `kernel.numbers.parser` under its released name."""

from unitdisk._kernel.numbers.parser import parse

__all__ = ["parse"]
