"""The report of `linesim calibrate`."""
