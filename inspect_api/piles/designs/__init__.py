"""Piles, their design revisions and their checklists."""
