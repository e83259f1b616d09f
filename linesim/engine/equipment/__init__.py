"""The kinds of equipment, and what each does with a part."""
