"""The table's rows as life records."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from xlreliab.analysis.account import Account, counted, rows_named
from xlreliab.analysis.files.sheet import quoted
from xlreliab.analysis.layout.ages import Age, NumberReader, is_endless, unreadable
from xlreliab.analysis.layout.dates import DateReader
from xlreliab.analysis.layout.roles import Roles
from xlreliab.analysis.layout.statuses import read_status
from xlreliab.analysis.layout.table import Column, Table
from xlreliab.analysis.options import Options
from xlreliab.cells import words
from xlreliab.cells.words import Status
from xlreliab.core.errors import InputError

_DAY = dt.timedelta(days=1)


class Record(NamedTuple):
    """`count` units that failed, or were suspended, at age `time`. `row` is their row in the file."""

    time: float
    failed: bool
    count: int
    last_ok: float | None
    entry: float | None
    row: int


class _Life(NamedTuple):
    """One age found on row number `at` of the table, with the outcome that its column gives."""

    at: int
    column: Column
    age: Age
    failed: bool | None


class RecordReader:
    """Reads the columns that have a role, and checks that they agree with each other."""

    def __init__(self, table: Table, roles: Roles, options: Options, account: Account) -> None:
        self._table, self._roles, self._options, self._account = table, roles, options, account
        ages = [] if roles.dated else [*roles.times, roles.start, roles.last_ok, roles.entry]
        numeric = [*filter(None, ages), *roles.counts, *roles.tallies]
        self._numbers = NumberReader(numeric, options.decimal, table.sheet.separator)
        self._status = self._read_statuses()
        self._last_ok: list[float | None] = [None] * len(table.rows)
        self._entry: list[float | None] = [None] * len(table.rows)
        self._assumed_failed = 0

    @property
    def unit(self) -> str:
        return "days" if self._roles.dated else self._numbers.unit

    def records(self) -> list[Record]:
        lives = list(self._lives_from_dates() if self._roles.dated else self._lives_from_ages())
        self._require_an_age_on_every_row({life.at for life in lives})
        records = list(self._tallied(lives) if self._roles.tallies else self._counted(lives))
        for row in sorted(set(self._table.rows) - {record.row for record in records}):
            self._account.skip(row, "a count of 0")
        self._account.notes += filter(None, [self._numbers.note])
        if not records:
            raise InputError("the file has no records with a count above 0")
        self._note_assumptions(lives, records)
        return records

    def _read_statuses(self) -> list[bool | None]:
        columns = self._roles.status
        read = [read_status(column, self._options.failed_values, self._account) for column in columns]
        for column, other in zip(columns[1:], read[1:], strict=True):
            if other != read[0]:
                at = next(
                    at for at, pair in enumerate(zip(read[0], other, strict=True)) if pair[0] != pair[1]
                )
                raise InputError(
                    f"the status could be {columns[0]} or {column}, which disagree in row {column.rows[at]}; "
                    "choose one with --status"
                )
        return read[0] if read else [None] * len(self._table.rows)

    def _plain_ages(self, column: Column | None) -> list[float | None]:
        if column is None:
            return [None] * len(self._table.rows)
        ages = self._numbers.ages(column)
        for at, age in enumerate(ages):
            if age and age != Age(age.value):
                raise unreadable(column, at, "a plain number")
        return [age.value if age else None for age in ages]

    def _lives_from_ages(self) -> Iterator[_Life]:
        roles = self._roles
        self._last_ok, self._entry = self._plain_ages(roles.last_ok), self._plain_ages(roles.entry)
        starts = self._plain_ages(roles.start)
        ages = {}
        for column in roles.times:
            cells = [None if roles.last_ok and is_endless(cell) else cell for cell in column.cells]
            ages[column] = self._numbers.ages(replace(column, cells=cells))
        for at, last_ok in enumerate(self._last_ok):
            found = [(column, age) for column in ages if (age := ages[column][at])]
            for column, age in found:
                if roles.start:
                    age = self._since(roles.start, starts[at], age, at)
                outcome = roles.times[column]
                yield _Life(at, column, age, None if outcome is None else outcome is Status.FAILED)
            if not found and roles.last_ok and last_ok is not None:
                yield _Life(at, roles.last_ok, Age(last_ok), False)

    def _since(self, column: Column, start: float | None, age: Age, at: int) -> Age:
        if start is None or start > (age.value if age.low is None else age.low):
            raise unreadable(column, at, "a reading at or below the row's last one")
        return Age(age.value - start, None if age.low is None else age.low - start, age.outlasted)

    def _lives_from_dates(self) -> Iterator[_Life]:
        roles, account = self._roles, self._account
        assert roles.start is not None
        columns = [column for column in (roles.start, *roles.times, roles.last_ok, roles.entry) if column]
        reader = DateReader(columns, self._options.date_order)
        dates = {column: reader.dates(column) for column in columns}
        as_of = reader.as_of(self._options.as_of) if self._options.as_of else None
        self._require_known_ends()
        running = []
        for at, start in enumerate(dates[roles.start]):
            if start is None:
                raise unreadable(roles.start, at, "a date")
            days = {column: (date - start) / _DAY for column in columns if (date := dates[column][at])}
            for column, age in days.items():
                if age < 0:
                    raise unreadable(column, at, f"on or after the start, {quoted(start)}")
                if as_of and (start + age * _DAY).date() > as_of.date():
                    raise InputError(
                        f"{column.where(at)}: {quoted(column.cells[at])} is after the --as-of date"
                    )
            self._last_ok[at] = days.get(roles.last_ok) if roles.last_ok else None
            self._entry[at] = days.get(roles.entry) if roles.entry else None
            if end := next((column for column in roles.times if column in days), None):
                yield _Life(at, end, Age(days[end]), self._outcome_of_date(end, at))
            elif self._status[at]:
                raise unreadable(
                    next(iter(roles.times)), at, "a date, although the status says that the unit failed"
                )
            elif roles.last_ok in days:
                yield _Life(at, roles.last_ok, Age(days[roles.last_ok]), False)  # type: ignore[arg-type,index]
            else:
                running.append(self._table.rows[at])
                yield _Life(at, roles.start, Age(max(((as_of or start) - start) / _DAY, 0)), False)
        self._note_dates(reader, as_of, running)

    def _outcome_of_date(self, column: Column, at: int) -> bool | None:
        outcome = self._roles.times[column]
        if outcome is not None:
            return outcome is Status.FAILED
        return False if Status.FAILED in self._roles.times.values() and not self._status[at] else None

    def _require_known_ends(self) -> None:
        """A unit that was removed may have failed or not, so a removal date alone is not enough."""
        (column, outcome), *others = self._roles.times.items()
        unclear = (
            words.speaks_of_removal(column.header)
            or words.outcome_in(column.header) is None is not column.role
        )
        if unclear and not (outcome or others or self._roles.status or self._options.status):
            raise InputError(
                f"{column} does not say whether a unit had failed by that date; name a status column with "
                "--status, or pass --status none if every such date is a failure"
            )

    def _note_dates(self, reader: DateReader, as_of: dt.datetime | None, running: list[int]) -> None:
        if running and as_of is None:
            raise InputError(
                f"there is no date of failure or removal in {rows_named(running, 4)}; give the date on which "
                "such units were still running, as in --as-of 2024-12-31"
            )
        notes = self._account.notes
        notes += filter(None, ["Ages are in days from the start date.", reader.note])
        if running:
            notes.append(
                f"{counted(len(running), 'row')} with no end date: still running on {quoted(as_of)}."
            )
        if reader.may_be_swapped:
            self._account.cautions.append(
                "Some dates are text, and all the others fall on days 1 to 12. A spreadsheet may have swapped "
                "their day and month when they were typed in; check them."
            )

    def _require_an_age_on_every_row(self, found: set[int]) -> None:
        for at in range(len(self._table.rows)):
            if at not in found:
                raise unreadable(next(iter(self._roles.times)), at, "an age")

    def _tallied(self, lives: list[_Life]) -> Iterator[Record]:
        tallies = {column: self._numbers.counts(column) for column in self._roles.tallies}
        for life in lives:
            for column, outcome in self._roles.tallies.items():
                if count := tallies[column][life.at]:
                    failed = outcome is Status.FAILED
                    open_ended = life.age.outlasted or life.column is self._roles.last_ok
                    yield self._record(life, failed and not open_ended, count)

    def _counted(self, lives: list[_Life]) -> Iterator[Record]:
        roles = self._roles
        counts = {column: self._numbers.counts(column) for column in roles.counts}
        in_order = sorted(roles.times, key=lambda column: column.index)
        if len(roles.counts) == 1 and len(lives) > len(self._table.rows):
            raise InputError(
                f"{roles.counts[0]} may count the failures or the suspensions; give each its own count column"
            )
        marked = any(life.age.outlasted for life in lives)
        for life in lives:
            count: float | None = 1
            if roles.counts:
                column = roles.counts[in_order.index(life.column) if len(counts) > 1 else 0]
                if (count := counts[column][life.at]) is None:
                    raise unreadable(column, life.at, "a count")
            if count:
                yield self._record(life, self._outcome(life, marked=marked), count)

    def _outcome(self, life: _Life, *, marked: bool) -> bool:
        stated = self._status[life.at]
        implied = False if life.age.outlasted else life.failed
        if stated is not None and implied is not None and stated != implied:
            status = self._roles.status[0]
            raise InputError(
                f"{life.column.where(life.at)}: {quoted(life.column.cells[life.at])} means a "
                f"{'failure' if implied else 'suspension'}, but the status is {quoted(status.cells[life.at])}; "
                "correct one of them, or pass --status none"
            )
        if stated is None and implied is None:
            if self._roles.status and not marked:
                status = self._roles.status[0]
                raise InputError(
                    f"{status.where(life.at)}: there is no status; fill it in, or, if only failures are marked, "
                    "give their mark with --failed-value"
                )
            self._assumed_failed += 1
            return True
        return bool(implied if stated is None else stated)

    def _record(self, life: _Life, failed: bool, count: float) -> Record:
        time, entry = life.age.value, self._entry[life.at]
        last_ok = life.age.low if life.age.low is not None else self._last_ok[life.at]
        where, skip = life.column.where(life.at), f"--skip-rows {self._table.rows[life.at]}"
        if failed and time == 0:
            raise InputError(
                f"{where}: a failure at age 0 cannot be fitted; give it its real age, or pass {skip}"
            )
        if last_ok is not None and last_ok > time:
            raise InputError(
                f"{where}: the unit was last seen working at {last_ok:g}, after {time:g}; correct it, or pass {skip}"
            )
        if not failed or last_ok == time:
            last_ok = None
        if entry and entry > (time if last_ok is None else last_ok):
            raise InputError(
                f"{where}: observation began at {entry:g}, after this age; correct it, or pass {skip}"
            )
        return Record(time, failed, int(count), last_ok, entry, self._table.rows[life.at])

    def _note_assumptions(self, lives: list[_Life], records: list[Record]) -> None:
        notes, roles = self._account.notes, self._roles
        if any(life.age.outlasted for life in lives):
            notes.append('An age marked "+" or ">" was read as a suspension.')
        intervals = any(record.last_ok is not None for record in records)
        if intervals and any(not record.failed for record in records) and roles.tallies:
            notes.append("Suspensions counted in an interval were placed at its end.")
        if self._assumed_failed == len(records) and not self._options.status:
            self._account.cautions.append(
                "The file has no status column, so every record was read as a failure. If other units are "
                "still working, add them: without them the life comes out too short."
            )
        inspected = any(
            word.startswith(("inspect", "осмотр"))
            for c in roles.times
            for word in words.normalize(c.header).split()
        )
        if inspected and not intervals:
            self._account.cautions.append(
                "Failures were taken to happen at the ages given. If they were only found then, add a column "
                '"last_ok" with the age at the inspection before.'
            )
