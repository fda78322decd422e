"""Maximum-likelihood estimates, against published output, 40-digit solutions and an independent optimiser."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

import xlreliab
from tests.calls import assert_fails, call, get
from tests.life_oracle import PATTERNS, Records, random_records, simplex_fit
from tests.life_samples import BEARING_CAGES, SAS_THRESHOLD, SHOCK_ABSORBERS, STATOR, TURBINE_CRACKS
from xlreliab.core.models import FITTED

TWO_PARAMETER = [name for name in FITTED if name != "weibull3"]
seeds, patterns = st.integers(0, 10**6), st.sampled_from(PATTERNS)


def precise_weibull(times, failed, counts, start):
    """The likelihood equation solved by mpmath."""
    with mpmath.workdps(40):
        rows = [
            (mpmath.log(mpmath.mpf(t) / max(times)), f, int(c))
            for t, f, c in zip(times, failed, counts, strict=True)
        ]
        r = sum(c for _, f, c in rows if f)
        mean = sum(c * y for y, f, c in rows if f) / r

        def total(b, power=0):
            return sum(c * y**power * mpmath.exp(b * y) for y, _, c in rows)

        shape = mpmath.findroot(lambda b: total(b, 1) / total(b) - 1 / b - mean, (start * 0.99, start * 1.01))
        return {"shape": float(shape), "scale": float(max(times) * (total(shape) / r) ** (1 / shape))}


@pytest.mark.parametrize(
    ("data", "shape", "scale"),
    [
        (STATOR, 1.177550962183654, 65733.32236433585),
        (BEARING_CAGES, 2.035318610105596, 11792.178173444267),
        (([1, 2, 3, 4, 5, 6], [*"FFFFFS"], [1, 1, 1, 1, 1, 100]), 1.2155449435871555, 71.83222468077986),
        (([2, 8, 9, 20, 20], [*"FFFFS"], [1, 9, 5, 10, 75]), 1.8093642917072448, 40.072452278406985),
    ],
    ids=["stator windings", "bearing cages", "heavy censoring", "ties"],
)
def test_weibull_matches_solutions_to_30_digits(data, shape, scale):
    table = call("WEIBULL_MLE_CENSORED", *data)
    assert (get(table, "shape"), get(table, "scale")) == pytest.approx((shape, scale), rel=1e-13)


@pytest.mark.parametrize("scale", [1e-12, 1.0, 1e15])
@pytest.mark.parametrize("shape", [0.05, 1.0, 200.0])
@pytest.mark.parametrize("survivors", [0, 30_000])
def test_weibull_holds_at_the_extremes_against_mpmath(scale, shape, survivors):
    times = scale * np.random.default_rng(5).weibull(shape, 30)
    times, failed, counts = [*times, times.max()], [True] * 30 + [False], [1] * 30 + [survivors]
    fit = xlreliab.fit(times, failed, counts)
    expected = precise_weibull(times, failed, counts, fit.parameters["shape"])
    assert fit.parameters == pytest.approx(expected, rel=1e-12, abs=0)


def test_a_long_sample_with_its_pilot_fit_matches_mpmath():
    rng = np.random.default_rng(1)
    values, counts = np.tile(rng.weibull(1.5, 100), 2), rng.integers(50, 300, 200)
    failed = np.arange(200) < 100
    fit = xlreliab.fit(np.repeat(values, counts), np.repeat(failed, counts))
    assert fit.parameters == pytest.approx(precise_weibull(values, failed, counts, 1.5), rel=1e-13)


@pytest.mark.parametrize(
    ("data", "name", "loglik", "values"),
    [
        (SHOCK_ABSORBERS, "exponential", -131.423728215122, [1.76e-05]),
        (SHOCK_ABSORBERS, "lognormal", -124.60854998993, [10.1447706902898, 0.53006803037253]),
        (SHOCK_ABSORBERS, "loglogistic", -124.365440104895, [10.1291399641758, 0.280981761379634]),
        (SHOCK_ABSORBERS, "logistic", -124.547618377288, [24544.4163631995, 4765.27469996868]),
        (SHOCK_ABSORBERS, "normal", -124.230094220917, [24570.8735415155, 8356.31672788565]),
        (SHOCK_ABSORBERS, "sev", -124.622933250811, [26896.4423264981, 5668.57997521171]),
        ([TURBINE_CRACKS], "weibull", -309.631180884121, [1.4847675443961592, 2182.004139965188]),
        ([TURBINE_CRACKS], "lognormal", -311.882254409466, [7.44241840129394, 0.998999975437976]),
        (
            [[["time", "last_ok"], [10, 1], [100, 10], [1000, 100]]],
            "weibull",
            -3.7152177075318,
            [0.6530559029, 73.39313587],
        ),
    ],
)
def test_matches_r_survreg(data, name, loglik, values):
    table = call("LIFE_FIT", name, *data)
    assert get(table, "loglik") == pytest.approx(loglik, rel=1e-11)
    assert [row[1] for row in table[2 : 2 + len(values)]] == pytest.approx(values, rel=1e-8)


def test_complete_samples_match_their_closed_forms():
    times = np.array([12.0, 31, 40, 58, 99, 160])
    assert xlreliab.fit(times, distribution="normal").parameters == pytest.approx(
        {"mean": times.mean(), "sd": times.std()}, rel=1e-14
    )
    gap = math.log(times.mean()) - np.log(times).mean()
    shape = float(mpmath.findroot(lambda k: mpmath.log(k) - mpmath.digamma(k) - gap, 2))
    assert xlreliab.fit(times, distribution="gamma").parameters == pytest.approx(
        {"shape": shape, "scale": times.mean() / shape}, rel=1e-12
    )


@pytest.mark.parametrize("name", TWO_PARAMETER)
@settings(max_examples=12)
@given(seed=seeds, pattern=patterns)
def test_an_independent_optimiser_finds_no_better_fit(name, seed, pattern):
    records = random_records(seed, pattern)
    values, loglik = simplex_fit(records, name)
    try:
        fit = records.fit(name)
    except xlreliab.NoEstimateError:
        # Then the simplex must have run off toward a limit, where the likelihood is level in some direction.
        assert smallest_curvature(records, name, values) < 1e-2
        return
    assert fit.loglik == pytest.approx(records.loglik(name, fit.parameters.values()), rel=1e-9, abs=1e-9)
    assert fit.loglik >= loglik - 1e-7


def smallest_curvature(records, name, values):
    """How far the log-likelihood falls along its flattest way out, over a change of about a tenth."""
    values = np.array(values)
    steps = 0.1 * np.abs(values)

    def fall(angle):
        moved = values + steps * [math.cos(angle), math.sin(angle)][: len(values)]
        return records.loglik(name, values) - records.loglik(name, moved)

    angles = np.linspace(0, 2 * math.pi, 73)
    best = min(angles, key=fall)
    return optimize.minimize_scalar(fall, bounds=(best - 0.1, best + 0.1)).fun


def fitted_or_none(records, name):
    try:
        return records.fit(name)
    except xlreliab.NoEstimateError:
        return None


def assert_same_fit(first, second, unit=1.0):
    assert (first is None) == (second is None)
    if first is not None:
        for fraction in (0.1, 0.9):
            lives = [fit.bounds(method="fisher").b_life(fraction).value for fit in (first, second)]
            assert lives[1] == pytest.approx(lives[0] * unit, rel=1e-8, abs=0)


invariance = given(seed=seeds, pattern=patterns, name=st.sampled_from([*TWO_PARAMETER, "weibull", "weibull"]))


@invariance
def test_row_order_does_not_matter(seed, pattern, name):
    records = random_records(seed, pattern)
    order = np.random.default_rng(seed).permutation(len(records.times))
    shuffled = Records(*(column[order] for column in vars(records).values()))
    assert_same_fit(fitted_or_none(records, name), fitted_or_none(shuffled, name))


@invariance
def test_counts_equal_repeated_rows(seed, pattern, name):
    records = random_records(seed, pattern)
    repeats = np.random.default_rng(seed).integers(1, 9, len(records.times))
    repeated = Records(*(np.repeat(column, repeats) for column in vars(records).values()))
    records.counts *= repeats
    assert_same_fit(fitted_or_none(records, name), fitted_or_none(repeated, name))


@invariance
def test_the_time_unit_does_not_matter(seed, pattern, name):
    records, unit = random_records(seed, pattern), 3600.0
    scaled = Records(
        records.times * unit, records.failed, records.counts, records.last_ok * unit, records.entry * unit
    )
    assert_same_fit(fitted_or_none(records, name), fitted_or_none(scaled, name), unit)


def test_a_very_narrow_interval_is_an_exact_failure():
    times = np.array([10.0, 25, 31, 60])
    narrow = xlreliab.fit(times, last_ok=times * (1 - 1e-13), distribution="lognormal")
    assert narrow.parameters == pytest.approx(
        {"mu": np.log(times).mean(), "sigma": np.log(times).std()}, rel=1e-12
    )


def test_truncated_exponential_is_failures_over_exposure():
    fit = xlreliab.fit([30, 50, 80, 90], [1, 1, 0, 1], distribution="exponential", entry=[10, 0, 40, 20])
    assert fit.parameters["rate"] == pytest.approx(3 / 180, rel=1e-15)


def test_threshold_matches_the_published_example():
    table = call("LIFE_FIT", "weibull3", *SAS_THRESHOLD)
    assert [row[1] for row in table[2:5]] == pytest.approx([2.7112, 108.37, 122.03], rel=2e-4)


@pytest.mark.parametrize("pattern", ["complete", "right", "interval", "everything"])
def test_threshold_fit_is_a_peak_of_the_independent_likelihood(pattern):
    records = random_records(1, pattern, sizes=[80])
    fit = records.fit("weibull3")
    found = np.array(list(fit.parameters.values()))
    steps = np.array([found[0], found[1], found[1]]) * 0.01
    best = optimize.minimize(
        lambda x: -records.loglik("weibull3", found + x * steps), [1, -1, -1], method="Nelder-Mead"
    )
    assert fit.loglik == pytest.approx(records.loglik("weibull3", found), rel=1e-11)
    assert -best.fun == pytest.approx(fit.loglik, abs=1e-4)
    assert -best.fun <= fit.loglik + 1e-9


def test_a_threshold_on_a_cusp_is_refused_and_no_lesser_peak_is_returned():
    # With a shape below 1 this likelihood is highest where the threshold meets an inspection age.
    with pytest.raises(xlreliab.NoEstimateError, match="recorded age"):
        random_records(11, "everything", sizes=[80]).fit("weibull3")


@pytest.mark.parametrize("times", [[1, 2, 4, 30, 400], [1, 371, 397, 399, 400], [5, 6]])
def test_threshold_without_an_interior_maximum_is_refused(times):
    assert_fails(call("LIFE_FIT", "weibull3", times), "#NUM!", "no interior maximum")


@pytest.mark.parametrize("name", [name for name in FITTED if name != "exponential"])
@pytest.mark.parametrize(
    "table",
    [
        [["time", "status"], [900, "F"], [850, "S"]],
        [["time", "status"], [5, "F"], [5, "F"]],
        [["time", "status"], [5, "S"], [6, "S"]],
        [["time", "last_ok"], [10, 0], [20, 10]],
        [["time", "status", "last_ok"], [10, "F", 0], [20, "S", None], [30, "F", 0], [40, "S", None]],
    ],
    ids=[
        "failure last",
        "all tied",
        "no failures",
        "one age fits all",
        "failures found younger than survivors",
    ],
)
def test_no_number_is_given_where_no_maximum_exists(name, table):
    assert_fails(call("LIFE_FIT", name, table), "#NUM!", "exists")


@pytest.mark.parametrize("status", ["FSS", "SSS"])
def test_the_reason_points_to_weibayes(status):
    assert_fails(call("WEIBULL_MLE_CENSORED", [900, 850, 700], [*status]), "#NUM!", "WEIBAYES")


def test_a_plateau_under_truncation_is_not_taken_for_a_peak():
    # A falling hazard seen only after entry: the extreme-value fit runs off toward the exponential.
    rng = np.random.default_rng(3)
    for _ in range(8):
        entry = rng.random(60) * 0.01
        with pytest.raises(xlreliab.NoEstimateError):
            xlreliab.fit(entry + rng.weibull(0.4, 60), distribution="sev", entry=entry)


def test_information_criteria_count_units():
    table = call("WEIBULL_MLE_CENSORED", *STATOR)
    deviance = -2 * get(table, "loglik")
    assert get(table, "aicc") == pytest.approx(deviance + 4 + 12 / 93)
    assert get(table, "bic") == pytest.approx(deviance + 2 * math.log(96))
