"""Photos and other files, kept in the database by their hash."""
