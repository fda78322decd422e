"""The template exponential_test."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.workbooks import DASH, example, filled

NAME = "exponential_test"


def test_the_published_table():
    """Ours are worked from tabulated chi-square values: 10.8508, 31.4104 and 33.9244."""
    rate = 10 / 6759.1
    gost = [40 * x / (6759.1 * (70 + x / 2)) for x in (10.8508, 31.4104)]
    default = [x / (2 * 6759.1) for x in (10.8508, 33.9244)]
    low, high = np.array([gost, default]).T
    life = -math.log(0.9)
    expected = {
        "Failure rate, per km": (1.48e-3, [rate] * 2),
        "MTBF, km": (676, [675.91] * 2),
        "P(400 km)": (0.55, [0.55333] * 2),
        "90% life, km": (72.1, [71.214] * 2),
        "Failure rate, lower": (0.855e-3, low),
        "Failure rate, upper": (2.48e-3, high),
        "MTBF, lower": (403, 1 / high),
        "MTBF, upper": (1170, 1 / low),
        "P(400 km), lower": (0.37, np.exp(-400 * high)),
        "P(400 km), upper": (0.71, np.exp(-400 * low)),
        "90% life, lower": (42.5, life / high),
        "90% life, upper": (123.2, life / low),
    }
    rows = example(NAME).published()
    assert list(rows) == list(expected)
    for label, (published, ours) in expected.items():
        printed, computed, difference, beside, _ = rows[label]
        assert (printed, difference) == (published, approx(computed - published))
        assert [computed, beside] == approx(list(ours), rel=1e-5)


@pytest.mark.parametrize(("plan", "failures", "units"), [("NUr", 2000, 2500), ("NRT", 3, 2), ("NUN", 6, 6)])
def test_other_tests(plan, failures, units):
    times = np.random.default_rng(1).uniform(0, 900, failures).round(1)
    book = filled(NAME, plan=plan, units=units, end_time=1000, failure_times=times.tolist(), confidence=95)
    total = units * 1000 if plan == "NRT" else times.sum() + (units - failures) * times.max()
    df = 2 * failures + 2 * (plan == "NRT")
    lower, upper = stats.chi2.ppf([0.025, 0.975], [2 * failures, df]) / (2 * total)
    assert (book["failures"], book["total_time"]) == (failures, approx(total, rel=1e-13))
    assert (book["rate_lower"], book["rate_upper"]) == approx((lower, upper), rel=1e-11)
    assert book["mission_reliability_lower"] == approx(math.exp(-400 * upper), rel=1e-11)
    assert book["mtbf_at_least"] == approx(2 * total / stats.chi2.ppf(0.95, df), rel=1e-11)
    assert ("end time is not used" in book["cautions"]) == (plan != "NRT")


def test_times_pasted_as_text_under_a_header_are_counted():
    book = filled(NAME, failure_times=["Наработка", "10,5", None, 20])
    assert (book["failures"], book["total_time"]) == (2, 30.5 + 38 * 200)


def test_no_failures_give_a_lower_bound():
    book = filled(NAME, failure_times=[])
    assert book["mtbf_at_least"] == approx(8000 / math.log(10), rel=1e-12)
    assert book["mtbf"] == DASH
    assert book["answer"].startswith("With no failures in 8,000 km, the MTBF is at least 3,474 km")


def test_a_contradiction_is_explained():
    book = filled(NAME, end_time=100)
    assert "170.5 is after end_time" in book["answer"]
    assert book["rate"] == DASH
