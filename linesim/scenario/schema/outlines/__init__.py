"""The outlines of revolved parts and plates."""
