"""The inspector's app, and what the server does for it: enrolment, checklists in bulk, and TLS."""
