"""The ring diagram as data."""
