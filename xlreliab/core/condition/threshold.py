"""The index down to which a given share of units keeps working, from their indices at withdrawal."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlreliab.core.arrays import Floats
from xlreliab.core.condition.index import scale_caution
from xlreliab.core.errors import NoEstimateError
from xlreliab.core.estimates import Estimate, tail_probability
from xlreliab.core.quantiles import student_upper

_ROUNDING = 1e-13  # a probability that equals its limit must not miss it in the last bit


@dataclass(frozen=True)
class Threshold:
    threshold: Estimate
    achieved: float
    units: int
    confidence: float
    bounds: str
    note: list[str]


def share_working(level: float, indices: Floats) -> float:
    """The share of units whose index at withdrawal is at or below `level`."""
    return int(np.count_nonzero(indices <= level)) / len(indices)


def find_threshold(indices: Floats, reliability: float, confidence: float, bounds: str) -> Threshold:
    """The smallest observed index that the share `reliability` of the units worked down to."""
    ordered, n, tail = np.sort(indices), len(indices), tail_probability(confidence, 2)
    value = float(ordered[math.ceil(n * reliability * (1 - _ROUNDING)) - 1])
    if bounds == "order":
        estimate, notes = _order_bounds(value, ordered, reliability, tail)
    elif ordered[0] == ordered[-1]:
        raise NoEstimateError(f'bounds "{bounds}" needs at least 2 different indices; use "order"')
    elif bounds == "normal":
        estimate, notes = _normal_bounds(value, ordered, reliability, tail)
    else:
        estimate, notes = _student_bounds(value, ordered, tail)
    notes.append(scale_caution(ordered))
    return Threshold(estimate, share_working(value, ordered), n, confidence, bounds, notes)


def _order_bounds(
    value: float, ordered: Floats, reliability: float, tail: float
) -> tuple[Estimate, list[str]]:
    n, limit = len(ordered), tail * (1 + _ROUNDING)
    rank = np.arange(1.0, n + 1)
    # The chances that the index of each rank lies above the true quantile, and below it.
    lows = ordered[special.betainc(n + 1 - rank, rank, 1 - reliability) <= limit]
    highs = ordered[special.betainc(rank, n + 1 - rank, reliability) <= limit]
    notes = [
        f"The {side} bound needs at least {math.ceil(math.log(limit) / log_chance):,} units at this "
        f"reliability and confidence; the sample has {n:,}."
        for side, found, log_chance in (
            ("lower", lows, math.log1p(-reliability)),
            ("upper", highs, math.log(reliability)),
        )
        if not len(found)
    ]
    lower, upper = float(lows[-1]) if len(lows) else None, float(highs[0]) if len(highs) else None
    return Estimate(value, lower, upper), notes


def _normal_bounds(
    value: float, ordered: Floats, reliability: float, tail: float
) -> tuple[Estimate, list[str]]:
    from scipy.stats import nct

    n = len(ordered)
    shift, error = special.ndtri(reliability) * math.sqrt(n), ordered.std(ddof=1) / math.sqrt(n)
    lower = float(ordered.mean() + error * nct.ppf(tail, n - 1, shift))
    upper = float(ordered.mean() + error * nct.isf(tail, n - 1, shift))
    notes = ["These bounds hold only if the indices are normal."]
    if not lower <= value <= upper:
        notes.append('The observed threshold lies outside them, which puts that in doubt: prefer "order".')
    return Estimate(value, lower, upper), notes


def _student_bounds(value: float, ordered: Floats, tail: float) -> tuple[Estimate, list[str]]:
    n = len(ordered)
    margin = float(student_upper(tail, n - 1)) * math.sqrt(np.mean((ordered - value) ** 2) / n)
    note = 'These bounds are a rule of thumb, and may hold less often than stated; "order" is guaranteed.'
    return Estimate(value, value - margin, value + margin), [note]
