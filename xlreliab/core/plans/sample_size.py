"""How many units give a mean life to a stated relative error."""

import math

from scipy import special

from xlreliab.core.plans.binomial import complement
from xlreliab.core.plans.search import MAX_UNITS, past_limit, smallest
from xlreliab.core.quantiles import chi2, normal_upper

_REMEDY = "allow a larger rel_error"
_LARGE = 100_000


def _chi2_shortfall(tail: float, n: int) -> float:
    """1 - χ²(tail; 2n)/2n.

    For large n it is the Cornish-Fisher series, which keeps the digits that tell n from n + 1.
    """
    if n < _LARGE:
        return 1 - chi2(tail, 2 * n) / (2 * n)
    z, u = special.ndtri(tail), 1 / math.sqrt(n)
    terms = (
        z,
        (z**2 - 1) / 3,
        (z**3 - 7 * z) / 36,
        -(3 * z**4 + 7 * z**2 - 16) / 810,
        (9 * z**5 + 256 * z**3 - 433 * z) / 38880,
    )
    return -sum(term * u**power for power, term in enumerate(terms, 1))


def _wilson_hilferty_shortfall(tail: float, n: int) -> float:
    x = 1 / (9 * n) + normal_upper(tail) / (3 * math.sqrt(n))
    return x * (3 - x * (3 - x))  # 1 - (1 - x)³


METHODS = {"chi2": _chi2_shortfall, "wilson_hilferty": _wilson_hilferty_shortfall}


def weibull_sample_size(rel_error: float, confidence: float, shape: float, method: str) -> int:
    """The smallest n with 2n/χ²(1 - confidence; 2n) at most (1 + rel_error)^shape."""
    shortfall, tail = METHODS[method], complement(confidence)
    allowed = -math.expm1(-shape * math.log1p(rel_error))
    refusal = past_limit(MAX_UNITS, "units", _REMEDY)
    return smallest(lambda n: shortfall(tail, n) <= allowed, 1, MAX_UNITS, refusal)


def normal_sample_size(rel_error: float, confidence: float, cv: float) -> int:
    """The smallest n whose two-sided normal interval for the mean is within `rel_error`."""
    root = normal_upper(complement(confidence) / 2) * cv / rel_error
    if root > math.sqrt(MAX_UNITS):
        raise past_limit(MAX_UNITS, "units", _REMEDY)
    return max(1, math.ceil(root**2))
