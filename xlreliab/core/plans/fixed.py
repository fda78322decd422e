"""Fixed-length tests of an exponential mean: time between failures, and time to repair."""

from dataclasses import dataclass

from scipy import special

from xlreliab.core.errors import DomainError
from xlreliab.core.plans.requirements import REMEDY, check_risks, discrimination, mtbf_ratio
from xlreliab.core.plans.search import MAX_FAILURES, past_limit, smallest
from xlreliab.core.quantiles import chi2, chi2_upper


@dataclass(frozen=True)
class MtbfPlan:
    total_time: float
    allowed_failures: int
    true_alpha: float
    true_beta: float


@dataclass(frozen=True)
class RepairPlan:
    repairs: int
    max_time: float
    true_alpha: float
    true_beta: float


def events_needed(ratio: float, low_risk: float, high_risk: float, limit: int, what: str) -> int:
    """The fewest exponential times whose sum tells two means apart.

    The longer mean may give too low a sum with `low_risk`, and the shorter too high a sum with `high_risk`.
    """
    return smallest(
        lambda r: ratio * chi2(low_risk, 2 * r) >= chi2_upper(high_risk, 2 * r),
        1,
        limit,
        past_limit(limit, what, REMEDY),
    )


def mtbf_plan(mtbf_accept: float, mtbf_reject: float, alpha: float, beta: float) -> MtbfPlan:
    """The shortest fixed test that meets both risks. Its length makes the consumer's risk exactly `beta`."""
    check_risks(alpha, beta)
    failures = events_needed(mtbf_ratio(mtbf_accept, mtbf_reject), alpha, beta, MAX_FAILURES, "failures")
    time = mtbf_reject * chi2_upper(beta, 2 * failures) / 2
    return MtbfPlan(time, failures - 1, special.gammainc(failures, time / mtbf_accept), beta)


def repair_plan(
    mttr_accept: float, mttr_reject: float, alpha: float, beta: float, repairs: int | None
) -> RepairPlan:
    """The time allowed for `repairs` repairs, by default the fewest that meet both risks."""
    check_risks(alpha, beta)
    ratio = discrimination(mttr_reject, mttr_accept, ("mttr_reject", "mttr_accept"))
    if repairs is None:
        repairs = events_needed(ratio, beta, alpha, MAX_FAILURES, "repairs")
    elif repairs > MAX_FAILURES:
        raise DomainError(f"repairs must be at most {MAX_FAILURES:,}, which is the limit")
    time = mttr_reject * chi2(beta, 2 * repairs) / 2
    return RepairPlan(repairs, time, special.gammaincc(repairs, time / mttr_accept), beta)
