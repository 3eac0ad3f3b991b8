"""The public names of `planner.fleet.concurrent`."""

from .fleet.concurrent import overlap_rounds

__all__ = ["overlap_rounds"]
