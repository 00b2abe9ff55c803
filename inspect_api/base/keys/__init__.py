"""The server's own keys. They live in the database, so backups hold them and every process shares them."""
