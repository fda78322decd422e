"""The stress_strength template, against closed forms and SciPy."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from tests.workbooks import DASH, example, filled

NAME = "stress_strength"


def with_moments(family, mean, sd):
    """SciPy's distribution with this mean and standard deviation, found from its own moments."""
    shaped = {"weibull": stats.weibull_min, "gamma": stats.gamma, "lognormal": stats.lognorm}.get(family)
    if shaped:
        low, high = (0.01, 2) if family == "lognormal" else (0.5, 500)
        shape = optimize.brentq(lambda a: shaped.std(a) / shaped.mean(a) - sd / mean, low, high, xtol=1e-14)
        return shaped(shape, scale=mean / shaped.mean(shape))
    plain = {
        "normal": stats.norm,
        "logistic": stats.logistic,
        "sev": stats.gumbel_l,
        "uniform": stats.uniform,
    }[family]
    return plain(mean - plain.mean() * sd / plain.std(), sd / plain.std())


def test_the_example():
    book = example(NAME)
    assert book["reliability"] == pytest.approx(stats.norm.cdf(3), rel=1e-14)  # 150 / hypot(40, 30)
    assert (book["safety_factor"], book["margin_3sigma"]) == (pytest.approx(500 / 350), "no")
    assert book["answer"].endswith("That misses the target of 99.99%.")
    strength = book["needed_strength"]
    assert stats.norm.sf((strength - 350) / np.hypot(0.08 * strength, 30)) == pytest.approx(1e-4, rel=1e-9)
    assert book["reached"] == pytest.approx(0.9999, rel=1e-12)


def test_the_curves_follow_the_ratios():
    ratios = [0, 0.25, 4]
    book = filled(NAME, cv_ratios=ratios, largest_factor=3.5, strength_sd=25)
    factors = np.linspace(1, 3.5, 26)
    for number, (ratio, needed) in enumerate(zip(ratios, book["needed_factors"], strict=False), 1):
        expected = stats.norm.cdf((factors - 1) / (0.05 * np.hypot(factors, ratio)))
        assert book[f"reliabilities_{number}"] == pytest.approx(expected, rel=1e-12)
        assert (needed - 1) / (0.05 * np.hypot(needed, ratio)) == pytest.approx(stats.norm.ppf(0.9999))
    assert set(book["reliabilities_4"]) == {DASH}


@pytest.mark.parametrize(
    ("strength", "stress"),
    [("weibull", "lognormal"), ("gamma", "sev"), ("logistic", "uniform"), ("lognormal", "normal")],
)
def test_other_distributions(strength, stress):
    numbers = {"strength_mean": 90, "strength_sd": 9, "stress_mean": 50, "stress_sd": 8, "target": 0.99}
    book = filled(NAME, strength_distribution=strength, stress_distribution=stress, **numbers)
    capacity, load = with_moments(strength, 90, 9), with_moments(stress, 50, 8)
    expected, _ = integrate.quad(
        lambda x: capacity.cdf(x) * load.pdf(x), load.ppf(1e-16), load.isf(1e-16), epsabs=0
    )
    assert book["unreliability"] == pytest.approx(expected, rel=1e-7)
    assert book["safety_factor"] == pytest.approx(1.8, rel=1e-12)
    assert "meets the target of 99%" in book["answer"]


def test_a_target_out_of_reach_leaves_the_answer_standing():
    book = filled(NAME, strength_sd=200)
    assert book["reliability"] == pytest.approx(stats.norm.cdf(150 / np.hypot(200, 30)))
    assert book["needed_factor"] == book["reached"] == DASH
    assert "no safety factor reaches 0.9999" in book["factor_note"]
