"""What several verbs of the API share."""
