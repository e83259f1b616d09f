"""What steers the flow: release, call-off, programs, deadlock avoidance and recovery."""
