"""Simulated time and random streams. The only package that knows SimPy."""
