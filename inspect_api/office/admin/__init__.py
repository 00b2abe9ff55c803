"""Signing in, people, projects, tablets, backups and rescue files."""
