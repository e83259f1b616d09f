"""The report of `linesim check`."""
