"""Re-exports `planner.guaranteed.solve` under its released name."""

from unitdisk._planner.guaranteed.solve import shortest_path, solve

__all__ = ["shortest_path", "solve"]
