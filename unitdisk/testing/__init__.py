"""Builds numbers, scenes and plans by construction, from a stream of small choices.

Hypothesis, a seeded generator or a recorded list can supply the choices. Choice 0 is always the
simplest, so smaller choices give smaller scenes with shorter numbers.
"""
