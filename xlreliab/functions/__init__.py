"""Every worksheet function, declared once, in a module per family."""

import importlib
import importlib.util

from xlreliab.functions.registry import FUNCTIONS, Function, evaluate

for _family in ("general", "models", "life", "rates", "grouped", "plans", "strength", "condition"):
    if importlib.util.find_spec(f"{__name__}.{_family}"):
        importlib.import_module(f"{__name__}.{_family}")

__all__ = ["FUNCTIONS", "Function", "evaluate"]
