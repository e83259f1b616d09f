"""Whether a joint can be made on its line: the errors and the warnings."""
