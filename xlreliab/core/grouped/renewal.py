"""The life distribution behind the failure flow of repaired units."""

import numpy as np

from xlreliab.core.arrays import Floats
from xlreliab.core.errors import DomainError
from xlreliab.core.grouped.life_table import Columns, only_where

MAX_POINTS = 20_000  # the work grows as the square
_SMALLEST_SURVIVAL = 1e-9  # below it, 1 - q is too much rounding to divide by


def renewal_density(flow: Floats, step: float) -> Columns:
    """Solve flow = f + flow * f (a convolution) by trapezoids, at t = 0, step, 2 step...

    A flow that no renewal process gives, a noisy one say, makes f negative. It is returned as it is, as the
    sign of that; but q stays a probability, and there is no hazard at such a point.
    """
    _check(flow, step)
    density = np.empty_like(flow)
    density[0] = flow[0]
    backwards = flow[::-1].copy()
    for j in range(1, len(flow)):
        renewed = flow[j] * density[0] / 2 + backwards[-j:-1] @ density[1:j]
        density[j] = (flow[j] - step * renewed) / (1 + step * flow[0] / 2)
    q = np.clip(np.append(0.0, np.cumsum(density[1:] + density[:-1]) * step / 2), 0, 1)
    p = 1 - q
    has_hazard = (p > _SMALLEST_SURVIVAL) & (density >= 0)
    return {
        "t": step * np.arange(len(flow)),
        "flow": flow,
        "density": density,
        "q": q,
        "p": p,
        "hazard": only_where(has_hazard, density / np.where(has_hazard, p, 1.0)),
    }


def _check(flow: Floats, step: float) -> None:
    if len(flow) < 2:
        raise DomainError("flow needs 2 values or more: at t = 0, step, 2 × step and so on")
    if len(flow) > MAX_POINTS:
        raise DomainError(f"flow has {len(flow):,} values; the limit is {MAX_POINTS:,}")
    if step * flow.max() > 2:
        raise DomainError(
            f"step is too long for this flow: a unit fails {step * flow.max():.3g} times in one step, and "
            "the limit is 2. Use a shorter step, and give the flow per unit per unit of time"
        )
