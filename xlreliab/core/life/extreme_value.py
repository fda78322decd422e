"""The Weibull and smallest-extreme-value fits to right-censored data, which reduce to one equation.

With y = ln t for the Weibull and y = t for the other, and S(b) the sum of exp(b y) over all units, the
shape b solves S'(b)/S(b) - 1/b = the failures' mean y. Measuring y from its largest value keeps every
exponent at or below 0, so nothing overflows.
"""

import math

import numpy as np

from xlreliab.core.arrays import Floats
from xlreliab.core.errors import NoEstimateError
from xlreliab.core.life.data import LifeData
from xlreliab.core.models import Model
from xlreliab.core.models.location_scale import Sev
from xlreliab.core.models.weibull import Weibull
from xlreliab.core.roots import solve_increasing

ALL_AT_LARGEST_TIME = (
    "no estimate exists: every failure is at the largest time, so the data show no spread; "
    "with a shape known from experience, use WEIBAYES"
)
_BLOCK = 16384  # rows whose working arrays stay in the processor's cache
_PILOT = 2048  # rows of a large sample that give the starting shape


class Exponents:
    """The y of every row, measured from the largest time `top`."""

    def __init__(self, data: LifeData, *, logarithmic: bool) -> None:
        self.top = float(data.times.max())
        if logarithmic:
            self.y = data.times / self.top
            np.log(self.y, out=self.y)
        else:
            self.y = data.times - self.top
        self.counts, self.failures = data.counts, data.failures
        self.failed = data.failed
        self.failure_mean = _sum_over(self.y, data.failed, data.counts) / self.failures


def _sum_over(y: Floats, failed: np.ndarray, counts: Floats | None) -> float:
    terms = y * failed
    return float((terms if counts is None else terms * counts).sum())


def power_sums(y: Floats, counts: Floats | None, shape: float) -> tuple[float, float, float]:
    """S(shape) and its first two derivatives."""
    total = first = second = 0.0
    for start in range(0, len(y), _BLOCK):
        part = y[start : start + _BLOCK]
        terms = part * shape
        np.exp(terms, out=terms)
        if counts is not None:
            terms *= counts[start : start + _BLOCK]
        total += np.add.reduce(terms)
        terms *= part
        first += np.add.reduce(terms)
        terms *= part
        second += np.add.reduce(terms)
    return float(total), float(first), float(second)


def _solve(y: Floats, counts: Floats | None, failure_mean: float, start: float) -> tuple[float, float]:
    """The shape, and ln S there."""
    shape = total = mean = 0.0

    def equation(log_shape: float) -> tuple[float, float]:
        nonlocal shape, total, mean
        shape = math.exp(log_shape)
        total, first, second = power_sums(y, counts, shape)
        mean = first / total
        product = shape * (mean - failure_mean)  # 1 at the root; its log is nearly linear in the log shape
        slope = product + shape * shape * (second / total - mean * mean)
        return (math.log(product), slope / product) if product > 0.01 else (product - 4.6, math.nan)

    root = math.exp(solve_increasing(equation, math.log(start), 2.0, tolerance=1e-8))
    return root, math.log(total) + mean * (root - shape)


def _starting_shape(exponents: Exponents) -> float:
    """A fit to a few evenly spaced rows of a large sample; else twice the least that the shape can be."""
    guess = -2 / exponents.failure_mean
    if len(exponents.y) < 4 * _PILOT or exponents.counts is not None:
        return guess
    rows = slice(None, None, len(exponents.y) // _PILOT)
    y, failed = exponents.y[rows] - exponents.y[rows].max(), exponents.failed[rows]
    failures, failure_sum = np.count_nonzero(failed), _sum_over(y, failed, None)
    return _solve(y, None, failure_sum / failures, guess)[0] if failures > 20 and failure_sum < 0 else guess


def fit_extreme_value(data: LifeData, *, logarithmic: bool) -> tuple[Model, float]:
    """The fitted Weibull (`logarithmic`) or smallest-extreme-value model, and its log-likelihood."""
    exponents = Exponents(data, logarithmic=logarithmic)
    r, mean, top = exponents.failures, exponents.failure_mean, exponents.top
    if mean == 0:
        raise NoEstimateError(ALL_AT_LARGEST_TIME)
    if not math.isfinite(mean):
        raise NoEstimateError("the times span more than the range of numbers")
    shape, log_total = _solve(exponents.y, exponents.counts, mean, _starting_shape(exponents))
    location = (log_total - math.log(r)) / shape
    loglik = r * (math.log(shape) + shape * (mean - location) - 1)
    if not logarithmic:
        return Sev(top + location, 1 / shape), loglik
    scale = top * math.exp(location) if location < 700 else math.inf
    return Weibull(shape, scale), loglik - r * (mean + math.log(top))
