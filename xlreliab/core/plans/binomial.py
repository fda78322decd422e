"""Pass-or-fail tests: the fewest units that meet one risk, or two."""

import math
from dataclasses import dataclass
from decimal import Decimal

from scipy import special

from xlreliab.core.errors import DomainError
from xlreliab.core.plans.requirements import REMEDY, check_risks
from xlreliab.core.plans.search import MAX_FAILURES, MAX_UNITS, past_limit, smallest

_TIE = 1 + 1e-13
"""A risk that equals its limit but for rounding, as 0.2² does 0.04, meets it."""


@dataclass(frozen=True)
class BinomialPlan:
    units: int
    allowed_failures: int
    true_alpha: float
    true_beta: float


def complement(p: float) -> float:
    """1 - p for the decimal that was typed: in floats, 1 - 0.999999 is wrong in the eleventh digit."""
    return float(1 - Decimal(repr(float(p))))


def _at_most(failures: int, units: int, q: float) -> float:
    return float(special.betaincc(failures + 1, units - failures, q)) if failures < units else 1.0


def _more_than(failures: int, units: int, q: float) -> float:
    return float(special.betainc(failures + 1, units - failures, q)) if failures < units else 0.0


def _fewest_units(failures: int, q: float, risk: float, start: int, remedy: str) -> int:
    refusal = past_limit(MAX_UNITS, "units", remedy)
    return smallest(lambda units: _at_most(failures, units, q) <= risk * _TIE, start, MAX_UNITS, refusal)


def _fewest_failures(units: int, q: float, risk: float, start: int) -> int:
    refusal = past_limit(MAX_FAILURES, "failures", REMEDY)
    return smallest(lambda count: _more_than(count, units, q) <= risk * _TIE, start, MAX_FAILURES, refusal)


def success_run(reliability: float, confidence: float, failures: int, time_ratio: float, shape: float) -> int:
    """The units that show `reliability` if at most `failures` of them fail in `time_ratio` Weibull lives."""
    log_survival = math.log(reliability) if reliability < 0.5 else math.log1p(-complement(reliability))
    exposure = math.exp(min(shape * math.log(time_ratio), 700))
    q = -math.expm1(log_survival * exposure)
    remedy = "ask for a lower reliability, or test each unit for longer"
    return _fewest_units(failures, q, complement(confidence), failures + 1, remedy)


def binomial_plan(p_accept: float, p_reject: float, alpha: float, beta: float) -> BinomialPlan:
    """The fewest units that meet both risks."""
    check_risks(alpha, beta)
    if p_accept <= p_reject:
        raise DomainError(
            f"p_accept ({p_accept:.12g}) must be above p_reject ({p_reject:.12g}): "
            "both are probabilities of no failure"
        )
    if p_accept + p_reject >= 1:
        return _plan(complement(p_accept), complement(p_reject), alpha, beta)
    # The search steps through the rarer outcome, which here is survival.
    mirror = _plan(p_reject, p_accept, beta, alpha)
    failures = mirror.units - 1 - mirror.allowed_failures
    return BinomialPlan(mirror.units, failures, mirror.true_beta, mirror.true_alpha)


def _plan(q_accept: float, q_reject: float, alpha: float, beta: float) -> BinomialPlan:
    """More units may break a plan that fewer meet, so bisection would miss the best one.

    Instead each risk in turn raises a lower bound on the units or the failures, until neither moves.
    """
    units, failures = 1, 0
    while True:
        units = _fewest_units(failures, q_reject, beta, units, REMEDY)
        needed = _fewest_failures(units, q_accept, alpha, failures)
        if needed == failures:
            true_alpha, true_beta = _more_than(failures, units, q_accept), _at_most(failures, units, q_reject)
            return BinomialPlan(units, failures, min(true_alpha, alpha), min(true_beta, beta))
        failures = needed
