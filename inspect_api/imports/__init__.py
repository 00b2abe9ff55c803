"""Schedules and readings, from the files that people keep them in."""
