"""The thermal design of a joint: set-points, temperature curves and look-up tables."""
