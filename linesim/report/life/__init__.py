"""The report of `linesim life`."""
