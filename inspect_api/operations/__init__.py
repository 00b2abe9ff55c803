"""Keeping an installation sound: backups, the audit of its logs, rescue files and metrics."""
