"""Grouped records and service indicators."""

import math
from typing import Annotated, Any, TypeAlias

import numpy as np

from xlreliab.cells import rules
from xlreliab.cells.bins import Bins
from xlreliab.cells.kinds import (
    BinCounts,
    Choice,
    Column,
    Confidence,
    Count,
    Distribution,
    Edges,
    NonNegative,
    Number,
    Numbers,
    Positive,
    PositiveCount,
    Probability,
    Sides,
)
from xlreliab.cells.layouts import PARAMETERS, Estimates, Listing, Series
from xlreliab.cells.models import ModelTable, model_rows
from xlreliab.core import intervals
from xlreliab.core.arrays import Floats
from xlreliab.core.estimates import tail_probability
from xlreliab.core.grouped import availability, inspection, pearson, renewal
from xlreliab.core.grouped.bins import group
from xlreliab.core.grouped.fitting import METHODS, fit_grouped
from xlreliab.core.grouped.life_table import Columns
from xlreliab.core.grouped.life_table import life_table as actuarial_table
from xlreliab.functions.examples import Call, Example, Written
from xlreliab.functions.registry import worksheet_function

CATEGORY = "Grouped records"

AgeEdges: TypeAlias = Annotated[Floats, Column(rules.NON_NEGATIVE, edges=True)]
Amounts: TypeAlias = Annotated[Floats, Column(rules.NON_NEGATIVE)]

_EDGES: Written = [30.5, 32.5, 34.5, 36.5, 38.5, 40.5, 42.5, 44.5, 46.5]
_COUNTS: Written = [3, 13, 20, 17, 14, 14, 12, 7]


@worksheet_function(
    CATEGORY,
    returns=Series("to", "from", "failures", "at_risk", "frequency", "q", "p", "density", "hazard"),
    example=Example([0, 1000, 2000, 3000], [2, 6, 8], 30, at=(3000, "q"), gives=0.533333),
)
def life_table(
    edges: AgeEdges,
    failures: BinCounts,
    units: PositiveCount | None = None,
    suspensions: BinCounts | None = None,
) -> Columns:
    """The life table: Q, P, density and hazard from the failures counted in each interval of age.

    At risk are the units working at an interval's start, less half of its suspensions. `q` and `p` are at
    the interval's end.

    Args:
        edges: The intervals' edges, rising: one more value than failures.
        failures: The failures in each interval.
        units: The units at the start. By default, all the failures and suspensions listed.
        suspensions: The units taken out of observation unfailed in each interval.
    """
    return actuarial_table(edges, failures, units, suspensions)


@worksheet_function(
    CATEGORY,
    returns=Series("t", "flow", "density", "q", "p", "hazard"),
    example=Example([0.01, 0.01, 0.01], 10, at=(20, "p"), gives=0.818594),
)
def renewal_density(flow: Amounts, step: Positive) -> Columns:
    """The distribution of time between failures, from the failure flow of units that are repaired as new.

    It solves the renewal equation by trapezoids. A negative density means that the flow is too noisy, or the
    step too long, from there on; `q` is held within 0 to 1, and the hazard is then empty.

    Args:
        flow: Failures per unit per unit of time, at t = 0, step, 2·step and so on; up to 20,000 values.
        step: The time between the values.
    """
    return renewal.renewal_density(flow, step)


@worksheet_function(
    CATEGORY,
    returns=Listing(
        "availability",
        "downtime",
        "utilization",
        "mtbf",
        "mttr",
        "failure_flow",
        "repair_rate",
        "cost_ratio",
        "cost_per_output",
    ),
    example=Example(900, 100, 250, 20, at=("utilization",), gives=0.72),
)
def availability_indices(
    uptime: Amounts,
    repair_time: Amounts,
    standby_time: Annotated[Floats | float, Column(rules.NON_NEGATIVE)] = 0,
    failures: Annotated[Floats, Column(rules.COUNT)] | None = None,
    repair_cost: Amounts | None = None,
    price: Annotated[Floats, Column(rules.POSITIVE)] | None = None,
    output: Amounts | None = None,
) -> dict[str, float | None]:
    """Availability, utilization, MTBF, MTTR and repair costs, from totals or from ranges that are summed.

    An indicator whose inputs are not given is empty.

    Args:
        uptime: Time in operation.
        repair_time: Time under repair.
        standby_time: Other time out of operation, such as planned maintenance or standing by.
        failures: The number of failures.
        repair_cost: The cost of the repairs.
        price: The price of the equipment.
        output: What the equipment produced, in any unit.
    """
    up, repair, standby = (math.fsum(np.ravel(times)) for times in (uptime, repair_time, standby_time))
    others = (None if given is None else math.fsum(given) for given in (failures, repair_cost, price, output))
    return availability.availability_indices(up, repair, standby, *others)


@worksheet_function(
    CATEGORY,
    returns=Series("bin", "from", "to", "mid", "count", "frequency", "cumulative"),
    example=Example([1.2, 2, 2.5, 3.1, 3.9, 4, 5.6], 3, 0, 2, at=(2, "count"), gives=4),
)
def group_data(
    values: Numbers, bins: Bins = "sturges", start: Number | None = None, width: Positive | None = None
) -> Columns:
    """Counts of values in bins of equal width, with each bin's share and the running share.

    A bin is (from, to], as in FREQUENCY, and the first includes its start. A value outside the bins is an
    error.

    Args:
        values: The values to group.
        bins: The number of bins, up to 10,000; or "sturges" for 1 + log2(n), or "log" for 1 + 2.2·ln(n).
        start: The first bin's lower edge. By default, the smallest value.
        width: The width of a bin. By default, the one that ends the last bin at the largest value.
    """
    return group(values, bins, start, width)


@worksheet_function(
    CATEGORY,
    returns=Estimates("distribution", PARAMETERS, "sample_mean", "sample_variance", "sample_cv"),
    example=Example("weibull", _EDGES, _COUNTS, "moments", at=("shape",), gives=12.2279),
)
def grouped_fit(
    distribution: Distribution,
    edges: Edges,
    counts: BinCounts,
    method: Annotated[str, Choice(*METHODS)] = "mle",
) -> dict[str, Any]:
    """A model table fitted to counts in bins, with the sample's mean, variance and coefficient of variation.

    The sample's figures take each value at its bin's midpoint, and the variance divides by n - 1.

    Args:
        distribution: The distribution to fit.
        edges: The bins' edges, rising: one more value than counts.
        counts: The count in each bin; up to 10,000 bins.
        method: "mle" for maximum likelihood, "moments" to match the mean and variance, or "least_squares" on
            the bins' probabilities.
    """
    fit = fit_grouped(distribution, edges, counts, method)
    return model_rows(fit.model) | {
        "sample_mean": fit.moments.mean,
        "sample_variance": fit.moments.variance,
        "sample_cv": fit.moments.cv,
        "note": fit.note,
    }


@worksheet_function(
    CATEGORY,
    returns=Listing("statistic", "df", "critical", "p_value", "verdict"),
    example=Example(
        _EDGES, _COUNTS, Call("RELIAB_MODEL", "normal", 38.52, 3.81), at=("critical",), gives=11.0705
    ),
)
def pearson_test(
    edges: Edges,
    counts: BinCounts,
    model: ModelTable,
    fitted: Count | None = None,
    alpha: Probability = 0.05,
    min_expected: NonNegative = 5,
    expected: Annotated[str, Choice("cdf", "density")] = "cdf",
) -> pearson.PearsonTest:
    """Pearson's chi-square test of a model against counts in bins. The verdict is "fits" or "rejected".

    If a bin holds values that the model rules out, the statistic is infinite and shown empty, and the model
    is rejected.

    Args:
        edges: The bins' edges, rising: one more value than counts.
        counts: The count in each bin.
        model: A model table, from RELIAB_MODEL or any fit.
        fitted: How many parameters were estimated from these data. By default, all of the model's.
        alpha: The significance level: the risk of rejecting a true model.
        min_expected: The outer bins are merged inward until they expect this many. 0 merges none.
        expected: "cdf" takes each bin's probability, with the tails in the outer bins; "density" takes
            width·f(mid), with no tails.
    """
    fitted = len(model.parameters) if fitted is None else fitted
    return pearson.pearson_test(edges, counts, model, fitted, alpha, min_expected, expected)


@worksheet_function(
    CATEGORY,
    returns=Estimates("mean", "variance", "sd"),
    example=Example(14.36, 5.604, 25, 0.95, at=("mean", "lower"), gives=13.3828),
)
def normal_bounds(
    mean: Number, variance: NonNegative, n: PositiveCount, confidence: Confidence = 0.9, sides: Sides = 2
) -> intervals.NormalBounds:
    """Bounds on the mean (Student), and on the variance and standard deviation (chi-square), of normal data.

    Args:
        mean: The sample's mean.
        variance: The sample's variance, with divisor n - 1 as in VAR.S.
        n: The size of the sample.
    """
    return intervals.normal_bounds(mean, variance, n, tail_probability(confidence, sides))


@worksheet_function(
    CATEGORY,
    returns=Estimates("reliability", "unreliability"),
    example=Example(10, 40, at=("unreliability", "upper"), gives=0.387060),
)
def binomial_bounds(
    failures: Count, trials: PositiveCount, confidence: Confidence = 0.9, sides: Sides = 2
) -> intervals.BinomialBounds:
    """Reliability from pass-or-fail trials, with exact (Clopper-Pearson) bounds.

    Args:
        failures: The trials that failed.
        trials: All the trials.
    """
    return intervals.binomial_bounds(failures, trials, tail_probability(confidence, sides))


@worksheet_function(
    CATEGORY,
    returns=Series(
        *("to", "from", "failures", "survivors", "f_mixture", "hazard", "f_low", "f_high", "s_low", "s_high"),
        *("f", "f_suspension", "f_actuarial", "note"),
    ),
    example=Example(
        [700, 1700, 2700, 3700, 4700, 5700, 6700],
        [4, 10, 6, 4, 2, 1],
        [7, 7, 3, 4, 0, 0],
        at=(3700, "f"),
        gives=0.573525,
    ),
)
def inspection_cdf(edges: AgeEdges, failures: BinCounts, survivors: BinCounts) -> Columns:
    """F(t) from incomplete inspection and repair records: the units found failed, and found sound, in each
    interval of age.

    The estimate is the column `f`, with the life-table estimate `f_actuarial` for comparison. The method
    assumes wear-out: once the hazard has fallen twice running, `note` says not to use the estimates.

    Args:
        edges: The intervals' edges, rising: one more value than failures.
        failures: The units found failed in each interval.
        survivors: The units found sound in each interval, and not seen again.
    """
    return inspection.inspection_cdf(edges, failures, survivors)
