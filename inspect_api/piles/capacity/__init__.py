"""Capacity, the ground found, design checks and site aids: estimates beside the verdict."""
