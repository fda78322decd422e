"""Tolerance limits, and the share of simulated values that stays inside them."""

import math
from dataclasses import dataclass

import numpy as np

from xlreliab.core.arrays import Floats
from xlreliab.core.errors import DomainError, InputError
from xlreliab.core.estimates import Estimate
from xlreliab.core.intervals import clopper_pearson

_FEW_FAILURES = 10


@dataclass(frozen=True)
class Limits:
    """A value on a limit is inside. A missing limit is infinite."""

    lower: float
    upper: float

    @classmethod
    def of(cls, lower: float | None, upper: float | None) -> "Limits":
        if lower is None and upper is None:
            raise InputError("give a limit: upper, lower or both")
        limits = cls(-math.inf if lower is None else lower, math.inf if upper is None else upper)
        if limits.lower >= limits.upper:
            raise DomainError(
                f"upper ({limits.upper:.12g}) must be above lower ({limits.lower:.12g}); check their order"
            )
        return limits


@dataclass(frozen=True)
class Simulation:
    reliability: Estimate
    trials: int
    failures: int
    mean: float
    sd: float | None
    note: str


def share_inside(values: Floats, limits: Limits, tail: float) -> Simulation:
    """The share of `values` inside the limits, with Clopper-Pearson bounds."""
    trials = len(values)
    failures = int(np.count_nonzero((values < limits.lower) | (values > limits.upper)))
    note = ""
    if not failures:
        note = "No trial failed, which does not make the reliability 1: quote the lower bound."
    elif failures < min(_FEW_FAILURES, trials):
        note = f"Only {failures} of the trials failed, so the chance of failure is rough: run more of them."
    unit = 2.0 ** (math.frexp(np.abs(values).max())[1] - 1)  # so that the squares stay in range
    scaled = values / unit
    sd = unit * float(scaled.std(ddof=1)) if trials > 1 else None
    reliability = clopper_pearson(trials - failures, trials, tail)
    return Simulation(reliability, trials, failures, unit * float(scaled.mean()), sd, note)
