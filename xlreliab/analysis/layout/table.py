"""Finding the table in a sheet: its header, its records, and the rows that are neither."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from xlreliab.analysis.account import Account
from xlreliab.analysis.entries import VALUE_KINDS, Kind, kind_of
from xlreliab.analysis.files.sheet import Entry, Sheet, quoted
from xlreliab.analysis.options import Options
from xlreliab.cells import words
from xlreliab.cells.numbers import is_number
from xlreliab.cells.values import CellError
from xlreliab.core.errors import InputError
from xlreliab.hosts.ooxml.address import column_letters

_HEADER_SEARCH_ROWS = 100
_SAMPLE_CELLS = 400
_ANNOTATION = re.compile(r"[(\[].*[)\]]|[-–—:%°\s]+|[dmyдмг]{1,4}([-./][dmyдмг]{1,4}){2}", re.IGNORECASE)


@dataclass(eq=False)
class Column:
    """One column of the records. `rows` are the row numbers of its cells, as a spreadsheet shows them."""

    index: int
    header: str
    cells: list[Entry]
    rows: list[int]

    @cached_property
    def filled(self) -> list[Entry]:
        """The cells that are not empty and not a stand-in such as `n/a`."""
        gaps = {cell for cell in set(self.cells) if isinstance(cell, str) and _is_gap(cell)}
        return [cell for cell in self.cells if cell is not None and cell not in gaps]

    @cached_property
    def kind(self) -> Kind | None:
        """What most cells hold, or `None` if the column is empty."""
        kinds = Counter(map(kind_of, self.filled[:: len(self.filled) // _SAMPLE_CELLS + 1]))
        if kinds[Kind.DATE] and kinds[Kind.STATUS]:  # "running" stands where there is no date yet
            return Kind.DATE
        return max(Kind, key=kinds.__getitem__) if kinds else None

    @cached_property
    def is_flags(self) -> bool:
        """Whether it holds only 1 and 0, or yes and no."""
        flags = (words.Status.YES, words.Status.NO)
        return bool(self.filled) and all(status_in(cell) in flags for cell in set(self.filled))

    @cached_property
    def role(self) -> str | None:
        return words.column_role(self.header)

    @property
    def letter(self) -> str:
        return column_letters(self.index + 1)

    def __str__(self) -> str:
        return f"{quoted(self.header)} (column {self.letter})" if self.header else f"column {self.letter}"

    def where(self, at: int) -> str:
        return f"row {self.rows[at]}, {self}"


@dataclass
class Table:
    sheet: Sheet
    columns: list[Column]
    rows: list[int]
    header_row: int | None

    def without(self, rows: set[int]) -> "Table":
        """The table less some rows, by their numbers."""
        kept = [row for row in self.rows if row not in rows]
        headers = [column.header for column in self.columns]
        return _table(self.sheet, headers, kept, self.header_row) if rows else self


def status_in(cell: Entry) -> words.Status | None:
    return words.status_of(cell) if isinstance(cell, str | int | float) else None


def _is_gap(text: str) -> bool:
    return len(text) < 16 and not text[-1].isdigit() and words.is_missing(text)


def find_table(sheet: Sheet, options: Options, account: Account) -> Table:
    """The records of a sheet. Every row left out that is not empty goes into the account."""
    used = []
    for number, row in enumerate(sheet.rows, 1):
        if row.count(None) < len(row):
            if any(number in span for span in options.skip_rows):
                account.skip(number, "as asked")
            else:
                used.append(number)
    header_row = _header_row(sheet, used[:_HEADER_SEARCH_ROWS], options)
    if header_row is None:
        headers, start = [""] * len(sheet.rows[0]), _first_record(sheet, used)
        above, body = used[:start], used[start:]
    else:
        at = used.index(header_row)
        headers, above, body = _headers(sheet, used[:at], header_row, used[at + 1 :])
    for number in above:
        account.skip(number, "above the table")
    body = _without_totals(sheet, body, header_row, account)
    if not body:
        raise InputError("the file has no records" + (" below its header" if header_row else ""))
    if header_row and sheet.separator in (",", " "):
        _check_lengths(sheet, header_row, body)
    return _table(sheet, headers, body, header_row)


def _table(sheet: Sheet, headers: list[str], rows: list[int], header_row: int | None) -> Table:
    columns = [
        Column(index, header, [sheet.rows[row - 1][index] for row in rows], rows)
        for index, header in enumerate(headers)
    ]
    return Table(sheet, columns, rows, header_row)


def _has_value(row: list[Entry]) -> bool:
    return any(kind_of(cell) in VALUE_KINDS for cell in row)


def _texts(row: list[Entry]) -> list[str]:
    return [cell for cell in row if isinstance(cell, str)]


def _header_row(sheet: Sheet, numbers: list[int], options: Options) -> int | None:
    """The row of labels that best names the columns of the records below it."""
    valued = [number for number in numbers if _has_value(sheet.rows[number - 1])]
    asked = {words.normalize(name) for name in (options.time, options.status) if name and len(name) > 2}
    best: tuple[tuple[bool, int, int, int], int] | None = None
    for number in numbers:
        row = sheet.rows[number - 1]
        below = [sheet.rows[other - 1] for other in valued if other > number][:5]
        if number in valued or any(isinstance(cell, CellError) for cell in row) or (valued and not below):
            continue
        over_values = [
            cell
            for index, cell in enumerate(row)
            if isinstance(cell, str) and any(kind_of(other[index]) in VALUE_KINDS for other in below)
        ]
        named = [text for text in over_values if _names_a_column(text) or words.normalize(text) in asked]
        width = max((len(other) - other.count(None) for other in below), default=1)
        labels = [text for text in _texts(row) if words.is_label(text)]
        if not labels or (len(labels) == 1 and width > 1 and not _heads_one_of_many(row, below)):
            continue
        if not named and (_is_record(row, below) or (valued and valued[0] < number and len(labels) < 2)):
            continue
        if not named and valued and valued[0] < number and _like(sheet.rows[valued[0] - 1], below[0]):
            continue
        words_only = not all(map(words.is_unit, labels))
        score = (bool(named), len(labels) if words_only else 1, words_only, len(named))
        follows = best is not None and not any(best[1] < other < number for other in valued)
        if best is None or score > best[0] or (score == best[0] and follows and named):
            best = score, number
    return best[1] if best else None


def _names_a_column(text: str) -> bool:
    return bool(words.column_role(text) or words.date_role(text))


def _heads_one_of_many(row: list[Entry], below: list[list[Entry]]) -> bool:
    """Whether a lone label is a header, with remarks beside its column, and not a title."""
    (index, text), *_ = ((index, cell) for index, cell in enumerate(row) if isinstance(cell, str))
    return words.column_role(text) == "time" and kind_of(below[0][index]) is Kind.NUMBER and index > 0


def _like(row: list[Entry], other: list[Entry]) -> bool:
    return list(map(kind_of, row)) == list(map(kind_of, other))


def _is_record(row: list[Entry], below: list[list[Entry]]) -> bool:
    """Whether a row with no number in it is a record with a bad age: `1O5`, or `lost` beside `F`."""
    return any(
        (kind_of(cell) is Kind.STATUS and kind_of(under) is Kind.STATUS)
        or (isinstance(cell, str) and kind_of(under) in VALUE_KINDS and not words.is_label(cell))
        for cell, under in zip(row, below[0] if below else row, strict=True)
    )


def _first_record(sheet: Sheet, numbers: list[int]) -> int:
    """How many rows of titles stand above a table with no header."""
    for at, number in enumerate(numbers):
        cells = [cell for cell in sheet.rows[number - 1] if cell is not None]
        if (
            len(cells) > 1
            or not (isinstance(cells[0], str) and words.is_label(cells[0]))
            or _has_value(cells)
        ):
            return at
    return len(numbers)


def _headers(
    sheet: Sheet, above: list[int], number: int, below: list[int]
) -> tuple[list[str], list[int], list[int]]:
    """Each column's name, joined over a header of several rows; and the rows left above and below it."""
    names = [cell if isinstance(cell, str) else "" for cell in sheet.rows[number - 1]]
    if above and above[-1] == number - 1 and _is_upper_tier(sheet.rows[number - 2]):
        names, above = _joined(sheet.rows[number - 2], names), above[:-1]
    while below and _is_lower_tier(row := sheet.rows[below[0] - 1], names):
        if not _has_value(row):
            names = _joined(list(names), [cell if isinstance(cell, str) else "" for cell in row])
        above, below = above + below[:1] * _has_value(row), below[1:]
    return [" ".join(name.split()) for name in names], above, below


def _is_upper_tier(row: list[Entry]) -> bool:
    texts = _texts(row)
    return (
        not _has_value(row) and (len(texts) > 1 or row[0] is None) and not any(":" in text for text in texts)
    )


def _is_lower_tier(row: list[Entry], names: list[str]) -> bool:
    """Whether this is a row of units, of sub-headers, or of the column numbers that official forms have."""
    cells = [cell for cell in row if cell is not None]
    if _has_value(row):
        return len(cells) > 2 and [quoted(cell).strip('"') for cell in cells] == [
            str(number) for number in range(1, len(cells) + 1)
        ]
    texts = _texts(row)
    if len(texts) < len(cells):
        return False
    if all(words.is_unit(text) or _ANNOTATION.fullmatch(text) for text in texts):
        return any(map(words.normalize, texts)) or len(texts) > 1
    if any(words.is_unit(text) for text in texts) and not any(map(words.status_of, texts)):
        return True
    return (
        len(texts) > 1
        and all(map(words.is_label, texts))
        and any(cell is not None and name in ("", cell) for cell, name in zip(row, names, strict=True))
    )


def _joined(upper: list[Entry], lower: list[str]) -> list[str]:
    """A group's name counts for the columns under it, unless they say enough for themselves."""
    names, group = [], ""
    for top, name in zip(upper, lower, strict=True):
        group = top if isinstance(top, str) else group if name else ""
        alone = words.column_role(name) not in (None, "status") and not words.is_unit(name)
        if name == group or (top is None and words.is_unit(name)):
            names.append(name)
        elif (
            alone
            or words.names_an_identifier(name)
            or (words.names_a_status(name) and not words.outcome_in(name))
        ):
            unit = words.unit_in(group) if words.column_role(name) in ("time", "last_ok") else ""
            names.append(f"{name}, {unit}" if unit and not words.unit_in(name) else name)
        else:
            names.append(f"{group} {name}".strip())
    return names


def _without_totals(sheet: Sheet, body: list[int], header_row: int | None, account: Account) -> list[int]:
    header = sheet.rows[header_row - 1] if header_row else None
    end = len(body)
    while end and _is_summary(sheet.rows[body[end - 1] - 1], last=end == len(body)):
        end -= 1
    records = []
    for at, number in enumerate(body):
        row = sheet.rows[number - 1]
        first = next(cell for cell in row if cell is not None)
        if row == header:
            account.skip(number, "the header again")
        elif at >= end or (isinstance(first, str) and _starts_a_total(first) and not _has_status(row)):
            account.skip(number, "totals" if _has_value(row) else "below the table")
        else:
            records.append(number)
    return records


def _starts_a_total(text: str) -> bool:
    return text[0] in "TtSsGgИиВвСсОо" and words.is_total(text)


def _has_status(row: list[Entry]) -> bool:
    return any(kind_of(cell) is Kind.STATUS for cell in row)


def _is_summary(row: list[Entry], *, last: bool) -> bool:
    """Whether a row at the foot of the table is a total, an average or a footnote."""
    cells = [cell for cell in row if cell is not None]
    texts = _texts(row)
    if last and isinstance(cells[0], str) and words.is_total(cells[0]):
        return True
    if _has_status(row) or not texts:
        return False
    if len(cells) == 1:
        return texts[0] == "```" or words.is_total(texts[0]) or (words.is_label(texts[0]) and " " in texts[0])
    label = next((text for text in texts if kind_of(text) is Kind.TEXT), "")
    return words.is_total(label) or (label is cells[0] and words.is_statistic(label))


def _check_lengths(sheet: Sheet, header_row: int, body: list[int]) -> None:
    """Refuse a row whose fields have slid along, as they do when `1,234` is not in quotes."""
    width = sheet.lengths[header_row - 1]
    usual = min(sheet.lengths[number - 1] for number in body)
    for number in body:
        row, length = sheet.rows[number - 1], sheet.lengths[number - 1]
        extra = [cell for cell in row[width:] if cell is not None]
        if length <= width or (not extra and length == usual):
            continue
        split = any(
            isinstance(left, str) and isinstance(right, str) and is_number(f"{left}{sheet.separator}{right}")
            for left, right in pairwise(row)
        )
        if split or (extra and (sheet.separator == " " or _has_value(extra) or _has_status(extra))):
            raise InputError(
                f"row {number} has {length} fields but the header has {width}; put quotation marks round "
                "numbers and remarks that hold the separator, or save the file with semicolons"
            )
