"""The report of `linesim strategies`."""
