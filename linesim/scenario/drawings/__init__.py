"""Outlines from CAD drawings."""
