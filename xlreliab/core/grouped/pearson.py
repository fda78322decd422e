"""Pearson's chi-square test of a model against counts in bins."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from xlreliab.core.arrays import Floats, Indices
from xlreliab.core.errors import DomainError, NoEstimateError
from xlreliab.core.grouped.bins import bin_probabilities, midpoints
from xlreliab.core.models import Model
from xlreliab.core.quantiles import chi2_upper


@dataclass(frozen=True)
class PearsonTest:
    statistic: float
    df: int
    critical: float
    p_value: float
    verdict: str


def pearson_test(
    edges: Floats, counts: Floats, model: Model, fitted: int, alpha: float, min_expected: float, form: str
) -> PearsonTest:
    """The statistic is infinite if a bin holds values that the model rules out."""
    if not counts.any():
        raise DomainError("counts are all 0, so there is nothing to test")
    expected = counts.sum() * _shares(edges, model, form)
    starts = _merged_starts(expected, min_expected)
    observed, expected = np.add.reduceat(counts, starts), np.add.reduceat(expected, starts)
    possible = (expected > 0) | (observed > 0)
    observed, expected = observed[possible], expected[possible]
    df = len(observed) - 1 - fitted
    if df < 1:
        raise _too_few_bins(len(counts), len(observed), fitted)
    statistic, critical = float(np.sum((observed - expected) ** 2 / expected)), float(chi2_upper(alpha, df))
    verdict = "fits" if statistic <= critical else "rejected"
    return PearsonTest(statistic, df, critical, float(special.chdtrc(df, statistic)), verdict)


def _shares(edges: Floats, model: Model, form: str) -> Floats:
    if form == "density":
        return np.diff(edges) * model.pdf(midpoints(edges))
    return bin_probabilities(model, np.concatenate([[-np.inf], edges[1:-1], [np.inf]]))


def _merged_starts(expected: Floats, min_expected: float) -> Indices:
    """Where each bin starts once the outer ones have been merged inward."""
    enough = min_expected * (1 - 1e-12)  # 50 * 0.1 reaches 5, however it was rounded
    second = int(np.searchsorted(np.cumsum(expected), enough)) + 1
    last = len(expected) - 1 - int(np.searchsorted(np.cumsum(expected[::-1]), enough))
    return np.append(0, np.arange(second, last + 1))


def _too_few_bins(given: int, left: int, fitted: int) -> NoEstimateError:
    reason = f"no degrees of freedom are left: with fitted = {fitted} the test needs {fitted + 2} bins, and "
    if left == given:
        return NoEstimateError(f"{reason}has {given}")
    return NoEstimateError(
        f"{reason}merging the outer ones up to min_expected leaves {left} of {given}. "
        "The sample is too small, or the model lies far from it"
    )
