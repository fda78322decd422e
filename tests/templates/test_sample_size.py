"""The template sample_size."""

import math

import numpy as np
from pytest import approx
from scipy import optimize, stats

from tests.workbooks import DASH, example, filled

NAME = "sample_size"


def by_search(error, confidence, shape):
    n = np.arange(1, 5000)
    return n[2 * n / stats.chi2.ppf(1 - confidence, 2 * n) <= (1 + error) ** shape][0]


def test_the_published_table():
    assert {label: row[:2] for label, row in example(NAME).published().items()} == {
        "Units at shape 2": (51, 52),
        "Shape for CV 0.64": (1.4, approx(1.6, abs=5e-4)),
        "Units at that shape": (78, 79),
        "Units to add": (27, 27),
        "Units at shape 1": (175, 194),
        "Normal formula, CV 1": (384, 385),
        "Normal formula, CV 0.5": (96, 97),
    }


def test_a_second_round_from_listed_lives():
    lives = np.random.default_rng(2).weibull(1.2, 150) * 500
    errors = [0.06, 0.12, 0.5]
    book = filled(NAME, lives=lives.tolist(), rel_error=0.05, confidence=0.95, shape=3, table_errors=errors)
    cv = stats.variation(lives, ddof=1)
    shape = optimize.brentq(lambda b: stats.weibull_min.std(b) / stats.weibull_min.mean(b) - cv, 0.5, 5)
    assert book["first_units"] == by_search(0.05, 0.95, 3)
    assert (book["cv_used"], book["second_shape"]) == approx((cv, shape), rel=1e-9)
    assert book["extra_units"] == by_search(0.05, 0.95, shape) - 150
    assert book["table_99"] == [by_search(error, 0.99, 3) for error in errors]
    assert book["normal_table_80"] == [math.ceil((1.281552 / error) ** 2) for error in errors]


def test_the_first_round_stands_alone():
    book = filled(NAME, observed_cv=None)
    assert book["answer"].endswith("is 52.")
    assert book["extra_units"] == DASH


def test_one_life_has_no_spread():
    book = filled(NAME, lives=[100])
    assert "at least two different lives" in book["answer"]
    assert (book["first_units"], book["second_units"]) == (52, DASH)
