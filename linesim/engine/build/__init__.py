"""Wires a plan into a running line. Nothing else in the engine imports this package."""
