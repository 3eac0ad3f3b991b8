"""Turns a plan into an order: paths and waits that need no clock.

The moves are cut into pieces until no two that come near each other overlap in time (`pieces`).
The later of two near pieces waits for the earlier, unless other waits imply that (`waits`). Pieces
in a line are then joined into legs again wherever no wait needs the point between them (`legs`).

Standing needs no rule of its own. If a robot stands near another's piece, then so do the pieces on
which it comes and goes. In a valid plan it does not stand there while the other passes, so both
are ordered the same way against that pass.

All this is done in floats, so the order must be certified before it is used.
"""
