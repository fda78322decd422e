"""The Weibull distribution, with a threshold and without, and the exponential."""

import math
from typing import ClassVar

import numpy as np
from scipy import special

from xlreliab.core.arrays import Reals, where
from xlreliab.core.errors import DomainError
from xlreliab.core.incomplete_gamma import TINY, tail_excess
from xlreliab.core.models.base import Model
from xlreliab.core.roots import solve_increasing


class Weibull(Model):
    name = "weibull"
    parameter_names: ClassVar[tuple[str, ...]] = ("shape", "scale")
    positive_parameters: ClassVar[tuple[str, ...]] = ("shape", "scale")

    def __init__(self, *values: float) -> None:
        super().__init__(*values)
        self.shape, self.scale, self.threshold = self._as_three(*values)

    @staticmethod
    def _as_three(*values: float) -> tuple[float, float, float]:
        return values[0], values[1], values[2] if len(values) > 2 else 0.0

    def _x(self, t: Reals) -> Reals:
        return np.maximum(t - self.threshold, 0.0) / self.scale

    def logsf(self, t: Reals) -> Reals:
        return -(self._x(t) ** self.shape)

    def logpdf(self, t: Reals) -> Reals:
        x = self._x(t)
        log_hazard = special.xlogy(self.shape - 1, x) + np.log(self.shape) - np.log(self.scale)
        return where((t < self.threshold) | (x == np.inf), -np.inf, log_hazard - x**self.shape)

    def hazard(self, t: Reals) -> Reals:
        return where(t < self.threshold, 0.0, self.shape / self.scale * self._x(t) ** (self.shape - 1))

    def ppf(self, fraction: Reals) -> Reals:
        return self.threshold + self.scale * (-np.log1p(-fraction)) ** (1 / self.shape)

    def isf(self, survival: Reals) -> Reals:
        return self.threshold + self.scale * (0.0 - np.log(survival)) ** (1 / self.shape)

    def mean(self) -> float:
        return self.threshold + self.scale * float(special.gamma(1 + 1 / self.shape))

    def sd(self) -> float:
        spread = np.sqrt(np.expm1(_log_second_moment(1 / self.shape)))
        return float(self.scale * special.gamma(1 + 1 / self.shape) * spread)

    def conditional(self, t: float, age: float) -> float:
        worn = age - self.threshold
        if not 0 < t < worn:
            return float(self.sf(age + t) if worn <= 0 else super().conditional(t, age))
        # The two cumulative hazards are close, so take their difference without subtracting them.
        return float(np.exp(self.logsf(age) * np.expm1(self.shape * np.log1p(t / worn))))

    def residual_life(self, age: float) -> float:
        a, used = 1 / self.shape, -self.logsf(age)
        if used < 1e-17:
            return self.mean() - age
        upper = special.gammaincc(a, used)
        if upper < TINY:
            return a * (age - self.threshold) / (used - a + tail_excess(a, used))
        return self.scale * special.gamma(1 + a) * upper * np.exp(used)


class Weibull3(Weibull):
    name = "weibull3"
    parameter_names = ("shape", "scale", "threshold")


class Exponential(Weibull):
    name = "exponential"
    parameter_names = positive_parameters = ("rate",)

    @staticmethod
    def _as_three(*values: float) -> tuple[float, float, float]:
        return 1.0, 1 / values[0], 0.0

    def _x(self, t: Reals) -> Reals:
        return np.maximum(t, 0.0) * self.parameters["rate"]


def _log_second_moment(a: float) -> float:
    """log(1 + cv^2) at shape 1/a. The log-gammas cancel for a small `a`, where a series is exact."""
    if a > 0.1:
        return float(special.gammaln(1 + 2 * a) - 2 * special.gammaln(1 + a))
    k = np.arange(2.0, 28.0)
    return float(np.sum(special.zeta(k) * (2**k - 2) / k * (-a) ** k))


def shape_from_cv(cv: float) -> float:
    """The Weibull shape that has this coefficient of variation."""
    if not 1e-100 <= cv <= 1e100:
        raise DomainError(f"cv must be between 1e-100 and 1e100, not {cv:.12g}")
    target = math.log1p(cv * cv)

    def excess(log_a: float) -> tuple[float, float]:
        a = math.exp(log_a)
        moment = _log_second_moment(a)
        slope = 2 * a * (special.digamma(1 + 2 * a) - special.digamma(1 + a)) / moment if a > 1e-7 else 2.0
        return math.log(moment / target), float(slope)

    return math.exp(-solve_increasing(excess, 0.5 * math.log(target), 1.0))
