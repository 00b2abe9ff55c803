"""Previewing and importing a file of piles."""
