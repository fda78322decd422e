"""The xlwings UDF module: one UDF for each function in the registry, under the same name."""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings

from xlreliab.functions import FUNCTIONS, Function
from xlreliab.hosts.excel.help import CATEGORY, argument_help
from xlreliab.hosts.excel.names import parameter_names, procedure_name
from xlreliab.hosts.excel.values import from_com, to_com


def _udf(function: Function) -> Callable[..., Any]:
    def call(*values: Any) -> Any:
        return to_com(function.call([from_com(value) for value in values]))

    names = parameter_names(function)
    udf: Any = call
    udf.__name__ = udf.__qualname__ = procedure_name(function)
    udf.__doc__ = function.help
    udf.__annotations__ = {}  # xlwings would take them for converters
    # All are optional here, so that a missing one gets the registry's own reason.
    udf.__signature__ = inspect.Signature(
        [inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None) for name in names]
    )
    for name, argument in zip(names, function.arguments, strict=True):
        # The default converter cannot tell an error value from an empty cell, or else from its text.
        udf = xlwings.arg(name, "raw", doc=argument_help(argument))(udf)
    # Our wrappers keep out of the wizard. xlwings' call_in_wizard=False gives zeros as a workbook opens.
    return xlwings.func(category=CATEGORY)(udf)


globals().update({name: _udf(function) for name, function in FUNCTIONS.items()})
