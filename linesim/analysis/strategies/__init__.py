"""Comparing assembly strategies by their economics."""
