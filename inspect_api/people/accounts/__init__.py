"""Who someone is: users, passwords and tokens."""
