"""How often 90% bounds hold, by seeded simulation.

    python benchmarks/bounds_coverage.py benchmarks/coverage.csv

This simulates into the file unless it exists, and prints the tables of docs/coverage.md from it.
Every family is a location-scale one, so coverage does not depend on the true parameters.
"""

import argparse
import csv
import io
import math
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from scipy import special

from xlreliab.core.errors import ReliabilityError
from xlreliab.core.life.bounds import Bounds
from xlreliab.core.life.data import LifeData
from xlreliab.core.life.fitting import Fit, fit_life
from xlreliab.core.life.quantities import BLife, Parameter, Quantity, Survival
from xlreliab.files import write_file

DESIGNS = ("complete", "failure-terminated", "time-terminated", "randomly censored")
FAILURES = (3, 5, 10, 20, 50, 100)
METHODS = {"weibull": ("auto", "lr", "fisher", "iec"), "lognormal": ("auto", "fisher")}
QUANTITIES = ("shape", "scale", "b10", "pt")
MEASURES = ("lower", "upper", "interval")
TRUE_SURVIVAL = 0.99
Row = dict[str, str]


def quantile(distribution: str, p: float) -> float:
    """Of the true model: a Weibull of shape 1 and scale 1, or a lognormal of mu 0 and sigma 1."""
    return np.exp(special.ndtri(p)) if distribution == "lognormal" else -np.log1p(-p)


def draw(rng: np.random.Generator, distribution: str, design: str, r: int) -> tuple[np.ndarray, np.ndarray]:
    """A sample with r failures: exactly in the first two designs, and on average in the others."""
    n = {"complete": r, "randomly censored": 2 * r}.get(design, 4 * r)
    lives = quantile(distribution, rng.random(n))
    if design == "time-terminated":
        ends = quantile(distribution, r / n)
    elif design == "randomly censored":
        ends = quantile(distribution, rng.random(n))
    else:
        ends = np.sort(lives)[r - 1]
    return np.minimum(lives, ends), lives <= ends


def truths(distribution: str) -> list[tuple[Quantity, float]]:
    """In the order of QUANTITIES. The lognormal's sigma and mu stand for the shape and scale."""
    weibull = distribution == "weibull"
    return [
        (Parameter("shape" if weibull else "sigma"), 1.0),
        (Parameter("scale"), 1.0) if weibull else (Parameter("mu"), 0.0),
        (BLife(0.1), quantile(distribution, 0.1)),
        (Survival(quantile(distribution, 1 - TRUE_SURVIVAL)), TRUE_SURVIVAL),
    ]


def holding(fit: Fit, method: str) -> Iterator[str]:
    """Which one-sided 90% bounds, and which two-sided 90% intervals, hold for one sample."""
    one_sided, two_sided = Bounds(fit, method, 0.1), cache(lambda: Bounds(fit, method, 0.05))
    for name, (quantity, true) in zip(QUANTITIES, truths(fit.model.name), strict=True):
        one = one_sided.on(quantity)
        if one.lower <= true:
            yield f"{name}_lower"
        if true <= one.upper:
            yield f"{name}_upper"
        # The interval is wider than the two one-sided bounds, so it is needed only when one of them misses.
        two = one if one.lower <= true <= one.upper and method != "iec" else two_sided().on(quantity)
        if two.lower <= true <= two.upper:
            yield f"{name}_interval"


def simulate(distribution: str, design: str, r: int, method: str, samples: int) -> Row:
    rng = np.random.default_rng([list(METHODS).index(distribution), DESIGNS.index(design), r])
    held: Counter[str] = Counter()
    answered = 0
    for _ in range(samples):
        with suppress(ReliabilityError), np.errstate(all="ignore"):
            fit = fit_life(LifeData.of(*draw(rng, distribution, design, r)), distribution)
            held.update(list(holding(fit, method)))
            answered += 1
    row = {"distribution": distribution, "design": design, "failures": r, "bounds": method}
    row |= {"samples": samples, "answered": answered}
    for column in map("_".join, product(QUANTITIES, MEASURES)):
        row[column] = f"{100 * held[column] / answered:.1f}" if answered else ""
    print(*row.values(), file=sys.stderr, flush=True)
    return {key: str(value) for key, value in row.items()}


def run(samples: int, jobs: int) -> str:
    cases = [
        (
            distribution,
            design,
            r,
            method,
            samples * (4 if (distribution, method) == ("weibull", "auto") else 1),
        )
        for r, distribution, design in product(FAILURES, METHODS, DESIGNS)
        for method in METHODS[distribution]
        if (method, design) != ("iec", "randomly censored")
    ]
    with ProcessPoolExecutor(jobs) as pool:
        rows = list(pool.map(simulate, *zip(*cases, strict=True)))
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def table(rows: list[Row], distribution: str) -> str:
    """The lower bound on B10 under each kind of bounds, then the default's range for each quantity."""
    methods = METHODS[distribution]
    header = ["Design", "Failures", *(f"B10 lower, `{method}`" for method in methods)]
    header += [*(("Shape", "Scale") if distribution == "weibull" else ("Sigma", "Mu")), "B10", "P(t)"]
    lines = [header, ["---"] * len(header)]
    for design, r in product(DESIGNS, FAILURES):
        key = distribution, design, str(r)
        found = {
            row["bounds"]: row for row in rows if (row["distribution"], row["design"], row["failures"]) == key
        }
        shares = [
            [float(found["auto"][f"{name}_{each}"] or math.nan) for each in MEASURES] for name in QUANTITIES
        ]
        lower = [found.get(method, {}).get("b10_lower") or "–" for method in methods]
        lines.append([design, str(r), *lower, *(f"{min(each)}–{max(each)}" for each in shares)])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description="Simulate how often 90% bounds hold.")
    parser.add_argument("results", type=Path, help="a CSV file to read, or to make if it does not exist")
    parser.add_argument("--samples", type=int, default=3000, help="per case; 4 times this for Weibull's auto")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    if not arguments.results.exists():
        write_file(arguments.results, run(arguments.samples, arguments.jobs).encode())
    rows = list(csv.DictReader(arguments.results.read_text(encoding="utf-8").splitlines()))
    for distribution in METHODS:
        print(f"\n{distribution}\n\n{table(rows, distribution)}")


if __name__ == "__main__":
    main()
