"""Importing the work of a device that cannot sync."""
