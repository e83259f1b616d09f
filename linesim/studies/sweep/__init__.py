"""Running a scenario over a range of settings."""
