"""Other people's scenes and workspaces, one file a format."""
