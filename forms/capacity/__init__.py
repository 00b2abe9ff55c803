"""Will a pile carry its load? Estimates with their working. None of them bears on a verdict."""
