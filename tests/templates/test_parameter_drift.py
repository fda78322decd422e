"""The parameter_drift template, against closed forms and NumPy."""

import numpy as np
import pytest
from scipy import stats

from tests.workbooks import DASH, example, filled

NAME = "parameter_drift"


def normal_draws(seed):
    """The documented stream of RELIAB_SAMPLE."""
    return stats.norm.ppf(((np.random.PCG64(seed).random_raw(5000) >> np.uint64(12)) + 0.5) / 2**52)


def test_the_example():
    book = example(NAME)
    assert book["reliability"] == pytest.approx(stats.norm.cdf(2) - stats.norm.cdf(-7), rel=1e-12)
    life = book["life"]
    assert stats.norm.cdf(103, 100 + 0.002 * life, np.hypot(0.3, 0.0004 * life)) == pytest.approx(0.9)
    assert book["answer"].startswith("At 1,000 h, 97.7% of units are inside the limits.")
    assert book["loaded_life"] == 1000 - 20 * 4 + 0.5 * (16 + 9) / 2
    assert book["simulated_lower"] < book["reliability"] < book["simulated_upper"]
    starts, ends = np.array(book["wear_start"]), np.array(book["wear_end"])
    assert book["wear_failures"] == np.count_nonzero(50 * (starts - 18) / (starts - ends) < 6000 / 12)


@pytest.fixture(scope="module")
def readings():
    random = np.random.default_rng(3)
    starts = random.normal(1, 0.02, 2000).round(4)
    return starts, starts + random.normal(0.05, 0.03, 2000).round(4)


@pytest.fixture(scope="module")
def other(readings):
    drift = {"start_mean": 0, "start_sd": 0, "rate_mean": -0.5, "rate_sd": 0.1, "mission_time": 20}
    limits = {"upper_limit": None, "lower_limit": -12, "start_seed": 0, "rate_seed": 9}
    wear = {"wear_start": readings[0].tolist(), "wear_end": readings[1].tolist(), "wear_limit": 2}
    load = {"load_shift": -10, "load_sd": 6, "load_curvature": -1}
    return filled(NAME, **drift, **limits, **wear, **load, planned_time=1_111_000, allowed_failures=500)


def test_a_falling_parameter_with_one_limit(other):
    assert other["reliability"] == pytest.approx(stats.norm.cdf(1), rel=1e-12)
    assert other["life"] == pytest.approx(12 / (0.5 + 0.1 * stats.norm.ppf(0.9)), rel=1e-12)
    assert other["simulated_failures"] == np.count_nonzero((-0.5 + 0.1 * normal_draws(9)) * 20 < -12)


def test_two_thousand_units_some_of_which_show_no_wear(other, readings):
    starts, ends = readings
    worn = ends > starts
    lives = 50 * (2 - starts[worn]) / (ends - starts)[worn]
    assert other["forecast_lives"].count("no wear") == np.count_nonzero(~worn) > 0
    assert [life for life in other["forecast_lives"] if life != "no wear"] == pytest.approx(lives)
    assert other["wear_failures"] == np.count_nonzero(lives < 555.5)
    assert other["wear_answer"].endswith("so the test is passed.")


def test_another_load(other):
    assert (other["loaded_life"], other["steady_life"]) == (1200 - 136 / 2, 1200 - 100 / 2)


def test_each_sheet_gives_its_own_reason():
    book = filled(NAME, rate_mean=0, rate_sd=0, wear_end=[19.9], rate_seed=1, load_shift=80, load_curvature=0)
    assert "No life can be given" in book["answer"]
    assert book["life"] == book["wear_failures"] == book["simulated"] == book["loaded_life"] == DASH
    assert "two readings" in book["wear_answer"]
    assert "seeds must differ" in book["simulation_answer"]
    assert "mean life of -600" in book["load_answer"]
