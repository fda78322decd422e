"""Which checks a formula depends on, found by following its references."""

import re
from collections import defaultdict
from collections.abc import Iterable

from xlsxwriter.utility import quote_sheetname, xl_cell_to_rowcol

from xlreliab.templates.kit.formulas import Area

_TOKEN = re.compile(
    r'"[^"]*"'
    r"|('[^']+'|\w+)!(\$[A-Z]+\$?\d+)(?::(\$[A-Z]+\$?\d+))?"
    r"|\b([a-z][a-z0-9_]*)"
)


class Trace:
    """For each range and defined name, the checks upstream of it. A check is known by a number."""

    def __init__(self) -> None:
        self._names: dict[str, set[int]] = defaultdict(set)
        self._columns: dict[tuple[str, int], list[tuple[int, int, set[int]]]] = defaultdict(list)

    def record(self, area: Area, checks: set[int]) -> None:
        top, left, bottom, right = area.bounds
        for column in range(left, right + 1):
            self._columns[quote_sheetname(area.sheet), column].append((top, bottom, checks))
        if area.name:
            self.record_name(area.name, checks)

    def record_name(self, name: str, checks: set[int]) -> None:
        self._names[name] |= checks

    def upstream(self, formulas: Iterable[str]) -> set[int]:
        found: set[int] = set()
        for sheet, first, last, name in {token for text in formulas for token in _TOKEN.findall(text)}:
            if name:
                found |= self._names[name]
            elif sheet:
                (top, left), (bottom, right) = xl_cell_to_rowcol(first), xl_cell_to_rowcol(last or first)
                for column in range(left, right + 1):
                    for start, end, checks in self._columns[sheet, column]:
                        if start <= bottom and top <= end:
                            found |= checks
        return found
