"""Running many replications: workers, warm-up and checkpoints."""
