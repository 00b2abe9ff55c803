"""What the log says of a pile: its assessment, and whether its sign-offs hold."""
