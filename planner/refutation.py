"""Re-exports `planner.proofs.refutation` under its released name."""

from unitdisk._planner.proofs.refutation import decide_monotone, find_fence, refute_weakly_monotone

__all__ = ["decide_monotone", "find_fence", "refute_weakly_monotone"]
