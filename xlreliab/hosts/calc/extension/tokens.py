"""A formula's tokens in a form that Calc takes back. It gives out two kinds that it cannot read again."""

from __future__ import annotations

import re
from typing import Any, Iterator

import uno

from . import cells, linking

_SPECIAL = {"push": 0, "external": 3, "name": 4, "bad": 7, "spaces": 8, "database": 10, "whitespace": 13}
_ODF = 0
_NAME_TOKEN = "com.sun.star.sheet.NameToken"
_ERRORS = "|".join(map(re.escape, cells.CODES))
_ERROR_CONSTANT = re.compile(rf""""[^"]*"|'[^']*'|({_ERRORS})(?![.$\w])""")
# The op-codes of a table reference's parts, counted from that of its opening bracket.
_OPEN, _CLOSE, _ALL, _HEADERS, _DATA, _TOTALS, _THIS_ROW = range(7)
_ROW_RELATIVE, _SHEET_NAMED = 4, 64


def op_codes(document: Any) -> dict[str, int]:
    """The numbers that this version of Calc gives to the symbols that linking looks for."""
    mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
    symbols = (*linking.SYMBOLS, "NA")
    special, mapped = mapper.getAvailableMappings(_ODF, 0), mapper.getMappings(symbols, _ODF)
    codes = {symbol: mapped[place].OpCode for place, symbol in enumerate(symbols)}
    codes.update({name: special[at].Token.OpCode for name, at in _SPECIAL.items() if at < len(special)})
    return codes


def token(code: int, data: Any) -> Any:
    made = uno.createUnoStruct("com.sun.star.sheet.FormulaToken")
    made.OpCode, made.Data = code, uno.Any("[][]any", data) if isinstance(data, tuple) else data
    return made


def restorable(tokens: Any, formula: str, codes: dict[str, int], document: Any) -> list[Any]:
    """The tokens with `#N/A` as `NA()`, and `Table[column]` as the range that it stands for."""
    errors = filter(None, _ERROR_CONSTANT.findall(formula))
    result, rest = [], iter(tokens)
    for given in rest:
        code, data = given.OpCode, given.Data
        if code == codes["push"] and data is None:
            result.extend(_error(next(errors, "#VALUE!"), codes))
        elif getattr(data, "typeName", "") == _NAME_TOKEN and code not in (codes["name"], codes["database"]):
            result.append(token(codes["push"], _table_range(_table(document, data.Index), rest)))
        else:
            result.append(given)
    return result


def _error(text: str, codes: dict[str, int]) -> list[Any]:
    """`#N/A` has a function that gives it. Any other stays as its text, and is an error all the same."""
    if text == "#N/A":
        return [token(codes[symbol], None) for symbol in ("NA", "(", ")")]
    return [token(codes["bad"], text)]


def _table(document: Any, index: int) -> Any:
    tables = document.DatabaseRanges
    return {table.TokenIndex: table for table in map(tables.getByName, tables.getElementNames())}[index]


def _table_range(table: Any, rest: Iterator[Any]) -> Any:
    """The reference for the bracketed part of a table reference, which is taken off `rest`."""
    opening, depth, parts, columns = next(rest).OpCode, 1, set(), []
    while depth:
        part = next(rest)
        parts.add(part.OpCode - opening)
        depth += {_OPEN: 1, _CLOSE: -1}.get(part.OpCode - opening, 0)
        if hasattr(part.Data, "Column"):
            columns.append(part.Data.Column)
    area = table.getDataArea()
    columns = columns or [area.StartColumn, area.EndColumn]
    first, last = area.StartRow + table.ContainsHeader, area.EndRow - table.TotalsRow
    spans = {
        _ALL: (area.StartRow, area.EndRow),
        _HEADERS: (area.StartRow,),
        _DATA: (first, last),
        _TOTALS: (area.EndRow,),
    }
    rows = [row for part in parts for row in spans.get(part, ())] or [first, last]

    def corner(column: int, row: int) -> Any:
        flags = _SHEET_NAMED | (_ROW_RELATIVE if _THIS_ROW in parts else 0)
        return uno.createUnoStruct(
            "com.sun.star.sheet.SingleReference", column, 0, row, 0, area.Sheet, 0, flags
        )

    start, end = corner(min(columns), min(rows)), corner(max(columns), max(rows))
    return uno.createUnoStruct("com.sun.star.sheet.ComplexReference", start, end)
