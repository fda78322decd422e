"""The template grouped_data: the published summaries, and other data against NumPy and SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.workbooks import DASH, example, filled

PUBLISHED = {  # the published figure, and its recomputation
    "Weibull shape": (3.125, 3.123),
    "Weibull scale": (7.40, 7.400),
    "Critical value": (18.31, 18.307),
    "p-value": (0.32, 0.332),
    "Mean at 95%, lower": (13.38, 13.383),
    "Mean at 95%, upper": (15.33, 15.337),
    "Variance at 90%, lower": (3.69, 3.693),
    "Variance at 90%, upper": (9.71, 9.712),
    "Standard deviation at 90%, lower": (1.92, 1.922),
    "Standard deviation at 90%, upper": (3.12, 3.116),
}
VALUES = np.random.default_rng(5).normal(-3, 40, 2000).round(3)


@pytest.fixture(scope="module")
def other():
    as_text = [f"{VALUES[0]:.4f}".replace(".", ","), *VALUES[1:].tolist()]
    return filled("grouped_data", values=as_text, distribution="normal", min_expected=0, confidence=95)


def test_published_figures():
    rows = example("grouped_data").published()
    assert {label: row[:2] for label, row in rows.items()} == {
        label: approx(pair, abs=0.0005) for label, pair in PUBLISHED.items()
    }


def test_other_data_get_round_bins_by_sturges_rule(other):
    edges = np.array([other["bins_from"][0], *other["bins_to"]])
    assert len(edges) == 13
    assert (edges == edges.round()).all()
    assert other["bins_observed"] == np.histogram(VALUES, edges)[0].tolist()
    assert other["sample_size"] == 2000


def test_other_data_get_their_fits_and_test(other):
    edges, counts = np.array([other["bins_from"][0], *other["bins_to"]]), np.array(other["bins_observed"])
    lower, upper = np.repeat(edges[:-1], counts), np.repeat(edges[1:], counts)
    middles = (lower + upper) / 2
    assert other["by_moments"] == approx([middles.mean(), middles.std(ddof=1)])
    most_likely = stats.norm.fit(stats.CensoredData.interval_censored(lower, upper))
    assert other["by_mle"] == approx(most_likely, rel=1e-4)
    below = stats.norm.cdf(edges, *other["by_mle"])
    assert other["bins_fitted"] == approx(2000 * np.diff(below))
    test = stats.chisquare(counts, 2000 * np.diff([0, *below[1:-1], 1]), ddof=2)
    assert [other["test_statistic"][0], other["test_p_value"][0]] == approx(list(test))


def test_the_intervals_count_a_number_stored_as_text(other):
    interval = stats.t.interval(0.95, 1999, VALUES.mean(), stats.sem(VALUES))
    assert [other["normal_mean_lower"], other["normal_mean_upper"]] == approx(interval, rel=1e-10)
    assert other["normal_variance_upper"] == approx(2000 * VALUES.var() / stats.chi2.ppf(0.025, 1999))


def test_a_short_sample_in_given_bins_is_fitted_but_not_tested():
    book = filled("grouped_data", values=[1, 2.5, 3, 3.5, 5, 7], bin_start=0, bin_width=2)
    assert book["bins_observed"] == [1, 3, 1, 1]
    assert book["test_verdict"] == [DASH] * 3
    assert "Not tested: no degrees of freedom" in book["answer"]
