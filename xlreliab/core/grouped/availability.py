"""Availability and the other indicators of repaired equipment."""

from xlreliab.core.errors import DomainError


def _ratio(top: float | None, bottom: float | None) -> float | None:
    return top / bottom if top is not None and bottom else None


def availability_indices(
    uptime: float,
    repair_time: float,
    standby_time: float,
    failures: float | None,
    repair_cost: float | None,
    price: float | None,
    output: float | None,
) -> dict[str, float | None]:
    """Ratios of these totals. One whose inputs are missing, or whose divisor is 0, is `None`."""
    needed = uptime + repair_time
    if not needed:
        raise DomainError("uptime and repair_time are both 0, so there is no time to take a share of")
    return {
        "availability": uptime / needed,
        "downtime": repair_time / needed,
        "utilization": uptime / (needed + standby_time),
        "mtbf": _ratio(uptime, failures),
        "mttr": _ratio(repair_time, failures),
        "failure_flow": _ratio(failures, uptime),
        "repair_rate": _ratio(failures or None, repair_time),
        "cost_ratio": _ratio(repair_cost, price),
        "cost_per_output": _ratio(repair_cost, output),
    }
