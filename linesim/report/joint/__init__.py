"""The report of `linesim joint`."""
