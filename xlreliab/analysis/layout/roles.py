"""Which column is which. Where two answers are possible, it stops and names the flag that decides."""

from dataclasses import dataclass, field
from statistics import median

from xlreliab.analysis.account import Account, listed
from xlreliab.analysis.entries import Kind, written_age
from xlreliab.analysis.layout.chooser import Chooser, is_running_number, whole_numbers
from xlreliab.analysis.layout.table import Column, Table, status_in
from xlreliab.analysis.options import Options
from xlreliab.cells import words
from xlreliab.cells.words import Status
from xlreliab.core.errors import InputError

_ENDS = {"failure": Status.FAILED, "suspension": Status.SUSPENDED, "removal": None, "end": None}
_SERIAL_DATES = (20_000, 80_000)  # the years 1954 to 2119


@dataclass
class Roles:
    """The columns in use.

    `times` hold ages, or with `dated` the dates on which lives ended; each with the outcome that its header
    gives, if any. `tallies` count the failures and the suspensions at each age.
    """

    times: dict[Column, Status | None]
    dated: bool = False
    start: Column | None = None
    status: list[Column] = field(default_factory=list)
    counts: list[Column] = field(default_factory=list)
    tallies: dict[Column, Status] = field(default_factory=dict)
    last_ok: Column | None = None
    entry: Column | None = None

    def named(self) -> dict[str, list[Column]]:
        """The columns by the name of their role."""
        noun = "date" if self.dated else "time"
        prefix = {Status.FAILED: "failure_", Status.SUSPENDED: "suspension_", None: "end_" * self.dated}
        pairs = [
            ("start", self.start),
            *((prefix[outcome] + noun, column) for column, outcome in self.times.items()),
            *(("status", column) for column in self.status),
            *(("count", column) for column in self.counts),
            *((prefix[outcome] + "count", column) for column, outcome in self.tallies.items()),
            ("last_ok", self.last_ok),
            ("entry", self.entry),
        ]
        return {role: [c for other, c in pairs if other == role and c] for role, column in pairs if column}

    @property
    def columns(self) -> list[Column]:
        return [column for columns in self.named().values() for column in columns]


def assign_roles(table: Table, options: Options, account: Account) -> Roles:
    chooser = Chooser(table, options)
    roles = _dates(chooser, options) or _ages(chooser, account)
    if options.as_of and not roles.dated:
        raise InputError(
            "--as-of needs dates, but the ages are numbers; name the first date's column with --start"
        )
    chooser.take(*roles.columns)
    _status_and_counts(chooser, roles, options, account)
    return roles


def _holds_dates(column: Column) -> bool:
    """Dates proper, or the serial numbers of dates under a header that cannot mean an age."""
    if column.kind is not Kind.NUMBER:
        return column.kind is Kind.DATE
    named = {"date", "дата"} & set(words.normalize(column.header).split())
    return bool(named or (words.date_role(column.header) == "start" and column.role is None)) and _serials(
        column
    )


def _serials(column: Column) -> bool:
    numbers = whole_numbers(column, fractions=True)
    return bool(numbers) and all(_SERIAL_DATES[0] < x < _SERIAL_DATES[1] or x > 19e6 for x in numbers)


def _age_candidates(chooser: Chooser) -> list[Column]:
    """The columns that say they hold ages."""
    dated = any(column.kind is Kind.DATE for column in chooser.columns)
    found = [
        column
        for column in chooser.free
        if (column.role == "time" or _has_marked_ages(column))
        and column.kind in (Kind.NUMBER, Kind.DURATION)
        and not (
            column.kind is Kind.DURATION and dated and words.normalize(column.header) in ("time", "время")
        )
        and not _holds_dates(column)
    ]
    return [column for column in found if not words.names_another_time(column.header)] or [
        column
        for column in found
        if words.is_unit(column.header) and max(whole_numbers(column), default=0) < 1900
    ]


def _has_marked_ages(column: Column) -> bool:
    if column.role or column.kind is not Kind.NUMBER or words.names_an_identifier(column.header):
        return False
    ages = [written_age(cell) for cell in column.filled[:200] if isinstance(cell, str)]
    spans = {"interval", "period", "интервал", "период"} & set(words.normalize(column.header).split())
    return any(age and (age.outlasted or (age.low and spans)) for age in ages)


def _dates(chooser: Chooser, options: Options) -> Roles | None:
    """The roles when ages must be worked out from dates."""
    time, start = chooser.given("time"), chooser.given("start")
    dates = [column for column in chooser.free if _holds_dates(column)]
    if time or start:
        if not _holds_dates(time or start):  # type: ignore[arg-type]
            return None
    elif not dates or (_age_candidates(chooser) and not options.as_of):
        return None

    def meaning(*names: str) -> list[Column]:
        return [
            column
            for column in chooser.free
            if words.date_role(column.header) in names
            and (column in dates or _may_hold_dates(column) or (_serials(column) and column.role != "time"))
        ]

    starts = [column for column in meaning("start") if column in dates]
    unnamed = [column for column in dates if words.date_role(column.header) is None]
    if not (time or start or starts or len(dates) > 1) and _unnamed_numbers(chooser):
        return None
    if not chooser.headed and not (time or start) and len(unnamed) == 2:
        start, time = sorted(unnamed, key=lambda column: -len(column.filled))
    start = start or chooser.one(starts, "the date on which each unit began service", "start")
    if start is None:
        raise InputError(
            "ages need two dates, and no column is clearly the date on which each unit began service; "
            "name it with --start, or a column of ages with --time"
        )
    chooser.take(start)
    ends = [column for column in meaning(*_ENDS) if column is not time]
    if time:
        ends = [
            time,
            *(column for column in ends if _end_role(time) != "end" != _end_role(column) != _end_role(time)),
        ]
    elif not ends:
        ends = [
            column
            for column in unnamed
            if column is not start and words.normalize(column.header) in ("date", "дата")
        ]
    last_ok = chooser.given("last_ok") or chooser.one(
        meaning("last_ok"), "the last good inspection", "last_ok"
    )
    if not ends:
        raise InputError("no column is clearly the date of failure or removal; name it with --time")
    failures = [column for column in ends if _end_role(column) == "failure"]
    others = [column for column in ends if column not in failures]
    for group in (failures, others):
        chooser.one(group, "the date of failure or removal", "time")
    times = {column: _ENDS[_end_role(column)] for column in failures + others}
    return Roles(times, dated=True, start=start, last_ok=last_ok, entry=chooser.given("entry"))


def _end_role(column: Column) -> str:
    role = words.date_role(column.header)
    return role if role in _ENDS else "end"


def _may_hold_dates(column: Column) -> bool:
    """An empty column of failure dates, or one of dates that are mostly unreadable."""
    if column.kind is None:
        return column.role in (None, "status") and not _names_a_reason(column)
    return column.kind is Kind.TEXT and bool({"date", "дата"} & set(words.normalize(column.header).split()))


def _names_a_reason(column: Column) -> bool:
    return (
        words.outcome_in(column.header) is not None
        and column.role is None
        and not ({"date", "дата"} & set(words.normalize(column.header).split()))
    )


def _unnamed_numbers(chooser: Chooser) -> list[Column]:
    return [
        column
        for column in chooser.free
        if column.kind in (Kind.NUMBER, Kind.DURATION)
        and column.role is None
        and not (column.is_flags or _holds_dates(column) or words.names_an_identifier(column.header))
        and not (is_running_number(column) and len(chooser.columns) > 1)
    ]


def _ages(chooser: Chooser, account: Account) -> Roles:
    times = _side_by_side(chooser)
    if not times:
        time = chooser.given("time") or _time(chooser, account)
        times = {time: Status.SUSPENDED if words.names_suspensions(time.header) else None}
    chooser.take(*times)
    roles = Roles(times, start=chooser.given("start"))
    numeric = [column for column in chooser.free if column.kind in (Kind.NUMBER, Kind.DURATION)]
    numeric = [column for column in numeric if not _holds_dates(column)]
    roles.last_ok = chooser.pick(
        "last_ok", [c for c in numeric if c.role == "last_ok"], "the last good inspection"
    )
    roles.entry = chooser.pick("entry", [c for c in numeric if c.role == "entry"], "the age at entry")
    if not any(map(chooser.was_asked, ("start", "last_ok", "entry"))):
        for column in numeric:
            if column.role in (None, "time") and _is_starting_age(column, chooser):
                raise InputError(
                    f"{column} may be a reading to subtract (--start), the last good inspection (--last-ok) or "
                    "the age at which observation began (--entry); name it with that flag, or pass --start none"
                )
    return roles


def _is_starting_age(column: Column, chooser: Chooser) -> bool:
    partner = any(
        words.date_role(taken.header) in _ENDS for taken in chooser.taken if not words.unit_in(taken.header)
    )
    first = words.normalize(column.header).split()[:1]
    return words.date_role(column.header) == "start" and (
        (partner and not words.names_another_time(column.header)) or first in (["start"], ["начало"])
    )


def _side_by_side(chooser: Chooser) -> dict[Column, Status | None]:
    """A column of failures' ages beside a column of suspensions' ages, if that is the layout."""
    given = chooser.given("time")
    candidates = [given] if given else _age_candidates(chooser)
    if any(words.outcome_in(column.header) is None for column in candidates):
        return {}
    sides: dict[Status | None, list[Column]] = {Status.FAILED: [], Status.SUSPENDED: [], None: []}
    for column in chooser.free + [given] * bool(given):  # type: ignore[list-item]
        if column.role in ("time", "status") and column.kind in (Kind.NUMBER, Kind.DURATION, None):
            sides[None if column.is_flags else words.outcome_in(column.header)].append(column)
    if len(sides[Status.FAILED]) != 1 or len(sides[Status.SUSPENDED]) != 1:
        return {}
    (failed,), (suspended,) = sides[Status.FAILED], sides[Status.SUSPENDED]
    if failed.role != suspended.role and not all(map(_looks_like_ages, (failed, suspended))):
        return {}
    if not given and _unnamed_numbers(chooser) and not any(map(_looks_like_ages, (failed, suspended))):
        return {}
    both = any(a is not None and b is not None for a, b in zip(failed.cells, suspended.cells, strict=True))
    if both and suspended.role == "time" and not words.names_suspensions(suspended.header):
        return {}
    return {failed: Status.FAILED, suspended: Status.SUSPENDED}


def _looks_like_ages(column: Column) -> bool:
    """Whether the numbers are not the small whole ones that a count would be."""
    numbers = whole_numbers(column)
    return column.role == "time" or not numbers or median(numbers) >= 100


def _time(chooser: Chooser, account: Account) -> Column:
    what = "the time"
    if time := chooser.one(_age_candidates(chooser), what, "time"):
        return time
    outcomes = [c for c in chooser.free if c.role == "status" and c.kind is Kind.NUMBER and not c.is_flags]
    unnamed = _unnamed_numbers(chooser)
    if len(outcomes) == 1 and words.outcome_in(outcomes[0].header) and not unnamed:
        return outcomes[0]
    if not chooser.headed and _is_time_status_count(chooser):
        unnamed = unnamed[:1]
    misread = [column for column in chooser.free if column.role == "time" and column.kind is Kind.TEXT]
    time = chooser.one(misread or unnamed + outcomes, what, "time")
    if time is None:
        raise InputError(
            "no column is clearly the time; name it with --time (the columns are "
            f"{listed([str(column) for column in chooser.columns])})"
        )
    if time.role is None and len(chooser.columns) > 1:
        (account.cautions if chooser.headed else account.notes).append(
            f"No header names the time, so it was taken from {time}; --time names another column."
        )
    return time


def _is_time_status_count(chooser: Chooser) -> bool:
    """Whether a table with no header has the order of the worksheet functions' arguments."""
    columns = [c for c in chooser.columns if c.kind not in (Kind.TEXT, None) and not is_running_number(c)]
    if len(columns) != 3 or not (columns[1].kind is Kind.STATUS or columns[1].is_flags):
        return False
    counts = whole_numbers(columns[2])
    return columns[0].kind is Kind.NUMBER and 0 not in counts and 2 * counts.count(1) >= len(counts) > 0


def _status_and_counts(chooser: Chooser, roles: Roles, options: Options, account: Account) -> None:
    if not chooser.headed and not chooser.was_asked("count") and _is_time_status_count(chooser):
        count = [column for column in chooser.columns if column.kind is Kind.NUMBER][-1]
        if count in chooser.free:
            roles.counts = [count]
            chooser.take(count)
            account.cautions.append(
                f"With no header, {count} was taken as the number of units on each row; "
                "if it is not, pass --count none."
            )
    if not (roles.dated or len(roles.times) > 1 or chooser.was_asked("status") or options.failed_values):
        roles.tallies = _tallies(chooser, roles)
        chooser.take(*roles.tallies)
    roles.status = _status(chooser, roles, options)
    chooser.take(*roles.status)
    roles.counts = roles.counts or _counts(chooser, roles)


def _tallies(chooser: Chooser, roles: Roles) -> dict[Column, Status]:
    """Columns that count the failures and the suspensions at each age."""
    if chooser.was_asked("count") or any(c.kind is Kind.STATUS and not c.is_flags for c in chooser.free):
        return {}
    found: dict[Column, Status] = {}
    for column in chooser.free:
        outcome = (
            Status.SUSPENDED if words.speaks_of_removal(column.header) else words.outcome_in(column.header)
        )
        if outcome and column.role in ("status", "count", None) and column.kind is Kind.NUMBER:
            if not (_holds_dates(column) or _names_a_reason(column)):
                found[column] = outcome
    outcomes = list(found.values())
    if len(outcomes) == 2 and len(set(outcomes)) == 2:
        return found
    if outcomes != [Status.FAILED] or any(c.role == "status" and c not in found for c in chooser.free):
        return {}
    ((column, _),) = found.items()
    numbers = whole_numbers(column)
    in_bands = roles.last_ok is not None or any(map(_has_marked_ages, roles.times)) or _has_bands(roles)
    if column.is_flags and not (column.role == "count" and in_bands):
        return {}
    plural = column.role == "count" or words.normalize(column.header) in ("failures", "отказы", "отказов")
    return found if in_bands or (plural and 0 not in numbers) else {}


def _has_bands(roles: Roles) -> bool:
    ages = (
        written_age(cell) for column in roles.times for cell in column.filled[:50] if isinstance(cell, str)
    )
    return any(age and age.low for age in ages)


def _status(chooser: Chooser, roles: Roles, options: Options) -> list[Column]:
    """The status column; or several, which must then agree."""
    if chooser.was_asked("status"):
        return list(filter(None, [chooser.given("status")]))
    free = [column for column in chooser.free if column.kind is not None]
    named = [column for column in free if words.names_a_status(column.header) and not _holds_dates(column)]
    worded = [column for column in free if column.kind is Kind.STATUS and not column.is_flags]
    if options.failed_values:
        wanted = set(map(words.normalize, options.failed_values))
        holders = [c for c in free if any(words.normalize(str(cell)) in wanted for cell in set(c.filled))]
        found = named or [
            c for c in free if c in holders or (c.is_flags and wanted & {"0", "1", "true", "false"})
        ]
        found = [column for column in found if column in holders] or found
        if status := chooser.one(found, "the status", "status"):
            return [status]
        raise InputError("--failed-value needs a status column, and none was found; name it with --status")
    if readable := [column for column in named if column.kind is Kind.STATUS or column.is_flags]:
        return readable
    if roles.tallies:
        return []
    if sure := [column for column in worded if not chooser.headed or _has_both_outcomes(column)]:
        return sure
    if any(roles.times.values()) and len(roles.times) > 1:
        return []
    if named:
        return [chooser.one(named, "the status", "status") or named[0]]
    if roles.dated and Status.FAILED in roles.times.values():
        return []
    return _unnamed_status(chooser, free)


def _has_both_outcomes(column: Column) -> bool:
    return {Status.FAILED, Status.SUSPENDED} <= set(map(status_in, set(column.filled)))


def _unnamed_status(chooser: Chooser, free: list[Column]) -> list[Column]:
    """With no status, every unit is a failure. So anything that might be a status has to be asked about."""
    flags = [column for column in free if column.is_flags and column.role != "count"]
    if not chooser.headed and len(flags) == 1:
        return flags
    dates = [c for c in free if _holds_dates(c) and words.date_role(c.header) == "failure"]
    if len(dates) == 1:
        return dates
    if any(_marks_suspensions(column) for column in chooser.taken):
        return []
    for column in free:
        texts = {cell for cell in column.filled if isinstance(cell, str) and column.kind is not Kind.NUMBER}
        varied_flags = column in flags and len(set(column.filled)) + (None in column.cells) > 1
        reasons = _names_a_reason(column) and len(column.filled) < len(column.cells)
        remarks = any(len(text) > 1 and words.outcome_in(text) is Status.SUSPENDED for text in texts)
        if varied_flags or reasons or remarks or (column.kind is Kind.STATUS and column not in flags):
            raise InputError(
                f"{column} may tell failures from suspensions; if so, pass --status {column.letter} with "
                "--failed-value for each value that means a failure; if every unit failed, pass --status none"
            )
    return []


def _marks_suspensions(column: Column) -> bool:
    return any(
        (age := written_age(cell)) and age.outlasted for cell in column.filled if isinstance(cell, str)
    )


def _counts(chooser: Chooser, roles: Roles) -> list[Column]:
    if chooser.was_asked("count"):
        return list(filter(None, [chooser.given("count")]))
    found = []
    for column in chooser.free:
        if column.role != "count" or column.kind is not Kind.NUMBER:
            continue
        vague = words.normalize(column.header) in ("n", "number", "units")
        if vague and is_running_number(column):
            continue
        if roles.tallies or not words.counts_units(column.header) or (vague and _all_differ(column)):
            raise InputError(
                f"{column} may be the number of units on each row; if so, pass --count {column.letter}, "
                "and otherwise --count none"
            )
        found.append(column)
    if len(found) == len(roles.times) == 2 and not roles.dated:
        return found
    return list(filter(None, [chooser.one(found, "the count", "count")]))


def _all_differ(column: Column) -> bool:
    return len(set(column.filled)) == len(column.filled) > 5
