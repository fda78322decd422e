"""Handing out a table's columns, each to one role at most."""

from itertools import pairwise

from xlreliab.analysis.account import listed
from xlreliab.analysis.layout.table import Column, Table
from xlreliab.analysis.options import NO_COLUMN, Options
from xlreliab.cells.numbers import readings
from xlreliab.cells.words import normalize
from xlreliab.core.errors import InputError

_FLAGS = ("time", "status", "count", "start", "last_ok", "entry")


def flag(role: str) -> str:
    return "--" + role.replace("_", "-")


class Chooser:
    """The columns that the user has named, those taken since, and those still free."""

    def __init__(self, table: Table, options: Options) -> None:
        self.headed = table.header_row is not None
        self.columns = [column for column in table.columns if column.header or column.kind]
        self.taken: list[Column] = []
        self._given: dict[str, Column | None] = {}
        for role in _FLAGS:
            if (name := getattr(options, role)) is not None:
                column = self._given[role] = self._find(name, role)
                if column in self.taken:
                    raise InputError(f"{flag(role)} names {column}, which another flag names too")
                self.take(*filter(None, [column]))

    @property
    def free(self) -> list[Column]:
        return [column for column in self.columns if column not in self.taken]

    def take(self, *columns: Column) -> None:
        self.taken += columns

    def was_asked(self, role: str) -> bool:
        """Whether the user named a column for this role, or said that there is none."""
        return role in self._given

    def given(self, role: str) -> Column | None:
        return self._given.get(role)

    def pick(self, role: str, candidates: list[Column], what: str) -> Column | None:
        """The column that the user named, or else the only candidate."""
        return self.given(role) if self.was_asked(role) else self.one(candidates, what, role)

    def one(self, candidates: list[Column], what: str, role: str) -> Column | None:
        if len(candidates) > 1:
            names = listed([str(column) for column in candidates], joiner="or")
            raise InputError(f"{what} could be {names}; choose one with {flag(role)}")
        return candidates[0] if candidates else None

    def _find(self, name: str, role: str) -> Column | None:
        """A column by its header, its letter, its number, or the start of its header."""
        name, wanted = name.strip(), normalize(name)
        if wanted == NO_COLUMN and role != "time":
            return None
        for matches in (
            [column for column in self.columns if column.header == name],
            [column for column in self.columns if wanted and normalize(column.header) == wanted],
            [column for column in self.columns if name.upper() in (column.letter, str(column.index + 1))],
            [
                column
                for column in self.columns
                if f"{normalize(column.header)} ".startswith(f"{wanted} ") and wanted
            ],
        ):
            if matches:
                return self.one(matches, f'"{name}"', role)
        names = listed([str(column) for column in self.columns], most=20)
        raise InputError(f'{flag(role)}: there is no column "{name}"; the columns are {names}')


def whole_numbers(column: Column, *, fractions: bool = False) -> list[float]:
    """A first look at a column: its numbers if all are plain and whole, or else nothing."""
    numbers = []
    for cell in column.filled[:2000]:
        if isinstance(cell, str):
            point, comma = readings(cell)
            cell = comma if point is None else point
        if not isinstance(cell, int | float) or (cell % 1 and not fractions):
            return []
        numbers.append(cell)
    return numbers


def is_running_number(column: Column) -> bool:
    """Whether the column numbers the rows: three or more consecutive numbers, in any order."""
    numbers = whole_numbers(column)
    ordered = sorted(numbers)
    return len(ordered) > 2 and all(high - low == 1 for low, high in pairwise(ordered))
