"""The sizes of a joint's parts, and how they are paired."""
