"""Our worksheet functions, as the evaluator calls them."""

import hashlib
import pickle
from collections.abc import Sequence
from functools import partial

from xlreliab.cells.values import Value, first_error
from xlreliab.functions import FUNCTIONS
from xlreliab.hosts.headless.operands import simplified
from xlreliab.hosts.headless.scope import Form, Scope
from xlreliab.hosts.headless.syntax import Node
from xlreliab.hosts.headless.window import trimmed


def addin_forms() -> dict[str, Form]:
    """A form for each function. Together they remember results on ranges, so a fit is done only once."""
    known: dict[bytes, Value] = {}
    return {name: partial(_call, name, known) for name in FUNCTIONS}


def _call(name: str, known: dict[bytes, Value], scope: Scope, nodes: Sequence[Node]) -> Value:
    scope = scope.for_arrays()
    operands = trimmed([scope.evaluate(node) for node in nodes], scope.context.store)
    values = [scope.content(operand) for operand in operands]
    if any(isinstance(value, list) for value in values):
        key = hashlib.sha256(pickle.dumps((name, values))).digest()
        if key not in known:
            known[key] = FUNCTIONS[name].call(values)
        result = known[key]
    else:
        result = FUNCTIONS[name].call(values)
    if not isinstance(result, float) and (error := first_error(result)):
        scope.attempt.failures.append(error.reason or f"{name} gives {error.code}")
    return simplified(result)
