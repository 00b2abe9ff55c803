"""A cache of each pile's and structure's state, for lists. Nothing here is a source: it is all made from the log."""
