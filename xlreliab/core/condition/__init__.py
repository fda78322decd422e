"""The index of technical condition, from readings through to remaining life."""
