"""The pieces from which `linesim.joining.recipe` puts a joint's recipe together."""
