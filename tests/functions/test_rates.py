"""Total test time, and the bounds on a constant rate."""

import math

import mpmath
import numpy as np
import pytest
from pytest import approx

from tests.calls import assert_fails, call, get

FAILURES = [10.3, 42.4, 42.5, 47.4, 49.7, 55, 71.1, 102.3, 167.9, 170.5]  # they add up to 759.1


def bounds(table, row):
    return get(table, row, "lower"), get(table, row, "upper")


def poisson_at_most(count, mean):
    with mpmath.workdps(30):
        return float(mpmath.gammainc(count + 1, mean, mpmath.inf, regularized=True))


@pytest.mark.parametrize(
    ("plan", "units", "end", "by_hand"),
    [
        ("NUT", 40, 200, 759.1 + 30 * 200),
        (" [N,U,T] ", 40, 200, 759.1 + 30 * 200),
        ("[n; u; r]", 40, None, 759.1 + 30 * 170.5),
        ("NUr", 40, 200, 759.1 + 30 * 170.5),
        ("NUN", 10, None, 759.1),
        ("NRT", 4, 200, 800),
        ("NRr", 40, None, 6820),
    ],
)
def test_total_time_of_each_plan(plan, units, end, by_hand):
    assert call("TOTAL_TEST_TIME", plan, units, FAILURES[::-1], end) == approx(by_hand, rel=1e-15)


@pytest.mark.parametrize("none", [None, [None, ""], ["Failure time", None]])
def test_a_timed_test_may_have_no_failures(none):
    assert call("TOTAL_TEST_TIME", "NUT", 5, none, 100) == 500


@pytest.mark.parametrize(
    ("arguments", "code", "reason"),
    [
        (("NUT", 9, FAILURES, 200), "#NUM!", "more failures (10) than units (9)"),
        (("NUN", 11, FAILURES), "#NUM!", "only 10 of 11"),
        (("NRT", 40, FAILURES, 170), "#NUM!", "170.5 is after end_time"),
        (("NUr", 40, FAILURES, 170), "#NUM!", "170.5 is after end_time"),
        (("NRr", 40, None), "#NUM!", "ends at a failure"),
        (("NUT", 40, FAILURES), "#VALUE!", "end_time is required"),
        (("NUT", 40, [5, -1], 9), "#NUM!", "row 2"),
        (("NUT", 2.5, [5], 9), "#NUM!", "whole"),
        (("NXT", 40, [5], 9), "#VALUE!", "NUT, NUr, NUN, NRT, NRr"),
        (("NRT", 40, [5], 1e308), "#NUM!", "beyond the range"),
    ],
)
def test_data_that_contradict_the_plan(arguments, code, reason):
    assert_fails(call("TOTAL_TEST_TIME", *arguments), code, reason)


def test_the_nist_handbook_example():
    """Section 8.4.5.1 of the NIST/SEMATECH e-Handbook: 127 to 2251, and 267 with no failures."""
    assert bounds(call("CHI2_LAMBDA_BOUNDS", 2, 800), "mtbf") == approx((127, 2251), abs=0.5)
    none = call("CHI2_LAMBDA_BOUNDS", 0, 800, 0.95, None, None, None, 1)
    assert get(none, "mtbf", "lower") == approx(800 / -math.log(0.05), rel=1e-13)


@pytest.mark.parametrize("failures", [1, 7, 400])
@pytest.mark.parametrize(("plan", "extra"), [("NUT", 0), ("NRT", 0), ("time", 0), ("NUr", 1), ("failure", 1)])
@pytest.mark.parametrize(("confidence", "sides", "tail"), [(0.9, 2, 0.05), (99.9, 1, 0.001)])
def test_each_bound_leaves_its_poisson_tail(failures, plan, extra, confidence, sides, tail):
    table = call("CHI2_LAMBDA_BOUNDS", failures, 250, confidence, plan, None, None, sides)
    lower, upper = bounds(table, "rate")
    assert 1 - poisson_at_most(failures - 1, 250 * lower) == approx(tail, rel=1e-11)
    assert poisson_at_most(failures - extra, 250 * upper) == approx(tail, rel=1e-11)


def test_the_other_rows_follow_from_the_rate():
    table = call("CHI2_LAMBDA_BOUNDS", 10, 6759.1, 0.9, "[N,U,T]", 400, 0.8)
    rates = np.array([10 / 6759.1, *bounds(table, "rate")[::-1]])
    rows = {row[0]: row[1:] for row in table}
    assert rows["mtbf"] == approx(1 / rates, rel=1e-14)
    assert rows["pt"] == approx(np.exp(-400 * rates), rel=1e-14)
    assert rows["gamma_life"] == approx(-math.log(0.8) / rates, rel=1e-14)
    assert (get(table, "plan"), get(table, "note")) == ("NUT", "")
    assert call("RELIAB_PT", 400, table) == approx(rows["pt"][0], rel=1e-14)


def test_no_failures_leave_the_infinite_cells_empty():
    rows = {row[0]: row[1:] for row in call("CHI2_LAMBDA_BOUNDS", 0, 800)}
    assert rows["rate"] == [0, 0, approx(-math.log(0.05) / 800)]
    assert rows["mtbf"][::2] == rows["gamma_life"][::2] == rows["pt"][::2] == ["", ""]
    assert "No failures" in rows["note"][0]


def test_gost_bounds_from_tabulated_chi_square():
    table = call("CHI2_LAMBDA_BOUNDS", 10, 6759.1, 0.9, "NUT", None, None, None, "gost", 40)
    by_hand = [40 * x / (6759.1 * (70 + x / 2)) for x in (10.8508, 31.4104)]
    assert bounds(table, "rate") == approx(by_hand, rel=1e-5)
    assert "narrower" in get(table, "note")


@pytest.mark.parametrize(
    ("failures", "time", "plan", "kind", "units", "code", "reason"),
    [
        (0, 800, "NUr", None, None, "#NUM!", "ends at a failure"),
        (0, 800, "failure", None, None, "#NUM!", "ends at a failure"),
        (5, 800, "NUT", None, 4, "#NUM!", "more failures"),
        (5, 800, "NUN", None, 6, "#NUM!", "every unit"),
        (5, 800, "NUT", "gost", None, "#VALUE!", "units is required"),
        (0, 800, "NUT", "gost", 9, "#NUM!", 'use "chi2"'),
        (30, 800, "NRT", "gost", 9, "#NUM!", 'use "chi2"'),
        (1.5, 800, "NUT", None, None, "#NUM!", "whole"),
        (1, 0, "NUT", None, None, "#NUM!", "above 0"),
        (1, 1e-310, "NUT", None, None, "#NUM!", "another unit"),
    ],
)
def test_impossible_bounds(failures, time, plan, kind, units, code, reason):
    result = call("CHI2_LAMBDA_BOUNDS", failures, time, None, plan, None, None, None, kind, units)
    assert_fails(result, code, reason)
