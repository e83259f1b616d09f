"""The report of `linesim optimize`."""
