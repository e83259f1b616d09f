"""Parts of any outline, on two-dimensional finite elements (Reznichenko §2.2, §3.4, §3.5)."""
