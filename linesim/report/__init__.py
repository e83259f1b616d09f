"""The reports: HTML pages, terminal summaries, and CSV and Excel files."""
