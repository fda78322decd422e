"""The life_data workbook filled in with a log's records, with how the file was read and its rows."""

import datetime as dt
import math
from statistics import median

from xlreliab.analysis.account import counted
from xlreliab.analysis.files.sheet import Entry, quoted
from xlreliab.analysis.findings import Settings
from xlreliab.analysis.log import FailureLog
from xlreliab.analysis.summary import how_it_was_read
from xlreliab.cells.values import CellError
from xlreliab.templates.kit import Book, style
from xlreliab.templates.kit.canvas import Constant, write_constant
from xlreliab.templates.life_analysis.sheets import draw_analysis
from xlreliab.templates.life_analysis.study import Inputs

_LABEL_WIDTH, _TEXT_WIDTH = 18, 92
_LONGEST_TEXT = 32_767  # what a cell holds


def draw_report(log: FailureLog, settings: Settings) -> Book:
    book = Book()
    purpose = (
        f"The records of {log.name}. The sheet Reading tells how the file was read, and Source has its rows. "
        "Change a shaded cell, and the results follow."
    )
    cautions = log.account.cautions
    pointer = f"See the sheet Reading for {counted(len(cautions), 'caution')} on the file. " * bool(cautions)
    draw_analysis(book, "Life data analysis", purpose, _inputs(log, settings), pointer)
    _reading(book, log)
    _source(book, log)
    return book


def _inputs(log: FailureLog, settings: Settings) -> Inputs:
    times, failed, counts, last_ok, entry, rows = zip(*log.records, strict=True)
    middle = median(times) / 2
    return Inputs(
        times=times,
        status=["F" if each else "S" for each in failed],
        counts=counts if set(counts) != {1} else (),
        last_ok=last_ok,
        entry=entry,
        file_rows=rows,
        unit=log.unit,
        distribution=settings.distribution,
        confidence=settings.confidence,
        assumed_shape=settings.shape,
        mission_time=round(middle, -math.floor(math.log10(middle))) if middle else None,
    )


def _reading(book: Book, log: FailureLog) -> None:
    purpose = (
        f"What was made of {log.name} when this report was written. This sheet does not follow later changes."
    )
    (panel,) = book.sheet("Reading", "How the file was read", purpose, [_LABEL_WIDTH, _TEXT_WIDTH]).panels
    canvas = book.work.canvas
    cautions = [("Caution", text) for text in log.account.cautions]
    for label, text in how_it_was_read(log, 20) + cautions:
        line = panel.take()
        lines = style.lines_needed(text, style.pixels(_TEXT_WIDTH), 10)
        canvas.worksheet(line).set_row_pixels(line.row, 4 + 17 * lines)
        canvas.constant(line.part(0, 0, 1), label, "label")
        canvas.constant(line.part(0, 1, 1), text, "remark")


def _source(book: Book, log: FailureLog) -> None:
    """Each cell at the address that it has in the file, and beside each row left out, the reason."""
    canvas, rows = book.work.canvas, log.sheet.rows
    sheet, width = canvas.workbook.add_worksheet("Source"), len(rows[0])
    plain, heading, remark = canvas.format("plain"), canvas.format("text_header"), canvas.format("unit")
    skipped = {row: reason for reason, numbers in log.account.skipped.items() for row in numbers}
    for number, row in enumerate(rows, 1):
        for across, entry in enumerate(row):
            if entry is not None:
                look = heading if number == log.header_row else plain
                write_constant(sheet, number - 1, across, _constant(entry), look)
        if number in skipped:
            write_constant(sheet, number - 1, width, f"Left out: {skipped[number]}", remark)
    sample = rows[(log.header_row or 1) - 1 :][:200]
    for across in range(width):
        longest = max(len(str(_constant(row[across]) or "")) for row in sample)
        sheet.set_column(across, across, min(longest + 4, 50))
    sheet.set_column(width, width, 36)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    if log.header_row and log.header_row < 10:
        sheet.freeze_panes(log.header_row, 0)


def _constant(entry: Entry) -> Constant:
    if isinstance(entry, CellError | dt.datetime | dt.timedelta):
        return quoted(entry)
    if isinstance(entry, float) and not math.isfinite(entry):
        return str(entry)
    return entry[:_LONGEST_TEXT] if isinstance(entry, str) else entry
