"""The three-parameter Weibull: a two-parameter fit at each threshold, and a search over thresholds.

The likelihood is unbounded as the threshold nears the first failure, and tends to that of the smallest
extreme value as it falls without limit. Only a peak between the two is an estimate. The search runs
over u, the log of the gap between the threshold and the first failure.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlreliab.core.errors import DomainError, NoEstimateError
from xlreliab.core.life.data import LifeData
from xlreliab.core.life.two_parameter import fit_two_parameter
from xlreliab.core.models import Model
from xlreliab.core.models.weibull import Weibull3

_LARGEST_SHAPE = 500.0  # about where the search ends: beyond it the model is the extreme-value limit
_MAX_KINKS = 20


@dataclass(frozen=True)
class Slice:
    """The best Weibull at one threshold, fitted to `data`, the ages past it."""

    threshold: float
    gap: float
    data: LifeData
    model: Model
    loglik: float

    @property
    def slope(self) -> float:
        """The derivative of the profile log-likelihood in u."""
        data, model = self.data, self.model
        shape = model.parameters["shape"]
        terms = data.failed * (shape - 1) / data.times - model.hazard(data.times)
        if data.last_ok is not None:
            between = ~np.isnan(data.last_ok)
            start, end = data.last_ok[between], data.times[between]
            fall = model.logsf(end) - model.logsf(start)
            at_start = np.where(start > 0, model.hazard(start), 0.0)
            terms[between] = (model.hazard(end) * np.exp(fall) - at_start) / -np.expm1(fall)
        if data.entry is not None:
            terms += np.where(data.entry > 0, model.hazard(data.entry), 0.0)
        return self.gap * float((terms * data.weights).sum())


class ThresholdProfile:
    def __init__(self, data: LifeData) -> None:
        self.data = data
        self.first = float(data.times[data.failed].min())

    def at(self, u: float) -> Slice:
        data, gap = self.data, math.exp(u)

        def past(ages: np.ndarray | None) -> np.ndarray | None:
            return (
                None if ages is None else np.where(ages == 0, 0.0, np.maximum(ages - self.first + gap, 0.0))
            )

        times = data.times - self.first + gap
        shifted = replace(data, times=times, last_ok=past(data.last_ok), entry=past(data.entry))
        if times.min() <= 0:
            shifted = shifted.select(times > 0)
        return Slice(self.first - gap, gap, shifted, *fit_two_parameter(shifted, "weibull"))

    @cached_property
    def grid(self) -> list[float]:
        """Values of u from almost the first failure out to almost the extreme-value limit."""
        times = self.data.times
        later = times[times > self.first] - self.first
        if not len(later):
            raise NoEstimateError("no estimate exists: no unit was seen past the first failure")
        try:
            spread = fit_two_parameter(self.data, "sev")[0].parameters["sigma"]
        except NoEstimateError:
            spread = float(later.max())
        near = min(spread, float(later.min())) * 1e-3 / self.data.failures
        low, high = math.log(near), math.log(_LARGEST_SHAPE * spread)
        step = 0.2 if self.data.is_right_censored and len(times) < 2000 else 0.6
        even = np.linspace(low, high, math.ceil((high - low) / step) + 1)
        kinks = self._kinks()
        return np.sort(np.concatenate([even, kinks - 1e-7, kinks + 1e-7])).tolist()

    def _kinks(self) -> np.ndarray:
        """Where the threshold crosses an entry or a last_ok age. A peak can lie between any two."""
        ages = np.concatenate(
            [[], *(ages for ages in (self.data.entry, self.data.last_ok) if ages is not None)]
        )
        return np.log(self.first - np.unique(ages[(ages > 0) & (ages < self.first)])[-_MAX_KINKS:])

    def slope(self, u: float) -> float:
        """The profile's slope, or NaN where no Weibull fits."""
        try:
            return self.at(u).slope
        except (NoEstimateError, DomainError):
            return math.nan

    def curvature(self, u: float) -> float:
        step = 1e-3
        near, far = (self.slope(u + k * step) - self.slope(u - k * step) for k in (1, 2))
        return (8 * near - far) / (12 * step)

    def _brackets(self) -> list[tuple[float, float]]:
        """Intervals over which the slope turns from rising to falling."""
        from scipy.optimize import minimize_scalar

        grid, slopes = self.grid, [self.slope(u) for u in self.grid]
        found = [(grid[i], grid[i + 1]) for i in range(len(grid) - 1) if slopes[i] > 0 >= slopes[i + 1]]
        for i in range(1, len(grid) - 1):  # a shallow peak may hide between two points of the grid
            if max(slopes[i - 1], slopes[i + 1]) < slopes[i] < 0:
                top = minimize_scalar(lambda u: -self.slope(u), bounds=(grid[i - 1], grid[i + 1]))
                if top.fun < 0:
                    found.append((float(top.x), grid[i + 1]))
        return found

    def peak(self) -> Slice:
        """The highest interior maximum, verified."""
        from scipy.optimize import brentq

        peaks = []
        for low, high in self._brackets():
            with suppress(ValueError):  # no Weibull fits somewhere inside
                peaks.append(brentq(self.slope, low, high, xtol=1e-14))
        if peaks:
            u = max(peaks, key=lambda u: self.at(u).loglik)
            curvature = self.curvature(u)
            if curvature < -1e-7 and abs(self.slope(u)) < -1e-6 * curvature:
                return self.at(u)
        raise NoEstimateError(
            "no interior maximum exists for weibull3: the likelihood is highest as the threshold nears a "
            "recorded age, or falls without limit; use weibull, or sev"
        )


def fit_threshold(data: LifeData) -> tuple[Model, float]:
    peak = ThresholdProfile(data).peak()
    return Weibull3(*peak.model.parameters.values(), peak.threshold), peak.loglik
