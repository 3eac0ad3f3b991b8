"""The same work done by other tools, or in plain floating point."""
