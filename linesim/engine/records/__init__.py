"""What a run writes down: the stored `RunRecord`, and the running totals behind it."""
