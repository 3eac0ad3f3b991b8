"""The searches for proofs that no plan exists."""
