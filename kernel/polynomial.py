"""Re-exports `kernel.numbers.polynomial` under its released name."""

from unitdisk._kernel.numbers.polynomial import Polynomial, RealRoot

__all__ = ["Polynomial", "RealRoot"]
