"""Re-exports `planner.setting.problem` under its released name."""

from unitdisk._planner.setting.problem import Progress, Solution

__all__ = ["Progress", "Solution"]
