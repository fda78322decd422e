"""One package per application: each translates its own cells and errors, and nothing more."""
