"""Weighing assembly strategies against each other."""
