"""Plans in the forms that other programs take: doubles, and straight waypoints."""
