"""Ranges to typed values, and results to tables, for every function and host."""
