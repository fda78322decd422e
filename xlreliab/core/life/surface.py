"""A family's likelihood over a location m and a log spread s, and its quantities in those terms."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlreliab.core.life.likelihood import Point, Sample, log_likelihood
from xlreliab.core.life.quantities import BLife, Mean, Parameter, Quantity, Survival
from xlreliab.core.models import Model, make_model
from xlreliab.core.models.standard import LOGISTIC, NORMAL, SEV
from xlreliab.core.models.weibull import Weibull

Jet = tuple[float, float, float]
"""A function of s, with its first two derivatives."""


@dataclass(frozen=True)
class Target:
    """A quantity on its working scale psi, on which Wald bounds are symmetric.

    `locate(psi, s)` gives the m that makes it so, as a jet in s, and dm/dpsi; it is `None` when psi is s.
    `natural` turns psi into the quantity, which is infinite from the log spread `highest_s` on.
    """

    value: Callable[[float, float], float]
    natural: Callable[[float], float]
    locate: Callable[[float, float], tuple[Jet, float]] | None = None
    highest_s: float = math.inf


def spread_target(natural: Callable[[float], float]) -> Target:
    return Target(lambda m, s: s, natural)


def offset_target(
    offset: Callable[[float], Jet], natural: Callable[[float], float], highest_s: float = math.inf
) -> Target:
    """The quantity psi = m + offset(s)."""

    def locate(psi: float, s: float) -> tuple[Jet, float]:
        value, first, second = offset(s)
        return (psi - value, -first, -second), 1.0

    return Target(lambda m, s: m + offset(s)[0], natural, locate, highest_s)


class Surface(ABC):
    """`s_range` is where the log spread is searched for: a point when the family fixes it."""

    s_range: tuple[float, float]
    s_start: float
    finest = math.inf  # the density has detail on this scale of y, however great its width
    along_m_is_whole = True

    def __init__(self, name: str, sample: Sample) -> None:
        self.name, self.sample = name, sample

    @abstractmethod
    def evaluate(self, m: float, s: float) -> Point: ...

    def along_m(self, m: float, s: float) -> Point:
        """A point of which only the value and the derivatives in m are needed."""
        return self.evaluate(m, s)

    @abstractmethod
    def width(self, s: float) -> float:
        """The distance on the y axis over which the density changes."""

    @abstractmethod
    def model(self, m: float, s: float) -> Model: ...

    @abstractmethod
    def coordinates(self, model: Model) -> tuple[float, float]: ...

    @abstractmethod
    def target(self, quantity: Quantity) -> Target: ...


STANDARDS = {
    "exponential": SEV,
    "weibull": SEV,
    "sev": SEV,
    "normal": NORMAL,
    "lognormal": NORMAL,
    "logistic": LOGISTIC,
    "loglogistic": LOGISTIC,
}


class LocationScaleSurface(Surface):
    def __init__(self, name: str, sample: Sample) -> None:
        super().__init__(name, sample)
        self.standard = STANDARDS[name]
        if name == "exponential":
            self.s_start, self.s_range = 0.0, (0.0, 0.0)
        else:
            self.s_start = math.log(np.ptp(sample.points) / 4 or 1.0)
            self.s_range = self.s_start - 40, self.s_start + 18

    def evaluate(self, m: float, s: float) -> Point:
        return log_likelihood(self.sample, self.standard, m, s)

    def width(self, s: float) -> float:
        return math.exp(s)

    def _mu(self, m: float) -> float:
        return m + (math.log(self.sample.origin) if self.sample.logarithmic else self.sample.origin)

    def model(self, m: float, s: float) -> Model:
        if self.name == "exponential":
            return make_model(self.name, [self.target(Parameter("rate")).natural(m)])
        if self.name == "weibull":
            return make_model(self.name, [math.exp(-s), self.sample.to_time(m)])
        return make_model(self.name, [self._mu(m), math.exp(s)])

    def coordinates(self, model: Model) -> tuple[float, float]:
        if isinstance(model, Weibull):
            return float(self.sample.to_axis(model.scale)), -math.log(model.shape)
        mu, sigma = model.parameters.values()
        return mu - self._mu(0.0), math.log(sigma)

    def target(self, quantity: Quantity) -> Target:
        to_time = self.sample.to_time
        match quantity:
            case Parameter("shape"):
                return spread_target(lambda s: np.exp(-s))
            case Parameter("sigma" | "sd"):
                return spread_target(np.exp)
            case Parameter("rate"):
                return _quantile(0.0, lambda m: np.exp(-m) / self.sample.origin)
            case Parameter(name):
                return _quantile(0.0, to_time if name == "scale" else self._mu)
            case BLife(fraction):
                return _quantile(float(self.standard.ppf(fraction)), to_time)
            case Survival(t):
                return self._survival(float(self.sample.to_axis(t)))
            case Mean() if not self.sample.logarithmic:
                return _quantile(self.standard.mean, to_time)
        if self.standard is LOGISTIC:
            return offset_target(_loglogistic_mean, to_time, highest_s=-1e-12)
        return offset_target(_lognormal_mean if self.standard is NORMAL else _weibull_mean, to_time)

    def _survival(self, y: float) -> Target:
        def locate(z: float, s: float) -> tuple[Jet, float]:
            shift = math.exp(s) * z
            return (y - shift, -shift, -shift), -math.exp(s)

        return Target(lambda m, s: (y - m) / math.exp(s), self.standard.sf, locate)


def _quantile(z: float, natural: Callable[[float], float]) -> Target:
    def offset(s: float) -> Jet:
        shift = z * math.exp(s)
        return shift, shift, shift

    return offset_target(offset, natural)


# ln E[exp(sigma z)], as jets in s = ln sigma.


def _log_factorial(x: float) -> Jet:
    first = x * float(special.digamma(1 + x))
    return math.lgamma(1 + x), first, first + x * x * float(special.zeta(2, 1 + x))


def _weibull_mean(s: float) -> Jet:
    return _log_factorial(math.exp(s))


def _lognormal_mean(s: float) -> Jet:
    variance = math.exp(2 * s)
    return variance / 2, variance, 2 * variance


def _loglogistic_mean(s: float) -> Jet:
    up, down = _log_factorial(math.exp(s)), _log_factorial(-math.exp(s))
    return up[0] + down[0], up[1] + down[1], up[2] + down[2]
