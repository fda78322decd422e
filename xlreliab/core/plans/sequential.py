"""A sequential test plan, and the decision that it gives on a running test."""

import math
from dataclasses import dataclass

import numpy as np

from xlreliab.core.arrays import Floats
from xlreliab.core.errors import DomainError

MAX_PLAN_FAILURES = 3000


@dataclass(frozen=True)
class SequentialPlan:
    """Total test times by number of failures, from 0 to the failure that always rejects.

    Where a row has no such time, `reject` is -inf and `accept` is inf.
    """

    reject: Floats
    accept: Floats

    @classmethod
    def of(cls, reject: Floats, accept: Floats) -> "SequentialPlan":
        """A checked plan from two columns with NaN for a blank, less any rows that no test can reach."""
        if len(reject) > MAX_PLAN_FAILURES + 1:
            raise DomainError(f"plan goes past {MAX_PLAN_FAILURES:,} failures, which is the limit")
        _check_order(reject, accept)
        closing = np.flatnonzero(reject[1:] >= accept[:-1])
        if not len(closing):
            raise _open_ended(accept)
        rows = closing[0] + 2
        return cls(
            np.nan_to_num(reject[:rows], nan=-np.inf),
            np.append(np.nan_to_num(accept[: rows - 1], nan=np.inf), np.inf),
        )

    @property
    def max_failures(self) -> int:
        return len(self.accept) - 1

    @property
    def max_time(self) -> float:
        return float(self.accept[:-1].max())


def _check_order(reject: Floats, accept: Floats) -> None:
    if (crossed := reject > accept).any():
        m = int(crossed.argmax())
        raise DomainError(
            f"at {m} failures the plan's reject ({reject[m]:.12g}) is above its accept ({accept[m]:.12g}); "
            "the columns are failures, reject, accept"
        )
    if reject[0] > 0:
        raise DomainError("the plan cannot reject with 0 failures; the columns are failures, reject, accept")
    for name, times in (("reject", reject), ("accept", accept)):
        if (falls := times < np.fmax.accumulate(times)).any():
            m = int(falls.argmax())
            raise DomainError(f"the plan's {name} falls to {times[m]:.12g} at {m} failures; it must not fall")


def _open_ended(accept: Floats) -> DomainError:
    filled = np.flatnonzero(~np.isnan(accept))
    if not len(filled):
        return DomainError("the plan has no accept time")
    return DomainError(
        f"the plan does not always reach a decision: it needs a last row for {filled[-1] + 1} failures "
        f"whose reject is the longest accept time, {accept[filled[-1]]:.15g}"
    )


@dataclass(frozen=True)
class Decision:
    """Where a test stands. `time_to_accept` is the further time without a failure that would accept."""

    decision: str
    time: float
    failures: int
    time_to_accept: float | None


def decide(plan: SequentialPlan, failure_times: Floats, total_time: float) -> Decision:
    """The first boundary that the test crossed. A failure exactly at an accept time is counted first."""
    times = np.sort(failure_times).tolist()
    if times and times[-1] > total_time:
        raise DomainError(f"a failure at {times[-1]:.12g} is after total_time, {total_time:.12g}")
    for failures, (latest, following) in enumerate(zip([0.0, *times], [*times, math.inf], strict=True)):
        if failures and latest <= plan.reject[failures]:
            return Decision("reject", latest, failures, None)
        accept = float(plan.accept[failures])
        if accept <= total_time and (accept < following or accept < latest):
            return Decision("accept", max(accept, latest), failures, 0.0)
    return Decision("continue", total_time, len(times), accept - total_time)
