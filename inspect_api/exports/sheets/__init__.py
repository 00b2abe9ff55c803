"""The printed forms, one to a file."""
