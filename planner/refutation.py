"""The public names of `planner.proofs.refutation`."""

from .proofs.refutation import decide_monotone, find_fence, refute_weakly_monotone

__all__ = ["decide_monotone", "find_fence", "refute_weakly_monotone"]
