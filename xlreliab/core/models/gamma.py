"""The gamma distribution."""

import math

import numpy as np

from xlreliab.core import incomplete_gamma
from xlreliab.core.arrays import Reals, where
from xlreliab.core.incomplete_gamma import TINY, log_density, log_upper, tail_excess
from xlreliab.core.models.base import Model


class Gamma(Model):
    name = "gamma"
    parameter_names = positive_parameters = ("shape", "scale")

    def __init__(self, shape: float, scale: float) -> None:
        super().__init__(shape, scale)
        self.shape, self.scale = shape, scale

    def _x(self, t: Reals) -> Reals:
        return np.maximum(t, 0.0) / self.scale

    def logpdf(self, t: Reals) -> Reals:
        x = self._x(t)
        return where((t < 0) | (x == np.inf), -np.inf, log_density(self.shape, x) - np.log(self.scale))

    def logsf(self, t: Reals) -> Reals:
        return log_upper(self.shape, self._x(t))

    def sf(self, t: Reals) -> Reals:
        return incomplete_gamma.upper(self.shape, self._x(t))

    def cdf(self, t: Reals) -> Reals:
        return incomplete_gamma.lower(self.shape, self._x(t))

    def hazard(self, t: Reals) -> Reals:
        x, survival = self._x(t), self.sf(t)
        far = (1 - (self.shape - tail_excess(self.shape, x)) / x) / self.scale
        return where(survival < TINY, far, self.pdf(t) / survival)

    def ppf(self, fraction: Reals) -> Reals:
        return self.scale * incomplete_gamma.lower_inverse(self.shape, fraction)

    def isf(self, survival: Reals) -> Reals:
        return self.scale * incomplete_gamma.upper_inverse(self.shape, survival)

    def mean(self) -> float:
        return self.shape * self.scale

    def sd(self) -> float:
        return math.sqrt(self.shape) * self.scale

    def residual_life(self, age: float) -> float:
        if age <= 0:
            return self.mean() - age
        if self.sf(age) < TINY:
            return self.scale * tail_excess(self.shape, self._x(age))
        return self.mean() - age + age * self.scale * self.hazard(age)
