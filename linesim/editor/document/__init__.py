"""The scenario file while it is edited. Nothing here knows the page."""
