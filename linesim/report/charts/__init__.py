"""Charts that several reports use."""
