"""The incomplete gamma function on the log scale, in the tails where SciPy's underflows."""

import numpy as np
from scipy import special

from xlreliab.core.arrays import Reals, where

TINY = 1e-200


def tail_excess(a: float, x: Reals) -> Reals:
    """E[X - x | X > x] for a unit gamma variable of shape `a`, by Legendre's continued fraction.

    For the far tail only, where the upper probability is below `TINY` and few terms are needed.
    """
    rest = 0.0
    for k in range(30, 0, -1):
        rest = k * (k - a) / (x + 2 * k + 1 - a - rest)
    return 1 - rest


def log_density(a: float, x: Reals) -> Reals:
    """The log density of a unit gamma variable."""
    if a < 100:
        return special.xlogy(a - 1, x) - x - special.gammaln(a)
    # The terms above nearly cancel for a large shape; Stirling's series takes their bulk out exactly.
    ratio = (x - a) / a
    stirling = (1 / 12 - (1 / 360 - 1 / (1260 * a * a)) / (a * a)) / a
    log_ratio = where(ratio > -0.5, np.log1p(ratio), np.log(x / a))
    return (a - 1) * log_ratio - a * ratio - 0.5 * np.log(2 * np.pi * a) - stirling


def log_upper(a: float, x: Reals) -> Reals:
    """log Q(a, x)."""
    upper = special.gammaincc(a, x)
    result = where(upper < 0.5, np.log(upper), np.log1p(-special.gammainc(a, x)))
    if np.any(far := (upper < TINY) & (x < np.inf)):
        result = where(far, log_density(a, x) + np.log(x / (x - a + tail_excess(a, x))), result)
    return result


def log_lower(a: float, x: Reals) -> Reals:
    """log P(a, x)."""
    lower = special.gammainc(a, x)
    result = where(lower < 0.5, np.log(lower), np.log1p(-special.gammaincc(a, x)))
    if np.any(far := (lower < TINY) & (x > 0)):
        near = where(far, x, 0.0)
        series = log_density(a, near) + np.log(near / a * special.hyp1f1(1, a + 1, near))
        result = where(far, series, result)
    return result
