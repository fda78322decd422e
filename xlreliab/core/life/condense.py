"""A short weighted sample that gives the same sums as a long one, so bounds cost the same at any size."""

import numpy as np

from xlreliab.core.arrays import Floats

_NODES = 12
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
    depth = (top - y) / width
    panels = depth.max() + 1
    if not panels * _NODES < len(y) / 2:
        return y, weights
    panel = depth.astype(np.intp)
    x = 2 * (depth - panel) - 1
    moments, previous, current = [np.bincount(panel, weights)], weights, weights * x
    for _ in range(1, _NODES):
        moments.append(np.bincount(panel, current))
        previous, current = current, 2 * x * current - previous
    occupied = np.flatnonzero(np.bincount(panel))
    nodes = top - width * (occupied[:, None] + (np.cos(_ANGLES) + 1) / 2)
    return nodes.ravel(), (np.array(moments).T[occupied] @ _FROM_MOMENTS).ravel()
