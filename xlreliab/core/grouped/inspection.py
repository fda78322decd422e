"""F(t) from incomplete inspection and repair records, which mix failed units with sound ones."""

import numpy as np

from xlreliab.core.arrays import Flags, Floats
from xlreliab.core.errors import DomainError
from xlreliab.core.grouped.life_table import Columns, life_table, only_where

_NOT_WEAR_OUT = (
    "The hazard has fallen twice running, and the method assumes wear-out: "
    "the estimates from here on are not to be used."
)
_HELD = "The formula puts f outside 0 to f_mixture here, so it is held at that limit."
_FELL = "f is below the row before, which a true F(t) cannot be: the records here are too few."


def inspection_cdf(edges: Floats, failures: Floats, survivors: Floats) -> Columns:
    """Split the distribution of all the records into that of failure and that of suspension."""
    found = np.cumsum(failures + survivors)
    total = found[-1]
    if not total:
        raise DomainError("failures and survivors are all 0, so there are no records")
    mixture, remaining = found / total, total - found
    known = remaining > 0
    divisor = np.where(known, remaining, 1.0)
    f_low, f_high = _bracket(failures, divisor, total)
    s_low, s_high = _bracket(survivors, divisor, total)
    d = (f_low + f_high - s_low - s_high) / 4
    # 1 + d - sqrt(1 + d^2 - mixture), in a form that does not cancel.
    solved = (2 * d + mixture) / (1 + d + np.sqrt(d * d + divisor / total))
    f = np.clip(solved, 0, mixture)
    estimates = {
        "hazard": failures / divisor,
        "f_low": f_low,
        "f_high": f_high,
        "s_low": s_low,
        "s_high": s_high,
        "f": f,
        "f_suspension": (mixture - f) / np.where(known, 1 - f, 1.0),
    }
    cautions = {
        _NOT_WEAR_OUT: _after_two_falls(estimates["hazard"], known),
        _HELD: known & (np.abs(solved - f) > 1e-12),
        _FELL: known & (np.diff(f, prepend=0.0) < -1e-12),
    }
    return {
        "to": edges[1:],
        "from": edges[:-1],
        "failures": failures,
        "survivors": survivors,
        "f_mixture": mixture,
        **{name: only_where(known, values) for name, values in estimates.items()},
        "f_actuarial": life_table(edges, failures, suspensions=survivors)["q"],
        "note": [[text for text, rows in cautions.items() if rows[row]] for row in range(len(f))],
    }


def _bracket(events: Floats, remaining: Floats, total: float) -> tuple[Floats, Floats]:
    """The low and the high estimate of one kind of event's distribution."""
    low, high = [0.0, 0.0], [0.0]
    last_count, last_left = 0.0, total
    for count, left in zip(events.tolist(), remaining.tolist(), strict=True):
        low.append(min(1.0, low[-2] + (1 - low[-1]) * (count + last_count) / last_left))
        high.append((count + high[-1] * left) / (count + left) if count else low[-1])
        last_count, last_left = count, left
    return np.array(low[2:]), np.array(high[1:])


def _after_two_falls(hazard: Floats, known: Flags) -> Flags:
    fell = np.append(False, np.diff(hazard) < 0) & known
    return np.logical_or.accumulate(np.append(False, fell[1:] & fell[:-1]))
