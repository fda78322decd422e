"""What the life-data declarations share."""

from typing import Any

CATEGORY = "Life data"

# Ten failures among twenty units on a 500-hour test: NIST/SEMATECH e-Handbook, section 8.4.1.3.
NIST: tuple[Any, ...] = (
    [54, 187, 216, 240, 244, 335, 361, 373, 375, 386, 500],
    [*"FFFFFFFFFFS"],
    [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 10],
)
# Five failures and three suspensions: Abernethy, The New Weibull Handbook.
ABERNETHY: tuple[Any, ...] = ([30, 49, 82, 90, 96, 10, 45, 100], [*"FFFFFSSS"])
