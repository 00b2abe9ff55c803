"""The hash-chained log of each project, with push and pull."""
