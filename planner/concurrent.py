"""Re-exports `planner.greedy.concurrent` under its released name."""

from unitdisk._planner.greedy.concurrent import overlap_rounds

__all__ = ["overlap_rounds"]
