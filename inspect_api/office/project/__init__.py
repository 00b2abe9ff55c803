"""The pages about many piles: what needs the engineer, the lists, and the printed records."""
