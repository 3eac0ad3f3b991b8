"""Decides two robots: a plan from a mesh inside the free space, or a proof from one around it."""
