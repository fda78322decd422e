"""Random life data, and an independent likelihood for them written on `scipy.stats`."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

import xlreliab

PATTERNS = ("complete", "right", "heavy", "interval", "current status", "truncated", "everything")
_SCIPY = {
    "exponential": lambda rate: (stats.expon, (0, 1 / rate)),
    "weibull": lambda shape, scale: (stats.weibull_min, (shape, 0, scale)),
    "weibull3": lambda shape, scale, threshold: (stats.weibull_min, (shape, threshold, scale)),
    "gamma": lambda shape, scale: (stats.gamma, (shape, 0, scale)),
    "normal": lambda mean, sd: (stats.norm, (mean, sd)),
    "lognormal": lambda mu, sigma: (stats.lognorm, (sigma, 0, np.exp(mu))),
    "loglogistic": lambda mu, sigma: (stats.fisk, (1 / sigma, 0, np.exp(mu))),
    "logistic": lambda mu, sigma: (stats.logistic, (mu, sigma)),
    "sev": lambda mu, sigma: (stats.gumbel_l, (mu, sigma)),
    "uniform": lambda low, high: (stats.uniform, (low, high - low)),
}


def scipy_model(name, values):
    family, arguments = _SCIPY[name](*values)
    return family(*arguments)


@dataclass
class Records:
    times: np.ndarray
    failed: np.ndarray
    counts: np.ndarray
    last_ok: np.ndarray
    entry: np.ndarray

    def fit(self, distribution):
        return xlreliab.fit(
            self.times, self.failed, self.counts, distribution, last_ok=self.last_ok, entry=self.entry
        )

    def loglik(self, name, values):
        family, arguments = _SCIPY[name](*values)
        last_ok = np.maximum(self.last_ok, self.entry)
        with np.errstate(all="ignore"):
            ages = np.array([self.times, last_ok, self.entry])
            above, start, entered = family.logsf(np.where(ages == 0, -np.inf, ages), *arguments)
            inside = start + np.log(-np.expm1(above - start))
            failing = np.where(np.isnan(last_ok), family.logpdf(self.times, *arguments), inside)
            total = self.counts @ (np.where(self.failed, failing, above) - entered)
        return total if np.isfinite(total) else -np.inf


def random_records(seed, pattern, sizes=(8, 20, 60)):
    rng = np.random.default_rng(seed)
    n, shape, scale = rng.choice(sizes), np.exp(rng.uniform(-0.7, 2.5)), 10 ** rng.uniform(-9, 12)
    times, ends = scale * rng.weibull(shape, n), 1.3 * scale * rng.weibull(shape, n)
    failed = (times < ends) | (pattern == "complete")
    times = np.where(failed & (pattern != "current status"), times, ends)
    counts = np.where(failed | (pattern != "heavy"), 1.0, rng.integers(1, 3000, n))
    last_ok, entry = np.where(failed & (pattern == "current status"), 0.0, np.nan), np.zeros(n)
    if pattern in ("interval", "everything"):
        inspected = failed & (rng.random(n) < 0.7)
        last_ok[inspected] = (times * rng.random(n) ** (2 / shape) * (rng.random(n) < 0.8))[inspected]
        times[inspected] *= 1 + rng.exponential(1 / shape, n)[inspected]
    if pattern in ("truncated", "everything"):
        entry = np.fmin(last_ok, times) * rng.random(n) ** (1 / shape) * (rng.random(n) < 0.6)
    return Records(times, failed, counts, last_ok, entry)


def _unconstrained(name, unit):
    """Parameter values from numbers of order 1, for data whose times are of order `unit`."""
    if name == "exponential":
        return lambda x: [np.exp(x[0]) / unit]
    if name in ("weibull", "gamma"):
        return lambda x: [np.exp(x[0]), unit * np.exp(x[1])]
    if name in ("lognormal", "loglogistic"):
        return lambda x: [np.log(unit) + x[0], np.exp(x[1])]
    return lambda x: [unit * (1 + x[0]), unit * np.exp(x[1])]


def simplex_fit(records, name):
    """Nelder-Mead from a start that knows nothing of our answer: the parameters and their log-likelihood."""
    values = _unconstrained(name, records.times.mean())
    size = 1 if name == "exponential" else 2
    with np.errstate(all="ignore"):
        result = optimize.minimize(
            lambda x: -records.loglik(name, values(x)),
            np.zeros(size),
            method="Nelder-Mead",
            options={
                "xatol": 1e-6,
                "fatol": 1e-9,
                "initial_simplex": np.vstack([np.zeros(size), np.eye(size) / 2]),
            },
        )
    return values(result.x), -result.fun
