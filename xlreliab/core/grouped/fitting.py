"""Fitting a distribution to counts in bins."""

from dataclasses import dataclass

import numpy as np

from xlreliab.core.arrays import Floats
from xlreliab.core.errors import DomainError, NoEstimateError
from xlreliab.core.grouped.bins import bin_probabilities, midpoints, require_few_bins
from xlreliab.core.grouped.least_squares import fit_least_squares
from xlreliab.core.grouped.moments import Moments, match_moments, sample_moments
from xlreliab.core.life.data import LifeData
from xlreliab.core.life.fitting import fit_life
from xlreliab.core.models import DISTRIBUTIONS, Model, make_model

METHODS = ("mle", "moments", "least_squares")
_FEW_VALUES = 25


@dataclass(frozen=True)
class GroupedFit:
    model: Model
    moments: Moments
    note: list[str]


def fit_grouped(distribution: str, edges: Floats, counts: Floats, method: str) -> GroupedFit:
    """Every value lies inside its own bin: the outer bins are not open-ended."""
    _check(distribution, edges, counts, method)
    moments = sample_moments(edges, counts)
    if method == "moments":
        model = match_moments(distribution, moments)
    elif method == "least_squares":
        model = fit_least_squares(distribution, edges, counts)
    else:
        model = _most_likely(distribution, edges, counts)
    return GroupedFit(model, moments, _cautions(model, edges, counts))


def _check(distribution: str, edges: Floats, counts: Floats, method: str) -> None:
    require_few_bins(len(counts))
    if counts.sum() < 2:
        raise NoEstimateError(f"a fit needs counts that add up to 2 or more, not {counts.sum():g}")
    family, filled = DISTRIBUTIONS[distribution], np.flatnonzero(counts)
    if family.positive_times and midpoints(edges)[filled[0]] <= 0:
        raise DomainError(
            f"{distribution} is for values above 0, but the bin from {edges[filled[0]]:.12g} to "
            f"{edges[filled[0] + 1]:.12g} is not empty; try normal, logistic or sev"
        )
    # A model that can put all of itself into the filled bins improves without end as it narrows.
    size, spread = len(family.parameter_names), filled[-1] - filled[0] + 1
    needed = size if method == "moments" or (size == 1 and edges[filled[0]] > 0) else size + 1
    if spread < needed:
        raise NoEstimateError(
            f"{distribution} by {method} needs counts spread over {needed} bins or more, and these cover "
            f"{spread}; use narrower bins"
        )


def _most_likely(distribution: str, edges: Floats, counts: Floats) -> Model:
    """Each bin is an inspection interval. Those are ages, so other values are first moved above 0."""
    filled = counts > 0
    lower, upper = edges[:-1][filled], edges[1:][filled]
    shift = 0.0 if DISTRIBUTIONS[distribution].positive_times or lower[0] > 0 else upper[0] - 2 * lower[0]
    data = LifeData.of(upper + shift, None, counts[filled], last_ok=np.maximum(lower + shift, 0.0))
    first, *others = fit_life(data, distribution).model.parameters.values()
    return make_model(distribution, [first - shift, *others])


def _cautions(model: Model, edges: Floats, counts: Floats) -> list[str]:
    cautions = []
    if counts.sum() < _FEW_VALUES:
        cautions.append(f"Only {counts.sum():g} values: if you have them ungrouped, LIFE_FIT loses less.")
    if (bin_probabilities(model, edges)[counts > 0] == 0).any():
        cautions.append("The fitted model rules out a bin that holds values: try another method or model.")
    return cautions
