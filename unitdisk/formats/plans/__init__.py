"""Other planners' output, one file a format."""
