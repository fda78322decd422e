"""A parameter that drifts toward its limits, and lives forecast from wear or load."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlreliab.core.arrays import Floats, Reals, where
from xlreliab.core.errors import DomainError, NoEstimateError
from xlreliab.core.strength.limits import Limits

_POINTS_PER_DECADE = 50
_ZOOM_POINTS, _ZOOMS = 33, 14


@dataclass(frozen=True)
class Drift:
    """X(t) = X₀ + rate·t, with X₀ and the rate independent and normal."""

    start_mean: float
    start_sd: float
    rate_mean: float
    rate_sd: float
    limits: Limits

    def inside(self, t: Reals) -> Reals:
        """The probability of being within the limits at `t`."""
        above, below = self._margins(t)
        near, far = np.minimum(above, below), np.maximum(above, below)
        return special.ndtr(near) - special.ndtr(-far)

    def life(self, survival: float) -> float:
        """The first time at which `inside` falls to `survival`; 0 if it starts below.

        `inside` can dip and recover, so time is scanned from 0 rather than bracketed.
        """

        def spare(t: Reals) -> Reals:
            if survival < 0.5:
                return self.inside(t) - survival
            above, below = self._margins(t)
            return (1 - survival) - special.ndtr(-above) - special.ndtr(-below)

        times = self._times_to_scan()
        margins = spare(times)
        if margins[0] < 0:
            return 0.0
        crossed = np.flatnonzero(margins < 0)
        end = int(crossed[0]) if len(crossed) else len(times) - 1
        middle = margins[1:end]
        before, after = margins[: len(middle)], margins[2 : end + 1]
        # A dip can hide a crossing between two points only if it is about as deep as it is high.
        dips = np.flatnonzero(
            (middle <= np.minimum(before, after)) & (2 * middle < np.maximum(before, after))
        )
        for start, stop in [(dip, dip + 2) for dip in dips.tolist()] + [(end - 1, end)]:
            if (found := _first_negative(spare, times[start], times[stop])) is not None:
                return found
        raise NoEstimateError(
            f"the probability of being inside the limits never falls to {survival:.12g}: "
            f"its lowest is {survival + margins.min():.6g}"
        )

    def _margins(self, t: Reals) -> tuple[Reals, Reals]:
        """How many standard deviations the mean is inside the upper limit, and inside the lower."""
        moved, sd = self.rate_mean * t, np.hypot(self.start_sd, self.rate_sd * t)
        above = self.limits.upper - self.start_mean - moved
        below = self.start_mean - self.limits.lower + moved
        return _in_units(above, sd), _in_units(below, sd)

    def _times_to_scan(self) -> Floats:
        """0, then a geometric grid far to both sides of every time scale that the drift has."""
        lengths = self.start_sd, self.limits.upper - self.start_mean, self.limits.lower - self.start_mean
        speeds = [math.log10(abs(speed)) for speed in (self.rate_mean, self.rate_sd) if speed]
        scales = [
            math.log10(abs(length)) - speed
            for length in lengths
            if 0 < abs(length) < math.inf
            for speed in speeds
        ] or [0.0]
        low, high = np.clip([min(scales) - 6, max(scales) + 18], -307, 308)
        return np.concatenate([[0.0], np.logspace(low, high, 2 + int((high - low) * _POINTS_PER_DECADE))])


def _in_units(distance: Reals, sd: Reals) -> Reals:
    return where(sd > 0, np.divide(distance, sd), where(distance >= 0, np.inf, -np.inf))


def _first_negative(function: Callable[[Floats], Floats], low: float, high: float) -> float | None:
    """The last point before `function` turns negative, by zooming in on that, or else on its lowest value."""
    found = None
    for _ in range(_ZOOMS):
        points = np.linspace(low, high, _ZOOM_POINTS)
        values = function(points)
        if (values < 0).any():
            first = max(int((values < 0).argmax()), 1)
            low, high = points[first - 1], points[first]
            found = float(low)
        else:
            lowest = int(values.argmin())
            low, high = points[max(lowest - 1, 0)], points[min(lowest + 1, _ZOOM_POINTS - 1)]
    return found


def wear_life(start: float, current: float, limit: float, elapsed: float) -> float:
    """The whole life, from the start, if wear goes on at its mean rate so far."""
    if limit == start:
        raise DomainError(f"limit must differ from start; both are {start:.12g}")
    if current == start or (current > start) != (limit > start):
        raise NoEstimateError(
            f"the parameter went from {start:.12g} to {current:.12g}, "
            f"so it is not moving toward the limit {limit:.12g}"
        )
    return elapsed * ((start - limit) / (start - current))


def mean_life_under_load(base: float, slope: float, curvature: float, shift: float, sd: float) -> float:
    """The mean of a life that is quadratic in a random load."""
    life = base + slope * shift + curvature * (shift * shift + sd * sd) / 2
    if life <= 0:
        raise NoEstimateError(
            f"the formula gives a mean life of {life:.6g}: it does not hold so far from the base load"
        )
    return life
