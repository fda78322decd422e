"""The actuarial life table."""

from typing import Any

import numpy as np

from xlreliab.core.arrays import Flags, Floats
from xlreliab.core.errors import DomainError

Columns = dict[str, Any]


def only_where(known: Flags, values: Floats) -> list[float | None]:
    """The values, with `None` for each that does not exist."""
    return [value if keep else None for keep, value in zip(known.tolist(), values.tolist(), strict=True)]


def life_table(
    edges: Floats, failures: Floats, units: int | None = None, suspensions: Floats | None = None
) -> Columns:
    """Survival by interval. A suspended unit counts as at risk for half of its last interval."""
    if suspensions is None:
        suspensions = np.zeros_like(failures)
    leaving = failures + suspensions
    total = _total(int(leaving.sum()), units)
    at_risk = total - (np.cumsum(leaving) - leaving) - suspensions / 2
    watched, survivors = at_risk > 0, at_risk - failures
    # Each unit also stands for a share of those suspended before it. Without suspensions that weight is
    # exactly 1, so that 27 survivors of 30 give 0.9 and not a product of rounded ratios.
    weight = np.cumprod(np.append(1.0, survivors[:-1] / np.where(watched, at_risk, 1.0)[1:]))
    p, frequency = survivors * weight / at_risk[0], failures * weight / at_risk[0]
    q = np.where(p > 0, np.cumsum(failures * weight) / at_risk[0], 1.0)
    known = watched | (p[watched][-1] == 0)
    width = np.diff(edges)
    return {
        "to": edges[1:],
        "from": edges[:-1],
        "failures": failures,
        "at_risk": at_risk,
        "frequency": only_where(known, frequency),
        "q": only_where(known, q),
        "p": only_where(known, p),
        "density": only_where(known, frequency / width),
        "hazard": only_where(watched, failures / (np.where(watched, at_risk, 1.0) * width)),
    }


def _total(listed: int, units: int | None) -> int:
    if units is None and not listed:
        raise DomainError("no unit is listed; give units, the number under observation")
    if units is not None and units < listed:
        raise DomainError(f"units is {units:,}, but {listed:,} failures and suspensions are listed")
    return units or listed
