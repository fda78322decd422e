"""Sample sizes, and fixed and sequential test plans."""
