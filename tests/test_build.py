"""The generated manifest, and the check that built files are current."""

import io
import json
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter

from tools.build import is_current, same_workbook
from tools.reference import manifest, reference
from xlreliab.hosts.headless import recalc_bytes

ENTRIES = json.loads(manifest())["functions"]


def test_every_manifest_example_gives_its_value_in_a_workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for index, entry in enumerate(ENTRIES):
        book.active.cell(1, index + 1, entry["example"]["formula"])
    book.save(content)
    result = openpyxl.load_workbook(io.BytesIO(recalc_bytes(content.getvalue())[0]), data_only=True).active
    for entry, cell in zip(ENTRIES, result[1], strict=True):
        value = entry["example"]["value"]
        assert cell.value == (value if isinstance(value, str) else pytest.approx(value, rel=1e-5)), entry[
            "name"
        ]


def test_the_reference_shows_defaults_and_broadcasting():
    assert '`NMIN_SAMPLE(rel_error*, [confidence*=0.9], [shape*], [cv*], [method="chi2"])`' in reference()


def workbook(formula, value):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        book.add_worksheet().write_formula("A1", formula, None, value)
    return content.getvalue()


@pytest.mark.parametrize(
    ("formula", "value", "same"),
    [("=1/3", 1 / 3 + 1e-15, True), ("=1/3", 0.3334, False), ("=2/6", 1 / 3, False)],
)
def test_a_workbook_is_stale_unless_only_its_last_digits_differ(formula, value, same):
    assert same_workbook(workbook("=1/3", 1 / 3), workbook(formula, value)) is same


def test_a_missing_or_edited_page_is_stale(tmp_path):
    page = tmp_path / "page.md"
    assert not is_current(page, b"text\n")
    page.write_bytes(b"text\r\n")
    assert is_current(page, b"text\n")
    assert not is_current(page, b"other\n")
