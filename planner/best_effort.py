"""Re-exports `planner.portfolio.attempts` under its released name."""

from unitdisk._planner.portfolio import attempts

__all__ = ["attempts"]
