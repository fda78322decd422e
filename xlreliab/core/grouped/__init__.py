"""Records kept as counts per interval, and service indicators."""
