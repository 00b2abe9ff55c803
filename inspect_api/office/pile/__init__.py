"""The pages about one pile: its values, its signing, its tests and its capacity."""
