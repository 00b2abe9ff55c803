"""Who may do what: users and their credentials, projects and roles."""
