"""What an engineer should know before signing a fit, in plain words."""

import math

from xlreliab.core.life.bounds import Bounds
from xlreliab.core.life.fitting import Fit

FEW_FAILURES = 10


def few_failures(failures: int) -> str:
    if failures >= FEW_FAILURES:
        return ""
    return f"Only {failures} failure{'' if failures == 1 else 's'}: the estimates are rough."


def fit_cautions(fit: Fit) -> list[str]:
    """Cautions on the fitted model itself."""
    data, model = fit.data, fit.model
    notes = [few_failures(data.failures)]
    seen = float(model.cdf(data.times.max()))
    if math.isinf(model.mean()):
        notes.append("The mean life is infinite, or beyond the range of numbers, under this fit.")
    elif model.mean() > data.times.max():
        subject = (
            "B10 and the mean life are extrapolations" if seen < 0.1 else "The mean life is an extrapolation"
        )
        notes.append(f"{subject} beyond the longest time observed.")
    if data.times.min() < 0:
        notes.append("Some times are negative.")
    elif (early := float(model.cdf(0.0))) > 0.01:
        notes.append(f"This model puts {early:.0%} of failures before age 0.")
    elif model.parameters.get("threshold", 0.0) < 0:
        notes.append("The threshold is negative, so it is no failure-free period.")
    return notes


def bounds_cautions(bounds: Bounds) -> list[str]:
    """Cautions on how well the bounds hold."""
    data = bounds.fit.informative
    notes = []
    if bounds.method in ("conditional", "chi2") and not data.is_failure_terminated:
        notes.append("The bounds are approximate: the test did not end at a failure for all units at once.")
    if bounds.method in ("lr", "fisher") and data.failures < 30:
        notes.append("With so few failures these bounds hold less often than stated.")
    return notes
