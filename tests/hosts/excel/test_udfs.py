"""The UDF module, driven by xlwings' real decorators, converters and `call_udf`."""

import io
import math
from datetime import UTC, datetime
from decimal import Decimal
from types import SimpleNamespace

import pytest

from tests.hosts.excel.simulator import COM_MISSING
from xlreliab.functions import FUNCTIONS
from xlreliab.hosts.excel.server import UDF_MODULE

# As pywin32 delivers them; from xlwings' own table, and its reports of #SPILL!.
DIV_0, NA, SPILL = -2146826281, -2146826246, -2146826243


@pytest.fixture
def call(real_xlwings):
    return lambda name, *arguments: real_xlwings.udfs.call_udf(UDF_MODULE, name, arguments)


def test_xlwings_finds_every_function_and_nothing_else(real_xlwings):
    found = {name: item for name, item in vars(real_xlwings.module).items() if hasattr(item, "__xlfunc__")}
    assert list(found) == list(FUNCTIONS)
    for name, udf in found.items():
        declared, function = udf.__xlfunc__, FUNCTIONS[name]
        assert (declared["name"], declared["category"]) == (name, "Reliability")
        assert not declared["volatile"]
        assert declared["ret"]["doc"] == function.help
        for entry, argument in zip(declared["args"], function.arguments, strict=True):
            assert entry["name"].rstrip("_") == argument.name
            assert entry["doc"].endswith(argument.help) and len(entry["doc"]) <= 255


def test_xlwings_can_write_its_own_wrappers(real_xlwings):
    text = io.StringIO()
    real_xlwings.udfs.generate_vba_wrapper(
        UDF_MODULE, real_xlwings.module, text, SimpleNamespace(Name="book.xlsm")
    )
    assert text.getvalue().count("End Function") == len(FUNCTIONS)
    assert "Function RELIAB_WHY(Optional function_, Optional arg_1," in text.getvalue()


def test_a_missing_argument_takes_its_default(call):
    result = call("RELIAB_PT", 100.0, "exponential", 0.01, COM_MISSING, COM_MISSING)
    assert result == [[pytest.approx(math.exp(-1), rel=1e-15)]]
    assert call("RELIAB_WHY", "RELIAB_PT", COM_MISSING) == [["t is required, but is missing or empty"]]


def test_an_error_cell_is_neither_empty_nor_text(call):
    column = ((0.0,), (None,), (DIV_0,), (NA,), (SPILL,), ("#N/A",))
    result = call("RELIAB_PT", column, "exponential", 0.01)
    assert result == [[1.0], [""], ["#DIV/0!"], ["#N/A"], ["#SPILL!"], ["#VALUE!"]]


@pytest.mark.parametrize(
    ("value", "number"),
    [
        (datetime(2008, 1, 1, 12, tzinfo=UTC), 39448.5),  # Microsoft's example: 1 January 2008 is 39448
        (Decimal("12.3456"), 12.3456),
        (7, 7.0),
        (-2146826281.0, -2146826281.0),
    ],
)
def test_dates_currency_and_whole_numbers_are_numbers(call, value, number):
    ((result,),) = call("RELIAB_GET", (("name", "value"), ("x", value)), "x")
    assert result == number and type(result) is float


def test_a_range_object_from_xlwings_own_wrappers_is_read(call, real_xlwings, monkeypatch):
    monkeypatch.setattr(
        "xlwings._xlwindows.is_range_instance", lambda item: isinstance(item, SimpleNamespace)
    )
    monkeypatch.setattr("xlwings.Range.sheet", SimpleNamespace(book=_book(real_xlwings)))
    size = SimpleNamespace(Count=2)
    cells = SimpleNamespace(Value=((0.0,), (NA,)), Worksheet=None, Row=1, Column=1, Rows=size, Columns=size)
    assert call("RELIAB_PT", cells, "exponential", 0.01) == [[1.0], ["#N/A"]]


def _book(real_xlwings):
    return SimpleNamespace(app=SimpleNamespace(engine=real_xlwings.udfs.xlwings.engines["excel"]))
