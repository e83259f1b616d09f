"""What all reports share: the theme, numbers, the page and its files."""
