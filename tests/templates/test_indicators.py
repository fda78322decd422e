"""The template indicators: the published Q, and other data on every sheet against plain calculations."""

import numpy as np
import pytest
from pytest import approx
from scipy import linalg, stats

from tests.workbooks import DASH, example, filled

RANDOM = np.random.default_rng(3)
FAILURES, SUSPENSIONS = RANDOM.integers(0, 5, (2, 2000))
FLOW = np.array([3, 8, 14, 19, 22, 21, 0, 0, 0, 0, 0, 0, 0, 0])
REPAIRS = RANDOM.exponential(5, 300)


@pytest.fixture(scope="module")
def other():
    return filled(
        "indicators",
        edges=list(range(0, 20_010, 10)),
        failures=FAILURES.tolist(),
        suspensions=SUSPENSIONS.tolist(),
        units=10_000,
        flow_failures=FLOW.tolist(),
        flow_units=50,
        flow_width=20,
        repair_times=REPAIRS.tolist(),
        repair_limit_2=6,
        storage_times=[10, 30, 60],
        storage_status=["F", "F", "S"],
        storage_counts=[1, 1, 16],
        storage_period=50,
        uptime=[400, 500],
        repair_time=[70, 30],
        standby_time=[250],
        logged_failures=[12, 8],
        repair_cost=[],
        output=[],
    )


def test_published_table():
    book = example("indicators")
    rows = list(book.published().values())
    assert [row[0] for row in rows] == [0.07, 0.27, 0.56, 0.70, 0.80, 0.93, 1.00]
    assert [round(row[1], 2) for row in rows] == [0.07, 0.27, 0.53, 0.70, 0.80, 0.93, 1.00]
    assert book["table_hazard"][2] == approx(8 / 22 / 1000)
    assert book["mean_life"] == approx(np.average(np.arange(500, 7000, 1000), weights=[2, 6, 8, 5, 3, 4, 2]))
    assert book["flow_caution"] == ""


def test_a_long_life_table_with_survivors_has_no_mean(other):
    at_risk = 10_000 - np.cumsum(FAILURES + SUSPENSIONS) + FAILURES + SUSPENSIONS / 2
    assert other["table_p"] == approx(np.cumprod(1 - FAILURES / at_risk))
    assert other["table_hazard"] == approx(FAILURES / at_risk / 10)
    assert other["mean_life"] == DASH
    assert "outlast 20,000 h" in other["answer"]


def test_the_flow_is_taken_to_the_edges_and_solved(other):
    """The trapezoid rule as one triangular system."""
    flow = FLOW / (50 * 20)
    at_edges = np.array([flow[0], *(flow[1:] + flow[:-1]) / 2, flow[-1]])
    weights = np.tril(linalg.toeplitz(at_edges))
    weights[:, 0] /= 2
    weights[np.diag_indices(15)] = [0, *[at_edges[0] / 2] * 14]
    assert other["interval_flow"] == approx(flow)
    assert other["edge_flow"] == approx(at_edges)
    assert other["edge_density"] == approx(np.linalg.solve(np.eye(15) + 20 * weights, at_edges))
    assert "below 0" in other["flow_caution"]


def test_repair(other):
    assert [other["repair_mean"], other["repair_rate"]] == approx([REPAIRS.mean(), 1 / REPAIRS.mean()])
    done = [other[f"repair_done_{number}"] for number in (1, 2, 3)]
    assert done == approx(stats.expon.cdf([2, 6, 8], scale=REPAIRS.mean()))
    slowest_rate = stats.chi2.ppf(0.05, 600) / (2 * REPAIRS.sum())
    assert other["repair_done_1_lower"] == approx(-np.expm1(-2 * slowest_rate))


def test_storage(other):
    assert [other["storage_mean"], other["storage_sound"]] == approx([500, np.exp(-0.1)])
    assert other["storage_sound_lower"] == approx(np.exp(-50 * stats.chi2.ppf(0.95, 6) / 2000))


def test_availability(other):
    names = ("availability", "utilization", "mtbf", "mttr")
    assert [other[f"service_{name}"] for name in names] == approx([0.9, 0.72, 45, 5])
    assert other["service_cost_ratio"] == DASH
