"""Excel's built-in functions: the engine's where they were found right, and our own for the rest."""

from xlreliab.hosts.headless.builtins import delegated, information, logic, lookup, text
from xlreliab.hosts.headless.builtins.declaration import BUILTINS

__all__ = ["BUILTINS", "delegated", "information", "logic", "lookup", "text"]
