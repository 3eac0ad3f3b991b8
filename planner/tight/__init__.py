"""Plans for a few robots in a room so tight that they must push past each other."""

MOST_ROBOTS = 12
"""So many robots at most are searched together."""
