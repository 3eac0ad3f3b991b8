"""Our own scenes, plans and proofs, and our tables of positions and waypoints."""
