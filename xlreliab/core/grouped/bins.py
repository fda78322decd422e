"""Sorting values into bins of equal width, and a model's probability in each bin."""

import math
from fractions import Fraction

import numpy as np

from xlreliab.core.arrays import Floats
from xlreliab.core.errors import DomainError
from xlreliab.core.grouped.life_table import Columns
from xlreliab.core.models import Model

MAX_BINS = 10_000
BIN_RULES = {"sturges": 1 / math.log(2), "log": 2.2}
"""A rule asks for 1 + this * ln n bins."""


def midpoints(edges: Floats) -> Floats:
    return edges[:-1] / 2 + edges[1:] / 2


def bin_probabilities(model: Model, edges: Floats) -> Floats:
    """The probability between neighbouring edges, from whichever tail keeps its digits."""
    below = model.cdf(edges)
    return np.where(below[:-1] < 0.5, np.diff(below), 0.0 - np.diff(model.sf(edges)))


def require_few_bins(count: int) -> None:
    if count > MAX_BINS:
        raise DomainError(f"there are {count:,} bins; the limit is {MAX_BINS:,}")


def group(values: Floats, bins: int | str, start: float | None, width: float | None) -> Columns:
    """Counts in bins (from, to], the first of which includes its start."""
    if isinstance(bins, str):
        bins = math.floor(1.5 + BIN_RULES[bins] * math.log(len(values)))
    require_few_bins(bins)
    low, high = float(values.min()), float(values.max())
    edges = _edges(bins, low if start is None else start, width, high)
    # A value that a formula put on an edge may miss it by a rounding.
    slack = min(4 * math.ulp(np.abs(edges).max()), 1e-6 * (edges[1] - edges[0]))
    if low < edges[0] - slack:
        raise _below_start(low, edges[0])
    if high > edges[-1] + slack:
        needed = np.ceil((high - slack - edges[0]) / (edges[1] - edges[0]))
        raise DomainError(
            f"the value {high:.12g} is outside the bins, which end at {edges[-1]:.12g}; "
            f"this width needs bins = {needed:.12g}"
        )
    counts = np.bincount(np.searchsorted(edges[1:-1] + slack, values), minlength=bins)
    return {
        "bin": np.arange(1, bins + 1),
        "from": edges[:-1],
        "to": edges[1:],
        "mid": midpoints(edges),
        "count": counts,
        "frequency": counts / len(values),
        "cumulative": np.cumsum(counts) / len(values),
    }


def _below_start(value: float, start: float) -> DomainError:
    return DomainError(f"the value {value:.12g} is outside the bins, which start at {start:.12g}")


def _edges(bins: int, start: float, width: float | None, largest: float) -> Floats:
    """Edges from the numbers as they are written in decimals, so that 0.7 + 0.1 is 0.8."""
    first = Fraction(repr(start))
    if width is None and largest < start:
        raise _below_start(largest, start)
    if width is None and largest == start:
        raise DomainError(f"no value is above {start:.12g}, so the bins have no width; give width")
    step = (Fraction(repr(largest)) - first) / bins if width is None else Fraction(repr(width))
    edges = np.array([float(first + step * index) for index in range(bins + 1)])
    if (np.diff(edges) <= 0).any():
        raise DomainError("the bins are too narrow to tell apart at the size of these values")
    return edges
