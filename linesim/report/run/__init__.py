"""The report of `linesim run`."""
