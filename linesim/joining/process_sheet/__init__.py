"""One joint's process sheet, for `linesim joint`."""
