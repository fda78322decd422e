"""The exact chances of a sequential plan, carrying the Poisson count from each boundary time to the next."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from xlreliab.core.arrays import Floats, Reals
from xlreliab.core.errors import DomainError
from xlreliab.core.plans.sequential import SequentialPlan

MAX_CURVE_WORK = 100_000
"""The most points times plan rows in one operating characteristic."""

_STEP_COST = 100
"""A step over this many counts takes about twice as long as a step over one."""


@dataclass(frozen=True)
class Outcome:
    """Each chance is summed on its own, so that a tiny one keeps its digits."""

    p_accept: float
    p_reject: float
    expected_time: float


class Recursion:
    """A plan cut into steps, within each of which the same counts of failures keep the test running."""

    def __init__(self, plan: SequentialPlan) -> None:
        # With no accept time of its own, a count waits for the failure that takes it to one that has.
        filled = np.flatnonzero(np.isfinite(plan.accept))
        self._final_counts = filled[np.searchsorted(filled, np.arange(plan.max_failures))]
        accept = plan.accept[self._final_counts]
        reject = np.maximum.accumulate(plan.reject)
        ends = np.unique(np.concatenate([accept, reject[(reject > 0) & (reject < accept[-1])]]))
        floors = np.searchsorted(accept, ends, side="left")
        ceilings = np.searchsorted(reject, ends, side="left")
        columns = (np.diff(ends, prepend=0.0), floors, ceilings)
        self._steps = list(zip(*(column.tolist() for column in columns), strict=True))
        self.width = int((ceilings - floors).max())

    def outcome(self, mtbf: float) -> Outcome:
        """What happens to tests of a product with this true MTBF."""
        counts = np.arange(self.width + 1.0)
        log_factorials = special.gammaln(counts + 1)

        @lru_cache(maxsize=64)  # straight boundaries repeat a few gaps
        def arrivals(gap: float) -> tuple[Floats, Reals]:
            mean = min(gap / mtbf, 1e300)
            likely = slice(int(min(mean + 12 * mean**0.5 + 30, self.width)))  # the rest is below 1e-32
            exactly = np.exp(special.xlogy(counts[likely], mean) - mean - log_factorials[likely])
            return exactly, special.gammainc(counts + 1, mean)

        # Counts below the floor have accepted, so their chances stay as they are.
        chances = np.zeros(len(self._final_counts))
        chances[0] = 1.0
        rejected = rejected_counts = 0.0
        for gap, floor, ceiling in self._steps:
            exactly, more_than = arrivals(gap)
            running, width = chances[floor:ceiling], ceiling - floor
            leaving = float(running @ more_than[width - 1 :: -1])
            rejected += leaving
            rejected_counts += leaving * ceiling
            running[:] = np.convolve(running, exactly[:width])[:width]
        accepted = float(chances.sum())
        total = accepted + rejected
        # Wald's identity: the mean time to a decision is the MTBF times the mean count at the decision.
        mean_count = float(chances @ self._final_counts) + rejected_counts
        return Outcome(accepted / total, rejected / total, mtbf * mean_count / total)


def operating_characteristic(plan: SequentialPlan, mtbfs: list[float]) -> list[Outcome]:
    """The outcome at each true MTBF."""
    recursion = Recursion(plan)
    most = MAX_CURVE_WORK // ((plan.max_failures + 1) * (1 + recursion.width // _STEP_COST))
    if len(mtbfs) > max(most, 2):
        raise DomainError(
            f"mtbf has {len(mtbfs):,} values; the limit for a plan of this size is {max(most, 2):,}"
        )
    return [recursion.outcome(mtbf) for mtbf in mtbfs]
