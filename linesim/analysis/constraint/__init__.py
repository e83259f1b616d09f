"""What limits the output of a line."""
