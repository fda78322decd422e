"""The default bounds hold as often as they claim, or the note says that they may not."""

import csv
from pathlib import Path

import numpy as np
import pytest

import xlreliab
from benchmarks.bounds_coverage import draw, simulate

RESULTS = Path(__file__).parents[3] / "benchmarks" / "coverage.csv"
ROWS = list(csv.DictReader(RESULTS.read_text(encoding="utf-8").splitlines()))
EXACT_DESIGNS = ("complete", "failure-terminated")


def shares(row):
    return [float(share) for name, share in row.items() if "_" in name]


def warns(row):
    rng = np.random.default_rng(0)
    while True:
        times, failed = draw(rng, row["distribution"], row["design"], int(row["failures"]))
        if failed.sum() == int(row["failures"]):
            fit = xlreliab.fit(times, failed, distribution=row["distribution"])
            return "less often than stated" in " ".join(fit.bounds(0.8, row["bounds"]).cautions)


def test_the_note_warns_wherever_the_published_coverage_is_three_points_short():
    short = [row for row in ROWS if min(shares(row)) < 87]
    assert short
    assert [row for row in short if not warns(row)] == []


def test_exact_designs_are_published_within_a_point_and_carry_no_warning():
    exact = [
        row
        for row in ROWS
        if (row["distribution"], row["bounds"]) == ("weibull", "auto") and row["design"] in EXACT_DESIGNS
    ]
    assert len(exact) == 12
    for row in exact:
        assert shares(row) == pytest.approx([90] * 12, abs=1)
        assert not warns(row)


def test_a_short_simulation_tells_the_default_from_fisher():
    default, fisher = (simulate("weibull", "complete", 5, method, 600) for method in ("auto", "fisher"))
    assert shares(default) == pytest.approx([90] * 12, abs=4)  # over 3 standard errors
    assert float(fisher["b10_lower"]) < 77
