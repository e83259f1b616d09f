"""The report of `linesim sweep`."""
