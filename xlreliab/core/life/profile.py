"""Bounds from the likelihood around its maximum: Wald's and the profile likelihood ratio's."""

import copy
import math
from functools import cached_property

from xlreliab.core.life.quantities import Interval, Quantity, ordered
from xlreliab.core.life.search import Ridge, climb, covariance, start_shifts
from xlreliab.core.life.surface import Surface, Target
from xlreliab.core.models import Model
from xlreliab.core.quantiles import normal_upper
from xlreliab.core.roots import solve_increasing

_UNBOUNDED = 1e5  # standard errors: a profile that has not fallen by then is taken to be level for good


class Peak:
    """A likelihood at its maximum, with the covariance there."""

    def __init__(self, surface: Surface, model: Model) -> None:
        self.surface = surface
        self.m, self.s = surface.coordinates(model)
        self.var_m, self.cov, self.var_s = covariance(surface, surface.evaluate(self.m, self.s))

    def wald(self, target: Target) -> tuple[float, float, float]:
        """A target's estimate, its standard error, and the regression of s on it."""
        psi = target.value(self.m, self.s)
        if target.locate is None:
            return psi, math.sqrt(self.var_s), 1.0
        (_, by_s, _), by_psi = target.locate(psi, self.s)
        variance = self.var_m - 2 * by_s * self.cov + by_s * by_s * self.var_s
        return psi, math.sqrt(variance) / abs(by_psi), (self.cov - by_s * self.var_s) * by_psi / variance


class Fisher(Peak):
    def interval(self, quantity: Quantity, tail: float) -> Interval:
        target = self.surface.target(quantity)
        if self.s >= target.highest_s:
            return None, None
        psi, error, _ = self.wald(target)
        reach = normal_upper(tail) * error
        return ordered(target.natural(psi - reach), target.natural(psi + reach))


class LikelihoodRatio(Peak):
    def interval(self, quantity: Quantity, tail: float) -> Interval:
        target = self.surface.target(quantity)
        if self.s >= target.highest_s:
            return None, None
        deviate = float(normal_upper(tail))
        return ordered(*(target.natural(self.bound(target, side * deviate)) for side in (-1, 1)))

    @cached_property
    def _short(self) -> tuple[Surface, float]:
        """The surface on a condensed sample, good far past any bound on the spread, and its maximum."""
        surface = copy.copy(self.surface)
        narrowest = self.surface.width(self.s - min(6 * math.sqrt(self.var_s), 30.0))
        surface.sample = self.surface.sample.condensed(min(narrowest, self.surface.finest) / 2)
        return surface, surface.along_m(self.m, self.s).value

    def bound(self, target: Target, deviate: float) -> float:
        """The psi at which the signed root of the likelihood ratio is `deviate`."""
        psi, error, regression = self.wald(target)
        side, (surface, top) = math.copysign(1, deviate), self._short
        if abs(deviate) < 1e-4:  # the fall in likelihood is lost in rounding, and Wald's bound is as good
            return psi + deviate * error
        if side > 0 and target.highest_s < math.inf and self._reaches(target.highest_s, deviate):
            return math.inf
        profile = _Profile(surface, target, self.m, self.s, psi, regression)

        def excess(distance: float) -> tuple[float, float]:
            value, slope = profile.at(psi + side * distance)
            root = math.sqrt(max(2 * (top - value), 0.0))
            return root - abs(deviate), -side * slope / root if 0 < root < 1e3 else math.nan

        farthest = _UNBOUNDED * error
        if target.locate is None:
            farthest = surface.s_range[1] - psi if side > 0 else psi - surface.s_range[0]
        start = min(abs(deviate) * error, 2 / (abs(regression) + 1e-300))
        return psi + side * solve_increasing(excess, start, start, tolerance=1e-7, low=0.0, high=farthest)

    def _reaches(self, s: float, deviate: float) -> bool:
        surface, top = self._short
        return 2 * (top - Ridge(surface, self.m, self.s).at(s)[0]) <= deviate * deviate


class _Profile:
    """The greatest log-likelihood at each value of a target."""

    def __init__(
        self, surface: Surface, target: Target, m: float, s: float, psi: float, drift: float
    ) -> None:
        self._surface, self._target, self._s, self._psi, self._drift = surface, target, s, psi, drift
        self._ridge = Ridge(surface, m, s) if target.locate is None else None

    def at(self, psi: float) -> tuple[float, float]:
        """The profile log-likelihood and its slope."""
        if self._ridge is not None:
            return self._ridge.at(psi)[:2]
        start = self._s + min(max(self._drift * (psi - self._psi), -1.0), 1.0)
        value, slope, self._s = max(self._climb(psi, start + shift) for shift in start_shifts(self._surface))
        self._psi = psi
        return value, slope

    def _climb(self, psi: float, start: float) -> tuple[float, float, float]:
        """The nearest peak along the path on which the target is `psi`: its height, slope in psi, and s."""
        surface, locate = self._surface, self._target.locate
        assert locate is not None
        last: list[float] = []

        def slopes(s: float) -> tuple[float, float]:
            (m, by_s, by_ss), by_psi = locate(psi, s)
            point = surface.evaluate(m, s)
            first, mixed = point.s + point.m * by_s, point.ms + point.mm * by_s
            last[:] = s, point.value, first, point.m * by_psi, mixed * by_psi
            return first, point.ss + (point.ms + mixed) * by_s + point.m * by_ss

        peak = climb(slopes, start, 0.5, surface.s_range[0], min(surface.s_range[1], self._target.highest_s))
        s, value, first, slope, mixed = last
        return value + first * (peak - s) / 2, slope + mixed * (peak - s), peak
