"""Least-squares trends of an index, on a time x that runs from -1 (first reading) to 0 (last)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlreliab.core.arrays import Floats
from xlreliab.core.errors import NoEstimateError
from xlreliab.core.roots import solve_increasing

PARAMETER_COUNTS = {"linear": 2, "quadratic": 3, "exponential": 3}
_EXACT = 1e-12  # scatter below this share of the index is rounding, which must not choose the trend
_STEP_LIKE = 18.0  # at this rate times the outermost gap between readings, an exponential is a step
_SLOPE_SERIES = [1 / ((k + 2) * math.factorial(k)) for k in range(17, -1, -1)]

Basis = Callable[[Floats], Floats]
"""For some times, a row each: the trend's derivatives in its parameters, up to a factor per column."""


@dataclass(frozen=True)
class Trend:
    """A fitted curve. `turns` are the times at which it changes direction."""

    name: str
    basis: Basis
    coefficients: Floats
    inverse_root: Floats
    """R^-1 of the basis at the readings: it turns a row of the basis into that point's leverage."""
    squares: float
    readings: int
    turns: tuple[float, ...]

    @property
    def df(self) -> int:
        return self.readings - PARAMETER_COUNTS[self.name]

    def at(self, x: Floats) -> Floats:
        return self.basis(x)[:, : len(self.coefficients)] @ self.coefficients

    def standard_error(self, x: Floats) -> Floats:
        """Of the curve, not of a new reading. For the exponential it is the linearised one."""
        return math.sqrt(self.squares / self.df) * np.linalg.norm(self.basis(x) @ self.inverse_root, axis=1)


def fit_trend(name: str, x: Floats, y: Floats) -> Trend:
    """The named trend through readings in order of time."""
    if name == "exponential":
        return _fitted(name, _exponential_basis(_best_rate(x, y)), 2, x, y)
    size = PARAMETER_COUNTS[name]
    return _fitted(name, lambda times: np.vander(times, size, increasing=True), size, x, y)


def can_compare(x: Floats) -> bool:
    """Whether AICc exists for the curved trends: three parameters and a variance need 6 readings."""
    return len(x) >= 6 and len(np.unique(x)) >= 3


def best_trend(x: Floats, y: Floats) -> Trend:
    """The trend with the lowest AICc, and the simpler one in a tie."""
    best = fit_trend("linear", x, y)
    if not can_compare(x):
        return best
    for name in ("quadratic", "exponential"):
        try:
            rival = fit_trend(name, x, y)
        except NoEstimateError:
            continue
        if _aicc(rival, y) < _aicc(best, y) - 1e-9:
            best = rival
    return best


def _rounding(y: Floats) -> float:
    """The sum of squares that an exact fit may leave."""
    return max(len(y) * (_EXACT * float(np.abs(y).max())) ** 2, 1e-300)


def _aicc(trend: Trend, y: Floats) -> float:
    n, k = len(y), PARAMETER_COUNTS[trend.name] + 1
    return n * math.log(max(trend.squares, _rounding(y))) + 2 * k * n / (n - k - 1)


def _fitted(name: str, basis: Basis, linear: int, x: Floats, y: Floats) -> Trend:
    """Least squares on the first `linear` columns of the basis."""
    q, r = np.linalg.qr(basis(x))
    projection = q[:, :linear].T @ (y - y[-1])
    residuals = y - y[-1] - q[:, :linear] @ projection
    coefficients = np.linalg.solve(r[:linear, :linear], projection)
    coefficients[0] += y[-1]
    turns = (-coefficients[1] / (2 * coefficients[2]),) if linear == 3 and coefficients[2] else ()
    return Trend(name, basis, coefficients, np.linalg.inv(r), float(residuals @ residuals), len(x), turns)


def _from_steep_end(rate: float, x: Floats) -> Floats:
    """Time from the end of the records where exp(rate * x) is largest, so that it cannot overflow there."""
    return x if rate >= 0 else x + 1


def _growth(rate: float, x: Floats) -> Floats:
    """(exp(rate * x) - 1) / rate: the exponential in a form that passes smoothly through a straight line."""
    x = _from_steep_end(rate, x)
    return x * special.exprel(rate * x)


def _growth_slope(rate: float, x: Floats) -> Floats:
    """The derivative of `_growth` in the rate."""
    x = _from_steep_end(rate, x)
    near = np.abs(rate * x) < 0.5
    far = np.where(near, 1.0, rate * x)
    series = np.polyval(_SLOPE_SERIES, np.where(near, rate * x, 0.0))
    return x * x * np.where(near, series, ((far - 1) * np.exp(far) + 1) / far**2)


def _exponential_basis(rate: float) -> Basis:
    return lambda x: np.column_stack([np.ones_like(x), _growth(rate, x), _growth_slope(rate, x)])


def _regress(y: Floats, on: Floats) -> tuple[float, Floats]:
    """The slope and the residuals of a straight line."""
    y, on = y - y.mean(), on - on.mean()
    slope = float(y @ on / (on @ on))
    return slope, y - slope * on


def _best_rate(x: Floats, y: Floats) -> float:
    """The c of a + b exp(c x): a scan over every rate that the times can tell apart, then a root."""
    gaps = np.diff(np.unique(x))
    rates = np.sinh(np.arange(-np.arcsinh(_STEP_LIKE / gaps[0]), np.arcsinh(_STEP_LIKE / gaps[-1]), 0.1))
    squares = np.array([np.sum(_regress(y, _growth(rate, x))[1] ** 2) for rate in rates])
    if squares.max() <= _rounding(y):
        return 0.0

    def gradient(rate: float) -> tuple[float, float]:
        growth = _growth(rate, x)
        size, residuals = _regress(y, growth)
        direction = size * _regress(_growth_slope(rate, x), growth)[1]
        return -float(residuals @ direction), float(direction @ direction)

    best = int(squares.argmin())
    if squares[best] < (1 - 1e-9) * min(squares[0], squares[-1]):
        low, start, high = rates[best - 1 : best + 2].tolist()
        rate = solve_increasing(gradient, start, high - low, tolerance=1e-15, low=low, high=high)
        if math.isfinite(rate):
            return rate
    raise NoEstimateError(
        "no exponential trend fits these indices: the closest is a jump at the first or the last reading. "
        'Use trend "linear" or "quadratic"'
    )
