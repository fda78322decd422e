"""How well distributions fit: a test of the Weibull by the gaps between failures, and a ranking by AICc."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlreliab.core.errors import DomainError, NoEstimateError, ReliabilityError
from xlreliab.core.life.data import LifeData
from xlreliab.core.life.fitting import Fit, fit_life
from xlreliab.core.models import FITTED
from xlreliab.core.quantiles import fisher_upper


@dataclass(frozen=True)
class WeibullTest:
    statistic: float
    critical: float
    p_value: float
    df1: int
    df2: int
    verdict: str


def weibull_test(data: LifeData, alpha: float) -> WeibullTest:
    """Compare the later gaps between log failure times with the earlier, each scaled by its expectation."""
    data.require_exact_failures("WEIBULL_GOF")
    data = data.positive("weibull")
    r, n = data.failures, data.units
    if r < 3:
        raise NoEstimateError(f"the test needs at least 3 failures, and there are {r}")
    if not data.is_singly_censored:
        raise DomainError(
            "the test needs a complete sample, or all suspensions at one time no earlier than the last "
            "failure; for other data, use LIFE_COMPARE and the probability plot"
        )
    data.require_listable("the test")
    times = np.sort(np.repeat(data.times[data.failed], data.weights[data.failed].astype(np.intp)))
    g = np.log1p((2 - 4 * np.arange(1, r + 1)) / (4 * n + 1))
    gaps = np.log(times[1:] / times[:-1]) / np.log(g[1:] / g[:-1])
    early, late = gaps[: r // 2].mean(), gaps[r // 2 :].mean()
    if early == 0:
        raise NoEstimateError("the statistic is undefined: the earlier half of the failures are all tied")
    df1, df2 = 2 * ((r - 1) // 2), 2 * (r // 2)
    statistic, critical = float(late / early), float(fisher_upper(alpha, df1, df2))
    verdict = "rejected" if statistic > critical else "fits"
    return WeibullTest(statistic, critical, float(special.fdtrc(df1, df2, statistic)), df1, df2, verdict)


@dataclass(frozen=True)
class Candidate:
    """One distribution in a comparison. Without a `rank`, `reason` says why."""

    distribution: str
    fit: Fit | None
    rank: int | None = None
    weight: float | None = None
    reason: str = ""


def compare(data: LifeData) -> list[Candidate]:
    """Every distribution, best AICc first, with its Akaike weight. If none can be fitted, an error."""
    data.require_ages()
    scored: list[tuple[float, Fit]] = []
    unranked, failed = [], {}
    for name in FITTED:
        try:
            fit = fit_life(data, name)
        except ReliabilityError as error:
            failed[name] = error
            continue
        if fit.aicc is None:
            reason = f"AICc needs at least {len(fit.model.parameters) + 2} units"
            unranked.append(Candidate(name, fit, reason=reason))
        else:
            scored.append((fit.aicc, fit))
    if len(failed) == len(FITTED):
        raise failed["weibull"]
    scored.sort(key=lambda pair: round(pair[0], 9))  # rounding noise must not order models that tie
    supports = [math.exp((scored[0][0] - aicc) / 2) for aicc, _ in scored]
    ranked = [
        Candidate(fit.model.name, fit, rank, support / sum(supports))
        for rank, ((_, fit), support) in enumerate(zip(scored, supports, strict=True), 1)
    ]
    return ranked + unranked + [Candidate(name, None, reason=str(error)) for name, error in failed.items()]
