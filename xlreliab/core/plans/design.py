"""Designing a truncated sequential plan: Wald's, or one calibrated to its true risks."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlreliab.core.errors import NoEstimateError
from xlreliab.core.plans.fixed import events_needed
from xlreliab.core.plans.recursion import Recursion
from xlreliab.core.plans.requirements import REMEDY, check_risks, mtbf_ratio
from xlreliab.core.plans.search import past_limit, smallest
from xlreliab.core.plans.sequential import MAX_PLAN_FAILURES, SequentialPlan
from xlreliab.core.quantiles import chi2
from xlreliab.core.roots import solve_increasing

MAX_CALIBRATED_FAILURES = 1500
_MARGIN = 1e-7
"""Calibration aims this share below each risk, so that rounding the table cannot take a risk above."""


@dataclass(frozen=True)
class _Lines:
    """Parallel boundaries. An intercept is a log likelihood ratio, and `unit` the time that makes one."""

    mtbf_accept: float
    mtbf_reject: float

    @property
    def log_ratio(self) -> float:
        return math.log1p((self.mtbf_accept - self.mtbf_reject) / self.mtbf_reject)

    @property
    def unit(self) -> float:
        return self.mtbf_reject * (self.mtbf_accept / (self.mtbf_accept - self.mtbf_reject))

    def plan(self, to_accept: float, to_reject: float, failures: int, max_time: float) -> SequentialPlan:
        rise = np.arange(failures + 1) * self.log_ratio
        accept = np.minimum((rise + to_accept) * self.unit, max_time)
        reject = np.minimum((rise - to_reject) * self.unit, max_time)
        not_positive = rise <= to_reject * (1 + 1e-13)  # with round risks, one time is 0 but for rounding
        reject[not_positive] = reject[0] = accept[-1] = np.nan
        reject[-1] = max_time
        return SequentialPlan.of(reject, accept)


def wald_plan(mtbf_accept: float, mtbf_reject: float, alpha: float, beta: float) -> SequentialPlan:
    """Wald's lines, cut off where a fixed test with the same risks would end."""
    check_risks(alpha, beta)
    failures = events_needed(mtbf_ratio(mtbf_accept, mtbf_reject), alpha, beta, MAX_PLAN_FAILURES, "failures")
    max_time = mtbf_accept * chi2(alpha, 2 * failures) / 2
    return _Lines(mtbf_accept, mtbf_reject).plan(*_wald_intercepts(alpha, beta), failures, max_time)


def _wald_intercepts(alpha: float, beta: float) -> tuple[float, float]:
    return math.log((1 - alpha) / beta), math.log((1 - beta) / alpha)


def calibrated_plan(mtbf_accept: float, mtbf_reject: float, alpha: float, beta: float) -> SequentialPlan:
    """Lines of Wald's slope whose true risks are just below `alpha` and `beta`.

    If rejecting at the first failure already meets both risks, no plan reaches both. That plan is returned,
    with the consumer's risk at nominal and the producer's below it.
    """
    check_risks(alpha, beta)
    ratio, limit = mtbf_ratio(mtbf_accept, mtbf_reject), MAX_CALIBRATED_FAILURES
    what = "failures in a calibrated plan"
    fixed = events_needed(ratio, alpha, beta, limit, what)
    if fixed == 1:
        time = -mtbf_reject * math.log(beta) * (1 + 1e-12)
        return SequentialPlan.of(np.array([np.nan, time]), np.array([time, np.nan]))
    lines = _Lines(mtbf_accept, mtbf_reject)
    alpha, beta = alpha * (1 - _MARGIN), beta * (1 - _MARGIN)
    failures = smallest(
        lambda r: _Calibration(lines, alpha, beta, r).can_work(),
        math.ceil(1.25 * fixed),
        limit,
        past_limit(limit, what, REMEDY),
    )
    return _Calibration(lines, alpha, beta, failures).solve()


class _Calibration:
    """Two nested searches, each over a monotone function.

    Moving both lines later lowers the consumer's risk. With that risk held, moving them apart lowers the
    producer's: the tests that then run on end in the decision that their likelihood ratio favours.
    """

    def __init__(self, lines: _Lines, alpha: float, beta: float, failures: int) -> None:
        self.lines, self.alpha, self.beta, self.failures = lines, alpha, beta, failures
        self.span = failures * lines.log_ratio
        self.to_accept, self.to_reject = _wald_intercepts(alpha, beta)

    def can_work(self) -> bool:
        """Whether lines as far apart as the truncation allows meet both risks."""
        least_beta = math.exp(-self.span * self.lines.unit / self.lines.mtbf_reject)
        return least_beta < self.beta and self._alpha_slack(2 * self.span) >= 0

    def solve(self) -> SequentialPlan:
        start = sum(_wald_intercepts(self.alpha, self.beta))
        width = _root(self._alpha_slack, start, self.lines.log_ratio, 2 * self.span, _MARGIN / 2)
        slacks = self._alpha_slack(width), self._beta_slack(self.to_accept, width)
        if not all(abs(slack) < _MARGIN for slack in slacks):
            raise NoEstimateError('the calibration did not converge for these values; use design "wald"')
        return self._plan(self.to_accept, width)

    def _plan(self, to_accept: float, width: float) -> SequentialPlan:
        return self.lines.plan(to_accept, width - to_accept, self.failures, self.span * self.lines.unit)

    def _beta_slack(self, to_accept: float, width: float) -> float:
        outcome = Recursion(self._plan(to_accept, width)).outcome(self.lines.mtbf_reject)
        return _slack(self.beta, outcome.p_accept)

    def _alpha_slack(self, width: float) -> float:
        """Place lines `width` apart to give the consumer's risk, and compare the producer's with its aim."""
        # The nearer line decides most tests, so it moves least.
        start = self.to_accept if self.to_accept <= self.to_reject else width - self.to_reject
        self.to_accept = _root(
            lambda x: self._beta_slack(x, width), start, 1e-300, width + self.span, _MARGIN / 1000
        )
        self.to_reject = width - self.to_accept
        outcome = Recursion(self._plan(self.to_accept, width)).outcome(self.lines.mtbf_accept)
        return _slack(self.alpha, outcome.p_reject)


def _slack(aim: float, risk: float) -> float:
    return math.log(aim) - math.log(max(risk, 1e-300))


def _root(slack: Callable[[float], float], start: float, low: float, high: float, near: float) -> float:
    """Where an increasing `slack` comes within `near` of 0, by secants; or the limit that is nearest."""
    last: tuple[float, float] | None = None

    def with_slope(x: float) -> tuple[float, float]:
        nonlocal last
        value = slack(x)
        slope = (value - last[1]) / (x - last[0]) if last and x != last[0] else 1.0
        last = x, value
        return (0.0 if abs(value) <= near else value), slope

    return min(max(solve_increasing(with_slope, start, 1.0, low=low, high=high), low), high)


DESIGNS = {"wald": wald_plan, "calibrated": calibrated_plan}
