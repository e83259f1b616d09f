"""Advice on a line: a few changes, each simulated on the same random numbers as the line itself."""
