"""The report of `linesim heat`."""
