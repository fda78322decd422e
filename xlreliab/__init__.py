"""Reliability engineering as worksheet functions and as a Python library."""
