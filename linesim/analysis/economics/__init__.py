"""Costs per unit, and the arithmetic of an investment."""
