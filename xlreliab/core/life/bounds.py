"""Choosing a kind of bounds for a fit, and putting them on its quantities."""

from collections.abc import Callable

from xlreliab.core.errors import DomainError
from xlreliab.core.estimates import Estimate
from xlreliab.core.life.closed_forms import ChiSquare, Iec
from xlreliab.core.life.conditional import Conditional
from xlreliab.core.life.data import LifeData
from xlreliab.core.life.fitting import Fit
from xlreliab.core.life.profile import Fisher, LikelihoodRatio
from xlreliab.core.life.quantities import BLife, Mean, Method, Parameter, Quantity, Survival
from xlreliab.core.life.threshold_bounds import ThresholdFisher, ThresholdLikelihoodRatio
from xlreliab.core.life.two_parameter import surface_of
from xlreliab.core.models import Model

METHODS = ("auto", "conditional", "lr", "fisher", "iec", "chi2")
_FAMILIES = {"conditional": ("weibull", "sev"), "iec": ("weibull",), "chi2": ("exponential",)}


def _obstacle(method: str, fit: Fit) -> str | None:
    """Why a method cannot be used on a fit, if it cannot."""
    if method not in _FAMILIES:
        return None
    data = fit.informative
    if fit.model.name not in _FAMILIES[method]:
        return f"are for {' and '.join(_FAMILIES[method])} only"
    if not data.is_right_censored:
        return "cannot use interval or left-truncated data"
    if method == "conditional" and data.failures < 2:
        return "need at least 2 failures"
    if method == "iec" and not data.is_singly_censored:
        return "need a complete sample, or all suspensions at one time no earlier than the last failure"
    return None


def _build(method: str, data: LifeData, model: Model) -> Method:
    others: dict[str, Callable[[LifeData, Model], Method]] = {
        "conditional": Conditional,
        "iec": Iec,
        "chi2": ChiSquare,
    }
    if method in others:
        return others[method](data, model)
    if model.name == "weibull3":
        return (ThresholdFisher if method == "fisher" else ThresholdLikelihoodRatio)(data, model)
    return (Fisher if method == "fisher" else LikelihoodRatio)(surface_of(data, model.name), model)


class Bounds:
    """A fit's quantities, with bounds each passed with probability `tail`. Use under `np.errstate`."""

    def __init__(self, fit: Fit, method: str, tail: float) -> None:
        if method == "auto":
            method = next(each for each in ("conditional", "chi2", "lr") if _obstacle(each, fit) is None)
        elif obstacle := _obstacle(method, fit):
            raise DomainError(f'{method} bounds {obstacle}; use "auto" or "lr"')
        self.fit, self.method, self.tail = fit, method, tail
        self._method = _build(method, fit.informative, fit.model)

    def on(self, quantity: Quantity) -> Estimate:
        model = self.fit.model
        if (
            isinstance(quantity, Survival)
            and quantity.t <= 0
            and model.name != "weibull3"
            and model.positive_times
        ):
            return Estimate(1.0, 1.0, 1.0)
        return Estimate(quantity.of(model), *self._method.interval(quantity, self.tail))

    def summary(self) -> dict[str, Estimate]:
        """The parameters, the mean life and B10."""
        quantities: dict[str, Quantity] = {name: Parameter(name) for name in self.fit.model.parameters}
        quantities |= {"mean": Mean(), "b10": BLife(0.1)}
        return {name: self.on(quantity) for name, quantity in quantities.items()}
