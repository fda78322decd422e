"""Fitting from Python: arrays in, frozen dataclasses out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from xlreliab.cells import rules
from xlreliab.cells.kinds import Choice
from xlreliab.core.errors import InputError
from xlreliab.core.estimates import Estimate, tail_probability
from xlreliab.core.life.bounds import METHODS, Bounds
from xlreliab.core.life.cautions import bounds_cautions, fit_cautions
from xlreliab.core.life.data import LifeData
from xlreliab.core.life.fitting import Fit, fit_life
from xlreliab.core.life.quantities import BLife, Survival
from xlreliab.core.models import FITTED

_DISTRIBUTION, _METHOD = Choice(*FITTED), Choice(*METHODS)


def _number(value: float, name: str, rule: rules.Rule) -> float:
    if not isinstance(value, Real):
        raise InputError(f"{name} must be one number")
    return rule.check(rules.to_number(float(value), name), name)


class _Parameters(Mapping[str, float]):
    """A read-only mapping that, unlike a mapping proxy, can be pickled."""

    def __init__(self, values: Mapping[str, float]) -> None:
        self._values = values

    def __getitem__(self, name: str) -> float:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)


@dataclass(frozen=True)
class LifeBounds:
    """A fit's estimates with their confidence bounds. `method` names the kind used."""

    method: str
    parameters: Mapping[str, Estimate]
    mean: Estimate
    cautions: tuple[str, ...]
    _bounds: Bounds = field(repr=False, compare=False)

    def b_life(self, fraction: float) -> Estimate:
        """The age by which `fraction` of the units has failed; 0.1 gives B10."""
        with np.errstate(all="ignore"):
            return self._bounds.on(BLife(_number(fraction, "fraction", rules.PROBABILITY)))

    def survival(self, t: float) -> Estimate:
        """P(t), the probability of no failure by age `t`."""
        with np.errstate(all="ignore"):
            return self._bounds.on(Survival(_number(t, "t", rules.ANY)))


@dataclass(frozen=True)
class LifeFit:
    """A maximum-likelihood fit. `aicc` is `None` when the units are too few for it."""

    distribution: str
    parameters: Mapping[str, float]
    failures: int
    suspensions: int
    loglik: float
    aicc: float | None
    bic: float
    _fit: Fit = field(repr=False, compare=False)

    def bounds(self, confidence: float = 0.9, method: str = "auto", sides: int = 2) -> LifeBounds:
        """Confidence bounds. With `sides=1`, lower and upper are each a one-sided bound."""
        confidence = _number(confidence, "confidence", rules.CONFIDENCE)
        tail = tail_probability(confidence, int(_number(sides, "sides", rules.SIDES)))
        with np.errstate(all="ignore"):
            bounds = Bounds(self._fit, _METHOD.read(method, "method"), tail)
            estimates = bounds.summary()
            cautions = tuple(filter(None, [*bounds_cautions(bounds), *fit_cautions(self._fit)]))
        parameters = {name: estimates[name] for name in self.parameters}
        return LifeBounds(bounds.method, parameters, estimates["mean"], cautions, bounds)


def fit(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    distribution: str = "weibull",
    *,
    last_ok: ArrayLike | None = None,
    entry: ArrayLike | None = None,
) -> LifeFit:
    """Fit a life distribution by maximum likelihood.

    Args:
        times: Each row's age at failure or suspension.
        failed: True or 1 for a failure, False or 0 for a suspension. By default all failed.
        counts: How many units each row stands for.
        distribution: exponential, weibull, weibull3, gamma, normal, lognormal, loglogistic, logistic or sev.
        last_ok: The last age at which a failed unit was seen working: 0 if never, NaN if its time is exact.
        entry: The age at which observation began: 0 or NaN if from new.

    Raises:
        InputError: An argument has the wrong type or shape.
        DomainError: A value is impossible. The message counts rows from 1.
        NoEstimateError: The likelihood has no maximum.
    """
    data = LifeData.of(times, failed, counts, last_ok=last_ok, entry=entry)
    found = fit_life(data, _DISTRIBUTION.read(distribution, "distribution"))
    return LifeFit(
        found.model.name,
        _Parameters(found.model.parameters),
        data.failures,
        data.suspensions,
        found.loglik,
        found.aicc,
        found.bic,
        found,
    )
