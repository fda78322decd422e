"""Weibull fits beside other tools, on the same randomly censored data in one run.

    pip install ".[benchmark]" && apt-get install r-cran-survival
    python benchmarks/fit_speed.py

A time is the fastest of repeated runs. An error is the larger relative error of shape and scale against
Newton's method on exactly rounded sums in extended precision. A peer that is not installed is named.
"""

import argparse
import importlib
import math
import shutil
import subprocess
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import xlreliab
from xlreliab.functions import FUNCTIONS

Times, Flags = NDArray[np.float64], NDArray[np.bool_]
Answer = tuple[float, float]

R_SCRIPT = """
suppressMessages(library(survival))
path <- commandArgs(TRUE)[1]; n <- file.size(path) / 16
values <- readBin(path, "double", 2 * n); t <- values[1:n]; failed <- values[-(1:n)]
best <- Inf; began <- Sys.time(); runs <- 0
while (runs < 2 || as.numeric(Sys.time() - began, units = "secs") < 2) {
  start <- Sys.time(); fit <- survreg(Surv(t, failed) ~ 1, dist = "weibull")
  best <- min(best, as.numeric(Sys.time() - start, units = "secs")); runs <- runs + 1
}
cat(sprintf("%.17g", c(best, 1 / fit$scale, exp(coef(fit)))))
"""


def sample(rows: int) -> tuple[Times, Flags]:
    rng = np.random.default_rng(rows)
    lives, ends = 1000 * rng.weibull(1.8, rows), rng.uniform(0, 2500, rows)
    return np.minimum(lives, ends), lives <= ends


def precise(times: Times, failed: Flags) -> Answer:
    """The root of the likelihood equation, by code that shares nothing with the product."""

    def total(terms: NDArray[np.longdouble]) -> np.longdouble:
        rounded = terms.astype(float)
        return np.longdouble(math.fsum(rounded)) + math.fsum((terms - rounded).astype(float))

    y = np.log(times.astype(np.longdouble) / 1000)
    mean, shape = total(y[failed]) / failed.sum(), np.longdouble(1.8)
    for _ in range(7):
        powers = np.exp(shape * y)
        s0, s1, s2 = (total(powers * y**k) for k in range(3))
        shape -= (s1 / s0 - 1 / shape - mean) / (s2 / s0 - (s1 / s0) ** 2 + 1 / shape**2)
    return float(shape), float(1000 * (total(np.exp(shape * y)) / failed.sum()) ** (1 / shape))


def fastest(run: Callable[[], Answer]) -> tuple[float, Answer]:
    best, began = math.inf, time.perf_counter()
    for runs in range(1, 100_000):
        start = time.perf_counter()
        answer = run()
        best = min(best, time.perf_counter() - start)
        if time.perf_counter() - began > (2 if runs > 1 else 10):
            break
    return best, answer


def contenders(times: Times, failed: Flags) -> dict[str, Callable[[], Answer]]:
    cells = [[[t] for t in times.tolist()], [["F" if flag else "S"] for flag in failed]]
    failures, suspensions, censored = times[failed], times[~failed], (~failed).astype(int)
    load = importlib.import_module

    def bare() -> Answer:
        parameters = xlreliab.fit(times, failed).parameters
        return parameters["shape"], parameters["scale"]

    def table() -> Answer:
        rows = FUNCTIONS["WEIBULL_MLE_CENSORED"].call(cells)
        return rows[2][1], rows[3][1]

    def with_scipy() -> Answer:
        stats = load("scipy.stats")
        shape, _, scale = stats.weibull_min.fit(stats.CensoredData(failures, right=suspensions), floc=0)
        return shape, scale

    def with_surpyval() -> Answer:
        scale, shape = load("surpyval").Weibull.fit(x=times, c=censored).params
        return shape, scale

    def with_lifelines() -> Answer:
        fit = load("lifelines").WeibullFitter().fit(times, failed)
        return fit.rho_, fit.lambda_

    def with_reliability() -> Answer:
        fit = load("reliability.Fitters").Fit_Weibull_2P(
            failures=failures, right_censored=suspensions, show_probability_plot=False, print_results=False
        )
        return fit.beta, fit.alpha

    return {
        "xlreliab.fit": bare,
        "WEIBULL_MLE_CENSORED": table,
        "SciPy": with_scipy,
        "surpyval": with_surpyval,
        "lifelines": with_lifelines,
        "reliability": with_reliability,
    }


def survreg(times: Times, failed: Flags) -> tuple[float, Answer]:
    with tempfile.TemporaryDirectory() as folder:
        data, script = Path(folder, "data.bin"), Path(folder, "fit.R")
        np.concatenate([times, failed]).tofile(data)
        script.write_text(R_SCRIPT)
        output = subprocess.run(["Rscript", script, data], check=True, capture_output=True, text=True).stdout
    seconds, shape, scale = map(float, output.split())
    return seconds, (shape, scale)


def report(rows: int, skipped: list[str]) -> None:
    times, failed = sample(rows)
    truth, runs, results = precise(times, failed), contenders(times, failed), {}
    print(f"\n{rows:,} rows, {failed.sum():,} failures")
    for name, run in runs.items():
        try:
            if name not in skipped:
                results[name] = fastest(run)
        except ImportError:
            print(f"  {name} is not installed")
    if shutil.which("Rscript"):
        results["survreg"] = survreg(times, failed)
    else:
        print("  R is not installed")
    for name, (seconds, answer) in results.items():
        error = max(abs(found / true - 1) for found, true in zip(answer, truth, strict=True))
        ratios = (seconds / results[ours][0] for ours in ("xlreliab.fit", "WEIBULL_MLE_CENSORED"))
        print(
            f"  {name:21}{seconds * 1e3:11.3f} ms  error {error:7.1e}",
            "{:9.1f} x fit {:8.2f} x table".format(*ratios),
        )
    tracemalloc.start()
    runs["WEIBULL_MLE_CENSORED"]()
    print(f"  the table's peak memory, beyond its input: {tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB")
    tracemalloc.stop()


def main() -> None:
    parser = argparse.ArgumentParser(description="Time Weibull fits beside other tools.")
    parser.add_argument("--rows", type=int, nargs="+", default=[100, 10_000, 1_000_000])
    parser.add_argument("--skip", nargs="+", default=[], metavar="PEER", help="Python peers to leave out")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for rows in arguments.rows:
        report(rows, arguments.skip)


if __name__ == "__main__":
    main()
