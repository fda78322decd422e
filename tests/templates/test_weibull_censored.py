"""The weibull_censored template, against the published motors and against SciPy on other data."""

import numpy as np
import pytest
from scipy import optimize, stats

from tests.workbooks import DASH, example, filled

NAME = "weibull_censored"


def scipy_fit(times, failed):
    """The maximum of SciPy's log density and survival function, by a simplex search."""

    def misfit(logs):
        model = stats.weibull_min(np.exp(logs[0]), scale=np.exp(logs[1]))
        return -model.logpdf(times[failed]).sum() - model.logsf(times[~failed]).sum()

    start = [0, np.log(times.mean())]
    shape, scale = np.exp(optimize.minimize(misfit, start, method="Nelder-Mead", tol=1e-9).x)
    return stats.weibull_min(shape, scale=scale), shape, scale


def test_the_motors():
    book = example(NAME)
    assert book["shape"] == pytest.approx(1.17755, abs=5e-6)
    assert book["scale"] == pytest.approx(65733, abs=0.5)
    assert (book["failures"], book["suspensions"], book["fit_verdict"]) == (28, 68, "fits")
    assert book["answer"].startswith("10% of units fail by 9,724 h (with 90% confidence")
    assert "do not rule out a constant failure rate" in book["answer"]


@pytest.mark.parametrize(
    ("label", "published", "computed", "half_digit"),
    [
        ("Fit statistic", 0.796, 0.7957, 5e-5),
        ("Critical value", 1.644, 1.6444, 5e-5),
        ("Shape, estimate", 1.178, 1.17755, 5e-6),
        ("Shape, lower", 0.806, 0.8059, 5e-5),
        ("Shape, upper", 1.513, 1.5126, 5e-5),
        ("Scale, estimate, h", 65710, 65733, 0.5),
        ("Scale, lower, h", 47700, 47708, 0.5),
        ("Scale, upper, h", 109500, 109607, 0.5),
        ("Mean life, h", 62110, 62143, 0.5),
        ("B10 life, h", 9727, 9724, 0.5),
        ("B10 life, one-sided lower, h", 6772, 6769, 0.5),
    ],
)
def test_published_figures(label, published, computed, half_digit):
    """`computed` is the source's own method, worked without its rounding."""
    row = example(NAME).published()[label]
    assert row[:3] == pytest.approx((published, computed, computed - published), abs=half_digit)
    assert bool(row[-1]) == (abs(computed - published) > 0.0005)


def test_the_default_bounds_stand_beside_the_published_ones():
    book = example(NAME)
    assert book.published()["Scale, lower, h"][3] == book["scale_lower"]
    assert book.published()["B10 life, one-sided lower, h"][3] == book["b10_at_least"]
    assert book["published_status"] == "The inputs are those of the published example."


def test_cutting_the_sample_down():
    book = example(NAME)
    assert book["cut_units"] == [96, 84, 72, 60, 48, 24]
    assert book["cut_mean"][0] == pytest.approx(book["mean_life"], rel=1e-12)
    times = np.array(sorted(book["times"][:-1])[1::4] + [26232] * 17, dtype=float)  # every fourth unit
    quarter, _, _ = scipy_fit(times, times < 26232)
    assert book["cut_mean"][-1] == pytest.approx(quarter.mean(), rel=1e-6)
    assert book["cut_error"][-1] == pytest.approx(book["cut_upper"][-1] / quarter.mean() - 1, rel=1e-5)
    assert book["cut_error"][-1] > 2 * book["cut_error"][0]


def test_two_thousand_randomly_censored_rows():
    random = np.random.default_rng(1)
    lives, ends = 800 * random.weibull(2.5, 2000), random.uniform(100, 1500, 2000)
    times, failed = np.minimum(lives, ends), lives < ends
    status = ["F" if each else "S" for each in failed]
    book = filled(
        NAME, times=times.tolist(), status=status, counts=[], time_unit="km", mission_time=300, confidence=95
    )
    model, shape, scale = scipy_fit(times, failed)
    assert [book["shape"], book["scale"]] == pytest.approx([shape, scale], rel=1e-6)
    assert [book["mean_life"], book["b10_life"]] == pytest.approx([model.mean(), model.ppf(0.1)], rel=1e-6)
    assert book["mission_reliability"] == pytest.approx(model.sf(300), rel=1e-6)
    grid = np.array(book["curve_time"])
    assert book["curve_reliability"] == pytest.approx(model.sf(grid), rel=1e-5)
    assert book["curve_density"] == pytest.approx(model.pdf(grid), rel=1e-5)
    assert book["curve_hazard"] == pytest.approx(model.pdf(grid) / model.sf(grid), rel=1e-5)
    assert "km (with 95% confidence" in book["answer"]
    assert book["answer"].endswith("the units wear out.")
    assert book["cut_units"] == [2000, 1750, 1500, 1250, 1000, 500]
    assert book["fit_test"].startswith("Not tested: ")
    assert "no longer" in book["published_status"]


def test_five_failures_pasted_with_their_header_and_no_status_or_counts():
    times = np.array([0.02, 0.9, 14, 160, 2500])
    book = filled(NAME, times=["Наработка", *times.tolist()], status=[], counts=[])
    _, shape, scale = scipy_fit(times, times > 0)
    assert [book["shape"], book["scale"]] == pytest.approx([shape, scale], rel=1e-6)
    assert "failures come early" in book["answer"]
    assert book["cut_mean"][0] == book["mean_life"]


def test_no_failures_gives_the_reason():
    book = filled(NAME, times=[500], status=["S"], counts=[20])
    assert book["answer"].startswith("No answer: ")
    assert "WEIBAYES" in book["answer"]
    assert {book["shape"], book["b10_at_least"], *book["curve_reliability"], *book["cut_mean"]} == {DASH}
