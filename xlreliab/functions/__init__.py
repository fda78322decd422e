"""Every worksheet function, declared once, in a module per family."""

from xlreliab.functions.registry import FUNCTIONS, Function, evaluate

__all__ = ["FUNCTIONS", "Function", "evaluate"]
