"""Looks for cells on which no walk takes a few robots to their targets: a proof of `unsolvable`."""

# The most robots that the search puts on cells together.
MAX_GROUP = 7
