"""Decides orders, from the scene and the order alone. Start reading at `decision`."""
