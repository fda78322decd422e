"""Finding a likelihood's maximum by two nested searches along a line, each kept inside a bracket."""

import math
from collections.abc import Callable

from xlreliab.core.errors import NoEstimateError
from xlreliab.core.life.likelihood import Point
from xlreliab.core.life.surface import Surface
from xlreliab.core.roots import solve_increasing

_FARTHEST = 2000.0  # in widths: how far from the data the location is searched for
_WIDEST = 10.0  # in log spread above the start: beyond it, rounding could pass a plateau off as a peak


def climb(
    slopes: Callable[[float], tuple[float, float]], start: float, step: float, low: float, high: float
) -> float:
    """Where a function of one variable peaks between `low` and `high`, from its two derivatives."""

    def descent(x: float) -> tuple[float, float]:
        first, second = slopes(x)
        # Far out on an exponential flank, Newton's move is tiny although the peak is nowhere near.
        misleading = abs(first) < -1e-4 * second * step and first * first > -second
        return -first, math.nan if misleading else -second

    peak = solve_increasing(descent, start, step, tolerance=1e-6, low=low, high=high)
    return min(max(peak, low), high)


class Ridge:
    """The best location for each spread. It follows the ridge, so near spreads are cheap."""

    def __init__(self, surface: Surface, m: float, s: float) -> None:
        self.surface, self.m, self.s, self._drift = surface, m, s, 0.0
        points = surface.sample.points
        self._ends = float(points.min()), float(points.max())

    def at(self, s: float) -> tuple[float, float, float]:
        """The profile log-likelihood at `s`, and its two derivatives."""
        surface, width = self.surface, self.surface.width(s)
        last: list[tuple[float, Point]] = []

        def slopes(m: float) -> tuple[float, float]:
            last[:] = [(m, surface.along_m(m, s))]
            return last[0][1].m, last[0][1].mm

        start = self.m + self._drift * math.expm1(min(s - self.s, 2.0))
        reach = _FARTHEST * width
        self.m, self.s = climb(slopes, start, width, self._ends[0] - reach, self._ends[1] + reach), s
        m, point = last[0]
        if not surface.along_m_is_whole:
            m, point = self.m, surface.evaluate(self.m, s)
        move = self.m - m
        self._drift = -point.ms / point.mm if point.mm * width * width < -1e-10 else 0.0
        return point.value + point.m * move / 2, point.s + point.ms * move, point.ss + point.ms * self._drift


def start_shifts(surface: Surface) -> tuple[float, ...]:
    """Where to start climbing in s, from a first guess. Under truncation several peaks may compete."""
    return (
        (0.0, -2.0, 2.0) if surface.sample.truncated and surface.s_range[0] < surface.s_range[1] else (0.0,)
    )


def maximize(surface: Surface) -> tuple[float, float, float]:
    """The verified maximum: m, s and the log-likelihood."""
    low, high = surface.s_range[0], min(surface.s_range[1], surface.s_start + _WIDEST)
    candidates = []
    for shift in start_shifts(surface):
        ridge = Ridge(surface, 0.0, surface.s_start + shift)
        s = low if low == high else _ridge_top(ridge, low, high)
        candidates.append((ridge.at(s)[0], ridge.m, s))
    _, m, s = max(candidates)
    return _verified(surface, m, s)


def _ridge_top(ridge: Ridge, low: float, high: float) -> float:
    return climb(lambda s: ridge.at(s)[1:], ridge.s, 1.0, low, high)


def covariance(surface: Surface, point: Point) -> tuple[float, float, float]:
    """The inverse of the observed information: var m, cov, var s. NaN unless the point is a peak."""
    if surface.s_range[0] == surface.s_range[1]:
        return -1 / point.mm if point.mm < 0 else math.nan, 0.0, 0.0
    determinant = point.mm * point.ss - point.ms * point.ms
    if not (point.mm < 0 and determinant > 0):
        return math.nan, math.nan, math.nan
    return -point.ss / determinant, point.ms / determinant, -point.mm / determinant


def _verified(surface: Surface, m: float, s: float) -> tuple[float, float, float]:
    """Take Newton's last step, after checking that the point is level and curves down every way."""
    point, width = surface.evaluate(m, s), surface.width(s)
    var_m, cov, var_s = covariance(surface, point)
    move_m, move_s = var_m * point.m + cov * point.s, cov * point.m + var_s * point.s
    level = abs(move_m) < 1e-6 * max(width, math.sqrt(abs(var_m))) + 4 * math.ulp(m) and abs(move_s) < 1e-6
    if not (level and var_m < 1e8 * width * width and var_s < 1e6):
        raise NoEstimateError(
            f"no estimate exists: the {surface.name} likelihood has no peak on these data, and keeps rising "
            "toward a limiting case; try another distribution, or WEIBAYES with a known shape"
        )
    return m + move_m, s + move_s, point.value
