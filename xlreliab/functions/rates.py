"""Functions for a constant failure rate."""

import math
from typing import Annotated, Any

from xlreliab.cells import rules
from xlreliab.cells.kinds import (
    Choice,
    Column,
    Confidence,
    Count,
    NonNegative,
    Positive,
    PositiveCount,
    Probability,
    Sides,
)
from xlreliab.cells.layouts import Estimates
from xlreliab.core import rates
from xlreliab.core.arrays import Floats
from xlreliab.core.estimates import tail_probability
from xlreliab.functions.examples import Example
from xlreliab.functions.registry import worksheet_function

CATEGORY = "Constant failure rate"
_FEW_FAILURES = 5
_SPELLINGS = {
    brackets.format(separator.join(plan)): plan
    for plan in rates.PLANS
    for separator in ("", " ", ",", ", ", ";", "; ")
    for brackets in ("{}", "[{}]", "({})")
}


@worksheet_function(CATEGORY, example=Example("NUT", 10, [35, 80, 160], 200, gives=1675))
def total_test_time(
    plan: Annotated[str, Choice(*rates.PLANS, aliases=_SPELLINGS)],
    units: PositiveCount,
    failure_times: Annotated[Floats, Column(rules.NON_NEGATIVE, may_be_empty=True)],
    end_time: Positive | None = None,
) -> float:
    """The operating time of all units together, under one of the five observation plans.

    Args:
        plan: NUT, NUr, NUN, NRT or NRr. Failed units are replaced (R) or not (U); the test ends at a set
            time (T), at the r-th failure (r) or when all have failed (N).
        units: The number of units on test at the start.
        failure_times: The time of each failure from the start of the test. May be empty in T plans.
        end_time: When a T plan ends. The other plans end at their last failure, which must not be later.
    """
    return rates.total_time(plan, units, failure_times, end_time)


@worksheet_function(
    CATEGORY,
    returns=Estimates("distribution", "rate", "mtbf", "pt", "gamma_life", "confidence", "sides", "plan"),
    example=Example(2, 800, at=("mtbf", "lower"), gives=127.069),
)
def chi2_lambda_bounds(
    failures: Count,
    total_time: Positive,
    confidence: Confidence = 0.9,
    plan: Annotated[str, Choice(*rates.PLANS, "time", "failure", aliases=_SPELLINGS)] = "NUT",
    t: NonNegative | None = None,
    survival: Probability = 0.9,
    sides: Sides = 2,
    bounds: Annotated[str, Choice("chi2", "gost")] = "chi2",
    units: PositiveCount | None = None,
) -> dict[str, Any]:
    """A constant failure rate, the MTBF, P(t) and gamma-percent life, with chi-square confidence bounds.

    With no failures, a test that ended at a set time still gives an upper bound on the rate, and lower
    bounds on the rest.

    Args:
        failures: The number of failures.
        total_time: The operating time of all units together; see TOTAL_TEST_TIME.
        plan: How the test ended: at a set time (NUT, NRT or "time") or at a failure (NUr, NUN, NRr or
            "failure").
        t: The time for the pt row.
        survival: The share that outlasts gamma_life.
        bounds: "chi2", or "gost" for a narrower formula that needs units.
        units: The number of units on test.
    """
    rates.check_counts(plan, failures, units)
    tail = tail_probability(confidence, sides)
    if bounds == "gost":
        rate = rates.gost_rate(failures, total_time, tail, units)
    else:
        rate = rates.chi2_rate(failures, total_time, tail, plan)
    return {
        "distribution": "exponential",
        "rate": rate,
        "mtbf": rates.time_to(1, rate),
        "pt": None if t is None else rates.survival_at(t, rate),
        "gamma_life": rates.time_to(-math.log(survival), rate),
        "confidence": confidence,
        "sides": sides,
        "plan": plan,
        "note": _cautions(failures, bounds),
    }


def _cautions(failures: int, bounds: str) -> list[str]:
    notes = []
    if not failures:
        notes.append("No failures: use only the upper bound on the rate and the lower bounds on the rest.")
    elif failures < _FEW_FAILURES:
        notes.append("Few failures: rely on the bounds, not on the estimates.")
    if bounds == "gost":
        notes.append("The gost bounds are narrower than the default, and may hold less often than stated.")
    return notes
