"""Fitting life distributions to failure records."""
