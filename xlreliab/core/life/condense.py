"""A short weighted sample that gives the same sums as a long one, so bounds cost the same at any size."""

import numpy as np

from xlreliab.core.arrays import Floats

_NODES = 12
_BLOCK = 32768  # rows at a time, to keep the working arrays small
_ANGLES = np.pi * (np.arange(_NODES) + 0.5) / _NODES
_FROM_MOMENTS = np.cos(np.outer(np.arange(_NODES), _ANGLES)) * 2 / _NODES
_FROM_MOMENTS[0] /= 2


def condense(y: Floats, weights: Floats, width: float) -> tuple[Floats, Floats]:
    """Points and weights that reproduce the sum of weights * f(y) to rounding.

    f must be smooth on the scale of twice `width`. The axis is cut into panels of that width; within each,
    f is as good as its Chebyshev interpolant, whose sum needs f at the nodes alone.
    """
    if len(y) < 50 * _NODES:
        return y, weights
    top = y.max()
    span = (top - y.min()) / width
    if not (span + 1) * _NODES < len(y) / 2:
        return y, weights
    moments = np.zeros((_NODES, int(span) + 1))
    for start in range(0, len(y), _BLOCK):
        _add_moments(moments, (top - y[start : start + _BLOCK]) / width, weights[start : start + _BLOCK])
    occupied = np.flatnonzero(moments.any(axis=0))
    nodes = top - width * (occupied[:, None] + (np.cos(_ANGLES) + 1) / 2)
    return nodes.ravel(), (moments.T[occupied] @ _FROM_MOMENTS).ravel()


def _add_moments(moments: Floats, depth: Floats, weights: Floats) -> None:
    """Add to each panel the weighted sums of the Chebyshev polynomials at its points."""
    panel = depth.astype(np.intp)
    x = 2 * (depth - panel) - 1
    current, following = weights, weights * x
    for sums in moments:
        sums += np.bincount(panel, current, len(sums))
        current, following = following, 2 * x * following - current
