"""Re-exports `planner.greedy.attempts` under its released name."""

from unitdisk._planner.greedy.attempts import attempts

__all__ = ["attempts"]
