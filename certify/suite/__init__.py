"""Planning, running and resuming many cases."""
