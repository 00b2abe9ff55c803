"""What every part stands on: the database, its migrations, the server's keys, errors and limits."""
