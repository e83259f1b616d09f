"""`run.dispatch: tuned`: choosing the dispatch rules by short trial runs."""
