"""Newton's method for one increasing function, kept safe by a bracket.

`scipy.optimize` has no bracketed Newton, and importing it would double the time to a first result.
"""

import math
from collections.abc import Callable

from xlreliab.core.errors import NoEstimateError

_MAX_STEPS = 300


def solve_increasing(
    function: Callable[[float], tuple[float, float]],
    start: float,
    step: float,
    *,
    tolerance: float = 1e-13,
    low: float = -math.inf,
    high: float = math.inf,
) -> float:
    """The root of an increasing `function`, which returns its value and its slope.

    `step` is the size of a sensible first move. The search ends when a move is below
    `tolerance * step`, or is lost in rounding. A slope may be NaN where it is unknown.
    If the sign never changes between `low` and `high`, the result is an infinity on that side.
    """
    below, above = -math.inf, math.inf
    x, reach, last_move = min(max(start, low), high), step, math.inf
    for _ in range(_MAX_STEPS):
        value, slope = function(x)
        if value == 0:
            return x
        if math.isnan(value):
            break
        if value < 0:
            below = x
        else:
            above = x
        if below >= high or above <= low:
            return math.copysign(math.inf, -value)
        move = -value / slope if 0 < slope < math.inf else math.nan
        small = max(tolerance * step, 2 * math.ulp(x))
        if abs(move) <= small:
            return x + move
        if math.isinf(above - below):
            if not abs(move) <= reach or abs(move) > 0.9 * last_move:
                move, reach = math.copysign(reach, -value), 2 * reach
        elif not (below < x + move < above and abs(move) <= last_move / 2):
            move = below + (above - below) / 2 - x
            if abs(move) <= small:
                return x + move
        x, last_move = min(max(x + move, low), high), abs(move)
    raise NoEstimateError("the search for a solution did not converge on these values")
