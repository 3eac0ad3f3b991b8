"""The public names of `planner.fleet.attempts`."""

from .fleet.attempts import attempts

__all__ = ["attempts"]
