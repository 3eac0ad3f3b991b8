"""Timed waypoints from tables, arrays and data frames, whatever file or value holds them."""
