"""Projects, and the role that each person has in one."""
