"""Re-exports `kernel.numbers.polynomial` under its released name."""

from unitdisk._kernel.numbers.polynomial import RealRoot

__all__ = ["RealRoot"]
