"""Readings to an index that runs from 100 (new) down to 0."""

from collections.abc import Sequence

import numpy as np

from xlreliab.core.arrays import Floats, Reals
from xlreliab.core.errors import DomainError, InputError


def parameter_index(value: Reals, best: Reals, worst: Reals) -> Reals:
    """Where a reading stands between its worst value (0) and its best (100)."""
    if np.any(same := best == worst):
        place = f" for parameter {np.argmax(same) + 1}" if np.size(same) > 1 else ""
        raise DomainError(f"best and worst are equal{place}, so there is no scale between them")
    return 100 * np.clip((value - worst) / (best - worst), 0.0, 1.0)


def unit_index(readings: Floats, best: Floats, worst: Floats, shares: Floats) -> Floats:
    """One index for each row of readings: the mean of its parameters' indices, weighted by `shares`."""
    scores = parameter_index(readings, best, worst)
    # A mean lies within its terms; without this, a new unit could score 99.99999999999999.
    return np.clip(scores @ shares, scores.min(axis=1), scores.max(axis=1))


def parameter_shares(weights: Floats, nodes: Sequence[str] | None, node_weights: Floats | None) -> Floats:
    """Each parameter's share of the index: its share of its node, times the node's share of the unit."""
    if nodes is None:
        if node_weights is not None:
            raise InputError("node_weights needs nodes, the label of each column's assembly")
        return _normalized(weights, "weights")
    names = list(dict.fromkeys(nodes))
    if node_weights is None:
        node_weights = np.ones(len(names))
    if len(node_weights) != len(names):
        raise InputError(
            f"node_weights needs one value for each node ({', '.join(names)}): "
            f"{len(names)}, not {len(node_weights)}"
        )
    shares, labels = np.zeros(len(weights)), np.array(nodes)
    for name, share in zip(names, _normalized(node_weights, "node_weights"), strict=True):
        if share:
            inside = labels == name
            shares[inside] = share * _normalized(weights[inside], f"the weights in node {name}")
    return shares


def _normalized(weights: Floats, name: str) -> Floats:
    if not weights.any():
        raise DomainError(f"{name} are all 0; at least one must be above 0")
    relative = weights / weights.max()
    return relative / relative.sum()


def scale_caution(indices: Floats) -> str:
    """A caution if these do not look like condition indices."""
    if indices.min() >= 0 and indices.max() <= 100:
        return ""
    return "Some indices lie outside 0 to 100: check that they are indices, not raw readings."
