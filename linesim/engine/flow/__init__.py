"""How parts move on every line: parts, steps, places, permits and rules."""
