"""Life models: a distribution together with its parameter values."""

from collections.abc import Sequence

from xlreliab.core.errors import InputError
from xlreliab.core.models.base import Model
from xlreliab.core.models.gamma import Gamma
from xlreliab.core.models.location_scale import Logistic, Loglogistic, Lognormal, Normal, Sev
from xlreliab.core.models.uniform import Uniform
from xlreliab.core.models.weibull import Exponential, Weibull, Weibull3

DISTRIBUTIONS: dict[str, type[Model]] = {
    family.name: family
    for family in (
        Exponential,
        Weibull,
        Weibull3,
        Gamma,
        Normal,
        Lognormal,
        Loglogistic,
        Logistic,
        Sev,
        Uniform,
    )
}
FITTED = tuple(name for name in DISTRIBUTIONS if name != Uniform.name)

__all__ = ["DISTRIBUTIONS", "FITTED", "Model", "make_model"]


def make_model(distribution: str, values: Sequence[float]) -> Model:
    """The named distribution with these parameter values, in its documented order."""
    family = DISTRIBUTIONS[distribution]
    if len(values) != len(family.parameter_names):
        raise InputError(
            f"{distribution} takes {', '.join(family.parameter_names)}: "
            f"give {len(family.parameter_names)} of p1, p2, p3, not {len(values)}"
        )
    return family(*values)
