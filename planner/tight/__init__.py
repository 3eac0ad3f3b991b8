"""Plans for a few robots in a room so tight that they must push past each other."""
