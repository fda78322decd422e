"""Calc's values to the worker's, and back."""

from __future__ import annotations

import re
import struct
from typing import Any

CODES = {
    "#NULL!": 521,
    "#DIV/0!": 532,
    "#VALUE!": 519,
    "#REF!": 524,
    "#NAME?": 525,
    "#NUM!": 503,
    "#N/A": 32767,
}
# Calc's other errors, as it names them when it writes an Excel file.
_ERRORS = {number: code for code, number in CODES.items()}
_ERRORS.update({502: "#NUM!", 523: "#NUM!", 530: "#NAME?", 531: "#NAME?"})
_LOGICAL_FORMAT = 1024
_LAST_ROW, _LAST_COLUMN = 1048575, 1023

# What the two helpers return. It starts with a code point that Unicode keeps out of text.
_MARK = "\ufdd0"
_TRUTH = {_MARK + "TRUE": True, _MARK + "FALSE": False}
_MANY_SHEETS = re.compile(r"[^.]*\.[^.]*\.")


def to_calc(value: Any) -> Any:
    """A result as Calc takes it. An error is a NaN that carries the error's number."""
    if isinstance(value, list):
        return tuple(tuple(map(to_calc, row)) for row in value)
    if isinstance(value, dict):
        return struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | CODES.get(value["error"], 519)))[0]
    return float(value) if isinstance(value, int) else value  # Calc misreads a bool in an array


def mark_reference(cells: Any) -> Any:
    """Text that stands for a range until the function reads it."""
    if _MANY_SHEETS.match(re.sub("'[^']*'", "", cells.AbsoluteName)):
        return to_calc({"error": "#VALUE!"})
    at = cells.getRangeAddress()
    return f"{_MARK}{at.StartColumn} {at.StartRow} {at.EndColumn} {at.EndRow} {at.Sheet}"


def mark_logical(value: Any) -> Any:
    """Text that stands for TRUE or FALSE, which Calc would pass as 1 or 0."""
    marks = {1.0: _MARK + "TRUE", 0.0: _MARK + "FALSE"}
    grid = value if isinstance(value, tuple) else ((value,),)
    return tuple(tuple(marks.get(cell, cell) for cell in row) for row in grid)


def is_marked(value: Any) -> bool:
    return isinstance(value, str) and value.startswith(_MARK)


def from_calc(value: Any, document: Any) -> Any:
    """An argument as the worker takes it."""
    if is_marked(value):
        return _TRUTH[value] if value in _TRUTH else _read(document, *map(int, value[1:].split()))
    if not isinstance(value, tuple):
        return value
    marks = {mark: from_calc(mark, document) for mark in set().union(*value) if is_marked(mark)}
    if not marks:
        return value
    # IF or CHOOSE has chosen among ranges, cell by cell: do the rest of what Calc would have done with them.
    grids = [value, *(grid for grid in marks.values() if isinstance(grid, list))]
    rows, columns = range(max(map(len, grids))), range(max(len(grid[0]) for grid in grids))

    def chosen(row: int, column: int) -> Any:
        cell = _at(value, row, column)
        return _at(marks[cell], row, column) if is_marked(cell) else cell

    return [[chosen(row, column) for column in columns] for row in rows]


def _at(grid: Any, row: int, column: int) -> Any:
    """A cell of an array, where a single value, row or column is repeated."""
    if not isinstance(grid, (list, tuple)):
        return grid
    try:
        return grid[row if len(grid) > 1 else 0][column if len(grid[0]) > 1 else 0]
    except IndexError:
        return {"error": "#N/A"}


def _read(document: Any, left: int, top: int, right: int, bottom: int, index: int) -> Any:
    sheet = document.getSheets().getByIndex(index)
    single = (left, top) == (right, bottom)
    if bottom >= _LAST_ROW or right >= _LAST_COLUMN:
        # Whole columns all end at the sheet's last used row, so that they stay aligned with each other.
        cursor = sheet.createCursor()
        cursor.gotoEndOfUsedArea(False)
        end = cursor.getRangeAddress()
        bottom = max(top + 1, end.EndRow) if bottom >= _LAST_ROW and bottom > top else bottom
        right = max(left + 1, end.EndColumn) if right >= _LAST_COLUMN and right > left else right
    cells = sheet.getCellRangeByPosition(left, top, right, bottom)
    grid = [list(row) for row in cells.getDataArray()]
    for down, row in enumerate(grid):
        if None in row:
            for across in [across for across, cell in enumerate(row) if cell is None]:
                number = cells.getCellByPosition(across, down).getError()
                row[across] = {"error": _ERRORS.get(number, "#VALUE!")}
    if any(0.0 in row or 1.0 in row for row in grid):
        _restore_logical(grid, cells, document.getNumberFormats(), left, top)
    if single:
        return None if grid[0][0] == "" else grid[0][0]
    return grid


def _restore_logical(grid: list[list[Any]], cells: Any, formats: Any, left: int, top: int) -> None:
    """In Calc, TRUE and FALSE are the numbers 1 and 0 in a logical format."""
    groups = cells.getUniqueCellFormatRanges()
    for group in map(groups.getByIndex, range(groups.getCount())):
        if formats.getByKey(group.NumberFormat).Type & _LOGICAL_FORMAT:
            for at in group.getRangeAddresses():
                for row in grid[at.StartRow - top : at.EndRow - top + 1]:
                    for across in range(at.StartColumn - left, at.EndColumn - left + 1):
                        if row[across] in (0.0, 1.0):
                            row[across] = bool(row[across])
