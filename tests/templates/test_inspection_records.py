"""The template inspection_records: the published table, and other records against a plain calculation."""

import numpy as np
from pytest import approx
from scipy import stats

from tests.workbooks import example, filled

PUBLISHED = {
    "Share of all records": [0.229, 0.538, 0.771, 0.938, 0.979, 1],
    "Hazard": [0.108, 0.500, 0.545, 1.333, 2.000],
    "Failure, low": [0.083, 0.347, 0.605, 0.706, 1.000],
    "Failure, high": [0.097, 0.398, 0.610, 0.833, 0.944],
    "Suspension, low": [0.146, 0.323, 0.484, 0.651, 0.949],
    "Suspension, high": [0.159, 0.377, 0.510, 0.790, 0.949],
    "F(t)": [0.090, 0.367, 0.522, 0.774, 0.866],
    "F(t) of suspension": [0.153, 0.341, 0.521, 0.726, 0.843],
}
CORRECTED = {("Share of all records", 2): 0.583, ("F(t)", 3): 0.574, ("F(t) of suspension", 3): 0.463}


def test_published_table():
    rows = example("inspection_records").published()
    for label, figures in PUBLISHED.items():
        for number, figure in enumerate(figures, 1):
            published, computed, _, reason = rows[f"{label}, interval {number}"][:4]
            assert published == figure
            assert computed == approx(CORRECTED.get((label, number), figure), abs=0.0023)
            assert bool(reason) == ((label, number) in CORRECTED)


def test_published_fit_and_means():
    book = example("inspection_records")
    rows = book.published()
    assert rows["Weibull shape"][:2] == approx((2.7, 2.5), abs=0.02)
    assert rows["Weibull scale, h"][:2] == approx((3950, 4050), abs=10)
    assert rows["Mean of shape 2.7 and scale 3950, h"][:2] == approx((3536, 3513), abs=0.5)
    assert rows["Mean life as a sum, h"][:2] == (3332.5, book["mean_from_sum"])
    assert book["sum_without_tails"] == approx(2705, abs=0.5)
    assert book["cautions"] == ""


def test_long_records_are_used_up_to_where_the_hazard_falls():
    """With no sound units F is the plain share failed. The hazard rises for 1,990 intervals, then falls."""
    failures = np.array([0, *range(1, 1990), 1500, 1000, *[900] * 7, 400_000])
    edges = 500 + np.arange(2001.0)
    book = filled(
        "inspection_records", edges=edges.tolist(), failures=failures.tolist(), survivors=[0] * 2000
    )
    f = np.cumsum(failures) / failures.sum()
    assert book["table_f"] == approx(f[:-1])
    assert "after 2,491 h are left out" in book["cautions"]
    f, edges = f[:1991], edges[:1992]
    line = stats.linregress(np.log(edges[2:]), np.log(-np.log1p(-f[1:])))
    shape, scale = line.slope, np.exp(-line.intercept / line.slope)
    assert [book["first_parameter"], book["second_parameter"]] == approx([shape, scale])
    life = stats.weibull_min(shape, scale=scale)
    inside = np.diff(f, prepend=0) @ (edges[1:] - 0.5)
    late = (1 - f[-1]) * life.expect(lb=edges[-1], conditional=True)
    assert [book["mean_from_fit"], book["mean_from_sum"]] == approx([life.mean(), inside + late])


def test_the_early_tail_comes_out_of_the_first_interval():
    book = example("inspection_records")
    life = stats.weibull_min(book["first_parameter"], scale=book["second_parameter"])
    rises = np.diff([life.cdf(700), *book["table_f"]])
    late = (1 - book["table_f"][-1]) * life.expect(lb=5700, conditional=True)
    assert book["mean_from_sum"] == approx(life.expect(ub=700) + rises @ np.arange(1200, 5700, 1000) + late)
