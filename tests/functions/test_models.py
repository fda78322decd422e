"""Functions of a life model, against scipy.stats in the body and mpmath in the tails."""

import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, special

from tests.calls import assert_fails, call
from tests.life_oracle import scipy_model
from xlreliab.core.models import make_model
from xlreliab.core.quantiles import chi2, chi2_upper

MODELS = [
    *[("exponential", 0.02), ("weibull", 0.7, 50), ("weibull", 3.5, 50), ("weibull3", 2, 50, 10)],
    *[("gamma", 0.5, 20), ("gamma", 250, 2), ("normal", 100, 15), ("lognormal", 4, 0.8)],
    *[("loglogistic", 4, 0.3), ("logistic", 100, 15), ("sev", 100, 15), ("uniform", 20, 80)],
]
every_model = pytest.mark.parametrize("model", MODELS, ids=str)


def exactly(expected, rel=1e-12):
    return pytest.approx(float(expected), rel=rel, abs=0)


@every_model
@pytest.mark.parametrize("p", [0.001, 0.3, 0.98])
def test_against_scipy(model, p):
    oracle = scipy_model(model[0], model[1:])
    t = oracle.ppf(p)
    assert call("RELIAB_PT", t, *model) == exactly(1 - p)
    assert call("RELIAB_QT", t, *model) == exactly(p, 1e-11)
    assert call("RELIAB_PDF", t, *model) == exactly(oracle.pdf(t))
    assert call("RELIAB_HAZARD", t, *model) == exactly(oracle.pdf(t) / (1 - p))
    assert call("RELIAB_B_LIFE", p, *model) == exactly(t)
    assert call("RELIAB_GAMMA_LIFE", 1 - p, *model) == exactly(t)
    assert call("RELIAB_CONDITIONAL", 0.5, t, *model) == exactly(oracle.sf(t + 0.5) / (1 - p))
    with np.errstate(over="ignore"):
        remaining = integrate.quad(oracle.sf, t, oracle.support()[1], epsabs=0, epsrel=1e-10)[0] / (1 - p)
    assert call("RELIAB_RESIDUAL_LIFE", t, *model) == exactly(remaining, 1e-9)


@every_model
def test_moments_against_scipy(model):
    oracle = scipy_model(model[0], model[1:])
    assert call("RELIAB_MEAN", *model) == exactly(oracle.mean())
    assert make_model(model[0], model[1:]).sd() == exactly(oracle.std())
    assert call("RELIAB_RESIDUAL_LIFE", -1000, *model) == exactly(oracle.mean() + 1000)


SURVIVAL = {
    ("weibull", 2, 1): lambda t: mpmath.exp(-(t**2)),
    ("gamma", 2.5, 1): lambda t: mpmath.gammainc(2.5, t, regularized=True),
    ("normal", 0, 1): lambda t: mpmath.ncdf(-t),
    ("lognormal", 0, 0.1): lambda t: mpmath.ncdf(-mpmath.log(t) * 10),
    ("loglogistic", 0, 0.125): lambda t: 1 / (1 + t**8),
    ("logistic", 0, 1): lambda t: 1 / (1 + mpmath.exp(t)),
    ("sev", 0, 128): lambda t: mpmath.exp(-mpmath.exp(t / 128)),
}


@pytest.mark.parametrize("model", SURVIVAL, ids=str)
@pytest.mark.parametrize("t", [25, 1000])
def test_the_upper_tail_against_mpmath(model, t):
    survival = SURVIVAL[model]
    with mpmath.workdps(30):
        x = mpmath.mpf(t)
        hazard = -mpmath.diff(lambda y: mpmath.log(survival(y)), x)
        remaining = (
            mpmath.quad(lambda u: survival(x + u / hazard) / survival(x), [0, 1, 5, 30, 300, 1e5]) / hazard
        )
        assert call("RELIAB_PT", t, *model) == exactly(survival(x), 1e-11)
        assert call("RELIAB_HAZARD", t, *model) == exactly(hazard)
        assert call("RELIAB_RESIDUAL_LIFE", t, *model) == exactly(remaining, 1e-11)
        assert call("RELIAB_CONDITIONAL", 2**-10, t, *model) == exactly(
            survival(x + 2**-10) / survival(x), 1e-10
        )


@pytest.mark.parametrize(
    ("t", "model", "expected"),
    [
        (1e-9, ("weibull", 2, 1), 1e-18),
        (1e-20, ("exponential", 2), 2e-20),
        (1e-10, ("gamma", 2, 1), 5e-21 * (1 - 2e-10 / 3)),
        (-100, ("sev", 0, 1), math.exp(-100)),
        (-10, ("normal", 0, 1), math.erfc(10 / math.sqrt(2)) / 2),
    ],
)
def test_the_lower_tail_against_closed_forms(t, model, expected):
    assert call("RELIAB_QT", t, *model) == exactly(expected)
    assert call("RELIAB_B_LIFE", expected, *model) == exactly(t)


def test_the_gamma_lower_tail_at_a_huge_shape_against_its_series():
    shape = 1e7
    x = chi2(1e-7, 2 * shape) / 2
    with mpmath.workdps(30):
        leading = mpmath.exp(shape * mpmath.log(x) - x - mpmath.loggamma(shape + 1))
    series = 1 + np.cumprod(x / (shape + np.arange(1, 100_000))).sum()
    assert float(leading) * series == exactly(1e-7, 1e-10)
    assert call("RELIAB_QT", x, "gamma", shape, 1) == exactly(1e-7, 1e-10)
    assert chi2_upper(1 - 1e-7, 2 * shape) == exactly(2 * x)


@pytest.mark.parametrize(
    "model", [model for model in MODELS if model[0] not in ("normal", "logistic", "sev")], ids=str
)
def test_nothing_fails_before_age_zero(model):
    values = [call(name, -1, *model) for name in ("RELIAB_PT", "RELIAB_QT", "RELIAB_PDF", "RELIAB_HAZARD")]
    assert values == [1, 0, 0, 0]


def test_samples_follow_the_documented_recipe():
    shares = [((int(x) >> 12) + 0.5) / 2**52 for x in np.random.PCG64(7).random_raw(3)]
    assert call("RELIAB_SAMPLE", 3, 7, "uniform", 0, 1) == [[share] for share in shares]
    assert sum(shares) == exactly(2.297994957819436, 1e-15)
    assert call("RELIAB_SAMPLE", 3, 7, "normal", 5, 2)[2] == [exactly(5 + 2 * special.ndtri(shares[2]))]


@pytest.mark.parametrize("shape", [0.05, 1, 3.6, 200, 1e7])
def test_shape_from_cv_inverts_the_gamma_ratio(shape):
    with mpmath.workdps(50):
        a = 1 / mpmath.mpf(shape)
        cv = float(mpmath.sqrt(mpmath.gamma(1 + 2 * a) / mpmath.gamma(1 + a) ** 2 - 1))
    assert call("WEIBULL_SHAPE_FROM_CV", cv) == exactly(shape)


def test_a_model_may_be_a_table_or_its_value_column():
    table = call("RELIAB_MODEL", " Weibull3 ", 2, 50, 10)
    assert [row[0] for row in table] == ["name", "distribution", "shape", "scale", "threshold", "note"]
    for model in (table, table[1:], [row[1] for row in table], [["weibull3", 2, 50, 10]]):
        assert call("RELIAB_PT", 60, model) == exactly(math.exp(-1))


@pytest.mark.parametrize(
    ("arguments", "code", "reason"),
    [
        (("RELIAB_PT", 1, "weibull", 2), "#VALUE!", "scale is missing"),
        (("RELIAB_PT", 1, "weibull", 2, 5, 1), "#VALUE!", "not 3"),
        (("RELIAB_PT", 1, "gauss", 0, 1), "#VALUE!", "normal"),
        (("RELIAB_PT", 1, "normal", 0, 0), "#NUM!", "sd"),
        (("RELIAB_PT", 1, "uniform", 2, 1), "#NUM!", "high"),
        (("RELIAB_PT", 1, [["name", "value"], ["rate", 1]]), "#VALUE!", "distribution"),
        (("RELIAB_PT", 1, [["distribution", "exponential"], ["rate", 1]], 2), "#VALUE!", "leave p1"),
        (("RELIAB_MEAN", "loglogistic", 0, 1), "#NUM!", "no finite mean"),
        (("RELIAB_HAZARD", 0, "weibull", 0.5, 1), "#NUM!", "infinite"),
        (("RELIAB_B_LIFE", 1, "exponential", 1), "#NUM!", "infinite"),
        (("RELIAB_CONDITIONAL", 1, 5, "uniform", 0, 4), "#NUM!", "no unit survives"),
        (("RELIAB_SAMPLE", 1e9, 1, "exponential", 1), "#NUM!", "1,048,576"),
    ],
)
def test_refusals(arguments, code, reason):
    assert_fails(call(*arguments), code, reason)
