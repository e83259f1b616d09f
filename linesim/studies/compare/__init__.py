"""Comparing layouts."""
