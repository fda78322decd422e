"""A status column as failed, suspended or not stated."""

from collections import Counter

from xlreliab.analysis.account import Account, listed
from xlreliab.analysis.entries import Kind, kind_of
from xlreliab.analysis.files.sheet import Entry, quoted
from xlreliab.analysis.layout.ages import is_dash, unreadable
from xlreliab.analysis.layout.dates import holds_no_date
from xlreliab.analysis.layout.table import Column, status_in
from xlreliab.cells import words
from xlreliab.cells.numbers import readings
from xlreliab.cells.values import CellError
from xlreliab.cells.words import Status
from xlreliab.core.errors import InputError


def read_status(column: Column, failed_values: tuple[str, ...], account: Account) -> list[bool | None]:
    """True for a failure, False for a suspension, `None` where the cell does not say."""
    if column.kind is Kind.DATE or (
        column.kind is Kind.NUMBER
        and words.column_role(column.header) is None
        and words.date_role(column.header) == "failure"
        and not failed_values
        and not column.is_flags
    ):
        return _by_failure_date(column, account)
    tally = Counter(column.cells)
    for cell in tally:
        if isinstance(cell, CellError) or (isinstance(cell, str) and _is_unknown(cell)):
            raise unreadable(column, column.cells.index(cell), "a status")
    values = list(tally)
    meaning = _as_told(column, values, failed_values) if failed_values else _by_words(column, values, account)
    said = [
        f"{listed(list(dict.fromkeys(map(quoted, cells))))} as {noun}"
        for outcome, noun in ((True, "a failure"), (False, "a suspension"))
        if (cells := sorted((cell for cell in values if meaning[cell] is outcome), key=str))
    ]
    account.notes.append(
        f"In column {column.letter}, {' and '.join(said).replace(' as ', ' was read as ', 1)}."
    )
    return [meaning[cell] for cell in column.cells]


def _is_unknown(text: str) -> bool:
    return words.is_missing(text) and not (
        is_dash(text) or text in "+*✓✔√" or words.normalize(text) == "none"
    )


def key(cell: Entry) -> str:
    """A value as it is compared with `--failed-value`: `1`, `1.0` and TRUE are the same."""
    if isinstance(cell, str):
        point, comma = readings(cell)
        number = comma if point is None else point
        text = words.normalize(cell) or cell
        return f"{number:.12g}" if number is not None else {"true": "1", "false": "0"}.get(text, text)
    return f"{cell:.12g}" if isinstance(cell, int | float) else ""


def _as_told(column: Column, values: list[Entry], failed_values: tuple[str, ...]) -> dict[Entry, bool | None]:
    wanted, present = set(map(key, failed_values)), {key(cell) for cell in values if cell is not None}
    for value in failed_values:
        if key(value) not in present and not (column.is_flags and key(value) in ("0", "1")):
            held = listed([quoted(cell) for cell in values if cell is not None])
            raise InputError(f'--failed-value: {column} has no "{value}"; it holds {held}')
    others = [cell for cell in values if cell is not None and key(cell) not in wanted]
    for cell in others:
        if status_in(cell) is Status.FAILED and len(present) > 2:
            raise InputError(
                f"{column} also holds {quoted(cell)}, which would be read as a suspension; "
                "give --failed-value once for each value that means a failure"
            )
    explicit = any(status_in(cell) in (Status.SUSPENDED, Status.NO) for cell in others)
    return {cell: None if cell is None and explicit else key(cell) in wanted for cell in values}


def _by_words(column: Column, values: list[Entry], account: Account) -> dict[Entry, bool | None]:
    stated = {cell: status_in(cell) for cell in values if cell is not None and not is_dash(cell)}
    if Status.FAILED in stated.values():  # beside "failed", "removed" is a removal without failure
        stated |= {cell: Status.SUSPENDED for cell in stated if _is_removal(cell)}
    if unknown := [cell for cell, status in stated.items() if status is None]:
        raise InputError(
            f"{column.where(column.cells.index(unknown[0]))}: {quoted(unknown[0])} is not a known status "
            f"(the column holds {listed(list(map(quoted, stated)))}); give --failed-value for each value that "
            "means a failure, or name another column with --status"
        )
    coded = [cell for cell, status in stated.items() if status in (Status.YES, Status.NO)]
    yes = words.meaning_of_yes(column.header)
    if coded and (yes is None or (column.header and not words.names_a_status(column.header))):
        raise InputError(
            f"{column} does not say which of its values means a failure ({listed(list(map(quoted, coded)))}); "
            "say which with --failed-value"
        )
    if coded and words.outcome_in(column.header) is None and not words.has_legend(column.header):
        account.cautions.append(
            f"{str(column)[0].upper()}{str(column)[1:]} does not say what its codes mean, so 1 (or yes) was taken as a "
            "failure, as is usual. If it is the other way round, pass --failed-value 0."
        )
    outcome = {Status.FAILED: True, Status.SUSPENDED: False, Status.YES: yes is Status.FAILED}
    outcome[Status.NO] = not outcome[Status.YES]
    return dict.fromkeys(values) | {cell: outcome[status] for cell, status in stated.items() if status}


def _is_removal(cell: Entry) -> bool:
    return isinstance(cell, str) and len(cell.split()) == 1 and words.speaks_of_removal(cell)


def _by_failure_date(column: Column, account: Account) -> list[bool | None]:
    for at, cell in enumerate(column.cells):
        if not holds_no_date(cell) and kind_of(cell) is not column.kind:
            raise unreadable(column, at, "a date")
    account.notes.append(
        f"A unit with a date in column {column.letter} was read as a failure, any other as a suspension."
    )
    return [not holds_no_date(cell) for cell in column.cells]
