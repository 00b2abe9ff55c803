"""The sample bridge. Its pile sizes are from two real bridges; all else is made up."""
