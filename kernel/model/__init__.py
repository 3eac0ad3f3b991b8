"""Scenes, plans, timelines and proofs, as values."""
