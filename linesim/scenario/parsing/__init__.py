"""Reading text: encodings, YAML, numbers, units and dates."""
