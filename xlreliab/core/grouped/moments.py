"""The moments of counts in bins, and the model that has them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlreliab.core.arrays import Floats
from xlreliab.core.errors import NoEstimateError
from xlreliab.core.grouped.bins import midpoints
from xlreliab.core.models import DISTRIBUTIONS, Model, make_model
from xlreliab.core.models.weibull import shape_from_cv
from xlreliab.core.roots import solve_increasing

_WEIBULL3_SHAPES = (0.05, 200.0)


@dataclass(frozen=True)
class Moments:
    """With every value at its bin's midpoint, as VAR.S and SKEW would give them."""

    mean: float
    variance: float
    skewness: float

    @property
    def cv(self) -> float | None:
        return math.sqrt(self.variance) / self.mean if self.mean > 0 else None


def sample_moments(edges: Floats, counts: Floats) -> Moments:
    """The counts must add up to 2 or more."""
    n, middles = float(counts.sum()), midpoints(edges)
    origin = middles[counts.argmax()]
    shift = counts @ (middles - origin) / n
    deviations = middles - origin - shift
    variance = float(counts @ deviations**2 / (n - 1))
    third = counts @ (deviations / math.sqrt(variance)) ** 3 if variance else 0.0
    return Moments(float(origin + shift), variance, float(third * n / ((n - 1) * (n - 2))) if n > 2 else 0.0)


def match_moments(distribution: str, moments: Moments) -> Model:
    """The model with this mean and variance; for `weibull3`, this skewness too."""
    mean, sd = moments.mean, math.sqrt(moments.variance)
    return make_model(distribution, _parameters(distribution, mean, sd, moments.skewness))


def _parameters(distribution: str, mean: float, sd: float, skewness: float) -> tuple[float, ...]:
    match distribution:
        case "exponential":
            return (1 / mean,)
        case "weibull":
            shape = shape_from_cv(sd / mean)
            return shape, mean / special.gamma(1 + 1 / shape)
        case "weibull3":
            shape = _shape_from_skewness(skewness)
            unit = make_model("weibull", (shape, 1))
            return shape, sd / unit.sd(), mean - unit.mean() * sd / unit.sd()
        case "gamma":
            return (mean / sd) ** 2, sd * (sd / mean)
        case "lognormal":
            spread = math.log1p((sd / mean) ** 2)
            return math.log(mean) - spread / 2, math.sqrt(spread)
        case "loglogistic":
            sigma = _loglogistic_sigma(sd / mean)
            return math.log(mean * np.sinc(sigma)), sigma
    unit = DISTRIBUTIONS[distribution](0, 1)
    return mean - unit.mean() * sd / unit.sd(), sd / unit.sd()


def _bisect_log(excess: Callable[[float], float], low: float, high: float) -> float:
    """The root of a rising function of a positive number; 0 or infinite if it is not within the limits."""
    low, high = math.log(low), math.log(high)
    return math.exp(
        solve_increasing(
            lambda u: (excess(math.exp(u)), math.nan), high, 1.0, tolerance=1e-16, low=low, high=high
        )
    )


def _loglogistic_sigma(cv: float) -> float:
    """Solves tan(x)/x = 1 + cv^2 for x = pi * sigma, where sin x - x cos x is x^2 times Bessel's j1."""

    def excess(x: float) -> float:
        return float(x * special.spherical_jn(1, x) - cv * cv * math.cos(x))

    return min(_bisect_log(excess, 1e-100, math.pi / 2) / math.pi, 0.5)


def _weibull_skewness(shape: float) -> float:
    a = 1 / shape
    if a > 0.1:
        second, third = (special.gammaln(1 + m * a) - m * special.gammaln(1 + a) for m in (2, 3))
        return float((np.expm1(third) - 3 * np.expm1(second)) / np.expm1(second) ** 1.5)
    # For a large shape the log-gammas cancel, so take third - 3 * second term by term from their series.
    k = np.arange(2.0, 40.0)
    terms = special.zeta(k) * (-a) ** k / k
    squared_cv, surplus = np.expm1(terms @ (2**k - 2)), np.expm1(terms @ (3**k - 3 * 2**k + 3))
    return float(((1 + squared_cv) ** 3 * surplus + squared_cv**2 * (3 + squared_cv)) / squared_cv**1.5)


def _shape_from_skewness(skewness: float) -> float:
    shape = _bisect_log(lambda shape: skewness - _weibull_skewness(shape), *_WEIBULL3_SHAPES)
    if not 0 < shape < math.inf:
        raise NoEstimateError(
            f"no weibull3 with a shape from {_WEIBULL3_SHAPES[0]:g} to {_WEIBULL3_SHAPES[1]:g} has the "
            f"skewness of these counts ({skewness:.3g}); try sev or weibull"
        )
    return shape
