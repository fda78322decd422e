"""The Weibull scale when the shape is known, which needs no failures."""

import math

import numpy as np

from xlreliab.core.errors import DomainError, NoEstimateError
from xlreliab.core.estimates import Estimate
from xlreliab.core.intervals import poisson_bounds
from xlreliab.core.life.data import LifeData
from xlreliab.core.models.weibull import Weibull


def weibayes(data: LifeData, shape: float, confidence: float) -> dict[str, Estimate]:
    """The scale, B10 and mean, each with a one-sided lower bound. With no failures only the bounds exist."""
    data.require_exact_failures("WEIBAYES", allow_entry=True)
    data = data.positive("weibull")
    top = data.times.max(initial=0.0)
    powers = (data.times / top) ** shape
    if data.entry is not None:
        powers *= -np.expm1(shape * np.log(data.entry / data.times))
    total = math.fsum(powers * data.weights)
    if not total > 0:
        raise NoEstimateError("no estimate exists: no unit has run for any time")

    def scale(failures: float) -> float:
        value = float(top * np.power(total / failures, 1 / shape))
        if not 0 < value < math.inf:
            raise DomainError(f"with a shape of {shape:.12g} the scale is beyond the range of numbers")
        return value

    estimate = scale(data.failures) if data.failures else None
    lower = scale(poisson_bounds(data.failures, 1 - confidence, timed=True)[1])
    unit = Weibull(shape, 1.0)
    factors = {"scale": 1.0, "b10": float(unit.ppf(0.1)), "mean": unit.mean()}
    return {
        name: Estimate(estimate and estimate * factor, lower * factor) for name, factor in factors.items()
    }
