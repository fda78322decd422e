"""Failure as a load or a drifting parameter passing its limit."""
