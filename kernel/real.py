"""Re-exports `kernel.numbers.real` under its released name."""

from unitdisk._kernel.numbers.real import Enclosure, Number, Real, _rational, _unpickle, sqrt  # noqa: F401 (older pickles)

__all__ = ["Enclosure", "Number", "Real", "sqrt"]
