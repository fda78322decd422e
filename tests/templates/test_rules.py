"""What must hold of every template."""

import io
import re
import zipfile
from functools import cache

import openpyxl
import pytest
from openpyxl.utils import range_boundaries

from tests.workbooks import Workbook, built, example, named_cells
from xlreliab import templates
from xlreliab.hosts.headless import recalc_bytes
from xlreliab.templates.kit import style

pytestmark = pytest.mark.parametrize("name", templates.names())

SCREEN_WIDTH, SCREEN_HEIGHT = 1400, 720  # pixels of cells in a maximised window on a laptop
# Missing from Calc 7.4, volatile, or (TEXT) dependent on the locale.
UNPORTABLE = {
    *("LET", "LAMBDA", "FILTER", "SEQUENCE", "SORT", "SORTBY", "UNIQUE", "XLOOKUP", "XMATCH", "ANCHORARRAY"),
    *("SINGLE", "OFFSET", "INDIRECT", "RAND", "RANDBETWEEN", "NOW", "TODAY", "TEXT"),
}
LITERAL = re.compile(r'"(?:[^"]|"")*"')


@cache
def source(name):
    return openpyxl.load_workbook(io.BytesIO(built(name)))


def cells(sheet):
    return sheet._cells.values()


def is_input(cell):
    return cell.fill.fgColor.rgb == "FF" + style.INPUT_FILL[1:]


def input_names(name):
    return [label for label in source(name).defined_names if is_input(named_cells(source(name), label)[0])]


def widths(sheet):
    """Each column's width in pixels, by its number."""
    spans = sheet.column_dimensions.values()
    return {column: 7 * span.width for span in spans for column in range(span.min, span.max + 1)}


def top_of(sheet, row):
    """The pixels above a row."""
    return sum((sheet.row_dimensions[above].height or 15) * 4 / 3 for above in range(1, row))


def shown_length(cell):
    """The characters that a number takes in its format. General drops decimals to fit."""
    code, value = cell.number_format, cell.value
    if code == style.AUTO:
        code = "#,##0" if abs(value) >= 1000 else "0.00" if abs(value) >= 10 else "0.0000"
    if "E+" in code or abs(value) >= 1e8:
        return 9 + (value < 0)
    decimals = len(re.search(r"\.0*|$", code)[0].lstrip("."))
    return len(format(value, f"{',' * (',' in code)}.{decimals}{'%' if '%' in code else 'f'}"))


def test_has_a_summary_for_the_listing(name):
    assert 20 < len(templates.summary(name)) <= 110


def test_first_screen_has_the_answer_the_inputs_and_a_chart(name):
    sheet = source(name).worksheets[0]
    (answer,) = named_cells(source(name), "answer")
    assert answer.parent is sheet
    assert re.fullmatch(r"(?!No answer).{20,}\.", example(name)["answer"])
    assert sum(widths(sheet).values()) <= SCREEN_WIDTH
    assert min(top_of(sheet, chart.anchor.to.row + 1) for chart in sheet._charts) <= SCREEN_HEIGHT
    starts = [named_cells(source(name), label)[0] for label in input_names(name)]
    assert max(top_of(sheet, cell.row + 1) for cell in starts if cell.parent is sheet) <= SCREEN_HEIGHT


def test_inputs_are_the_only_numbers_typed_in(name):
    sheets = [
        sheet for sheet in source(name) if sheet.sheet_state == "visible" and sheet.title != "Published"
    ]
    for cell in (cell for sheet in sheets for cell in cells(sheet)):
        if is_input(cell):
            assert cell.data_type != "f", cell
        else:
            assert not isinstance(cell.value, int | float), cell


def test_inputs_have_names_and_validation(name):
    named = {cell for label in input_names(name) for cell in named_cells(source(name), label)}
    assert named == {cell for sheet in source(name) for cell in cells(sheet) if is_input(cell)}
    for label in input_names(name):
        ((sheet, address),) = source(name).defined_names[label].destinations
        rules = source(name)[sheet].data_validations.dataValidation
        assert range_boundaries(address) in [area.bounds for rule in rules for area in rule.sqref], label


def test_every_formula_has_a_stored_value_and_none_in_view_is_an_error(name):
    book = example(name)
    assert book.visible_errors() == []
    for sheet in source(name):
        for cell in cells(sheet):
            if cell.data_type == "f":
                stored = book.cells[sheet.title][cell.coordinate]
                assert stored.value is not None or stored.data_type == "str", cell
                assert not str(stored.value).startswith(("No answer", "No table")), stored.value


def test_excel_keeps_the_stored_values_on_opening(name):
    assert b"fullCalcOnLoad" not in zipfile.ZipFile(io.BytesIO(built(name))).read("xl/workbook.xml")


def test_formulas_are_portable_and_within_the_limits_of_excel(name):
    for cell in (cell for sheet in source(name) for cell in cells(sheet) if cell.data_type == "f"):
        formula = getattr(cell.value, "text", cell.value)
        assert len(formula) <= 8192, cell
        assert all(len(literal) <= 257 for literal in LITERAL.findall(formula)), cell
        bare = LITERAL.sub("", formula)
        functions = re.findall(r"([\w.]+)\(", bare)
        assert not UNPORTABLE.intersection(function.rpartition(".")[2] for function in functions), formula
        assert "#" not in bare, formula


def test_numbers_fit_their_columns(name):
    for sheet in example(name).visible:
        room = widths(sheet)
        merged = {(area.min_row, area.min_col) for area in sheet.merged_cells}
        for place, cell in sheet._cells.items():
            if type(cell.value) in (int, float) and place not in merged:
                assert 7 * shown_length(cell) <= room[cell.column], (cell, cell.value)


def test_no_format_hides_a_minus_sign(name):
    """Calc drops the sign under a format that has conditions but no section for negative numbers."""
    for cell in (cell for sheet in example(name).visible for cell in cells(sheet)):
        if type(cell.value) in (int, float) and cell.value < 0 and "[" in cell.number_format:
            assert "[<0]-" in cell.number_format, cell


def test_each_sheet_prints_one_page_wide(name):
    for sheet in source(name):
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToWidth in (None, 1)


def test_without_inputs_it_gives_a_reason_and_no_error_in_view(name):
    content, _ = recalc_bytes(built(name), inputs=dict.fromkeys(input_names(name)))
    book = Workbook(content)
    assert book.visible_errors() == []
    assert re.fullmatch(r"No answer: .{15,}", book["answer"])
