"""The vocabulary that worksheet functions and `xlreliab analyze` share."""

import pytest

from xlreliab.cells import words
from xlreliab.cells.words import Status


def cases(table):
    """(text, expected) for each text in a table of `expected: "text | text"`."""
    return pytest.mark.parametrize(
        ("text", "expected"), [(text, key) for key, listing in table.items() for text in listing.split(" | ")]
    )


@cases(
    {
        Status.FAILED: "F | f. | Failed | ОТКАЗ | вышел из строя",
        Status.SUSPENDED: "S | C | С | Right-censored | still running | no failure | не отказал",
        Status.YES: "1 | 1,0 | TRUE | да",
        Status.NO: "0 | 0.0 | false | нет",
        None: "2 | T | failed? | removed | replaced | left",
    }
)
def test_status_of(text, expected):
    assert words.status_of(text) is expected


@cases(
    {
        Status.FAILED: "status | Failed? | uncensored | Отказ | censor (1=failed) | code: 0 - censored",
        Status.SUSPENDED: "censored | isCensored | Not failed | Исправен | status (0=failed, 1=suspended)",
        None: "censor | Censoring | Цензурирование | failed/suspended | code (1=failed, 0=failed)",
    }
)
def test_meaning_of_yes(text, expected):
    assert words.meaning_of_yes(text) is expected


@cases(
    {
        "time": "time | Hours to failure | Наработка, ч | timeToFailure | Number of cycles | To | Пробег",
        "status": "Status | Failed | F/S | censor | Состояние",
        "count": "count | Qty | N | Number failed | Кол-во | Number in state",
        "last_ok": "last_ok | Last OK | From (h) | Наработка от, ч | Interval start",
        "entry": "entry | Entry time | Age at start",
        None: "Serial number | Failure date | Failure mode | Failure cost | Входное напряжение | Remarks",
    }
)
def test_column_role(text, expected):
    assert words.column_role(text) == expected


@cases(
    {
        "start": "Installed | In-service date | Дата ввода в эксплуатацию | Дата установки | Start",
        "failure": "Failed | Failure date | Дата отказа | Дата выхода из строя",
        "suspension": "Suspended on | Censored date",
        "removal": "Removed | Failed or removed | Дата снятия",
        "end": "End date | Event date | Last seen | Дата окончания",
        "last_ok": "Last OK | Previous inspection",
        None: "Date | Manufactured",
    }
)
def test_date_role(text, expected):
    assert words.date_role(text) == expected


@cases(
    {
        "hours": "Hours to failure | Наработка, ч | time (h) | моточасы",
        "thousand km": "Пробег, тыс. км | Distance (1000 km)",
        "": "time | Hours per day",
    }
)
def test_unit_in(text, expected):
    assert words.unit_in(text) == expected


@cases(
    {True: "Total | ИТОГО: | Grand total | Итого по цеху | Total: 96", False: "total loss | Summer | Pump"}
)
def test_is_total(text, expected):
    assert words.is_total(text) is expected


@cases({True: "Hours | Наработка | T1", False: "1O5 | >500 | n/a | - | 1 234,5 | нет данных"})
def test_is_label(text, expected):
    assert words.is_label(text) is expected


@cases({True: "Qty | Number of failures | Кол-во, шт", False: "Weight | Number of starts | Frequency, Hz"})
def test_counts_units(text, expected):
    assert words.counts_units(text) is expected


@cases(
    {
        True: "Suspension time | Censored hours | Приостановки",
        False: "Running hours | Survival time | Failures",
    }
)
def test_names_suspensions(text, expected):
    assert words.names_suspensions(text) is expected
