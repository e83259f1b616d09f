"""The report of `linesim compare`."""
