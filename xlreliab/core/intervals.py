"""Exact confidence intervals: for a proportion, a count of events, and a normal mean and spread."""

import math
from dataclasses import dataclass

from scipy import special

from xlreliab.core.errors import DomainError
from xlreliab.core.estimates import Estimate
from xlreliab.core.quantiles import chi2, chi2_upper, student_upper


def clopper_pearson(events: int, trials: int, tail: float) -> Estimate:
    """The share `events / trials`, with bounds that each miss with probability `tail` at most."""
    others = trials - events
    lower = special.betaincinv(events, others + 1, tail) if events else 0.0
    return Estimate(events / trials, float(lower), _beta_upper(events + 1, others, tail) if others else 1.0)


def _beta_upper(a: int, b: int, tail: float) -> float:
    """SciPy's inverse keeps only 8 digits at a billion trials; a step of Newton's method mends that."""
    x = float(special.betainccinv(a, b, tail))
    density = math.exp(special.xlogy(a - 1, x) + special.xlog1py(b - 1, -x) - special.betaln(a, b))
    return x + float(special.betaincc(a, b, x) - tail) / density if x < 0.01 else x


def poisson_bounds(events: int, tail: float, *, timed: bool) -> tuple[float, float]:
    """Chi-square bounds on the expected number of events. A `timed` test did not stop at its last event."""
    lower = chi2(tail, 2 * events) / 2 if events else 0.0
    return float(lower), float(chi2_upper(tail, 2 * events + 2 * timed) / 2)


@dataclass(frozen=True)
class BinomialBounds:
    reliability: Estimate
    unreliability: Estimate
    note: str = ""


def binomial_bounds(failures: int, trials: int, tail: float) -> BinomialBounds:
    """Each share is computed on its own, so that a small one keeps its digits."""
    if failures > trials:
        raise DomainError(f"failures ({failures:,}) cannot exceed trials ({trials:,})")
    return BinomialBounds(
        clopper_pearson(trials - failures, trials, tail), clopper_pearson(failures, trials, tail)
    )


@dataclass(frozen=True)
class NormalBounds:
    mean: Estimate
    variance: Estimate
    sd: Estimate
    note: str


def normal_bounds(mean: float, variance: float, n: int, tail: float) -> NormalBounds:
    """Student's interval for the mean, and the chi-square one for a variance with divisor n - 1."""
    if n < 2:
        raise DomainError(f"n must be 2 or more, not {n}: one value has no variance")
    df = n - 1
    margin = float(student_upper(tail, df)) * math.sqrt(variance / n)
    spread = (variance, variance * float(df / chi2_upper(tail, df)), variance * float(df / chi2(tail, df)))
    return NormalBounds(
        Estimate(mean, mean - margin, mean + margin),
        Estimate(*spread),
        Estimate(*map(math.sqrt, spread)),
        "" if variance else "The variance is 0, so the bounds have no width: measure more finely.",
    )
