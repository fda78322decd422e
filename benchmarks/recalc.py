"""Time `xlreliab recalc` on a column of RELIAB_PT cells, against the same column of WEIBULL.DIST.

    python benchmarks/recalc.py [--repeats 5]

Each run is a new process, start-up included, and the best of the repeats is shown. It needs a Unix,
for each process's CPU time and peak memory. The exit status is 1 if a target is missed.
"""

import argparse
import math
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import xlsxwriter

SHAPE, SCALE = 1.8, 40_000
FORMULAS = {
    "RELIAB_PT": '=RELIAB_PT(A{row},"weibull",$D$1,$D$2)',
    "WEIBULL.DIST": "=1-_xlfn.WEIBULL.DIST(A{row},$D$1,$D$2,TRUE)",
}
SIZES = (1, 10_000, 30_000, 100_000)
MAX_RATIO = 2.0
MAX_GROWTH_PER_CELL = 1.3


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def write_workbook(path: Path, formula: str, cells: int) -> None:
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for row in range(1, max(cells, 2) + 1):
            if row <= cells:
                sheet.write_row(row - 1, 0, [row, formula.format(row=row)])
            if row <= 2:
                sheet.write(row - 1, 3, (SHAPE, SCALE)[row - 1])


def measure(source: Path, target: Path) -> Cost:
    command = [sys.executable, "-m", "xlreliab", "recalc", source, "-o", target, "--force", "--strict"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"recalc failed on {source.name}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6)


def check_values(path: Path, cells: int) -> None:
    """Compare every result with the closed form."""
    from python_calamine import CalamineWorkbook

    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()[:cells]
    for age, row in enumerate(rows, 1):
        if not math.isclose(row[1], math.exp(-((age / SCALE) ** SHAPE)), rel_tol=1e-12):
            sys.exit(f"wrong value in row {age} of {path.name}")


def run(folder: Path, repeats: int) -> dict[tuple[str, int], Cost]:
    sources = {(name, cells): folder / f"{name} {cells}.xlsx" for cells in SIZES for name in FORMULAS}
    for (name, cells), source in sources.items():
        write_workbook(source, FORMULAS[name], cells)
    runs = [
        {key: measure(source, source.with_suffix(".out.xlsx")) for key, source in sources.items()}
        for _ in range(repeats)
    ]
    for (_, cells), source in sources.items():  # last, since a child's peak memory starts at its parent's
        check_values(source.with_suffix(".out.xlsx"), cells)
    return {key: Cost(*map(min, zip(*(each[key] for each in runs), strict=True))) for key in sources}


def report(costs: dict[tuple[str, int], Cost]) -> bool:
    """Print the figures, and return whether they meet the targets."""
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Function | Cells | Time, s | CPU, s | Peak memory, MB |\n|---|--:|--:|--:|--:|")
    for (name, cells), cost in costs.items():
        print(f"| {name} | {cells:,} | {cost.seconds:.2f} | {cost.cpu_seconds:.2f} | {cost.megabytes:.0f} |")
    start, small, large = (costs["RELIAB_PT", cells] for cells in (1, 10_000, 100_000))
    ratio = Cost(*(ours / theirs for ours, theirs in zip(small, costs["WEIBULL.DIST", 10_000], strict=True)))
    growth = Cost(
        *((big - base) / (few - base) / 10 for base, few, big in zip(start, small, large, strict=True))
    )
    print(
        f"\nRELIAB_PT over WEIBULL.DIST at 10,000 cells (target: at most {MAX_RATIO:g}): "
        f"time {ratio.seconds:.2f}, CPU {ratio.cpu_seconds:.2f}\n"
        f"Cost per cell at 100,000 over that at 10,000, less start-up (1 is linear): "
        f"time {growth.seconds:.2f}, CPU {growth.cpu_seconds:.2f}, memory {growth.megabytes:.2f}"
    )
    return ratio.cpu_seconds <= MAX_RATIO and max(growth[1:]) <= MAX_GROWTH_PER_CELL


def main() -> int:
    parser = argparse.ArgumentParser(description="Time xlreliab recalc on RELIAB_PT and on WEIBULL.DIST.")
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    with tempfile.TemporaryDirectory() as folder:
        return 0 if report(run(Path(folder), repeats)) else 1


if __name__ == "__main__":
    sys.exit(main())
