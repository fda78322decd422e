"""From a workbook file to the same file with fresh values stored in it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain
from pathlib import Path

from xlreliab.core.errors import FileError
from xlreliab.files import require_free, write_file
from xlreliab.hosts.headless.calculation import Outcome, calculate
from xlreliab.hosts.headless.charts import refresh_charts
from xlreliab.hosts.headless.inputs import set_inputs
from xlreliab.hosts.ooxml.metadata import dynamic_array_index
from xlreliab.hosts.ooxml.package import MAX_UNPACKED_BYTES, Package
from xlreliab.hosts.ooxml.sheet import Formula
from xlreliab.hosts.ooxml.workbook import Workbook
from xlreliab.hosts.ooxml.writer import WorkbookWriter


@dataclass(frozen=True)
class Problem:
    """A cell whose call failed, or whose formula could not be calculated."""

    sheet: str
    cell: str
    reason: str

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}: {' '.join(self.reason.split())}"


@dataclass(frozen=True)
class RecalcResult:
    """How many formulas the workbook has, and the problems among them, sheet by sheet and row by row."""

    formulas: int
    problems: tuple[Problem, ...]


def recalc(
    source: str | os.PathLike[str],
    target: str | os.PathLike[str],
    *,
    inputs: Mapping[str, object] | None = None,
    overwrite: bool = False,
) -> RecalcResult:
    """Calculate the workbook `source`, and save it with its values as `target`.

    Args:
        source: An .xlsx or .xlsm file.
        target: The file to write. It is written whole or not at all.
        inputs: Values to set first, by defined name or by address (`"Data!B2"`): a number, text, a
            boolean, a date, `None` to empty the cell, or a list (of rows) for a range.
        overwrite: Whether `target` may replace a file.

    Raises:
        ReliabilityError: If a file cannot be read or written, or an input cannot be set. A formula
            that fails raises nothing: it is one of the result's `problems`.
    """
    source, target = Path(source), Path(target)
    require_free(target, overwrite=overwrite)
    try:
        content, result = recalc_bytes(_read(source), inputs=inputs)
    except FileError as error:
        raise FileError(f"cannot recalculate {source}: {error}") from error
    write_file(target, content, overwrite=overwrite)
    return result


def recalc_bytes(content: bytes, *, inputs: Mapping[str, object] | None = None) -> tuple[bytes, RecalcResult]:
    """`recalc` in memory. The same content gives the same bytes, unless it uses NOW or TODAY."""
    book = Workbook(Package(content))
    writer = WorkbookWriter(book)
    set_inputs(book, writer, inputs or {})
    outcomes, context = calculate(book)
    _store(outcomes, book, writer)
    writer.finish()
    refresh_charts(context)
    problems = tuple(
        Problem(formula.sheet.name, formula.cell, outcome.reason)
        for formula, outcome in outcomes.items()
        if outcome.reason
    )
    return book.package.to_bytes(), RecalcResult(len(outcomes), problems)


def _read(source: Path) -> bytes:
    try:
        if source.stat().st_size > MAX_UNPACKED_BYTES:
            raise FileError(f"its size is past the limit of {MAX_UNPACKED_BYTES / 1e6:,.0f} MB")
        return source.read_bytes()
    except OSError as error:
        raise FileError(error.strerror or str(error)) from error


def _store(outcomes: Mapping[Formula, Outcome], book: Workbook, writer: WorkbookWriter) -> None:
    """Clear the old values before storing any, since one spill may take cells that another has left."""
    for formula, outcome in outcomes.items():
        if outcome.values is None or outcome.area != formula.area:
            for row, column in formula.area.cells():
                writer[formula.sheet].store_result(row, column, None)
    metadata_index = cache(partial(dynamic_array_index, book))
    for formula, outcome in outcomes.items():
        sheet = writer[formula.sheet]
        if outcome.values is None:
            writer.request_calculation()
            continue
        for (row, column), value in zip(
            outcome.area.cells(), chain.from_iterable(outcome.values), strict=True
        ):
            sheet.store_result(row, column, value)
        if outcome.area != formula.area:
            sheet.mark_spill(outcome.area, metadata_index)
