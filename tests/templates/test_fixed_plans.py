"""The template fixed_plans."""

import numpy as np
from pytest import approx
from scipy import stats

from tests.workbooks import DASH, example, filled

NAME = "fixed_plans"


def test_the_published_table():
    rows = [
        (published, round(ours, 3 if ours < 1 else 2))
        for published, ours, *_ in example(NAME).published().values()
    ]
    assert rows == [
        *[(20, 23), (13.2, 13.25), (0.05, 0.082)],
        *[(14, 15), (9.47, 9.47), (0.1, 0.101)],
        *[(6, 7), (3.92, 3.90), (0.2, 0.210)],
        (7.84, 7.81),
    ]


def test_other_requirements_on_every_sheet():
    book = filled(
        NAME,
        **{"p_accept": 0.9999, "p_reject": 0.9998, "alpha": 0.01, "beta": 0.05},
        **{"reliability": 0.99, "confidence": 95, "run_failures": 2, "time_ratio": 1.5, "shape": 3},
        **{"mtbf_accept": 3000, "mtbf_reject": 1000, "mtbf_alpha": 0.1, "mtbf_beta": 0.1},
        **{"mttr_accept": 20, "mttr_reject": 30, "set_repairs": 9},
    )
    n, c = book["units"], book["allowed_failures"]
    assert stats.binom.sf(c, n, 1e-4) <= 0.01
    assert stats.binom.cdf(c, n, 2e-4) <= 0.05 < stats.binom.cdf(c, n - 1, 2e-4)
    assert book["oc_accept"] == approx(stats.binom.cdf(c, n, 1 - np.array(book["oc_level"])), rel=1e-8)

    passing = stats.binom.cdf(2, np.arange(1000), 1 - 0.99**1.5**3)
    assert book["run_units"] == book["run_table"][2] == (passing <= 0.05).argmax()
    assert book["run_true_beta"] == approx(passing[book["run_units"]], rel=1e-10)

    time = 500 * stats.chi2.ppf(0.9, 12)  # six failures tell a ratio of 3 at these risks
    assert (book["total_time"], book["mtbf_failures"]) == (approx(time, rel=1e-12), 5)
    assert book["mtbf_oc_accept"] == approx(stats.poisson.cdf(5, time / np.array(book["mtbf_oc_level"])))

    allowed = 15 * stats.chi2.ppf(0.2, 18)
    assert book["max_time"] == approx(allowed, rel=1e-12)
    assert book["repair_oc_accept"] == approx(stats.gamma.cdf(allowed, 9, scale=book["repair_oc_level"]))
    assert "above the one asked for" in book["repair_cautions"]


def test_a_fault_on_one_sheet_leaves_the_others():
    book = filled(NAME, p_accept=0.8)
    assert "must be above p_reject" in book["answer"]
    assert (book["units"], book["run_units"], book["repairs"]) == (DASH, 22, 7)
