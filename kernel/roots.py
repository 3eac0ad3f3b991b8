"""The real roots of polynomials, which `kernel.polynomial` defines."""

from .polynomial import RealRoot
from .polynomial import covering_roots as covering_roots

__all__ = ["RealRoot"]
