"""A scenario as it was typed, and as it is once validated."""
