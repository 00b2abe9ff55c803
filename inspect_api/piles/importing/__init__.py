"""Sets a file's designs and readings against a project's log, or judges them with none."""
